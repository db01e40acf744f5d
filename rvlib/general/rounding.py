"""Noticing a formula that has lost its digits, without mistaking true atoms for one.

Rounding turns a smooth function into a step function. Its steps are exactly equal along one axis.
Along the other they change smoothly, and lie at numbers that nobody would choose.
"""

import inspect
import math
import warnings

import numpy as np

from rvlib.arguments import Floats
from rvlib.general.user_functions import OnArrays

# Steps smaller than this, as a fraction of the whole, do no harm.
HARMLESS = 1e-6
# A value of u at which a table is unlikely to change.
PROBE = 0.3141

CURE = (
    "The usual cause is a difference of nearly equal numbers, such as 1 - cdf(x) in a far tail. "
    "Use the survival function (sf, isf), expm1 or log1p there"
)


def warn(message: str, category: type[Warning] = RuntimeWarning) -> None:
    """A warning that points to the reader's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("rvlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


class Steps:
    """The steps of a function that are nearest to x, 10 at most. None unless it is flat at x.

    A step whose value is a short decimal is a true one, and is not examined.
    """

    def __init__(
        self, function: OnArrays, x: float, support: tuple[float, float], is_cdf: bool = False
    ) -> None:
        self.function = function
        self.levels = self._left = self._right = np.empty(0)
        near = x + abs(x) * np.array([1e-10, 1e-9])
        if not x or near[1] >= support[1] or (is_cdf and is_short(x)):
            return
        here, further = function.or_nan(near)
        if here != further or (is_short(here) and not is_cdf):
            return
        offsets = abs(x) * np.geomspace(1e-10, 4, 300)
        grid = np.r_[x - offsets[::-1], x + offsets]
        grid = grid[(support[0] < grid) & (grid < support[1])]
        y = function.or_nan(grid)
        grid, y = grid[~np.isnan(y)], y[~np.isnan(y)]
        changes = np.flatnonzero(y[1:] != y[:-1])
        middle = changes.searchsorted(grid.searchsorted(x))
        changes = changes[max(middle - 5, 0) : middle + 5]
        self._left, self._right = grid[changes], grid[changes + 1]
        self.levels = np.r_[y[changes], y[changes[-1:] + 1]] if changes.size else y[:1]

    def edges(self) -> Floats:
        """Where each level gives way to the next, by bisection."""
        left, right = self._left, self._right
        for _ in range(55):
            middle = left / 2 + right / 2
            before = self.function.or_nan(middle) == self.levels[:-1]
            left, right = np.where(before, middle, left), np.where(before, right, middle)
        return right


def is_short(x: float) -> bool:
    return math.isfinite(x) and math.isclose(x, float(f"{x:.11g}"), rel_tol=1e-15)


def evenly_spaced(x: Floats, tolerance: float) -> bool:
    gaps = np.diff(x)
    return bool(np.ptp(gaps) <= tolerance * abs(gaps[0]) + 1e-15 * abs(x).max())


def look_chosen(x: Floats) -> bool:
    """Whether these are short decimals or evenly spaced, as the values of true atoms often are."""
    return all(map(is_short, x)) or (x.size > 2 and evenly_spaced(x, 1e-9))


def change_smoothly(x: Floats) -> bool:
    """Whether the gaps are those between a smooth distribution's quantiles, and not data's."""
    with np.errstate(all="ignore"):
        bend = np.diff(np.log(abs(np.diff(x))), 2)
    return bool(((bend > -0.02) & (bend < 0.7)).all() and (np.diff(bend, 2) > -0.01).all())


def warn_of_rounded_levels(
    function: OnArrays, x: float, support: tuple[float, float], is_cdf: bool = False
) -> None:
    """For a CDF or a density, whose values near x may be multiples of one rounding error."""
    steps = Steps(function, x, support, is_cdf)
    levels = steps.levels
    if levels.size < 2 or not np.isfinite(levels).all() or not evenly_spaced(levels, 1e-6):
        return
    step = abs(levels[1] - levels[0])
    if step < HARMLESS * levels.max() or look_chosen(edges := steps.edges()):
        return
    # A few steps could be data. But outside the support the CDF of data stays at 0 or 1, while a
    # formula that divides by a tiny probability is huge there.
    outside = np.add(support, [-abs(x), abs(x)])
    magnified = is_cdf and (abs(function.or_nan(outside)) > 1000).any()
    if magnified or (edges.size > 5 and change_smoothly(edges)):
        warn(
            f"{function.name} seems to have lost its digits to rounding: near x = {x:.6g} it moves "
            f"only in steps of {step:.3g}, so the variates are not accurate. {CURE}"
        )


def warn_of_rounded_quantiles(ppf: OnArrays) -> None:
    """For an inverse CDF, which may round u to a few values before it uses it."""
    steps = Steps(ppf, PROBE, (0, 1))
    finite = steps.levels[np.isfinite(steps.levels)]
    if not steps.levels.size or (finite.size and look_chosen(finite)):
        return
    if not finite.size:
        rounded = True
    elif steps.levels.size < 3:
        rounded = finite.size < steps.levels.size and math.isclose(steps.edges()[0], 0.5)
    elif rounded := change_smoothly(finite):
        edges = steps.edges()
        step = edges[1] - edges[0]
        # Equally likely atoms change at integer multiples of the step; rounding does so in between.
        between = abs(edges[0] / step % 1 - 0.5) < 0.49
        # A few steps could be data. But data give no new values far outside (0, 1).
        outside = ppf.or_nan(np.array([-1e6, 1e6]))
        formula = finite.size > 6 or (np.isfinite(outside) & ~np.isin(outside, finite)).any()
        rounded = bool(step > HARMLESS and between and evenly_spaced(edges, 1e-6) and formula)
    if not rounded or "overflow" in ppf.float_errors(PROBE):
        return
    warn(
        "ppf seems to have lost its digits to rounding: over whole intervals of u it gives only "
        f"{', '.join(f'{x:.6g}' for x in steps.levels[:3])}{', …' * (steps.levels.size > 3)}. "
        + CURE
    )
