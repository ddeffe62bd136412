"""Numbers with an exponent of their own, for factors that overflow while their product does not."""

from __future__ import annotations

from typing import NamedTuple

from .._lanes.trees import map_leaves
from .._lanes.values import Lanes, Number, maximum, minimum, on_bits
from .precision import has_slopes, largest_part, rough_magnitude

#: For an integer 0 ≤ k < 2^52, the low bits of the float 2^52 + k are k. That converts between floats and 64-bit
#: integers, for which AVX2 has no instruction.
_SHIFTER = 2.0**52
_SHIFTER_BITS = 0x4330000000000000
#: The exponent field of the float64 2^k holds k + _BIAS.
_BIAS = 1023
_EXPONENT_BITS = 0x7FF << 52
#: The exponent given to 0: below that of any product of other numbers.
ZERO_EXPONENT = -1e300
#: Exponents are floats, which hold integers up to 2^53: so up to eight that are below this limit have an exact sum.
#: An exponent above it is called vast, and may have been rounded.
VAST_EXPONENT = 2.0**50


def power_of_two(k: Number) -> Lanes:
    """2^k for an integer k: 0 below the normal range and inf above it."""
    return on_bits(minimum(maximum(k, -_BIAS), _BIAS + 1) + (_SHIFTER + _BIAS), ("shl", 52))


def binary_exponent(x: Lanes) -> Lanes:
    """floor(log2 x) for a positive, normal x."""
    return on_bits(x, ("lshr", 52), ("or", _SHIFTER_BITS)) - (_SHIFTER + _BIAS)


def doubled_inverse_binade(x: Lanes) -> Lanes:
    """2^(1 − `binary_exponent`), in two operations."""
    return on_bits(x, ("and", _EXPONENT_BITS), ("xor", _EXPONENT_BITS))


def shifted(x: Number, k: Number) -> Number:
    """x 2^k, for any kind of x. The factor 2^k is that of `power_of_two`, so it must itself be in range."""
    factor = power_of_two(k)
    return map_leaves(lambda leaf: leaf * factor, x)


def unscaled_fully(x: Number, k: Number) -> Number:
    """x 2^k for any k, in three factors of at most 2^±1000.

    Unlike `shifted` it gives subnormal results, and where x overflows, a part of it that is 0 stays 0 and is not nan.
    """
    for _ in range(3):
        step = minimum(maximum(k, -1000), 1000)
        x, k = shifted(x, step), k - step
    return x


class Scaled(NamedTuple):
    """mantissa 2^exponent."""

    mantissa: Number
    exponent: Number = 0

    def __eq__(self, _other: object) -> bool:
        raise TypeError("== and != are not defined for a Scaled; compare its mantissa, or unscaled()")

    def __ne__(self, other: object) -> bool:
        return not self == other

    def normalised(self) -> Scaled:
        """The same number, with the largest part of its mantissa about 1."""
        # 2^(−k) must be a normal number.
        k = minimum(binary_exponent(largest_part(self.mantissa)), _BIAS - 1)
        return Scaled(shifted(self.mantissa, -k), self.exponent + k)

    def times(self, other: Scaled) -> Scaled:
        return Scaled(self.mantissa * other.mantissa, self.exponent + other.exponent)

    def over(self, other: Scaled) -> Scaled:
        return Scaled(self.mantissa / other.mantissa, self.exponent - other.exponent)

    def unscaled(self) -> Number:
        return shifted(self.mantissa, self.exponent)


class Factor(NamedTuple):
    """A value and its noise: the relative error in units of the precision."""

    scaled: Scaled
    noise: Number
    #: What the noise is relative to, if not to the value itself. A derivative of a product can cancel, while its error
    #: stays that of the terms, so this is the product of the factors' magnitudes.
    gross: Number = None

    def __eq__(self, _other: object) -> bool:
        raise TypeError("== and != are not defined for a Factor; compare its mantissa")

    def __ne__(self, other: object) -> bool:
        return not self == other

    def size(self) -> Number:
        """What the error is relative to."""
        return rough_magnitude(self.scaled.mantissa) if self.gross is None else self.gross

    def times(self, other: Factor) -> Factor:
        product = self.scaled.times(other.scaled)
        gross = self.size() * other.size() if has_slopes(product.mantissa) else None
        return Factor(product, self.noise + other.noise, gross)

    def reciprocal(self) -> Factor:
        return Factor(Scaled(1).over(self.scaled), self.noise)
