"""The way of one block: a relative becomes a plain F, its points go to patches, tables, ladder and Arb."""

from .._kernels import relatives
from .._kernels.dispatch import ask_python, make_all_pending, run, run_listed
from .._kernels.frame import LISTS, PADDING, Field, Frame
from .._kernels.inner import give_up, set_wide_goal
from .._kernels.kernel import Kernel
from .._kernels.named import NamedRoom
from .._kernels.points import SHARE_PARAMETERS
from .._kernels.workspace import INNER_FRAMES, Function, Workspace
from .._lanes.calls import define, procedure
from .._lanes.memory import Memory, constants
from .._lanes.statements import only_if, steps
from .._lanes.trees import where
from .._lanes.values import Index, Mask, choose_index
from .._native import slots
from .._numerics.precision import Precision
from .._patches import planning
from .._tables import directory, disk, runs
from .._tables.room import TableRoom
from . import by_name, last_resort
from .climbing import climb, climb_on_cut

#: The promises, less what a relative's last step may add.
_TOLERANCE, _GRADIENT_TOLERANCE, _MARGIN = 1e-13, 1e-11, 0.98
#: The share of the tolerance that a series' tail may take: small, since a sum may yet cancel.
_TAIL_SHARE = 1 / 256
#: A float64 with a binary exponent beyond this is inf or 0, and so is a part that is a rounding error of it.
_RANGE_EXPONENT = 1140
#: Python gets to see Ctrl-C after so much effort, about 0.1 s. A point summed from a table counts 1.
_EFFORT_BETWEEN_POLLS = 4_000_000
_GRADIENT_DETAILS = Function.GRADIENT_DETAILS, Function.LOG_GRADIENT_DETAILS
_GRADIENTS = Function.GRADIENT, Function.LOG_GRADIENT, *_GRADIENT_DETAILS


def _is(work: Workspace, *functions: int) -> Mask:
    return constants([number in functions for number in range(2 * Function.EXPANSION)])[work.function] > 0


def _solve_inner(memory: Memory, size: Index) -> None:
    """`Frame.solve`. Inner frames are rarely used, so only now are their lists emptied."""
    frame = Frame(memory)
    _empty_lists(frame)
    make_all_pending(frame, size)
    climb(frame)


def _empty_lists(frame: Frame) -> None:
    for number in steps(0, LISTS):
        frame.counts[number] = 0


def _start(work: Workspace) -> None:
    frames = [work, *(Frame(work.inner_frames + k * Frame.size) for k in range(INNER_FRAMES))]
    solve = define("solve", [Memory, Index], _solve_inner).address()
    for frame, inner in zip(frames, [*(x.memory.address() for x in frames[1:]), 0], strict=True):
        frame.outermost, frame.inner, frame.solve = work.memory.address(), inner, solve
    work.scratch = work.scratch_items.address()
    work.has_failed = work.has_warned = work.wasted = work.points_seen = work.effort = 0
    work.run_length = 0
    directory.start(TableRoom(work.memory))
    _empty_lists(work)
    work.is_started = 1


def _set_goal(work: Workspace) -> None:
    wants_gradient, is_detailed = _is(work, *_GRADIENTS), _is(work, Function.DETAILS)
    wants_logarithm = _is(work, Function.LOGARITHM, Function.LOG_GRADIENT, Function.LOG_GRADIENT_DETAILS)
    # A logarithm's slope is a quotient of two results.
    for_gradient = where(wants_logarithm, _GRADIENT_TOLERANCE / 2, _GRADIENT_TOLERANCE)
    tolerance = _MARGIN * where(is_detailed, work.given_rtol, where(wants_gradient, for_gradient, _TOLERANCE))
    work.tolerance = tolerance - where(is_detailed, 2 * Precision.DOUBLE.unit, 0)
    work.cutoff = work.tolerance * _TAIL_SHARE
    work.range_exponent = where(_is(work, Function.VALUE, Function.DETAILS), _RANGE_EXPONENT, float("inf"))
    work.wants_gradient, work.wants_logarithm = wants_gradient.as_index(), wants_logarithm.as_index()
    work.wants_details = (is_detailed | _is(work, Function.AMONG, *_GRADIENT_DETAILS)).as_index()


