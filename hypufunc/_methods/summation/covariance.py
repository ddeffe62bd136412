"""Rounding errors in a linear recurrence whose entries cancel, where bounds on magnitudes would grow without end.

For y[n+1] = M y[n], the errors of y are taken as random and unrelated. Their covariance C then obeys

    C[n+1] = M C[n] Mᴴ + (a diagonal of fresh roundings),

which grows only as fast as the solutions do. It gives a standard deviation and no bound, so users multiply it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..._lanes.values import Lanes, Number
from ..._numerics.complex import Complex, conjugate
from ..._numerics.precision import narrow, real_part

Vector = tuple[Number, ...]
Matrix = tuple[Vector, ...]


def dot(x: Sequence[Number], y: Sequence[Number]) -> Number:
    total: Number = 0
    for p, q in zip(x, y, strict=True):
        are_complex = all(isinstance(number, Complex) for number in (p, q, total))
        total = p.times_plus(q, total) if are_complex else total + p * q
    return total


def norm(vector: Sequence[Number]) -> Number:
    return sum(part * part for x in vector for part in Complex.of(narrow(x)).parts)


def _conjugate(vector: Sequence[Number]) -> Vector:
    return tuple(map(conjugate, vector))


def _between(covariance: Matrix, left: Vector, right: Vector) -> Number:
    """The covariance of the errors of left · y and right · y."""
    return dot(narrow(left), [dot(row, _conjugate(narrow(right))) for row in covariance])


def _variance(covariance: Matrix, weights: Vector) -> Lanes:
    return abs(real_part(_between(covariance, weights, weights)))


def independent(errors: Vector) -> Matrix:
    """The covariance of unrelated errors of these sizes."""
    size = range(len(errors))
    return tuple(tuple(errors[i] * errors[i] if i == j else 0 for j in size) for i in size)


def propagated(covariance: Matrix, matrix: Matrix, fresh: Vector) -> Matrix:
    """After the vector is multiplied by the matrix, which adds these variances to its entries."""
    size = range(len(matrix))
    upper = {(i, j): _between(covariance, matrix[i], matrix[j]) for i in size for j in size if i < j}
    for i in size:
        upper[i, i] = _variance(covariance, matrix[i]) + fresh[i]
    return tuple(_conjugate([upper[j, i] for j in size[:i]]) + tuple(upper[i, j] for j in size[i:]) for i in size)


class Noisy(NamedTuple):
    """A vector, and the covariance of its errors in squared units of the precision."""

    vector: Vector
    covariance: Matrix

    @classmethod
    def of(cls, vector: Vector, errors: Vector) -> Noisy:
        return cls(vector, independent(errors))

    def variance(self, weights: Vector) -> Lanes:
        """Of the error of weights · vector."""
        return _variance(self.covariance, weights)

    def advanced(self, matrix: Matrix, hidden: Number) -> Noisy:
        """Times the matrix. `hidden` is the size of what may have cancelled inside an entry of the matrix."""
        length = norm(self.vector)
        fresh = tuple((norm(row) + hidden * hidden) * length for row in matrix)
        return Noisy(tuple(dot(row, self.vector) for row in matrix), propagated(self.covariance, matrix, fresh))
