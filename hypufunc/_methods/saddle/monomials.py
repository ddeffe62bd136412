"""Sums of products of powers of e_j = exp(2πi p_j), which are the ratios of the branches of Euler's integrand.

Terms can differ by any factor and still cancel exactly, above all where an exponent is whole. So they are gathered as
a polynomial with integer coefficients before anything is rounded. A monomial's key holds its powers as digits.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.control import if_any, repeat, subroutine
from ..._lanes.listing import listing
from ..._lanes.memory import Memory, on_stack
from ..._lanes.scratch import Stored
from ..._lanes.statements import steps
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number
from ..._numerics.complex import Complex
from ..._numerics.elementary import PI, exp, nearest_integer
from ..._numerics.precision import Precision, largest_part, real_part, rough_magnitude
from ..summation.estimate import Estimate
from .saddle_phase import NOTHING, filled

#: No polygon has the steps to wind half so often about any pole.
_BASE = 1024.0
#: A point whose polynomial needs all these places is passed on.
_PLACES = 128
#: In units: of exp and the sum; and over the size of exp's argument.
_TERM_NOISE, _ANGLE_NOISE = 4, 4


class Monomials(NamedTuple):
    #: p0, p1 and p2, less the nearest integers.
    fractions: tuple[Complex, ...]
    #: What a factor e_j adds to a key. Monomials that are equal because an exponent is whole get the same key.
    keys: tuple[Lanes, ...]

    @classmethod
    def of(cls, exponents: tuple[Number, ...]) -> Monomials:
        """Of four exponents whose sum is whole."""
        fractions = [filled(p - nearest_integer(real_part(p))) for p in exponents]
        is_whole = [largest_part(x).same(0) for x in fractions]
        first, second, third = (where(is_whole[j], 0, _BASE**j) for j in range(3))
        # If p3 is whole then e0 e1 e2 = 1, and the last that is not 1 is written in the others.
        second = where(is_whole[3] & is_whole[2], -first, second)
        return cls(tuple(fractions[:3]), (first, second, where(is_whole[3], -first - second, third)))

    def term(self, key: Lanes, coefficient: Lanes) -> Estimate:
        angle: Number = 0
        noise: Number = _TERM_NOISE
        for j in reversed(range(3)):
            power = nearest_integer(key * _BASE**-j)
            key, angle = key - power * _BASE**j, angle + self.fractions[j] * power
            noise = noise + 2 * math.pi * _ANGLE_NOISE * abs(power) * rough_magnitude(self.fractions[j])
        value, exponent = exp(Complex(-angle.imag, angle.real) * (2 * PI))
        value = value * coefficient
        return Estimate(value, Precision.WIDE.unit * noise * rough_magnitude(value), exponent, 0)


class Tally(NamedTuple):
    """A polynomial on the stack of the function that makes it."""

    monomials: Monomials
    memory: Memory

    @classmethod
    def empty(cls, monomials: Monomials) -> Tally:
        tally = cls(monomials, on_stack(2 * _PLACES * listing().width))
        for k in steps(0, _PLACES):
            tally.places()[k] = math.inf, 0
        return tally

    def places(self) -> Stored:
        """Each holds a key and its coefficient. They fill in order, and a free one has the key inf."""
        return Stored(self.memory, (Lanes.of(0), Lanes.of(0)))

    @subroutine
    def add(self, key: Lanes, sign: Lanes, factors: tuple[Mask, ...]) -> tuple[()]:
        """Add sign × the key's monomial, times e0 − 1 and e1 − 1 where `factors` say so."""
        places, keys = self.places(), self.monomials.keys
        for choice in steps(0, 4):
            term_key, coefficient = key, sign
            for j, has_factor in enumerate(factors):
                is_raised = choice.bit(j) > 0
                term_key = term_key + where(is_raised, keys[j], 0)
                coefficient = coefficient * where(is_raised, where(has_factor, 1, 0), where(has_factor, -1, 1))

            def look(now: tuple[Index, Lanes], term_key: Lanes = term_key) -> tuple[Index, Lanes]:
                k, left = now
                old_key, old = places[k]
                fits = (old_key.same(term_key) | old_key.same(math.inf)) & ~left.same(0)
                places[k] = where(fits, (term_key, old + left), (old_key, old))
                return k + 1, where(fits, 0, left)

            repeat(lambda now: ~now[1].same(0) & (now[0] < _PLACES), look, (Index.of(0), coefficient))
        return ()

    def total(self) -> tuple[Estimate, Mask]:
        """And whether terms were lost for want of places."""
        places = self.places()

        def going(now: tuple[Index, Estimate]) -> Mask:
            return (places[now[0]][0] < math.inf) & (now[0] < _PLACES - 1)

        def add_term(now: tuple[Index, Estimate]) -> tuple[Index, Estimate]:
            key, n = places[now[0]]
            return now[0] + 1, if_any(~n.same(0), lambda x: x.plus(self.monomials.term(key, n)), now[1])

        return repeat(going, add_term, (Index.of(0), NOTHING))[1], places[_PLACES - 1][0] < math.inf
