"""The memory that belongs to one call of a ufunc."""

import ctypes

from .._lanes.calls import leave
from .._lanes.memory import Memory
from .._lanes.records import Array, Integer, Record
from .._lanes.statements import Cell, only_if, steps
from .._lanes.values import Index
from .python_api import bind, call_c, with_gil

#: So many workspaces are kept for later calls: allocating one can take longer than a point does.
_SPARES = 4
_LINE = 64
_spare_addresses = (ctypes.c_int64 * _SPARES)()
_spares = bind("spares", ctypes.addressof(_spare_addresses))


class Header(Record):
    """It starts as NumPy's `NpyAuxData` does."""

    release = Integer()
    _unused = Array(3)
    allocation = Integer()
    #: 0 when the workspace is handed out. Whatever follows the header is then undefined.
    is_started = Integer()


def take(items: int) -> Index:
    """The address of a workspace; 0, with MemoryError set, if there is no room."""
    found = Cell(0)
    for k in range(_SPARES):
        with only_if(found.value.same(0)):
            found.value = (_spares() + k).exchange(0)
    with only_if(found.value.same(0)):
        allocation = call_c("PyMem_RawMalloc", 8 * items + _LINE)
        with only_if(allocation.same(0)):
            with_gil(lambda: call_c("PyErr_NoMemory"))
            leave(0)
        found.value = (allocation + _LINE) & -_LINE
        Header(Memory.at(found.value)).allocation = allocation
    Header(Memory.at(found.value)).is_started = 0
    return found.value


def give_back(memory: Memory) -> None:
    held = Cell(memory.address())
    for k in steps(0, _SPARES):
        held.value = (_spares() + k).exchange(held.value)
        with only_if(held.value.same(0)):
            leave(0)
    call_c("PyMem_RawFree", Header(Memory.at(held.value)).allocation)
