"""Problems that a kernel poses in the inner frame, to be solved in double-double by the ladder."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from .._lanes.calls import call as call_function
from .._lanes.memory import Memory
from .._lanes.statements import Cell, loop, steps
from .._lanes.trees import where
from .._lanes.values import Index, Number, choose_index
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.wide import Wide
from .frame import BLOCK, ROW, Frame, carried_rows
from .goal import WIDE_GOAL
from .kernel import Call
from .points import Points, each_vector

#: For a rung's later ranks: next to a zero of F, or with parameters beyond 1e7, no method meets `WIDE_GOAL`.
_LATER_TOLERANCE = 1e-17
#: (k, points) -> the exact parameters and the z of the k-th problem of those points.
Problem = Callable[[Index, Points], tuple[Sequence[Number], Number]]


def _inner(call: Call) -> Call:
    return call._replace(frame=Frame(Memory.at(call.frame.inner)))


def _pose(call: Call, problem: Problem, k: Index, offset: Index) -> None:
    """In the order of the list. The next problem overwrites the lanes that pad the last vector."""
    for points in each_vector(call):
        twin, (parameters, z) = Points(_inner(call), offset + points.start, points.start), problem(k, points)
        twin.set_exact(parameters)
        twin.write(Frame.z, z, True)
        twin.write(Frame.exponent, 0)


def give_up(frame: Frame) -> None:
    """On the points that no rung served."""
    for k in steps(0, frame.pending_count):
        frame.error.set_shared(frame.pending[k], math.inf)


def solve(call: Call, count: int, problem: Problem, is_lenient: bool = False) -> Answers:
    """So many problems for each point. As many go together as fit a block, so that a few points fill vectors too.

    If it `is_lenient`, even the first rank has the later tolerance.
    """
    inner, answers, posed = _inner(call).frame, Answers(call, count), Cell(0)
    inner.field, inner.is_shared = call.specialization.field, 0
    tolerance = _LATER_TOLERANCE if is_lenient else where(call.argument > 0, _LATER_TOLERANCE, WIDE_GOAL.tolerance)
    WIDE_GOAL._replace(tolerance=tolerance).give_to(inner)
    with loop() as leave_unless:
        leave_unless((first := posed.value) < count)
        with loop() as stop_unless:
            offset = (posed.value - first) * call.size
            stop_unless((posed.value < count) & (offset + call.size <= BLOCK))
            _pose(call, problem, posed.value, offset)
            posed.value += 1
        call_function(Memory.at(call.frame.solve), inner.memory, offset)
        give_up(inner)
        for k in steps(first, posed.value):
            answers.keep(k, (k - first) * call.size)
    return answers


class Answers:
    """Kept in the frame's `carried` rows. An error is inf if no rung served."""

    _ROWS = (
        Frame.value,
        Frame.value.from_row(1),
        Frame.value_low,
        Frame.value_low.from_row(1),
        Frame.error,
        Frame.exponent,
    )

    def __init__(self, call: Call, count: int) -> None:
        self._call, self._rows = call, carried_rows(call.frame, count * len(self._ROWS))

    def _place(self, points: Points, k: Index | int, row: int) -> Memory:
        return self._rows + (Index.of(k) * len(self._ROWS) + row) * ROW + points.start

    def keep(self, k: Index, offset: Index) -> None:
        last = self._call.size - 1
        for points in each_vector(self._call, listed=False):
            # The lanes that pad the last vector write their results too, so they need the last point's answers.
            places = [offset + choose_index(i < last, i, last) for i in points.members()]
            for row, rows in enumerate(self._ROWS):
                self._place(points, k, row).store(0, Points(_inner(self._call), places, points.start).read(rows))

    def get(self, points: Points, k: Index | int) -> Estimate:
        kept = (self._place(points, k, row).load(0) for row in range(len(self._ROWS)))
        real, imag, real_low, imag_low, error, exponent = kept
        value = Complex(Wide(real, real_low), Wide(imag, imag_low)) if points.is_complex else Wide(real, real_low)
        return Estimate(value, error, exponent, 0)
