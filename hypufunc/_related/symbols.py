"""Symbols for the parameters and the argument of a function, in which its formulas are written as data."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any


@dataclass(frozen=True)
class Linear:
    """constant + Σ coefficients[k] · (the k-th parameter)."""

    constant: float = 0
    coefficients: tuple[float, ...] = ()

    @staticmethod
    def of(x: Linear | float) -> Linear:
        return x if isinstance(x, Linear) else Linear(x)

    def __add__(self, other: Linear | float) -> Linear:
        other = Linear.of(other)
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=0)
        return Linear(self.constant + other.constant, tuple(x + y for x, y in pairs))

    def __mul__(self, factor: float) -> Linear:
        return Linear(self.constant * factor, tuple(x * factor for x in self.coefficients))

    def __truediv__(self, divisor: float) -> Linear:
        return self * (1 / divisor)

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Linear | float) -> Linear:
        return self + -other

    def __rsub__(self, other: float) -> Linear:
        return -self + other

    __radd__, __rmul__ = __add__, __mul__

    def summands(self, parameters: Sequence[Any]) -> list[Any]:
        """For parameters in a kind of number that holds their products exactly. The constant comes last."""
        pairs = zip(self.coefficients, parameters, strict=False)
        return [*(parameter * coefficient for coefficient, parameter in pairs if coefficient), self.constant]


def parameters(count: int) -> list[Linear]:
    """The symbols of a function's parameters, in the order of its arguments."""
    return [Linear(0, (*[0] * k, 1)) for k in range(count)]


@dataclass(frozen=True)
class Monomial:
    """coefficient · x^i (1 − x)^j (1 + x)^k, for whole `exponents` i, j and k. The coefficient is ± a power of two.

    No sum of rounded numbers is in it, so it keeps its relative accuracy next to x = 0 and ±1.
    """

    coefficient: float = 1
    exponents: tuple[int, ...] = (0, 0, 0)

    def __post_init__(self) -> None:
        if abs(math.frexp(self.coefficient)[0]) != 0.5:
            raise ValueError(
                f"a monomial's coefficient must be ± a power of two, so as to be exact, not {self.coefficient}"
            )

    def __mul__(self, other: Monomial | float) -> Monomial:
        other = other if isinstance(other, Monomial) else Monomial(other)
        exponents = tuple(i + j for i, j in zip(self.exponents, other.exponents, strict=True))
        return Monomial(self.coefficient * other.coefficient, exponents)

    def __pow__(self, n: int) -> Monomial:
        return Monomial(self.coefficient**n, tuple(i * n for i in self.exponents))

    def __truediv__(self, other: Monomial | float) -> Monomial:
        return self * other**-1

    def __rtruediv__(self, other: float) -> Monomial:
        return self**-1 * other

    def __neg__(self) -> Monomial:
        return self * -1

    __rmul__ = __mul__

    @property
    def is_constant(self) -> bool:
        return not any(self.exponents)

    @property
    def is_linear(self) -> bool:
        """Then it is exact in double-double."""
        return sorted(self.exponents) == [0, 0, 1]

    def fraction(self, factors: Sequence[Any]) -> tuple[Any, Any]:
        """Its numerator and denominator, from x, 1 − x and 1 + x in any kind of number."""
        numerator: Any = self.coefficient
        denominator: Any = 1
        for factor, exponent in zip(factors, self.exponents, strict=True):
            for _ in range(exponent):
                numerator = factor * numerator
            for _ in range(-exponent):
                denominator = factor * denominator
        return numerator, denominator

    def side(self, real_sign: float) -> int:
        """The sign of its imaginary part where Im x > 0 and Re x has this sign. For Im x < 0 it is the opposite.

        This picks the side of a cut, since arithmetic loses the sign of a zero. It holds for a monomial that is a
        Möbius map of x or of x², whose imaginary part keeps its sign within a quadrant.
        """
        x = complex(real_sign, 1)
        numerator, denominator = self.fraction((x, 1 - x, 1 + x))
        return -1 if complex(numerator / denominator).imag < 0 else 1


X, ONE_MINUS_X, ONE_PLUS_X = Monomial(1, (1, 0, 0)), Monomial(1, (0, 1, 0)), Monomial(1, (0, 0, 1))
#: Bases of constant powers. −1 is taken from above, so its power is e^(iπμ).
TWO, MINUS_ONE = Monomial(2), Monomial(-1)
