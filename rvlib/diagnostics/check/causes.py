"""Why a sample failed. Each cause is tested: it is named if undoing it makes the sample pass."""

import contextlib
import math
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import stats

from rvlib.arguments import Floats
from rvlib.diagnostics.check.envelope import under_low_envelopes
from rvlib.diagnostics.check.law import UNDEFINED, Law, as_law, quantiles
from rvlib.diagnostics.check.order import independence
from rvlib.diagnostics.check.parts import apart
from rvlib.diagnostics.check.places import Places
from rvlib.diagnostics.check.suite import SHARES, fits

FEWEST_VALUES = 20  # with fewer, almost any cause fits
BETTER = 30  # a cause must multiply the sample's p-value by this much


class Guess(NamedTuple):
    """What the values may fit and why; the test is whether `values` follow `law`."""

    what: str
    causes: list[str]
    values: Floats
    law: Law


def possible(causes: list[str]) -> str:
    return f" Possible cause{'s' * (len(causes) > 1)}: {'; or '.join(causes)}." if causes else ""


def cause_in_order(x: Floats, places: Places, law: Law, lag: int, alpha: float) -> str:
    def passes(part: Floats) -> bool:
        ordered = np.sort(part)
        independent = independence(part, ordered).p >= alpha * SHARES["independence"]
        return bool(independent and fits(ordered, law, places.precision, alpha))

    if (x[1:] >= x[:-1]).all() or (x[1:] <= x[:-1]).all():
        return "The values are sorted: check them in the order in which they were drawn."
    if lag > 1 and (x[lag:] == x[:-lag]).all():
        causes = ["a generator re-seeded in a loop", "a generator with a short period"]
        return f"They repeat every {lag:,} values." + possible(causes * passes(x[:lag]))
    same = x[1:] == x[:-1]
    if same[::2].all() or same[1::2].all():
        causes = ["one formula used for both values of a pair"]
        return "Each value is given twice." + possible(causes * passes(x[::2]))
    a, b = (x[: x.size - 1 : 2], x[1::2]) if lag == 1 else (x[:-lag][:lag], x[lag:][:lag])
    if a.size >= 10 and (np.diff(b[np.lexsort((-b, a))]) <= 0).all() and np.ptp(b) > 0:
        causes = ["the use of both U and 1 - U, or of both Z and -Z"]
        return "They come in antithetic pairs." + possible(causes * passes(a))
    return ""


def cause_in_values(places: Places, law: Law, alpha: float) -> str:
    x, precision = places.ordered, places.precision
    if x.size > 1 and x[0] == x[-1] and np.isfinite(x[0]):
        causes = ["an array of zeros or a counter that is never changed"] if x[0] == 0 else []
        if fits(x[:1], law, precision, alpha):
            causes += ["a generator re-seeded inside the loop", "one variate copied many times"]
        causes += [g.causes[0] for g in _rounded(places, law) if fits(x, g.law, precision, alpha)]
        return "Every value is the same." + possible(list(dict.fromkeys(causes)))
    if x.size < FEWEST_VALUES:
        return ""
    # If the sample nearly passes, or passes without its extremes, any small change would fit.
    alpha = max(alpha, *(BETTER * fits(v, law, precision, alpha / BETTER) for v in (x, x[1:-1])))

    def fitting(guesses: Iterator[Guess], most: int | None = None) -> list[Guess]:
        """With `most=1`, the guesses are versions of one cause."""
        with contextlib.suppress(*UNDEFINED):
            passing = (g for g in guesses if fits(g.values, g.law, precision, alpha))
            return list(islice(passing, most))
        return []

    found = fitting(_other_arguments(x, law))
    found += fitting(_scales(x, law)) or fitting(_stretches(x, law), 1)
    found += fitting(_shifts(x, law), 1)
    found = found or fitting(_stretches(x, law, shifted=True), 1)
    found += fitting(_others(x, law)) + fitting(_rounded(places, law), 1)
    found += fitting(_ends(places, law)) + fitting(_envelopes(places, law), 1)
    return " ".join(
        f"{'They also' if i else 'The values'} fit {guess.what}.{possible(guess.causes)}"
        for i, guess in enumerate(found)
    )


