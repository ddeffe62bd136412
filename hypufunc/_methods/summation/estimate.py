"""A value with its error, and how the error passes through products, sums and powers.

Errors are of first order. A unit u is the relative error of one rounding, 2^−53 or 2^−102 (see `Precision`), and a
noise is a relative error counted in units. An `Estimate` holds an absolute error, since its value may have cancelled. A
`Factor` holds a noise, since nothing cancels in a product. Both keep a binary exponent apart, against overflow.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NamedTuple, TypeVar

from ..._lanes.control import if_any
from ..._lanes.trees import leaves, where
from ..._lanes.values import Lanes, Mask, Number, equals, maximum, minimum
from ..._numerics.dual import Dual, without_partials
from ..._numerics.elementary import LOGREL_RADIUS, exp, log, log_of_sum
from ..._numerics.precision import (
    Precision,
    largest_part,
    magnitude,
    narrow,
    ones_like,
    plain,
    rough_magnitude,
    slope_sizes,
)
from ..._numerics.scaled import VAST_EXPONENT, ZERO_EXPONENT, Factor, Scaled, shifted
from ..._numerics.secant import Secant
from ..._numerics.wide import Wide

Result = TypeVar("Result")
#: The least normal float.
_LEAST_ERROR = 2.0**-1022
#: No expansion runs longer.
MAX_TERMS = 10_000
#: The error of p log x is u |p| (_LOG_NOISE |log x| + _LOG_ARGUMENT_NOISE). The first counts the roundings of p, of the
#: logarithm, of their product and of the sum that it enters.
_LOG_NOISE = 4.5
#: x is off by up to two roundings, and a relative error in x is an absolute one in log x.
_LOG_ARGUMENT_NOISE = 2.0
#: The error of exp and of the product that follows, in units.
_EXP_NOISE = 4.0
#: A power in float64 is good enough if its error is below this times the cutoff, which makes a sixth of the tolerance.
_POWER_SHARE = 42


class Job(NamedTuple):
    """How a series is to be summed."""

    precision: Precision
    #: The sum stops when its tail is this small, relatively.
    cutoff: Number
    #: Where finite, the sum has exactly this number of terms instead. None spares the cost of looking.
    terms: Number = None
    #: Of the variant; see `Variant.ranked`. None asks for the formula as it is written.
    rank: Number = None
    #: An expansion's own argument.
    option: Any = None
    #: A `Memo`, for what follows from the parameters alone; or None.
    memo: Any = None
    #: Of the powers in front of the sum, if it differs: a large exponent magnifies the rounding of its logarithm.
    outer: Precision | None = None
    #: A sum that has not converged by then is given up.
    most_terms: int = MAX_TERMS
    #: Whether a sum may stop before its tail is proved small. Its error then shows it. Any gamma function in front
    #: of it is then of a modest argument.
    is_quick: bool = False
    #: Whether the result is for log F: its error then counts against |log F|, and F − 1 should keep its digits.
    is_for_logarithm: Any = False
    #: Whether the call has too few points to fill a vector.
    is_short_call: Any = False
    #: Whether anyone will read the error.
    wants_error: bool = True

    def outer_precision(self) -> Precision:
        return self.outer or self.precision

    def rounded(self, factor: Factor) -> Factor:
        """From the outer precision to that of the sum."""
        if self.outer_precision() is self.precision:
            return factor
        scaled = Scaled(self.precision.round(factor.scaled.mantissa), factor.scaled.exponent)
        return Factor(scaled, factor.noise * (self.outer_precision().unit / self.precision.unit) + _EXP_NOISE)

    def power(self, exponent: Number, z: Number) -> Factor:
        """A leading (1 − z)^exponent of a double-double z, which is made in that precision only where it must be."""

        def exact(_: object = None) -> Factor:
            # The series for a small z never forms 1 − z, so its error falls with z.
            share = minimum(magnitude(plain(z)) * (1 / LOGREL_RADIUS), 1)
            pair = exponent, log_of_sum(-z, 1 - z)
            return self.rounded(powers(Precision.WIDE, pair, is_leading=True, share=share))

        if self.precision is Precision.WIDE:
            return exact()
        quick = powers(self.precision, (exponent, log(self.precision.round(1 - z))))
        return if_any(~(plain(quick.noise) * self.precision.unit < _POWER_SHARE * self.cutoff), exact, quick)

    def once(self, make: Callable[[], Result]) -> Result:
        """For what follows from the parameters alone: a run with a memo makes it at its first point only."""
        return make() if self.memo is None else self.memo.once(make)


class Estimate(NamedTuple):
    """(value ± error) 2^exponent, and the number of terms that it took. An error of 0 says that the value is exact."""

    value: Number
    error: Number
    exponent: Number
    terms: Number

    def times(self, factor: Factor, precision: Precision) -> Estimate:
        """The product's error is (error + u · noise · |value|) |factor|."""
        mantissa, exponent = factor.scaled
        own, size = self.error + precision.unit * rough_magnitude(self.value) * factor.noise, factor.size()
        # The product may underflow, but the error is 0 only if one of its factors is.
        least = minimum(minimum(largest_part(own), _LEAST_ERROR), largest_part(size))
        error = (product := own * size) + ones_like(product) * least
        return Estimate(self.value * mantissa, error, self.exponent + exponent, self.terms)

    def composed(self, arguments: Sequence[Dual], precision: Precision) -> Estimate:
        """`Dual.composed`, for arguments whose partials are 0, ±1 or ±2, so that only its two sums are rounded."""
        value = Dual.of(self.value)
        error = self.error + 2 * precision.unit * Dual(0, *map(rough_magnitude, value.partials))
        return self._replace(value=value.composed(arguments), error=error.composed([*map(magnitude, arguments)]))

    def at_exponent(self, exponent: Number) -> Estimate:
        """The same number, written with another exponent."""
        value, error = shifted((self.value, self.error), self.exponent - exponent)
        return Estimate(value, error, exponent, self.terms)

    def is_exact_zero(self) -> Mask:
        return Lanes.of(sum(map(abs, leaves((narrow(self.value), self.error))))).same(0)

    def common_exponent(self, *others: Estimate) -> Lanes:
        """The largest. That of an exact zero does not count: it could push the others out of range."""
        return reduce(maximum, (where(x.is_exact_zero(), ZERO_EXPONENT, x.exponent) for x in (self, *others)))

    def aligned_to(self, exponent: Number) -> Estimate:
        """As `at_exponent`, for a `common_exponent`, which an exact zero's own may exceed."""
        return self._replace(exponent=minimum(self.exponent, exponent)).at_exponent(exponent)

    def plus(self, other: Estimate) -> Estimate:
        """The errors add. The sum's own rounding is left out: each term's error is several units of it already."""
        top = self.common_exponent(other)
        x, y = self.aligned_to(top), other.aligned_to(top)
        return Estimate(x.value + y.value, x.error + y.error, top, maximum(self.terms, other.terms))


