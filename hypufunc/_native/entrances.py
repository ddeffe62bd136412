"""The compiled functions through which NumPy, Python and Numba reach a loop.

They are made at import, all in one small module. A Python callback could stand in for them until the first call,
but no exception can leave one, and a signal handler may raise at any time.
"""

import ctypes
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._lanes.arrays import Strided
from .._lanes.calls import call, define, leave
from .._lanes.memory import Memory, constants
from .._lanes.records import Array, Integer, Record
from .._lanes.statements import only_if
from .._lanes.values import Index
from . import allocation, short_way, slots

#: Of `NPY_ARRAYMETHOD_FLAGS`.
NO_FLOATINGPOINT_ERRORS = 2
#: The order of the types in a `Request`.
TYPE_CODES = "dDfF"


class Loop(NamedTuple):
    """A NumPy strided loop: (context, operands, length, strides, workspace) -> status.

    It keeps the floating-point flags unless the context is 0.
    """

    #: The number of its ufunc, which never changes.
    function: int
    signature: str
    slot: int

    def key(self) -> int:
        return _key(self.function, *(TYPE_CODES.index(self.signature[k]) for k in (0, 3)))


class Request(Record):
    """How code that Numba compiled names a loop. Users' caches hold such code, so this may never change."""

    _unused = Array(4)
    function = Integer()
    parameter_type = Integer()
    z_type = Integer()


def _key(function: Any, parameter_type: Any, z_type: Any) -> Any:
    return (function * len(TYPE_CODES) + parameter_type) * len(TYPE_CODES) + z_type


class _Writer:
    def __init__(self, loops: Sequence[Loop], items: int) -> None:
        self.loops = loops
        self.take = define("take", [], partial(allocation.take, items))
        self.give_back = define("give_back", [Memory], allocation.give_back)
        self.open = define("open", [Index, Memory, Memory, Memory], self._open)
        self.run = define("run", [Index, Index, Memory, Memory, Memory], self._run)

    def _loop_and_workspace(self, slot: Index) -> tuple[Index, Index]:
        with only_if((loop := slots.fetch(slot)).same(0)):
            leave(-1)
        with only_if((memory := call(self.take)).same(0)):
            leave(-1)
        return loop, memory

    def _open(self, slot: Index, loop_out: Memory, memory_out: Memory, flags_out: Memory) -> None:
        loop_out[0], memory_out[0] = self._loop_and_workspace(slot)
        allocation.Header(Memory.at(memory_out[0])).release = self.give_back.address()
        Strided(np.dtype(np.int32).char, flags_out, Index.of(0)).store(Index.of(0), 1, [NO_FLOATINGPOINT_ERRORS])

    def _run(self, slot: Index, keeps_flags: Index, operands: Memory, length: Memory, strides: Memory) -> Index:
        loop, memory = self._loop_and_workspace(slot)
        status = call(Memory.at(loop), keeps_flags, operands, length, strides, memory)
        call(self.give_back, Memory.at(memory))
        return status

    def get_loop(self, loop: Loop) -> Memory:
        """`PyArrayMethod_GetLoop`, which NumPy runs once for each call of the ufunc."""
        return define(f"get_loop_{loop.slot}", [Memory] * 7, lambda *given: call(self.open, loop.slot, *given[4:]))

    def for_numba(self, _context: Memory, operands: Memory, length: Memory, strides: Memory, memory: Memory) -> Index:
        slot_by_key, request = {loop.key(): loop.slot for loop in self.loops}, Request(memory)
        table = constants([slot_by_key.get(key, 0) for key in range(max(slot_by_key) + 1)])
        slot = table[_key(request.function, request.parameter_type, request.z_type)]
        return call(self.run, slot, 1, operands, length, strides)


def make(loops: Sequence[Loop], items: int) -> tuple[dict[Loop, int], dict[int, int]]:
    """The address of each loop's `get_loop`, and of the short way for each function of four numbers that has one.

    `items` is the size of a workspace.
    """
    with_short_way = [loop.function for loop in loops if loop.signature == "dddd->d"]

    def list_addresses(out: Memory) -> None:
        writer = _Writer(loops, items)
        functions = [define("for_numba", [Memory] * 5, writer.for_numba), *map(writer.get_loop, loops)]
        for function in with_short_way:
            slot_of = {loop.signature[:4]: loop.slot for loop in loops if loop.function == function}
            body = partial(short_way.write, writer.run, slot_of)
            functions.append(define(f"short_way_{function}", [Memory, Memory, Index, Memory], body))
        for k, address in enumerate(functions):
            out[k] = address.address()

    found = (ctypes.c_int64 * (1 + len(loops) + len(with_short_way)))()
    slot = slots.reserve("entrances", 1, [Memory], list_addresses)
    slots.fill(slot)
    ctypes.CFUNCTYPE(None, ctypes.c_void_p)(slots.addresses[slot])(found)
    slots.addresses[slots.NUMBA_ENTRANCE], *others = found
    return dict(zip(loops, others, strict=False)), dict(zip(with_short_way, others[len(loops) :], strict=True))
