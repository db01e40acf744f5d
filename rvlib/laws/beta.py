"""The beta distribution: density x^(a−1)·(1 − x)^(b−1)/B(a, b) on (0, 1)."""

import math
from collections.abc import Mapping
from typing import Any, cast

import numpy as np

from rvlib.arguments import Floats, Mask, Size, shape_parameter
from rvlib.laws import fast
from rvlib.laws.floats import share, share_from_logs, special, sum_below_one
from rvlib.laws.gamma import as_log, bounded_method, standard_gamma
from rvlib.records import Cost, Law, Method, by_rejection, in_turn
from rvlib.uniforms import Rng, Uniforms


class Renamed:
    """The same source of uniforms, with other names for some columns of a trace."""

    def __init__(self, uniforms: Uniforms, names: Mapping[str, str]) -> None:
        self.uniforms, self.names = uniforms, names

    def __call__(self, n: int, each: int | None = None) -> Floats:
        return self.uniforms(n, each)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.uniforms, name)

    def note(self, symbols: Mapping[str, Any]) -> None:
        self.uniforms.note({self.names.get(name, name): x for name, x in symbols.items()})


def traced_as(candidate: str, uniforms: Uniforms) -> Uniforms:
    """The gamma methods' X and T need other names here, where X is the beta and T is Jöhnk's."""
    return cast(Uniforms, Renamed(uniforms, {"X": candidate, "T": "Cauchy variate"}))


def gamma_ratio(uniforms: Uniforms, n: int, a: float, b: float) -> Floats:
    """Beta(a, b) as X₁/(X₁ + X₂), for independent X₁ of Gamma(a) and X₂ of Gamma(b).

    Any a and b. It costs two gammas, each with the Weibull or the Cauchy envelope, or −ln U at
    shape 1. Source: Mogoș, section 1.3.
    """
    x1 = standard_gamma(traced_as("X₁", uniforms), n, a)
    x2 = standard_gamma(traced_as("X₂", uniforms), n, b)
    return first_share(x1, x2, a, b)


def first_share(x1: Floats, x2: Floats, a: float, b: float) -> Floats:
    """X₁/(X₁ + X₂). A gamma with shape below 1 is given as its logarithm."""
    if min(a, b) >= 1:
        return share(x1, x2)  # x1 / (x1 + x2)
    return share_from_logs(as_log(x1, a), as_log(x2, b))  # the same, with no 0/0


def johnk(uniforms: Uniforms, n: int, a: float, b: float) -> tuple[Floats, Mask]:
    """Beta(a, b) as V/(V + T) given V + T < 1, where V = U₁^(1/a) and T = U₂^(1/b).

    Any a and b. Two uniforms per trial, and Γ(a + b + 1)/(Γ(a + 1)·Γ(b + 1)) trials per variate:
    at most 2 if both are at most 1. Source: Mogoș, section 1.3, after Jöhnk (1964).
    """
    u1, u2 = uniforms(n, 2)
    log_v, log_t = np.log(u1) / a, np.log(u2) / b  # V and T themselves may underflow
    uniforms.note({"V": np.exp(log_v), "T": np.exp(log_t)})
    return share_from_logs(log_v, log_t), sum_below_one(log_v, log_t)


def power_rejection(uniforms: Uniforms, n: int, a: float, b: float) -> tuple[Floats, Mask]:
    """Beta(a, b) as V given V + T < 1, where V = U₁^(1/a) and T = U₂^(1/(b − 1)).

    b > 1. Two uniforms per trial, and 1/(a·B(a, b)) trials per variate. Source: Mogoș, section 1.3.
    """
    u1, u2 = uniforms(n, 2)
    log_v, log_t = np.log(u1) / a, np.log(u2) / (b - 1)
    v = np.exp(log_v)
    uniforms.note({"V": v, "T": np.exp(log_t)})
    return v, sum_below_one(log_v, log_t)


def triangle_cost(a: float, b: float, **_: Any) -> Cost:
    """The cost of repeating trials until U₁^(1/a) + U₂^(1/b) < 1."""
    log_trials = -math.log(a + b + 1) - special().betaln(a + 1, b + 1)
    return by_rejection(math.exp(log_trials) if log_trials < 700 else math.inf)


def inverts_quickly(n: int, a: float, b: float) -> bool:
    return n < fast.FEW_LANES and min(a, b) >= fast.SAFE_SHAPE and max(a, b) <= 100


def quick_share(v: Floats, t: Floats, total: Floats) -> Floats:
    """v/total, written over v. Near 1 it is 1 − t/total, which rounds to 1 only when it should."""
    v /= total
    near = (v > 1 - 1e-9).nonzero()[0]
    v[near] = 1 - t.take(near) / total.take(near)
    return v


def quick_ratio(uniforms: Uniforms, n: int, a: float, b: float) -> Floats:
    if inverts_quickly(n, a, b):
        return special().betaincinv(a, b, fast.for_inversion(uniforms, n))
    if min(a, b) < fast.SAFE_SHAPE:
        return first_share(fast.gammas(uniforms, n, a), fast.gammas(uniforms, n, b), a, b)
    x1, x2 = fast.plain_gammas(uniforms, n, a), fast.plain_gammas(uniforms, n, b)
    return quick_share(x1, x2, x1 + x2)


def quick_johnk(uniforms: Uniforms, n: int, a: float, b: float) -> Floats | tuple[Floats, Mask]:
    if inverts_quickly(n, a, b):
        return special().betaincinv(a, b, fast.for_inversion(uniforms, n))
    v, t = fast.exponentials(uniforms, n, -1 / a), fast.exponentials(uniforms, n, -1 / b)
    np.exp(v, out=v)
    np.exp(t, out=t)
    total = v + t
    return quick_share(v, t, total), total < 1


def automatic(a: float, b: float) -> Method:
    if max(a, b) > 1:
        return QUICK_RATIO
    return QUICK_JOHNK if min(a, b) >= fast.SAFE_SHAPE else LAW.records["johnk"]


QUICK_RATIO = fast.auto(quick_ratio, lambda a, b: in_turn(fast.gammas_cost(a), fast.gammas_cost(b)))
QUICK_JOHNK = fast.auto(quick_johnk, triangle_cost)

LAW = Law(
    "beta",
    Method(
        "gamma_ratio",
        gamma_ratio,
        chapter=14,
        cost_formula="two gammas: at most 10.9",
        cost=lambda a, b: in_turn(*(bounded_method(s).cost(shape=s) for s in (a, b))),
        parts=(first_share,),
    ),
    Method(
        "johnk",
        johnk,
        chapter=14,
        cost_formula="2·Γ(a + b + 1)/(Γ(a + 1)·Γ(b + 1))",
        cost=triangle_cost,
    ),
    Method(
        "power_rejection",
        power_rejection,
        chapter=14,
        cost_formula="2/(a·B(a, b))",
        cost=lambda a, b: triangle_cost(a, b - 1),
        domain="b > 1",
        admits=lambda a, b: b > 1,
    ),
    auto=automatic,
)


def beta(a: float, b: float, *, size: Size = None, method: str = "auto", rng: Rng = None) -> Any:
    """Beta variates, with density proportional to x^(a−1)·(1 − x)^(b−1) on (0, 1).

    >>> round(rv.beta(0.5, 0.5, method="johnk", rng=rv.Replay([0.3, 0.4])), 4)
    0.36
    """
    return LAW.sample(method, size, rng, a=shape_parameter("a", a), b=shape_parameter("b", b))
