"""The steps of a function that is factor · z^power · F(a′, b′; c′; z), at the z that was given.

The first step puts a′, b′ and c′ in the place of the parameters, exactly, and keeps the factor with an exponent of its
own. The block is then routed as a plain F, with no copy. The last step multiplies, and only then applies the exponents.
"""

import cmath
import math
from collections.abc import Callable
from functools import partial
from typing import Any

from .._kernels.acceptance import hand_out
from .._kernels.dispatch import ask_python, run
from .._kernels.frame import PADDING, Field, Frame, Rows
from .._kernels.goal import TOLERANCE, Goal, within
from .._kernels.points import Points, pointwise
from .._kernels.workspace import FeatureState, Workspace
from .._lanes.control import if_any
from .._lanes.statements import only_if
from .._lanes.trees import where
from .._lanes.values import Index, Mask, Number, choose_index, intrinsic
from .._numerics.elementary import integer_power
from .._numerics.gamma import LARGEST_ARGUMENT, LEAST_PART
from .._numerics.precision import has_no_part_below, is_nan, largest_part, narrow, real_part, widen
from .._numerics.scaled import VAST_EXPONENT, Scaled, unscaled_fully
from .._routing import last_resort
from .._routing.function import Steps
from .._routing.route import route

#: With a binary exponent beyond this, a product of two mantissas is inf or 0.
_FAR_OUT_OF_RANGE = 2200


class FactorState(FeatureState):
    """The result is factor · 2^factor_exponent · z^power · F."""

    factor = Rows(is_complex=True)
    factor_exponent = Rows()
    power = Rows()
    #: The function's own a, b and c.
    given = Rows(3, is_complex=True)


GIVEN = FactorState.given.each()


def set_problem(points: Points, parameters: tuple[Number, ...], factor: Scaled, power: Number, fits: Mask) -> None:
    """Unless the factor `fits` the kernel, the last resort makes it."""
    pairs = zip(points.exact, parameters, strict=True)
    points.set_exact([where(largest_part(old) < math.inf, new, old) for old, new in pairs])
    points.write(FactorState.factor, narrow(factor.mantissa), True)
    points.write(FactorState.factor_exponent, factor.exponent)
    points.write(FactorState.power, power)
    points.pass_on(~(fits & (largest_part(factor.mantissa) >= 0)))


def suits_gamma(points: Points) -> Mask:
    """Whether the gamma functions can take the parameters. It is blind to z, since one point may stand for a run."""
    point = points.conditions()
    point.z = 0
    return (point.size <= LARGEST_ARGUMENT) & has_no_part_below(point.parameters, LEAST_PART)


def _multiply(points: Points) -> None:
    is_complex = points.field is not Field.REAL
    value, power = points.read(Frame.value, is_complex), points.read(FactorState.power)
    mantissa = points.read(FactorState.factor, points.field is Field.COMPLEX)
    factor = Scaled(mantissa, points.read(FactorState.factor_exponent) + points.read(Frame.exponent))

    def with_power(factor: Scaled) -> Scaled:
        # At an infinite z, the last resort has put the size of the power into F.
        z = where(largest_part(points.z) < math.inf, points.z, intrinsic("copysign", 1, real_part(points.z)))
        base = Scaled(widen(z)).normalised()
        product = integer_power(base.mantissa, power).normalised()
        return factor.times(Scaled(narrow(product.mantissa), product.exponent + power * base.exponent))

    factor = if_any(power > 0, with_power, factor)
    # What is left where two vast exponents cancel is their rounding.
    own = abs(points.read(Frame.exponent))
    is_lost = (own >= VAST_EXPONENT) & (abs(factor.exponent) < own * (1 / VAST_EXPONENT) + _FAR_OUT_OF_RANGE)
    product = where(is_lost, math.nan, unscaled_fully(value * factor.mantissa, factor.exponent))
    # An infinite limit takes the factor's sign; the inf of a pole or of the cut is only a convention.
    is_limit = (largest_part(1 - points.z).same(0) | (largest_part(points.z) > 1e308)) & (
        largest_part(mantissa) < math.inf
    )
    sign = where(is_limit & (points.field is not Field.COMPLEX), real_part(value) * real_part(factor.mantissa), 1)
    is_infinite = (largest_part(value) * largest_part(mantissa)).same(math.inf)
    result = where(is_infinite, intrinsic("copysign", math.inf, sign), product)
    hand_out(points, Frame.value, result, is_nan(value) | is_nan(mantissa))


def _share_factor(points: Points) -> None:
    points.share(FactorState.factor, FactorState.factor.from_row(1), FactorState.factor_exponent, FactorState.power)


_SHARE_FACTOR = pointwise("share_factor", _share_factor, listed=False, has_gradient=False)
_MULTIPLY = pointwise("finish_product", _multiply, listed=False, has_gradient=False)


def _store_factor(point: last_resort.Point, answer: Any) -> None:
    point[FactorState.factor] = answer.value if answer else last_resort.NAN
    point.set_real(FactorState.factor_exponent, answer.exponent if answer else 0)
    if not abs(point[FactorState.factor]) > 0:
        # The power of z no longer matters, and may be too high to take.
        point.set_real(FactorState.power, 0)


def _prove(point: last_resort.Point) -> Any:
    """Arb is told how far the factor can lift an F that underflows."""
    z, power, headroom = point[Frame.z], point.real(FactorState.power), 0.0
    if cmath.isfinite(z):
        log2_of_z = math.log2(max(abs(z.real), abs(z.imag), 0.5)) + 1
        headroom = point.real(FactorState.factor_exponent) + power * log2_of_z
    return last_resort.answers().value(*point.problem(), headroom, power)


_PROVE = last_resort.serving("prove_for_factors", _prove)


def _goal(_work: Workspace) -> Goal:
    return within(TOLERANCE)


def _last_step(work: Workspace, size: Index, _run_length: Index) -> None:
    run(work, _MULTIPLY.slot, work.chosen, size)


def _from_given(prepare: Callable[[Points], None], points: Points) -> None:
    points.set_exact([points.read(rows, True) for rows in GIVEN])
    prepare(points)


def steps_of(name: str, prepare: Callable[[Points], None], prove_factor: Callable[[last_resort.Point], Any]) -> Steps:
    """`prepare` finds the given parameters in `points.exact`, and ends in `set_problem`."""
    kernel = pointwise(f"prepare_{name}", partial(_from_given, prepare), listed=False, has_gradient=False)
    ask_for_factors = last_resort.serving(f"prove_factors_of_{name}", prove_factor, _store_factor)

    def first_step(work: Workspace, size: Index, run_length: Index) -> None:
        parameter_sets = choose_index(run_length > 0, 1, size)
        run(work, kernel.slot, work.pending, parameter_sets)
        with only_if(work.pending_count > 0):
            ask_python(work, ask_for_factors)
        with only_if(parameter_sets < size):
            run(work, _SHARE_FACTOR.slot, work.pending, size)
        work.pending_count = 0
        # The last vector must not take a high power of what an earlier block left there.
        for k in range(PADDING):
            FactorState(work.memory).power[size + k] = 0

    return Steps(_goal, first_step, route, _PROVE, _last_step)
