"""Python in the place of kernels: to close rungs, and to read what a kernel hands in before it is finished."""

import ctypes
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
from numpy.typing import NDArray

from hypufunc._kernels.frame import BLOCK, LOWS, PARAMETERS, PARTIALS, Frame, Rows
from hypufunc._kernels.kernel import NARROW_SPECIALIZATIONS, SPECIALIZATIONS, Kernel
from hypufunc._native import slots
from hypufunc._routing import ladder, last_resort

_KERNEL = ctypes.CFUNCTYPE(*[ctypes.c_int64] * 5)
#: (run the kernel, its frame, its members) -> None
Spy = Callable[[Callable[[], object], "View", NDArray[np.int64]], None]


class Results(NamedTuple):
    """Each row has F, or F and its partials, as (value + low ± error) 2^exponent."""

    value: NDArray[np.complex128]
    low: NDArray[np.complex128]
    error: NDArray[np.float64]
    exponent: NDArray[np.float64]


class View:
    """A frame's rows as arrays."""

    def __init__(self, address: int) -> None:
        self.frame, self._address = Frame.in_python(address), address
        self.is_outermost = self.frame.outermost == address

    def row(self, rows: Rows) -> NDArray[Any]:
        return np.frombuffer((ctypes.c_double * BLOCK).from_address(self._address + 8 * rows.offset))

    def complex(self, rows: Rows, members: NDArray[np.int64], is_complex: bool = True) -> NDArray[np.complex128]:
        found = self.row(rows)[members].astype(complex)
        found.imag = self.row(rows.from_row(1))[members] if is_complex else 0
        return found

    def pending(self) -> NDArray[np.int64]:
        return self.row(Frame.pending).view(np.int64)[: self.frame.pending_count].copy()

    def pass_on(self, members: NDArray[np.int64]) -> None:
        self.row(Frame.pending).view(np.int64)[self.frame.pending_count :][: len(members)] = members
        self.frame.pending_count += len(members)

    def problems(self, members: NDArray[np.int64]) -> NDArray[np.complex128]:
        """Rows of a, b, c and z, and of what rounding took from the first three."""
        owners = members * (not self.frame.is_shared)
        columns = [self.complex(rows, owners) for rows in PARAMETERS]
        return np.transpose([*columns, self.complex(Frame.z, members), *(self.row(rows)[owners] for rows in LOWS)])

    def results(self, members: NDArray[np.int64]) -> Results:
        count, is_complex = 5 if self.frame.wants_gradient else 1, bool(self.frame.field)
        value = np.transpose([self.complex(rows, members, is_complex) for rows in (Frame.value, *PARTIALS)[:count]])
        error = np.transpose([self.row(rows)[members] for rows in (Frame.error, *Frame.partial_errors.each())[:count]])
        low = self.complex(Frame.value_low, members, is_complex)[:, None] if count == 1 else np.zeros_like(value)
        return Results(value, low, error, self.row(Frame.exponent)[members, None])


def slots_of(kernel: Kernel) -> set[int]:
    forms = (kernel.slot, SPECIALIZATIONS), (kernel.narrow_slot, NARROW_SPECIALIZATIONS)
    return {
        first + k
        for first, specializations in forms
        for k, x in enumerate(specializations)
        if x in kernel.specializations
    }


RUNGS = {rung.kernel.name: rung.kernel for stage in ladder.STAGES for rung in stage.rungs}


def slots_named(prefix: str) -> set[int]:
    return {slot for slot, source in enumerate(slots.sources) if source and source.name.startswith(prefix)}


@cache
def address_of(slot: int) -> int:
    """Of the compiled function, whoever stands in its slot. Shipped code would be copied anew at each filling."""
    held, slots.addresses[slot] = slots.addresses[slot], 0
    slots.fill(slot)
    found, slots.addresses[slot] = slots.addresses[slot], held
    return found


@contextmanager
def watching(chosen: Iterable[int], spy: Spy) -> Iterator[None]:
    """Inner frames are left alone."""
    raised: list[BaseException] = []

    def stand_in(slot: int) -> Any:
        def call(address: int, members: int, size: int, argument: int) -> int:
            def run() -> object:
                return _KERNEL(address_of(slot))(address, members, size, argument)

            try:
                view, listed = View(address), np.frombuffer((ctypes.c_int64 * size).from_address(members), np.int64)
                spy(run, view, listed.copy()) if view.is_outermost else run()
            except BaseException as error:  # no exception can leave a callback
                raised.append(error)
            return 0

        return _KERNEL(call)

    held, callbacks = {slot: slots.addresses[slot] for slot in chosen}, {slot: stand_in(slot) for slot in chosen}
    for slot, callback in callbacks.items():
        slots.addresses[slot] = ctypes.cast(callback, ctypes.c_void_p).value
    try:
        yield
    finally:
        for slot, address in held.items():
            slots.addresses[slot] = address
    if raised:
        raise raised[0]


def closed(chosen: Iterable[int]) -> Any:
    """These rungs pass every point on."""
    return watching(chosen, lambda _run, view, members: view.pass_on(members))


def without_arb() -> Any:
    return patch.object(last_resort, "_pending", lambda _address: [])


def kept_by(run: Callable[[], object], view: View) -> NDArray[np.int64]:
    """Run a kernel with its errors on show, and give the points that it served."""
    frame, methods = view.frame, view.row(Frame.method)
    wanted, earlier, waiting = frame.wants_details, methods.copy(), frame.pending_count
    frame.wants_details, methods[:] = 1, -1
    run()
    frame.wants_details, is_written = wanted, methods >= 0
    methods[~is_written] = earlier[~is_written]
    is_written[view.pending()[waiting:]] = False
    return np.flatnonzero(is_written)
