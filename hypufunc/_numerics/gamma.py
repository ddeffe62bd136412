"""1/Γ, which is entire, of every kind of number; and rising factorials.

Three formulas cover the plane:

    next to the real axis   the Taylor series of 1/Γ(1 + f) for |f| ≤ ½ (DLMF 5.7.1), and Γ(x + 1) = x Γ(x) (5.5.1)
    elsewhere               Stirling's series (5.11.1), after steps to the right by 5.5.1 if |x| is small
    far to the left         reflection, 1/Γ(x) = Γ(1 − x) sin(πx)/π (5.5.3)

Arguments are exact, so the distance to a pole keeps all its digits. Each result is a `Factor`, whose noise grows with
the number of steps, or with |x log x|, since the absolute error of log Γ is the relative error of Γ.
"""

import math
from fractions import Fraction
from functools import cache

from .._lanes.across import is_lone_point
from .._lanes.control import count, if_any, subroutine
from .._lanes.trees import Compound, where
from .._lanes.values import Index, Lanes, Number, largest_index, maximum, minimum
from .approximation import horner, on_disk, on_interval
from .complex import Complex
from .elementary import EXTENDED_LOG_NOISE, PI, exp, exprel, extended_log, log, nearest_integer, sqrt
from .precision import Precision, has_slopes, low_part, narrow, ones_like, plain, real_part, rough_magnitude, tightened
from .scaled import Factor, Scaled, shifted
from .wide import Wide, loosely

_EULER = Fraction("0.57721566490153286060651209008240243104215933593992")
_LOG_ROOT_TWO_PI = Fraction("0.91893853320467274178032973640561763986139747363778")
#: For Re x ≥ 0 and |x| ≥ _STIRLING_START, Stirling's series gives 32 digits with _STIRLING_TERMS terms.
_STIRLING_START = 20
_STIRLING_TERMS = 16
#: For a real x from here on, the same terms give 18 digits.
_DOUBLE_STIRLING_START = 7
#: For Re x ≥ 0 and |x| ≥ _MODEST_START, it is right to a tenth of a float64's unit with _MODEST_TERMS terms.
_MODEST_START = 8
_MODEST_TERMS = 10
#: The number of steps along the axis that cost as much as Stirling's series, in double-double.
_MOST_STEPS = 24
#: The length of a rising factorial whose product costs as much as two gamma functions.
_LONGEST_PRODUCT = 64
#: Beyond this size of log Γ, a float no longer picks the nearest multiple of log 2 or π/2 in `exp`.
_LARGEST_LOGARITHM = 2.0**49
#: The disk of the Taylor series of 1/Γ(1 + x): ½ from the nearest integer, and a margin for the step of a secant.
_TAYLOR_RADIUS = 0.76
#: Next to the axis a derivative or a slope of 1/Γ can cancel, from terms of up to _STEEPNESS |1/Γ|: the Taylor
#: polynomial and the nearest factor each have a logarithmic derivative of up to 2.
_STEEPNESS = 4
#: A product of this length needs no exponent of its own: 150! = 6e262, and its derivatives, are far from overflow.
_LONGEST_PLAIN_PRODUCT = 150
#: Up to this size, six gamma functions in double-double are together right to the last digit of a float64.
LARGEST_ARGUMENT = 1e11
#: With a smaller part in its argument, the low part of 1/Γ next to a pole would underflow.
LEAST_PART = 1e-250


@cache
def _bernoulli(n: int) -> Fraction:
    return Fraction(1) if n == 0 else -sum(math.comb(n + 1, k) * _bernoulli(k) for k in range(n)) / Fraction(n + 1)


@cache
def _zeta(s: int) -> Fraction:
    """By Euler–Maclaurin summation (DLMF 25.2.9), to 50 digits."""
    n = Fraction(32)
    total = sum(Fraction(1, k**s) for k in range(1, 32)) + n ** (1 - s) / (s - 1) + n**-s / 2
    for k in range(1, 26):
        total += math.comb(s + 2 * k - 2, 2 * k - 1) * _bernoulli(2 * k) / (2 * k) * n ** (1 - s - 2 * k)
    return Fraction(round(total * 10**50), 10**50)


