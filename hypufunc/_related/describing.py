"""The kernels that each related function has of its own. They write the numbers of a term into `RelatedState`.

All else is done by kernels that the functions share, so a new function adds little to the compiled code.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce

from .._kernels.frame import Field, Frame, Rows
from .._kernels.kernel import Call, Kernel
from .._kernels.points import Points, each_vector
from .._lanes.statements import only_if
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, equals, intrinsic
from .._numerics.complex import Complex
from .._numerics.elementary import PI, nearest_integer
from .._numerics.gamma import LEAST_PART
from .._numerics.precision import has_no_part_below, is_nan, largest_part, narrow, real_part, widen
from .._numerics.scaled import Scaled, shifted
from .._numerics.wide import Wide
from . import bracketing
from .rows import MOST_CONSTANTS, MOST_POWERS, Entries, RelatedState, each_entry, given_parameters
from .symbols import Linear, Monomial
from .terms import Convention, Term, Test

_ROOT_PI = Fraction(math.isqrt(int(PI * 10**100)), 10**50)
#: A smaller part of x would lose a bit when it is halved.
_LEAST_ARGUMENT = 1e-305
#: The low part of a smaller product or quotient would underflow.
_LEAST_PRODUCT = 1e-290


class _ExactSums:
    """Linear forms of the parameters in double-double, and whether all of them came out exact."""

    def __init__(self, parameters: Sequence[Number]) -> None:
        self._parameters, self._lost = [widen(x) for x in parameters], Lanes.of(0)

    def _sum(self, summands: Sequence[Number]) -> Wide:
        total = Wide.lift(0)
        for summand in (Wide.of(x) for x in summands if not equals(x, 0)):
            self._lost, total = self._lost + total.lost_in_sum(summand), (total + summand).tightened()
        return total

    def __call__(self, linear: Linear | float) -> Complex:
        summands = [Complex.of(x) for x in Linear.of(linear).summands(self._parameters)]
        return Complex(self._sum([x.real for x in summands]), self._sum([x.imag for x in summands]))

    def are_exact(self) -> Mask:
        return self._lost.same(0)


def _is_whole(x: Complex) -> Mask:
    return largest_part(x - nearest_integer(real_part(x))).same(0)


def _write_constants(count: int, term: Term, points: Points, entries: Entries) -> None:
    """The weight starts as the term's coefficient."""
    given, state, constants, powers = (
        given_parameters(points, count),
        entries.state,
        term.constants(),
        term.varying_powers(),
    )
    if len(constants) > MOST_CONSTANTS or len(powers) > MOST_POWERS:
        raise ValueError("a term has more factors than `RelatedState` has rows for")
    exactly, write = _ExactSums(given), partial(entries.write_wide, is_complex=entries.has_complex_parameters)
    state.is_regularized, state.may_end_before_pole = int(term.is_regularized), int(term.may_end_before_pole)
    state.constant_count, state.power_count = len(constants), len(powers)

    def store(rows: Rows, linear: Linear | float) -> None:
        value = exactly(linear)
        write(rows, value if entries.has_complex_parameters else value.real)

    for k, parameter in enumerate(term.parameters):
        store(RelatedState.term_parameters.number(k), parameter)
    for k, constant in enumerate(constants):
        state.kinds[k] = int(constant.kind)
        store(RelatedState.operands.number(2 * k), constant.first)
        store(RelatedState.operands.number(2 * k + 1), constant.second)
    for k, (_, exponent) in enumerate(powers):
        store(RelatedState.exponents.number(k), exponent)
    weight = Wide.lift(Fraction(term.coefficient) * _ROOT_PI ** int(2 * term.pi_power))
    if term.absent_if_whole is not None:
        weight = where(_is_whole(exactly(term.absent_if_whole)), 0, weight)
    is_valid = exactly.are_exact()
    if constants or term.is_regularized:
        is_valid = is_valid & has_no_part_below(tuple(given), LEAST_PART)
    entries.write_wide(RelatedState.weight, where(is_valid, weight, math.nan), False)


