"""The Poisson distribution: P(X = k) = exp(−λ)·λ^k/k!, where λ is `lam`."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rvlib.arguments import Floats, Size, non_negative
from rvlib.laws import steps
from rvlib.laws.transformed_rejection import Envelope, probability, transformed_rejection
from rvlib.records import Cost, Law, Method, by_rejection
from rvlib.uniforms import Rng, Uniforms

# Counts are int64, which ends at 9.2e18.
LARGEST_MEAN = 1e18


def product(uniforms: Uniforms, n: int, lam: float) -> NDArray[np.int64]:
    """Poisson(λ): how many uniforms can be multiplied before the product falls below e^(−λ).

    Any λ ≥ 0. λ + 1 uniforms per variate. Source: Niño Mora, Simulación III.
    """
    in_logs = lam > 700  # where e^(−λ) would underflow, follow ln P instead of P
    p, level = (np.zeros(n), -lam) if in_logs else (np.ones(n), math.exp(-lam))
    x = np.empty(n, np.int64)
    lanes, count = np.arange(n), 0
    while lanes.size:
        u = uniforms(lanes.size)
        p = p + np.log(u) if in_logs else p * u
        uniforms.note({"ln P" if in_logs else "P": p})
        going = p >= level
        if not going.all():
            x[lanes] = count  # final in the lanes that stop here
            lanes, p = lanes.compress(going), p.compress(going)
        count += 1
    return x


def distribution_table(lam: float) -> tuple[int, Floats]:
    """The least count that any uniform can give, and the CDF at that count and those after it.

    Probabilities are built outwards from the mode and then scaled, so e^(−λ) is never needed.
    """
    mode, sd = int(lam), math.sqrt(lam)
    first, last = max(0, int(lam - 39 * sd)), int(lam + 10 * sd + 40)
    p = np.arange(first, last + 1, dtype=np.float64)
    below, above = p[: mode - first][::-1], p[mode - first + 1 :]
    below += 1
    below /= lam  # p(k)/p(k + 1)
    np.divide(lam, above, out=above)  # p(k)/p(k − 1)
    for ratios in (below, above):
        np.cumprod(ratios, out=ratios)
    p[mode - first] = 1
    np.cumsum(p, out=p)
    p /= p[-1]
    return first, p


def inverse(uniforms: Uniforms, n: int, first: int, totals: Floats) -> NDArray[np.int64]:
    """Poisson(λ) as the least count at which a table of the CDF reaches U.

    λ ≤ 1e9, as the table has about 50√λ entries. One uniform per variate.
    Source: the inverse transform, UNIR, section 6.3.
    """
    place = np.searchsorted(totals, uniforms(n))
    uniforms.note({"F(X)": totals[place]})
    return first + place


def step_envelope(lam: float) -> steps.Steps:
    def pmf(k: NDArray[np.int64]) -> Floats:
        return probability(k.astype(float), (k - int(lam)).astype(float) - lam % 1, lam)

    return steps.around(pmf, int(lam), math.sqrt(lam))


GUIDED = steps.from_table(distribution_table)
STEPS = steps.under(step_envelope)

LAW = Law(
    "poisson",
    Method("product", product, chapter=8, cost_formula="λ + 1", cost=lambda lam: Cost(lam + 1)),
    Method(
        "inverse",
        inverse,
        chapter=8,
        domain="lam ≤ 1e9",
        admits=lambda lam: lam <= 1e9,
        set_up=distribution_table,
    ),
    Method(
        "transformed_rejection",
        transformed_rejection,
        chapter=20,
        cost_formula="from 2.27 to 2.69",
        cost=lambda lam: by_rejection(Envelope.over(lam).area),
        domain="lam ≥ 10",
        admits=lambda lam: lam >= 10,
        set_up=lambda lam: (lam, Envelope.over(lam)),
    ),
    auto=lambda lam: GUIDED if lam <= 1e6 else STEPS,
)


def poisson(lam: float, *, size: Size = None, method: str = "auto", rng: Rng = None) -> Any:
    """Poisson counts with mean `lam`, from 0 to 1e18.

    >>> rv.poisson(2, method="product", rng=rv.Replay([0.8, 0.5, 0.3]))
    2
    """
    return LAW.sample(method, size, rng, np.int64, lam=non_negative("lam", lam, LARGEST_MEAN))
