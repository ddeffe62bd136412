"""The Taylor polynomial of one cell, from two values of F, with a bound on its error.

With z = z0 + r x and F = Σ t[n] x^n, the hypergeometric equation (DLMF 15.10.1) gives

    z0 (1 − z0)(n + 1)(n + 2) t[n+2] = r² (n + a)(n + b) t[n] − r (n + 1)((1 − 2 z0) n + c − (a + b + 1) z0) t[n+1].

Let y₁ = 1 + O(x²) and y₂ = x + O(x²) be the basic solutions. Then F = t[0] y₁ + t[1] y₂, and the *seeds* F(±h), with
h = 1/2, fix t[0] and t[1]. With E(y) = (y(h) + y(−h))/2 and O(y) = (y(h) − y(−h))/2,

    t[0] = (E(F) O(y₂) − O(F) E(y₂))/D,    t[1] = (O(F) E(y₁) − E(F) O(y₁))/D,    D = E(y₁) O(y₂) − O(y₁) E(y₂).

The error. Let y be the exact solution whose first two coefficients are the computed t[0] and t[1], and p the computed
polynomial. For |x| ≤ 1, |p − F| ≤ |p − y| + |y − F|.

- p − y consists of the roundings of the recurrence and of the sum, and of the tail. The recurrence, run on magnitudes,
  bounds them.
- y − F is a solution too, so the formulas above give it from its own E and O. Those are bounded by how far p misses the
  seeds, plus the errors of the seeds and of p there. As the misses are measured, the roundings in y₁, y₂, t[0] and t[1]
  need no bound.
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

#: h. It is exact in binary, and small enough that no solution vanishes at both seeds, which would make D = 0.
SEED_OFFSET = 0.5
_UNIT = Precision.DOUBLE.unit
#: The error of a real step of the recurrence, in units of the sizes of its two parts. The first part is the worse: it
#: has nine single roundings, four products and a reciprocal, of 1 unit each.
_REAL_STEP_NOISE = 14
#: That of a complex step, where a product costs √5 units and a reciprocal 4.
_COMPLEX_STEP_NOISE = 22
#: The partials of a dual number are off by less than this multiple of those: each product has a further sum, and the
#: reciprocal is squared.
_DUAL_NOISE_FACTOR = 2
#: For complex z, x is a rounded difference times a rounded reciprocal, so x^n is off by this times n more units.
_OFFSET_NOISE = 3


class _Equation(NamedTuple):
    """t[n+2] = (a + n)(b + n) square t[n]/((n + 1)(n + 2)) − (slope n + intercept) scale t[n+1]/(n + 2).

    Here slope = 1 − 2 z0, intercept = c − (a + b + 1) z0, scale = r/(z0 (1 − z0)) and square = r scale.
    """

    a: Number
    b: Number
    slope: Number
    intercept: Number
    scale: Number
    square: Number

    def ratios(self, n: Lanes) -> tuple[Number, Number]:
        """The factors of t[n] and of t[n+1]."""
        inverse = 1 / ((n + 1) * (n + 2))
        first = (self.a + n) * (self.b + n) * (self.square * inverse)
        return first, (self.slope * n + self.intercept) * (self.scale * (-(n + 1) * inverse))

    def bounds(self, n: Lanes) -> tuple[Number, Number]:
        """For an equation whose fields are magnitudes: bounds on both ratios at n and at every later n.

        They are (1 + |a|/(n + 1))(1 + |b|/(n + 2)) |square| and (|slope| + |intercept|/(n + 2)) |scale|.
        """
        inverse = 1 / ((n + 1) * (n + 2))
        first, second = 1 + self.a * ((n + 2) * inverse), 1 + self.b * ((n + 1) * inverse)
        return first * second * self.square, (self.slope + self.intercept * ((n + 1) * inverse)) * self.scale


class _Solution(NamedTuple):
    """A solution whose terms are known up to t[n+1]."""

    #: t[n] and t[n+1], for an even n.
    terms: tuple[Number, Number]
    #: E and O of the terms from t[2] on.
    even: Number = 0
    odd: Number = 0
    #: Σ |t[k]| of those terms, which bounds their sum for |x| ≤ 1.
    size: Number = 0

    def advanced(self, equation: _Equation, n: Lanes, power: Lanes) -> _Solution:
        """Two terms further. `power` is h^(n+2)."""
        older, newer = self.terms
        for k in range(2):
            first, second = equation.ratios(n + k)
            older, newer = newer, first * older + second * newer
        even, odd = self.even + older * power, self.odd + newer * (power * SEED_OFFSET)
        return _Solution((older, newer), even, odd, self.size + (rough_magnitude(older) + rough_magnitude(newer)))


class _Rounding(NamedTuple):
    """Bounds on rounding errors, in units."""

    #: Of t[n] and t[n+1].
    latest: tuple[Number, Number] = (0, 0)
    #: Of the terms before them, added up.
    of_terms: Number = 0
    #: What summing those terms for a point adds.
    of_sum: Number = 0


class _Progress(NamedTuple):
    """The state of `expand` before it writes t[n]."""

    #: h^(n+2).
    power: Lanes
    y: _Solution
    rounding: _Rounding


def _basis(equation: _Equation, length: Index) -> tuple[_Solution, _Solution]:
    """y₁ and y₂. Here `even`, `odd` and `size` include the first two terms."""

    def add_pair(k: Index, state: tuple[Lanes, tuple[_Solution, ...]]) -> tuple[Lanes, tuple[_Solution, ...]]:
        power, solutions = state
        return power * SEED_OFFSET**2, tuple(y.advanced(equation, k.as_lanes(), power) for y in solutions)

    start: tuple[_Solution, ...] = _Solution((1, 0)), _Solution((0, 1))
    _, (first, second) = count(length - 4, add_pair, (Lanes.of(SEED_OFFSET**2), start), by=2)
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
    """Call write(n, t[n]) for n < length, an even number, and return a bound on |p − F| for |x| ≤ 1.

    The seeds are F(−h) and F(h), with the same exponent.
    """
    (a, b, c), (left, right), is_complex = parameters, seeds, isinstance(plain(centre), Complex)
    intercept, scale = narrow(c - (a + b + 1) * centre), radius / (centre * (1 - centre))
    equation = _Equation(narrow(a), narrow(b), 1 - 2 * centre, intercept, scale, scale * radius)
    sizes, (first, second) = _Equation(*map(magnitude, equation)), _basis(equation, length)
    even, odd = 0.5 * (right.value + left.value), 0.5 * (right.value - left.value)
    inverse = 1 / (first.even * second.odd - first.odd * second.even)
    t0, t1 = (even * second.odd - odd * second.even) * inverse, (odd * first.even - even * first.odd) * inverse

    step_noise = _COMPLEX_STEP_NOISE if is_complex else _REAL_STEP_NOISE
    step_noise *= _DUAL_NOISE_FACTOR if has_slopes(centre) else 1

    def write_pair(k: Index, now: _Progress) -> _Progress:
        """The error of t[n+2] is at most Σ bound × (error + step_noise × size), over t[n] and t[n+1]."""
        n, ((error, next_error), of_terms, of_sum) = k.as_lanes(), now.rounding
        following = now.y.advanced(equation, n, now.power)
        third, _ = following.terms
        term_sizes = [rough_magnitude(term) for term in (*now.y.terms, third)]
        for j, term in enumerate(now.y.terms):
            write(k + j, term)
            of_terms = of_terms + error
            of_sum = of_sum + term_sizes[j] * (horner.noise(n + j, is_complex) + _OFFSET_NOISE * is_complex * (n + j))
            parts = zip(sizes.bounds(n + j), (error, next_error), term_sizes[j:], strict=False)
            error, next_error = next_error, sum(bound * (own + step_noise * size) for bound, own, size in parts)
        return _Progress(now.power * SEED_OFFSET**2, following, _Rounding((error, next_error), of_terms, of_sum))

    start = _Progress(Lanes.of(SEED_OFFSET**2), _Solution((t0, t1)), _Rounding())
    power, y, rounding = count(length, write_pair, start, by=2)

    # The tail S = Σ |t[n]| over n ≥ length obeys S ≤ (its first two terms) + fall S. It is inf unless fall < 1.
    fall = sum(sizes.bounds(length.as_lanes()))
    latest = sum(map(rough_magnitude, y.terms)) + _UNIT * sum(rounding.latest)
    tail = latest * (1 / where(plain(fall) < 1, 1 - fall, 0))

    # E and O of y − F as computed, and bounds on the true ones. The terms from t[2] on count at most h² times, and the
    # tail h^length times. The sums for E and O have a rounding for each two terms, and two more.
    misses = (t0 - even) + y.even, (t1 * SEED_OFFSET - odd) + y.odd
    of_rest = SEED_OFFSET**2 * (rounding.of_terms + (0.5 * length.as_lanes() + 2) * y.size)
    shared = 0.5 * (left.error + right.error) + _UNIT * of_rest + tail * (power * SEED_OFFSET**-2)
    of_even, of_odd = (
        shared + rough_magnitude(miss) + _UNIT * rough_magnitude(x) for miss, x in zip(misses, (even, odd), strict=True)
    )
    # |y − F| ≤ |its t[0]| max |y₁| + |its t[1]| max |y₂|.
    from_seeds = magnitude(inverse) * sum(
        one.size * (rough_magnitude(other.odd) * of_even + rough_magnitude(other.even) * of_odd)
        for one, other in [(first, second), (second, first)]
    )
    return _UNIT * (rounding.of_terms + rounding.of_sum) + tail + from_seeds
