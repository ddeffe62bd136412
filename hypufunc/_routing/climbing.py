"""Taking points up the ladder.

For each stage in turn, while any point is pending:

1. the masked pass gives each point a bit for each rung that applies to it;
2. each point is put on the list of its lowest rung, and that bit is cleared;
3. the lowest rung with a list is run on it. The points that it fails go to step 2 again.

A point with no bit left stays pending, for the next stage.
"""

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


def _without_lowest_bit(bits: Index) -> Index:
    return bits & (bits - 1)


@procedure
def _sort_into_lists(frame: Frame, start: Index) -> Index:
    """Move each pending point from `start` on to the list of its next rung, if it has one.

    The result has a bit for each list that got a point.
    """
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
            frame.untried[member] = others = _without_lowest_bit(untried)
            wanted.value |= untried ^ others
    frame.pending_count = kept.value
    return wanted.value


def _fill_spare_lanes(frame: Frame, number: Index, later: Index, width: Index) -> None:
    """Move the points of a list's last, partial vector to the spare lanes of a slower band, if they all fit."""
    size, length = (frame.counts[k] for k in (number, later))
    few = size & width - 1
    with only_if(few <= ((Index.of(0) - length) & width - 1)):
        for k in steps(0, few):
            frame.lists[later * ROW + length + k] = frame.lists[number * ROW + size - few + k]
        frame.counts[number], frame.counts[later] = size - few, length + few


def _is_narrow(frame: Frame) -> Mask:
    """Whether to take the kernels of few lanes.

    It goes by the call's length, since a list's would make a point's bits depend on its neighbours.
    """
    work = workspace_of(frame)
    is_short = (work.is_short_call > 0) & work.wants_gradient.same(0)
    return is_short & (specialization_number(frame) < len(NARROW_SPECIALIZATIONS))


def _slots(kernels: Sequence[Kernel], is_narrow: Mask) -> Memory:
    """A table of their slots, or of those of their narrow forms."""
    table = constants([*(kernel.slot for kernel in kernels), *(kernel.narrow_slot for kernel in kernels)])
    return table + is_narrow.as_index() * len(kernels)


def _climb_stage(frame: Frame, stage: Index, is_narrow: Mask) -> None:
    """Steps 2 and 3. The tables run through the rungs of all stages."""
    rungs = [rung for x in ladder.STAGES for rung in x.rungs]
    first = constants(list(accumulate((len(x.rungs) for x in ladder.STAGES), initial=0)))[stage]
    kernels, ranks = _slots([x.kernel for x in rungs], is_narrow) + first, constants([x.rank for x in rungs]) + first
    # The bands of one line have the same kernel and the same rank.
    jobs = constants([rung.kernel.slot * DISCARDED + rung.rank for rung in rungs]) + first
    effort, width = (
        constants([x.effort for x in ladder.STAGES])[stage],
        choose_index(is_narrow, NARROW_LANES, vector_width()),
    )
    waiting = Cell(_sort_into_lists(frame, 0))  # a bit for each rung whose list has points
    with loop() as leave_unless:
        leave_unless(waiting.value > 0)
        rung, pending_before = waiting.value.lowest_bit(), frame.pending_count
        waiting.value = _without_lowest_bit(waiting.value)
        with only_if(waiting.value > 0), only_if(jobs[rung].same(jobs[later := waiting.value.lowest_bit()])):
            _fill_spare_lanes(frame, rung, later, width)
        members, size = take_list(frame, rung)
        run_listed(frame, kernels[rung], members, size, ranks[rung])
        workspace_of(frame).effort += size * effort
        with only_if(frame.pending_count > pending_before):
            waiting.value |= _sort_into_lists(frame, pending_before)


@procedure
def climb(frame: Frame) -> None:
    """The pending points that no rung serves stay pending."""
    is_narrow, stage = _is_narrow(frame), Cell(0)
    passes = _slots([x.masked_pass for x in ladder.STAGES], is_narrow)
    with only_if(frame.wants_gradient > 0):
        partials.mark_missing(frame)
    with loop() as leave_unless:
        leave_unless((stage.value < len(ladder.STAGES)) & (frame.pending_count > 0))
        run_listed(frame, passes[stage.value], frame.pending, frame.pending_count)
        leave_unless(workspace_of(frame).has_failed.same(0))
        _climb_stage(frame, stage.value, is_narrow)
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
