"""Kernels that turn the relatives of F into F before the routing, and back after it."""

import math
from functools import partial

from .._lanes.control import if_any
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, intrinsic
from .._numerics.complex import Complex
from .._numerics.elementary import LN2, log, log1p
from .._numerics.gamma import reciprocal_gamma, rising
from .._numerics.precision import Precision, largest_part, low_part, magnitude, narrow, real_part, widen
from .._numerics.scaled import Scaled, unscaled_fully
from . import layout
from .conditions import LARGE, Facts
from .layout import ROW, Field
from .points import Call, Kernel, Points

WIDE = Precision.WIDE
#: Within this distance of 1, log F is taken from F − 1.
_NEAR_ONE = 0.25


def _set_problem(points: Points, parameters: tuple[Number, ...], factor: Scaled, power: Number, fits: Mask) -> None:
    """Where the factor does not fit the kernel it is nan, and the last resort makes it."""
    is_complex = points.field is Field.COMPLEX
    rows = (layout.A, layout.A_LOW), (layout.B, layout.B_LOW), (layout.C, layout.C_LOW)
    for k, (given, x, (high, low)) in enumerate(zip(points.exact, parameters, rows, strict=True)):
        points.write(layout.GIVEN + 2 * k * ROW, narrow(given), True)
        is_finite = largest_part(given) < math.inf
        points.write(high, narrow(where(is_finite, x, given)), is_complex)
        points.write(low, where(is_finite, Complex.of(low_part(x)).real, 0))
    points.write(layout.FACTOR, where(fits, narrow(factor.mantissa), math.nan), True)
    points.write(layout.FACTOR_EXPONENT, factor.exponent)
    points.write(layout.POWER, power)


def _fits(points: Points) -> Mask:
    """As `Facts.size`, but blind to z: in a run of shared parameters one point stands for all."""
    facts = Facts(points)
    facts.z = 0
    return facts.size <= LARGE


def _rising_ratio(a: Number, b: Number, c: Number, n: Lanes) -> Scaled:
    return rising(a, n).times(rising(b, n)).over(rising(c, n))


def _prepare_regularized(points: Points) -> None:
    """At c = 1 − n ≤ 0, F/Γ(c) = (a)_n (b)_n/n! z^n F(a + n, b + n; n + 1; z) (DLMF 15.2.3_5)."""
    facts, fits = Facts(points), _fits(points)
    a, b, c = points.exact
    n = where(facts.c_is_pole & (largest_part(c) < math.inf), 1 - real_part(c), 0)
    factor = reciprocal_gamma(where(fits, c, 1), WIDE).scaled
    at_pole = _rising_ratio(a, b, WIDE.round(Lanes.of(1)), where(fits, n, 0))
    vanishes = facts.degree < n
    shifted_parameters = where(vanishes, 0, a + n), b + n, where(n > 0, 2 - c, c)
    _set_problem(points, shifted_parameters, where(n > 0, at_pole, factor), n, fits)


def _prepare_derivative(points: Points) -> None:
    """The n-th derivative is (a)_n (b)_n/(c)_n F(a + n, b + n; c + n; z) (DLMF 15.5.2)."""
    facts, n = Facts(points), points.read(layout.ORDER)
    a, b, c = points.exact
    is_infinite = facts.meets_pole & (n > 0)
    vanishes = (facts.degree < n) & ~is_infinite
    is_constant, fits = vanishes | is_infinite, _fits(points) & (n <= LARGE) & (n >= 0)
    factor = _rising_ratio(a, b, c, where(fits, n, 0))
    factor = where(is_constant, Scaled(where(vanishes, 0, math.inf)), factor)
    parameters = where(is_constant, 0, a + n), b + n, c + n
    _set_problem(points, parameters, factor, 0, fits | (is_constant & (n >= 0)))


def _finish_value(points: Points) -> None:
    exponent, is_complex = points.read(layout.EXPONENT), points.field is not Field.REAL
    for k in range(4 if points.gradient else 1):
        row = layout.VALUE + 2 * k * ROW
        points.write(row, unscaled_fully(points.read(row, is_complex), exponent), is_complex)
    points.write(layout.ERROR, unscaled_fully(points.read(layout.ERROR), exponent))


def _finish_product(points: Points) -> None:
    is_complex = points.field is not Field.REAL
    value, power = points.read(layout.VALUE, is_complex), points.read(layout.POWER)
    mantissa = points.read(layout.FACTOR, points.field is Field.COMPLEX)
    factor = Scaled(mantissa, points.read(layout.FACTOR_EXPONENT) + points.read(layout.EXPONENT))

    def with_power(factor: Scaled) -> Scaled:
        base = Scaled(widen(points.z)).normalised()
        product = rising(base.mantissa, power, direction=0)
        return factor.times(Scaled(narrow(product.mantissa), product.exponent + power * base.exponent))

    factor = if_any(power > 0, with_power, factor)
    product = unscaled_fully(value * factor.mantissa, factor.exponent)
    # An infinite limit takes the factor's sign; the inf of a pole or of the cut is only a convention.
    is_limit = (largest_part(1 - points.z).same(0) | (largest_part(points.z) > 1e308)) & (
        largest_part(mantissa) < math.inf
    )
    sign = where(is_limit & (points.field is not Field.COMPLEX), real_part(value) * real_part(factor.mantissa), 1)
    is_infinite = (largest_part(value) * largest_part(mantissa)).same(math.inf)
    points.write(layout.VALUE, where(is_infinite, intrinsic("copysign", math.inf, sign), product), is_complex)


def _finish_logarithm(points: Points) -> None:
    is_complex = points.field is not Field.REAL
    value, exponent = points.read(layout.VALUE, is_complex), points.read(layout.EXPONENT)
    if is_complex:
        # A real F is taken from above the cut of the logarithm.
        value = Complex(value.real, value.imag + Lanes.of(0))
    size, above_one = largest_part(value), (value - 1) + points.read(layout.VALUE_LOW)
    mantissa, own = Scaled(value).normalised()
    result = log(mantissa) + (own + exponent) * LN2
    is_near = (magnitude(above_one) < _NEAR_ONE) & exponent.same(0)
    result = if_any(is_near, lambda far: where(is_near, log1p(above_one), far), result)
    limit: Number = where(size > 0, math.inf, -math.inf)
    if is_complex:
        limit = Complex(limit, where(value.real < 0, math.pi, 0))
    result = where(size.same(0) | size.same(math.inf), limit, result)
    result = where(size.same(size), result, value) if is_complex else where(value >= 0, result, math.nan)
    # The last resort takes the logarithm itself, and says so by an exponent of nan.
    taken = points.read(layout.VALUE, True)
    result = where(
        exponent.same(exponent), result, taken if is_complex else where(taken.imag > 0, math.nan, taken.real)
    )
    points.write(layout.VALUE, result, is_complex)


PREPARE_REGULARIZED, PREPARE_DERIVATIVE, FINISH_VALUE, FINISH_PRODUCT, FINISH_LOGARITHM = (
    Kernel(
        action.__name__.lstrip("_"),
        partial(Call.each_vector, action=action, listed=False),
        width,
        action is _finish_value,
    )
    for action, width in [
        (_prepare_regularized, 4),
        (_prepare_derivative, 4),
        (_finish_value, 4),
        (_finish_product, 4),
        (_finish_logarithm, 8),
    ]
)
