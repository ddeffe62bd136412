"""Rungs whose methods start from other values of F."""

import math
from collections.abc import Sequence

from .._lanes.trees import where
from .._lanes.values import Index, Number
from .._methods.catalogue import NONE
from .._methods.parameters import differences
from .._methods.parameters.steepness import steepness
from .._methods.recurrences import contiguous
from .._methods.summation.coarseness import coarseness
from .._methods.summation.estimate import Estimate
from .._numerics.precision import Precision
from .._numerics.scaled import Factor, Scaled
from . import inner, partials
from .acceptance import deliver_scaled
from .frame import PARTS, Field, Frame
from .kernel import Call, Kernel
from .points import Points, each_vector

#: For the gradient: F, F with all parameters raised, and the points about each parameter.
_AROUND = len(differences.OFFSETS)
_VALUE, _RAISED, _FIRST_AROUND = range(3)
#: Of ab/c and its product with a value, in units of double-double.
_WEIGHT_NOISE = 16


def _seed(k: Index, points: Points) -> tuple[list[Number], Number]:
    return [x + k.as_lanes() for x in contiguous.small_end(*points.exact)], points.z


def _contiguous(call: Call) -> None:
    # Real seeds have small parameters, and lose digits only next to a zero. No later rung would do better there.
    goal = inner.LENIENT_GOAL if call.specialization.field is Field.REAL else inner.wide_goal(call)
    answers = inner.solve(call, 2, _seed, goal)
    for points in each_vector(call):
        value, raised = (answers.get(points, k).at_exponent(0) for k in range(2))
        estimate = contiguous.evaluate(*points.exact, points.z, value, raised)
        error = estimate.error * coarseness(*points.exact)
        deliver_scaled(points, estimate._replace(error=error), contiguous.METHOD.code)


def _stretches(points: Points) -> list[Number]:
    """Each later rank takes the steps that the one before asked for."""
    return [where(points.call.argument > 0, points.read(rows), 0) for rows in Frame.stretches.each()]


def _problem(k: Index, points: Points) -> tuple[Sequence[Number], Number]:
    """Those for a partial that the point already has are left out."""
    *lack_slopes, lacks_in_z = (partials.is_missing(points, rows) for rows in PARTS[1:])
    parameters, is_needed = [], k.same(_VALUE) | (k.same(_RAISED) & lacks_in_z)
    for number, (x, step) in enumerate(
        zip(points.exact, differences.steps(points.exact, _stretches(points)), strict=True)
    ):
        offset: Number = where(k.same(_RAISED), 1, 0)
        for j, multiple in enumerate(differences.OFFSETS):
            is_here = k.same(_FIRST_AROUND + number * _AROUND + j)
            offset, is_needed = where(is_here, multiple * step, offset), is_needed | (is_here & lack_slopes[number])
        parameters.append(x + offset)
    return where(is_needed, (tuple(parameters), points.z), inner.NO_PROBLEM)


def _gradient(points: Points, answers: inner.Answers) -> list[Estimate]:
    a, b, c = parameters = points.exact
    value, raised, *around = (answers.get(points, k) for k in range(_FIRST_AROUND + 3 * _AROUND))
    found, stretches, rate = [], _stretches(points), steepness(parameters, points.z)
    for k, (step, rows) in enumerate(
        zip(differences.steps(parameters, stretches), Frame.stretches.each(), strict=True)
    ):
        slope, stretch = differences.slope(value, around[k * _AROUND :][:_AROUND], step, stretches[k], rate)
        found.append(slope)
        points.write(rows, stretch)
    weight = Factor(Scaled(a * b / c).normalised(), _WEIGHT_NOISE)  # DLMF 15.5.1
    found.append(raised.times(weight, Precision.WIDE))
    were_sought = (partials.is_missing(points, rows) for rows in PARTS[1:])
    return [
        value,
        *(x._replace(error=where(is_new, x.error, math.inf)) for x, is_new in zip(found, were_sought, strict=True)),
    ]


def _differences(call: Call) -> None:
    answers = inner.solve(call, _FIRST_AROUND + 3 * _AROUND, _problem, inner.wide_goal(call))
    for points in each_vector(call):
        partials.deliver(points, _gradient(points, answers), NONE.code)


CONTIGUOUS = Kernel("contiguous", _contiguous, real_vectors=2, has_gradient=False)
DIFFERENCES = Kernel("differences", _differences, has_value=False)
