"""A polynomial by the recurrence in its degree (DLMF 15.5.11), which does not cancel among the roots as its terms do.

With P_k = (c)_k F(−k, b; c; z), so that no step divides,

    P[k+1] = p_k P[k] − q_k P[k−1],   p_k = c − bz + k (2 − z),   q_k = k (c + k − 1)(1 − z),   P[0] = 1.

If both a and b end the series, the recurrence is stable only up to the lower degree. So it takes the least degree among
−a and −b, and among a − c and b − c after Euler's transformation (DLMF 15.8.1). The cost is linear in that degree.

Region: one of a, b, c − a and c − b is 0, −1, −2, …; any z.

Error: p_k P[k] and q_k P[k−1] cancel wherever F oscillates, so magnitudes would diverge. The covariance of the errors
of P[k] and P[k−1] goes through the same recurrence instead, and each step adds the variance of its roundings. Roundings
need not be independent, but n of them add up to at most √n standard deviations.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.control import if_any, repeat
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, largest_index
from ..._numerics.complex import Complex, conjugate
from ..._numerics.elementary import integer_power, nearest_integer
from ..._numerics.precision import (
    Precision,
    largest_part,
    low_part,
    narrow,
    real_part,
    rough_magnitude,
    tightened,
    widen,
)
from ..._numerics.scaled import Factor, Scaled, binary_exponent, shifted
from ..._numerics.wide import loosely
from ..conditions import Conditions, degree, is_pole, is_within
from ..declaration import Declaration
from ..summation.estimate import Estimate, Job

WIDE = Precision.WIDE
#: The numbers are rescaled after every 8 steps; first after the sixth, since up to two steps make the start.
_STRIDE = 8
#: Their squares stay in range until then if no step multiplies by more than this: (1e18)^16 = 1e288.
_LARGEST_STEP = 1e18
#: The error is this factor times √n standard deviations. The variance counts one unit for each of a step's products,
#: which take several roundings.
_DEVIATIONS = 4
#: Each step multiplies the variances by this. That covers the rounding of the next variance, whose terms may cancel.
_INFLATION = 1 + 16 * Precision.DOUBLE.unit


def _degree_after_euler(a: Number, b: Number, c: Number) -> Lanes:
    """At a pole of c the transformation holds only if both series end before it, in both parameters."""
    holds = ~is_pole(c) | (is_pole(a) & is_pole(b) & is_pole(c - a) & is_pole(c - b))
    return where(holds, degree(c - a, c - b), math.inf)


def least_degree(a: Number, b: Number, c: Number) -> Lanes:
    own, other = degree(a, b), _degree_after_euler(a, b, c)
    return where(other < own, other, own)


class _State(NamedTuple):
    """At the degree k. F = now/(c)_k × 2^exponent."""

    #: P[k] and P[k−1].
    now: Number
    before: Number
    #: (c)_(k−1).
    divisor: Number
    #: p_k.
    p: Number
    #: Of the errors of `now` and `before`, in squared units. The last includes the rounding of the product q_k P[k−1].
    variance: Number = 0
    covariance: Number = 0
    variance_before: Number = 0
    exponent: Number = 0

    def rescaled(self, p: Number) -> _State:
        """p is p_k made anew: the roundings of its repeated additions are alike, and would add up."""
        up = binary_exponent(largest_part((self.now, self.before)))
        divisor, down = Scaled(tightened(self.divisor)).normalised()
        now, before = shifted(tightened((self.now, self.before)), -up)
        noise: tuple[Number, Number, Number] = shifted((self.variance, self.covariance, self.variance_before), -2 * up)
        return _State(now, before, divisor, p, *noise, self.exponent + up - down)


class _Walk(NamedTuple):
    steps: Index
    state: _State
    #: The `_results` of each lane that has reached its degree.
    results: tuple[Number, ...]


def _norm(x: Number) -> Number:
    return Complex.of(x).norm()


class Start(NamedTuple):
    """What the recurrence needs to reach a degree n + fraction that is no integer."""

    fraction: Number
    #: c + fraction.
    shifted_c: Number
    #: F at the degrees fraction and fraction + 1.
    lower: Estimate
    upper: Estimate


def recur(n: Lanes, b: Number, c: Number, z: Number, precision: Precision, given: Start | None = None) -> Estimate:
    """F(−n, b; c; z), or F(−n − fraction, b; c; z) from a given start."""
    # p_k = first + k slope.
    slope, complement = 2 - precision.round(z), 1 - precision.round(z)
    # The terms of p_k may cancel, so its rounding is in proportion to them. This is the sum of their squares.
    hidden = _norm(narrow(c)) + _norm(narrow(b) * z) + _norm(narrow(slope) * n)
    first = precision.round(c) - precision.round(b) * z
    if given is None:
        fraction, at_one = 0, _State(first, 1, 1, first + slope, hidden, 0, 1)
    else:
        fraction, c, lower, upper = given
        # The product with c and the next step round the two values once more.
        before, now = (_norm(x.error * (1 / precision.unit) + rough_magnitude(x.value)) for x in (lower, upper))
        at_one = _State(
            upper.value * c, lower.value, 1, first + slope * (fraction + 1), now * _norm(narrow(c)), 0, before
        )

    def step(k: Lanes, state: _State) -> _State:
        # Renormalised, since next to a pole its low part may be all that is left.
        factor = precision.plus_integer(c, k - 1)
        with loosely():
            p, q = state.p, factor * (complement * (precision.plus_integer(fraction, k) if given else k))
            following, divisor = p * state.now - q * state.before, state.divisor * factor
            next_p = p + slope if precision is WIDE else first + slope * (k + 1)
        # Renormalising would double the chain that each step waits for. Until the next rescaling, the low part may
        # then outgrow the high part's last digit, and it is rounded in float64.
        square = _norm(narrow(state.now)) + _norm(low_part(state.now) * (Precision.DOUBLE.unit / WIDE.unit))
        # The errors obey e[k+1] = x e[k] − y e[k−1]. `mixed` is the covariance of e[k+1] and e[k].
        x, y = narrow(p), narrow(q)
        mixed = x * state.variance - y * conjugate(state.covariance)
        variance = real_part(mixed * conjugate(x) - (x * state.covariance - y * state.variance_before) * conjugate(y))
        noise = abs(variance) * _INFLATION + hidden * square, mixed, state.variance * _INFLATION + square
        return _State(following, state.now, divisor, next_p, *noise, state.exponent)

    # Two steps at a time, from P[1] or P[2] as the degree is odd or even.
    is_even = (2 * (0.5 * n).floor()).same(n)
    start, offset = where(is_even, (step(Lanes.of(1), at_one), 2), (at_one, 1))

    def advance(walk: _Walk) -> _Walk:
        """All lanes go on together, and each leaves its result as it passes its degree."""
        done, state, results = walk
        k = done.as_lanes() + offset
        is_due, state = (done & _STRIDE - 1).same(_STRIDE - 4), step(k + 1, step(k, state))
        state = if_any(is_due, lambda x: x.rescaled(first + slope * (fraction + (k + 2))), state)
        return _Walk(done + 2, state, if_any((k + 2).same(n), lambda _: _results(state), results))

    longest = largest_index(n - offset)
    walk = repeat(lambda walk: walk.steps < longest, advance, _Walk(Index.of(0), start, _results(start)))
    now, divisor, variance, exponent = walk.results
    inverse = 1 / (tightened(divisor) * precision.sum(c, n - 1))
    value, spread = tightened(now) * inverse, _DEVIATIONS * (n * variance) ** 0.5 * rough_magnitude(inverse)
    value, spread = where(n > 0, (value, spread), (1, 0))
    # Each of the n factors of (c)_n adds up to 3 units.
    return Estimate(value, precision.unit * (spread + 3 * n * rough_magnitude(value)), exponent, n + 1)


def _results(state: _State) -> tuple[Number, ...]:
    return state.now, state.divisor, state.variance, state.exponent


def _euler_factor(exponent: Number, z: Number, is_wanted: Mask, job: Job) -> Factor:
    """(1 − z)^exponent. A whole power is taken by squaring, which is cheaper, and is real on the cut."""
    whole = nearest_integer(real_part(exponent))
    is_whole = largest_part(exponent - whole).same(0)

    def by_squaring(_: Factor) -> Factor:
        power = integer_power(1 - z, where(is_wanted & is_whole, whole, 0))
        return job.rounded(Factor(power, 2 * abs(whole) + 4))

    whole_power = if_any(is_wanted & is_whole, by_squaring, Factor(Scaled(1), 0))
    return if_any(is_wanted & ~is_whole, lambda _: job.power(exponent, z), whole_power)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    n, z = least_degree(a, b, c), narrow(z)
    is_euler = n < degree(a, b)
    first, second = where(is_euler, (c - a, c - b), (a, b))
    total = recur(n, where(is_pole(first) & real_part(first).same(-n), second, first), c, z, job.precision)

    def with_euler_factor(total: Estimate) -> Estimate:
        return total.times(_euler_factor(c - a - b, widen(z), is_euler, job), job.precision)

    return if_any(is_euler, with_euler_factor, total)


def degree_of(p: Conditions) -> Lanes:
    """The number of steps; inf if F is no polynomial, even after Euler's transformation."""
    return least_degree(*p.parameters)


def steps_stay_in_range(p: Conditions) -> Mask:
    """Whether the recurrence can be run. It gives no gradient, since a step in a leaves the polynomials."""
    largest_step = (p.size + 1) * (p.size + 1) * (largest_part(p.z) + 1)
    return (largest_step < _LARGEST_STEP) & ~p.meets_pole & (not p.gradient)


def is_valid(p: Conditions) -> Mask:
    """Whether F is a polynomial, or one times a power of 1 − z that is finite and, for real z, real."""
    n, has_power = degree_of(p), is_within(p.z) | ((p.degree < math.inf) & ~largest_part(1 - p.z).same(0))
    return steps_stay_in_range(p) & (n < math.inf) & (has_power | n.same(p.degree))


METHOD = Declaration(
    "polynomial", 18, "#b8860b", "A polynomial, by the recurrence in its degree.", evaluate, has_gradient=False
)
