"""How a term behaves next to x, in ball arithmetic: as a sum of pieces C · ε^order · log(1/ε)^logarithms.

At x = 0, ±1 and ∞ a power or F can vanish or diverge, and the function's value is a limit. There ε → 0 is the distance
from that end, or 1/|x|, and only the leading pieces are kept. At any other x every order is 0, and the one piece is the
term's value.
"""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import acb, ctx

from .._proof.arb import Point, ball_or_zero, degree_of
from .._proof.balls import EXACT, exactly, is_pole, precision
from .symbols import Monomial


class Piece(NamedTuple):
    coefficient: acb
    #: Exact.
    order: acb = acb(0)
    logarithms: int = 0

    def times(self, other: "Piece") -> "Piece":
        order = exactly(lambda: self.order + other.order)
        return Piece(self.coefficient * other.coefficient, order, self.logarithms + other.logarithms)


class Near(NamedTuple):
    """A quantity that goes like coefficient · ε^order, above the real axis if `side` is 1 and below it if −1."""

    coefficient: acb
    order: int = 0
    side: int = 1

    def power(self, exponent: acb) -> Piece:
        base, order = self.coefficient, exactly(lambda: exponent * self.order)
        if base.imag.is_zero() and base.real < 0:
            return Piece((-base) ** exponent * exactly(lambda: exponent * self.side).exp_pi_i(), order)
        return Piece(base**exponent, order)

    def reciprocal(self) -> "Near":
        return Near(1 / self.coefficient, -self.order, -self.side)


class Approach:
    """The way in which x is reached. −1 and 1 are reached from within [−1, 1] or `from_outside`, and 0 from above."""

    def __init__(self, x: complex, from_outside: bool) -> None:
        self._real_sign = -1 if x.real < 0 else 1
        self._imag_sign = int(math.copysign(1, x.imag))
        if cmath.isfinite(x):
            factors = acb(x), exactly(lambda: 1 - acb(x)), exactly(lambda: 1 + acb(x))
            directions = (1, -1, -1) if from_outside else (1, 1, 1)
            self._factors = [
                Near(acb(d), 1) if y.is_zero() else Near(y) for y, d in zip(factors, directions, strict=True)
            ]
        else:
            direction = acb(*(math.copysign(math.isinf(part), part) for part in (x.real, x.imag)))
            self._factors = [Near(direction * sign, -1) for sign in (1, -1, 1)]

    def of(self, monomial: Monomial) -> Near:
        """Exact unless it is a quotient, and then with bits enough to keep its distance from 1."""
        with precision(ctx.prec + 2 * EXACT):
            numerator, denominator = monomial.fraction([x.coefficient for x in self._factors])
            coefficient = acb(numerator) / denominator
        order = sum(x.order * exponent for x, exponent in zip(self._factors, monomial.exponents, strict=True))
        return Near(coefficient, order, monomial.side(self._real_sign) * self._imag_sign)


def _ending_first(a: acb, b: acb) -> tuple[acb, acb]:
    return (a, b) if degree_of(a) <= degree_of(b) else (b, a)


def _near_one(a: acb, b: acb, c: acb, u: Near) -> list[Piece]:
    """F(a, b; c; 1 − u) = A + B u^s + …, with s = c − a − b (DLMF 15.4(ii) and 15.8.4)."""
    a, b = _ending_first(a, b)
    to_a, to_b, s = exactly(lambda: c - a), exactly(lambda: c - b), exactly(lambda: c - a - b)
    if degree_of(a) <= degree_of(to_b) and is_pole(a):
        return [Piece(to_b.rising(int(degree_of(a))) / c.rising(int(degree_of(a))))]  # DLMF 15.4.24
    if is_pole(to_b) or is_pole(to_a):
        # F = u^s F(c − a, c − b; c; 1 − u), and that series ends.
        ending, other = (to_b, a) if is_pole(a) or degree_of(to_b) <= degree_of(to_a) else (to_a, b)
        n = int(degree_of(ending))
        return [Piece(other.rising(n) / c.rising(n)).times(u.power(s))]
    over_gammas = c.gamma() * a.rgamma() * b.rgamma()
    if s.is_zero():
        return [Piece(over_gammas * u.order, logarithms=1)]  # DLMF 15.4.21
    regular = [Piece(c.gamma() * s.gamma() * to_a.rgamma() * to_b.rgamma())] if s.real >= 0 else []
    return regular + ([Piece(over_gammas * exactly(lambda: -s).gamma()).times(u.power(s))] if s.real <= 0 else [])


def pieces_of_f(parameters: Sequence[acb], z: Near, u: Near) -> list[Piece]:
    """Of F(a, b; c; z) with u = 1 − z. If c is a pole, the series ends before it."""
    a, b, c = parameters
    if z.order > 0:
        return [Piece(acb(1))]
    if u.order > 0:
        return _near_one(a, b, c, u)
    if z.order < 0:
        # Pfaff's transformation takes ∞ to 1 (DLMF 15.8.1).
        a, b = _ending_first(a, b)
        pieces = _near_one(a, exactly(lambda: c - b), c, u.reciprocal())
        return [piece.times(u.power(exactly(lambda: -a))) for piece in pieces]
    rounded = complex(z.coefficient)
    point = Point(a, b, c, complex(rounded.real, math.copysign(rounded.imag, z.side)))
    return [Piece(ball_or_zero(point) if z.coefficient == rounded else point.ball(z.coefficient))]
