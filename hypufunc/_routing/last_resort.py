"""What the compiled driver asks of Python: the points that no kernel has served, and a look at Ctrl-C.

The driver takes the GIL and calls one of the services below with the address of its workspace. The service reads each
pending point from the workspace's rows, gets its answer from `_proof`, and writes that back. A point that is refused
becomes nan, and the first such point of a call gives an `AccuracyWarning`. Each ufunc's record in `_functions` says
what to prove, through `serving`.

This is plain Python. A root finder comes here at nearly every root, so the way of a single point is kept short.
"""

import cmath
import ctypes
import math
import threading
import time
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from .._kernels.frame import LOWS, PARAMETERS, ROW, Field, Frame, Rows
from .._kernels.workspace import Workspace
from .._lanes.values import Index, Mask
from .._methods.catalogue import ARB, EXACT, NONE
from .._native.python_api import service
from .._proof.refusal import AccuracyWarning, Refusal, deadline, lock
from .function import FUNCTIONS

NAN = complex(math.nan, math.nan)
#: The mantissa of a ball is rounded to float64.
_ROUNDING = 2.0**-52
#: The seconds that a call may spend on points that it then refuses. After that it tries no other point that is outside
#: the promised range.
_MOST_WASTED = 1.0
#: The items of a workspace, as floats and as integers. The length only has to exceed any workspace's.
_Floats, _Integers = ctypes.c_double * 2**27, ctypes.c_int64 * 2**27
#: The offsets of the items that an answer fills, in the order of `_store_value`.
_RESULT_OFFSETS = [
    *(rows.offset + row * ROW for rows in (Frame.value, Frame.value_low) for row in (0, 1)),
    *(rows.offset for rows in (Frame.exponent, Frame.error, Frame.terms, Frame.method)),
]


@dataclass
class Whole:
    """A user's call that is made up of several ufunc calls."""

    is_cancelled: threading.Event = field(default_factory=threading.Event)
    #: The nanoseconds spent on points that were then refused.
    wasted: int = 0


@dataclass
class Part:
    """One of those ufunc calls. It leaves its warnings to the whole, which can also stop it."""

    whole: Whole
    warnings: list[str] = field(default_factory=list)


part: ContextVar[Part | None] = ContextVar("part", default=None)


def _poll(_address: int = 0) -> None:
    """Running any Python code lets the main thread raise KeyboardInterrupt; other threads are told."""
    if (current := part.get()) is not None and current.whole.is_cancelled.is_set():
        raise KeyboardInterrupt


@cache
def answers() -> Any:
    """Arb is imported only when a point needs it. Tools that freeze a program find a module by this statement."""
    with lock:
        from .._proof import answers as module
    return module


