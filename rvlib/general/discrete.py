"""A distribution on finitely many values, given as a table."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rvlib.arguments import Floats, Size, complaint, listed, probability_vector
from rvlib.general.guide_table import GuideTable
from rvlib.general.rounding import warn
from rvlib.records import Cost, Law, Method
from rvlib.uniforms import Rng, Uniforms


def running_totals(probabilities: Floats) -> Floats:
    """Cumulative sums that end at exactly 1, so that no uniform falls beyond the table."""
    totals = np.cumsum(probabilities)
    totals[np.flatnonzero(probabilities)[-1] :] = 1.0
    return np.minimum(totals, 1.0, out=totals)


def inverse(uniforms: Uniforms, n: int, totals: Floats, values: NDArray[Any]) -> NDArray[Any]:
    """The first value whose running total of probability reaches U.

    Any finite table. One uniform per variate, and a binary search.
    Source: the theorem of chapter 2.
    """
    first = np.searchsorted(totals, uniforms(n))
    uniforms.note({"F(X)": totals[first]})
    return values[first]


def alias_table(probabilities: Floats) -> tuple[Floats, NDArray[np.intp]]:
    """Make columns of equal height: each keeps a share, and gives the rest to its alias."""
    height = (probabilities * (probabilities.size / math.fsum(probabilities))).tolist()
    keep = np.where(probabilities > 0, 1.0, 0.0)
    alias = np.full(probabilities.size, probabilities.argmax())
    short = [i for i, h in enumerate(height) if h < 1]
    tall = [i for i, h in enumerate(height) if h >= 1]
    while short and tall:
        i, j = short.pop(), tall.pop()
        keep[i], alias[i] = height[i], j
        height[j] -= 1 - height[i]
        (short if height[j] < 1 else tall).append(j)
    return keep, alias


def alias(
    uniforms: Uniforms, n: int, keep: Floats, aliases: NDArray[np.intp], values: NDArray[Any]
) -> NDArray[Any]:
    """Pick a column uniformly, then its own value with probability `keep`, or else its alias.

    Any finite table. Two uniforms per variate, however long the table.
    Source: Walker (1977); the set-up is that of Vose (1991).
    """
    u1, u2 = uniforms(n, 2)
    column = (keep.size * u1).astype(np.intp)
    share, other = keep[column], aliases[column]
    uniforms.note({"column": column, "keep": share, "alias": other})
    return values[np.where(u2 < share, column, other)]


def guided(uniforms: Uniforms, n: int, table: GuideTable, values: NDArray[Any]) -> NDArray[Any]:
    return values.take(table.draw(uniforms, n), mode="wrap")


LAW = Law(
    "discrete",
    Method(
        "inverse",
        inverse,
        chapter=2,
        set_up=lambda probabilities, values: (running_totals(probabilities), values),
    ),
    Method(
        "alias",
        alias,
        chapter=20,  # which points to chapter 22; a course folder of version 0.1.0 has no such page
        cost_formula="2",
        cost=lambda **_: Cost(2),
        parts=(alias_table,),
        set_up=lambda probabilities, values: (*alias_table(probabilities), values),
    ),
    auto=Method(
        "auto",
        guided,
        chapter=22,
        set_up=lambda probabilities, values: (GuideTable(running_totals(probabilities)), values),
    ),
)


def table_of(values: Iterable[Any], length: int) -> NDArray[Any]:
    allowed = f"a sequence of {length} values, one for each probability"
    items = listed("values", values, allowed)
    if len(items) != length:
        raise ValueError(complaint("values", allowed, values))
    kinds = {np.dtype(kind).kind for kind in set(map(type, items))}
    if kinds <= set("iuf") or kinds in ({"U"}, {"b"}):
        table = np.array(items)
        if table.dtype.kind == "f" and np.isnan(table).any():
            raise ValueError(complaint("values", "free of NaN", values))
        return table.astype({"i": np.int64, "f": np.float64}.get(table.dtype.kind, table.dtype))
    # NumPy would turn [1, "two"] into strings, and tuples into rows.
    return np.fromiter(items, dtype=object, count=length)


def normalised(probabilities: Any) -> Any:
    """Short floats, rescaled if their sum is as near to 1 as NumPy's `choice` demands."""
    if getattr(probabilities, "dtype", None) in (np.float32, np.float16):
        p = np.asarray(probabilities, dtype=np.float64)
        # A sum that `probability_vector` accepts is left alone, so that a Replay repeats.
        if 2e-7 < abs(p.sum() - 1) <= math.sqrt(np.finfo(probabilities.dtype).eps):
            return p / p.sum()
    return probabilities


def are_probabilities(values: Any) -> bool:
    """Whether these could be the probabilities of two or more values."""
    try:
        return bool(probability_vector("values", normalised(values)).max() < 1)
    except (TypeError, ValueError):
        return False


def discrete(
    probabilities: Iterable[float],
    values: Iterable[Any] | None = None,
    *,
    size: Size = None,
    method: str = "auto",
    rng: Rng = None,
) -> Any:
    """`values[i]` with probability `probabilities[i]`. The values default to 0, 1, 2, …

    The probabilities come first, unlike in NumPy's `choice`.

    >>> rv.discrete([0.5, 0.3, 0.2], ["sun", "cloud", "rain"], method="inverse",
    ...             rng=rv.Replay([0.7]))
    'cloud'
    """
    swapped = "The arguments look swapped: the order is discrete(probabilities, values)"
    try:
        p = probability_vector("probabilities", normalised(probabilities))
    except (TypeError, ValueError) as error:
        if are_probabilities(values):
            raise type(error)(f"{error}. {swapped}") from None
        raise
    table = np.arange(p.size, dtype=np.int64) if values is None else table_of(values, p.size)
    if p.max() == 1 and are_probabilities(table):
        warn(f"every variate will be {table[p.argmax()]}. {swapped}")
    return LAW.sample(method, size, rng, table.dtype, probabilities=p, values=table)