def _monomial(monomial: Monomial, x: Number) -> Number:
    """In double-double, within `bracketing.ARGUMENT_NOISE`, and on the side of the real axis that x puts it on."""
    numerator, denominator = monomial.fraction((widen(x), 1 - widen(x), 1 + widen(x)))
    value = numerator
    if not equals(denominator, 1):
        mantissa, exponent = Scaled(denominator).normalised()  # or the norm of a complex one could overflow
        value = shifted(numerator * (1 / mantissa), -exponent)
    if not isinstance(x, Complex):
        return value
    is_left = intrinsic("copysign", 1, x.real) < 0
    side = where(is_left, monomial.side(-1), monomial.side(1)) * intrinsic("copysign", 1, x.imag)
    imag = Wide.of(value.imag)
    return Complex(value.real, Wide(intrinsic("copysign", imag.high, side), imag.low))


def _write_arguments(term: Term, points: Points, entries: Entries) -> None:
    x = points.z
    z, distance = _monomial(term.z, x), largest_part(_monomial(term.one_minus_z, x))
    entries.write_wide(RelatedState.term_z, z, points.is_complex)
    entries.write(RelatedState.distance_from_one, distance)
    step = where(has_no_part_below(x, _LEAST_ARGUMENT), bracketing.step(z, distance, term.z.is_linear), math.nan)
    entries.write(RelatedState.step, step)
    with only_if(step > 0):
        entries.state.needs_neighbours = 1
    for k, (base, _) in enumerate(term.varying_powers()):
        value = _monomial(base, x)
        if not base.is_linear:
            value = where(has_no_part_below(largest_part(value), _LEAST_PRODUCT), value, math.nan)
        entries.write_wide(RelatedState.bases.number(k), value, points.is_complex)


def is_near_one(terms: Sequence[Term], distance: float) -> Test:
    """Whether the z of any of the terms is within this distance of 1, but not at it."""

    def test(*inputs: Number) -> Mask:
        distances = [largest_part(narrow(_monomial(term.one_minus_z, inputs[-1]))) for term in terms]
        return reduce(Mask.__or__, ((x < distance) & (x > 0) for x in distances))

    return test


def _select(count: int, test: Test | None, points: Points, entries: Entries) -> None:
    state, is_tried = entries.state, test(*given_parameters(points, count), points.z) if test else Mask.of(True)
    state.selected_count = state.selected.append(state.selected_count, points.members(), is_tried & points.is_present())
    points.pass_on(~is_tried)


def _begin(count: int, convention: Convention | None, call: Call) -> None:
    """The points that need a form become pending."""
    for points in each_vector(call, listed=False):
        given, x = given_parameters(points, count), points.z
        is_undefined = is_nan((*given, x)) | ~(largest_part(tuple(given)) < math.inf)
        has_convention, value = convention(*given, x) if convention else (False, 0)
        undefined = Complex(math.nan, math.nan) if points.is_complex else math.nan
        points.write(Frame.value, where(has_convention & ~is_nan((*given, x)), value, undefined), points.is_complex)
        points.write(Frame.value_low, 0, points.is_complex)
        points.pass_on(~(is_undefined | has_convention))


def _one_of(actions: Sequence[Callable[[Points, Entries], None]], call: Call) -> None:
    """The kernel's argument says which."""
    for number, action in enumerate(actions):
        with only_if(call.argument.same(number)):
            for points, entries in each_entry(call):
                action(points, entries)


class OwnKernels:
    """For a function of `count` parameters. `select` takes the number of a test, and the last two that of a term."""

    def __init__(
        self,
        name: str,
        count: int,
        convention: Convention | None,
        tests: Sequence[Test | None],
        terms: Sequence[Term],
        fields: tuple[Field, ...],
    ) -> None:
        def kernel(job: str, write: Callable[[Call], None]) -> Kernel:
            return Kernel(f"{job}_{name}", write, fields=fields, has_gradient=False)

        self.fields = fields
        self.begin = kernel("begin", partial(_begin, count, convention))
        self.select = kernel("select", partial(_one_of, [partial(_select, count, test) for test in tests]))
        self.constants = kernel("constants", partial(_one_of, [partial(_write_constants, count, x) for x in terms]))
        self.arguments = kernel("arguments", partial(_one_of, [partial(_write_arguments, x) for x in terms]))
