"""The driver takes one block of a call through the steps that its ufunc's record names."""

from functools import cache, partial

from .._kernels.dispatch import ask_python, call_slot
from .._kernels.workspace import Workspace
from .._lanes.calls import leave
from .._lanes.memory import Memory
from .._lanes.statements import only_if
from .._lanes.values import Index
from .._native import slots
from . import last_resort
from .function import FUNCTIONS, Function, Steps
from .preferences import SHORT_CALL
from .route import START

#: Python gets to see Ctrl-C after this effort, about 0.1 s. A point summed from a table counts 1.
_EFFORT_BETWEEN_POLLS = 4_000_000


def _begin_call(work: Workspace) -> None:
    work.outermost = work.memory.address()
    work.has_failed = work.has_warned = work.wasted = work.points_seen = work.effort = 0
    call_slot(work, START, work.memory)
    with only_if(work.has_failed > 0):
        leave(-1)


def _evaluate_block(steps: Steps, memory: Memory, size: Index, run_length: Index) -> Index:
    """The block is loaded. `run_length` is 0 unless its points share their parameters. −1 if an exception is set."""
    work = Workspace(memory)
    with only_if(work.is_started.same(0)):
        _begin_call(work)
    steps.goal(work).give_to(work)
    work.is_shared, work.is_scaled, work.pending_count = (run_length > 0).as_index(), 0, 0
    work.points_known += work.points_seen  # the loop has set it to the points from this block on
    work.is_short_call = (work.points_known <= SHORT_CALL).as_index()
    work.points_seen, work.effort = work.points_seen + size, work.effort + size
    steps.first_step(work, size, run_length)
    steps.route(work, size, run_length)
    with only_if(work.pending_count > 0):
        ask_python(work, steps.last_resort)
        work.pending_count = 0
    steps.last_step(work, size, run_length)
    with only_if(work.pending_count > 0):
        ask_python(work, last_resort.announce)
    with only_if(work.effort > _EFFORT_BETWEEN_POLLS):
        work.effort = 0
        ask_python(work, last_resort.poll)
    return Index.of(0) - work.has_failed


@cache
def _slot(steps: Steps) -> int:
    name = next(function.name for function in FUNCTIONS.values() if function.steps == steps)
    return slots.reserve(f"driver_{name}", 1, (Memory, Index, Index), partial(_evaluate_block, steps))


def slot_of(function: Function) -> int:
    """Ufuncs with the same steps share one driver."""
    return _slot(function.steps)
