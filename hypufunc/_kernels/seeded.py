"""Rungs whose methods start from other values of F."""

import math
from collections.abc import Sequence

from .._lanes.trees import where
from .._lanes.values import Index, Mask, Number
from .._methods.catalogue import NONE
from .._methods.parameters import differences, residue
from .._methods.parameters.steepness import steepness
from .._methods.recurrences import contiguous
from .._methods.summation.coarseness import coarseness
from .._methods.summation.estimate import Estimate
from . import inner, partials
from .acceptance import deliver_scaled
from .frame import PARTS, Field, Frame
from .kernel import Call, Kernel
from .points import Points, each_vector

#: The subproblems of a gradient: F, F with all parameters raised, that of a residue, and the points about a, b and c.
_VALUE, _RAISED, _FOR_RESIDUE, _FIRST_AROUND = range(4)
_AROUND = len(differences.OFFSETS)
_PROBLEMS = _FIRST_AROUND + 3 * _AROUND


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


def _lacks(points: Points) -> list[Mask]:
    """For each partial, whether the point has yet to get it."""
    return [partials.is_missing(points, rows) for rows in PARTS[1:]]


def _problem(k: Index, points: Points) -> tuple[Sequence[Number], Number]:
    """Those for a partial that the point already has are left out."""
    given, (*lacks_slope, lacks_in_z) = points.exact, _lacks(points)
    has_residue = k.same(_FOR_RESIDUE) & lacks_slope[2] & differences.is_near_pole(given[2])
    moved, is_needed = [], k.same(_VALUE) | (k.same(_RAISED) & lacks_in_z) | has_residue
    for number, (x, stretch) in enumerate(zip(given, _stretches(points), strict=True)):
        offset: Number = where(k.same(_RAISED), 1, 0)
        for j, multiple in enumerate(differences.OFFSETS):
            is_here = k.same(_FIRST_AROUND + number * _AROUND + j)
            offset = where(is_here, multiple * differences.step(stretch), offset)
            is_needed = is_needed | (is_here & lacks_slope[number])
        moved.append(x + offset)
    parameters = where(has_residue, residue.subproblem(*differences.at_pole(given)), tuple(moved))
    return where(is_needed, (parameters, points.z), inner.NO_PROBLEM)


def _gradient(points: Points, answers: inner.Answers) -> list[Estimate]:
    parameters, stretches = points.exact, _stretches(points)
    value, raised, for_residue, *around = (answers.get(points, k) for k in range(_PROBLEMS))
    about_a, about_b, about_c = (around[k * _AROUND :][:_AROUND] for k in range(3))
    rate = steepness(parameters, points.z)
    slopes = [
        differences.slope(value, about_a, stretches[0], rate),
        differences.slope(value, about_b, stretches[1], rate),
        differences.slope_in_c(parameters, points.z, [value, *about_c], for_residue, stretches[2]),
    ]
    for rows, slope in zip(Frame.stretches.each(), slopes, strict=True):
        points.write(rows, slope.stretch)
    found = [*(slope.estimate for slope in slopes), differences.slope_in_z(parameters, raised)]
    pairs = zip(found, _lacks(points), strict=True)
    return [value, *(x._replace(error=where(was_sought, x.error, math.inf)) for x, was_sought in pairs)]


def _differences(call: Call) -> None:
    answers = inner.solve(call, _PROBLEMS, _problem, inner.wide_goal(call))
    for points in each_vector(call):
        partials.deliver(points, _gradient(points, answers), NONE.code)


CONTIGUOUS = Kernel("contiguous", _contiguous, real_vectors=2, has_gradient=False)
DIFFERENCES = Kernel("differences", _differences, has_value=False)
