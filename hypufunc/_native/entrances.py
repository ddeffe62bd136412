"""The compiled functions through which NumPy, Python, Numba and Cython reach a loop.

    caller                      entrance
    NumPy                       `get_loop`, one for each loop
    Python, with few points     the short way, one for each ufunc that has the loops for it
    Numba or Cython, one F      `for_point`, one for each of `POINT_SIGNATURES`
    Numba, anything else        `for_numba`

They are made at import, all in one small module. A Python callback could stand in for them until the first call,
but no exception can leave one, and a signal handler may raise at any time.

A status is 0, or −1 if an exception is set.
"""

import ctypes
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from .._lanes.arrays import Strided
from .._lanes.calls import call, define, leave
from .._lanes.memory import Memory, constants, on_stack
from .._lanes.records import Array, Integer, Record
from .._lanes.statements import Cell, only_if
from .._lanes.values import Index
from . import allocation, short_way, slots, unraisable
from .python_api import bind, forever

#: Of `NPY_ARRAYMETHOD_FLAGS`.
NO_FLOATINGPOINT_ERRORS = 2
#: The order of the types in a `Request`.
TYPE_CODES = "dDfF"
#: The number of `hyp2f1`, which alone has entrances for one point.
POINT_FUNCTION = 0
#: Users' Numba caches hold the name of the table below and these positions in it, so neither may ever change.
POINT_SIGNATURES = ("dddd->d", "dddD->D", "DDDD->D")
#: The address of `for_point` for each of them.
point_addresses = forever((ctypes.c_int64 * len(POINT_SIGNATURES))())
bind("points", ctypes.addressof(point_addresses))
#: A loop's context for a point that the direct path has already declined. NumPy's contexts are aligned addresses.
DECLINED = 2
_SHORT_WAY_SIGNATURES = {"dddd->d", "dddD->D", "DDDD->D"}


def type_numbers(signature: str) -> tuple[int, int]:
    """The positions in `TYPE_CODES` of the first input's type and of z's. They tell a ufunc's loops apart.

    z is the fourth input, or the last of fewer.
    """
    inputs, _ = signature.split("->")
    return TYPE_CODES.index(inputs[0]), TYPE_CODES.index(inputs[:4][-1])


def _key(function: Any, parameter_type: Any, z_type: Any) -> Any:
    """One small integer for a loop, in Python or in traced code."""
    return (function * len(TYPE_CODES) + parameter_type) * len(TYPE_CODES) + z_type


class Loop(NamedTuple):
    """A NumPy strided loop: (context, operands, length, strides, workspace) -> status.

    It keeps the floating-point flags unless the context is 0, and skips the direct path if the context is `DECLINED`.
    """

    #: The number of its ufunc, which never changes.
    function: int
    signature: str
    slot: int
    #: That of the direct path, if it has one: (numbers, keeps_flags) -> whether the point is served.
    direct_slot: int | None = None

    def key(self) -> int:
        return _key(self.function, *type_numbers(self.signature))

    def input_count(self) -> int:
        return self.signature.index("->")

    def item_sizes(self) -> list[int]:
        """In bytes, for the inputs and then the outputs."""
        return [np.dtype(code).itemsize for code in self.signature.replace("->", "")]


class Request(Record):
    """How code that Numba compiled names a loop. Users' caches hold such code, so this may never change."""

    _unused = Array(4)
    function = Integer()
    parameter_type = Integer()
    z_type = Integer()