def _other_arguments(x: Floats, law: Law) -> Iterator[Guess]:
    """The fault is in the call to SciPy, as in stats.uniform(a, b) or stats.expon(rate)."""
    a, b = law.loc, law.scale
    if law.family == "uniform" and 0 != a < b:
        cause = "stats.uniform(a, b) is uniform from a to a + b, not to b"
        yield Guess(f"the interval from {a:g} to {b:g}", [cause], a + (x - a) * b / (b - a), law)
    elif law.nearest is None and law.support[0] == a > 0 and b == 1:
        cause = f"SciPy took the argument {a:g} as loc, which is a shift (write scale=...)"
        for scale in {a, 1 / a}:
            yield Guess(f"scale {scale:.4g} with no shift", [cause], a + x / scale, law)


def _scales(x: Floats, law: Law) -> Iterator[Guess]:
    s = law.scale
    used = {"a rate used as a scale, or a scale as a rate": 1 / s}
    if law.family == "norm":
        used = {
            "the variance used as the standard deviation": s * s,
            "the standard deviation used as the variance": s**0.5,
            "the 2 missing from sqrt(-2 ln U) in the Box-Muller or polar method": s / 2**0.5,
            "division by the scale": 1 / s,
        }
    causes: dict[float, list[str]] = {}
    for cause, scale in (used | {"the scale left out": 1.0}).items():
        causes.setdefault(float(f"{scale:.12g}"), []).append(cause)
    for scale in causes:
        if 0 < scale < math.inf and not math.isclose(scale, s):
            undone = law.loc + (x - law.loc) * (s / scale)
            yield Guess(f"scale {scale:.4g} in place of {s:.4g}", causes[scale], undone, law)


def _shifts(x: Floats, law: Law) -> Iterator[Guess]:
    for one, size in ((1, "large"), (-1, "small")) if (x % 1 == 0).all() else ():
        cause = "a count that starts or stops at the wrong step"
        yield Guess(f"if each is 1 too {size} (off by one)", [cause], x - one, law)
    middle, extremes = (seen - due for seen, due in _quantile_pairs(x, law))
    # At an end of the support, a small error in the step would leave a value outside.
    steps = np.median(middle), extremes.mean(), *extremes
    for step in steps if law.nearest is None else [middle.mean().round()]:
        what = f"the distribution shifted by {step:+.3g}"
        yield Guess(what, ["a wrong constant term"], x - step, law)


def _stretches(x: Floats, law: Law, shifted: bool = False) -> Iterator[Guess]:
    for seen, due in _quantile_pairs(x, law) if law.nearest is None else ():
        factor = seen.std() / due.std() if shifted else abs(seen).sum() / abs(due).sum()
        step = np.mean(seen - factor * due) if shifted else 0
        what = f"the distribution stretched by {apart(factor, 1)[0]}"
        what += f" and shifted by {step:+.3g}" * shifted
        cause = "a wrong factor" + " and a wrong constant term" * shifted
        yield Guess(what, [cause], law.loc + (x - law.loc - step) / factor, law)


