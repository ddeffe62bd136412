"""Rungs whose methods start from other values of F."""

from .._lanes.trees import where
from .._lanes.values import Index, Number
from .._methods.catalogue import NONE
from .._methods.parameters import differences
from .._methods.recurrences import contiguous
from .._methods.summation.coarseness import coarseness
from .._methods.summation.estimate import Estimate
from .._numerics.dual import Dual
from .._numerics.precision import magnitude, narrow
from . import inner
from .acceptance import deliver_scaled
from .frame import Field, Frame
from .kernel import Call, Kernel
from .points import Points, each_vector

#: For the gradient: F, F with all parameters raised, and the points about each parameter.
_AROUND = len(differences.OFFSETS)
_VALUE, _RAISED, _FIRST_AROUND = range(3)


def _seed(k: Index, points: Points) -> tuple[list[Number], Number]:
    return [x + k.as_lanes() for x in contiguous.small_end(*points.exact)], points.z


def _contiguous(call: Call) -> None:
    # Real seeds have small parameters, and lose digits only next to a zero. No later rung would do better there.
    answers = inner.solve(call, 2, _seed, is_lenient=call.specialization.field is Field.REAL)
    for points in each_vector(call):
        value, raised = (answers.get(points, k).at_exponent(0) for k in range(2))
        estimate = contiguous.evaluate(*points.exact, points.z, value, raised)
        error = estimate.error * coarseness(*points.exact)
        deliver_scaled(points, estimate._replace(error=error), contiguous.METHOD.code)


def _stretches(points: Points) -> list[Number]:
    """Each later rank takes the steps that the one before asked for."""
    return [where(points.call.argument > 0, points.read(rows), 0) for rows in Frame.stretches.each()]


def _problem(k: Index, points: Points) -> tuple[list[Number], Number]:
    parameters, steps = [], differences.steps(points.exact, _stretches(points))
    for number, (x, step) in enumerate(zip(points.exact, steps, strict=True)):
        offset: Number = where(k.same(_RAISED), 1, 0)
        for j, multiple in enumerate(differences.OFFSETS):
            offset = where(k.same(_FIRST_AROUND + number * _AROUND + j), multiple * step, offset)
        parameters.append(x + offset)
    return parameters, points.z


def _gradient(points: Points, answers: inner.Answers) -> Estimate:
    a, b, c = points.exact
    value = answers.get(points, _VALUE)
    raised, *around = (
        answers.get(points, k).at_exponent(value.exponent) for k in range(_RAISED, _FIRST_AROUND + 3 * _AROUND)
    )
    slopes, stretches = [], _stretches(points)
    for k, (step, rows) in enumerate(zip(differences.steps((a, b, c), stretches), Frame.stretches.each(), strict=True)):
        slope = differences.slope(value, around[k * _AROUND :][:_AROUND], step, stretches[k])
        slopes.append((slope.value, slope.error))
        points.write(rows, slope.stretch)
    weight = a * b / c  # DLMF 15.5.1
    parts = [(value.value, value.error), *slopes, (weight * raised.value, magnitude(weight) * raised.error)]
    values, errors = zip(*parts, strict=True)
    return Estimate(Dual(*map(narrow, values)), Dual(*errors), value.exponent, 0)


def _differences(call: Call) -> None:
    answers = inner.solve(call, _FIRST_AROUND + 3 * _AROUND, _problem)
    for points in each_vector(call):
        deliver_scaled(points, _gradient(points, answers), NONE.code)


CONTIGUOUS = Kernel("contiguous", _contiguous, real_vectors=2, has_gradient=False)
DIFFERENCES = Kernel("differences", _differences, has_value=False)
