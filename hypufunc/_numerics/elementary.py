"""exp, log and sqrt of every kind of number.

Each reduces its argument to a short interval and sums a polynomial there (`approximation`):

    e^x = 2^k e^r                          with x = k log 2 + r,   |r| ≤ (log 2)/2
    e^(iθ) = i^k (cos r + i sin r)         with θ = k π/2 + r,     |r| ≤ π/4
    log x = k log 2 + 2 atanh s            with x = 2^k m,  1/√2 ≤ m < √2,  s = (m − 1)/(m + 1)
    arg z from atan t                      with |t| ≤ tan(π/8), by the symmetries of the octants

In double-double, log and sqrt correct the float64 result by one step of Newton's kind. Dual numbers and secants take
the function of their value, and its known derivative or divided difference.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from .._lanes.control import if_any, repeat, subroutine
from .._lanes.trees import where
from .._lanes.values import Lanes, Number, intrinsic, maximum, minimum, on_bits
from .approximation import on_disk, on_interval
from .complex import Complex
from .dual import Dual
from .precision import Precision, magnitude, narrow, plain
from .scaled import VAST_EXPONENT, Scaled, binary_exponent, power_of_two, shifted
from .secant import Secant
from .wide import Wide

PI = Fraction("3.14159265358979323846264338327950288419716939937510")
LN2 = Fraction("0.69314718055994530941723212145817656807550013436025")
_TAN_PI_8 = math.sqrt(2) - 1
#: Inside this radius (e^x − 1)/x is summed as a series; outside, the subtraction loses little.
_EXPREL_RADIUS = 0.5
#: Inside this radius log(1 + x)/x is summed as a series. The ends of a secant differ by less, relatively.
LOGREL_RADIUS = 1 / 48
#: The absolute error of a logarithm in double-double is up to 4 units. Outside that radius |log(1 + x)| is at least
#: about the radius, which gives this relative error.
WIDE_LOG_NOISE = 4 / LOGREL_RADIUS
#: The interval of the polynomial for e^r: (log 2)/2 = 0.3466, rounded up.
_EXP_RADIUS = 0.35
#: That for cos r and sin(r)/r, in r²: (π/4)² = 0.6169, rounded up.
_CIS_RADIUS = 0.62
#: That for atanh s, in s²: ((√2 − 1)/(√2 + 1))² = 0.02944, rounded up.
_ATANH_RADIUS = 0.0295
#: The middle of the interval of `_centred`: −tan²(π/8)/2 = −0.0858, rounded away from 0.
_ATAN_CENTRE = Fraction(-43, 500)
#: In units of a float64. The part of `extended_log` that is summed in float64 is below 0.024, and has 8 roundings.
EXTENDED_LOG_NOISE = 0.2


def _exp_taylor(k: int) -> Fraction:
    return Fraction(1, math.factorial(k))


def _exprel_taylor(k: int) -> Fraction:
    return _exp_taylor(k + 1)


def _cos_taylor(k: int) -> Fraction:
    return (-1) ** k * _exp_taylor(2 * k)


def _sinc_taylor(k: int) -> Fraction:
    return (-1) ** k * _exp_taylor(2 * k + 1)


def _atanh_taylor(k: int) -> Fraction:
    """Of (atanh(x)/x − 1)/x², in powers of x²."""
    return Fraction(1, 2 * k + 3)


def _logrel_taylor(k: int) -> Fraction:
    return Fraction((-1) ** k, k + 1)


def nearest_integer(x: Number) -> Lanes:
    return intrinsic("rint", x)


def _reduced(x: Number, period: Fraction) -> tuple[Number, Lanes]:
    """x − k period, and the integer k that makes it smallest. In float64, by Cody and Waite's split of the period."""
    k = nearest_integer(narrow(x) * (1 / period))
    if isinstance(x, Wide):
        return x - Wide.lift(k) * period, k
    leading = Fraction(round(period * 2**32), 2**32)  # so short that its product with k is exact
    return (x - k * leading) - k * (period - leading), k