def powers(
    precision: Precision,
    *pairs: tuple[Number, Number],
    is_leading: bool = False,
    inherited: Number = 0,
    share: Number = 1,
) -> Factor:
    """The product of base^exponent over pairs of an exponent and the logarithm of a base.

    It is exp(Σ p log x), so the absolute error of that sum is its relative error.
    - `is_leading`: no other factor of the result is nearly as large or as small, so its exponent may be vast.
    - `inherited`: further units of error, from bases that are off by more than two roundings.
    - `share`: the part of `_LOG_ARGUMENT_NOISE` that applies. It is below 1 where log(1 − z) comes from a series in z.
    """
    total: Number = 0
    noise: Number = _EXP_NOISE + inherited
    for exponent, logarithm in pairs:
        if not (equals(exponent, 0) or equals(logarithm, 0)):
            total = total + precision.round(exponent) * logarithm
            of_logarithm = _LOG_NOISE * rough_magnitude(logarithm) + _LOG_ARGUMENT_NOISE * share
            noise = noise + rough_magnitude(exponent) * of_logarithm
    return Factor(Scaled(1), 0) if equals(total, 0) else exponential(total, noise, precision, is_leading)


def exponential(x: Number, noise: Number, precision: Precision, is_leading: bool) -> Factor:
    """e^x, where x has an absolute error of `noise` units."""
    value = exp(x, is_leading)
    if is_leading and isinstance(without_partials(x), Wide):
        # Of a vast real power only the logarithm counts, and that has the error of a float64 anyway.
        size, own = abs(value.exponent), without_partials(noise)
        is_spared = (size >= VAST_EXPONENT) & (own * precision.unit < size * Precision.DOUBLE.unit)
        noise = noise - where(is_spared, own, 0)
    if isinstance(x, Secant):
        # A derivative of (u^ε − 1)/ε goes like u^ε, but comes from terms like that of log u, which may be far larger.
        gross = rough_magnitude(value.mantissa)
        return Factor(value, noise, gross + Secant(0, 0, gross.start * slope_sizes(x.slope)))
    return Factor(value, noise)
