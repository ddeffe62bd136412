"""A table of the addresses of compiled functions. Each is compiled or loaded when it is first called."""

import ctypes
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from .._lanes.calls import Body, write_function
from .._lanes.statements import only_if
from .._lanes.values import Index, Value
from . import machine
from .python_api import bind, forever, service

#: Users' own Numba caches hold the names of the two symbols below, and call this slot. None may ever change.
NUMBA_ENTRANCE = 0
#: Mask registers came with the vectors of AVX-512.
_MASKED_WIDTH = 8


class _Source(NamedTuple):
    name: str
    write: Callable[[str], str]


addresses = forever((ctypes.c_int64 * 4096)())
sources: list[_Source | None] = [None]


def has_mask_registers() -> bool:
    return machine.vector_width() == _MASKED_WIDTH


def reserve(name: str, width: int, kinds: Sequence[type[Value]], body: Body) -> int:
    """The slot of a function that is yet to be written. Consecutive calls give consecutive slots."""
    if len(sources) >= len(addresses):
        raise MemoryError("the table of compiled functions is full")
    has_masks = has_mask_registers()
    sources.append(_Source(name, partial(write_function, width=width, kinds=kinds, body=body, has_masks=has_masks)))
    return len(sources) - 1


def skip() -> int:
    """A slot that stays empty."""
    sources.append(None)
    return len(sources) - 1


def fill(slot: int) -> None:
    if (source := sources[slot]) is not None and not addresses[slot]:
        addresses[slot] = machine.function(*source)


_table, _fill_raises = bind("slots", ctypes.addressof(addresses)), service("fill_slot", fill)


def peek(slot: Index | int) -> Index:
    """The address in a slot; 0 if it is not filled yet."""
    return (_table() + slot).acquire()


def fetch(slot: Index | int) -> Index:
    """The address in a slot; 0 if filling it raised."""
    place = _table() + slot
    with only_if(place.acquire().same(0)):
        _fill_raises(slot)
    return place.acquire()