class Point:
    """One column of a workspace's rows."""

    def __init__(self, work: Workspace, member: int) -> None:
        self.work, self.member = work, member
        self.items = _Floats.from_address(work.memory.address() + ctypes.sizeof(ctypes.c_double) * member)

    def real(self, rows: Rows, row: int = 0) -> float:
        return self.items[rows.offset + row * ROW]

    def set_real(self, rows: Rows, x: float, row: int = 0) -> None:
        self.items[rows.offset + row * ROW] = x

    def __getitem__(self, rows: Rows) -> complex:
        return complex(self.items[rows.offset], self.items[rows.offset + ROW])

    def __setitem__(self, rows: Rows, x: complex) -> None:
        self.items[rows.offset], self.items[rows.offset + ROW] = x.real, x.imag

    def inputs(self) -> list[complex]:
        """As the user gave them. A run has the shared ones at its first point alone."""
        operands = FUNCTIONS[self.work.function].operands
        first = Point(self.work, 0) if self.work.is_shared else self
        z = self[Frame.z]

        def given(rows: Rows) -> complex:
            if rows is Frame.z:
                return z.real if self.work.field == Field.REAL else z
            if not rows.is_complex:
                return int(first.real(rows))
            return first[rows] if first[rows].imag else first[rows].real

        shown = {Frame.z, *operands.shared}
        return [given(rows) for rows in operands.inputs if isinstance(rows, Rows) and rows in shown]

    def problem(self) -> tuple[list[tuple[complex, complex]], complex, bool]:
        """The F that the routing has left: a, b and c with their low parts, z, and whether all are of a real type."""
        parameters = [(self[high], self[low]) for high, low in zip(PARAMETERS, LOWS, strict=True)]
        return parameters, self[Frame.z], self.work.field == Field.REAL

    def refuse_nan(self) -> None:
        """Only an input that is not finite gives nan by convention."""
        if all(map(cmath.isfinite, self.inputs())):
            self.refuse(Refusal("a step of its evaluation left the range of float64"))

    def refuse(self, cause: Refusal) -> None:
        """Warn, once in a call."""
        work = self.work
        if work.has_warned:
            return
        work.has_warned = 1
        function = FUNCTIONS[work.function]
        message = f"{function.alias or function.name}({', '.join(map(repr, self.inputs()))}) is nan: {cause}"
        message += ". Other points of this call may be nan too."
        if (current := part.get()) is None:
            warnings.warn(message, AccuracyWarning, stacklevel=4)
        else:
            current.warnings.append(message)


def _pending(address: int) -> list[Point]:
    work, first = Workspace.in_python(address), Frame.pending.offset
    members = _Integers.from_address(address)[first : first + work.pending_count]
    return [Point(work, member) for member in sorted(members)]


def in_time(serve: Callable[[Any], Any], point: Any) -> Any:
    """The answer of `serve`, or its refusal, with the time that the call has left. See `_MOST_WASTED`.

    The point is a `Point`, or within a `Part` anything that `serve` takes.
    """
    start, call = time.thread_time(), current.whole if (current := part.get()) else point.work
    token = deadline.set(start + _MOST_WASTED - call.wasted / 1e9)
    try:
        return serve(point)
    except Refusal as cause:
        call.wasted += int(1e9 * (time.thread_time() - start))
        return cause
    finally:
        deadline.reset(token)


def _each_pending(serve: Callable[[Point], Any], store: Callable[[Point, Any], None], address: int) -> None:
    """Equal points of a block are proved once."""
    known: dict[str, Any] = {}
    points = _pending(address)
    for point in points:
        _poll()
        if (key := repr(point.inputs()) if len(points) > 1 else "") not in known:
            known[key] = in_time(serve, point)
        if is_refused := isinstance(answer := known[key], Refusal):
            point.refuse(answer)
        elif not answer.is_exact and any(map(cmath.isnan, (answer.value, *answer.partials))):
            point.refuse_nan()
        store(point, None if is_refused else answer)


def _store_value(point: Point, answer: Any) -> None:
    method = NONE if answer is None else EXACT if answer.is_exact else ARB
    answer = answer or answers().Answer(NAN)
    value, low, terms = answer.value, answer.low, 0
    error = 0 if cmath.isinf(value) else _ROUNDING * math.hypot(value.real, value.imag)
    results = value.real, value.imag, low.real, low.imag, answer.exponent, error, terms, method.code
    for offset, x in zip(_RESULT_OFFSETS, results, strict=True):
        point.items[offset] = x
    point.work.is_scaled = 1


def _announce(address: int) -> None:
    """Warn of the points at which a ufunc's last step has made a nan."""
    for point in _pending(address):
        point.refuse_nan()


def serving(
    name: str, serve: Callable[[Point], Any], store: Callable[[Point, Any], None] = _store_value
) -> Callable[[Index], Mask]:
    """A last resort. `serve` gives a point's `Answer` or raises `Refusal`; `store` gets that answer, or None."""
    return service(name, lambda address: _each_pending(serve, store, address))


announce, poll = service("announce", _announce), service("poll", _poll)
