"""Facts about a point, from which the methods' tests of validity and the routing's preferences are made.

The limits here are those of the arithmetic: beyond them something overflows or underflows. The *size* of a number is
the largest modulus of its real and imaginary parts.
"""

import math
from collections.abc import Callable
from functools import cached_property, reduce
from typing import NamedTuple

from .._lanes.trees import variables, where
from .._lanes.values import Lanes, Mask, Number, maximum, minimum
from .._numerics.complex import Complex
from .._numerics.dual import without_partials
from .._numerics.elementary import nearest_integer
from .._numerics.precision import is_nan, largest_part, low_part, narrow, plain, real_part
from .declaration import Parameters

#: Up to this size of a, b and c, no product in a series with gamma factors overflows in float64.
MODEST = 48
#: Up to this size, no loop of such a series is long in double-double.
LARGE = 2048
#: Up to this size, a product of three parameters stays in range.
HUGE = 1e90
#: Beyond this size or its reciprocal, the square of z or of 1 − z nears the end of the range.
MODEST_Z = 1e100
#: The same for the low part of 1/z, in the methods that scale z.
LARGE_Z = 1e290
#: The methods are built for parameters whose real and imaginary parts are multiples of this; see `is_on_grid`.
GRID = 2.0**-96


def is_pole(x: Number) -> Mask:
    """Whether an exact x is 0, −1, −2, …"""
    x = without_partials(x)
    real, stray = real_part(x), abs(Complex.of(plain(x)).imag) + abs(Complex.of(low_part(x)).real)
    return (real <= 0) & nearest_integer(real).same(real) & Lanes.of(stray).same(0)


def offset_from_pole(x: Number) -> Number:
    """x less the nearest of 0, −1, −2, …"""
    return x - minimum(nearest_integer(real_part(x)), 0)


def degree(a: Number, b: Number) -> Lanes:
    """The degree of F if it is a polynomial, or else inf."""
    return minimum(*(where(is_pole(x), -real_part(x), math.inf) for x in (a, b)))


def is_on_grid(*parameters: Number) -> Mask:
    """Whether the methods, tables and patches may take these exact parameters. `parameters/reduction.py` has the rest.

    Every float from 2^−44 = 5.7e-14 on is a multiple of `GRID`, so only a tiny part can be off it. On the grid,
    - c − a, b − a and c − a − b are exact in double-double, for parameters up to 2^8;
    - a distance from a pole is 0 or at least 1.3e-29, so a product of ten such distances is still a normal number.
    """
    multiples = (Lanes.of(part) * (1 / GRID) for part in variables(parameters))
    return reduce(Mask.__and__, (nearest_integer(x).same(x) for x in multiples))


def keeps_away(size: Lanes, distance: Lanes, limit: Number = MODEST_Z) -> Mask:
    """Whether 1/limit < |z| < limit and |1 − z| > 1/limit, given the sizes of z and of 1 − z."""
    return (size > 1 / limit) & (size < limit) & (distance > 1 / limit)


def is_within(z: Number, limit: float = MODEST_Z) -> Mask:
    """Whether z keeps away from 0, 1 and ∞, and a real z from the cut."""
    inside = keeps_away(largest_part(z), largest_part(1 - z), limit)
    return inside & z.imag.same(z.imag) if isinstance(z, Complex) else inside & (z < 1)


class PointGoal(NamedTuple):
    """What is asked of a point."""

    #: Whether the partial derivatives are wanted. It is known when the kernel is written.
    gradient: bool
    #: Whether log F is wanted, whose tolerance is looser where |log F| is large.
    is_for_logarithm: Mask
    tolerance: Lanes
    #: Beyond 2 to this power or its reciprocal, only the sign of F matters.
    range_exponent: Lanes
    #: Whether a method may ask the ladder for other values of F. In the innermost frame it may not.
    allows_subproblems: Mask
    #: Whether the call has so few points that a hard one has a vector to itself.
    is_short_call: Mask


class Conditions:
    """The facts about a vector of points. Each is computed once, and only in the kernels that use it."""

    def __init__(
        self, parameters: Parameters, z: Number, goal: PointGoal, last_value: Callable[[], Number] = lambda: math.nan
    ) -> None:
        #: The real part of F by the last rung that the point has tried. Before the first, it is anything.
        self.last_value = last_value
        self.z, self.is_real, self.goal, self.gradient = z, not isinstance(z, Complex), goal, goal.gradient
        self.a, self.b, self.c = self.parameters = parameters

    @cached_property
    def has_nan(self) -> Mask:
        return is_nan((*self.parameters, self.z))

    @cached_property
    def size(self) -> Lanes:
        """That of the largest parameter; inf if any argument is nan."""
        return where(self.has_nan, math.inf, reduce(maximum, map(largest_part, self.parameters)))

    @cached_property
    def is_on_grid(self) -> Mask:
        return is_on_grid(*self.parameters)

    @cached_property
    def is_finite(self) -> Mask:
        return reduce(Mask.__and__, (largest_part(x) < math.inf for x in (*self.parameters, self.z)), ~self.has_nan)

    @cached_property
    def degree(self) -> Lanes:
        return degree(self.a, self.b)

    @cached_property
    def c_is_pole(self) -> Mask:
        return is_pole(self.c)

    @cached_property
    def meets_pole(self) -> Mask:
        """Whether the series reaches the pole of c before it ends (DLMF 15.2.5)."""
        return self.c_is_pole & (self.degree > -Complex.of(narrow(self.c)).real)

    @cached_property
    def is_in_reach(self) -> Mask:
        """Whether c is no pole, and all stays in range for the methods that take parameters of any size."""
        return (self.size <= HUGE) & is_within(self.z) & ~self.c_is_pole

    @cached_property
    def fits_double(self) -> Mask:
        """Whether the series with gamma factors are valid in float64."""
        return (self.size <= MODEST) & self.is_in_reach

    @cached_property
    def fits_wide(self) -> Mask:
        """Whether they are valid in double-double."""
        return (self.size <= LARGE) & is_within(self.z, LARGE_Z) & ~self.c_is_pole
