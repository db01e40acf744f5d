"""How `auto` generates counts: from a table of the CDF or, if that is too long, by rejection."""

import functools
import math
from collections.abc import Callable

import numpy as np

from rvlib.arguments import Counts, Floats, Mask
from rvlib.general.guide_table import GuideTable
from rvlib.laws import fast
from rvlib.records import Cost, Method
from rvlib.uniforms import Uniforms


def guided(uniforms: Uniforms, n: int, first: int, table: GuideTable, out: Counts) -> Counts:
    x = table.draw(uniforms, n, out)
    if first:
        x += first
    return x


def from_table(table: Callable[..., tuple[int, Floats]]) -> Method:
    """The method that inverts this table of a CDF, and keeps it for the last few parameters."""

    @functools.lru_cache(maxsize=8)
    def kept(**parameters: float) -> tuple[int, GuideTable]:
        first, totals = table(**parameters)
        return first, GuideTable(totals)

    return fast.auto(guided, set_up=kept, takes_out=True)


class Steps:
    """An envelope that is constant on cells of counts, from `first` to beyond `last`.

    The PMF rises to the mode and falls after it. So in a cell it is least at an end, and greatest
    at the count nearest to the mode. That splits the envelope over the cell into a lower
    rectangle, which is wholly under the PMF, and a thin upper one, which needs a test.
    `scale`, at least 64, is about the distance over which the PMF changes by a factor of e.
    """

    def __init__(
        self, pmf: Callable[[Counts], Floats], first: int, mode: int, last: int, scale: float
    ) -> None:
        self.pmf = pmf
        widest = int(math.log2(scale / 64))
        bits = np.full(((last - first) >> widest) + 1, widest)
        if first == 0:  # near 0 the PMF is like a power of k, so the cells start narrow
            narrow = np.arange(widest).repeat(64)
            bits = np.append(narrow, bits[(1 << narrow).sum() >> widest :])
        widths = 1 << bits
        ends = first + widths.cumsum() - 1
        starts = ends - widths + 1
        at_starts, at_ends = pmf(starts), pmf(ends)
        lower, highest = np.minimum(at_starts, at_ends), np.maximum(at_starts, at_ends)
        highest[ends.searchsorted(mode)] = max(highest.max(), pmf(np.array([mode]))[0])
        order = (lower * widths).argsort()  # smallest first, or rounding drops them from the totals
        self.lower, self.upper = lower[order], (highest - lower)[order]  # heights
        self.starts, self.bits = (np.tile(x[order], 2) for x in (starts, bits.astype(np.uint64)))
        totals = np.cumsum(np.ravel([self.upper, self.lower] * widths[order]))
        self.rectangles = GuideTable(totals / totals[-1])
        trials, tests = float(totals[-1]), float(totals[order.size - 1])
        self.cost = Cost(2 * trials + tests, trials)


def around(pmf: Callable[[Counts], Floats], mode: int, sd: float) -> Steps:
    """The envelope of a nearly normal PMF. It leaves out a probability below 1e-21."""
    return Steps(pmf, mode - int(10 * sd), mode, mode + int(10 * sd), sd)


def step_rejection(uniforms: Uniforms, n: int, envelope: Steps) -> tuple[Counts, Mask]:
    """Choose a rectangle by its area, then a count in its cell. Only upper rectangles reject."""
    rectangle = envelope.rectangles.draw(uniforms, n)
    x = envelope.starts.take(rectangle, mode="wrap")
    x += fast.leading_bits(uniforms, n, envelope.bits.take(rectangle, mode="wrap"))
    accepted = rectangle >= envelope.upper.size
    if (doubtful := np.flatnonzero(~accepted)).size:
        cell = rectangle[doubtful]
        y = envelope.lower[cell] + envelope.upper[cell] * uniforms(cell.size)
        accepted[doubtful] = y <= envelope.pmf(x[doubtful])
    return x, accepted


def under(envelope: Callable[..., Steps]) -> Method:
    """The method that uses this envelope, and keeps it for the last few parameters."""
    kept = functools.lru_cache(maxsize=8)(envelope)
    return fast.auto(step_rejection, lambda **p: kept(**p).cost, set_up=lambda **p: (kept(**p),))
