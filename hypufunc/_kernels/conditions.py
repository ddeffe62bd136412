"""What the choice of a kernel rests on. Each condition is computed only by the surveys that use it."""

import math
from functools import cached_property, reduce

from .._lanes.trees import leaves, where
from .._lanes.values import Lanes, Mask, Number, maximum
from .._methods import conformal, maclaurin
from .._methods.conformal_connection import is_far
from .._methods.connection import Halves
from .._numerics.complex import Complex
from .._numerics.precision import largest_part, narrow
from .frame import Field, Frame
from .points import Points

#: Up to these sizes of a, b and c, no product overflows in float64, and no loop is long in double-double.
MODEST, LARGE = 48, 2048
#: Beyond this size or its reciprocal, the square of z or of 1 − z nears the end of the range.
_MODEST_Z = 1e100
#: The same where z is scaled first, which is not done for derivatives.
_LARGE_Z = 1e300
#: A smaller distance from a pole would underflow in a square or a product.
_TINY = 1e-100
_NEAR_MISS = 4


def has_tiny_part(x: Number) -> Mask:
    """It may be the whole distance of x, or of a difference of parameters, from a pole."""
    sizes = [abs(part) for part in leaves(narrow(x))]
    return reduce(Mask.__or__, ((size < _TINY) & (size > 0) for size in sizes))


def is_within(z: Number, limit: float = _MODEST_Z) -> Mask:
    """Whether z keeps away from 0, 1 and ∞, and a real z from the cut."""
    size, distance = largest_part(z), largest_part(1 - z)
    inside = (size > 1 / limit) & (size < limit) & (distance > 1 / limit)
    return inside & z.imag.same(z.imag) if isinstance(z, Complex) else inside & (z < 1)


class Conditions:
    def __init__(self, points: Points) -> None:
        self.z, self.field, self.gradient = points.z, points.field, points.gradient
        self.points = points
        self.a, self.b, self.c = self.parameters = points.exact

    @cached_property
    def has_nan(self) -> Mask:
        parts = (part for x in (*map(narrow, self.parameters), self.z) for part in Complex.of(x).parts)
        total = sum(abs(part) for part in parts)
        return ~Lanes.of(total).same(total)

    @cached_property
    def size(self) -> Lanes:
        """Of the largest parameter; inf if any has a tiny part, or any argument is nan."""
        is_odd = reduce(Mask.__or__, map(has_tiny_part, self.parameters), self.has_nan)
        return where(is_odd, math.inf, reduce(maximum, map(largest_part, self.parameters)))

    @cached_property
    def is_finite(self) -> Mask:
        return reduce(Mask.__and__, (largest_part(x) < math.inf for x in (*self.parameters, self.z)), ~self.has_nan)

    @cached_property
    def degree(self) -> Lanes:
        return maclaurin.degree(self.a, self.b)

    @cached_property
    def c_is_pole(self) -> Mask:
        return maclaurin.is_pole(self.c)

    @cached_property
    def meets_pole(self) -> Mask:
        """Whether the series reaches the pole of c before it ends (DLMF 15.2.5)."""
        return self.c_is_pole & (self.degree > -Complex.of(narrow(self.c)).real)

    @cached_property
    def is_polynomial(self) -> Mask:
        """And one that the Maclaurin series can sum."""
        summable = (self.size <= LARGE) & (largest_part(self.z) < _MODEST_Z) & ~self.meets_pole
        return summable & (self.degree < math.inf) & (not self.gradient)

    @cached_property
    def is_modest(self) -> Mask:
        """Whether the kernels in float64 apply."""
        return (self.size <= MODEST) & is_within(self.z) & ~self.c_is_pole & ((self.degree > 0) | self.gradient)

    @cached_property
    def is_large(self) -> Mask:
        """Whether the kernels in double-double apply."""
        return (self.size <= LARGE) & is_within(self.z, _MODEST_Z if self.gradient else _LARGE_Z) & ~self.c_is_pole

    @cached_property
    def is_near_miss(self) -> Mask:
        """Whether another series in float64 has a fair chance where the last one failed."""
        return self.points.read(Frame.doubt) < _NEAR_MISS * self.points.frame.tolerance

    @cached_property
    def is_on_cut(self) -> Mask:
        return self.z > 1 if self.field is Field.REAL else Mask.of(False)

    @cached_property
    def gap(self) -> Lanes:
        """How far the exponent difference of the connection formula is from an integer."""
        return Halves.of(self.a, self.b, self.c, is_far(self.z)).distance_to_integer()

    @cached_property
    def direct_rate(self) -> Lanes:
        return where(largest_part(self.z) > _MODEST_Z, 1, conformal.rate(self.z))

    @cached_property
    def connection_rate(self) -> Lanes:
        u = where(is_far(self.z), 1 / (1 - self.z), 1 - self.z)
        return where(largest_part(self.z) > _MODEST_Z, 0, conformal.rate(u))
