"""A Taylor polynomial about a regular point z0, for the many points near it that share their parameters.

With z = z0 + r x, the hypergeometric equation (DLMF 15.10.1) gives

    z0 (1 − z0)(n + 1)(n + 2) t[n+2] = r² (n + a)(n + b) t[n] − r (n + 1)((1 − 2 z0) n + c − (a + b + 1) z0) t[n+1].

Two values of F, from any other method, pick the solution.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .._lanes.control import count
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Number
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.precision import Precision, has_slopes, magnitude, narrow, plain, rough_magnitude
from .._tables import horner

#: The two values are at x = ± this: exact in binary, and near enough that no solution vanishes at both.
SEED_OFFSET = 0.5
_UNIT = Precision.DOUBLE.unit
#: The units by which a step of the recurrence is off, beside the sizes of its two parts; real and complex. The first
#: part is the worse: nine single roundings, four products of 1 or √5 each, and a reciprocal of 1 or 4. The partials of
#: a dual are off by less than twice that, from a further sum in each product and the reciprocal's square.
_STEP_NOISE = (14, 22)
#: For complex z, x is a rounded difference times a rounded reciprocal. Each power of it is off by so many more units.
_OFFSET_NOISE = 3


class _Equation(NamedTuple):
    """t[n+2] = (a + n)(b + n) square t[n]/((n + 1)(n + 2)) − (slope n + intercept) scale t[n+1]/(n + 2)."""

    a: Number
    b: Number
    slope: Number
    intercept: Number
    scale: Number
    square: Number

    def ratios(self, n: Lanes) -> tuple[Number, Number]:
        inverse = 1 / ((n + 1) * (n + 2))
        first = (self.a + n) * (self.b + n) * (self.square * inverse)
        return first, (self.slope * n + self.intercept) * (self.scale * (-(n + 1) * inverse))

    def bounds(self, n: Lanes) -> tuple[Number, Number]:
        """Of an equation of magnitudes: bounds on the ratios from n on, before anything cancels in them."""
        inverse = 1 / ((n + 1) * (n + 2))
        first, second = 1 + self.a * ((n + 2) * inverse), 1 + self.b * ((n + 1) * inverse)
        return first * second * self.square, (self.slope + self.intercept * ((n + 1) * inverse)) * self.scale


class _Solution(NamedTuple):
    """Its next two terms; and from t[2] on, the even and odd parts at the offset and the sum of the sizes."""

    terms: tuple[Number, Number]
    even: Number = 0
    odd: Number = 0
    size: Number = 0

    def advanced(self, equation: _Equation, n: Lanes, power: Lanes) -> _Solution:
        """From t[n] and t[n+1]. `power` is that of the offset for t[n+2]."""
        terms = self.terms
        for k in range(2):
            first, second = equation.ratios(n + k)
            terms = terms[1], first * terms[0] + second * terms[1]
        even, odd = self.even + terms[0] * power, self.odd + terms[1] * (power * SEED_OFFSET)
        return _Solution(terms, even, odd, self.size + sum(map(rough_magnitude, terms)))


class _Rounding(NamedTuple):
    """In units: bounds on the errors of the next two terms, and the sums of the errors of the terms before them."""

    latest: tuple[Number, Number] = (0, 0)
    of_terms: Number = 0
    of_sum: Number = 0


def _basis(equation: _Equation, length: Index) -> tuple[_Solution, ...]:
    """The solutions that start as 1 and as x, with those first terms counted in."""

    def add_pair(k: Index, state: tuple[Lanes, tuple[_Solution, ...]]) -> tuple[Lanes, tuple[_Solution, ...]]:
        power, solutions = state
        return power * SEED_OFFSET**2, tuple(y.advanced(equation, k.as_lanes(), power) for y in solutions)

    start: tuple[_Solution, ...] = _Solution((1, 0)), _Solution((0, 1))
    first, second = count(length - 4, add_pair, (Lanes.of(SEED_OFFSET**2), start), by=2)[1]
    return (
        first._replace(even=first.even + 1, size=first.size + 1),
        second._replace(odd=second.odd + SEED_OFFSET, size=second.size + 1),
    )


def expand(
    parameters: tuple[Number, ...],
    centre: Number,
    radius: Lanes,
    seeds: tuple[Estimate, Estimate],
    length: Index,
    write: Callable[[Index, Number], None],
) -> Number:
    """Hand `write` an even number of coefficients, and return the error of their polynomial's sum for |x| ≤ 1.

    The seeds are F at −offset and at +offset, with one exponent. Let y be the solution whose first two coefficients
    are exactly those written. The polynomial differs from y by its roundings and its tail, which the recurrence bounds
    when it is run on magnitudes. y − F is a solution too, so it follows from its two values at the seeds. Those are
    measured, and thus the roundings of the basis do not count.
    """
    (a, b, c), is_complex = parameters, isinstance(plain(centre), Complex)
    intercept, scale = narrow(c - (a + b + 1) * centre), radius / (centre * (1 - centre))
    equation = _Equation(narrow(a), narrow(b), 1 - 2 * centre, intercept, scale, scale * radius)
    sizes, (first, second) = _Equation(*map(magnitude, equation)), _basis(equation, length)
    even, odd = 0.5 * (seeds[1].value + seeds[0].value), 0.5 * (seeds[1].value - seeds[0].value)
    inverse = 1 / (first.even * second.odd - first.odd * second.even)
    start = (even * second.odd - odd * second.even) * inverse, (odd * first.even - even * first.odd) * inverse

    step_noise = _STEP_NOISE[is_complex] * (1 + has_slopes(centre))

    def write_pair(k: Index, state: tuple[Lanes, _Solution, _Rounding]) -> tuple[Lanes, _Solution, _Rounding]:
        n, (power, y, (errors, of_terms, of_sum)) = k.as_lanes(), state
        following = y.advanced(equation, n, power)
        own = [rough_magnitude(term) for term in (*y.terms, following.terms[0])]
        for j in range(2):
            write(k + j, y.terms[j])
            of_terms = of_terms + errors[0]
            of_sum = of_sum + own[j] * (horner.noise(n + j, is_complex) + _OFFSET_NOISE * is_complex * (n + j))
            parts = zip(sizes.bounds(n + j), errors, own[j:], strict=False)
            errors = errors[1], sum(ratio * (error + step_noise * size) for ratio, error, size in parts)
        return power * SEED_OFFSET**2, following, _Rounding(errors, of_terms, of_sum)

    power, y, rounding = count(length, write_pair, (Lanes.of(SEED_OFFSET**2), _Solution(start), _Rounding()), by=2)
    # The sizes of all later terms add up to S ≤ (the next two) + fall S.
    fall = sum(sizes.bounds(length.as_lanes()))
    latest = sum(map(rough_magnitude, y.terms)) + _UNIT * sum(rounding.latest)
    tail = latest * (1 / where(plain(fall) < 1, 1 - fall, 0))
    # The even and odd parts of y − F at the offset. Their sums have a rounding for each two terms, and two more.
    misses = (start[0] - even) + y.even, (start[1] * SEED_OFFSET - odd) + y.odd
    of_rest = SEED_OFFSET**2 * (rounding.of_terms + (0.5 * length.as_lanes() + 2) * y.size)
    shared = 0.5 * (seeds[0].error + seeds[1].error) + _UNIT * of_rest + tail * (power * SEED_OFFSET**-2)
    of_even, of_odd = (
        shared + rough_magnitude(miss) + _UNIT * rough_magnitude(x) for miss, x in zip(misses, (even, odd), strict=True)
    )
    drift = magnitude(inverse) * sum(
        one.size * (rough_magnitude(other.odd) * of_even + rough_magnitude(other.even) * of_odd)
        for one, other in [(first, second), (second, first)]
    )
    return _UNIT * (rounding.of_terms + rounding.of_sum) + tail + drift
