"""The way of a block of plain F through the compiled code: disk, patches, tables, ladder.

Each takes the points that it can serve within the frame's goal, and leaves the others to the next. What none serves
stays pending; at real z > 1, only after the kernels for complex z have tried it too.

An inner problem takes the same way in a workspace of its own, with a goal of its own.

Parameters with a tiny part go straight to the ladder, where one rung reduces them to others; see `is_on_grid`.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from .._kernels.dispatch import call_slot, make_all_pending, run_listed, workspace_of
from .._kernels.frame import LISTS, Field, Frame
from .._kernels.points import SHARE_PARAMETERS
from .._kernels.workspace import INNER_FRAMES, Workspace, workspace_size
from .._lanes.calls import define, procedure
from .._lanes.memory import Memory
from .._lanes.statements import only_if, steps
from .._lanes.values import Index, choose_index
from .._native import allocation, slots
from .._patches import planning
from .._tables import directory, disk, runs
from .._tables.table_state import TableState
from . import preferences
from .climbing import climb, climb_on_cut


def _empty_lists(frame: Frame) -> None:
    for number in steps(0, LISTS):
        frame.counts[number] = 0


def _solve_inner(memory: Memory, size: Index) -> None:
    """`Frame.solve`. Inner frames are rarely used, so only now are their lists emptied."""
    frame = Frame(memory)
    _empty_lists(frame)
    make_all_pending(frame, size)
    climb(frame)


def _start(memory: Memory) -> None:
    """Make a workspace ready for its first block in a call. Only `outermost` has been set."""
    work = Workspace(memory)
    frames = [work, *(Frame(work.inner_frames + k * Frame.size) for k in range(INNER_FRAMES))]
    solve, outermost = define("solve", [Memory, Index], _solve_inner).address(), work.outermost
    for frame, inner in zip(frames, [*(x.memory.address() for x in frames[1:]), 0], strict=True):
        frame.outermost, frame.inner, frame.solve = outermost, inner, solve
    work.scratch, work.run_length = work.scratch_items.address(), 0
    directory.start(TableState(memory))
    _empty_lists(work)
    allocation.mark_started(work)


START = slots.reserve("start", 1, [Memory], _start)


@contextmanager
def inner_workspace(work: Workspace, number: Index | int) -> Iterator[Workspace]:
    """One that keeps its tables and patches for the rest of the call. If the call has failed, the body is skipped."""
    outermost = workspace_of(work)
    with only_if(outermost.has_failed.same(0)):
        address = allocation.inner(work, number, workspace_size())
        outermost.has_failed = address.same(0).as_index()
        inner = Workspace(Memory.at(address))
        with only_if(~address.same(0)), only_if(inner.is_started.same(0)):
            inner.outermost = work.outermost
            call_slot(work, START, inner.memory)
        with only_if(outermost.has_failed.same(0)):
            yield inner


def _climb_run(work: Workspace) -> None:
    """On the ladder, each point needs a copy of the run's parameters."""
    run_listed(work, SHARE_PARAMETERS.slot, work.pending, work.pending_count)
    climb(work)


@procedure
def _serve_run(work: Workspace, size: Index, are_listed: Index) -> None:
    """By tables and the ladder: the pending points if they `are_listed`, and else those that the disk has left."""
    runs.serve(TableState(work.memory), size, are_listed)
    with only_if(work.pending_count > 0):
        _climb_run(work)


def _route_run(work: Workspace, size: Index, run_length: Index) -> None:
    tables = TableState(work.memory)
    with only_if(runs.begins(tables, run_length)):
        tables.wants_bands = (run_length >= preferences.BANDED_RUN).as_index()
        tables.wants_wide_tables = (run_length >= preferences.WIDE_TABLE_RUN).as_index()
        tables.wants_small_disk = (run_length >= preferences.SMALL_DISK_RUN).as_index()
        disk.plan(tables)
        is_real = work.field.same(Field.REAL)
        fine_from = choose_index(is_real, preferences.FINE_MESH_RUN_REAL, preferences.FINE_MESH_RUN_COMPLEX)
        planning.plan_run(
            work, wants_patches=run_length >= preferences.PATCH_RUN, wants_fine_mesh=run_length >= fine_from
        )
    any_is_left = disk.serve(tables, size)
    with only_if(any_is_left):
        with only_if(planning.lacks_patches(work, size)), inner_workspace(work, 0) as seeds:
            planning.make_patches(work, seeds, lambda count: _serve_run(seeds, count, 0))
        is_patched = planning.use_patches(work, size)
        with only_if(~is_patched | (work.pending_count > 0)):
            _serve_run(work, size, is_patched.as_index())


def _route(memory: Memory, size: Index, run_length: Index) -> None:
    work = Workspace(memory)
    with only_if(work.wants_gradient > 0):
        for rows in Frame.partial_exponents.each():
            for member in steps(0, size):
                rows.read(memory).set_shared(member, 0)
    with only_if(work.is_shared > 0):
        with only_if(is_on_grid := work.is_on_grid(0)):
            _route_run(work, size, run_length)
        with only_if(~is_on_grid):
            make_all_pending(work, size)
            _climb_run(work)
    with only_if(work.is_shared.same(0)):
        directory.serve(TableState(memory), size, work.points_known > preferences.DIRECTORY_CALL)
        climb(work)
    with only_if((work.pending_count > 0) & work.field.same(Field.REAL) & work.wants_gradient.same(0)):
        climb_on_cut(work)


_ROUTE = slots.reserve("route", 1, (Memory, Index, Index), _route)


def route(work: Workspace, size: Index, run_length: Index) -> None:
    """The first `size` points. `run_length` is 0 unless they share their parameters."""
    call_slot(work, _ROUTE, work.memory, size, run_length)
