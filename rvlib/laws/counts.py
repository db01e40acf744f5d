"""What the geometric, binomial and negative binomial distributions share."""

from collections.abc import Callable

import numpy as np

from rvlib.arguments import Counts, Floats, Mask
from rvlib.engine import MOST_REJECTIONS


def steps_within(limit: Floats, step: Callable[[int], Floats | Mask]) -> Counts:
    """In each lane, how many steps can be added before their total exceeds `limit`."""
    x = np.empty(limit.size, np.int64)
    lanes, total = np.arange(limit.size), np.zeros(limit.size)
    for count in range(MOST_REJECTIONS):
        if not lanes.size:
            return x
        total += step(lanes.size)
        if not (within := total <= limit).all():
            x[lanes] = count  # final in the lanes that stop here
            lanes, total, limit = (a.compress(within) for a in (lanes, total, limit))
    raise ValueError(f"a count went on for {MOST_REJECTIONS:,} steps: rng is not random")


def cdf_table(first: int, mode: int, last: int, ratio: Callable[[Counts], Floats]) -> Floats:
    """The CDF at `first`, …, `last`, from ratio(k) = P(X = k + 1)/P(X = k).

    Probabilities are built outwards from the mode and then scaled: P(X = 0) may underflow.
    Each tail is summed from its far end, so that rounding does not drop its small terms.
    """
    below = np.cumprod(1 / ratio(np.arange(mode - 1, first - 1, -1)))[::-1].cumsum()
    above = np.cumprod(ratio(np.arange(mode, last)))[::-1].cumsum()[::-1]
    total = below[-1:].sum() + 1 + above[:1].sum()
    return np.concatenate([below / total, 1 - above / total, [1]])
