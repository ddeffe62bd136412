"""Kernels that turn the relatives of F into F before the routing, and back after it."""

import math

from .._lanes.control import if_any
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, intrinsic
from .._numerics.complex import Complex
from .._numerics.elementary import LN2, integer_power, log, log1p
from .._numerics.gamma import reciprocal_gamma, rising_factorial
from .._numerics.precision import Precision, is_nan, largest_part, magnitude, narrow, real_part, widen
from .._numerics.scaled import VAST_EXPONENT, Scaled, unscaled_fully
from .acceptance import hand_out
from .frame import PARTIALS, Field, Frame, Rows
from .points import Points, pointwise
from .workspace import Room

WIDE = Precision.WIDE
#: Within this distance of 1, log F is taken from F − 1.
_NEAR_ONE = 0.25
#: With a binary exponent beyond this, a product of two mantissas is inf or 0.
_FAR_OUT_OF_RANGE = 2200
#: Up to this size, six gamma functions in double-double are together right to the last digit of a float64.
_LARGEST = 1e11


class RelativeRoom(Room):
    """A relative is factor 2^factor_exponent z^power F."""

    factor = Rows(is_complex=True)
    factor_exponent = Rows()
    power = Rows()
    #: Its own a, b and c, and its integer argument.
    given = Rows(3, is_complex=True)
    order = Rows()


def _set_problem(points: Points, parameters: tuple[Number, ...], factor: Scaled, power: Number, fits: Mask) -> None:
    """Where the factor does not fit the kernel, the last resort makes it."""
    given = points.exact
    for rows, x in zip(RelativeRoom.given.each(), given, strict=True):
        points.write(rows, narrow(x), True)
    points.set_exact(
        [where(largest_part(old) < math.inf, new, old) for old, new in zip(given, parameters, strict=True)]
    )
    points.write(RelativeRoom.factor, narrow(factor.mantissa), True)
    points.write(RelativeRoom.factor_exponent, factor.exponent)
    points.write(RelativeRoom.power, power)
    points.pass_on(~(fits & (largest_part(factor.mantissa) >= 0)))


def _fits(points: Points) -> Mask:
    """As `Conditions.size`, but blind to z: in a run of shared parameters one point stands for all."""
    point = points.conditions()
    point.z = 0
    return point.size <= _LARGEST


def _rising_ratio(a: Number, b: Number, c: Number, n: Lanes) -> Scaled:
    top, other, bottom = (rising_factorial(x, n).scaled for x in (a, b, c))
    return top.times(other).over(bottom)


def _prepare_regularized(points: Points) -> None:
    """At c = 1 − n ≤ 0, F/Γ(c) = (a)_n (b)_n/n! z^n F(a + n, b + n; n + 1; z) (DLMF 15.2.3_5)."""
    point, fits = points.conditions(), _fits(points)
    a, b, c = points.exact
    n = where(point.c_is_pole & (largest_part(c) < math.inf), 1 - real_part(c), 0)
    factor = reciprocal_gamma(where(fits, c, 1), WIDE).scaled
    # The 1 of n! = (1)_n takes the kind of c, so that all three share one subroutine.
    at_pole = _rising_ratio(a, b, where(n > 0, 1, c), where(fits, n, 0))
    vanishes = point.degree < n
    shifted_parameters = where(vanishes, 0, a + n), b + n, where(n > 0, 2 - c, c)
    _set_problem(points, shifted_parameters, where(n > 0, at_pole, factor), where(vanishes, 0, n), fits)


def _prepare_derivative(points: Points) -> None:
    """The n-th derivative is (a)_n (b)_n/(c)_n F(a + n, b + n; c + n; z) (DLMF 15.5.2)."""
    point, n = points.conditions(), points.read(RelativeRoom.order)
    a, b, c = points.exact
    is_infinite = point.meets_pole & (n > 0)
    vanishes = (point.degree < n) & ~is_infinite
    is_constant, fits = vanishes | is_infinite, _fits(points) & (n <= _LARGEST) & (n >= 0)
    factor = _rising_ratio(a, b, c, where(fits, n, 0))
    factor = where(is_constant, Scaled(where(vanishes, 0, math.inf)), factor)
    parameters = where(is_constant, 0, a + n), b + n, c + n
    _set_problem(points, parameters, factor, 0, fits | (is_constant & (n >= 0)))


def _has_no_logarithm(value: Number) -> Mask:
    return is_nan(value) if isinstance(value, Complex) else ~(value >= 0)


def _finish_value(points: Points) -> None:
    exponent = points.read(Frame.exponent)
    for rows in PARTIALS if points.gradient else [Frame.value]:
        points.write(rows, unscaled_fully(points.read(rows, points.is_complex), exponent), points.is_complex)
    points.write(Frame.error, unscaled_fully(points.read(Frame.error), exponent))


