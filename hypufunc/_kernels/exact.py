"""Points that need no series: nan, z = 0, z = 1, the poles of c, and real z on the cut."""

import math

from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, intrinsic
from .._methods.catalogue import EXACT
from .._methods.conditions import LARGE, Conditions, is_pole
from .._methods.summation import connection
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.dual import Dual
from .._numerics.gamma import reciprocal_gamma
from .._numerics.precision import Precision, largest_part, narrow, real_part
from .frame import Field
from .points import Points, pointwise
from .verdict import deliver_scaled, record


def _is_zero(x: Number) -> Mask:
    return largest_part(x).same(0)


def _is_rational(point: Conditions) -> Mask:
    """Whether Euler's transformation leaves an integer power of 1 − z times a polynomial."""
    a, b, c = point.parameters
    return (is_pole(c - a) & is_pole(-b)) | (is_pole(c - b) & is_pole(-a))


def _is_one(point: Conditions) -> Mask:
    if point.gradient:
        return _is_zero(point.z) & (point.size <= LARGE) & ~point.c_is_pole
    return point.is_finite & (_is_zero(point.z) | point.degree.same(0))


def _is_infinite(point: Conditions) -> Mask:
    """SciPy gives inf where F has a pole in c, and where z is real but F is not."""
    has_cut = point.degree.same(math.inf) & ~_is_rational(point)
    return point.is_finite & (point.meets_pole | (has_cut & (point.is_real and point.z > 1)))


def is_trivial(point: Conditions) -> Mask:
    return point.has_nan | _is_one(point) | _is_infinite(point)


def _trivial(points: Points) -> None:
    point = points.conditions()
    undefined = math.nan if points.field is Field.REAL else Complex(math.nan, math.nan)
    one: Number = 1
    if points.gradient:
        a, b, c = map(narrow, point.parameters)
        one = Dual(1, 0, 0, 0, a * b / c)
    other = where(point.has_nan, undefined, math.inf)
    value = where(_is_one(point), one, Dual(*[other] * 5) if points.gradient else other)
    record(points, Estimate(value, where(point.has_nan, math.nan, 0), 0, 0), EXACT.code)


def _is_at_one(point: Conditions) -> Mask:
    return _is_zero(1 - point.z) & (point.size <= LARGE) & ~point.c_is_pole


def converges_at_one(point: Conditions) -> Mask:
    return _is_at_one(point) & (real_part(point.c - point.a - point.b) > 0)


def _gauss_sum(points: Points) -> None:
    a, b, c = points.exact
    estimate = connection.gauss_sum(a, b, c, Precision.WIDE)
    value = estimate.value if points.field is Field.REAL else Complex.of(estimate.value)
    deliver_scaled(points, estimate._replace(value=value), EXACT.code)


def diverges_at_one(point: Conditions) -> Mask:
    gap = point.c - point.a - point.b
    return _is_at_one(point) & point.degree.same(math.inf) & ((real_part(gap) < 0) | _is_zero(gap))


def _infinity_at_one(points: Points) -> None:
    """The limit from below has the sign of Γ(c)/(Γ(a) Γ(b)) (DLMF 15.4.21, 15.4.23)."""
    sign = math.prod(real_part(reciprocal_gamma(x, Precision.WIDE).scaled.mantissa) for x in points.exact)
    is_real = Lanes.of(sum(abs(Complex.of(narrow(x)).imag) for x in points.exact)).same(0)
    record(points, Estimate(intrinsic("copysign", math.inf, where(is_real, sign, 1)), 0, 0, 0), EXACT.code)


TRIVIAL = pointwise("trivial", _trivial)
GAUSS_SUM = pointwise("gauss_sum", _gauss_sum, has_gradient=False)
INFINITY_AT_ONE = pointwise("infinity_at_one", _infinity_at_one, has_gradient=False)
