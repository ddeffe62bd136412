"""What the choice of a kernel rests on. Each condition is computed only by the surveys that use it."""

import math
from functools import cached_property, reduce
from types import ModuleType

from .._lanes.trees import leaves, where
from .._lanes.values import Lanes, Mask, Number, maximum, minimum
from .._methods import (
    conformal,
    contiguous,
    differences,
    euler_integral,
    maclaurin,
    polynomial,
    range_bound,
    short_series,
)
from .._methods.conformal_connection import is_far
from .._methods.connection import NEAR_INTEGER, Halves
from .._numerics.complex import Complex
from .._numerics.precision import Precision, largest_part, narrow, real_part, rough_magnitude
from .frame import Field, Frame
from .points import Points

#: Up to these sizes of a, b and c, no product overflows in float64, and no loop is long in double-double.
MODEST, LARGE = 48, 2048
#: Beyond this size or its reciprocal, the square of z or of 1 − z nears the end of the range.
_MODEST_Z = 1e100
#: The same where z is scaled first.
_LARGE_Z = 1e300
#: A smaller distance from a pole would underflow in a square or a product.
_TINY = 1e-100
#: Up to this size, a product of three parameters stays in range.
_HUGE = 1e90
#: Up to this size, a power series is seldom better than the conformal one.
_SMALL = 12
#: Above this size, series with gamma factors cancel more often than not, and steps are tried before them.
_WALKED_SIZE = 60
#: Fewer steps gain nothing, and more take over a few milliseconds. Each multiplies by up to z or 1/z.
_FEWEST_STEPS, _MOST_STEPS, _WALKED_Z = 4, 200_000, 1e20
#: The multi-point series do not scale their powers, which stay in range up to this size of the parameters.
_UNSCALED_SIZE = 100
#: An error up to so many times the tolerance is a near miss.
_NEAR_MISS = 4

#: Up to this rate the series about 0 is cheaper than a connection formula, and about as accurate.
DIRECT_RATE = 0.36
#: The same in double-double, where gamma functions cost more.
_WIDE_DIRECT_RATE = 0.45
#: Up to these rates a series takes a few dozen terms, a hundred, several hundred, and thousands.
_FAST, _FAIR, _SLOW, _SLOWEST = 0.3, 0.5, 0.8, 0.98
#: A power series counts as having so many terms if it is falling by then.
_FEW_TERMS, _SHORT, _LONG = 12, 64, 8192
#: Terms that alternate and grow beyond this index lose too many digits, in each precision.
_GROWN, _GROWN_IN_WIDE = 1, 16
#: Terms that grow by e to this power lose about a digit.
_TAME = 3
#: So far from an integer, the plain connection formula still keeps enough digits, in each precision.
_PLAIN_GAP, _PLAIN_WIDE_GAP = 1 / 256, 1e-9
#: Up to the first degree a polynomial is cheapest summed as it is, and up to the others by its recurrence.
_LOW_DEGREE, _SHORT_DEGREE, _MEDIUM_DEGREE = 4, 100, 400
#: Up to this degree float64 mostly does for that recurrence. A complex z is seldom next to a root.
_MILD_DEGREE = {Field.REAL: 27, Field.COMPLEX_Z: 48, Field.COMPLEX: 48}


def has_tiny_part(x: Number) -> Mask:
    """It may be the whole distance of x, or of a difference of parameters, from a pole."""
    sizes = [abs(part) for part in leaves(narrow(x))]
    return reduce(Mask.__or__, ((size < _TINY) & (size > 0) for size in sizes))


def keeps_away(size: Lanes, distance: Lanes, limit: float = _MODEST_Z) -> Mask:
    """From 0, 1 and ∞, for a z of this size and at this distance from 1."""
    return (size > 1 / limit) & (size < limit) & (distance > 1 / limit)