def _cis(angle: Number) -> Complex:
    """e^(i angle)."""
    rest, quarters = _reduced(angle, PI / 2)
    if isinstance(angle, Wide):
        rest = where(abs(quarters) < VAST_EXPONENT, rest, math.nan)
    square = rest * rest
    near = Complex(on_interval(_cos_taylor, square, _CIS_RADIUS), rest * on_interval(_sinc_taylor, square, _CIS_RADIUS))
    quadrant = quarters - 4 * nearest_integer(quarters * 0.25 - 0.375)  # quarters mod 4
    turned = where(abs(quadrant - 2).same(1), Complex(-near.imag, near.real), near)
    return where(quadrant > 1.5, -turned, turned)


def _exp(x: Number, may_be_vast: bool = False) -> Scaled:
    if isinstance(x, Complex):
        size = _exp(x.real, may_be_vast)
        return Scaled(_cis(x.imag) * size.mantissa, size.exponent)
    rest, k = _reduced(x, LN2)
    if isinstance(x, Wide):  # a float64 x near 2^50 is itself rounded by 1/8, so it needs no such test
        rest = where(abs(k) < VAST_EXPONENT, rest, 0 if may_be_vast else math.nan)
    return Scaled(on_interval(_exp_taylor, rest, _EXP_RADIUS), k)


_wide_exp = subroutine(_exp)


def exp(x: Number, may_be_vast: bool = False) -> Scaled:
    """e^x, with its exponent apart.

    In double-double the result is nan once that exponent reaches `VAST_EXPONENT`: the exponent may have been rounded,
    and a later product could cancel its leading digits. If it `may_be_vast`, the result is instead right in its
    direction, and in its logarithm to the last digit of a float64.
    """
    if isinstance(x, Secant):
        start, step = exp(x.start), x.end - x.start
        growth = exp(step).unscaled()
        return Scaled(Secant(1, growth, x.slope * exprel(step, growth)) * start.mantissa, start.exponent)
    if isinstance(x, Dual):
        value = exp(x.value, may_be_vast)
        return Scaled(x.chained(value.mantissa, value.mantissa), value.exponent)
    if Precision.of(x) is Precision.WIDE:
        return _wide_exp(Precision.WIDE.round(x), may_be_vast)
    return _exp(x)


def exp_and_excess(x: Lanes) -> tuple[Lanes, Lanes]:
    """e^x and e^x − 1, each right to its last digits, for a real x within ±700."""
    rest, k = _reduced(x, LN2)
    excess, scale = rest * on_interval(_exprel_taylor, rest, _EXP_RADIUS), power_of_two(k)
    return scale * excess + scale, scale * excess + (scale - 1)


def exprel(x: Number, exp_x: Number) -> Number:
    """(e^x − 1)/x, given x and e^x."""
    small = magnitude(plain(x)) < _EXPREL_RADIUS
    return where(small, on_disk(_exprel_taylor, x, _EXPREL_RADIUS), (exp_x - 1) / x)


def _log_parts(x: Lanes, above_one: Callable[[Lanes, Lanes], Lanes]) -> tuple[Lanes, Lanes, Lanes]:
    """k, s and t with log x = k log 2 + 2s + t, where t = 2 (atanh s − s).

    above_one(k, 2^−k) must give x 2^−k − 1, which the caller may know to more digits than x has.
    """
    k = binary_exponent(x * math.sqrt(2))
    excess = above_one(k, power_of_two(-k))
    ratio = excess / (excess + 2)
    square = ratio * ratio
    return k, ratio, (ratio + ratio) * square * on_interval(_atanh_taylor, square, _ATANH_RADIUS)


def _real_log(x: Lanes, extra: Number = 0) -> Lanes:
    """log(x + extra), where extra is what rounding took from x."""
    k, ratio, rest = _log_parts(x, lambda _, scale: (x * scale - 1) + extra * scale)
    return k * LN2 + (2 * ratio + rest)


def rough_log(x: Lanes) -> Lanes:
    """log x to within 0.3 %, for choosing among methods. The logarithm of the mantissa is a fitted cubic."""
    scaled = x * math.sqrt(2)
    excess = on_bits(scaled, ("and", (1 << 52) - 1), ("or", 1023 << 52)) * math.sqrt(0.5) - 1
    return binary_exponent(scaled) * LN2 + excess * (1.0008 + excess * (0.3097 * excess - 0.5205))