def _quantile_pairs(x: Floats, law: Law) -> Iterator[tuple[Floats, Floats]]:
    """Observed and expected quantiles, from `loc`: in the middle, and then at the two extremes."""
    for i in (np.arange(1, 40) * x.size // 40, np.array([0, x.size - 1])):
        yield x[i] - law.loc, quantiles(law, (i + 1) / (x.size + 1), x) - law.loc


def _others(x: Floats, law: Law) -> Iterator[Guess]:
    yield Guess("after a change of sign", ["a missing minus sign"], -x[::-1], law)
    if np.isfinite(ends := sum(law.support)) and ends:
        causes = ["two parameters swapped", "p used for 1 - p"]
        yield Guess("the mirror image of the distribution", causes, ends - x[::-1], law)
    if x[0] >= law.loc or x[-1] <= law.loc:
        undone = np.sort(np.r_[x[::2], 2 * law.loc - x[1::2]])
        yield Guess("if half of them are mirrored", ["a missing random sign"], undone, law)
    if law.family == "poisson":  # at a large mean, this looks like a shift
        other = as_law(stats.poisson(mean := max(x.mean() - law.loc, 0), law.loc))
        yield Guess(f"a Poisson distribution with mean {mean:.5g}", ["a wrong mean"], x, other)


def _ends(places: Places, law: Law) -> Iterator[Guess]:
    """The values beyond the sample's extremes were dropped, or were replaced by the extremes."""
    x, n, low, high = places.ordered, places.n, places.low[0], places.high[-1]
    # An end counts only if several values should have been beyond it.
    a, b = (low - 1 / n) * (n * low > 5), high + 1 / n if n * (1 - high) > 5 else 1
    if 0.6 < b - a < 1:
        where = " and ".join([f"below {x[0]:.4g}"] * bool(a) + [f"above {x[-1]:.4g}"] * bool(b < 1))
        cut = _like(law, lambda t: ((law.cdf(t) - a) / (b - a)).clip(0, 1))
        cause = "a proposal, table or loop that does not reach the tail"
        yield Guess(f"the distribution cut off {where}", [cause], x, cut)
    least = x[0] if a and x[1] == x[0] else -np.inf
    most = x[-1] if b < 1 and x[-2] == x[-1] else np.inf
    if ends := [f"{end:.6g}" for end in (least, most) if np.isfinite(end)]:
        clipped = _like(law, lambda t: np.where(t >= most, 1, law.cdf(t) * (t >= least)))
        what = f"the distribution clipped at {' and '.join(ends)}"
        causes = ["a lower or upper limit on the result"]
        causes += ["a CDF that is not 0 below its support, or not 1 at its end"] * (law.ppf is None)
        yield Guess(what, causes, x, clipped)


def _rounded(places: Places, law: Law) -> Iterator[Guess]:
    x = places.ordered
    digits = next((d for d in range(9) if (np.round(x, d) == x).all()), None)
    if law.nearest is not None or digits is None:
        return
    if digits == 0 and law.ppf is None:
        cause = "a discrete CDF that is not flat between integers (apply it to math.floor(x))"
        yield Guess("the CDF at integers", [cause], x, _like(law, lambda t: law.cdf(t // 1)))
    if (places.high - places.low).max() > 1e-3:  # the CDF has jumps of its own
        return
    grid = f"{digits} decimal place{'s' * (digits > 1)}" if digits else "integers"
    cause = "rounding" if digits else "rounding, such as by storage in an array of integers"
    # To the nearest, towards 0, down and up. The reals that give k end at k + one of these.
    for negative, positive in ((0.5, 0.5), (0, 1), (1, 1), (0, 0)):

        def cdf(t: Floats, ends: tuple[float, float] = (negative, positive)) -> Floats:
            return law.cdf((np.floor(t * 10**digits) + np.where(t < 0, *ends)) / 10**digits)

        yield Guess(f"the distribution rounded to {grid}", [cause], x, _like(law, cdf))


def _envelopes(places: Places, law: Law) -> Iterator[Guess]:
    x = places.ordered
    if law.nearest is None and x.size >= 1000 and places.count.max() < 4:
        for reduced, deepest in under_low_envelopes(x, law):
            what = f"the distribution with too few values near {deepest:.2g}"
            yield Guess(what, ["in a rejection method, an envelope too low there"], x, reduced)


def _like(law: Law, cdf: Callable[[Floats], Floats]) -> Law:
    return Law(cdf, nearest=law.nearest, loc=law.loc, slow=law.slow)
