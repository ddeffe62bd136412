"""The coefficients of one column of a table, with their errors, and their sum.

A column is the conformal series with its factor (1 + w)^(2a) multiplied in, so that F(a, b; c; u) = Σ f_n w^n needs no
power. Putting u = 4w/(1 + w)² in the hypergeometric equation (DLMF 15.10.1) gives, with k = 3c − 1 − 4(a + b),

    (n + 1)(n + c) f[n+1] = (4ab − n (n + k)) f[n] + ((n − 1)(n − 1 − k) − 4ab) f[n−1] + (n − 2)(n − 1 − c) f[n−2]

The recurrence runs in double-double, so it is mostly the summation that loses digits. The error of term n in a sum is

    e_n = unit sum_noise(n) |f_n| + (the error of f_n itself).

The second part is bounded by running the recurrence on magnitudes, and for a sum in double-double also by `_Drift`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from .._lanes.control import count, repeat
from .._lanes.trees import leaves, where
from .._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from .._methods.summation.covariance import Matrix, dot, independent, norm, propagated
from .._methods.summation.recurrence import Pole, exceeds
from .._numerics.complex import Complex
from .._numerics.precision import Precision, has_slopes, magnitude, narrow, plain, real_part, tightened
from .._numerics.scaled import Factor, shifted
from .._numerics.wide import loosely

#: The most terms of a column. A table that needs more fails, and its points go to the ladder.
MAX_LENGTH = 208
#: A column ends once its latest terms are below this share of Σ |f_n| radius^n, well inside the error of a sum.
_NEGLIGIBLE = {Precision.DOUBLE: 2e-18, Precision.WIDE: 2e-30}
#: A coefficient smaller than this may have underflowed, so this is added to each e_n.
_UNDERFLOW_ERROR = 1e-200
#: Euler's factor is one more power to take, so it is used only if it lowers the imbalance by this much.
_EULER_COST = 0.75
#: A series that is more singular at ∞ than at 1 loses fewer digits than the reverse. Fitted on random parameters.
_WEIGHT_AT_INFINITY = 0.4
#: Each variance grows by this share of itself in a step, which covers the rounding of the covariance matrix.
_VARIANCE_ROUNDING = 1e-14
#: And by this amount, which covers its underflow.
_LEAST_VARIANCE = 1e-280
#: n -> for each column, the coefficients f_n, f_(n+1), …: an even number of them.
Fetch = Callable[[Index], tuple[tuple[Number, ...], ...]]


def sum_noise(n: Lanes) -> Lanes:
    """The relative error of term n in a sum, in units: 3 + 4n + n²/8.

    The part in n comes from the rounding of w, and that in n² from `sum_table` at a nearly real w². The form is
    derived, and the numbers are calibrated: `benchmarks/climb` searches for sums whose true error exceeds the estimate.
    """
    return 3 + n * (4 + 0.125 * n)


def prefers_inverse_z(a: Number, b: Number, c: Number) -> Mask:
    """Whether the series about ∞ cancel less in 1/z (DLMF 15.8.2) than in 1/(1 − z) (15.8.3).

    A series cancels least if it is equally singular at z = 0 and at z = 1, where the dominant exponents of the equation
    are min(1 − c, 0) and min(c − a − b, 0). Taking out the power of −z, or of 1 − z, adds about (a + b)/2 to the first
    or to the second. The choice is the one that brings them closer.
    """
    at_one, at_zero = (minimum(real_part(x), 0) for x in (c - a - b, 1 - c))
    return real_part(a + b) * (at_one - at_zero) > 0


def prefers_euler(gap: Number, at_infinity: Lanes) -> Mask:
    """Whether a series in u cancels less with (1 − u)^gap taken out (DLMF 15.8.1).

    Again it should be equally singular at two points, here u = 1 and u = ∞. Its dominant exponents there are
    min(gap, 0) and `at_infinity`, and the transformation makes them min(−gap, 0) and at_infinity + gap.
    """
    gap = real_part(gap)

    def imbalance(at_one: Lanes, at_infinity: Lanes) -> Lanes:
        return maximum(at_infinity - at_one, _WEIGHT_AT_INFINITY * (at_one - at_infinity))

    return imbalance(minimum(-gap, 0), at_infinity + gap) + _EULER_COST < imbalance(minimum(gap, 0), at_infinity)


def leading(a: Number, b: Number) -> Lanes:
    """The dominant one of two exponents: min(Re a, Re b)."""
    return minimum(real_part(a), real_part(b))


class Column(NamedTuple):
    """The function weight F(a, b; c; u). With a `pole`, c = 1 − m − ε, and the function is ε times that."""

    a: Number
    b: Number
    c: Number
    weight: Factor
    pole: Pole | None = None

    def least_length(self, radius: float) -> Lanes:
        """The n before which small terms prove nothing: max(p/log(1/radius), −2 Re c) + 3.

        The singularities at w = ±1 add terms like n^p radius^n, with p up to 2 max(|a|, |b|, |c − a − b|), which peak
        at n = p/log(1/radius). Terms also jump where the divisor n + c is small.
        """
        a, b, c = map(plain, (self.a, self.b, self.c))
        exponent = 2 * maximum(maximum(magnitude(a), magnitude(b)), magnitude(c - a - b))
        return maximum(exponent / -math.log(radius), -2 * real_part(c)) + 3


class _Drift(NamedTuple):
    """A second bound on the errors of the coefficients, for sums in double-double.

    The bound from magnitudes grows like 1.84^n, and the true errors like a power of n. Only the rounding of a float64
    sum hides that. The error of f_n is Σ g_j δ_j, where δ_j is the rounding of step j and g_j its gain. Carrying the
    covariance of the errors through the recurrence, as if the δ_j were independent, gives Σ |g_j δ_j|².
    """

    #: Of the errors of the latest three coefficients, divided by `scale` to keep their squares in range.
    covariance: Matrix
    scale: Lanes

    @classmethod
    def of(cls, weight: Number, error: Lanes) -> _Drift:
        scale = magnitude(weight) + error
        return cls(independent((error / scale, 0, 0)), scale)

    def variances(self) -> list[Lanes]:
        """The diagonal, with the latest coefficient first."""
        return [row[k] for k, row in enumerate(self.covariance)]

    def advanced(self, ratios: tuple[Number, ...], rounding: Lanes) -> _Drift:
        """After the step f[n+1] = Σ ratios[k] f[n−k], whose own error is at most `rounding`."""
        variances, fresh = self.variances(), rounding / self.scale
        uncancelled = sum(norm([ratio]) * variance for ratio, variance in zip(ratios, variances, strict=True))
        first, *others = (_VARIANCE_ROUNDING * x + _LEAST_VARIANCE for x in (uncancelled, *variances[:-1]))
        companion = ratios, (1, 0, 0), (0, 1, 0)
        return _Drift(propagated(self.covariance, companion, (first + fresh * fresh, *others)), self.scale)

    def bound(self, roundings: Lanes) -> Lanes:
        """By Cauchy–Schwarz, |Σ g_j δ_j| ≤ √(N Σ |g_j δ_j|²) for N roundings. Out of range it is inf or nan."""
        latest, *_ = self.variances()
        return (roundings * latest) ** 0.5 * self.scale


class _Window(NamedTuple):
    """What the recurrence carries from step to step."""

    #: f[n], f[n−1] and f[n−2].
    values: tuple[Number, ...]
    #: Bounds on their errors, in units of double-double.
    errors: tuple[Number, ...]
    drift: _Drift | tuple[()]
    #: The sizes of the terms at the radius, each faded by radius^(its age). One small term does not make this small.
    recent: Number = 0
    #: The plain sum of those sizes.
    total: Number = 0


def _advance(column: Column, window: _Window, n: Lanes, radius: float, power: Lanes) -> _Window:
    """One step of the recurrence, to f[n+1]. `power` is radius^n.

    With a pole, the divisor c + n is −ε at n = m − 1. That step divides by −1 instead, and multiplies the older
    coefficients by ε. From then on the window holds ε f.
    """
    a, b, c, _, pole = column
    k, product = 3 * c - 1 - 4 * (a + b), 4 * a * b
    denominator = c + n if pole is None else where(n.same(pole.m - 1), -1, c + n)
    inverse = 1 / (denominator * (n + 1))
    with loosely():
        factors = (product - (k + n) * n, (n - 1 - k) * (n - 1) - product, (n - 1 - c) * (n - 2))
        terms = [factor * earlier for factor, earlier in zip(factors, window.values, strict=True)]
        # The latest coefficient is added last, so that the next waits least for it.
        value = sum(reversed(terms)) * inverse
    value = tightened(value)
    # This bounds each factor before anything cancels in it. It is doubled, as their low parts were not renormalised.
    size = 2 * (magnitude(product) + (magnitude(k) + magnitude(c) + n + 1) * (n + 2))
    rounding = size * sum(map(magnitude, window.values)) * magnitude(inverse)
    error = rounding + dot([magnitude(factor) for factor in factors], window.errors) * magnitude(inverse)
    if drift := window.drift:
        drift = drift.advanced(tuple(narrow(factor) * narrow(inverse) for factor in factors), rounding)
        error = minimum(error, drift.bound(n + 2))
    epsilon = 1 if pole is None else where(n.same(pole.m - 1), pole.epsilon, 1)
    term = magnitude(value) * power
    return _Window(
        (value, *(earlier * epsilon for earlier in window.values[:-1])),
        (error, *(earlier * magnitude(epsilon) for earlier in window.errors[:-1])),
        drift,
        term + radius * window.recent,
        window.total + term,
    )


class _Progress(NamedTuple):
    #: The number of coefficients written.
    length: Index
    #: radius^length.
    power: Lanes
    window: _Window


def tabulate(
    column: Column, radius: float, precision: Precision, write: Callable[[Index, Number, Number], None]
) -> tuple[Index, Mask]:
    """Call write(n, f_n, e_n) until the terms are negligible for |w| ≤ radius in all lanes.

    The result is the number of terms, which is even, and the lanes in which the column failed to converge.
    """
    least, weight, pole = column.least_length(radius), column.weight.scaled.unscaled(), column.pole

    def unfinished(now: _Progress) -> Mask:
        return (now.length.as_lanes() < least) | exceeds(now.window.recent, _NEGLIGIBLE[precision] * now.window.total)

    def add_term(now: _Progress) -> _Progress:
        n, (latest, *_), (latest_error, *_) = now.length.as_lanes(), now.window.values, now.window.errors
        # Before the pole the window still lacks its factor ε.
        epsilon = 1 if pole is None else where(n < pole.m, pole.epsilon, 1)
        value, inherited = latest * epsilon, Precision.WIDE.unit * latest_error * magnitude(epsilon)
        write(now.length, value, precision.unit * sum_noise(n) * magnitude(value) + inherited + _UNDERFLOW_ERROR)
        return _Progress(now.length + 1, now.power * radius, _advance(column, now.window, n, radius, now.power))

    def goes_on(now: _Progress) -> Mask:
        return (unfinished(now).any() | ((now.length & 1) > 0)) & (now.length < MAX_LENGTH)

    error = shifted(column.weight.noise * column.weight.size(), column.weight.scaled.exponent)
    has_drift = precision is Precision.WIDE and not has_slopes(weight)
    first = _Window((weight, 0, 0), (error, 0, 0), _Drift.of(weight, error) if has_drift else ())
    end = repeat(goes_on, add_term, _Progress(Index.of(0), Lanes.of(1), first))
    # Beside a total that has overflowed every term looks negligible, and the coefficient that did it is not written.
    return end.length, unfinished(end) | ~(Lanes.of(sum(leaves(end.window.total))) < math.inf)


class Stretch(NamedTuple):
    """A part of a sum: the terms with n < end, down to the end of the next stretch or to 0."""

    fetch: Fetch
    end: Index


class _Chain(NamedTuple):
    """The last two partial results of Horner's rule. `older` is used only for real coefficients at a complex point."""

    latest: Number = 0
    older: Number = 0


