"""The conformal series with (1 + w)^(2a) multiplied in, for points that share their parameters.

F = Σ f_n w^n then needs no power. Putting u = 4w/(1 + w)² in the hypergeometric equation (DLMF 15.10.1) gives,
with k = 3c − 1 − 4(a + b),

    (n + 1)(n + c) f[n+1] = (4ab − n (n + k)) f[n] + ((n − 1)(n − 1 − k) − 4ab) f[n−1] + (n − 2)(n − 1 − c) f[n−2]

The coefficients are made in double-double, so only their summation, in either precision, loses digits.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple

from .._lanes.control import count, repeat
from .._lanes.trees import leaves, where
from .._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from .._methods.summation.covariance import Matrix, dot, independent, norm, propagated
from .._methods.summation.recurrence import Pole, exceeds
from .._numerics.complex import Complex
from .._numerics.precision import Precision, has_slopes, magnitude, narrow, plain, real_part, tightened
from .._numerics.scaled import Factor, shifted
from .._numerics.wide import loosely

#: A table that needs more terms than this is of no use.
MAX_LENGTH = 208
#: Coefficients are dropped once they add less than this at the table's radius: well inside the error of a sum.
_NEGLIGIBLE = {Precision.DOUBLE: 2e-18, Precision.WIDE: 2e-30}
#: A weight smaller than this may have underflowed.
_LEAST_WEIGHT = 1e-200
#: Euler's factor is one more power to take, so it must balance the exponents better by this much.
_EULER_COST = 0.75
#: A series that is more singular at ∞ loses fewer digits than one that is as much more so at 1. Fitted on random sets.
_WEIGHT_AT_INFINITY = 0.4
#: Each variance grows by this share and this much a step, which covers the rounding and underflow of the covariance.
_VARIANCE_ROUNDING, _LEAST_VARIANCE = 1e-14, 1e-280


def sum_noise(n: Lanes) -> Lanes:
    """By how many units summing makes the n-th term wrong; docs/accuracy.md has the calibration.

    The part in n comes from the rounding of w, and that in n² from `sum_table` at a nearly real w².
    """
    return 3 + n * (4 + 0.125 * n)


def prefers_inverse_z(a: Number, b: Number, c: Number) -> Mask:
    """Whether the series about ∞ cancel less in 1/z (DLMF 15.8.2) than in 1/(1 − z) (15.8.3).

    A series cancels least if it is equally singular at z = 0 and at z = 1. The power in front of it adds
    about (a + b)/2 to its exponent at the one point or at the other.
    """
    at_one, at_zero = (minimum(real_part(x), 0) for x in (c - a - b, 1 - c))
    return real_part(a + b) * (at_one - at_zero) > 0


def prefers_euler(gap: Number, at_infinity: Lanes) -> Mask:
    """Whether a series in u cancels less with (1 − u)^gap taken out (DLMF 15.8.1).

    By the same rule, for its exponents at u = 1, where the two differ by the gap, and at ∞.
    """
    gap = real_part(gap)

    def imbalance(at_one: Lanes, at_infinity: Lanes) -> Lanes:
        return maximum(at_infinity - at_one, _WEIGHT_AT_INFINITY * (at_one - at_infinity))

    return imbalance(minimum(-gap, 0), at_infinity + gap) + _EULER_COST < imbalance(minimum(gap, 0), at_infinity)


def leading(a: Number, b: Number) -> Lanes:
    """Of two exponents, the one that dominates."""
    return minimum(real_part(a), real_part(b))


class Column(NamedTuple):
    """weight F(a, b; c; u), with `pole` as in `Recurrence`."""

    a: Number
    b: Number
    c: Number
    weight: Factor
    pole: Pole | None = None

    def least_length(self, radius: float) -> Lanes:
        """Terms can grow again until past n = −c, and past the peak of n^p radius^n for each exponent p."""
        a, b, c = map(plain, (self.a, self.b, self.c))
        exponent = 2 * maximum(maximum(magnitude(a), magnitude(b)), magnitude(c - a - b))
        return maximum(exponent / -math.log(radius), -2 * real_part(c)) + 3


class _Drift(NamedTuple):
    """A second bound on the errors of the coefficients, for sums in double-double.

    The bound from magnitudes grows like 1.84^n, and the errors like a power of n. Only a float64 sum hides that.
    """

    #: Of the latest three errors over `scale`, which keeps their squares in range.
    covariance: Matrix
    scale: Lanes

    @classmethod
    def of(cls, weight: Number, error: Lanes) -> _Drift:
        scale = magnitude(weight) + error
        return cls(independent((error / scale, 0, 0)), scale)

    def advanced(self, ratios: tuple[Number, ...], rounding: Lanes) -> _Drift:
        """The next coefficient is the sum of these multiples of the latest three, and is off by `rounding` more."""
        variances, fresh = [row[k] for k, row in enumerate(self.covariance)], rounding / self.scale
        uncancelled = sum(norm([ratio]) * variance for ratio, variance in zip(ratios, variances, strict=True))
        first, *others = (_VARIANCE_ROUNDING * x + _LEAST_VARIANCE for x in (uncancelled, *variances[:2]))
        matrix = ratios, (1, 0, 0), (0, 1, 0)
        return _Drift(propagated(self.covariance, matrix, (first + fresh * fresh, *others)), self.scale)

    def bound(self, roundings: Lanes) -> Lanes:
        """Even if so many roundings all push the same way (Cauchy–Schwarz). It is inf or nan out of range."""
        return (roundings * self.covariance[0][0]) ** 0.5 * self.scale


class _Window(NamedTuple):
    """The latest three coefficients, bounds on their errors in units, and their sizes at the radius."""

    values: tuple[Number, ...]
    errors: tuple[Number, ...]
    drift: _Drift | tuple[()]
    recent: Number = 0
    total: Number = 0


def _advance(column: Column, window: _Window, n: Lanes, radius: float, power: Lanes) -> _Window:
    a, b, c, _, pole = column
    k, product = 3 * c - 1 - 4 * (a + b), 4 * a * b
    denominator = c + n if pole is None else where(n.same(pole.m - 1), -1, c + n)
    inverse = 1 / (denominator * (n + 1))
    factors = (product - (k + n) * n, (n - 1 - k) * (n - 1) - product, (n - 1 - c) * (n - 2))
    with loosely():
        total = sum(factor * earlier for factor, earlier in zip(factors, window.values, strict=True))
    value = tightened(total) * inverse
    # What may have cancelled inside the factors counts too.
    size = magnitude(product) + (magnitude(k) + magnitude(c) + n + 1) * (n + 2)
    rounding = size * sum(map(magnitude, window.values)) * magnitude(inverse)
    error = rounding + dot([magnitude(factor) for factor in factors], window.errors) * magnitude(inverse)
    if drift := window.drift:
        drift = drift.advanced(tuple(narrow(factor) * narrow(inverse) for factor in factors), rounding)
        error = minimum(error, drift.bound(n + 2))
    step = 1 if pole is None else where(n.same(pole.m - 1), pole.epsilon, 1)
    term = magnitude(value) * power
    return _Window(
        (value, *(earlier * step for earlier in window.values[:2])),
        (error, *(earlier * magnitude(step) for earlier in window.errors[:2])),
        drift,
        term + radius * window.recent,
        window.total + term,
    )


def tabulate(
    columns: Sequence[Column],
    radius: float,
    precision: Precision,
    write: Callable[[Index, list[tuple[Number, Number]]], None],
) -> Lanes:
    """Hand `write` each row of coefficients and of their errors in a sum; return the length, or 0 if it fails."""
    least = reduce(maximum, (column.least_length(radius) for column in columns))
    weights = [column.weight.scaled.unscaled() for column in columns]

    def entry(column: Column, window: _Window, n: Lanes) -> tuple[Number, Number]:
        step = 1 if column.pole is None else where(n < column.pole.m, column.pole.epsilon, 1)
        value = window.values[0] * step
        noise = precision.unit * sum_noise(n)
        inherited = Precision.WIDE.unit * window.errors[0] * magnitude(step)
        return value, noise * magnitude(value) + inherited + _LEAST_WEIGHT

    def unfinished(state: tuple[Index, Lanes, tuple[_Window, ...]]) -> Mask:
        found = state[0].as_lanes() < least
        for window in state[2]:
            found = found | exceeds(window.recent, _NEGLIGIBLE[precision] * window.total)
        return found

    def add_row(state: tuple[Index, Lanes, tuple[_Window, ...]]) -> tuple[Index, Lanes, tuple[_Window, ...]]:
        row, power, windows = state
        n, pairs = row.as_lanes(), list(zip(columns, windows, strict=True))
        write(row, [entry(column, window, n) for column, window in pairs])
        return (row + 1, power * radius, tuple(_advance(column, window, n, radius, power) for column, window in pairs))

    def first_window(column: Column, weight: Number) -> _Window:
        error = shifted(column.weight.noise * column.weight.size(), column.weight.scaled.exponent)
        has_drift = precision is Precision.WIDE and not has_slopes(weight)
        return _Window((weight, 0, 0), (error, 0, 0), _Drift.of(weight, error) if has_drift else ())

    def goes_on(state: tuple[Index, Lanes, tuple[_Window, ...]]) -> Mask:
        """The lanes' tables end together, at an even length."""
        return (unfinished(state).any() | ((state[0] & 1) > 0)) & (state[0] < MAX_LENGTH)

    end = repeat(goes_on, add_row, (Index.of(0), Lanes.of(1), tuple(map(first_window, columns, weights))))
    # Beside a total that has overflowed every term looks negligible, and the coefficient that did it is not written.
    is_in_range = Lanes.of(sum(leaves(tuple(window.total for window in end[2])))) < math.inf
    return where(is_in_range & ~unfinished(end), end[0].as_lanes(), 0)


