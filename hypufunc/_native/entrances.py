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
from .._lanes.calls import call, define, leave, write_function
from .._lanes.memory import Memory, constants, on_stack
from .._lanes.records import Array, Integer, Record
from .._lanes.statements import Cell, only_if
from .._lanes.values import Index, choose_index
from . import allocation, cache, slots
from .python_api import bind, call_c, forever, numpy_entry

#: Of `NPY_ARRAYMETHOD_FLAGS`.
NO_FLOATINGPOINT_ERRORS = 2
#: The order of the types in a `Request`.
TYPE_CODES = "dDfF"
#: Where an object's type is, and where its own data starts, in items.
_TYPE, _DATA = object.__basicsize__ // 8 - 1, object.__basicsize__ // 8
_ARGUMENT_COUNT = (1 << 63) - 1
_ARRAY_SCALAR = 60
#: Of the short way: four numbers and the result.
_OPERANDS = 5

_make_scalar = bind("make_scalar", numpy_entry("_ARRAY_API", _ARRAY_SCALAR))
_TYPES = {kind: bind(f"type_{kind.__name__}", id(kind)) for kind in (int, float, np.float64, complex, np.complex128)}
_DTYPES = {code: bind(f"dtype_{TYPE_CODES.index(code)}", id(forever(np.dtype(code)))) for code in "dD"}
#: NumPy's own way to call a ufunc, which takes all that the short way does not.
general_call = ctypes.c_void_p()
_general_call = bind("general_call", ctypes.addressof(general_call))


class Loop(NamedTuple):
    """A NumPy strided loop: (context, operands, length, strides, workspace) -> status."""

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
        self.run = define("run", [Index, Memory, Memory, Memory], self._run)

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

    def _run(self, slot: Index, operands: Memory, length: Memory, strides: Memory) -> Index:
        loop, memory = self._loop_and_workspace(slot)
        status = call(Memory.at(loop), 0, operands, length, strides, memory)
        call(self.give_back, Memory.at(memory))
        return status

    def get_loop(self, loop: Loop) -> Memory:
        """`PyArrayMethod_GetLoop`, which NumPy runs once for each call of the ufunc."""
        return define(f"get_loop_{loop.slot}", [Memory] * 7, lambda *given: call(self.open, loop.slot, *given[4:]))

    def for_numba(self, _context: Memory, operands: Memory, length: Memory, strides: Memory, memory: Memory) -> Index:
        slot_by_key, request = {loop.key(): loop.slot for loop in self.loops}, Request(memory)
        table = constants([slot_by_key.get(key, 0) for key in range(max(slot_by_key) + 1)])
        slot = table[_key(request.function, request.parameter_type, request.z_type)]
        return call(self.run, slot, operands, length, strides)

    def for_scalars(self, function: int, ufunc: Memory, given: Memory, count: Index, keywords: Memory) -> Index:
        """Python's vectorcall, for four plain numbers. NumPy would spend longer on them than the point takes."""

        def leave_to_numpy() -> None:
            leave(call(Memory.at(_general_call()[0]), ufunc, given, count, keywords))

        with only_if(~((count & _ARGUMENT_COUNT).same(4) & keywords.address().same(0))):
            leave_to_numpy()
        numbers, operands, complex_ones = on_stack(2 * _OPERANDS), on_stack(_OPERANDS), Cell(0)
        for k in range(4):
            number, place = Memory.at(given[k]), numbers + 2 * k
            is_a = {kind: number[_TYPE].same(address().address()) for kind, address in _TYPES.items()}
            is_complex = is_a[complex] | is_a[np.complex128]
            with only_if(~(is_complex | is_a[float] | is_a[np.float64] | is_a[int])):
                leave_to_numpy()
            place[1] = 0
            with only_if(~is_a[int]):
                place[0] = number[_DATA]
            with only_if(is_complex):
                place[1], complex_ones.value = number[_DATA + 1], complex_ones.value | 1 << k
            with only_if(is_a[int]):
                place.set_shared(0, call_c("PyLong_AsLongLongAndOverflow", number, place + 1).as_lanes())
                with only_if(~place[1].same(0)):
                    leave_to_numpy()
        for k in range(_OPERANDS):
            operands[k] = (numbers + 2 * k).address()
        slot_of = {loop.signature[:4]: loop.slot for loop in self.loops if loop.function == function}
        is_real, has_real_parameters = complex_ones.value.same(0), (complex_ones.value & 0b111).same(0)
        slot = choose_index(
            is_real, slot_of["dddd"], choose_index(has_real_parameters, slot_of["dddD"], slot_of["DDDD"])
        )
        with only_if(~call(self.run, slot, operands, constants([1]), constants([0] * _OPERANDS)).same(0)):
            leave(0)
        dtype = choose_index(is_real, _DTYPES["d"]().address(), _DTYPES["D"]().address())
        return call(_make_scalar(), numbers + 2 * (_OPERANDS - 1), dtype, 0)


def make(loops: Sequence[Loop], items: int) -> tuple[dict[Loop, int], dict[int, int]]:
    """The address of each loop's `get_loop`, and of the short way for each function of four numbers that has one.

    `items` is the size of a workspace.
    """
    with_short_way = [loop.function for loop in loops if loop.signature == "dddd->d"]

    def list_addresses(out: Memory) -> None:
        writer = _Writer(loops, items)
        functions = [define("for_numba", [Memory] * 5, writer.for_numba), *map(writer.get_loop, loops)]
        for function in with_short_way:
            body = partial(writer.for_scalars, function)
            functions.append(define(f"for_scalars_{function}", [Memory, Memory, Index, Memory], body))
        for k, address in enumerate(functions):
            out[k] = address.address()

    found = (ctypes.c_int64 * (1 + len(loops) + len(with_short_way)))()
    entry = cache.function("entrances", lambda name: write_function(name, 1, [Memory], list_addresses))
    ctypes.CFUNCTYPE(None, ctypes.c_void_p)(entry)(found)
    slots.addresses[slots.NUMBA_ENTRANCE], *others = found
    return dict(zip(loops, others, strict=False)), dict(zip(with_short_way, others[len(loops) :], strict=True))
