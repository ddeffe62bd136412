"""Ball arithmetic on NumPy arrays: each result carries a bound on its error, whatever has cancelled."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

#: Bounds the relative rounding of one real or complex operation. The largest is the quotient's, below 8 × 2^−53.
_ROUNDING = 2.0**-50
#: Bounds the absolute error of one operation whose parts underflow, each by half of 2^−1074.
_UNDERFLOW = 2.0**-1072


@dataclass(frozen=True)
class Ball:
    """The true value is within `radius` of `mid`. After an overflow the radius is inf or nan."""

    mid: np.ndarray
    #: |mid|, which every operation needs.
    size: np.ndarray
    radius: np.ndarray

    @classmethod
    def about(cls, mid: np.ndarray, relative_error: float, inherited: np.ndarray | float = 0) -> Ball:
        size = abs(mid)
        radius = relative_error * size
        radius += inherited
        radius += _UNDERFLOW
        return cls(mid, size, radius)

    def __sub__(self, other: Ball) -> Ball:
        return Ball.about(self.mid - other.mid, _ROUNDING, self.radius + other.radius)

    def __mul__(self, other: Ball) -> Ball:
        inherited = self.size * other.radius + self.radius * (other.size + other.radius)
        return Ball.about(self.mid * other.mid, _ROUNDING, inherited)

    def __rmul__(self, factor: int) -> Ball:
        return self if factor == 1 else Ball.about(float(factor) * self.mid, _ROUNDING, float(factor) * self.radius)

    def __truediv__(self, other: Ball) -> Ball:
        """|x/y − x₀/y₀| ≤ (|x − x₀| + |x₀/y₀| |y − y₀|)/|y|."""
        mid, least_divisor = self.mid / other.mid, np.maximum(other.size - other.radius, 0)
        return Ball.about(mid, _ROUNDING, (self.radius + abs(mid) * other.radius) / least_divisor)
