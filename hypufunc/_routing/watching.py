"""Watch kernels from Python, close them, or call them one at a time. For the explain command, tests and benchmarks.

Compiled code finds every kernel through the table of addresses in `_native/slots.py`. `watching` puts a Python callback
in a kernel's slot. The callback gets the frame as arrays (`View`), and may run the kernel, or not. So the kernels need
no hook of their own, an ordinary call pays nothing, and shipped code can be watched as it is.

The table belongs to the process: while a slot is watched, so are the calls of all threads.
"""

import ctypes
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._kernels.frame import BLOCK, LOWS, PADDING, PARAMETERS, PARTS, Frame, Rows
from .._kernels.goal import TOLERANCE
from .._kernels.kernel import NARROW_SPECIALIZATIONS, SPECIALIZATIONS, Kernel, Specialization
from .._kernels.workspace import Workspace, workspace_size
from .._native import slots
from . import direct, driver, ladder
from .function import FUNCTIONS, Function

#: The places of some points in a frame.
Members = NDArray[np.int64]
#: A row for each point: a, b, c and z, and what rounding took from the first three.
Problems = NDArray[np.complex128]
#: The arguments of a kernel, as integers. A function that takes fewer may be called so too, and ignores the rest.
_SIGNATURE = ctypes.PYFUNCTYPE(*[ctypes.c_int64] * 5)

#: The kernels of the ladder, by name.
RUNGS = {rung.kernel.name: rung.kernel for stage in ladder.STAGES for rung in stage.rungs}


class Results(NamedTuple):
    """Each row has F, or F and its partials, as (value + low ± error) 2^exponent."""

    value: NDArray[np.complex128]
    low: NDArray[np.complex128]
    error: NDArray[np.float64]
    exponent: NDArray[np.float64]


class View:
    """A frame's rows as NumPy arrays. `frame` has its other fields."""

    def __init__(self, address: int) -> None:
        self.frame, self.address = Frame.in_python(address), address

    @property
    def is_outermost(self) -> bool:
        return self.frame.outermost == self.address

    @property
    def specialization(self) -> Specialization:
        return SPECIALIZATIONS[SPECIALIZATIONS.index((self.frame.field, self.frame.wants_gradient))]

    def row(self, rows: Rows) -> NDArray[Any]:
        return np.ctypeslib.as_array((ctypes.c_double * BLOCK).from_address(self.address + 8 * rows.offset))

    def complex(self, rows: Rows, members: Members, is_complex: bool = True) -> NDArray[np.complex128]:
        found = self.row(rows)[members].astype(complex)
        found.imag = self.row(rows.from_row(1))[members] if is_complex else 0
        return found

    def pending(self) -> Members:
        return self.row(Frame.pending).view(np.int64)[: self.frame.pending_count].copy()

    def pass_on(self, members: Members) -> None:
        self.row(Frame.pending).view(np.int64)[self.frame.pending_count :][: len(members)] = members
        self.frame.pending_count += len(members)

    def problems(self, members: Members) -> Problems:
        owners = members * (not self.frame.is_shared)
        columns = [self.complex(rows, owners) for rows in PARAMETERS]
        return np.transpose([*columns, self.complex(Frame.z, members), *(self.complex(rows, owners) for rows in LOWS)])

    def results(self, members: Members) -> Results:
        """The errors and the low parts are there only if the frame `wants_details`."""
        parts, is_complex = PARTS if self.frame.wants_gradient else PARTS[:1], bool(self.frame.field)
        value = np.transpose([self.complex(rows.value, members, is_complex) for rows in parts])
        error = np.transpose([self.row(rows.error)[members] for rows in parts])
        low = self.complex(Frame.value_low, members, is_complex)[:, None] if len(parts) == 1 else np.zeros_like(value)
        return Results(value, low, error, np.transpose([self.row(rows.exponent)[members] for rows in parts]))

    def forget(self, members: ArrayLike) -> None:
        """As if no kernel had served these points, or any part of their gradients."""
        chosen = np.asarray(members)
        for rows in PARTS:
            self.row(rows.error)[chosen], self.row(rows.exponent)[chosen] = np.inf, 0

    def call(self, slot: int, members: ArrayLike, argument: int = 0) -> None:
        """Run the kernel in a slot on these points, whether or not the slot is watched."""
        listed = np.asarray(members, np.int64)
        padded = np.pad(listed, (0, PADDING), "edge")
        call(slot, self.address, padded.ctypes.data, len(listed), argument)


class Bench(View):
    """A workspace that belongs to no call of a ufunc, on which kernels can be run one at a time."""

    def __init__(self, function: Function) -> None:
        """The function's driver starts it, on a block of no points, and gives it the function's goal."""
        self._items = np.zeros(workspace_size())
        super().__init__(self._items.ctypes.data)
        call(driver.slot_of(function), self.address, 0, 0)

    def load(self, problems: ArrayLike, field: int) -> Members:
        """The low parts of the parameters may be left out."""
        given = np.asarray(problems, complex)
        members, everything = np.arange(len(given)), (*PARAMETERS, Frame.z, *LOWS)
        for rows, x in zip(everything, np.pad(given, ((0, 0), (0, len(everything) - given.shape[1]))).T, strict=True):
            self.row(rows)[members], self.row(rows.from_row(1))[members] = x.real, x.imag
        self.frame.field = field
        self.forget(members)
        return members

    def run(self, kernel: Kernel, members: ArrayLike, argument: int = 0) -> Members:
        """The members that the kernel does not pass on. For a rung, the argument is its rank."""
        self.frame.pending_count = 0
        self.forget(members)
        self.call(kernel.slot + SPECIALIZATIONS.index(self.specialization), members, argument)
        return np.setdiff1d(members, self.pending())


