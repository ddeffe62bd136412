"""The conformal series with (1 + w)^(2a) multiplied in, for points that share their parameters.

F = Σ f_n w^n then needs no power. Putting u = 4w/(1 + w)² in the hypergeometric equation (DLMF 15.10.1) gives,
with k = 3c − 1 − 4(a + b),

    (n + 1)(n + c) f[n+1] = (4ab − n (n + k)) f[n] + ((n − 1)(n − 1 − k) − 4ab) f[n−1] + (n − 2)(n − 1 − c) f[n−2]

The coefficients are made in double-double, so only their summation, in either precision, loses digits.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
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
#: n -> for each column, an even number of its coefficients from the n-th on.
Rows = Callable[[Index], tuple[tuple[Number, ...], ...]]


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
    with loosely():
        factors = (product - (k + n) * n, (n - 1 - k) * (n - 1) - product, (n - 1 - c) * (n - 2))
        # The latest coefficient comes last, so that the next waits least for it.
        terms = [factor * earlier for factor, earlier in zip(factors, window.values, strict=True)]
        value = sum(reversed(terms)) * inverse
    value = tightened(value)
    # What may have cancelled inside the factors counts too, and twice, as their low parts were not renormalised.
    size = 2 * (magnitude(product) + (magnitude(k) + magnitude(c) + n + 1) * (n + 2))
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
    column: Column, radius: float, precision: Precision, write: Callable[[Index, Number, Number], None]
) -> tuple[Index, Mask]:
    """Hand `write` each coefficient and its error in a sum. The length, which is even, and in which lanes it fails."""
    least, weight, pole = column.least_length(radius), column.weight.scaled.unscaled(), column.pole

    def unfinished(state: tuple[Index, Lanes, _Window]) -> Mask:
        row, _, window = state
        return (row.as_lanes() < least) | exceeds(window.recent, _NEGLIGIBLE[precision] * window.total)

    def add_row(state: tuple[Index, Lanes, _Window]) -> tuple[Index, Lanes, _Window]:
        (row, power, window), n = state, state[0].as_lanes()
        step = 1 if pole is None else where(n < pole.m, pole.epsilon, 1)
        value, inherited = window.values[0] * step, Precision.WIDE.unit * window.errors[0] * magnitude(step)
        write(row, value, precision.unit * sum_noise(n) * magnitude(value) + inherited + _LEAST_WEIGHT)
        return row + 1, power * radius, _advance(column, window, n, radius, power)

    def goes_on(state: tuple[Index, Lanes, _Window]) -> Mask:
        return (unfinished(state).any() | ((state[0] & 1) > 0)) & (state[0] < MAX_LENGTH)

    error = shifted(column.weight.noise * column.weight.size(), column.weight.scaled.exponent)
    has_drift = precision is Precision.WIDE and not has_slopes(weight)
    first = _Window((weight, 0, 0), (error, 0, 0), _Drift.of(weight, error) if has_drift else ())
    end = repeat(goes_on, add_row, (Index.of(0), Lanes.of(1), first))
    # Beside a total that has overflowed every term looks negligible, and the coefficient that did it is not written.
    return end[0], unfinished(end) | ~(Lanes.of(sum(leaves(end[2].total))) < math.inf)


def sum_table(stages: Sequence[tuple[Rows, Index]], w: Number) -> tuple[Number, ...]:
    """Σ f_n w^n for each column. A stage gives the rows below its length, down to that of the next.

    The even and the odd terms go by Horner's rule in w²: two short chains wait less than a long one, and lose less.
    """
    first, square = stages[0][0](Index.of(0)), w * w
    # Real coefficients at a complex point take two multiply-adds a term, not four (Knuth, TAOCP 4.6.4).
    is_mixed = isinstance(w, Complex) and not isinstance(first[0][0], Complex)
    trace, determinant = (2 * square.real, square.norm()) if is_mixed else (square, 0)

    def add_term(coefficient: Number, chain: tuple[Number, Number]) -> tuple[Number, Number]:
        latest, older = chain
        with loosely():
            following = (coefficient - determinant * older) + trace * latest
        return tightened(following), latest if is_mixed else 0

    def add_rows(rows: Rows, by: int, length: Index, k: Index, columns: tuple[Any, ...]) -> tuple[Any, ...]:
        fetched = rows(length - k - by)
        for n in reversed(range(0, by, 2)):
            columns = tuple(tuple(map(add_term, x[n:], chains)) for x, chains in zip(fetched, columns, strict=True))
        return columns

    def total(chain: tuple[Number, Number]) -> Number:
        return chain[0] - chain[1] * square.conjugate() if is_mixed else chain[0]

    columns: tuple[Any, ...] = (((0, 0), (0, 0)),) * len(first)
    for (rows, length), rest in zip(stages, [*(length for _, length in stages[1:]), Index.of(0)], strict=True):
        by = len(rows(Index.of(0))[0])
        columns = count(length - rest, partial(add_rows, rows, by, length), columns, by=by)
    return tuple(total(even) + w * total(odd) for even, odd in columns)
