"""The direct path: one point with modest real parameters, evaluated in registers, with no workspace and no lists.

A lone point would use one lane of the ladder's vectors, and wait longer for the driver than for its sum. Here all lanes
work for it: they hold successive terms of a series, or the gamma functions and the two halves of a connection formula.

The point tries `LINES` in order, each where it is valid and `preferences.py` thinks it quickest. A line gives a value
and a bound on its error, and the first that meets the tolerance ends the call. A point that none serves is declined,
and takes the driver. Nothing is kept between calls.
"""

import math
import struct
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, nullcontext
from functools import cache, partial, reduce
from typing import NamedTuple

from .._kernels.acceptance import is_within
from .._lanes.across import lone_point
from .._lanes.memory import Memory
from .._lanes.statements import Cell, loop, only_if
from .._lanes.values import Index, Lanes, Mask, Number
from .._methods import conditions
from .._methods.catalogue import EXACT
from .._methods.conditions import MODEST
from .._methods.declaration import Evaluator
from .._methods.expansions import conformal_connection, fourth_root, maclaurin, pfaff
from .._methods.lone_conditions import LoneConditions
from .._methods.recurrences import polynomial
from .._methods.series import lone_series, short_series
from .._methods.summation.estimate import Estimate, Job
from .._native import slots
from .._native.flags import flags_kept
from .._numerics.complex import Complex
from .._numerics.precision import Precision, narrow
from .._numerics.wide import Wide
from . import preferences
from .function import Function

#: The same on every processor, so that all sum in the same order.
LANES = 4
#: In float64 a longer sum has lost too much on its way.
_MOST_TERMS = 256
#: With |1 − z| within this size and its reciprocal, the powers by squaring stay in range.
_LARGEST_Z = 1e30

#: Keeping the caller's floating-point flags and modes takes a quarter of a quick point's time. An *ordinary* point is
#: spared that, if rounding is to nearest. Its powers of 1 − z and the terms of its sums stay in the normal range, so it
#: sets no flag but "inexact". Each of its parameters is 0 or within these sizes,
_ORDINARY_PARAMETER = 2.0**-20, 20.0
#: each part of z is 0 or within these,
_ORDINARY_Z = 2.0**-20, 2.0**11
#: and Re z is at least this far from 1.
_ORDINARY_DISTANCE = 2.0**-12

Rule = Callable[[LoneConditions], Mask]


class _Line(NamedTuple):
    evaluate: Evaluator
    #: Of `hypufunc.Method`, or a function that gives it from z.
    code: int | Callable[[Number], Number]
    #: All must hold. Each is tested only if those before it do.
    rules: Sequence[Rule]
    #: Whether it sets floating-point flags at ordinary points too, as by a 0/0 that it then discards.
    sets_flags: bool = False


def _has_powers(p: LoneConditions) -> Mask:
    """Whether z is away from 0, 1 and ∞, and off the cut if it is real."""
    return conditions.is_within(p.z, _LARGEST_Z)


def _is_endless(p: LoneConditions) -> Mask:
    return ~p.ends


def _one(*_arguments: object) -> Estimate:
    return Estimate(1, 0, 0, 0)


def _connect(a: Number, b: Number, c: Number, z: Number, job: Job, near_integer: bool = False) -> Estimate:
    """For real z, choosing a variant costs more than it saves."""
    job = job if isinstance(z, Complex) else job._replace(rank=None)
    return conformal_connection.evaluate(a, b, c, z, job, near_integer)


LINES = (
    _Line(_one, EXACT.code, [lambda p: p.is_one]),
    _Line(lone_series.binomial, EXACT.code, [lambda p: p.is_binomial, _has_powers]),
    _Line(lone_series.polynomial, maclaurin.METHOD.code, [lambda p: p.is_polynomial]),
    _Line(lone_series.euler_polynomial, short_series.METHOD.code, [lambda p: p.is_polynomial_after_euler, _has_powers]),
    _Line(polynomial.evaluate, polynomial.METHOD.code, [lambda p: p.ends, _has_powers, polynomial.is_valid]),
    _Line(lone_series.plain, maclaurin.METHOD.code, [preferences.is_direct_plain, lambda p: ~p.is_polynomial]),
    _Line(lone_series.pfaff, pfaff.METHOD.code, [preferences.is_direct_pfaff, _is_endless, _has_powers]),
    _Line(fourth_root.evaluate, fourth_root.METHOD.code, [preferences.is_direct_fourth_root, _is_endless, _has_powers]),
    _Line(_connect, conformal_connection.code, [preferences.is_direct_connection, _is_endless, _has_powers]),
    _Line(
        partial(_connect, near_integer=True),
        conformal_connection.code,
        [preferences.is_direct_near_integer, _is_endless, _has_powers],
        sets_flags=True,
    ),
)


def _bits(x: float) -> int:
    return int.from_bytes(struct.pack(">d", x), "big")


