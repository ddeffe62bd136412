"""Lists of points, and calls of kernels on them."""

from collections.abc import Callable, Iterator

from .._lanes.calls import call, procedure
from .._lanes.memory import Memory
from .._lanes.statements import Cell, only_if, steps
from .._lanes.values import Index, Mask
from .._native import slots
from .frame import DISCARDED, PADDING, ROW, Frame
from .kernel import specialization_number
from .workspace import Workspace


def workspace_of(frame: Frame) -> Workspace:
    """The call's own, which is the outermost."""
    return Workspace(Memory.at(frame.outermost))


def call_slot(frame: Frame, slot: Index | int, *arguments: Memory | Index) -> None:
    """Nothing is called once the call has failed, and it fails if compiling the function raises."""
    work = workspace_of(frame)
    with only_if(work.has_failed.same(0)):
        address = slots.fetch(slot)
        work.has_failed = address.same(0).as_index()
        with only_if(~address.same(0)):
            call(Memory.at(address), *arguments)


@procedure
def _run(frame: Frame, slot: Index, members: Index, size: Index, argument: Index) -> None:
    call_slot(frame, slot + specialization_number(frame), frame.memory, Memory.at(members), size, argument)
    frame.counts[DISCARDED] = 0


def run(frame: Frame, slot: Index | int, members: Memory, size: Index | int, argument: Index | int = 0) -> None:
    """Call a kernel, by its `slot`, in the frame's specialization."""
    _run(frame, slot, members.address(), size, argument)


def pad(members: Memory, size: Index) -> None:
    """Fill the last vector of a list that is not empty with copies of its last member."""
    last = members[size - 1]
    for k in range(PADDING):
        members[size + k] = last


def run_listed(frame: Frame, slot: Index | int, members: Memory, size: Index, argument: Index | int = 0) -> None:
    """As `run`, if there are any members, after `pad`."""
    with only_if(size > 0):
        pad(members, size)
        run(frame, slot, members, size, argument)


def ask_python(work: Workspace, service: Callable[[Index], Mask]) -> None:
    with only_if(work.has_failed.same(0)):
        work.has_failed = service(work.memory.address()).as_index()


def make_all_pending(frame: Frame, size: Index) -> None:
    for member in steps(0, size):
        frame.pending[member] = member
    frame.pending_count = size


def choose_pending(frame: Frame) -> Index:
    """Move the pending points to `chosen`, and return their number."""
    size, frame.pending_count = frame.pending_count, 0
    for k in steps(0, size):
        frame.chosen[k] = frame.pending[k]
    return size


def take_list(frame: Frame, number: Index | int) -> tuple[Memory, Index]:
    """Its members and their number. It is left empty."""
    size, frame.counts[number] = frame.counts[number], 0
    return frame.lists + Index.of(number) * ROW, size


def take_joined(frame: Frame, first: Index, count: int) -> tuple[Memory, Index]:
    """Take `count` consecutive lists as one, in their order."""
    joined, size = take_list(frame, first)
    filled = Cell(size)
    for _, members, length in each_list(frame, first + 1, first + count):
        for k in steps(0, length):
            joined[filled.value + k] = members[k]
        filled.value += length
    return joined, filled.value


def each_list(frame: Frame, start: Index | int, stop: Index | int) -> Iterator[tuple[Index, Memory, Index]]:
    """The number, the members and the length of each list in a range that is not empty. Each is left empty."""
    for number in steps(start, stop):
        with only_if(frame.counts[number] > 0):
            yield number, *take_list(frame, number)
