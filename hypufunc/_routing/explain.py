"""Record the way of a point through a call: the engine of `python -m hypufunc.explain`.

While the call runs, Python stands in for the route, the masked passes and every kernel that can serve a point (see
`watching.py`). Each stand-in runs the real function, and notes what it did. The notes form a tree:

    Problem     one F(a, b; c; z) that the compiled code was asked for, with its tolerance
      Step      a method that was tried, with its result; or one that was passed over, with the reason
        Problem     an inner problem of that method, or a seed of a patch

Problems are known by their numbers, so the copies of one point that make up a run count as one. Only the first block
of a call is recorded.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from .._kernels.frame import Frame
from .._kernels.kernel import Kernel
from .._kernels.masked_pass import Stage
from .._kernels.workspace import Workspace
from .._native import slots
from .._patches.mesh import GROUP, PatchState
from .._tables.table_state import TableState
from . import ladder, last_resort, reasons, watching
from .watching import Members, Problems, Results, View

SERVED = "served"
MISSED = "missed the tolerance"
NOT_REACHED = "not reached"
#: The steps that a run takes before the ladder.
_DISK, _PATCH, _TABLES = "disk", "patch", "tables"
#: What tells problems apart: the frame, the tolerance, and the bits of the numbers.
_Key = tuple[int, float, bytes]


@dataclass
class Step:
    name: str
    #: `SERVED` or `MISSED`, or the reason why it was not tried.
    outcome: str = NOT_REACHED
    #: What it handed in, if it was tried. Where it missed, an exponent that it held apart is lost.
    results: Results | None = None
    inner: list[Problem] = field(default_factory=list)
    #: The kernel and the rank of a rung that the point may yet try.
    rung: tuple[Kernel, int] | None = None


@dataclass
class Problem:
    #: One row, as from `View.problems`.
    numbers: Problems
    tolerance: float
    is_gradient: bool
    is_for_logarithm: bool
    #: Whether an F that overflows or underflows need have no digit right.
    is_plain_value: bool
    steps: list[Step] = field(default_factory=list)
    #: The stages whose masked pass it has been through, each with the field in which it did so.
    passes: list[tuple[Stage, int]] = field(default_factory=list)

    @property
    def is_served(self) -> bool:
        return any(step.outcome == SERVED for step in self.steps)

    def has(self, name: str) -> bool:
        return any(step.name.startswith(name) for step in self.steps)


@dataclass
class _Level:
    """The problems that one caller has set up: the ufunc, a rung, or the making of patches."""

    problems: list[Problem] = field(default_factory=list)
    _known: dict[_Key, Problem] = field(default_factory=dict)

    def groups(self, view: View, members: Members) -> list[tuple[Problem, Members]]:
        """The distinct problems among some points, each with its copies."""
        frame = view.frame
        copies: dict[_Key, list[int]] = {}
        for member, numbers in zip(members, np.ascontiguousarray(view.problems(members)), strict=True):
            if (key := (view.address, frame.tolerance, numbers.tobytes())) not in self._known:
                goal = frame.tolerance, bool(frame.wants_gradient), bool(frame.wants_logarithm)
                self._known[key] = Problem(numbers[None], *goal, frame.range_exponent < np.inf)
                self.problems.append(self._known[key])
            copies.setdefault(key, []).append(member)
        return [(self._known[key], np.array(own)) for key, own in copies.items()]


@dataclass
class _Route:
    """A call of `route` that is under way."""

    address: int
    #: Of the group of patches that it is making.
    seeds: _Level = field(default_factory=_Level)
    #: The number of rungs that were running when it began.
    depth: int = 0


def _attempt(step: Step, run: Callable[[], object], view: View, member: int) -> None:
    is_kept = member in watching.kept_by(run, view)
    step.outcome, step.results = SERVED if is_kept else MISSED, view.results(np.array([member]))


def _explain_run(problem: Problem, view: View, has_reached_tables: bool) -> None:
    """Add the steps of a run that were passed over before this one. Their kernels were never called."""
    if not problem.has(_DISK):
        return
    if not problem.has(_PATCH):
        is_planned = PatchState.in_python(view.address).has_cells
        reason = "z lies in no cell of the mesh" if is_planned else "too short a run for these parameters"
        problem.steps.append(Step(_PATCH, f"{reasons.NOT_PREFERRED}: {reason}"))
    if not has_reached_tables and not problem.has("table"):
        problem.steps.append(
            Step(_TABLES, f"{reasons.NOT_VALID}: admission.suits_tables is false, or z is in no region")
        )


class _Recorder:
    def __init__(self) -> None:
        self.top = _Level()
        #: One for the ufunc, and one for each rung that is running.
        self._levels = [self.top]
        self._routes: list[_Route] = []
        self._first_block: int | None = None

    def _is_recording(self, view: View) -> bool:
        points_seen = Workspace.in_python(view.frame.outermost).points_seen
        self._first_block = self._first_block or points_seen
        return points_seen == self._first_block

    def _level(self, view: View) -> _Level:
        """A route runs kernels in another workspace only for the seeds of its patches."""
        route = self._routes[-1] if self._routes else None
        is_seed = route and route.depth == len(self._levels) and view.address != route.address
        return route.seeds if route and is_seed else self._levels[-1]

    @contextmanager
    def _inside(self, step: Step) -> Iterator[None]:
        self._levels.append(_Level(step.inner))
        try:
            yield
        finally:
            self._levels.pop()

    def route(self, slot: int, address: int, size: int, run_length: int, _unused: int) -> int:
        self._routes.append(_Route(address, depth=len(self._levels)))
        try:
            return watching.call(slot, address, size, run_length)
        finally:
            self._routes.pop()

    def kernel(self, record: Callable[..., None], slot: int, address: int, members: int, size: int, rank: int) -> None:
        view, run = View(address), partial(watching.call, slot, address, members, size, rank)
        if self._is_recording(view):
            record(slot, run, view, watching.listed(members, size), rank)
        else:
            run()

    def _sum_for_run(
        self, run: Callable[[], object], view: View, members: Members
    ) -> Iterator[tuple[Problem, int, Step]]:
        """One call of a kernel for many points: each problem, its first copy, and the step with its result."""
        kept = watching.kept_by(run, view)
        for problem, (member, *_) in self._level(view).groups(view, members):
            if not problem.is_served:
                yield problem, member, Step("", SERVED if member in kept else MISSED, view.results(np.array([member])))

    def disk(self, _slot: int, run: Callable[[], object], view: View, members: Members, _argument: int) -> None:
        for problem, member, step in self._sum_for_run(run, view, np.arange(len(members))):
            radius, size = TableState.in_python(view.address).disk_radius, abs(problem.numbers[0, 3])
            if view.row(TableState.is_served)[member]:
                step = Step(_DISK, SERVED, step.results)
            elif problem.is_gradient:
                step = Step(_DISK, f"{reasons.NOT_VALID}: it has no gradient")
            elif step.outcome == MISSED or not size <= radius:
                step = Step(_DISK, f"{reasons.NOT_VALID}: z is not in its range, 0 < |z| <= {radius:.3g}")
            else:
                step = Step(_DISK, MISSED, step.results)
            problem.steps.append(step)

    def patch(self, _slot: int, run: Callable[[], object], view: View, members: Members, _argument: int) -> None:
        for problem, member, step in self._sum_for_run(run, view, np.arange(len(members))):
            # All copies lie in one cell, so one group of cells was made: its left seeds, and then its right ones.
            cell = int(view.row(PatchState.cell).view(np.int64)[member]) % GROUP
            step.name, step.inner = _PATCH, self._routes[-1].seeds.problems[cell::GROUP]
            problem.steps.append(step)

    def table(self, slot: int, run: Callable[[], object], view: View, members: Members, _argument: int) -> None:
        for problem, _, step in self._sum_for_run(run, view, members):
            _explain_run(problem, view, has_reached_tables=True)
            step.name = re.sub("_(real|complex).*", "", slots.sources[slot].name)  # type: ignore[union-attr]
            problem.steps.append(step)

    def masked_pass(
        self, stage: Stage, _slot: int, run: Callable[[], object], view: View, members: Members, _: int
    ) -> None:
        run()
        for problem, (member, *_others) in self._level(view).groups(view, members):
            if (stage, view.frame.field) in problem.passes:
                continue
            _explain_run(problem, view, has_reached_tables=False)
            is_second_climb = bool(problem.passes) and problem.passes[0][1] != view.frame.field
            problem.passes.append((stage, view.frame.field))
            bits = int(view.row(Frame.untried).view(np.int64)[member])
            for line, reason in zip(stage.lines, reasons.of_stage(stage, view, member), strict=True):
                name, rungs = line.kernel.name + " in complex z" * is_second_climb, line.rungs()
                ranks = [rung.rank for k, rung in enumerate(rungs) if bits >> k & 1]
                for rank in ranks:
                    problem.steps.append(Step(name + f", rank {rank}" * (rank > 0), rung=(line.kernel, rank)))
                if not ranks:
                    problem.steps.append(Step(name, reason))
                bits >>= len(rungs)

    def rung(self, kernel: Kernel, slot: int, _run: object, view: View, members: Members, rank: int) -> None:
        """Each problem gets a call of its own, so that the inner problems of that call are its own."""
        for problem, copies in self._level(view).groups(view, members):
            waiting = (x for x in problem.steps if x.rung == (kernel, rank) and not problem.is_served)
            step = next(waiting, Step("a copy of a problem that has been recorded"))
            step.rung = None
            with self._inside(step):
                _attempt(step, partial(view.call, slot, copies, rank), view, copies[0])

    def stand_ins(self) -> dict[int, Callable[..., int | None]]:
        records: list[tuple[set[int], Callable[..., None]]] = [
            (watching.slots_named("sum_disk"), self.disk),
            (watching.slots_named("sum_patches"), self.patch),
            (watching.slots_named("table_"), self.table),
            *((watching.slots_of(x.masked_pass), partial(self.masked_pass, x)) for x in ladder.STAGES),
            *((watching.slots_of(x), partial(self.rung, x)) for x in watching.RUNGS.values()),
        ]
        routes = {slot: partial(self.route, slot) for slot in watching.slots_named("route")}
        return routes | {slot: partial(self.kernel, record, slot) for chosen, record in records for slot in chosen}


def _close(problem: Problem) -> None:
    """Nothing after the step that served a problem was reached, whatever the masked pass had found for it."""
    if problem.is_served:
        last = next(k for k, step in enumerate(problem.steps) if step.outcome == SERVED)
        for step in problem.steps[last + 1 :]:
            step.outcome = NOT_REACHED
        seen = {stage for stage, field in problem.passes if field == problem.passes[-1][1]}
        problem.steps += [
            Step(line.kernel.name) for stage in ladder.STAGES if stage not in seen for line in stage.lines
        ]
    for step in problem.steps:
        for inner in step.inner:
            _close(inner)


class Recording(NamedTuple):
    result: Any
    #: Those that the ufunc set up itself. There are none if the direct path served.
    problems: list[Problem]
    asked_last_resort: bool


def record(call: Callable[[], Any]) -> Recording:
    """Make a call of one ufunc, at one point or at copies of it."""
    recorder = _Recorder()
    spy = patch.object(last_resort, "in_time", wraps=last_resort.in_time)
    with watching.standing_in(recorder.stand_ins()), spy as last_resorts:
        result = call()
    for problem in recorder.top.problems:
        _close(problem)
    return Recording(result, recorder.top.problems, last_resorts.called)
