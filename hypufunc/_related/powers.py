"""A product of principal powers Π base^exponent, as exp(Σ exponent · log base) with a binary exponent of its own.

An absolute error of the sum is the relative error of the product. So the sum is formed in double-double: at first from
logarithms that have a few digits more than a float64, and from full ones if the exponents are too large for that.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from .._lanes.control import if_any
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, intrinsic
from .._methods.summation.estimate import powers
from .._numerics.complex import Complex
from .._numerics.elementary import EXTENDED_LOG_NOISE, LN2, PI, exp, extended_log, log_and_reciprocal, nearest_integer
from .._numerics.gamma import sign_of_power
from .._numerics.precision import Precision, is_nan, largest_part, low_part, narrow, real_part, rough_magnitude, widen
from .._numerics.scaled import Factor, Scaled
from .._numerics.wide import Wide
from .bracketing import ARGUMENT_NOISE

#: The quick way serves while Σ |exponent| is at most this. Its logarithms then cost 80 units, a tenth of the tolerance.
_LARGEST_QUICK_SUM = 400
#: Of the complex exp in float64, and of the correction for the low part of its argument. That argument is below
#: 400 · 710, where the reduction in `exp` is exact and the square of the low part is negligible.
_QUICK_EXP_NOISE = 10
#: The power of two that scales a larger base to 1 is no normal number.
_LARGEST_BASE = 2.0**1021


class Power(NamedTuple):
    base: Number
    exponent: Number
    #: Whether it is part of the product.
    counts: Mask


class _Degenerate(NamedTuple):
    """What a logarithm cannot carry."""

    #: ±1, from whole powers of negative real bases; nan where the product has no value in this field.
    sign: Number = 1
    #: The sum of the exponents of the bases that are 0, and how many those are.
    order_of_zero: Number = 0
    zeros: Number = 0


def _signed(x: Number, sign: Lanes) -> Number:
    return Complex(*(_signed(part, sign) for part in x.parts)) if isinstance(x, Complex) else x.each(sign.__mul__)


def _regular_base(base: Number) -> Number:
    """1 in the place of 0, and |base| for a real one."""
    base = where(largest_part(base).same(0), 1, base)
    return base if isinstance(base, Complex) else _signed(base, intrinsic("copysign", 1, narrow(base)))


def _note_degenerate(power: Power, so_far: _Degenerate) -> _Degenerate:
    base, exponent, _ = power
    is_zero, sign = largest_part(base).same(0), where(is_nan(base) | (largest_part(base) > _LARGEST_BASE), math.nan, 1)
    if not isinstance(base, Complex):
        whole = nearest_integer(real_part(exponent))
        of_negative = where(largest_part(exponent - whole).same(0), sign_of_power(whole), math.nan)
        sign = where(narrow(base) < 0, sign * of_negative, sign)
    order = so_far.order_of_zero + where(is_zero, real_part(exponent), 0)
    return _Degenerate(so_far.sign * sign, order, so_far.zeros + where(is_zero, 1, 0))


def _quick_log(base: Number) -> Number:
    """In the left half-plane, log z = log(−z) ± iπ."""
    if not isinstance(base, Complex):
        return extended_log(base)
    (mantissa, k), is_left = Scaled(base).normalised(), narrow(base.real) < 0
    half_turns = where(is_left, intrinsic("copysign", 1, narrow(base.imag)), 0)
    logarithm = extended_log(_signed(mantissa, Lanes.of(where(is_left, -1, 1))))
    return logarithm + Complex(Wide.lift(k) * LN2, Wide.lift(half_turns) * PI)


def _quickly(factors: Sequence[Power], exponents: Number, _nothing: object) -> tuple[Scaled, Number]:
    def plus(power: Power, total: Number) -> Number:
        return total + power.exponent * _quick_log(_regular_base(power.base))

    total: Number = 0
    for power in factors:
        total = if_any(power.counts, partial(plus, power), total)
    mantissa, exponent = exp(narrow(total))
    noise = (_QUICK_EXP_NOISE + EXTENDED_LOG_NOISE * exponents) * (Precision.DOUBLE.unit / Precision.WIDE.unit)
    return Scaled(widen(mantissa + mantissa * low_part(total)), exponent), noise


def _fully(factors: Sequence[Power], exponents: Number, _nothing: object) -> tuple[Scaled, Number]:
    def pair(power: Power, _nothing: object) -> tuple[Number, Number]:
        return power.exponent, log_and_reciprocal(_regular_base(power.base))[0]

    pairs = [if_any(power.counts, partial(pair, power), (0, 0)) for power in factors]
    return powers(Precision.WIDE, *pairs, inherited=ARGUMENT_NOISE * exponents)[:2]


def product_of_powers(factors: Sequence[Power], may_be_quick: Mask | bool) -> Factor:
    """Its noise is in wide units. It is nan where it is infinite, or complex although its bases are real.

    Bases that are 0 must vanish to the same order in x, so that their exponents add.
    """
    factors = [x._replace(counts=x.counts & ~largest_part(x.exponent).same(0)) for x in factors]
    degenerate, exponents = _Degenerate(), Lanes.of(0)
    for power in factors:
        degenerate = if_any(power.counts, partial(_note_degenerate, power), degenerate)
        exponents = exponents + where(power.counts, rough_magnitude(power.exponent), 0)
    is_quick = (exponents <= _LARGEST_QUICK_SUM) & may_be_quick
    found = if_any((exponents > 0) & ~is_quick, partial(_fully, factors, exponents), (Scaled(1), 0))
    if may_be_quick is not False:
        found = if_any((exponents > 0) & is_quick, partial(_quickly, factors, exponents), found)
    (mantissa, exponent), noise = found
    at_zero = where(degenerate.zeros > 0, where(degenerate.order_of_zero > 0, 0, math.nan), 1)
    return Factor(Scaled(_signed(widen(mantissa), Lanes.of(degenerate.sign * at_zero)), exponent), noise)
