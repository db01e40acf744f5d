"""Three distributions that are defined by uniforms: a difference, a maximum and a minimum."""

from typing import Any

import numpy as np

from rvlib.arguments import Floats, Size, whole
from rvlib.records import Cost, Law, Method
from rvlib.uniforms import Rng, Uniforms


def difference(uniforms: Uniforms, n: int) -> Floats:
    """The density 1 − |x| on (−1, 1), as U₁ − U₂.

    Two uniforms per variate. Source: Mogoș, section 2.
    """
    u1, u2 = uniforms(n, 2)
    return u1 - u2


def largest(uniforms: Uniforms, n: int, terms: int) -> Floats:
    """The largest of m = `terms` uniforms, which has density m·x^(m−1) on (0, 1).

    Integer m ≥ 1. m uniforms per variate. Source: Mogoș, section 2.
    """
    x = np.zeros(n)
    for u in uniforms.terms(terms, n):
        x = np.maximum(x, u.max(axis=0))
    return x


def smallest(uniforms: Uniforms, n: int, terms: int) -> Floats:
    """The smallest of m = `terms` uniforms, which has density m·(1 − x)^(m−1) on (0, 1).

    Integer m ≥ 1. m uniforms per variate. Source: Mogoș, section 2.
    """
    x = np.ones(n)
    for u in uniforms.terms(terms, n):
        x = np.minimum(x, u.min(axis=0))
    return x


def largest_inverse(uniforms: Uniforms, n: int, terms: int) -> Floats:
    """The largest of m = `terms` uniforms, as U^(1/m).

    Integer m ≥ 1. One uniform per variate. Source: the inverse transform, UNIR, section 6.3.
    """
    return uniforms(n) ** (1 / terms)


def smallest_inverse(uniforms: Uniforms, n: int, terms: int) -> Floats:
    """The smallest of m = `terms` uniforms, as 1 − (1 − U)^(1/m).

    Integer m ≥ 1. One uniform per variate. Source: the inverse transform, UNIR, section 6.3.
    """
    return -np.expm1(np.log1p(-uniforms(n)) / float(terms))  # keeps its digits for large m


DIFFERENCE = Law(
    "uniform_difference",
    Method("definition", difference, chapter=15, cost_formula="2", cost=lambda: Cost(2)),
)
MAXIMUM: Law = Law(
    "uniform_max",
    Method("definition", largest, chapter=15, cost_formula="n", cost=lambda n: Cost(n)),
    Method("inverse", largest_inverse, chapter=15),
    auto=lambda n: MAXIMUM.records["inverse"],
)
MINIMUM: Law = Law(
    "uniform_min",
    Method("definition", smallest, chapter=15, cost_formula="n", cost=lambda n: Cost(n)),
    Method("inverse", smallest_inverse, chapter=15),
    auto=lambda n: MINIMUM.records["inverse"],
)


def uniform_difference(*, size: Size = None, method: str = "auto", rng: Rng = None) -> Any:
    """The difference of two uniforms, whose density is a triangle on (−1, 1) with its peak at 0.

    >>> rv.uniform_difference(method="definition", rng=rv.Replay([0.25, 0.75]))
    -0.5
    """
    return DIFFERENCE.sample(method, size, rng)


def uniform_max(n: int, *, size: Size = None, method: str = "auto", rng: Rng = None) -> Any:
    """The largest of `n` uniforms.

    >>> rv.uniform_max(3, method="definition", rng=rv.Replay([0.2, 0.7, 0.4]))
    0.7
    """
    return MAXIMUM.sample(method, size, rng, n=whole("n", n))


def uniform_min(n: int, *, size: Size = None, method: str = "auto", rng: Rng = None) -> Any:
    """The smallest of `n` uniforms.

    >>> rv.uniform_min(3, method="definition", rng=rv.Replay([0.2, 0.7, 0.4]))
    0.2
    """
    return MINIMUM.sample(method, size, rng, n=whole("n", n))