@cache
def _taylor(k: int) -> Fraction:
    """The coefficient of x^k in 1/Γ(1 + x), by the recurrence DLMF 5.7.2."""
    if k == 0:
        return Fraction(1)
    total = _EULER * _taylor(k - 1) - sum((-1) ** j * _zeta(j) * _taylor(k - j) for j in range(2, k + 1))
    return Fraction(round(total / k * 10**50), 10**50)


def rising(x: Number, length: Lanes, direction: Number = 1) -> Scaled:
    """x (x + d) (x + 2d) … with `length` factors, where d is the `direction`."""

    def product(length: Lanes, normalising: bool) -> Scaled:
        def multiply(_: Index, state: tuple[Lanes, Scaled]) -> tuple[Lanes, Scaled]:
            j, so_far = state
            so_far = so_far.times(Scaled(where(j < length, x + j * direction, 1)))
            return j + 1, so_far.normalised() if normalising else so_far

        # Lanes that are done go on multiplying by 1, which is cheaper than holding them.
        _, whole = count(largest_index(where(length > 0, length, 0)), multiply, (Lanes.of(0), Scaled(1)))
        return whole

    if Precision.of(x) is Precision.WIDE:
        return product(length, True).normalised()
    is_long = length > _LONGEST_PLAIN_PRODUCT
    return if_any(is_long, lambda _: product(length, True), product(where(is_long, 0, length), False))


@subroutine
def near_axis(x: Number, precision: Precision, without_zero: bool = False) -> Factor:
    """1/Γ(x) for an exact x = k + f on or next to the real axis, where k is the nearest integer:

        1/Γ(x) = 1/Γ(1 + f) / ((f + 1)(f + 2) … (f + k − 1))     for k > 0
        1/Γ(x) = 1/Γ(1 + f) × f (f − 1) … (f + k)                for k ≤ 0

    With `without_zero`, the factor f, which vanishes at the pole, is left out.
    """
    k = nearest_integer(real_part(x))
    fraction = precision.sum(x, -k)
    is_simple = not isinstance(fraction, Compound) or isinstance(fraction, Wide)
    central = (on_interval if is_simple else on_disk)(_taylor, fraction, 0.5 if is_simple else _TAYLOR_RADIUS)
    positive = k > 0
    direction, steps = where(positive, 1, -1), where(positive, k - 1, -k)
    product = rising(fraction + direction, steps, direction)
    beyond = product.mantissa if without_zero else product.mantissa * fraction
    value = Scaled(central * where(positive, 1 / product.mantissa, beyond), -direction * product.exponent)
    # The direct path counts every rounding, as its other errors leave no margin. A step has 2. The 1.5 units of
    # f ± 1 enter each factor, and add under 3 + 0.4 steps. The polynomial and the products around it have 5 more.
    noise = 8 + 2.4 * steps if is_lone_point() else 1 + 0.4 * steps
    return Factor(value.normalised(), ones_like(x, _STEEPNESS) * noise)


def _stirling_coefficients(terms: int) -> list[Fraction]:
    return [_bernoulli(2 * k) / (2 * k * (2 * k - 1)) for k in range(1, terms + 1)]


def _stirling_series(inverse: Number) -> Number:
    """Σ B_2k / (2k (2k − 1) x^(2k−1)), from 1/x."""
    return horner(_stirling_coefficients(_STIRLING_TERMS), inverse * inverse, _STIRLING_START**-2.0) * inverse


