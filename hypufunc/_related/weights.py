"""The weight of a term: the product of its factors that do not depend on x.

It is computed in double-double with an exponent of its own, once for a run. Each factor brings its noise, and so does
each product. An infinite factor makes the weight nan, which sends the point on to the next form.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .._kernels.kernel import Call, Kernel
from .._lanes.control import count, if_any
from .._lanes.statements import only_if
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask, Number
from .._methods.conditions import degree, is_pole
from .._methods.parameters.regularization import regularized
from .._numerics.complex import Complex
from .._numerics.gamma import LARGEST_ARGUMENT, reciprocal_gamma, sign_of_power, sine_over_pi
from .._numerics.precision import Precision, largest_part, real_part, rough_magnitude
from .._numerics.scaled import Scaled
from .._numerics.wide import Wide
from .powers import Power, product_of_powers
from .rows import Entries, RelatedState, each_entry
from .terms import Kind

#: Of a complex product, or a complex quotient.
_PRODUCT_NOISE = 8
#: The error of sin(πs)/π is at most `_SINE_NOISE` + `_SINE_NOISE_PER_HEIGHT` |Im s|. The first counts the two series
#: and their products; the second, the rounding of π Im s and its reduction in exp, at 4 units for each unit of π Im s.
_SINE_NOISE, _SINE_NOISE_PER_HEIGHT = 32, 4 * math.pi


class Weight(NamedTuple):
    scaled: Scaled
    #: Its relative error, in wide units.
    noise: Number

    def times(self, other: Weight) -> Weight:
        return Weight(self.scaled.times(other.scaled).normalised(), self.noise + other.noise + _PRODUCT_NOISE)

    def where_valid(self, is_valid: Mask) -> Weight:
        return self._replace(noise=where(is_valid, self.noise, math.inf))


class _Weighed(NamedTuple):
    """weight · z^power_of_z · F(parameters; z)."""

    weight: Weight
    power_of_z: Number
    parameters: tuple[Number, ...]


def _reciprocal_gamma(s: Number, _second: Number = None) -> Weight:
    scaled, noise, _ = reciprocal_gamma(s, Precision.WIDE)
    return Weight(scaled.normalised(), noise)


def _gamma(s: Number, _second: Number) -> Weight:
    scaled, noise = _reciprocal_gamma(s)
    return Weight(Scaled(1).over(scaled), noise + _PRODUCT_NOISE)


def _rising(start: Number, end: Number) -> Weight:
    """Γ(end)/Γ(start). Where both are poles it is (−1)^(end − start) Γ(1 − start)/Γ(1 − end) (DLMF 5.2.6)."""
    are_poles = is_pole(start) & is_pole(end)
    sign = where(are_poles, sign_of_power(real_part(end - start)), 1)
    top, bottom = map(_reciprocal_gamma, where(are_poles, (1 - end, 1 - start), (start, end)))
    return Weight(top.scaled.over(bottom.scaled).times(Scaled(sign)), top.noise + bottom.noise + _PRODUCT_NOISE)


def _sine(s: Number, _second: Number) -> Weight:
    return Weight(sine_over_pi(s), _SINE_NOISE + _SINE_NOISE_PER_HEIGHT * rough_magnitude(Complex.of(s).imag))


def _power(is_complex: bool, base: Number, exponent: Number) -> Weight:
    power = product_of_powers([Power(Complex.of(base) if is_complex else base, exponent, Mask.of(True))], False)
    return Weight(power.scaled, power.noise)


def _times_constant(entries: Entries, is_wanted: Mask, k: Index, weight: Weight) -> Weight:
    operands = entries.operands(k)
    fits = largest_part(operands) <= LARGEST_ARGUMENT
    operands = where(is_wanted & fits, operands, (1, 1))
    formulas: dict[Kind, Callable[..., Weight]] = {
        Kind.GAMMA: _gamma,
        Kind.RECIPROCAL_GAMMA: _reciprocal_gamma,
        Kind.RISING: _rising,
        Kind.SINE: _sine,
        Kind.POWER: partial(_power, entries.is_complex),
    }
    factor = Weight(Scaled(1), 0)
    for kind, formula in formulas.items():
        factor = if_any(entries.state.kinds[k].same(int(kind)), lambda _, f=formula: f(*operands), factor)  # type: ignore[misc]
    return weight.times(factor.where_valid(fits))


def _is_sum_exact(x: Number, n: Lanes) -> Mask:
    return Lanes.of(Complex.of(x).real.lost_in_sum(Wide.lift(n))).same(0)


def _regularize(is_wanted: Mask, plain: _Weighed) -> _Weighed:
    a, b, c = plain.parameters
    fits = (largest_part(c) <= LARGEST_ARGUMENT) & (~is_pole(c) | (largest_part((a, b)) <= LARGEST_ARGUMENT))
    (factor, noise, _), n, parameters = regularized(a, b, c, is_wanted & fits)
    is_valid = fits & _is_sum_exact(a, n) & _is_sum_exact(b, n)
    return _Weighed(plain.weight.times(Weight(factor, noise + 2 * _PRODUCT_NOISE).where_valid(is_valid)), n, parameters)


def _weigh(entries: Entries) -> None:
    state, is_complex = entries.state, entries.has_complex_parameters
    coefficient = entries.read_wide(RelatedState.weight, False)
    is_wanted = largest_part(coefficient) > 0
    parameters = tuple(entries.read_wide(RelatedState.term_parameters.number(k), is_complex) for k in range(3))
    weight = count(state.constant_count, partial(_times_constant, entries, is_wanted), Weight(Scaled(coefficient), 1))
    found = if_any(state.is_regularized > 0, partial(_regularize, is_wanted), _Weighed(weight, 0, parameters))
    (mantissa, exponent), noise = found.weight
    a, b, c = found.parameters
    ends_before_pole = (state.may_end_before_pole > 0) & (degree(a, b) <= -real_part(c))
    size = largest_part(mantissa)
    is_valid = (noise < math.inf) & (size < math.inf) & (~is_pole(c) | ends_before_pole)
    mantissa = where(is_wanted, where(is_valid, mantissa, math.nan), coefficient)
    entries.write_wide(RelatedState.weight, mantissa, entries.is_complex)
    for rows, x in (RelatedState.weight_exponent, exponent), (RelatedState.weight_noise, noise):
        entries.write(rows, x)
    entries.write(RelatedState.power_of_z, found.power_of_z)
    # F is not needed where the weight is 0 or nan, and a = 0 makes it 1 at no cost.
    is_needed = largest_part(mantissa) > 0
    for k, parameter in enumerate(where(is_needed, (a, b, c), (0, 0, 1))):
        entries.write_wide(RelatedState.term_parameters.number(k), parameter, is_complex)
    with only_if(is_needed):
        state.is_needed = 1


def _weigh_all(call: Call) -> None:
    for _, entries in each_entry(call):
        _weigh(entries)


WEIGH = Kernel("weigh_term", _weigh_all, has_gradient=False)
