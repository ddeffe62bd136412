"""Workspaces: the memory that belongs to one call of a ufunc.

A call takes a workspace and gives it back. Allocating one can take longer than a point does, so a few spare ones wait
in a table. Threads share that table through atomic exchanges, with no lock that a fork could leave held.
"""

import ctypes
from collections.abc import Iterator

from .._lanes.calls import call, define, leave
from .._lanes.memory import Memory
from .._lanes.records import Array, Integer, Record
from .._lanes.statements import Cell, only_if, steps
from .._lanes.values import Index, choose_index
from .python_api import bind, call_c, forever, with_gil

#: The number of spare workspaces. Threads beyond this number allocate their own.
_SPARES = 4
#: A workspace starts on a cache line, which has this many bytes.
_LINE = 64
_spare_addresses = forever((ctypes.c_int64 * _SPARES)())
_spares = bind("spares", ctypes.addressof(_spare_addresses))
#: The most inner workspaces that one can have.
INNER_WORKSPACES = 2


class Header(Record):
    """The start of a workspace. Its first four items are NumPy's `NpyAuxData`."""

    #: The function by which NumPy gives the workspace back.
    release = Integer()
    _unused = Array(3)
    #: The address that the allocator gave, before it was aligned.
    allocation = Integer()
    #: The addresses of its inner workspaces, or 0. Each is allocated at its first use, and lasts as long as this one.
    inner_workspaces = Array(INNER_WORKSPACES)
    #: 0 when the workspace is handed out. Whatever follows the header is then undefined.
    is_started = Integer()


def _allocate(items: int) -> Index:
    """The address of a new workspace; 0, with MemoryError set, if memory has run out."""
    allocation = call_c("PyMem_RawMalloc", 8 * items + _LINE)
    header = Header(Memory.at((allocation + _LINE) & -_LINE))
    with only_if(allocation.same(0)):
        with_gil(lambda: call_c("PyErr_NoMemory"))
    with only_if(~allocation.same(0)):
        header.allocation, header.is_started = allocation, 0
        for k in range(INNER_WORKSPACES):
            header.inner_workspaces[k] = 0
    return choose_index(allocation.same(0), 0, header.memory.address())


def _each_inner(header: Header) -> Iterator[Header]:
    for k in range(INNER_WORKSPACES):
        with only_if(~header.inner_workspaces[k].same(0)):
            yield Header(Memory.at(header.inner_workspaces[k]))


def _free(memory: Memory) -> None:
    for inner in _each_inner(Header(memory)):
        call(Memory("@free_workspace"), inner.memory)
    call_c("PyMem_RawFree", Header(memory).allocation)


def take(items: int) -> Index:
    """The address of a workspace, a spare one if there is any; or 0 as from `_allocate`."""
    for k in range(_SPARES):
        with only_if(~(spare := (_spares() + k).exchange(0)).same(0)):
            Header(Memory.at(spare)).is_started = 0
            leave(spare)
    return _allocate(items)


def inner(header: Header, number: Index | int, items: int) -> Index:
    """The address of an inner workspace; or 0 as from `_allocate`."""
    with only_if(header.inner_workspaces[number].same(0)):
        header.inner_workspaces[number] = _allocate(items)
    return header.inner_workspaces[number]


def mark_started(header: Header) -> None:
    """What an earlier call has left in its inner workspaces no longer counts."""
    header.is_started = 1
    for inner in _each_inner(header):
        inner.is_started = 0


def give_back(memory: Memory) -> None:
    """Make it the first spare, and move the others along. One that falls off the table's end is freed."""
    held = Cell(memory.address())
    for k in steps(0, _SPARES):
        held.value = (_spares() + k).exchange(held.value)
        with only_if(held.value.same(0)):
            leave(0)
    call(define("free_workspace", [Memory], _free), Memory.at(held.value))
