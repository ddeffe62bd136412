"""Sums of products of powers of e_j = exp(2πi p_j), which are the ratios of the branches of Euler's integrand.

Such terms can differ by any factor and still cancel exactly, above all where an exponent p_j is whole. So the sum is
first gathered as a polynomial with integer coefficients, and only then rounded. The monomial e0^k0 e1^k1 e2^k2 has the
*key* k0 + 1024 k1 + 1024² k2, which is exact in a float.

Where p_j is all but whole, e_j − 1 would lose its digits. So a monomial M·E, in which E holds the powers of such e_j,
is gathered as M + M·(E − 1). The first parts cancel exactly among themselves, and E − 1 comes from its power series.
The key of M·E then stands for M·(E − 1).

The error of the sum is that of its terms, each in proportion to the size of its exponential's argument.
"""

from __future__ import annotations

import math
from fractions import Fraction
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
from .phase import NOTHING, filled, product

#: The base of a key's digits. No polygon has the steps to wind 512 times about a pole.
_BASE = 1024.0
#: The most monomials that a polynomial may have. A point that needs them all is passed on.
_PLACES = 128
#: The error of a term's exp, products and addition, in units.
_TERM_NOISE = 4
#: What the rounding of exp's argument adds, in units of the argument's size.
_ANGLE_NOISE = 4
#: An exponent this near to an integer is all but whole. Farther away, e_j − 1 keeps 22 digits.
_NEARLY_WHOLE = 1e-10
#: The terms of (e^x − 1)/x. With three powers below 512, |x| < 1e-6, and the first term left out is below 1e-33.
_EXCESS_TERMS = 5
#: The error of that series and its product, in units.
_EXCESS_NOISE = 8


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

    def plain_key(self, key: Lanes) -> Lanes:
        """The key of M, from that of M·E."""
        rows = enumerate(zip(_powers(key), self.fractions, strict=True))
        return key - sum(where(largest_part(p) < _NEARLY_WHOLE, power * _BASE**j, 0) for j, (power, p) in rows)

    def _argument(self, key: Lanes) -> tuple[Complex, Lanes]:
        """2πi Σ k_j p_j, and its absolute error in units."""
        pairs = list(zip(_powers(key), self.fractions, strict=True))
        turns: Number = sum(p * power for power, p in reversed(pairs))
        gross: Number = sum(abs(power) * rough_magnitude(p) for power, p in pairs)
        return Complex(-turns.imag, turns.real) * (2 * PI), (2 * math.pi * _ANGLE_NOISE) * gross

    def term(self, key: Lanes, coefficient: Lanes) -> Estimate:
        """The coefficient times M, or times M·(E − 1)."""
        plain_key = self.plain_key(key)
        argument, noise = self._argument(plain_key)
        value, exponent = exp(argument)
        value = value * coefficient
        plain = Estimate(value, Precision.WIDE.unit * (_TERM_NOISE + noise) * rough_magnitude(value), exponent, 0)

        def times_excess(plain: Estimate) -> Estimate:
            x, x_noise = self._argument(key - plain_key)
            excess = x
            for n in range(_EXCESS_TERMS, 1, -1):
                excess = product(x, excess * Fraction(1, n) + 1)
            size = rough_magnitude(excess)
            own_error = Precision.WIDE.unit * (x_noise + _EXCESS_NOISE * size)
            error = plain.error * size + own_error * rough_magnitude(plain.value)
            return plain._replace(value=product(plain.value, excess), error=error)

        return if_any(~plain_key.same(key), times_excess, plain)


def _powers(key: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """k0, k1 and k2."""
    third = nearest_integer(key * _BASE**-2)
    second = nearest_integer((key - third * _BASE**2) * (1 / _BASE))
    return key - third * _BASE**2 - second * _BASE, second, third


class Tally(NamedTuple):
    """A polynomial that is being gathered. It lies on the stack of the function that makes it."""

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
        keys = self.monomials.keys
        for choice in steps(0, 4):  # bit j chooses e_j or −1 from the factor e_j − 1
            term_key, coefficient = key, sign
            for j, has_factor in enumerate(factors):
                is_raised = choice.bit(j) > 0
                term_key = term_key + where(is_raised, keys[j], 0)
                coefficient = coefficient * where(is_raised, where(has_factor, 1, 0), where(has_factor, -1, 1))
            plain_key = self.monomials.plain_key(term_key)
            self._add_term(plain_key, coefficient)
            self._add_term(term_key, where(plain_key.same(term_key), 0, coefficient))
        return ()

    def _add_term(self, key: Lanes, coefficient: Lanes) -> None:
        places = self.places()

        def is_searching(now: tuple[Index, Lanes]) -> Mask:
            k, left = now
            return ~left.same(0) & (k < _PLACES)

        def try_place(now: tuple[Index, Lanes]) -> tuple[Index, Lanes]:
            k, left = now
            old_key, old = places[k]
            fits = (old_key.same(key) | old_key.same(math.inf)) & ~left.same(0)
            places[k] = where(fits, (key, old + left), (old_key, old))
            return k + 1, where(fits, 0, left)

        repeat(is_searching, try_place, (Index.of(0), coefficient))

    def total(self) -> tuple[Estimate, Mask]:
        """The polynomial's value, and whether terms were lost for want of places."""
        places = self.places()

        def is_taken(k: Index | int) -> Mask:
            key, _ = places[k]
            return key < math.inf

        def going(now: tuple[Index, Estimate]) -> Mask:
            k, _ = now
            return is_taken(k) & (k < _PLACES - 1)

        def add_term(now: tuple[Index, Estimate]) -> tuple[Index, Estimate]:
            k, total = now
            key, n = places[k]
            return k + 1, if_any(~n.same(0), lambda x: x.plus(self.monomials.term(key, n)), total)

        _, total = repeat(going, add_term, (Index.of(0), NOTHING))
        return total, is_taken(_PLACES - 1)
