"""The statistical judge of these tests. It shares no code with rvlib, `check` included.

Each call raises a false alarm with probability at most ALPHA. The suite makes fewer than a
thousand, so a correct rvlib fails it, for a fresh set of seeds, less than once in a thousand.
"""

import zlib

import mpmath
import numpy as np
from scipy import stats

ALPHA = 1e-6
# The normal deviate for a two-sided ALPHA.
Z = stats.norm.isf(ALPHA / 2)

_TAIL = np.geomspace(1e-6, 0.02, 14)
LEVELS = np.concatenate([_TAIL, np.linspace(0.04, 0.96, 47), 1 - _TAIL[::-1]])


def seed_of(*name):
    """A seed fixed by the test's name, so that nobody picks it."""
    return zlib.crc32(repr(name).encode())


def binomial_pmf(k, n, p):
    with mpmath.workdps(60):
        p = mpmath.mpf(p)
        return float(mpmath.binomial(n, k) * p**k * (1 - p) ** (n - k))


def binomial_p(count, n, p):
    """Two-sided exact p-values."""
    return 2 * np.minimum(stats.binom.cdf(count, n, p), stats.binom.sf(count - 1, n, p))


def law_p(sample, law):
    """A p-value from the counts below each of the law's quantiles, and between neighbours."""
    sample = np.sort(np.ravel(sample))
    assert not np.isnan(sample[-1])
    low, high = law.support()
    assert low <= sample[0] and sample[-1] <= high
    with np.errstate(all="ignore"):
        cuts = np.unique(law.ppf(LEVELS))
        # Rounding moves mass across cuts at the very ends of floats; those have tests of their own.
        cuts = cuts[
            (np.abs(cuts) < 1e300) & ((np.abs(cuts) > 1e-300) | (cuts == low) & (cuts % 1 == 0))
        ]
        if not hasattr(law, "pmf"):
            cuts = cuts[(cuts > low) & ~np.isclose(cuts, high, rtol=1e-11, atol=0)]
        chances = np.maximum.accumulate(law.cdf(cuts))
    assert cuts.size >= (1 if hasattr(law, "pmf") else 10), "too few cuts to judge by"
    counts = np.searchsorted(sample, cuts, side="right")
    p = [binomial_p(f(counts), sample.size, f(chances)) for f in (np.asarray, np.diff)]
    return np.concatenate(p).min() * 2 * cuts.size


def assert_follows(sample, law):
    assert law_p(sample, law) > ALPHA


def assert_share(events, probability):
    assert binomial_p(np.count_nonzero(events), np.size(events), float(probability)) > ALPHA


def independence_p(x, y):
    """A χ² test on a table of deciles, in which the expected counts are in the thousands."""
    rows, columns = (
        np.searchsorted(np.unique(np.quantile(v, np.arange(1, 10) / 10)), v) for v in (x, y)
    )
    return stats.chi2_contingency(stats.contingency.crosstab(rows, columns).count).pvalue


def assert_independent(x, y):
    assert independence_p(x, y) > ALPHA
