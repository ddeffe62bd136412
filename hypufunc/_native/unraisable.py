"""What becomes of an exception that cannot reach the caller: it is printed, and its point is nan.

Numba drops an exception under `prange`, with the rest of that thread's points. A `cfunc` and a `noexcept` function of
Cython return 0 in its place. The last two say so when they call. Code under `prange` cannot, since it may have been
compiled for another caller. But it never holds the GIL, so a caller without the GIL is passed only Ctrl-C.

A loop stops at its first exception. Its points are then run again one by one, so that a bad one costs no other.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._lanes.arrays import Strided
from .._lanes.calls import leave
from .._lanes.memory import Memory, constants, on_stack
from .._lanes.statements import Cell, only_if, steps
from .._lanes.values import Index
from .python_api import bind, call_c, forever

#: What `PyGILState_Ensure` returns if the thread had the GIL already.
_HAD_GIL = 0
_WORD = np.dtype(np.int32)
_keyboard_interrupt = bind("keyboard_interrupt", id(KeyboardInterrupt))
_origin = bind("origin", id(forever("hypufunc, which gives nan for that point")))


class Layout(NamedTuple):
    """A loop's operands. The inputs come first, and the outputs all have one floating-point type."""

    input_count: Index
    operand_count: Index
    #: Of one item, in bytes.
    output_size: Index
    #: A bound on `operand_count`.
    most_operands: int


def _store_nans(layout: Layout, operands: Memory) -> None:
    """A float of any width is nan if all its bits are set."""
    for k in steps(layout.input_count, layout.operand_count):
        output = Strided(_WORD.char, Memory.at(operands[k]), Index.of(1))
        for byte in steps(0, layout.output_size, _WORD.itemsize):
            output.store(byte, 1, [-1])


def _is_interrupt() -> Index:
    return call_c("PyErr_ExceptionMatches", _keyboard_interrupt())


class _Report:
    """Prints the first exception of a call, and clears them all."""

    def __init__(self) -> None:
        self._has_printed, self.is_interrupted = Cell(0), Cell(0)

    def take_exception(self) -> None:
        # A thread that Python did not start loses its exception when it lets go of the GIL.
        with only_if(~call_c("PyErr_Occurred").same(0)):
            self.is_interrupted.value = _is_interrupt()
            with only_if(self.is_interrupted.value.same(0) & self._has_printed.value.same(0)):
                call_c("PyErr_WriteUnraisable", _origin())
                self._has_printed.value = 1
            call_c("PyErr_Clear")


def after_failure(
    run: Callable[[Memory, Memory], Index],
    layout: Layout,
    cannot_raise: Index,
    operands: Memory,
    length: Index,
    strides: Memory,
) -> Index:
    """The status for the caller of a loop that has failed. `run` runs that loop on other operands and a length."""
    gil_state = call_c("PyGILState_Ensure")
    # Ctrl-C comes to the main thread, which keeps it even under `prange`.
    with only_if(cannot_raise.same(0) & (gil_state.same(_HAD_GIL) | (_is_interrupt() > 0))):
        call_c("PyGILState_Release", gil_state)
        leave(-1)
    report, point = _Report(), on_stack(layout.most_operands)
    report.take_exception()
    for i in steps(0, length):
        for k in steps(0, layout.operand_count):
            point[k] = operands[k] + i * strides[k]
        status = Cell(-1)
        with only_if(report.is_interrupted.value.same(0)):
            status.value = run(point, constants([1]))
        with only_if(~status.value.same(0)):
            report.take_exception()
            _store_nans(layout, point)
    with only_if(~report.is_interrupted.value.same(0)):
        call_c("PyErr_SetInterrupt")  # Ctrl-C is raised anew when Python next runs
    call_c("PyGILState_Release", gil_state)
    return Index.of(0)
