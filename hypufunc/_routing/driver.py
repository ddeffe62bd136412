"""The way of one block: a relative becomes a plain F, its points go to tables, ladder and Arb, and it is finished."""

from .._kernels import named, relatives
from .._kernels.frame import LISTS, PADDING, Field, Frame
from .._kernels.kernel import Kernel
from .._kernels.rows import SHARE_FACTOR, SHARE_PARAMETERS
from .._lanes.functions import define
from .._lanes.memory import Memory, constants
from .._lanes.statements import loop, only_if, steps
from .._lanes.trees import where
from .._lanes.values import Index, Mask, choose_index, largest_index
from .._methods import multi_point
from .._methods.catalogue import EXACT
from .._numerics.precision import Precision
from .._ufunc import slots
from . import directory, last_resort, runs
from .climbing import climb, climb_on_cut
from .lists import ask_python, choose_pending, make_all_pending, run, run_listed, take_list
from .workspace import INNER_FRAMES, Function, Workspace

#: The promises, less what a relative's last step may add.
_TOLERANCE, _GRADIENT_TOLERANCE, _MARGIN = 1e-13, 1e-11, 0.98
#: The share of the tolerance that a series' tail may take: small, since a sum may yet cancel.
_TAIL_SHARE = 1 / 256
#: A float64 with a binary exponent beyond this is inf or 0, and so is a part that is a rounding error of it.
_RANGE_EXPONENT = 1140
#: Python gets to see Ctrl-C after so much effort, about 0.1 s. A point summed from a table counts 1.
_EFFORT_BETWEEN_POLLS, _EXPANSION_EFFORT = 4_000_000, 4096
#: Before a call has had so many points, no parameter set is looked up.
_LONG_CALL = 256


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
    work.has_failed = work.has_warned = work.points_seen = work.effort = 0
    work.run_length = work.directory_size = work.blocks_to_skip = 0
    _empty_lists(work)
    work.is_started = 1


def _set_goal(work: Workspace) -> None:
    wants_gradient, is_detailed = _is(work, Function.GRADIENT, Function.LOG_GRADIENT), _is(work, Function.DETAILS)
    wants_logarithm = _is(work, Function.LOGARITHM, Function.LOG_GRADIENT)
    # A logarithm's slope is a quotient of two results.
    for_gradient = where(wants_logarithm, _GRADIENT_TOLERANCE / 2, _GRADIENT_TOLERANCE)
    tolerance = _MARGIN * where(is_detailed, work.given_rtol, where(wants_gradient, for_gradient, _TOLERANCE))
    work.tolerance = tolerance - where(is_detailed, 2 * Precision.DOUBLE.unit, 0)
    work.cutoff = work.tolerance * _TAIL_SHARE
    work.range_exponent = where(_is(work, Function.VALUE, Function.DETAILS), _RANGE_EXPONENT, float("inf"))
    work.wants_gradient, work.wants_logarithm = wants_gradient.as_index(), wants_logarithm.as_index()
    work.wants_details = (is_detailed | _is(work, Function.AMONG)).as_index()


def _prepare_relative(work: Workspace, size: Index, sets: Index) -> None:
    kernel = choose_index(
        _is(work, Function.DERIVATIVE), relatives.PREPARE_DERIVATIVE.slot, relatives.PREPARE_REGULARIZED.slot
    )
    run(work, kernel, work.pending, sets)
    with only_if(work.pending_count > 0):
        ask_python(work, last_resort.give_factors)
    with only_if(sets < size):
        run(work, SHARE_FACTOR.slot, work.pending, size)
    work.pending_count = 0
    # The last vector must not take a high power of what an earlier block left there.
    for k in range(PADDING):
        work.power[size + k] = 0