def _is_ordinary(numbers: Memory, z_parts: int) -> Mask:
    """By the bits, which grow with a float's size: comparing a nan as a float would itself raise a flag."""

    def has_size(k: int, least: float, most: float) -> Mask:
        size = numbers[k] << 1 >> 1
        return ((size >= _bits(least)) & (size <= _bits(most))) | size.same(0)

    is_off_one = (numbers[3] < _bits(1 - _ORDINARY_DISTANCE)) | (numbers[3] > _bits(1 + _ORDINARY_DISTANCE))
    limits = [_ORDINARY_PARAMETER] * 3 + [_ORDINARY_Z] * z_parts
    return reduce(Mask.__and__, (has_size(k, *own) for k, own in enumerate(limits)), is_off_one)


def _is_in_domain(p: LoneConditions) -> Mask:
    """Modest parameters on the methods' grid, and a finite z. Every comparison fails for a nan."""
    is_finite = Lanes.of(sum(map(abs, Complex.of(p.z).parts))) < math.inf
    is_modest = reduce(Mask.__and__, (abs(x) <= MODEST for x in narrow(p.parameters)))
    return is_finite & is_modest & conditions.is_on_grid(*p.parameters)


def _rounds_to_nearest(one: Lanes) -> Mask:
    """Only then do 1 + ¾ε and 1 + ¼ε round apart. LLVM must not know that `one` is 1."""
    return ((one + 0.75 * sys.float_info.epsilon) > (one + 0.25 * sys.float_info.epsilon)).all()


def write(
    function: Function,
    is_complex: bool,
    numbers: Memory,
    keeps_flags: Index,
    note: Callable[..., None] = lambda *_: None,
) -> Index:
    """For the explain command, `note` gets a line's number, how many of its rules have held, and then its result."""
    assert function.direct_goal is not None
    after_z, extra_inputs = 4 + is_complex, len(function.operands.inputs) - 4
    results, served, is_ordinary = numbers + after_z + extra_inputs, Cell(0), _is_ordinary(numbers, 1 + is_complex)
    # Only where `keeps_flags` is 1 does this matter, and there it serves as a 1 that LLVM cannot fold.
    is_spared = is_ordinary & _rounds_to_nearest(keeps_flags.as_lanes())

    def attempt(number: int, line: _Line) -> Mask:
        job = Job(Precision.DOUBLE, Lanes.of(goal.cutoff), rank=0, most_terms=_MOST_TERMS, is_quick=True)
        value, error, _, terms = lone_series.unscaled(line.evaluate(*p.parameters, p.z, job))
        parts = [Lanes.of(part) for part in Complex.of(narrow(value)).parts[: 1 + is_complex]]
        # The error that is reported counts the last rounding, for which the goal has left room.
        reported = error + Precision.DOUBLE.unit * sum(map(abs, parts))
        note(number, len(line.rules), reported, *parts)
        details = reported, terms, line.code(p.z) if callable(line.code) else line.code
        for k, x in enumerate((*parts, *details[: len(function.operands.outputs) - 1])):
            results.set_shared(k, x)
        return is_within(Complex(*parts) if is_complex else parts[0], error, goal.tolerance).all()

    # The loop runs once. It is there to be left early, by a point that is declined or served.
    with flags_kept((keeps_flags > 0) & ~is_spared), lone_point(), loop() as leave_unless:
        goal = function.direct_goal(*(numbers.shared(after_z + k) for k in range(extra_inputs)))
        a, b, c = (Wide.lift(numbers.shared(k)) for k in range(3))
        z = Complex(numbers.shared(3), numbers.shared(4)) if is_complex else numbers.shared(3)
        p = LoneConditions((a, b, c), z, goal.tolerance)
        with only_if(~is_ordinary):
            leave_unless(_is_in_domain(p))
        with only_if(numbers[2] <= 0):  # the bits of a c that is not positive
            leave_unless(~conditions.is_pole(c))
        for number, line in enumerate(LINES):
            with ExitStack() as branches:
                # Facts are cached, and one that is made inside a branch cannot be used after it.
                own = LoneConditions((a, b, c), z, goal.tolerance)
                for held, rule in enumerate(line.rules):
                    note(number, held)
                    branches.enter_context(only_if(rule(own)))
                with flags_kept(is_spared) if line.sets_flags else nullcontext():
                    served.value = attempt(number, line).as_index()
                leave_unless(served.value.same(0))
        leave_unless(Mask.of(False))
    return served.value


@cache
def _slot(function: Function, is_complex: bool) -> int:
    name = f"direct_{function.name}_{'complex_z' if is_complex else 'real'}"
    return slots.reserve(name, LANES, (Memory, Index), partial(write, function, is_complex))


def slot_of(function: Function, signature: str) -> int | None:
    """Of a function (numbers, keeps_flags) -> 1 if the point is served, else 0. None if the loop has no direct path.

    `numbers` has the loop's inputs and then its outputs, as float64s with no gaps. `keeps_flags` is 1, or else 0 if
    the caller is already inside `flags_kept`.
    """
    has_real_parameters = signature[0].islower()
    return _slot(function, signature[3].isupper()) if function.direct_goal and has_real_parameters else None