def slots_of(kernel: Kernel) -> set[int]:
    forms = (kernel.slot, SPECIALIZATIONS), (kernel.narrow_slot, NARROW_SPECIALIZATIONS)
    return {
        first + k
        for first, specializations in forms
        for k, x in enumerate(specializations)
        if x in kernel.specializations
    }


def slots_named(prefix: str) -> set[int]:
    found = {slot for slot, source in enumerate(slots.sources) if source and source.name.startswith(prefix)}
    if not found:
        raise LookupError(f"no compiled function has a name that starts with {prefix!r}")
    return found


@cache
def address_of(slot: int) -> int:
    """Of the compiled function, whoever stands in its slot. Shipped code would be copied anew at each filling."""
    held, slots.addresses[slot] = slots.addresses[slot], 0
    try:
        slots.fill(slot)
        return slots.addresses[slot]
    finally:
        slots.addresses[slot] = held


def call(slot: int, *arguments: int) -> int:
    """The compiled function of a slot, whoever stands in it."""
    return ctypes.PYFUNCTYPE(*[ctypes.c_int64] * (1 + len(arguments)))(address_of(slot))(*arguments)


def by_direct_path(points: ArrayLike, is_complex: bool, rtol: float = TOLERANCE) -> tuple[Results, Members]:
    """What the direct path gives at each row of a, b, c and z, and the code of its method: 0 where it declines."""
    (details,) = (function for function in FUNCTIONS.values() if function.name == "details")
    slot, given = direct.slot_of(details, "dddD" if is_complex else "dddd"), np.asarray(points, complex)
    assert slot is not None
    inputs = [*given.real.T[:4], *[given[:, 3].imag] * is_complex, np.full(len(given), rtol)]
    numbers = np.pad(np.transpose(inputs), ((0, 0), (0, 4 + is_complex))).copy(order="C")
    is_served = [call(slot, row.ctypes.data, 1) for row in numbers]
    *parts, error, _terms, method = numbers[:, len(inputs) :].T[:, :, None]
    value = np.hstack(parts).copy(order="C").view(complex) if is_complex else parts[0].astype(complex)
    zeros = np.zeros_like(error)
    return Results(value, zeros.astype(complex), error, zeros), method[:, 0].astype(np.int64) * is_served


@contextmanager
def standing_in(functions: Mapping[int, Callable[..., int | None]]) -> Iterator[None]:
    """Python functions take the place of compiled ones, by slot. The first of their four arguments must be a frame.

    No exception can leave a callback. So one makes the ufunc's call fail, and is raised at the end of this block.
    """
    raised: list[BaseException] = []

    def guarded(function: Callable[..., int | None], address: int, *arguments: int) -> int:
        try:
            return function(address, *arguments) or 0
        except BaseException as error:
            raised.append(error)
            Workspace.in_python(Frame.in_python(address).outermost).has_failed = 1
            return 0

    held = {slot: slots.addresses[slot] for slot in functions}
    callbacks = {slot: _SIGNATURE(partial(guarded, function)) for slot, function in functions.items()}
    try:
        for slot, callback in callbacks.items():
            slots.addresses[slot] = ctypes.cast(callback, ctypes.c_void_p).value
        yield
    finally:
        for slot, address in held.items():
            slots.addresses[slot] = address
        if raised:
            raise raised[0] from None


def listed(address: int, size: int) -> Members:
    """A copy of the list that a kernel was given."""
    return np.array((ctypes.c_int64 * size).from_address(address), np.int64)


#: (a function that runs the kernel, its frame, its members) -> None
Spy = Callable[[Callable[[], object], View, Members], None]


def watching(chosen: Iterable[int], spy: Spy) -> AbstractContextManager[None]:
    """The spy is called in place of the kernels in these slots. Inner problems are left alone."""

    def stand_in(slot: int, address: int, members: int, size: int, argument: int) -> None:
        run, view = partial(call, slot, address, members, size, argument), View(address)
        if view.is_outermost:
            spy(run, view, listed(members, size))
        else:
            run()

    return standing_in({slot: partial(stand_in, slot) for slot in chosen})


def closed(chosen: Iterable[int]) -> AbstractContextManager[None]:
    """These rungs pass every point on."""
    return watching(chosen, lambda _run, view, members: view.pass_on(members))


@contextmanager
def without_direct_path() -> Iterator[None]:
    """It declines every point, so that short calls reach the driver too."""
    decline = _SIGNATURE(lambda *_arguments: 0)
    held = {slot: slots.addresses[slot] for slot in slots_named("direct_")}
    try:
        for slot in held:
            slots.addresses[slot] = ctypes.cast(decline, ctypes.c_void_p).value
        yield
    finally:
        for slot, address in held.items():
            slots.addresses[slot] = address


def kept_by(run: Callable[[], object], view: View) -> Members:
    """Run a kernel so that it records its errors, and give the points that it served."""
    frame, methods = view.frame, view.row(Frame.method)
    wanted, earlier, waiting = frame.wants_details, methods.copy(), frame.pending_count
    frame.wants_details, methods[:] = 1, -1
    run()
    frame.wants_details, is_written = wanted, methods >= 0
    methods[~is_written] = earlier[~is_written]
    is_written[view.pending()[waiting:]] = False
    return np.flatnonzero(is_written)
