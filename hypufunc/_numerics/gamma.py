"""1/Γ, which is entire, of every kind of number."""

import math
from fractions import Fraction
from functools import cache

from .._lanes.control import count, if_any, subroutine
from .._lanes.trees import Compound, where
from .._lanes.values import Index, Lanes, Number, largest_index, maximum
from .complex import Complex
from .elementary import exp, log, nearest_integer
from .polynomials import horner, on_disk, on_interval
from .precision import Precision, ones_like, plain, real_part
from .scaled import Factor, Scaled
from .wide import Wide

_EULER = Fraction("0.57721566490153286060651209008240243104215933593992")
_LOG_ROOT_TWO_PI = Fraction("0.91893853320467274178032973640561763986139747363778")
#: From this real part on, so many terms of Stirling's series give 32 digits.
_STIRLING_START, _STIRLING_TERMS = 20, 16
#: Half a unit, and room for the step of a secant.
_TAYLOR_RADIUS = 0.76
#: The factorial of this, and its derivatives, are far from overflow.
_LONGEST_PLAIN_PRODUCT = 150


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
    """Of 1/Γ(1 + x) (DLMF 5.7.2)."""
    if k == 0:
        return Fraction(1)
    total = _EULER * _taylor(k - 1) - sum((-1) ** j * _zeta(j) * _taylor(k - j) for j in range(2, k + 1))
    return Fraction(round(total / k * 10**50), 10**50)


def rising(x: Number, length: Lanes, direction: Number = 1) -> Scaled:
    """x (x + d) (x + 2d) … with `length` factors."""

    def product(length: Lanes, normalising: bool) -> Scaled:
        def multiply(_: Index, state: tuple[Lanes, Scaled]) -> tuple[Lanes, Scaled]:
            j, so_far = state
            so_far = so_far.times(Scaled(where(j < length, x + j * direction, 1)))
            return j + 1, so_far.normalised() if normalising else so_far

        # Lanes that are done go on multiplying by 1, which is cheaper than holding them.
        return count(largest_index(where(length > 0, length, 0)), multiply, (Lanes.of(0), Scaled(1)))[1]

    if Precision.of(x) is Precision.WIDE:
        return product(length, True).normalised()
    is_long = length > _LONGEST_PLAIN_PRODUCT
    return if_any(is_long, lambda _: product(length, True), product(where(is_long, 0, length), False))


@subroutine
def near_axis(x: Number, precision: Precision, without_zero: bool = False) -> Factor:
    """1/Γ(x) for an exact x on or next to the real axis, by stepping to 1 (DLMF 5.5.1).

    With `without_zero`, the factor x − k that vanishes at the nearest pole k ≤ 0 is left out.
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
    # A derivative or a slope can cancel, down from about the size of the value.
    return Factor(value.normalised(), ones_like(x) * (1 + 0.4 * steps))


@subroutine
def _by_stirling(x: Number) -> Factor:
    """DLMF 5.11.1, always in double-double: the exponent is large, and its error is the result's."""
    steps = maximum(nearest_integer(_STIRLING_START + 0.5 - real_part(x)), 0)
    far = x + steps
    inverse = 1 / far
    coefficients = [_bernoulli(2 * k) / (2 * k * (2 * k - 1)) for k in range(1, _STIRLING_TERMS + 1)]
    series = horner(coefficients, inverse * inverse, _STIRLING_START**-2.0) * inverse
    value = exp(far - (far - 0.5) * log(far) - series - _LOG_ROOT_TWO_PI).times(rising(x, steps))
    return Factor(value, steps + 8 * abs(plain(far)))


def of_positive(x: Number, precision: Precision) -> Factor:
    """1/Γ(x) for an exact x > 0. In double-double the cost does not grow with x."""
    if precision is Precision.DOUBLE:
        return near_axis(x, precision, False)
    is_large = real_part(x) > _STIRLING_START
    small = if_any(~is_large, lambda _: near_axis(where(is_large, 1, x), precision, False)[:2], (Scaled(1), 0))
    return Factor(*if_any(is_large, lambda _: _by_stirling(where(is_large, x, 2 * _STIRLING_START))[:2], small))


def reciprocal_gamma(x: Number, precision: Precision) -> Factor:
    """1/Γ(x) for an exact x. It is exactly 0 at a pole, and keeps its relative accuracy next to one."""
    if not isinstance(plain(x), Complex):
        return near_axis(x, precision, False)
    (mantissa, exponent), noise, _ = _by_stirling(x)
    noise = noise if precision is Precision.WIDE else 2
    return Factor(Scaled(precision.round(mantissa), exponent), ones_like(x) * noise)
