"""The building blocks of `auto`: exact like the named methods, but written for speed.

They work in place, and use log and exp sparingly, which NumPy vectorises only with AVX-512.
For a few lanes NumPy's calls take longer than the arithmetic, so there they use inversion.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from rvlib.arguments import Counts, Floats, Mask
from rvlib.engine import Trial, fill
from rvlib.laws import layers
from rvlib.laws.floats import normal_quantile, special
from rvlib.laws.layers import PLAIN_SHAPE
from rvlib.laws.marsaglia_tsang import marsaglia_tsang_cost
from rvlib.laws.ziggurat import density
from rvlib.records import Cost, Method, by_rejection, in_turn
from rvlib.uniforms import BLOCK, SMALLEST_UNIFORM, Uniforms, Words

# Working in place needs fewer arrays, so longer ones fit the cache.
MOST_LANES = 3 * BLOCK
FEW_LANES = 24
FEW_NORMALS = 1000
# From this shape up, the power 1/shape of a generator's uniform cannot underflow.
SAFE_SHAPE = 0.1


def auto(trial: Trial, cost: Callable[..., Cost] = lambda **_: Cost(1), **record: Any) -> Method:
    return Method("auto", trial, chapter=20, cost=cost, block=lambda _: MOST_LANES, **record)


def leading_bits(uniforms: Uniforms, n: int, bits: int | Words) -> Counts:
    """⌊2^bits·U⌋, which is exactly uniform."""
    words = uniforms.words(n)
    words >>= 64 - bits
    return words.view(np.int64)


def for_inversion(uniforms: Uniforms, n: int) -> Floats:
    """Uniforms no smaller than a generator's. A Replay's could make SciPy's quantile 0 or NaN."""
    return np.maximum(uniforms(n), SMALLEST_UNIFORM)


def exponentials(
    uniforms: Uniforms, n: int, factor: float = 1, out: Floats | None = None
) -> Floats:
    """factor·E, by inversion."""
    if n < FEW_LANES:
        return np.log1p(-uniforms(n)) * -factor
    rng = uniforms.rng
    u = rng.random(n, out=out) if type(rng) is np.random.Generator else rng.random(n)
    # A generator's 1 − U is exact and never 0, so this needs neither log1p nor a guard against 0.
    e = np.log(np.subtract(1, u, out=u), out=u)
    e *= -factor
    return e


def normals(uniforms: Uniforms, n: int, out: Floats | None = None) -> Floats:
    """The ziggurat. The few points above the density are replaced by inversion."""
    if n < FEW_NORMALS:
        return normal_quantile(uniforms(n))
    z, doubtful, height = layers.points(uniforms, n, layers.cores(math.inf), out)
    rejected = doubtful.compress(height > density(z.take(doubtful)))
    z[rejected] = normal_quantile(uniforms(rejected.size))
    return z


def normals_cost(**_: Any) -> Cost:
    return Cost(layers.uniforms_per_point(math.inf) + 1 - 1 / layers.points_per_normal())


def squeezed_cube(uniforms: Uniforms, n: int, shape: float) -> tuple[Floats, Mask]:
    """Marsaglia and Tsang's trial. The height of the ziggurat's point serves for both tests."""
    d = shape - 1 / 3
    z, doubtful, height = layers.points(uniforms, n, layers.cores(d))
    accepted, to_w = np.ones(n, bool), 1 / math.sqrt(9 * d)
    accepted[doubtful] = height < np.exp(-layers.depth(z.take(doubtful), d))
    if shape > PLAIN_SHAPE:
        z *= to_w
        return d + d * z * (3 + z * (3 + z)), accepted
    z *= to_w * math.cbrt(d)
    z += math.cbrt(d)
    z *= z * z
    return z, accepted


def gammas(uniforms: Uniforms, n: int, shape: float) -> Floats:
    """X of Gamma(shape); ln X if the shape is below 1, as with every gamma method."""
    if shape < 1:
        log_x = np.log(gammas(uniforms, n, shape + 1))
        log_x -= exponentials(uniforms, n, 1 / shape)
        return log_x
    if n < FEW_LANES and shape <= PLAIN_SHAPE:
        return special().gammaincinv(shape, for_inversion(uniforms, n))
    if shape == 1:
        return -np.log(uniforms(n))
    # To put spare variates in the places of rejected ones is quicker than to close the gaps.
    spares = int(n * (0.005 + 0.053 / shape)) if uniforms.draws_ahead else 0
    x, accepted = squeezed_cube(uniforms, n + spares, shape)
    uniforms.judge(accepted)
    gaps, spare = np.flatnonzero(~accepted[:n]), x[n:][accepted[n:]]
    if spare.size < gaps.size:
        spare = np.append(spare, fill(uniforms, gaps.size - spare.size, squeezed_cube, shape))
    x[gaps] = spare[: gaps.size]
    return x[:n]


def plain_gammas(uniforms: Uniforms, n: int, shape: float) -> Floats:
    """X itself, for a shape of SAFE_SHAPE or more."""
    if shape >= 1:
        return gammas(uniforms, n, shape)
    x, log_power = gammas(uniforms, n, shape + 1), exponentials(uniforms, n, -1 / shape)
    x *= np.exp(log_power, out=log_power)
    return x


def gammas_cost(shape: float) -> Cost:
    if shape < 1:
        return in_turn(gammas_cost(shape + 1), Cost(1))
    if shape == 1:
        return Cost(1)
    trials = marsaglia_tsang_cost(shape).trials * layers.points_per_normal()
    return by_rejection(trials, layers.uniforms_per_point(shape - 1 / 3))