def is_within(z: Number, limit: float = _MODEST_Z) -> Mask:
    """Whether z keeps away from 0, 1 and ∞, and a real z from the cut."""
    inside = keeps_away(largest_part(z), largest_part(1 - z), limit)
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
    def may_be_ordinary(self) -> Mask:
        a, b, c = map(largest_part, self.parameters)
        is_low = [(x >= -_LOW_DEGREE) & (x <= 0) for x in map(real_part, (self.a, self.b))]
        return (maximum(maximum(a, b), c) <= MODEST) | is_low[0] | is_low[1]

    @cached_property
    def is_in_reach(self) -> Mask:
        """Whether the methods for any size apply."""
        return (self.size <= _HUGE) & is_within(self.z) & ~self.c_is_pole

    @cached_property
    def is_modest(self) -> Mask:
        """Whether the series with gamma factors apply in float64."""
        is_recurred = (self.degree < math.inf) & (not self.gradient)
        return (self.size <= MODEST) & self.is_in_reach & ~is_recurred & ((self.degree > 0) | self.gradient)

    @cached_property
    def is_large(self) -> Mask:
        """Whether they apply in double-double."""
        return (self.size <= LARGE) & is_within(self.z, _LARGE_Z) & ~self.c_is_pole

    @cached_property
    def suits_wide_series(self) -> Mask:
        return self.is_large & (self.size <= _WALKED_SIZE)

    @cached_property
    def needs_no_scaling(self) -> Mask:
        return self.is_large & (self.size < _UNSCALED_SIZE)

    @cached_property
    def is_near_miss(self) -> Mask:
        """Whether another series in float64 has a fair chance where the last one failed. At real z it seldom has."""
        if self.gradient:  # its next resort takes fourteen values in double-double
            return self.is_modest
        is_close = self.points.read(Frame.doubt) < _NEAR_MISS * self.points.frame.tolerance
        return self.is_modest & is_close & (self.field is not Field.REAL)

    @cached_property
    def is_on_cut(self) -> Mask:
        return self.z > 1 if self.field is Field.REAL else Mask.of(False)

    # The conformal series and the connection formulas

    @cached_property
    def gap(self) -> Lanes:
        """How far the exponent difference of the connection formula is from an integer."""
        a, b, c = narrow(self.parameters)
        return Halves.of(a, b, c, is_far(self.z)).distance_to_integer()

    @cached_property
    def is_off_integer(self) -> Mask:
        return self.gap >= _PLAIN_GAP

    @cached_property
    def is_off_integer_in_wide(self) -> Mask:
        return self.gap >= where(self.points.frame.tolerance > Precision.DOUBLE.unit, _PLAIN_WIDE_GAP, _PLAIN_GAP)

    @cached_property
    def is_near_integer(self) -> Mask:
        return self.gap < NEAR_INTEGER

    @cached_property
    def direct_rate(self) -> Lanes:
        return where(largest_part(self.z) > _MODEST_Z, 1, conformal.rate(self.z))

    @cached_property
    def connection_rate(self) -> Lanes:
        size, distance = abs(self.z), abs(1 - self.z)
        eccentricity = minimum(distance, 1) / (size + maximum(distance, 1))
        return where(largest_part(self.z) > _MODEST_Z, 0, conformal.rate_at(eccentricity))

    @cached_property
    def is_direct(self) -> Mask:
        return self.direct_rate <= DIRECT_RATE

    @cached_property
    def direct_is_fast(self) -> Mask:
        return self.direct_rate < _WIDE_DIRECT_RATE

    @cached_property
    def connection_is_fair(self) -> Mask:
        return self.connection_rate < _FAIR

    @cached_property
    def connection_converges(self) -> Mask:
        return self.connection_rate < _SLOWEST

    @cached_property
    def direct_is_faster(self) -> Mask:
        return self.direct_rate < maximum(self.connection_rate, _FAIR)

    def converges(self, expansion: ModuleType) -> Mask:
        return expansion.rate(self.z) < (_SLOWEST if expansion is conformal else _SLOW)

    @cached_property
    def conformal_is_tame(self) -> Mask:
        """Whether its terms hardly grow although the parameters are large, as when c is near 2b."""
        a, b, c = map(narrow, self.parameters)
        growth = minimum(conformal.growth(a, b, c, self.direct_rate), conformal.growth(b, a, c, self.direct_rate))
        return self.is_in_reach & ~self.is_modest & (growth < _TAME) & self.converges(conformal) & (real_part(c) > 0)

    # Power series and polynomials

    @cached_property
    def _ends_in_range(self) -> Mask:
        largest_step = (self.size + 1) * (self.size + 1) * (largest_part(self.z) + 1)
        return (largest_step < polynomial.LARGEST_STEP) & ~self.meets_pole & (not self.gradient)

    @cached_property
    def is_low_polynomial(self) -> Mask:
        return self._ends_in_range & (self.degree <= _LOW_DEGREE)

    @cached_property
    def least_degree(self) -> Lanes:
        return polynomial.least_degree(*self.parameters)

    @cached_property
    def is_polynomial(self) -> Mask:
        """Or one times a power of 1 − z."""
        has_power = is_within(self.z) | ((self.degree < math.inf) & ~largest_part(1 - self.z).same(0))
        return (
            self._ends_in_range & (self.least_degree <= _MOST_STEPS) & (has_power | self.least_degree.same(self.degree))
        )

    @cached_property
    def is_short_polynomial(self) -> Mask:
        """Then its recurrence is cheaper than a series that may fail."""
        return self.is_polynomial & (self.least_degree <= _SHORT_DEGREE)

    @cached_property
    def is_mild_polynomial(self) -> Mask:
        return self.is_polynomial & (self.least_degree <= _MILD_DEGREE[self.field]) & (self.size <= MODEST)

    @cached_property
    def is_medium_polynomial(self) -> Mask:
        """Then it is cheaper than Euler's integral."""
        return self.is_polynomial & (self.least_degree > _SHORT_DEGREE) & (self.least_degree <= _MEDIUM_DEGREE)

    @cached_property
    def is_long_polynomial(self) -> Mask:
        return self.is_polynomial & (self.least_degree > _MEDIUM_DEGREE)

    @cached_property
    def falls_at_once(self) -> Mask:
        """Whether the defining series is short and does not cancel."""
        form = short_series.Form(self.a, self.b, self.z, 0)
        is_falling = (rough_magnitude(form.ratio(self.c, 0)) < 1) & (form.late_ratio(self.c, _FEW_TERMS) < _FAST)
        return (self.size <= _HUGE) & ~self.c_is_pole & is_falling & (self.degree > _FEW_TERMS)

    def _falls(self, grown: int, falling: Number, ratio: float) -> Mask:
        return self.is_in_reach & short_series.is_usable(grown, falling, ratio, self.a, self.b, self.c, self.z)

    @cached_property
    def series_is_short(self) -> Mask:
        return self._falls(_GROWN, _SHORT, _SLOW) & ((self.size > _SMALL) | ~self.is_modest | self.gradient)

    @cached_property
    def series_is_fair(self) -> Mask:
        is_near_zero = (abs(self.z) < _FAST) & (self.size <= MODEST) & ~self.c_is_pole
        return self._falls(_GROWN_IN_WIDE, _SHORT, _FAIR) | is_near_zero

    @cached_property
    def series_beats_walk(self) -> Mask:
        """A term in double-double costs about as much as a contiguous step."""
        return self._falls(_GROWN_IN_WIDE, minimum(0.5 * self.size, _LONG).floor(), _FAIR) & ~self.series_is_fair

    @cached_property
    def series_is_long(self) -> Mask:
        return self._falls(_GROWN_IN_WIDE, _LONG, _SLOWEST)

    # Methods for large parameters

    @cached_property
    def may_be_out_of_range(self) -> Mask:
        is_wanted = self.is_in_reach & (self.size > _WALKED_SIZE) & (self.points.frame.range_exponent < math.inf)
        return is_wanted & range_bound.applies(self.a, self.b, self.c, self.z)

    @cached_property
    def has_integral(self) -> Mask:
        margin = maximum(euler_integral.margin(self.a, self.c), euler_integral.margin(self.b, self.c))
        return self.is_in_reach & (margin >= euler_integral.LEAST_EXPONENT)

    @cached_property
    def integral_is_mild(self) -> Mask:
        """Whether float64 will do for the height of its peak, as it does for a logarithm."""
        return self.has_integral & (real_part(self.c) <= MODEST) & (self.points.frame.wants_logarithm > 0)

    @cached_property
    def _has_inner_frame(self) -> Mask:
        return ~self.points.frame.inner.same(0)

    @cached_property
    def can_walk(self) -> Mask:
        rounds = reduce(maximum, map(abs, contiguous.moves(*self.parameters)))
        is_far_enough = (rounds >= _FEWEST_STEPS) & (rounds <= _MOST_STEPS)
        return self._has_inner_frame & self.is_in_reach & is_within(self.z, _WALKED_Z) & is_far_enough

    @cached_property
    def can_take_differences(self) -> Mask:
        is_apart = differences.distance_to_pole(self.c) >= differences.LEAST_DISTANCE * (1 + self.size)
        return (self.size <= _HUGE) & is_within(self.z, _LARGE_Z) & is_apart