class _Writer:
    """Traces the entrances, and the functions that they share."""

    def __init__(self, loops: Sequence[Loop], items: int) -> None:
        self.loop_by_key = {loop.key(): loop for loop in loops}
        if len(self.loop_by_key) < len(loops):
            raise ValueError("the loops of a ufunc must differ in the type of their first input or of z")
        self.take = define("take", [], partial(allocation.take, items))
        self.give_back = define("give_back", [Memory], allocation.give_back)
        self.open = define("open", [Index, Memory, Memory, Memory], self._open)
        self.run = define("run", [Index, Index, Memory, Memory, Memory], self._run)
        self.run_by_key = define("run_by_key", [Index] * 3 + [Memory] * 3, self._run_by_key)
        self.points = {signature: self.for_point(signature) for signature in POINT_SIGNATURES}

    def _look_up(self, key: Index, attribute: Callable[[Loop], int]) -> Index:
        loops = map(self.loop_by_key.get, range(max(self.loop_by_key) + 1))
        return constants([attribute(loop) if loop else 0 for loop in loops])[key]

    def _loop_and_workspace(self, slot: Index) -> tuple[Index, Index]:
        with only_if((loop := slots.fetch(slot)).same(0)):
            leave(-1)
        with only_if((memory := call(self.take)).same(0)):
            leave(-1)
        return loop, memory

    def _open(self, slot: Index, loop_out: Memory, memory_out: Memory, flags_out: Memory) -> None:
        """Hand NumPy a loop and its workspace, which NumPy gives back at the end of the call."""
        loop_out[0], memory_out[0] = self._loop_and_workspace(slot)
        allocation.Header(Memory.at(memory_out[0])).release = self.give_back.address()
        Strided(np.dtype(np.int32).char, flags_out, Index.of(0)).store(Index.of(0), 1, [NO_FLOATINGPOINT_ERRORS])

    def _run(self, slot: Index, keeps_flags: Index, operands: Memory, length: Memory, strides: Memory) -> Index:
        """Run a loop once, in a workspace of its own."""
        loop, memory = self._loop_and_workspace(slot)
        status = call(Memory.at(loop), keeps_flags, operands, length, strides, memory)
        call(self.give_back, Memory.at(memory))
        return status

    def _run_by_key(
        self, key: Index, context: Index, cannot_raise: Index, operands: Memory, length: Memory, strides: Memory
    ) -> Index:
        """The same for a compiled caller, which may have no way to pass on an exception."""
        slot = self._look_up(key, lambda loop: loop.slot)

        def run(operands: Memory, length: Memory) -> Index:
            return call(self.run, slot, context, operands, length, strides)

        with only_if(run(operands, length).same(0)):
            leave(0)
        layout = unraisable.Layout(
            input_count=self._look_up(key, Loop.input_count),
            operand_count=self._look_up(key, lambda loop: len(loop.item_sizes())),
            output_size=self._look_up(key, lambda loop: loop.item_sizes()[-1]),
            most_operands=max(len(loop.item_sizes()) for loop in self.loop_by_key.values()),
        )
        return unraisable.after_failure(run, layout, cannot_raise, operands, length[0], strides)

    def get_loop(self, loop: Loop) -> Memory:
        """`PyArrayMethod_GetLoop`, which NumPy runs once for each call of the ufunc. Its last three are outputs."""
        return define(f"get_loop_{loop.slot}", [Memory] * 7, lambda *given: call(self.open, loop.slot, *given[-3:]))

    def short_way(self, function: int) -> Memory:
        slot_of = {loop.signature[:4]: loop.slot for loop in self.loop_by_key.values() if loop.function == function}
        points = self.points.items() if function == POINT_FUNCTION else ()
        body = partial(short_way.write, self.run, slot_of, {signature[:4]: x for signature, x in points})
        return define(f"short_way_{function}", [Memory, Memory, Index, Memory], body)

    def for_numba(self) -> Memory:
        """(cannot_raise, operands, length, strides, `Request`) -> status."""

        def body(cannot_raise: Index, operands: Memory, length: Memory, strides: Memory, memory: Memory) -> Index:
            request = Request(memory)
            key = _key(request.function, request.parameter_type, request.z_type)
            return call(self.run_by_key, key, 1, cannot_raise, operands, length, strides)

        return define("for_numba", [Index, Memory, Memory, Memory, Memory], body)

    def for_point(self, signature: str) -> Memory:
        """(numbers, cannot_raise) -> status. `numbers` holds a, b, c, z and then F, with no gaps.

        Floats go through memory, since systems differ in how they pass them. Users' extension modules and Numba
        caches call this, so its arguments may never change.
        """
        loop = self.loop_by_key[_key(POINT_FUNCTION, *type_numbers(signature))]

        def body(numbers: Memory, cannot_raise: Index) -> Index:
            context, sizes = Cell(1), loop.item_sizes()
            if loop.direct_slot is not None:
                # At the first call the slot is empty, and the loop fills it.
                with only_if(~(direct := slots.peek(loop.direct_slot)).same(0)):
                    with only_if(call(Memory.at(direct), numbers, 1) > 0):
                        leave(0)
                    context.value = DECLINED
            operands = on_stack(len(sizes))
            for k, offset in enumerate(accumulate(sizes[:-1], initial=0)):
                operands[k] = numbers.plus_bytes(offset).address()
            length, strides = constants([1]), constants([0] * len(sizes))
            return call(self.run_by_key, loop.key(), context.value, cannot_raise, operands, length, strides)

        return define(f"for_point_{loop.slot}", [Memory, Index], body)


def make(loops: Sequence[Loop], items: int) -> tuple[dict[Loop, int], dict[int, int]]:
    """The address of each loop's `get_loop`, and of the short way for each function that has one.

    `items` is the size of a workspace.
    """
    signatures: dict[int, set[str]] = {}
    for loop in loops:
        signatures.setdefault(loop.function, set()).add(loop.signature)
    with_short_way = [function for function, own in signatures.items() if own >= _SHORT_WAY_SIGNATURES]

    def list_addresses(out: Memory) -> None:
        writer = _Writer(loops, items)
        functions = [
            writer.for_numba(),
            *writer.points.values(),
            *map(writer.get_loop, loops),
            *map(writer.short_way, with_short_way),
        ]
        for k, function in enumerate(functions):
            out[k] = function.address()

    listed = (ctypes.c_int64 * (1 + len(POINT_SIGNATURES) + len(loops) + len(with_short_way)))()
    slot = slots.reserve("entrances", 1, [Memory], list_addresses)
    slots.fill(slot)
    ctypes.CFUNCTYPE(None, ctypes.c_void_p)(slots.addresses[slot])(listed)
    addresses = iter(listed)
    slots.addresses[slots.NUMBA_ENTRANCE] = next(addresses)
    point_addresses[:] = [next(addresses) for _ in POINT_SIGNATURES]
    get_loops = {loop: next(addresses) for loop in loops}
    return get_loops, {function: next(addresses) for function in with_short_way}