def _route(work: Workspace, size: Index, run_length: Index) -> None:
    is_shared = work.is_shared > 0
    may_repeat = (work.points_seen > _LONG_CALL) & work.blocks_to_skip.same(0)
    with only_if(is_shared):
        runs.serve_block(work, size, run_length)
    with only_if(~is_shared):
        with only_if(may_repeat):
            directory.use_own_tables(work, size)
        with only_if(~may_repeat):
            work.blocks_to_skip -= (work.blocks_to_skip > 0).as_index()
            make_all_pending(work, size)
        climb(work)
    with only_if((work.pending_count > 0) & work.field.same(Field.REAL) & work.wants_gradient.same(0)):
        climb_on_cut(work)


def _route_by_name(work: Workspace, size: Index) -> None:
    """Each point tries the expansions that it is allowed, by rate, until one meets its tolerance."""
    work.has_bad_argument = 0
    work.methods = largest_index(work.given_methods)
    work.most_terms = named.most_terms(work)
    with only_if(work.methods.bit(multi_point.METHOD.code) > 0):
        ask_python(work, last_resort.give_basis)
    run(work, named.BEGIN.slot, work.pending, size)
    with only_if(work.has_bad_argument > 0):
        ask_python(work, last_resort.refuse_arguments)
    kinds = named.FOR_VALUES, named.FOR_DETAILS
    kernels = constants([kind[code].slot if code in kind else 0 for kind in kinds for code in range(LISTS)])
    with loop() as leave_unless:
        for code in steps(0, max(named.FOR_VALUES) + 1):
            with only_if(work.methods.bit(code) > 0):
                members, count = take_list(work, code)
                run_listed(work, kernels[work.wants_details * LISTS + code], members, count)
                work.effort += count * _EXPANSION_EFFORT
        leave_unless(work.pending_count > 0)
        run_listed(work, named.CHOOSE.slot, work.chosen, choose_pending(work))
    at_limit, work.pending_count = take_list(work, EXACT.code)
    with only_if(work.pending_count > 0):
        for k in steps(0, work.pending_count):
            work.pending[k] = at_limit[k]
        with only_if(work.is_shared > 0):
            run_listed(work, SHARE_PARAMETERS.slot, work.pending, work.pending_count)
        climb(work)


def _finish(work: Workspace, size: Index) -> None:
    finishers: dict[int, Kernel] = {
        Function.REGULARIZED: relatives.FINISH_PRODUCT,
        Function.DERIVATIVE: relatives.FINISH_PRODUCT,
        Function.LOGARITHM: relatives.FINISH_LOGARITHM,
        Function.LOG_GRADIENT: relatives.FINISH_LOG_GRADIENT,
    }
    table = constants([finishers.get(number, relatives.FINISH_VALUE).slot for number in range(2 * Function.EXPANSION)])
    with only_if(_is(work, *finishers) | (work.is_scaled > 0)):
        run(work, table[work.function], work.pending, size)


def _evaluate_block(memory: Memory, size: Index, run_length: Index) -> Index:
    """The block is loaded. `run_length` is 0 unless its points share their parameters. −1 if an exception is set."""
    work = Workspace(memory)
    with only_if(work.is_started.same(0)):
        _start(work)
    _set_goal(work)
    work.is_shared, work.is_scaled, work.pending_count = (run_length > 0).as_index(), 0, 0
    work.points_seen, work.effort = work.points_seen + size, work.effort + size
    with only_if(_is(work, Function.REGULARIZED, Function.DERIVATIVE)):
        _prepare_relative(work, size, choose_index(run_length > 0, 1, size))
    with only_if(work.function < Function.AMONG):
        _route(work, size, run_length)
    with only_if(work.function >= Function.AMONG):
        _route_by_name(work, size)
    with only_if(work.pending_count > 0):
        ask_python(work, last_resort.give_values)
    _finish(work, size)
    with only_if(work.effort > _EFFORT_BETWEEN_POLLS):
        work.effort = 0
        ask_python(work, last_resort.poll)
    return Index.of(0) - work.has_failed


SLOT = slots.reserve("driver", 1, (Memory, Index, Index), _evaluate_block)
