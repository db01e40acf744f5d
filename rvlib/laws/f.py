"""The F distribution: the ratio of two independent χ², each divided by its degrees of freedom."""

from typing import Any

import numpy as np

from rvlib.arguments import Floats, Size, non_negative, shape_parameter
from rvlib.laws import fast
from rvlib.laws.chisquare import (
    log_mean_square,
    mean_square_cost,
    quick_cost,
    quick_log_mean_square,
)
from rvlib.records import Cost, Law, Method, in_turn
from rvlib.uniforms import Rng, Uniforms


def definition(
    uniforms: Uniforms, n: int, dfnum: float, dfden: float, nonc: float, denominator_nonc: float
) -> Floats:
    """F as (χ₁²/dfnum)/(χ₂²/dfden), with the numerator drawn first.

    Any degrees of freedom. It costs two χ²: each a sum of squares for an integer df up to 30, and
    otherwise a gamma. Source: Mogoș, section 3, equation 29.
    """
    log_top = log_mean_square(uniforms, n, dfnum, nonc)  # ln(χ₁²/dfnum)
    log_bottom = log_mean_square(uniforms, n, dfden, denominator_nonc)
    uniforms.note({"numerator": np.exp(log_top), "denominator": np.exp(log_bottom)})
    return np.exp(log_top - log_bottom)  # the ratio, with no 0/0


def definition_cost(
    dfnum: float, dfden: float, nonc: float = 0, denominator_nonc: float = 0
) -> Cost:
    return in_turn(mean_square_cost(dfnum, nonc), mean_square_cost(dfden, denominator_nonc))


def quickly(
    uniforms: Uniforms, n: int, dfnum: float, dfden: float, nonc: float, denominator_nonc: float
) -> Floats:
    if nonc or denominator_nonc or min(dfnum, dfden) / 2 < fast.SAFE_SHAPE:
        log_top = quick_log_mean_square(uniforms, n, dfnum, nonc)
        return np.exp(log_top - quick_log_mean_square(uniforms, n, dfden, denominator_nonc))
    x = fast.plain_gammas(uniforms, n, dfnum / 2)
    x *= dfden / dfnum
    x /= fast.plain_gammas(uniforms, n, dfden / 2)
    return x


def quickly_cost(dfnum: float, dfden: float, nonc: float, denominator_nonc: float) -> Cost:
    return in_turn(quick_cost(dfnum, nonc), quick_cost(dfden, denominator_nonc))


LAW = Law(
    "f",
    Method("definition", definition, chapter=16, cost_formula="two χ²", cost=definition_cost),
    auto=fast.auto(quickly, quickly_cost),
)


def f(
    dfnum: float,
    dfden: float,
    *,
    nonc: float = 0,
    denominator_nonc: float = 0,
    size: Size = None,
    method: str = "auto",
    rng: Rng = None,
) -> Any:
    """F variates. `nonc` and `denominator_nonc` are the noncentralities δ² of the two χ².

    >>> round(rv.f(1, 1, method="definition", rng=rv.Replay([0.25, 0.75])), 4)
    1.0
    """
    return LAW.sample(
        method,
        size,
        rng,
        dfnum=shape_parameter("dfnum", dfnum),
        dfden=shape_parameter("dfden", dfden),
        nonc=non_negative("nonc", nonc),
        denominator_nonc=non_negative("denominator_nonc", denominator_nonc),
    )
