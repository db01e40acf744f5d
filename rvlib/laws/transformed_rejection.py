"""Hörmann's transformed rejection for the Poisson distribution, whose cost is bounded in λ."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rvlib.arguments import Floats, Mask
from rvlib.laws.floats import log1p_remainder, stirling_error
from rvlib.uniforms import Uniforms


class Envelope(NamedTuple):
    """The constants of the transformation, and the `area` under the envelope."""

    a: float
    b: float
    area: float

    @classmethod
    def over(cls, lam: float) -> "Envelope":
        b = 0.931 + 2.53 * lam**0.5
        # Hörmann's envelope is too low by up to 0.58%, near λ = 14, so it is raised by 1%.
        return cls(-0.059 + 0.02483 * b, b, 1.01 * (1.1239 + 1.1328 / (b - 3.4)))


def probability(k: Floats, gap: Floats, lam: float | Floats) -> Floats:
    """P(X = k) given gap = k − λ, with no large terms to cancel as in k·ln λ − λ − ln k!."""
    j = np.where(k > 0, k, 1)
    w = np.maximum(-gap / j, -1)  # λ = k·(1 + w)
    remainder = np.where(w > -0.5, log1p_remainder(w, 1), np.log(lam / j) - w)  # ln(1 + w) − w
    p = np.exp(j * remainder - stirling_error(j)) / np.sqrt(2 * np.pi * j)
    return np.where(k > 0, p, (k == 0) * np.exp(-lam))


def transformed_rejection(
    uniforms: Uniforms, n: int, lam: float, envelope: Envelope
) -> tuple[NDArray[np.int64], Mask]:
    """Poisson(λ) by rejection from ⌊G(W)⌋, where G is close to the inverse CDF and W = U − ½.

    λ ≥ 10. Two uniforms per trial, and from 1.13 to 1.35 trials per variate.
    Source: Hörmann (1993), algorithm PTRS, without its squeezes.
    """
    u1, u2 = uniforms(n, 2)
    w, edge = u1 - 0.5, np.minimum(u1, 1 - u1).clip(min=1e-17)  # edge = ½ − |w|
    # Floats above 2⁵³ are all even, so ⌊λ⌋ is added last, as an integer.
    whole, fraction = divmod(lam, 1)
    step = np.floor((2 * envelope.a / edge + envelope.b) * w + fraction + 0.43).clip(-4e18, 4e18)
    slope = envelope.a / edge**2 + envelope.b  # G′(W)
    chance = probability(whole + step, step - fraction, lam) * slope / envelope.area
    x = int(whole) + step.astype(np.int64)
    uniforms.note({"X": x, "chance": chance})
    return x, u2 <= chance
