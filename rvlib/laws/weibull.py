"""The Weibull distribution: F(x) = 1 − exp(−(x/scale)^shape) for x ≥ 0."""

from typing import Any

import numpy as np

from rvlib.arguments import Floats, Size, positive
from rvlib.laws import fast
from rvlib.laws.floats import scaled_power
from rvlib.records import Law, Method
from rvlib.uniforms import Rng, Uniforms


def inverse(uniforms: Uniforms, n: int, shape: float, scale: float) -> Floats:
    """Weibull(β, α) as α·E^(1/β), where E = −ln(1 − U).

    Any shape β and scale α. One uniform per variate. Source: UNIR, section 6.3.
    """
    e = -np.log1p(-uniforms(n))
    uniforms.note({"E": e})
    return scaled_power(scale, e, 1 / shape)  # scale * e ** (1 / shape)


def quickly(uniforms: Uniforms, n: int, shape: float, scale: float, out: Floats) -> Floats:
    e = fast.exponentials(uniforms, n, out=out)
    if shape < fast.SAFE_SHAPE or n < fast.FEW_LANES:
        return scaled_power(scale, e, 1 / shape)
    np.log(e, out=e)  # a logarithm and an exponential are quicker than a power
    e *= 1 / shape
    np.exp(e, out=e)
    e *= scale
    return e


LAW = Law("weibull", Method("inverse", inverse, chapter=2), auto=fast.auto(quickly, takes_out=True))


def weibull(
    shape: float, *, scale: float = 1, size: Size = None, method: str = "auto", rng: Rng = None
) -> Any:
    """Weibull variates, with CDF 1 − exp(−(x/scale)^shape).

    >>> round(rv.weibull(2, scale=10, method="inverse", rng=rv.Replay([0.5])), 4)
    8.3255
    """
    return LAW.sample(
        method, size, rng, shape=positive("shape", shape), scale=positive("scale", scale)
    )
