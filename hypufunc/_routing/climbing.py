"""Taking points up the ladder."""

from collections.abc import Sequence
from itertools import accumulate

from .._kernels import partials
from .._kernels.dispatch import run_listed, take_list, workspace_of
from .._kernels.frame import DISCARDED, ROW, Field, Frame
from .._kernels.kernel import NARROW_LANES, NARROW_SPECIALIZATIONS, Kernel, specialization_number
from .._kernels.masked_pass import RUNG_BITS
from .._lanes.calls import procedure
from .._lanes.memory import Memory, constants
from .._lanes.statements import Cell, loop, only_if, steps
from .._lanes.values import Index, Mask, choose_index
from .._native.machine import vector_width
from . import ladder
from .preferences import NARROW_CALL


@procedure
def _sort_into_lists(frame: Frame, start: Index) -> Index:
    """Move each pending point from `start` on to the list of its next rung, if it has one. A bit for each such list."""
    kept, wanted = Cell(start), Cell(0)
    for k in steps(start, frame.pending_count):
        member = frame.pending[k]
        untried = frame.untried[member] & RUNG_BITS
        with only_if(untried.same(0)):
            frame.pending[kept.value], kept.value = member, kept.value + 1
        with only_if(untried > 0):
            rung = untried.lowest_bit()
            length = frame.counts[rung]
            frame.lists[rung * ROW + length], frame.counts[rung] = member, length + 1
            frame.untried[member], wanted.value = untried & (untried - 1), wanted.value | untried & ~(untried - 1)
    frame.pending_count = kept.value
    return wanted.value


def _hand_up(frame: Frame, number: Index, later: Index, width: Index) -> None:
    """A list's last few points ride in the spare lanes of a slower band, if they all fit."""
    size, length = (frame.counts[k] for k in (number, later))
    few = size & width - 1
    with only_if(few <= ((Index.of(0) - length) & width - 1)):
        for k in steps(0, few):
            frame.lists[later * ROW + length + k] = frame.lists[number * ROW + size - few + k]
        frame.counts[number], frame.counts[later] = size - few, length + few


def _is_narrow(frame: Frame) -> Mask:
    """By the call's length, since a list's would make a point's bits depend on its neighbours."""
    work = workspace_of(frame)
    is_short = (work.points_known <= NARROW_CALL) & work.wants_gradient.same(0)
    return is_short & (specialization_number(frame) < len(NARROW_SPECIALIZATIONS))


def _slots(kernels: Sequence[Kernel], is_narrow: Mask) -> Memory:
    both = constants([*(kernel.slot for kernel in kernels), *(kernel.narrow_slot for kernel in kernels)])
    return both + is_narrow.as_index() * len(kernels)


@procedure
def climb(frame: Frame) -> None:
    """The pending points that no rung serves stay pending."""
    work, rungs = workspace_of(frame), [rung for stage in ladder.STAGES for rung in stage.rungs]
    efforts = constants([x.effort for x in ladder.STAGES])
    firsts = constants(list(accumulate((len(stage.rungs) for stage in ladder.STAGES), initial=0)))
    is_narrow = _is_narrow(frame)
    passes, kernels = (
        _slots([x.masked_pass for x in ladder.STAGES], is_narrow),
        _slots([x.kernel for x in rungs], is_narrow),
    )
    width = choose_index(is_narrow, NARROW_LANES, vector_width())
    ranks = constants([rung.rank for rung in rungs])
    # Bands of one line are alike in this.
    works = constants([rung.kernel.slot * DISCARDED + rung.rank for rung in rungs])
    with only_if(frame.wants_gradient > 0):
        partials.mark_missing(frame)
    stage = Cell(0)
    with loop() as leave_unless:
        leave_unless((stage.value < len(ladder.STAGES)) & (frame.pending_count > 0))
        run_listed(frame, passes[stage.value], frame.pending, frame.pending_count)
        leave_unless(work.has_failed.same(0))
        wanted = Cell(_sort_into_lists(frame, 0))
        with loop() as leave_stage_unless:
            leave_stage_unless(wanted.value > 0)
            number, before = wanted.value.lowest_bit(), frame.pending_count
            first, wanted.value = firsts[stage.value], wanted.value & wanted.value - 1
            with only_if(wanted.value > 0):
                later = wanted.value.lowest_bit()
                with only_if(works[first + number].same(works[first + later])):
                    _hand_up(frame, number, later, width)
            (members, size), rung = take_list(frame, number), first + number
            run_listed(frame, kernels[rung], members, size, ranks[rung])
            work.effort += size * efforts[stage.value]
            with only_if(frame.pending_count > before):
                wanted.value |= _sort_into_lists(frame, before)
        stage.value += 1


def climb_on_cut(frame: Frame) -> None:
    """A real F at real z > 1 may need complex steps on the way: the kernels for complex z try those points."""
    on_cut, others = Cell(0), Cell(0)
    for k in steps(0, frame.pending_count):
        member = frame.chosen[others.value] = frame.pending[on_cut.value] = frame.pending[k]
        z = frame.z.shared(member)
        is_on_cut = ((z > 1) & (z < float("inf"))).as_index()
        on_cut.value, others.value = on_cut.value + is_on_cut, others.value + 1 - is_on_cut
    frame.pending_count, frame.field = on_cut.value, Field.COMPLEX_Z
    climb(frame)
    frame.field = Field.REAL
    for k in steps(0, others.value):
        frame.pending[frame.pending_count + k] = frame.chosen[k]
    frame.pending_count += others.value