def _finish_product(points: Points) -> None:
    is_complex = points.field is not Field.REAL
    value, power = points.read(Frame.value, is_complex), points.read(RelativeRoom.power)
    mantissa = points.read(RelativeRoom.factor, points.field is Field.COMPLEX)
    factor = Scaled(mantissa, points.read(RelativeRoom.factor_exponent) + points.read(Frame.exponent))

    def with_power(factor: Scaled) -> Scaled:
        # At an infinite z, the last resort has put the size of the power into F.
        z = where(largest_part(points.z) < math.inf, points.z, intrinsic("copysign", 1, real_part(points.z)))
        base = Scaled(widen(z)).normalised()
        product = integer_power(base.mantissa, power).normalised()
        return factor.times(Scaled(narrow(product.mantissa), product.exponent + power * base.exponent))

    factor = if_any(power > 0, with_power, factor)
    # What is left where two vast exponents cancel is their rounding.
    own = abs(points.read(Frame.exponent))
    is_lost = (own >= VAST_EXPONENT) & (abs(factor.exponent) < own * (1 / VAST_EXPONENT) + _FAR_OUT_OF_RANGE)
    product = where(is_lost, math.nan, unscaled_fully(value * factor.mantissa, factor.exponent))
    # An infinite limit takes the factor's sign; the inf of a pole or of the cut is only a convention.
    is_limit = (largest_part(1 - points.z).same(0) | (largest_part(points.z) > 1e308)) & (
        largest_part(mantissa) < math.inf
    )
    sign = where(is_limit & (points.field is not Field.COMPLEX), real_part(value) * real_part(factor.mantissa), 1)
    is_infinite = (largest_part(value) * largest_part(mantissa)).same(math.inf)
    result = where(is_infinite, intrinsic("copysign", math.inf, sign), product)
    hand_out(points, Frame.value, result, is_nan(value) | is_nan(mantissa))


def _finish_logarithm(points: Points) -> None:
    is_complex = points.field is not Field.REAL
    value, exponent = points.read(Frame.value, is_complex), points.read(Frame.exponent)
    if is_complex:
        # A real F is taken from above the cut of the logarithm.
        value = Complex(value.real, value.imag + Lanes.of(0))
    size, above_one = largest_part(value), (value - 1) + points.read(Frame.value_low, is_complex)
    mantissa, own = Scaled(value).normalised()
    result = log(mantissa) + (own + exponent) * LN2
    is_near = (magnitude(above_one) < _NEAR_ONE) & exponent.same(0)
    result = if_any(is_near, lambda far: where(is_near, log1p(above_one), far), result)
    limit: Number = where(size > 0, math.inf, -math.inf)
    if is_complex:
        limit = Complex(limit, where(value.real < 0, math.pi, 0))
    result = where(size.same(0) | size.same(math.inf), limit, result)
    result = where(size.same(size), result, value) if is_complex else where(value >= 0, result, math.nan)
    hand_out(points, Frame.value, result, _has_no_logarithm(value))


def _finish_log_gradient(points: Points) -> None:
    """F and its partial derivatives share their exponent."""
    value = points.read(Frame.value, points.is_complex)
    size, (mantissa, exponent) = largest_part(value), Scaled(value).normalised()
    is_first = Mask.of(True)  # a point is listed once
    for rows in PARTIALS:
        partial = points.read(rows, points.is_complex)
        # Only the last resort gives an infinite partial, and it has divided by F already.
        slope = where(largest_part(partial).same(math.inf), partial, unscaled_fully(partial / mantissa, -exponent))
        slope = where(size.same(0) | size.same(math.inf), math.inf, slope)
        slope = slope if points.is_complex else where(value < 0, math.nan, slope)
        hand_out(points, rows, slope, _has_no_logarithm(value) | ~is_first)
        is_first = is_first & ~is_nan(slope)


def _share_factor(points: Points) -> None:
    room = RelativeRoom
    points.share(room.factor, room.factor.from_row(1), room.factor_exponent, room.power)


SHARE_FACTOR = pointwise("share_factor", _share_factor, listed=False, has_gradient=False)
PREPARE_REGULARIZED = pointwise("prepare_regularized", _prepare_regularized, listed=False, has_gradient=False)
PREPARE_DERIVATIVE = pointwise("prepare_derivative", _prepare_derivative, listed=False, has_gradient=False)
FINISH_VALUE = pointwise("finish_value", _finish_value, listed=False)
FINISH_PRODUCT = pointwise("finish_product", _finish_product, listed=False, has_gradient=False)
FINISH_LOGARITHM = pointwise("finish_logarithm", _finish_logarithm, listed=False, vectors=2, has_gradient=False)
FINISH_LOG_GRADIENT = pointwise("finish_log_gradient", _finish_log_gradient, listed=False, has_value=False)