@subroutine
def tamed_reciprocal_gamma(x: Number) -> Factor:
    """x^x e^(−x)/Γ(x) in float64, for a real x > 0 of any size. It is about √(x/2π)."""
    is_small = real_part(x) < _DOUBLE_STIRLING_START

    def by_steps(_: tuple[Number, Number]) -> tuple[Number, Number]:
        small = where(is_small, x, 1)
        (steps, noise, _gross), logarithm = near_axis(small, Precision.DOUBLE, False), log(small)
        value = steps.times(exp(small * (logarithm - 1))).unscaled()
        return value, noise + ones_like(x) * (4 + 2 * abs(plain(logarithm)) * (plain(small) + 1) + plain(small))

    far = sqrt(x) * exp(-_stirling_series(1 / x) - _LOG_ROOT_TWO_PI).unscaled()
    value, noise = if_any(is_small, by_steps, (far, 6))
    return Factor(Scaled(value), noise)


@subroutine
def _by_stirling(x: Number) -> Factor:
    """1/Γ(x) = (x)_n / Γ(y) with y = x + n, where log Γ(y) = (y − ½) log y − y + log √(2π) + Stirling's series.

    It always works in double-double: the logarithm is large, and its absolute error is the result's relative error.
    """
    is_high = abs(Lanes.of(Complex.of(plain(x)).imag)) > _STIRLING_START
    steps = maximum(nearest_integer(where(is_high, 0, _STIRLING_START) + 0.5 - real_part(x)), 0)
    far = x + steps
    inverse, logarithm = 1 / far, log(far)
    series = _stirling_series(inverse)
    value = exp(far - (far - 0.5) * logarithm - series - _LOG_ROOT_TWO_PI).times(rising(x, steps))
    # log y is off by 1 + |log y| units, which the factor y makes `size`. The product, the sums and the reduction in
    # exp add as much again.
    size = abs(plain(far)) * (1 + abs(plain(logarithm)))
    return Factor(value, where(size < _LARGEST_LOGARITHM, steps + 2 * size, math.inf))


def modest_reciprocal_gamma(x: Complex) -> Factor:
    """1/Γ(x) in float64 for an exact complex x of modest size, at a quarter of the cost that any size takes.

    With Re x ≥ 0, Stirling's series is off by at most 1 + √(πk) times the k-th term, the first that is left out.
    """
    height = narrow(x.imag)
    steps = maximum(-(real_part(x) - maximum(_MODEST_START**2 - height * height, 0) ** 0.5).floor(), 0)

    def multiply(j: Index, product: Number) -> Number:
        factor = where(j.as_lanes() < steps, Precision.WIDE.plus_integer(x, j.as_lanes()), 1)
        with loosely():
            return product * factor

    product = narrow(tightened(count(largest_index(minimum(maximum(0, steps), _LONGEST_PLAIN_PRODUCT)), multiply, 1)))
    far = Precision.WIDE.plus_integer(x, steps)
    inverse = 1 / narrow(far)
    series = horner(_stirling_coefficients(_MODEST_TERMS), inverse * inverse, 1) * inverse
    logarithm = far - (far - 0.5) * extended_log(far) - _LOG_ROOT_TWO_PI - series
    mantissa, exponent = exp(narrow(logarithm))
    value = Scaled(product).normalised().times(Scaled(mantissa + mantissa * low_part(logarithm), exponent))
    # 10 units for exp, two products and the roundings before them. The error of the logarithm is multiplied by `far`.
    noise = 10 + EXTENDED_LOG_NOISE * rough_magnitude(far)
    return Factor(value, where(steps <= _LONGEST_PLAIN_PRODUCT, noise, math.inf))


def sine_over_pi(x: Number) -> Scaled:
    """sin(πx)/π for an exact x, relatively accurate next to its zeros."""
    k = nearest_integer(real_part(x))
    angle = Complex.of((x - k) * PI)
    turn, weight = exp(Complex(0, angle.real)).mantissa, Wide.lift(sign_of_power(k)) / PI
    if not isinstance(x, Complex):
        return Scaled(turn.imag * weight)
    sign = where(narrow(angle.imag) < 0, -1, 1)
    height = angle.imag * sign
    growth, exponent = exp(height)
    # 1 − e^(−2 height), which must keep its digits next to the axis.
    rest = 2 * height * exprel(-2 * height, shifted(1 / (growth * growth), -2 * exponent))
    return Scaled(Complex(turn.imag * (2 - rest), turn.real * rest * sign) * (growth * weight), exponent - 1)


