"""Two rungs for points that need no series.

`TRIVIAL` has nan, F = 1 at z = 0 or where a or b is 0, and SciPy's inf at the poles of c and for real z on the cut.
`AT_ONE` has the closed forms and the infinite limits at z = 1 (DLMF 15.4(ii)), in double-double with their own noise.
"""

import math

from .._lanes.control import if_any
from .._lanes.statements import only_if
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number
from .._methods.catalogue import EXACT
from .._methods.conditions import HUGE, LARGE, Conditions, is_pole
from .._methods.declaration import Parameters
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.dual import Dual
from .._numerics.gamma import gamma_sign, reciprocal_gamma, rising_factorial
from .._numerics.precision import Precision, largest_part, low_part, magnitude, narrow, real_part
from .._numerics.scaled import Factor, Scaled
from .acceptance import deliver_scaled, record
from .frame import Field, Frame
from .points import Points, pointwise

#: The error of F′(0) = ab/c in units: two complex products of √5 each, and a reciprocal of 4.
_SLOPE_NOISE = 8.5


def _is_zero(x: Number) -> Mask:
    return largest_part(x).same(0)


def _is_rational(point: Conditions) -> Mask:
    """Whether Euler's transformation leaves an integer power of 1 − z times a polynomial."""
    a, b, c = point.parameters
    return (is_pole(c - a) & is_pole(-b)) | (is_pole(c - b) & is_pole(-a))


def _is_one(point: Conditions) -> Mask:
    if point.gradient:
        return _is_zero(point.z) & (point.size <= LARGE) & point.is_on_grid & ~point.c_is_pole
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
    error: Number = 0
    if points.gradient:
        a, b, c = map(narrow, point.parameters)
        one = Dual(1, 0, 0, 0, slope := a * b / c)
        error = Dual(0, 0, 0, 0, _SLOPE_NOISE * Precision.DOUBLE.unit * magnitude(slope))
    other = where(point.has_nan, undefined, math.inf)
    value = where(_is_one(point), one, Dual(*[other] * 5) if points.gradient else other)
    record(points, Estimate(value, where(point.has_nan, math.nan, where(_is_one(point), error, 0)), 0, 0), EXACT.code)


def has_limit_at_one(point: Conditions) -> Mask:
    """Unless F is a polynomial, it has none if c − a − b is imaginary."""
    gap = point.c - point.a - point.b
    has_limit = (point.degree < math.inf) | ~real_part(gap).same(0) | _is_zero(gap)
    return _is_zero(1 - point.z) & (point.size <= HUGE) & ~point.meets_pole & has_limit


def _chu_vandermonde(n: Lanes, b: Number, c: Number) -> Factor:
    """F(−n, b; c; 1) = (c − b)_n/(c)_n (DLMF 15.4.24). It also holds at a pole of c that the series does not reach."""
    return rising_factorial(c - b, n).times(rising_factorial(c, n).reciprocal())


def _gauss_sum(a: Number, b: Number, c: Number) -> Factor:
    """F(a, b; c; 1) = Γ(c) Γ(c − a − b)/(Γ(c − a) Γ(c − b)) (DLMF 15.4.20)."""
    first, second, third, fourth = (reciprocal_gamma(x, Precision.WIDE) for x in (c - a, c - b, c, c - a - b))
    return first.times(second).times(third.times(fourth).reciprocal())


def _infinity(parameters: Parameters) -> Lanes:
    """The limit from below has the sign of Γ(c)/(Γ(a) Γ(b)) (DLMF 15.4.21, 15.4.23)."""
    is_real = Lanes.of(sum(abs(Complex.of(narrow(x)).imag) for x in parameters)).same(0)
    return where(is_real, math.prod(map(gamma_sign, parameters)), 1) * math.inf


def _at_one(points: Points) -> None:
    point = points.conditions()
    (a, b, c), n = point.parameters, point.degree
    a, b = where(is_pole(a) & real_part(a).same(-n), (a, b), (b, a))
    ends, converges = n < math.inf, real_part(c - a - b) > 0
    found = if_any(ends, lambda _: _chu_vandermonde(where(ends, n, 0), b, c)[:2], (Scaled(1), 0))
    found = if_any(converges & ~ends, lambda _: _gauss_sum(a, b, c)[:2], found)
    # A zero is exact however large the other factors are.
    vanishes = converges & (is_pole(c - b) | (is_pole(c - a) & ~ends))
    factor = Factor(*where(vanishes, (Scaled(0), 0), found))
    estimate = Estimate(1 if point.is_real else Complex(1, 0), 0, 0, 0).times(factor, Precision.WIDE)
    deliver_scaled(points, estimate, EXACT.code, is_zero=largest_part(factor.scaled.mantissa).same(0))
    # Where F is infinite, an exact 1 has been delivered.
    is_infinite = ~ends & ~converges
    with only_if(is_infinite):
        value = where(is_infinite, _infinity(point.parameters), points.read(Frame.value, points.is_complex))
        points.write(Frame.value, value, points.is_complex)


def is_odd_zero(point: Conditions) -> Mask:
    """F(a, b; (a + b + 1)/2; 1/2) is a multiple of 1/(Γ((a + 1)/2) Γ((b + 1)/2)) (DLMF 15.4.28).

    So it is 0 if a or b is −1, −3, …: Legendre's, Chebyshev's and Gegenbauer's odd polynomials at x = 1 − 2z = 0. No
    sum can show that, and every symmetric grid has the point. With no low parts, 2c − b and a + 1 are exact.
    """
    a, b, c = point.parameters
    has_floats = _is_zero(low_part(a)) & _is_zero(low_part(b)) & _is_zero(low_part(c))

    def vanishes(a: Number, b: Number) -> Mask:
        return is_pole(0.5 * (a + 1)) & _is_zero((2 * c - b) - (a + 1))

    return _is_zero(point.z - 0.5) & has_floats & point.is_in_reach & (vanishes(a, b) | vanishes(b, a))


def _zero(points: Points) -> None:
    deliver_scaled(points, Estimate(Complex(0, 0) if points.is_complex else 0, 0, 0, 0), EXACT.code, Mask.of(True))


ZERO = pointwise("zero", _zero, has_gradient=False)
TRIVIAL = pointwise("trivial", _trivial)
AT_ONE = pointwise("at_one", _at_one, has_gradient=False)