def _log_parts_of_sum(x: Lanes, one_plus_x: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """`_log_parts` of 1 + x. Where that is next to 1, x itself has more digits."""
    return _log_parts(one_plus_x, lambda k, scale: where(k.same(0), x, one_plus_x * scale - 1))


def log_tail(x: Lanes, one_plus_x: Lanes) -> Lanes:
    """log(1 + x) − x for a real x in float64, without cancellation. Each argument is right to its own last digits."""
    k, ratio, rest = _log_parts_of_sum(x, one_plus_x)
    return where(k.same(0), rest - ratio * x, (k * LN2 + (2 * ratio + rest)) - x)


def log_of_sum(x: Number, one_plus_x: Number) -> Number:
    """log(1 + x), given x and 1 + x, each right to its own last digits.

    In float64 x must be real. In double-double it may be complex, and the relative error is up to `WIDE_LOG_NOISE`
    units.
    """
    if isinstance(x, Dual):
        return one_plus_x.chained(log_of_sum(x.value, one_plus_x.value), 1 / one_plus_x.value)
    if Precision.of(x) is Precision.WIDE:
        return _wide_log_of_sum(x, one_plus_x)
    k, ratio, rest = _log_parts_of_sum(x, one_plus_x)
    return k * LN2 + (2 * ratio + rest)


def _extended_half_log(x: Wide) -> Wide:
    """½ log x = ½ k log 2 + atanh((m − 1)/(m + 1)), for x = m 2^k."""
    k = binary_exponent(narrow(x) * math.sqrt(2))
    mantissa = shifted(x, -k)
    ratio = (mantissa - 1) / (mantissa + 1)
    square = narrow(ratio) * narrow(ratio)
    return Wide.lift(k) * (LN2 / 2) + ratio + narrow(ratio) * square * on_interval(_atanh_taylor, square, _ATANH_RADIUS)


def extended_log(z: Number) -> Number:
    """log z of a double-double with Re z ≥ 0, to `EXTENDED_LOG_NOISE` absolutely, for less work than `log`.

    Only the first terms of the series for atanh and atan are taken in double-double. A complex z is within 1e±150.
    """
    if not isinstance(z, Complex):
        return 2 * _extended_half_log(z)
    size = _extended_half_log(z.norm())
    sign = intrinsic("copysign", 1, narrow(z.imag))
    height = z.imag.each(lambda part: part * sign)
    is_steep = narrow(height) > narrow(z.real)
    small, big = where(is_steep, (z.real, height), (height, z.real))
    far = narrow(small) > _TAN_PI_8 * narrow(big)
    tangent = where(far, small - big, small) / where(far, small + big, big)
    square = -(narrow(tangent) * narrow(tangent))
    angle = tangent + narrow(tangent) * square * _centred(square) + where(far, Wide.lift(PI / 4), 0)
    return Complex(size, where(is_steep, PI / 2 - angle, angle).each(lambda part: part * sign))


@subroutine
def _wide_log_of_sum(x: Number, one_plus_x: Number) -> Number:
    is_small, series = magnitude(x) < LOGREL_RADIUS, on_disk if isinstance(x, Complex) else on_interval
    near = if_any(is_small, lambda _: x * series(_logrel_taylor, x, LOGREL_RADIUS), x)
    return if_any(~is_small, lambda _: log(one_plus_x), near)


def _angle(z: Complex) -> Lanes:
    """arg z. Beyond π/8, atan(p/q) = π/4 + atan((p − q)/(p + q))."""
    x, y = abs(z.real), abs(z.imag)
    small, big = minimum(x, y), maximum(x, y)
    far = small > _TAN_PI_8 * big
    tangent = where(far, small - big, small) / where(far, small + big, big)
    square = -(tangent * tangent)
    angle = tangent + tangent * square * _centred(square)
    angle = angle + where(far, PI / 4, 0)
    angle = where(y > x, PI / 2 - angle, angle)
    return intrinsic("copysign", where(z.real < 0, PI - angle, angle), z.imag)


def _atan_taylor(k: int) -> Fraction:
    """`_atanh_taylor` about the middle of the range that `_angle` uses, which saves a third of the terms."""
    return sum((_atanh_taylor(j) * math.comb(j, k) * _ATAN_CENTRE ** (j - k) for j in range(k, k + 40)), Fraction())


def _centred(square: Lanes) -> Lanes:
    """(atanh(x)/x − 1)/x² at x² = square, for −tan²(π/8) ≤ square ≤ 0. So atan t = t − t³ _centred(−t²)."""
    return on_interval(_atan_taylor, square - _ATAN_CENTRE, -float(_ATAN_CENTRE))


@subroutine
def _wide_log(x: Number) -> Number:
    """From the float64 logarithm g: log x = g + log(1 + m) ≈ g + m − m²/2, where m = x e^(−g) − 1."""
    guess = Precision.WIDE.round(log(narrow(x)))
    inverse = exp(-guess)
    miss = shifted(x, inverse.exponent) * inverse.mantissa - 1
    return guess + (miss - 0.5 * narrow(miss) * narrow(miss))


def log(x: Number) -> Number:
    """The principal logarithm, for |x| within 1e±150. The sign of a zero picks the side of the cut."""
    if isinstance(x, Secant):
        inverse = 1 / x.start
        start, step = log(x.start), (x.end - x.start) * inverse
        ratio = on_disk(_logrel_taylor, step, LOGREL_RADIUS)
        return Secant(start, start + step * ratio, x.slope * inverse * ratio)
    if isinstance(x, Dual):
        return x.chained(log(x.value), 1 / x.value)
    if Precision.of(x) is Precision.WIDE:
        return _wide_log(x)
    if isinstance(x, Complex):
        return Complex(0.5 * _real_log(x.norm()), _angle(x))
    return _real_log(x)


def log1p(x: Number) -> Number:
    """log(1 + x) for |1 + x| ≥ ½, in float64 with a relative error that stays small as x does."""
    if isinstance(x, Dual):
        return x.chained(log1p(x.value), 1 / (1 + x.value))
    if Precision.of(x) is Precision.WIDE:
        return log(1 + x)
    if isinstance(x, Complex):
        return Complex(0.5 * log1p(x.real * (2 + x.real) + x.imag * x.imag), _angle(1 + x))
    return _real_log(*(Wide.lift(x) + 1).parts)


def log_and_reciprocal(x: Number) -> tuple[Number, Number]:
    """log x and 1/x, for x of any normal size: it is scaled first, so that |x|² stays in range."""
    if isinstance(x, Dual):
        logarithm, inverse = log_and_reciprocal(x.value)
        return x.chained(logarithm, inverse), x.chained(inverse, -inverse * inverse)
    mantissa, k = Scaled(x).normalised()
    return log(mantissa) + Precision.of(x).round(k) * LN2, shifted(1 / mantissa, -k)


class _Squaring(NamedTuple):
    """The power is product × square^left."""

    left: Lanes
    square: Scaled
    product: Scaled


def integer_power(x: Number, n: Lanes) -> Scaled:
    """x^n for a whole n of either sign, by repeated squaring."""

    def step(now: _Squaring) -> _Squaring:
        left, square, product = now
        half = (0.5 * left).floor()
        return _Squaring(
            half, square.times(square).normalised(), where(left > 2 * half, product.times(square), product)
        )

    base = Scaled(where(n < 0, 1 / x, x)).normalised()
    return repeat(lambda now: now.left > 0, step, _Squaring(abs(n), base, Scaled(1))).product


def sqrt(x: Number, real_root: Callable[[Lanes], Lanes] = lambda x: x**0.5) -> Number:
    """The principal root, for |x| within 1e±150. `real_root` takes the roots of real float64 on the way."""
    if isinstance(x, Dual):
        root = sqrt(x.value, real_root)
        return x.chained(root, 0.5 / root)
    if Precision.of(x) is Precision.WIDE:
        guess = Precision.WIDE.round(sqrt(narrow(x), real_root))
        return guess + narrow(x - guess * guess) * (0.5 / narrow(guess))
    if isinstance(x, Complex):
        big = real_root(0.5 * (real_root(Lanes.of(x.norm())) + abs(x.real)))
        small = 0.5 * x.imag / big
        return where(x.real < 0, Complex(abs(small), intrinsic("copysign", big, x.imag)), Complex(big, small))
    return real_root(x)
