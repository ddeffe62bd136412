"""Rounding to a working precision, and the sizes that error estimates are made of.

An estimate of the error of a `Dual` or a `Secant` has the same kind, with a bound for each part. Since the rules for
their products have only plus signs, a product of `magnitude`s bounds the terms of each part of the product.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import Enum
from functools import reduce

from .._lanes.trees import Compound, leaves, variables
from .._lanes.values import CONSTANTS, Lanes, Mask, Number, equals, maximum
from .complex import Complex
from .dual import Dual
from .secant import Secant
from .wide import Wide


def _map_reals(function: Callable[[Number], Number], x: Number) -> Number:
    """Apply a function to each real part of x: each constant, `Lanes` or `Wide`."""
    if isinstance(x, tuple):
        return tuple(_map_reals(function, part) for part in x)
    if isinstance(x, Compound) and not isinstance(x, Wide):
        return x.each(lambda part: _map_reals(function, part))
    return function(x)


def narrow(x: Number) -> Number:
    """x rounded to float64."""
    return _map_reals(lambda real: real.high if isinstance(real, Wide) else real, x)


def widen(x: Number) -> Number:
    """x in double-double. Constants stay as they are, since a Fraction has more digits still."""
    return _map_reals(lambda real: real if isinstance(real, CONSTANTS) else Wide.of(real), x)


def tightened(x: Number) -> Number:
    """x with each `Wide` renormalised, after `loosely`."""
    return _map_reals(lambda real: real.tightened() if isinstance(real, Wide) else real, x)


def low_part(x: Number) -> Number:
    """What `narrow` drops."""
    return _map_reals(lambda real: real.low if isinstance(real, Wide) else 0, x)


def join(high: Number, low: Number) -> Number:
    """A real or complex double-double from its `narrow` and its `low_part`."""
    return Complex(*map(Wide, high.parts, low.parts)) if isinstance(high, Complex) else Wide(high, low)


class Precision(Enum):
    """The value is the unit in which rounding errors are counted."""

    DOUBLE = 2.0**-53
    WIDE = 2.0**-102

    @property
    def unit(self) -> float:
        return self.value

    def round(self, x: Number) -> Number:
        """x in this precision."""
        return narrow(x) if self is Precision.DOUBLE else widen(x)

    def sum(self, exact: Number, small: Number) -> Number:
        """exact + small in this precision, with a small relative error even where the two cancel."""
        if self is Precision.DOUBLE:
            return (narrow(exact) + small) + low_part(exact)
        return widen(exact) + small

    def plus_integer(self, exact: Number, integer: Number) -> Number:
        """As `sum`, for less work. The real part must be below 2^53."""
        if self is Precision.DOUBLE:
            return self.sum(exact, integer)
        if isinstance(exact, Complex):
            return Complex(self.plus_integer(exact.real, integer), exact.imag)
        return Wide.of(exact).plus_integer(integer)

    @staticmethod
    def of(x: Number) -> Precision:
        """WIDE if any part of x is."""
        if isinstance(x, Wide):
            return Precision.WIDE
        wide = isinstance(x, Compound) and any(Precision.of(part) is Precision.WIDE for part in x.parts)
        return Precision.WIDE if wide else Precision.DOUBLE


def has_slopes(x: Number) -> bool:
    """Whether x carries derivatives or a divided difference, which can cancel in a mere product."""
    return isinstance(x, (Dual, Secant))


def plain(x: Number) -> Number:
    """The real or complex float64 value of x, without derivatives or slopes."""
    if isinstance(x, Secant):
        return plain(x.end)
    return plain(x.value) if isinstance(x, Dual) else narrow(x)


def real_part(x: Number) -> Lanes:
    """Of `plain(x)`."""
    return Lanes.of(Complex.of(plain(x)).real)


def magnitude(x: Number) -> Number:
    """|x|, part by part for a dual or a secant, so that sums and products of magnitudes are bounds."""
    if has_slopes(x):
        return x.each(magnitude)
    x = narrow(x)
    if not isinstance(x, Complex) or equals(x.imag, 0):
        return abs(Complex.of(x).real)
    # Below 1e-154 the squares in abs(x) underflow, and the larger part stands in.
    return maximum(abs(x), maximum(abs(x.real), abs(x.imag)))


def rough_magnitude(x: Number) -> Number:
    """As `magnitude`, without a root: max(|Re|, |Im|) + (√2 − 1) min(|Re|, |Im|), from |x| to 1.083 |x|.

    That does for single factors. In a recurrence the excess would grow with each step.
    """
    if has_slopes(x):
        return x.each(rough_magnitude)
    x = Complex.of(narrow(x))
    if equals(x.imag, 0):
        return abs(x.real)
    real, imag = abs(x.real), abs(x.imag)
    return maximum(real, imag) * (2 - math.sqrt(2)) + (real + imag) * (math.sqrt(2) - 1)


def slope_sizes(x: Number) -> Number:
    """The magnitude of x, with 0 in place of its value: what is left are its derivatives and slopes."""
    if isinstance(x, Secant):
        return Secant(slope_sizes(x.start), slope_sizes(x.end), magnitude(x.slope))
    return Dual(0, *map(magnitude, x.partials)) if isinstance(x, Dual) else 0


def ones_like(x: Number, slope: float = 1) -> Number:
    """A magnitude of the kind of x: 1 for each value, and `slope` for each derivative or divided difference.

    A derivative of a divided difference gets slope². A part of x that is the constant 0 gets 0.
    """
    if not has_slopes(x):
        return 0 if equals(x, 0) else 1
    values = 2 if isinstance(x, Secant) else 1
    return type(x)(*(ones_like(part, slope) * (1 if k < values else slope) for k, part in enumerate(x.parts)))


def largest_part(x: Number) -> Lanes:
    """The largest absolute value among the float64 parts of x, derivatives and slopes included."""
    first, *others = [abs(leaf) for leaf in leaves(narrow(x)) if not equals(leaf, 0)] or [0]
    for other in others:
        first = maximum(first, other)
    return Lanes.of(first)


def has_no_part_below(x: Number, least: float) -> Mask:
    """Whether each real and imaginary part is 0 or has at least this size."""
    sizes = (abs(Lanes.of(part)) for part in variables(narrow(x)))
    return reduce(Mask.__and__, ((size >= least) | size.same(0) for size in sizes))


def is_nan(x: Number) -> Mask:
    """Whether any part of x is nan."""
    return ~(Lanes.of(sum(abs(leaf) for leaf in leaves(narrow(x)))) >= 0)
