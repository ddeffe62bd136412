"""Sums Σ y_n · R_n μ_n, where y_n holds the coefficients of a multi-point Taylor series and μ_n moments.

Each vector follows a linear recurrence whose entries cancel, so bounds on magnitudes would grow without end.
The covariance of the rounding errors is carried along instead.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._lanes.control import repeat
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, maximum
from .._numerics.complex import Complex
from .._numerics.elementary import log, log_and_reciprocal
from .._numerics.precision import Precision, magnitude, narrow, real_part
from .estimate import Estimate, Job, powers
from .local import Variant
from .recurrence import MAX_TERMS

Vector = tuple[Number, ...]
Matrix = tuple[Vector, ...]
#: The error is taken to be so many standard deviations; docs/accuracy.md has the calibration.
_DEVIATIONS = 6.0


def _dot(x: Sequence[Number], y: Sequence[Number]) -> Number:
    return sum(p * q for p, q in zip(x, y, strict=True))


def _norm(vector: Sequence[Number]) -> Number:
    return sum(Complex.of(narrow(x)).norm() for x in vector)


def _conjugate(vector: Sequence[Number]) -> Vector:
    return tuple(x.conjugate() if isinstance(x, Complex) else x for x in vector)


def _narrowed(vector: Vector) -> Vector:
    return tuple(map(narrow, vector))


class Noisy(NamedTuple):
    """A vector, and the covariance of its errors in squared units of the precision."""

    vector: Vector
    covariance: Matrix

    @classmethod
    def of(cls, vector: Vector, errors: Vector) -> Noisy:
        size = range(len(vector))
        return cls(vector, tuple(tuple(errors[i] * errors[i] if i == j else 0 for j in size) for i in size))

    def _between(self, left: Vector, right: Vector) -> Number:
        return _dot(_narrowed(left), [_dot(row, _conjugate(_narrowed(right))) for row in self.covariance])

    def variance(self, weights: Vector) -> Lanes:
        return abs(real_part(self._between(weights, weights)))

    def advanced(self, matrix: Matrix, hidden: float) -> Noisy:
        """`hidden` is the size of what may have cancelled inside an entry of the matrix."""
        size, length = range(len(matrix)), _norm(self.vector)
        upper = {(i, j): self._between(matrix[i], matrix[j]) for i in size for j in size if i < j}
        for i in size:
            upper[i, i] = self.variance(matrix[i]) + (_norm(matrix[i]) + hidden * hidden) * length
        covariance = tuple(
            _conjugate([upper[j, i] for j in size[:i]]) + tuple(upper[i, j] for j in size[i:]) for i in size
        )
        return Noisy(tuple(_dot(row, self.vector) for row in matrix), covariance)


class Interpolation(NamedTuple):
    """One multi-point expansion at one point."""

    coefficients: Noisy
    moments: Noisy
    #: n -> the matrices that advance the coefficients and the moments, and R_n.
    matrices: Callable[[Lanes], tuple[Matrix, Matrix, Matrix]]
    #: See `Noisy.advanced`: for the coefficients, and for the moments.
    hidden: tuple[float, float]
    rate: Lanes


class _Sum(NamedTuple):
    n: Lanes
    coefficients: Noisy
    moments: Noisy
    total: Number = 0
    noise: Number = 0
    #: How far the last two terms stand above their noise: one small term proves nothing.
    last: Number = math.inf
    before_last: Number = math.inf


def node_value(a: Number, base: Number, precision: Precision) -> tuple[Number, Lanes]:
    """base^(−a), and its error in units."""
    scaled, noise, _ = powers(precision, (-a, log_and_reciprocal(base)[0]))
    value = scaled.unscaled()
    return value, noise * magnitude(value)


def _growth(a: Number, b: Number, c: Number, n: Lanes, nodes: int) -> Lanes:
    """How far the ratio of later terms can exceed the rate; inf while a denominator can still shrink."""
    steps = nodes * n
    distance = real_part(c) + steps
    growth = maximum(magnitude(narrow(a) + steps) / (steps + 1), 1) ** nodes
    for x in (b, c - b):
        growth = growth * maximum(nodes * magnitude(narrow(x) + n) / distance, 1)
    return where(distance > 0.5, growth, math.inf)


def sum_interpolation(
    expansion: Callable[[Number, Number, Number, Number, Precision], Interpolation],
    a: Number,
    b: Number,
    c: Number,
    z: Number,
    job: Job,
    rank: Number = None,
) -> Estimate:
    precision, log_complement = job.precision, log_and_reciprocal(1 - z)[0]
    # Like the one-point series, these start from a multiple of (1 − z/2)^(−a).
    centre = 1 - 0.5 * narrow(z)
    variant = Variant.ranked(rank, (a, b, c), (0.5 * narrow(z) / centre, -log(centre)), log_complement)
    first, second = variant.of(a, b, c)
    series = expansion(first, second, c, z, precision)

    def tail(now: _Sum) -> Lanes:
        ratio = series.rate * _growth(first, second, c, now.n, len(now.coefficients.vector))
        return where(ratio < 1, (now.last + now.before_last * ratio) * ratio / (1 - ratio), math.inf)

    def going(now: _Sum) -> Mask:
        enough = job.cutoff * magnitude(now.total) + precision.unit * now.noise
        open_ended = (~(tail(now) <= enough)) & (enough < math.inf) & (now.n < MAX_TERMS)
        return open_ended if job.terms is None else where(job.terms < math.inf, now.n < job.terms, open_ended)

    def add_term(now: _Sum) -> _Sum:
        for_coefficients, for_moments, readout = series.matrices(now.n)
        weights = tuple(_dot(row, now.moments.vector) for row in readout)
        moment_weights = tuple(_dot(column, now.coefficients.vector) for column in zip(*readout, strict=True))
        size = _norm(weights) ** 0.5 * _norm(now.coefficients.vector) ** 0.5
        noise = (now.coefficients.variance(weights) + now.moments.variance(moment_weights)) ** 0.5 + size
        following = _Sum(
            now.n + 1,
            now.coefficients.advanced(for_coefficients, series.hidden[0]),
            now.moments.advanced(for_moments, series.hidden[1]),
            now.total + _dot(weights, now.coefficients.vector),
            now.noise + noise,
            maximum(size - _DEVIATIONS * precision.unit * noise, 0),
            now.last,
        )
        # Terms level off at their noise, and may then grow: a lane that is done must stop.
        return where(going(now), following, now)

    end = repeat(going, add_term, _Sum(Lanes.of(0), series.coefficients, series.moments))
    total = Estimate(end.total, _DEVIATIONS * precision.unit * end.noise + tail(end), 0, end.n)
    if variant.euler is False:
        return total
    return total.times(powers(precision, (variant.exponent(a, b, c), log_complement)), precision)
