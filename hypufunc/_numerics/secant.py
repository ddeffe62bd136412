"""Divided differences that do not cancel."""

from __future__ import annotations

from .._lanes.control import subroutine_if_bulky
from .._lanes.trees import Compound
from .._lanes.values import Number


class Secant(Compound):
    """A function f of a small step ε, as start = f(0), end = f(ε) and slope = Δf = (f(ε) − f(0))/ε.

    The slope is never formed by subtraction, and at ε = 0 it is the derivative. It follows the rules

        Δ(f g) = f(0) Δg + Δf g(ε),      Δ(1/f) = −Δf / (f(0) f(ε)).

    The first is not symmetric in its rounding, so a product of magnitudes bounds the errors only if its factors stand
    in the same order as those of the values.
    """

    rank = 4

    @property
    def start(self) -> Number:
        return self.parts[0]

    @property
    def end(self) -> Number:
        return self.parts[1]

    @property
    def slope(self) -> Number:
        return self.parts[2]

    @classmethod
    def lift(cls, x: Number) -> Secant:
        return cls(x, x, 0)

    @subroutine_if_bulky
    def times(self, other: Secant) -> Secant:
        slope = self.start * other.slope + self.slope * other.end
        return Secant(self.start * other.start, self.end * other.end, slope)

    def reciprocal(self) -> Secant:
        start, end = 1 / self.start, 1 / self.end
        return Secant(start, end, -(self.slope * start) * end)
