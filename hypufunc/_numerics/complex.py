"""Complex numbers, with the real and the imaginary parts in vectors of their own."""

from __future__ import annotations

from .._lanes.trees import Compound, rank
from .._lanes.values import Lanes, Mask, Number


class Complex(Compound):
    rank = 2

    @property
    def real(self) -> Number:
        return self.parts[0]

    @property
    def imag(self) -> Number:
        return self.parts[1]

    @classmethod
    def lift(cls, x: Number) -> Complex:
        return cls(x, 0)

    def times(self, other: Complex) -> Complex:
        return Complex(self.real * other.real - self.imag * other.imag, self.real * other.imag + self.imag * other.real)

    def times_plus(self, factor: Complex, term: Complex) -> Complex:
        """self × factor + term, in an order that takes four fused operations."""
        real = (term.real - self.imag * factor.imag) + self.real * factor.real
        return Complex(real, (term.imag + self.imag * factor.real) + self.real * factor.imag)

    def same(self, other: Number) -> Mask:
        if rank(other) > self.rank:
            return other.same(self)
        other = Complex.of(other)
        return Mask.of((self.real == other.real) & (self.imag == other.imag))

    def norm(self) -> Number:
        """|z|². It leaves the range of float64 if |z| is beyond about 1e±154, and so do 1/z and abs(z)."""
        return self.real * self.real + self.imag * self.imag

    def conjugate(self) -> Complex:
        return Complex(self.real, -self.imag)

    def reciprocal(self) -> Complex:
        return self.conjugate() * (1 / self.norm())

    def __abs__(self) -> Lanes:
        return Lanes.of(self.norm()) ** 0.5


def conjugate(x: Number) -> Number:
    """A real x stays real."""
    return x.conjugate() if isinstance(x, Complex) else x
