"""NumPy's strided loops. Each cuts its operands into blocks, copies a block into the workspace, calls the driver, and
copies the results out.

A block has at most `BLOCK` points, and is of one of two kinds. In a *run*, all points have the same parameters, which
are loaded once. Any other block ends where the next run begins.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from .._kernels.frame import BLOCK, LOWS, Field, Frame, Rows
from .._kernels.workspace import Workspace
from .._lanes.arrays import Strided
from .._lanes.calls import Body, call
from .._lanes.listing import listing
from .._lanes.memory import Memory
from .._lanes.statements import Cell, loop, only_if, steps
from .._lanes.values import Index, Mask, choose_index
from .._native import slots
from .._native.entrances import Loop
from .._native.flags import flags_kept
from .._native.machine import vector_width
from . import direct, driver, short_calls
from .function import Function
from .preferences import TABLE_RUN

#: The search for a run goes in steps of this length.
_PROBE = TABLE_RUN // 2


def _smaller(i: Index, j: Index) -> Index:
    return choose_index(i < j, i, j)


def _are_alike(arrays: Sequence[Strided], i: Index, j: Index) -> Mask:
    return sum((array.difference(i, j) for array in arrays), Index.of(0)).same(0)


def _are_constant(arrays: Sequence[Strided]) -> Mask:
    """Whether all have the stride 0."""
    strides = Index.of(0)
    for array in arrays:
        strides = strides | array.stride
    return strides.same(0)


def _end_of_run(arrays: Sequence[Strided], start: Index, stop: Index) -> Index:
    """The first index at which an array differs from its item at `start`, or else `stop`.

    Runs are found by value, since NumPy's buffering does not keep a stride of 0.
    """
    end = Cell(choose_index(_are_constant(arrays), stop, start + 1))
    with loop() as leave_unless:
        leave_unless(end.value < stop)
        leave_unless(_are_alike(arrays, start, end.value))
        end.value += 1
    return end.value


def _next_block(shared: Sequence[Strided], start: Index, stop: Index, length: Index) -> tuple[Index, Index]:
    """Where the block ends, and how long its run of shared parameters is known to be; 0 if it is none.

    If no run starts here, every `_PROBE`-th point is tested for one. The block then ends where that run begins.
    """
    run_end = _end_of_run(shared, start, stop)
    run_length = choose_index(_are_constant(shared), length, run_end - start)
    is_run = run_length >= TABLE_RUN
    end, probe = Cell(choose_index(is_run, run_end, stop)), Cell(run_end)
    with loop() as leave_unless:
        leave_unless(~is_run & (probe.value + TABLE_RUN < end.value))
        with only_if(_end_of_run(shared, probe.value, probe.value + TABLE_RUN).same(probe.value + TABLE_RUN)):
            end.value = probe.value
            with loop() as stop_unless:
                stop_unless((end.value > run_end) & _are_alike(shared, end.value - 1, end.value))
                end.value -= 1
        probe.value += _PROBE
    return end.value, choose_index(is_run, run_length, 0)


def _pieces(array: Strided, size: Index) -> Iterator[tuple[Index, int]]:
    """Whole vectors if the items are neighbours, and then single items: where each starts, and its length."""
    width = listing().width
    whole = choose_index(array.stride.same(array.item_size), size & -width, 0)
    for i in steps(0, whole, width):
        yield i, width
    for i in steps(whole, size):
        yield i, 1


def _fill(work: Workspace, rows: Rows, size: Index, parts: Sequence[object]) -> None:
    for i in steps(0, size, listing().width):
        for k, part in enumerate(parts):
            rows.from_row(k).read(work.memory).store(i, part)


def _load(work: Workspace, array: Strided, rows: Rows, size: Index) -> None:
    def parts(i: Index, items: int) -> list[Any]:
        return [*array.load(i, items), 0][: 1 + rows.is_complex]

    is_constant = array.stride.same(0)
    with only_if(is_constant):
        _fill(work, rows, size, parts(Index.of(0), 1))
    # An item is stored as a whole vector, and the next overwrites all but its first lane.
    for i, items in _pieces(array, choose_index(is_constant, 0, size)):
        for k, part in enumerate(parts(i, items)):
            rows.from_row(k).read(work.memory).store(i, part)


def _store(work: Workspace, array: Strided, rows: Rows, size: Index) -> None:
    for i, items in _pieces(array, size):
        array.store(i, items, [rows.from_row(k).read(work.memory).load(i) for k in range(array.parts)])


def _field(work: Workspace, z: Strided, shared: dict[Rows, Strided], sets: Index) -> Index:
    """Parameters of a complex type that are all real take the faster kernels."""
    field = Cell(Field.COMPLEX_Z if z.parts == 2 else Field.REAL)
    for rows in (rows for rows, array in shared.items() if array.parts == 2):
        for i in steps(0, sets):
            is_real = (rows.from_row(1).read(work.memory)[i] << 1).same(0)
            field.value = choose_index(is_real, field.value, Field.COMPLEX)
    return field.value


def _evaluate(work: Workspace, function: Function, arrays: Sequence[Strided], start: Index, length: Index) -> Index:
    """The block that begins at `start`. The result is where it ends, or −1 if an exception is set."""
    operands = function.operands
    inputs, outputs = dict(zip(operands.inputs, arrays, strict=False)), arrays[len(operands.inputs) :]
    settings = {offset: array for offset, array in inputs.items() if isinstance(offset, int)}
    shared = {rows: inputs[rows] for rows in operands.shared}
    stop = _end_of_run(list(settings.values()), start, _smaller(start + BLOCK, length))
    end, run_length = _next_block(list(shared.values()), start, stop, length)
    size = end - start
    sets = choose_index(run_length > 0, 1, size)
    for place, array in inputs.items():
        if isinstance(place, int):
            work.memory.set_shared(place, array.load(start, 1)[0])
        else:
            _load(work, array.from_item(start), place, sets if place in shared else size)
    for rows in LOWS:
        _fill(work, rows, sets, [0, 0])
    _fill(work, Frame.exponent, size, [0])
    work.points_known = length - start
    work.upcoming[0], work.upcoming[1] = (
        x.start.address() for x in (inputs[Frame.z].from_item(end), outputs[0].from_item(start))
    )
    work.field = _field(work, inputs[Frame.z], shared, sets)
    address, status = slots.fetch(driver.slot_of(function)), Cell(-1)
    with only_if(~address.same(0)):
        status.value = call(Memory.at(address), work.memory, size, run_length)
    with only_if(status.value.same(0)):
        for array, rows in zip(outputs, operands.outputs, strict=True):
            _store(work, array.from_item(start), rows, size)
    return choose_index(status.value.same(0), end, -1)


def _write(function: Function, signature: str, *given: Memory) -> Index:
    context, addresses, length, strides, memory = given
    codes, work, done = signature.replace("->", ""), Workspace(memory), Cell(0)
    arrays = [Strided(code, Memory.at(addresses[k]), strides[k]) for k, code in enumerate(codes)]
    work.function = function.number
    for offset, constant in function.operands.constants:
        work.memory.set_shared(offset, constant)
    with flags_kept(~context.address().same(0)), loop() as leave_unless:
        leave_unless((done.value >= 0) & (done.value < length[0]))
        done.value = _evaluate(work, function, arrays, done.value, length[0])
    return choose_index(done.value < 0, -1, 0)


def loop_of(function: Function, signature: str) -> Loop:
    driver.slot_of(function)  # reserved now, since every process must number the slots alike
    name = f"loop_{function.number}_{function.signatures.index(signature)}"
    body: Body = partial(_write, function, signature)
    if (direct_slot := direct.slot_of(function, signature)) is not None:
        body = partial(short_calls.write, direct_slot, body, signature)
    return Loop(function.number, signature, slots.reserve(name, vector_width(), [Memory] * 5, body), direct_slot)
