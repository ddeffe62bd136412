"""Sums Σ y_n · R_n μ_n, where y_n holds the coefficients of a multi-point Taylor series and μ_n moments.

Each vector follows a linear recurrence whose entries cancel, so bounds on magnitudes would grow without end. The
covariance of the rounding errors is carried along instead (`covariance.py`). With σ_n for the standard deviation of
term n, the error of N terms is

    u (_DEVIATIONS Σ (σ_n + |term n|)(1 + _REPEATING n) + N |sum|) + tail.

The tail is a geometric series, at the expansion's rate times a bound on how far later ratios can exceed that rate.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ..._lanes.control import count, repeat, unrolled
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, maximum
from ..._numerics.elementary import log, log_and_reciprocal
from ..._numerics.precision import Precision, largest_part, magnitude, narrow, real_part, rough_magnitude
from .covariance import Matrix, Noisy, Vector, dot, norm
from .estimate import Estimate, Job, powers
from .local import Variant
from .recurrence import LEAST_SIZE

#: A term's error is taken to be this many standard deviations.
_DEVIATIONS = 6.0
#: That error is multiplied by 1 + _REPEATING n. The roundings of the matrix's constants repeat in every step, and so
#: outgrow those that are unrelated.
_REPEATING = 1 / 100
#: A ratio nearer to 1 may be 1 itself, rounded.
_LARGEST_RATIO = 1 - 1e-12
#: The terms between two tests of convergence.
_STRIDE = 4
#: The powers here are not scaled, and stay in range up to this size of the parameters.
UNSCALED_SIZE = 100


class Interpolation(NamedTuple):
    """One multi-point expansion at one point."""

    coefficients: Noisy
    #: The matrix that advances the coefficients is (intercepts + n slopes)/(n + 1).
    intercepts: Matrix
    slopes: Matrix
    #: What may cancel in its entries; see `Noisy.advanced`.
    hidden: Number
    moments: Noisy
    #: n -> (the matrix that advances the moments, the matrix R_n, what may cancel in the first).
    moment_matrices: Callable[[Lanes], tuple[Matrix, Matrix, Number]]
    #: The limit of the ratio of terms.
    rate: Lanes


class _Weights(NamedTuple):
    """All of term n that does not depend on z."""

    following_moments: Noisy
    #: R_n μ_n, its squared length, and the variance of its error.
    vector: Vector
    norm: Number = 0
    variance: Number = 0
    #: Of the terms after this one; see `_growth`.
    growth: Number = 0
    #: 1/(n + 1).
    scale: Number = 0


class _Noise(NamedTuple):
    covariance: Matrix
    #: In units: of the sum so far.
    total: Number = 0
    #: The size of the terms that were beyond those wanted.
    dropped: Number = 0


class _Sum(NamedTuple):
    steps: Index
    coefficients: Vector
    moments: Noisy | tuple[()]
    noise: _Noise
    total: Number = 0
    #: The squared sizes of the last two terms.
    last: Number = math.inf
    before_last: Number = math.inf
    #: How far the ratio of later terms can exceed the rate.
    growth: Number = math.inf


class _Progress(NamedTuple):
    """The state between two strides."""

    so_far: _Sum
    going: Mask
    terms: Lanes
    #: Whether the terms have stopped falling at the rate.
    is_level: Mask


def node_value(a: Number, base: Number, precision: Precision) -> tuple[Number, Lanes]:
    """base^(−a), and its error in units."""
    scaled, noise, _ = powers(precision, (-a, log_and_reciprocal(base)[0]))
    value = scaled.unscaled()
    return value, noise * magnitude(value)


def coefficient_growth(a: Number, degree: Lanes) -> Lanes:
    """How far the ratio of Taylor coefficients of (1 − zt)^(−a) can exceed its limit, from this degree on."""
    degree = maximum(degree, 0)
    return maximum(magnitude(narrow(a) + degree) / (degree + 1), 1)


def tail_after(last: Number, before_last: Number, ratio: Number) -> Lanes:
    """A geometric series from the last two terms, since one small term proves nothing.

    The ratio must hold from the earlier of the two on: the pole of c may lie between them and the next.
    """
    return where(ratio < _LARGEST_RATIO, (last + before_last * ratio) * ratio / (1 - ratio), math.inf)


def _growth(a: Number, b: Number, c: Number, n: Lanes, nodes: int) -> Lanes:
    """How far the ratio of terms can exceed the rate from term n on; inf while a denominator can still shrink.

    Each node puts a factor in the moments: (b + n), (c − b + n) and, for the one at ½, their difference.
    """
    distance = real_part(c) + nodes * n
    growth = coefficient_growth(a, nodes * n) ** nodes
    for x in (narrow(b) + n, narrow(c - b) + n, 0.5 * narrow(2 * b - c))[:nodes]:
        growth = growth * maximum(nodes * magnitude(x) / distance, 1)
    return where(distance > 0.5, growth, math.inf)


def sum_interpolation(
    expansion: Callable[[Number, Number, Number, Number, Precision], Interpolation],
    a: Number,
    b: Number,
    c: Number,
    z: Number,
    job: Job,
) -> Estimate:
    """F by one expansion: as it is written, or in the variant of the job's rank."""
    if job.rank is None:
        return _sum(expansion(a, b, c, z, job.precision), a, b, c, job)
    # Like the one-point series, these start from a multiple of (1 − z/2)^(−a).
    log_complement, centre = log_and_reciprocal(1 - z)[0], 1 - 0.5 * narrow(z)
    variant = Variant.ranked(job.rank, (a, b, c), (0.5 * narrow(z) / centre, -log(centre)), log_complement)
    first, second = variant.of(a, b, c)
    total = _sum(expansion(first, second, c, z, job.precision), first, second, c, job)
    return total.times(powers(job.precision, (variant.exponent(a, b, c), log_complement)), job.precision)


