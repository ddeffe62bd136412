"""The start of the memory that belongs to one call, and the slots and services that compiled code uses.

Cached machine code may hold no address, but it may name symbols that are bound before it is loaded.
"""

import ctypes
from collections.abc import Callable

import llvmlite.binding as llvm

#: The first four items are NumPy's `NpyAuxData`. The rest of the header starts as 0, but for these three.
FUNCTION, PARAMETER_TYPE, Z_TYPE = 4, 5, 6
HEADER = 16
#: The values of the two types; a complex type is odd.
TYPE_CODES = {"d": 0, "D": 1, "f": 2, "F": 3}
DRIVER_SLOT = 0

SLOTS_SYMBOL = "hypufunc_slots"
slots = (ctypes.c_int64 * 1024)()
llvm.add_symbol(SLOTS_SYMBOL, ctypes.addressof(slots))

_services: list[Callable[[int], None]] = []


def provide(symbol: str, service: Callable[[int], None]) -> None:
    """Let compiled code call a Python function of one integer. What it raises reaches the ufunc's caller."""
    _services.append(service)
    llvm.add_symbol(symbol, id(service))


FILL_SLOT, CLEAR_FLAGS = "hypufunc_fill_slot", "hypufunc_clear_flags"


def fill_slots_by(address_of: Callable[[int], int]) -> None:
    def fill(slot: int) -> None:
        slots[slot] = address_of(slot)

    provide(FILL_SLOT, fill)