def _prepare_relative(work: Workspace, size: Index, sets: Index) -> None:
    kernel = choose_index(
        _is(work, Function.DERIVATIVE), relatives.PREPARE_DERIVATIVE.slot, relatives.PREPARE_REGULARIZED.slot
    )
    run(work, kernel, work.pending, sets)
    with only_if(work.pending_count > 0):
        ask_python(work, last_resort.give_factors)
    with only_if(sets < size):
        run(work, relatives.SHARE_FACTOR.slot, work.pending, size)
    work.pending_count = 0
    # The last vector must not take a high power of what an earlier block left there.
    for k in range(PADDING):
        relatives.RelativeRoom(work.memory).power[size + k] = 0


@procedure
def _serve_run(work: Workspace, size: Index, are_listed: Index) -> None:
    """The pending points, or else the first so many, by tables and the ladder."""
    runs.serve(TableRoom(work.memory), size, are_listed)
    with only_if(work.pending_count > 0):
        run_listed(work, SHARE_PARAMETERS.slot, work.pending, work.pending_count)
        climb(work)


def _route(work: Workspace, size: Index, run_length: Index) -> None:
    """Patches, tables, ladder. What no kernel serves stays pending."""
    with only_if(work.is_shared > 0):
        with only_if(runs.begins(TableRoom(work.memory), run_length)):
            disk.plan(TableRoom(work.memory))
            planning.plan_run(work)
        with only_if(disk.serve(TableRoom(work.memory), size)):
            is_patched = planning.use_patches(work, size, lambda seeds: _serve_run(work, seeds, 0))
            with only_if(~is_patched | (work.pending_count > 0)):
                _serve_run(work, size, is_patched.as_index())
    with only_if(work.is_shared.same(0)):
        directory.serve(TableRoom(work.memory), size)
        climb(work)
    with only_if((work.pending_count > 0) & work.field.same(Field.REAL) & work.wants_gradient.same(0)):
        climb_on_cut(work)


def _route_wide(work: Workspace, size: Index) -> None:
    """The ladder alone, and the exponent stays apart."""
    set_wide_goal(work)
    make_all_pending(work, size)
    with only_if(work.is_shared > 0):
        run_listed(work, SHARE_PARAMETERS.slot, work.pending, size)
    climb(work)
    give_up(work)
    work.pending_count = work.is_scaled = 0


def _finish(work: Workspace, size: Index) -> None:
    finishers: dict[int, Kernel] = {
        Function.REGULARIZED: relatives.FINISH_PRODUCT,
        Function.DERIVATIVE: relatives.FINISH_PRODUCT,
        Function.LOGARITHM: relatives.FINISH_LOGARITHM,
        Function.LOG_GRADIENT: relatives.FINISH_LOG_GRADIENT,
        Function.LOG_GRADIENT_DETAILS: relatives.FINISH_LOG_GRADIENT,
    }
    table = constants([finishers.get(number, relatives.FINISH_VALUE).slot for number in range(2 * Function.EXPANSION)])
    with only_if(_is(work, *finishers) | (work.is_scaled > 0)):
        work.pending_count = 0
        run(work, table[work.function], work.chosen, size)
        with only_if(work.pending_count > 0):
            ask_python(work, last_resort.announce)


def _evaluate_block(memory: Memory, size: Index, run_length: Index) -> Index:
    """The block is loaded. `run_length` is 0 unless its points share their parameters. −1 if an exception is set."""
    work = Workspace(memory)
    with only_if(work.is_started.same(0)):
        _start(work)
    _set_goal(work)
    work.is_shared, work.is_scaled, work.pending_count = (run_length > 0).as_index(), 0, 0
    work.points_known += work.points_seen
    work.points_seen, work.effort = work.points_seen + size, work.effort + size
    with only_if(_is(work, Function.REGULARIZED, Function.DERIVATIVE)):
        _prepare_relative(work, size, choose_index(run_length > 0, 1, size))
    with only_if((work.function < Function.AMONG) | _is(work, *_GRADIENT_DETAILS)):
        _route(work, size, run_length)
    with only_if(_is(work, Function.WIDE)):
        _route_wide(work, size)
    with only_if(_is(work, Function.AMONG, Function.AT_NODES) | (work.function >= Function.EXPANSION)):
        by_name.route(NamedRoom(work.memory), size)
    with only_if(work.pending_count > 0):
        ask_python(work, last_resort.give_values)
    _finish(work, size)
    with only_if(work.effort > _EFFORT_BETWEEN_POLLS):
        work.effort = 0
        ask_python(work, last_resort.poll)
    return Index.of(0) - work.has_failed


SLOT = slots.reserve("driver", 1, (Memory, Index, Index), _evaluate_block)
