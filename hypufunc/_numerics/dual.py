"""Dual numbers: a value and its four partial derivatives."""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

from .._lanes.control import subroutine_if_bulky
from .._lanes.trees import Compound
from .._lanes.values import Number

PARTIALS = 4


class Dual(Compound):
    """f and (∂f/∂a, ∂f/∂b, ∂f/∂c, ∂f/∂z). A partial that is the constant 0 costs nothing."""

    rank = 3

    @property
    def value(self) -> Number:
        return self.parts[0]

    @property
    def partials(self) -> tuple[Number, ...]:
        return self.parts[1:]

    @classmethod
    def lift(cls, x: Number) -> Dual:
        return cls(x, *[0] * PARTIALS)

    @classmethod
    def variable(cls, x: Number, position: int) -> Dual:
        """The independent variable at this position, with the value x."""
        return cls(x, *(int(k == position) for k in range(PARTIALS)))

    def chained(self, value: Number, derivative: Number) -> Dual:
        """g(self), given g and g' at self.value: ∂g = g' ∂self."""
        return Dual(value, *(derivative * partial for partial in self.partials))

    def composed(self, arguments: Sequence[Dual]) -> Dual:
        """The chain rule, where self's partials are in these arguments u_i: ∂_k f = Σ_i (∂f/∂u_i) ∂_k u_i."""
        columns = zip(*(argument.partials for argument in arguments), strict=True)
        return Dual(self.value, *(sum(map(mul, self.partials, column)) for column in columns))

    plus = subroutine_if_bulky(Compound.plus)
    scaled = subroutine_if_bulky(Compound.scaled)

    @subroutine_if_bulky
    def times(self, other: Dual) -> Dual:
        pairs = zip(self.partials, other.partials, strict=True)
        return Dual(self.value * other.value, *(mine * other.value + self.value * its for mine, its in pairs))

    @subroutine_if_bulky
    def reciprocal(self) -> Dual:
        inverse = 1 / self.value
        # Not the square of the inverse, which can underflow while the result does not.
        return Dual(inverse, *(-(inverse * partial) * inverse for partial in self.partials))


def without_partials(x: Number) -> Number:
    return x.value if isinstance(x, Dual) else x


def with_slope(x: Number, value: Number, slope: Number) -> Number:
    """f(x), given f(x) and f'(x), of which only the values are used.

    This is for a function whose derivative would cancel if it came from the rule for a quotient, as at a large x.
    """
    return x.chained(without_partials(value), without_partials(slope)) if isinstance(x, Dual) else value