def _sum(series: Interpolation, a: Number, b: Number, c: Number, job: Job) -> Estimate:
    precision, nodes = job.precision, len(series.coefficients.vector)

    def weights_of(n: Lanes, moments: Noisy) -> _Weights:
        matrix, readout, hidden = series.moment_matrices(n)
        vector, variance = tuple(dot(row, moments.vector) for row in readout), sum(map(moments.variance, readout))
        growth, scale = _growth(a, b, c, maximum(n - 1, 0), nodes), 1 / precision.round(n + 1)
        # Moments that underflow before the pole of c would have grown again there.
        size = largest_part(vector)
        variance = where((size > 0) & (size < LEAST_SIZE) & growth.same(math.inf), math.inf, variance)
        return _Weights(moments.advanced(matrix, hidden), vector, norm(vector), variance, growth, scale)

    # (intercepts + n slopes)/(n + 1) = slopes + gaps/(n + 1)
    gaps = [[x - y for x, y in zip(*row, strict=True)] for row in zip(series.intercepts, series.slopes, strict=True)]
    first_weights = _Weights(series.moments, (0,) * nodes)
    kept = (
        None
        if job.memo is None
        else job.memo.sequence(lambda n, old: weights_of(n, old.following_moments), first_weights, _STRIDE)
    )

    def add_term(stored: Any, j: Index, now: _Sum) -> _Sum:
        n = now.steps.as_lanes()
        weights = weights_of(n, Noisy(*now.moments)) if kept is None else stored[j]
        rows = zip(series.slopes, gaps, strict=True)
        matrix = tuple(tuple(x + gap * weights.scale for x, gap in zip(*row, strict=True)) for row in rows)
        length = norm(now.coefficients)
        term, square = dot(weights.vector, now.coefficients), weights.norm * length
        is_wanted = True if job.terms is None else n < job.terms
        noise = now.noise
        if job.wants_error:
            noisy, size = Noisy(narrow(now.coefficients), noise.covariance), square**0.5
            own = (noisy.variance(weights.vector) + length * weights.variance) ** 0.5 + size
            sums = where(
                is_wanted,
                (noise.total + own * (1 + _REPEATING * n), noise.dropped),
                (noise.total, noise.dropped + size),
            )
            noise = _Noise(noisy.advanced(tuple(map(narrow, matrix)), series.hidden).covariance, *sums)
        return _Sum(
            now.steps + 1,
            tuple(dot(row, now.coefficients) for row in matrix),
            weights.following_moments if kept is None else (),
            noise,
            now.total + where(is_wanted, term, 0),
            square,
            now.last,
            weights.growth,
        )

    def tail(now: _Sum) -> Lanes:
        return tail_after(now.last**0.5, now.before_last**0.5, series.rate * now.growth)

    def stride(state: _Progress) -> _Progress:
        before = state.so_far
        # Written out, a stride loses the sizes of its early terms, which only the error needs.
        over = count if job.wants_error else unrolled
        now = over(_STRIDE, partial(add_term, kept and kept(before.steps)), before)
        n, size, rest = now.steps.as_lanes(), now.last + now.before_last, tail(now)
        # Terms level off at their noise, and then grow or fall only as a power of n. That shows when a whole stride
        # gains less than a single term must.
        ratio = series.rate * before.growth
        is_level = (ratio < 1) & (size >= ratio * (before.last + before.before_last))
        going = (
            ~(rest <= job.cutoff * rough_magnitude(now.total)) & ~is_level & (size < math.inf) & (n < job.most_terms)
        )
        going = going if job.terms is None else where(job.terms < math.inf, n < job.terms, going)
        return _Progress(now, going, n, is_level)

    moments, noise = series.moments if kept is None else (), _Noise(series.coefficients.covariance)
    first = _Sum(Index.of(0), series.coefficients.vector, moments, noise)
    start = _Progress(first, Mask.of(True), Lanes.of(0), Mask.of(False))
    end, _, used, is_level = repeat(lambda state: state.going, stride, start)
    # Each addition rounds the sum too.
    rounding = precision.unit * (_DEVIATIONS * end.noise.total + used * rough_magnitude(end.total))
    # Terms that level off above their noise refute the ratio, which a large a can outrun for a while.
    rest = where(is_level & (end.last**0.5 > rounding), math.inf, tail(end))
    return Estimate(end.total, rounding + end.noise.dropped + rest, 0, used)