@subroutine
def _far_from_zero(x: Number) -> Factor:
    """1/Γ(x) by Stirling's series, reflected (DLMF 5.5.3) where the steps to the right would be many."""
    if has_slopes(x):
        return _by_stirling(x)
    is_left = real_part(x) < -_STIRLING_START
    direct = _by_stirling(where(is_left, 1 - x, x))

    def reflect(_: tuple[Scaled, Number]) -> tuple[Scaled, Number]:
        # The sine's error is below that of Γ(1 − x), whose logarithm is the larger.
        return sine_over_pi(x).over(direct.scaled).normalised(), 2 * direct.noise

    return Factor(*if_any(is_left, reflect, (direct.scaled, direct.noise)))


def reciprocal_gamma(x: Number, precision: Precision) -> Factor:
    """1/Γ(x) for an exact x. It is exactly 0 at a pole, and keeps its relative accuracy next to one.

    In double-double the cost does not grow with x, unless x has slopes and lies far to the left. Beyond |x| of about
    1e13 the noise is inf.
    """
    is_wide = precision is Precision.WIDE
    if isinstance(plain(x), Complex):
        (mantissa, exponent), noise, _ = _far_from_zero(x) if is_wide else _by_stirling(x)
        return Factor(Scaled(precision.round(mantissa), exponent), ones_like(x) * (noise if is_wide else 2))
    return _on_axis(x) if is_wide else near_axis(x, precision, False)


@subroutine
def _on_axis(x: Number) -> Factor:
    """1/Γ(x) for a real x in double-double: by steps if they are few, and else by Stirling's series."""
    is_far = (real_part(x) if has_slopes(x) else abs(real_part(x))) > _MOST_STEPS

    def far(_: tuple[Scaled, Number]) -> tuple[Scaled, Number]:
        value, noise, _gross = _far_from_zero(where(is_far, x, _MOST_STEPS))
        return value, ones_like(x) * noise

    def near(_: tuple[Scaled, Number]) -> tuple[Scaled, Number]:
        value, noise, _gross = near_axis(where(is_far, 1, x), Precision.WIDE, False)
        return value, noise

    return Factor(*if_any(is_far, far, if_any(~is_far, near, (Scaled(1), 0))))


def sign_of_power(k: Lanes) -> Lanes:
    """(−1)^k."""
    return 1 - 2 * abs(k - 2 * nearest_integer(0.5 * k))


def gamma_sign(x: Number) -> Lanes:
    """The sign of Γ at the real part of an exact x, which is not a pole."""
    x = Wide.of(Complex.of(x).real)
    whole = x.high.floor()
    sign = sign_of_power(whole) * sign_of_power(narrow(x - whole).floor())
    return where(x.high > 0, 1, sign)


@subroutine
def rising_factorial(x: Number, n: Lanes) -> Factor:
    """(x)_n for an exact x and a whole n ≥ 0, in double-double, at a cost that does not grow with either."""
    is_long = n > _LONGEST_PRODUCT

    def by_gammas(_: tuple[Scaled, Number]) -> tuple[Scaled, Number]:
        # The far end must be no pole: (x)_n = (−1)^n (1 − x − n)_n (DLMF 5.2.6).
        is_left = real_part(x + n) < 0.5
        first, last = where(is_left, (1 - (x + n), 1 - x), (x, x + n))
        top, bottom = (reciprocal_gamma(end, Precision.WIDE) for end in (first, last))
        ratio = top.scaled.over(bottom.scaled).times(Scaled(where(is_left, sign_of_power(n), 1)))
        return ratio.normalised(), top.noise + bottom.noise

    return Factor(*if_any(is_long, by_gammas, (rising(x, where(is_long, 0, n)), n)))