def sum_table(rows: Callable[[Index], tuple[tuple[Number, ...], ...]], length: Index, w: Number) -> tuple[Number, ...]:
    """Σ f_n w^n for each column. The length is even, and `rows` gives f_n and f_(n+1) of each.

    The even and the odd terms go by Horner's rule in w²: two short chains wait less than a long one, and lose less.
    """
    first, square = rows(Index.of(0)), w * w
    # Real coefficients at a complex point take two multiply-adds a term, not four (Knuth, TAOCP 4.6.4).
    is_mixed = isinstance(w, Complex) and not isinstance(first[0][0], Complex)
    trace, determinant = (2 * square.real, square.norm()) if is_mixed else (square, 0)

    def add_term(coefficient: Number, chain: tuple[Number, Number]) -> tuple[Number, Number]:
        latest, older = chain
        with loosely():
            following = (coefficient - determinant * older) + trace * latest
        return tightened(following), latest if is_mixed else 0

    def add_rows(k: Index, columns: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(tuple(map(add_term, *both)) for both in zip(rows(length - k - 2), columns, strict=True))

    def total(chain: tuple[Number, Number]) -> Number:
        return chain[0] - chain[1] * square.conjugate() if is_mixed else chain[0]

    columns = count(length, add_rows, (((0, 0), (0, 0)),) * len(first), by=2)
    return tuple(total(even) + w * total(odd) for even, odd in columns)
