"""Points that need no series: nan, z = 0, z = 1, the poles of c, and real z on the cut."""

import math

from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, intrinsic
from .._method import Method
from .._methods import connection, maclaurin
from .._methods.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.dual import Dual
from .._numerics.gamma import reciprocal_gamma
from .._numerics.precision import Precision, largest_part, narrow, real_part
from .conditions import LARGE, Facts
from .layout import Field
from .points import Points


def _is_zero(x: Number) -> Mask:
    return largest_part(x).same(0)


def _is_rational(facts: Facts) -> Mask:
    """Whether Euler's transformation leaves an integer power of 1 − z times a polynomial."""
    a, b, c = facts.parameters
    return (maclaurin.is_pole(c - a) & maclaurin.is_pole(-b)) | (maclaurin.is_pole(c - b) & maclaurin.is_pole(-a))


def _is_one(facts: Facts) -> Mask:
    if facts.gradient:
        return _is_zero(facts.z) & (facts.size <= LARGE) & ~facts.c_is_pole
    return facts.is_finite & (_is_zero(facts.z) | facts.degree.same(0))


def _is_infinite(facts: Facts) -> Mask:
    """SciPy gives inf where F has a pole in c, and where z is real but F is not."""
    has_cut = facts.degree.same(math.inf) & ~_is_rational(facts)
    return facts.is_finite & (facts.meets_pole | (facts.is_on_cut & has_cut))


def is_trivial(facts: Facts) -> Mask:
    return facts.has_nan | _is_one(facts) | _is_infinite(facts)


def trivial(points: Points) -> None:
    facts = Facts(points)
    undefined = math.nan if points.field is Field.REAL else Complex(math.nan, math.nan)
    one: Number = 1
    if points.gradient:
        a, b, c = map(narrow, facts.parameters)
        one = Dual(1, 0, 0, 0, a * b / c)
    other = where(facts.has_nan, undefined, math.inf)
    value = where(_is_one(facts), one, Dual(*[other] * 5) if points.gradient else other)
    points.record(Estimate(value, where(facts.has_nan, math.nan, 0), 0, 0), Method.EXACT)


def _is_at_one(facts: Facts) -> Mask:
    return _is_zero(1 - facts.z) & (facts.size <= LARGE) & ~facts.c_is_pole


def converges_at_one(facts: Facts) -> Mask:
    return _is_at_one(facts) & (real_part(facts.c - facts.a - facts.b) > 0)


def gauss_sum(points: Points) -> None:
    a, b, c = points.exact
    estimate = connection.gauss_sum(a, b, c, Precision.WIDE)
    value = estimate.value if points.field is Field.REAL else Complex.of(estimate.value)
    points.deliver_scaled(estimate._replace(value=value), Method.EXACT)


def diverges_at_one(facts: Facts) -> Mask:
    gap = facts.c - facts.a - facts.b
    return _is_at_one(facts) & facts.degree.same(math.inf) & ((real_part(gap) < 0) | _is_zero(gap))


def infinity_at_one(points: Points) -> None:
    """The limit from below has the sign of Γ(c)/(Γ(a) Γ(b)) (DLMF 15.4.21, 15.4.23)."""
    sign = math.prod(real_part(reciprocal_gamma(x, Precision.WIDE).scaled.mantissa) for x in points.exact)
    is_real = Lanes.of(sum(abs(Complex.of(narrow(x)).imag) for x in points.exact)).same(0)
    points.record(Estimate(intrinsic("copysign", math.inf, where(is_real, sign, 1)), 0, 0, 0), Method.EXACT)
