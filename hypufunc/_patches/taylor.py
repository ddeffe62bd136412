"""A Taylor polynomial about a regular point z0, for the many points near it that share their parameters.

With z = z0 + r x, the hypergeometric equation (DLMF 15.10.1) gives

    z0 (1 − z0)(n + 1)(n + 2) t[n+2] = r² (n + a)(n + b) t[n] − r (n + 1)((1 − 2 z0) n + c − (a + b + 1) z0) t[n+1].

Two values of F, from any other method, pick the solution.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .._lanes.control import count
from .._lanes.values import Index, Lanes, Number
from .._methods.summation.estimate import Estimate
from .._numerics.precision import Precision, magnitude, narrow, rough_magnitude

#: The two values are at x = ± this: exact in binary, and near enough that no solution vanishes at both.
SEED_OFFSET = 0.5
#: The n-th coefficient is taken to be off by (n + 1) times so many units, with its part of the final sum.
_NOISE = 6
#: A term is at most this share of the one before, once the terms have fallen to the rounding error in so few steps.
_LATE_RATIO = 0.3


class _Equation(NamedTuple):
    a: Number
    b: Number
    slope: Number
    intercept: Number
    radius: Number
    scale: Number

    def next_term(self, n: Lanes, before: Number, now: Number) -> Number:
        p, q = (self.slope * n + self.intercept) * (n + 1), (self.a + n) * (self.b + n) * self.radius
        return (q * before - p * now) * (self.scale * (1 / ((n + 1) * (n + 2))))


class _Basis(NamedTuple):
    """One solution: its latest terms, its even and odd parts at the offset, and the sum of its terms' sizes."""

    before: Number
    now: Number
    even: Number = 0
    odd: Number = 0
    size: Number = 0
    spread: Number = 0


def expand(
    parameters: tuple[Number, ...],
    centre: Number,
    radius: Lanes,
    seeds: tuple[Estimate, Estimate],
    length: Index,
    write: Callable[[Index, Number], None],
) -> Lanes:
    """Hand `write` an even number of coefficients, and return their polynomial's error for |x| ≤ 1.

    The seeds are F at −offset and at +offset, with one exponent.
    """
    a, b, c = parameters
    intercept, scale = narrow(c - (a + b + 1) * centre), radius / (centre * (1 - centre))
    equation = _Equation(narrow(a), narrow(b), 1 - 2 * centre, intercept, radius, scale)

    def advance(n: Lanes, before: Number, now: Number) -> tuple[Number, Number]:
        following = equation.next_term(n, before, now)
        return following, equation.next_term(n + 1, now, following)

    def add_pair(k: Index, state: tuple[Lanes, tuple[_Basis, ...]]) -> tuple[Lanes, tuple[_Basis, ...]]:
        n, (power, solutions) = k.as_lanes(), state

        def advanced(y: _Basis) -> _Basis:
            sizes = rough_magnitude(y.before), rough_magnitude(y.now)
            parts = y.even + y.before * power, y.odd + y.now * (power * SEED_OFFSET)
            spread = y.spread + sizes[0] * (n + 1) + sizes[1] * (n + 2)
            return _Basis(*advance(n, y.before, y.now), *parts, y.size + sum(sizes), spread)

        return power * SEED_OFFSET**2, tuple(map(advanced, solutions))

    solutions: tuple[_Basis, ...] = _Basis(1, 0), _Basis(0, 1)
    _, (first, second) = count(length, add_pair, (Lanes.of(1), solutions), by=2)
    even, odd = 0.5 * (seeds[1].value + seeds[0].value), 0.5 * (seeds[1].value - seeds[0].value)
    inverse = 1 / (first.even * second.odd - first.odd * second.even)
    start = (even * second.odd - odd * second.even) * inverse, (odd * first.even - even * first.odd) * inverse

    def write_pair(k: Index, terms: tuple[Number, Number]) -> tuple[Number, Number]:
        write(k, terms[0])
        write(k + 1, terms[1])
        return advance(k.as_lanes(), *terms)

    count(length, write_pair, start, by=2)
    # Roundings and tails are those of the two solutions, whatever cancels between them. They also enter through the
    # solutions' values at the seeds, where they are smaller by the offset's powers.
    own, at_seeds = 0, 0.5 * (seeds[0].error + seeds[1].error)
    for weight, y in zip(map(rough_magnitude, start), (first, second), strict=True):
        tail = (rough_magnitude(y.before) + rough_magnitude(y.now)) * (1 / (1 - _LATE_RATIO) ** 2)
        own = own + weight * (Precision.DOUBLE.unit * _NOISE * y.spread + tail)
    sensitivity = magnitude(inverse) * sum(
        y.size * (rough_magnitude(other.even) + rough_magnitude(other.odd))
        for y, other in [(first, second), (second, first)]
    )
    return own + sensitivity * (at_seeds + own * SEED_OFFSET**2)
