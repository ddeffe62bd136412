"""Double-double numbers: about 32 digits, as an unevaluated sum of two floats.

They rest on three ways to get the rounding error of an operation exactly:

    two-sum (Knuth)          s = x + y,  v = s − x,  error = (x − (s − v)) + (y − v)
    fast two-sum (Dekker)    s = x + y,  error = y − (s − x),  if |x| ≥ |y|
    two-product              p = x y,    error = fma(x, y, −p)

Each step must be rounded on its own, so it is written with `rounded`, which LLVM may not fuse.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction

from .._lanes.listing import listing
from .._lanes.trees import Compound
from .._lanes.values import CONSTANTS, Number, equals, intrinsic, rounded

_LOOSE = "loose"


def _two_sum(x: Number, y: Number) -> tuple[Number, Number]:
    """x + y rounded, and what the rounding lost (Knuth)."""
    if equals(x, 0) or equals(y, 0):
        return x + y, 0
    total = rounded("fadd", x, y)
    y_part = rounded("fsub", total, x)
    x_part = rounded("fsub", total, y_part)
    return total, rounded("fadd", rounded("fsub", x, x_part), rounded("fsub", y, y_part))


def _is_power_of_two(x: Number) -> bool:
    return isinstance(x, CONSTANTS) and float(x) == x and abs(math.frexp(x)[0]) == 0.5


@contextmanager
def loosely() -> Iterator[None]:
    """Within this block, sums and products are not renormalised, which saves a third of their work.

    A low part is then small beside the operands, but not always beside its own high part. That is good enough for a few
    steps that end in `tightened`.
    """
    with listing().mode(_LOOSE):
        yield


class Wide(Compound):
    """high + low. The error of x + y is about 1e-32 (|x| + |y|), which may be far more than 1e-32 |x + y|."""

    rank = 1

    @property
    def high(self) -> Number:
        return self.parts[0]

    @property
    def low(self) -> Number:
        return self.parts[1]

    @classmethod
    def lift(cls, x: Number) -> Wide:
        if isinstance(x, Fraction):
            return cls(float(x), float(x - Fraction(float(x))))
        return cls(x, 0)

    @classmethod
    def _normalised(cls, high: Number, low: Number) -> Wide:
        """By a fast two-sum, so that high is the float nearest to the whole."""
        if equals(low, 0) or _LOOSE in listing().modes:
            return cls(high, low)
        total = rounded("fadd", high, low)
        return cls(total, rounded("fsub", low, rounded("fsub", total, high)))

    def tightened(self) -> Wide:
        """Renormalised by a two-sum, whichever part is the larger."""
        return Wide(*_two_sum(self.high, self.low))

    def plus(self, other: Number) -> Wide:
        other = Wide.of(other)
        total, lost = _two_sum(self.high, other.high)
        lows = self.low + other.low
        return Wide(total, lost) if equals(lows, 0) else Wide._normalised(total, lost + lows)

    def lost_in_sum(self, other: Wide) -> Number:
        """The size of what `plus` rounds away: 0 unless the sum needs three floats."""
        lows, first = _two_sum(self.low, other.low)
        _, second = _two_sum(_two_sum(self.high, other.high)[1], lows)
        return abs(first) + abs(second)

    def plus_integer(self, integer: Number) -> Wide:
        """For |self| < 2^53. An integer is then a multiple of the last digit of high, as `ordered_sum` needs."""
        return Wide.ordered_sum(integer, self.high, self.low)

    @classmethod
    def ordered_sum(cls, large: Number, small: Number, low: Number) -> Wide:
        """large + small + low by a fast two-sum: |large| ≥ |small|, or it is a multiple of the last digit of small."""
        total = rounded("fadd", large, small)
        return cls._normalised(total, rounded("fsub", small, rounded("fsub", total, large)) + low)

    def times(self, other: Wide) -> Wide:
        product = rounded("fmul", self.high, other.high)
        lost = intrinsic("fma", self.high, other.high, -product)
        return Wide._normalised(product, lost + self.high * other.low + self.low * other.high)

    def scaled(self, factor: Number) -> Wide:
        return super().scaled(factor) if _is_power_of_two(factor) else self.times(Wide.lift(factor))

    def reciprocal(self) -> Wide:
        """One step of Newton's method from g = 1/high: 1/x ≈ g + g (1 − x g)."""
        guess = 1 / self.high
        residual = intrinsic("fma", -self.high, guess, 1) - self.low * guess
        return Wide._normalised(guess, guess * residual)

    def __truediv__(self, other: Number) -> Number:
        if isinstance(other, CONSTANTS):
            return self * (1 / Fraction(other))
        return self * (1 / (other if isinstance(other, Compound) else Wide.lift(other)))
