"""Taylor steps of the hypergeometric equation (DLMF 15.10.1) along a path of `watson_flow`.

A solution u that falls along the path is wanted at its start z, and is known at a later corner. The solution y with
y(z) = 0 and y′(z) = 1 grows, so steps carry it there stably. Then u y′ − u′ y is u(z) times a known power (15.10.3).

The error is followed in two parts, so that no bound outgrows it. Across y it is a Wronskian, which each step multiplies
by exactly its determinant. Along y it is a relative error, which only adds up.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.control import count, repeat
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import exp, log
from ..._numerics.precision import Precision, magnitude, narrow, rough_magnitude
from ..._numerics.scaled import binary_exponent, shifted
from ..summation.estimate import Estimate
from ..summation.recurrence import TERM_NOISE, Linear, Product, Recurrence, Terms
from .watson_flow import STRIDE, Corner, Flow, moved

#: A step changes a solution by e to this power at most. Longer ones save terms, and lose digits where y oscillates.
_ACTION = 16
#: Convergence is tested once in so many terms.
_MOST_TERMS, _TEST_STRIDE = 200, 4


class Carried(NamedTuple):
    """y and y′, times 2^exponent. Errors are relative to `size`."""

    zeta: Complex
    value: Number
    slope: Number
    #: The longest step from here.
    reach: Lanes
    exponent: Number = 0
    across: Number = 0
    along: Number = 0
    terms: Number = 0

    def unit(self) -> Lanes:
        """The length that weighs a slope against a value."""
        return self.reach * (1 / _ACTION)

    def size(self) -> Lanes:
        return magnitude(Complex(magnitude(self.value), magnitude(self.slope) * self.unit()))

    def wronskian(self, u: Estimate, slope: Complex, speed: Lanes) -> Estimate:
        """u y′ − u′ y. The error of u changes no faster than a solution does, or than `speed` says."""
        value, rate = u.value * self.slope - slope * self.value, 1 / self.unit()
        across = self.across * (magnitude(u.value) * rate + magnitude(slope)) + u.error * (2 * rate + speed)
        return Estimate(
            value, self.along * magnitude(value) + across * self.size(), self.exponent, u.terms + self.terms
        )


class Equation(NamedTuple):
    a: Number
    b: Number
    c: Number

    def start(self, corner: Corner) -> Carried:
        return Carried(corner.zeta, 0, 1, self._reach(corner.zeta))

    def _reach(self, zeta: Complex) -> Lanes:
        """From the larger root of the characteristic equation, with the magnitudes of its terms at a middle index."""
        (a, b, c), (near, rest) = narrow(self), Corner(zeta, 0).distances()
        sizes = abs(near), abs(rest)
        inverse = 1 / (sizes[0] * sizes[1])
        half = 0.5 * magnitude(c * rest + (c - a - b - 1) * near) * inverse
        rate = half + (half * half + (magnitude(a) + _ACTION) * (magnitude(b) + _ACTION) * inverse) ** 0.5
        return minimum(_ACTION / rate, STRIDE * minimum(*sizes))

    def _step(self, now: Carried, to: Complex, cutoff: Lanes) -> Carried:
        (a, b, c), zeta, rest = self, now.zeta, 1 - now.zeta
        h = where(narrow(zeta.real) < 0.5, to - zeta, rest - (1 - to))
        g = h / zeta / rest  # the squared modulus of their product may overflow
        constant, bend = (c * rest + (c - a - b - 1) * zeta) * g, (zeta - rest) * g
        p = Product(1, (Linear(0), Linear(-constant - bend, bend)))
        recurrence = Recurrence(Lanes.of(0), p, Product(g * h, (Linear(a - 1), Linear(b - 1))))
        # Sizes are those for any y of this size, and so also bound the step's matrix.
        size, length = now.size(), magnitude(h) / now.unit()
        shortness = 1 / length

        def tail(terms: Terms) -> Lanes:
            """Of the value and the slope. The ratio of late terms is below 7/8."""
            sizes = terms._replace(size=rough_magnitude(terms.now), size_before=rough_magnitude(terms.before))
            return recurrence.tail(sizes, 1) * (1 + (terms.n + 8) * shortness)

        def going(sums: tuple[Terms, Number, Number, Lanes]) -> Mask:
            enough = cutoff * (rough_magnitude(sums[1]) + rough_magnitude(sums[2]) * shortness)
            return (tail(sums[0]) > enough) & (sums[0].n < _MOST_TERMS)

        def add_term(_: Index, sums: tuple[Terms, Number, Number, Lanes]) -> tuple[Terms, Number, Number, Lanes]:
            terms = recurrence.advance(sums[0], recurrence.ratios(sums[0].n, 1, Precision.WIDE))
            gross = sums[3] + terms.size * (1 + terms.n * shortness)
            return terms, sums[1] + terms.now, sums[2] + terms.now * terms.n, gross

        first = now.slope * h
        start = Terms(Lanes.of(1), first, now.value, size * length, size), now.value + first, first, size * (2 + length)
        terms, value, moment, gross = repeat(going, lambda sums: count(_TEST_STRIDE, add_term, sums), start)
        new = Carried(to, value, moment / h, self._reach(to))

        stretch, inverse = new.reach / now.reach, 1 / new.size()
        logarithms = [log(x / y) for x, y in zip(Corner(to, 0).distances(), narrow((zeta, rest)), strict=True)]
        determinant = exp((narrow(c - a - b - 1) * logarithms[1] - narrow(c) * logarithms[0]).real).unscaled() * stretch
        # The rounding of a coefficient counts as that of a term; the slope's unit may have grown.
        fresh = (2 * TERM_NOISE * Precision.WIDE.unit * terms.n * gross + tail(terms)) * (1 + stretch) * inverse
        across = now.across * determinant * (size * inverse) ** 2 + fresh
        along = now.along + now.across * gross * (1 + stretch) * inverse + fresh
        k = binary_exponent(new.size())
        value, slope = shifted((new.value, new.slope), -k)
        return Carried(to, value, slope, new.reach, now.exponent + k, across, along, now.terms + terms.n)

    def carry(self, flow: Flow, last: Lanes, cutoff: Lanes, most_terms: Lanes) -> Carried:
        """y at the corner with this number; its error is inf if the terms ran out. Corners within reach are cut."""

        def gap(y: Carried, corner: Corner) -> Complex:
            return narrow(corner.zeta - y.zeta)

        def is_away(now: tuple[Carried, Corner]) -> Mask:
            return (now[1].number < last) | (magnitude(gap(*now)) > 0)

        def step(now: tuple[Carried, Corner]) -> tuple[Carried, Corner]:
            y = now[0]
            corner = repeat(lambda x: (x.number < last) & (magnitude(gap(y, x)) < y.reach), flow.advance, now[1])
            share = y.reach / magnitude(gap(y, corner))
            return self._step(y, where(share < 1, moved(y.zeta, gap(y, corner) * share), corner.zeta), cutoff), corner

        start = self.start(flow.start()), flow.start()
        end = repeat(lambda now: is_away(now) & (now[0].terms < most_terms), step, start)
        return end[0]._replace(along=where(is_away(end), math.inf, end[0].along))
