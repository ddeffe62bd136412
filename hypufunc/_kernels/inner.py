"""Subproblems: other values of F that a rung needs. It sets them up in the inner frame, and the ladder solves them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import islice

from .._lanes.calls import call as call_function
from .._lanes.memory import Memory
from .._lanes.statements import Cell, loop, steps
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Number, choose_index, equals
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.wide import Wide
from .frame import BLOCK, PARTS, ROW, Frame, PartRows, carried_rows
from .goal import WIDE_GOAL, Goal
from .kernel import Call
from .points import Points, each_vector

#: Next to a zero of F, or with parameters beyond 1e7, no method meets `WIDE_GOAL`. A rung's later ranks ask for this.
LENIENT_GOAL = WIDE_GOAL._replace(tolerance=1e-17)
#: (k, points) -> the exact parameters and the z of the k-th problem of those points.
Problem = Callable[[Index, Points], tuple[Sequence[Number], Number]]
#: For a point that does not need its k-th problem. It is solved at once.
NO_PROBLEM = (1, 1, 1), 0


def _inner(call: Call) -> Call:
    return call._replace(frame=Frame(Memory.at(call.frame.inner)))


def _parts(call: Call) -> Sequence[PartRows]:
    return PARTS if call.specialization.gradient else PARTS[:1]


def _set_up(call: Call, problem: Problem, k: Index, offset: Index) -> None:
    """In the order of the list. The next problem overwrites the lanes that pad the last vector."""
    for points in each_vector(call):
        subproblem, (parameters, z) = Points(_inner(call), offset + points.start, points.start), problem(k, points)
        subproblem.set_exact(parameters)
        subproblem.write(Frame.z, z, True)
        for rows in _parts(call):
            subproblem.write(rows.exponent, 0)


def give_up(frame: Frame) -> None:
    """On the points that no rung served."""
    for k in steps(0, frame.pending_count):
        frame.error.set_shared(frame.pending[k], math.inf)


def wide_goal(call: Call) -> Goal:
    """F in double-double, as the call's rank asks for it."""
    return WIDE_GOAL._replace(tolerance=where(call.argument > 0, LENIENT_GOAL.tolerance, WIDE_GOAL.tolerance))


def solve(call: Call, count: int, problem: Problem, goal: Goal) -> Answers:
    """`count` problems for each point. As many go together as fit a block, so that a few points fill vectors too."""
    call = call._replace(specialization=call.specialization._replace(gradient=equals(goal.wants_gradient, 1)))
    inner, answers, done = _inner(call).frame, Answers(call, count), Cell(0)
    inner.field, inner.is_shared, inner.is_scaled = call.specialization.field, 0, 0
    goal.give_to(inner)
    with loop() as leave_unless:
        leave_unless((first := done.value) < count)
        with loop() as stop_unless:
            offset = (done.value - first) * call.size
            stop_unless((done.value < count) & (offset + call.size <= BLOCK))
            _set_up(call, problem, done.value, offset)
            done.value += 1
        call_function(Memory.at(call.frame.solve), inner.memory, offset)
        if not call.specialization.gradient:  # the ladder marks the parts of a gradient one by one
            give_up(inner)
        for k in steps(first, done.value):
            answers.keep(k, (k - first) * call.size)
    return answers


class Answers:
    """Kept in the frame's `carried` rows. An error is inf if no rung served."""

    def __init__(self, call: Call, count: int) -> None:
        parts = [(x.value, x.value.from_row(1), x.error, x.exponent) for x in _parts(call)]
        lows = () if call.specialization.gradient else (Frame.value_low, Frame.value_low.from_row(1))
        #: The rows of the inner frame that make up one answer.
        self._sources = [*lows, *(rows for part in parts for rows in part)]
        self._call, self._rows = call, carried_rows(call.frame, count * len(self._sources))

    def _place(self, points: Points, k: Index | int, row: int) -> Memory:
        return self._rows + (Index.of(k) * len(self._sources) + row) * ROW + points.start

    def keep(self, k: Index, offset: Index) -> None:
        last = self._call.size - 1
        for points in each_vector(self._call, listed=False):
            # The lanes that pad the last vector write their results too, so they need the last point's answers.
            places = [offset + choose_index(i < last, i, last) for i in points.members()]
            for row, rows in enumerate(self._sources):
                self._place(points, k, row).store(0, Points(_inner(self._call), places, points.start).read(rows))

    def parts(self, points: Points, k: Index | int) -> list[Estimate]:
        """F of the k-th problem, and its partials if the goal has them. With partials it has no low digits."""
        kept = (self._place(points, k, row).load(0) for row in range(len(self._sources)))
        real_low, imag_low = (Lanes.of(0),) * 2 if self._call.specialization.gradient else (next(kept), next(kept))
        found = []
        for _ in _parts(self._call):
            real, imag, error, exponent = islice(kept, 4)
            value = Complex(Wide(real, real_low), Wide(imag, imag_low)) if points.is_complex else Wide(real, real_low)
            found.append(Estimate(value, error, exponent, 0))
        return found

    def get(self, points: Points, k: Index | int) -> Estimate:
        return self.parts(points, k)[0]
