"""The sum of a form's terms, and its acceptance.

A term is weight · powers · F, in double-double and with an exponent of its own. Its error is F's, plus the noise of the
two factors. The errors of the terms add, so a sum that cancels fails the tolerance, and its point is passed on. All
mantissas are near 1, so nothing underflows, and a sum with no error is exactly 0.
"""

import math

from .._kernels.acceptance import deliver_scaled
from .._kernels.frame import Frame
from .._kernels.kernel import Call, Kernel
from .._kernels.points import Points
from .._lanes.control import if_any
from .._lanes.statements import only_if
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask
from .._methods.catalogue import NONE
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.precision import Precision, largest_part, low_part, narrow, rough_magnitude
from .._numerics.scaled import Factor, Scaled, unscaled_fully
from .._numerics.wide import Wide
from . import bracketing
from .powers import Power, product_of_powers
from .rows import MOST_POWERS, Entries, RelatedState, each_entry

#: Of the two complex products that make a term, and of the sum that it enters.
_TERM_NOISE = 20


def _powers(entries: Entries) -> Factor:
    factors = [
        Power(
            entries.read_wide(RelatedState.bases.number(k), entries.is_complex),
            entries.wide_constant(RelatedState.exponents.number(k), entries.has_complex_parameters),
            entries.state.power_count > k,
        )
        for k in range(MOST_POWERS)
    ]
    z = entries.read_wide(RelatedState.term_z, entries.is_complex)
    power_of_z = Power(z, Wide.lift(entries.constant(RelatedState.power_of_z)), Mask.of(True))
    return product_of_powers([*factors, power_of_z], entries.in_problem().frame.tolerance > Precision.DOUBLE.unit)


def _term(entries: Entries) -> Estimate:
    """An absent term is an exact 0, and one that is not valid is nan."""
    weight = entries.wide_constant(RelatedState.weight, entries.is_complex)
    is_needed = largest_part(weight) > 0

    def product(_: object) -> Estimate:
        scaled = Scaled(weight, entries.constant(RelatedState.weight_exponent))
        factor = Factor(scaled, entries.constant(RelatedState.weight_noise) + _TERM_NOISE).times(_powers(entries))
        return bracketing.value(entries, is_needed).times(factor, Precision.WIDE)

    return if_any(is_needed, product, Estimate(weight, largest_part(weight), 0, 0))


def _total(entries: Entries) -> Estimate:
    value = entries.read_wide(RelatedState.total, entries.is_complex)
    return Estimate(value, entries.read(RelatedState.total_error), entries.read(RelatedState.total_exponent), 0)


def _add_to_total(entries: Entries, is_first: Mask) -> None:
    total = if_any(~is_first, lambda term: _total(entries).plus(term), _term(entries))
    entries.write_wide(RelatedState.total, total.value, entries.is_complex)
    entries.write(RelatedState.total_error, total.error)
    entries.write(RelatedState.total_exponent, total.exponent)


def _add(call: Call) -> None:
    """The argument is the place of the term in its form."""
    for _, entries in each_entry(call):
        _add_to_total(entries, call.argument.same(0))


def _with_offset(offset: Index, total: Estimate) -> Estimate:
    """1 + a tiny sum has that sum as its low part, rounded to float64."""
    value, error = unscaled_fully((total.value, total.error), total.exponent)
    value = value + offset.as_lanes()
    return Estimate(value, error + 2 * Precision.DOUBLE.unit * rough_magnitude(low_part(value)), 0, 0)


def _accept_for_real_input(points: Points, is_retrying_real: Mask, total: Estimate) -> None:
    """The result is nan where its imaginary part is certain, and else that part is an error of the real one."""
    height = abs(Lanes.of(narrow(total.value.imag)))
    is_not_real = is_retrying_real & (height > total.error) & (height < math.inf)
    real = total._replace(value=Complex.of(total.value.real), error=total.error + height)
    total = where(is_not_real, Estimate(1, 0, 0, 0), where(is_retrying_real, real, total))
    deliver_scaled(points, total, NONE.code, total.is_exact_zero())
    with only_if(is_not_real):
        points.write(Frame.value, where(is_not_real, math.nan, points.read(Frame.value)))


def _accept(call: Call) -> None:
    """The argument is the form's offset."""
    for points, entries in each_entry(call):
        total = if_any(call.argument > 0, lambda total: _with_offset(call.argument, total), _total(entries))
        if points.is_complex:
            _accept_for_real_input(points, entries.state.is_retrying_real > 0, total)
        else:
            deliver_scaled(points, total, NONE.code, total.is_exact_zero())


ADD = Kernel("add_term", _add, has_gradient=False)
ACCEPT = Kernel("accept_sum", _accept, has_gradient=False)