#: For each column, the chain of its even terms and that of its odd terms.
_Chains = tuple[tuple[_Chain, ...], ...]


def sum_table(stretches: Sequence[Stretch], w: Number) -> tuple[Number, ...]:
    """Σ f_n w^n for each column, as E(x) + w O(x) with x = w².

    E and O go by Horner's rule: two short chains wait less than a long one, and lose less. Real coefficients at a
    complex x take two real multiply-adds a term instead of four (Knuth, TAOCP 4.6.4):

        b_j = f_j + 2 Re(x) b_(j+1) − |x|² b_(j+2),        Σ f_j x^j = b_0 − b_1 conj(x).
    """
    top, *lower = stretches
    samples, square = [first for first, *_ in top.fetch(Index.of(0))], w * w
    is_mixed = isinstance(w, Complex) and not any(isinstance(x, Complex) for x in samples)
    trace, determinant = (2 * square.real, square.norm()) if is_mixed else (square, 0)

    def add_term(coefficient: Number, chain: _Chain) -> _Chain:
        with loosely():
            following = (coefficient - determinant * chain.older) + trace * chain.latest
        return _Chain(tightened(following), chain.latest if is_mixed else 0)

    def add_terms(stretch: Stretch, by: int, k: Index, columns: _Chains) -> _Chains:
        fetched = stretch.fetch(stretch.end - k - by)
        for n in reversed(range(0, by, 2)):
            columns = tuple(tuple(map(add_term, x[n:], chains)) for x, chains in zip(fetched, columns, strict=True))
        return columns

    def total(chain: _Chain) -> Number:
        return chain.latest - chain.older * square.conjugate() if is_mixed else chain.latest

    columns: _Chains = ((_Chain(), _Chain()),) * len(samples)
    for stretch, start in zip(stretches, [*(x.end for x in lower), Index.of(0)], strict=True):
        (by,) = set(map(len, stretch.fetch(Index.of(0))))
        columns = count(stretch.end - start, partial(add_terms, stretch, by), columns, by=by)
    return tuple(total(even) + w * total(odd) for even, odd in columns)
