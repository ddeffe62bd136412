"""What the driver asks of Python: the points that no kernel served, and a look at Ctrl-C. Plain Python."""

import cmath
import math
import threading
import time
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from .._kernels.frame import LOWS, PARAMETERS, PARTIALS, ROW, Field, Frame, Rows
from .._kernels.workspace import Workspace
from .._lanes.values import Index, Mask
from .._methods.catalogue import ARB, EXACT, NONE
from .._native.python_api import service
from .._proof.refusal import AccuracyWarning, Refusal, deadline, lock
from .function import FUNCTIONS

NAN = complex(math.nan, math.nan)
#: The mantissa of a ball is rounded to float64.
_ROUNDING = 2.0**-52
#: A call may spend so many seconds on points that it then refuses. After that it tries no others of their kind.
_MOST_WASTED = 1.0


@dataclass
class Whole:
    """A user's call that is made up of several ufunc calls."""

    is_cancelled: threading.Event = field(default_factory=threading.Event)
    #: As in `Workspace`.
    wasted: int = 0


@dataclass
class Part:
    """One of those. The whole gives its warning, and can stop it."""

    whole: Whole
    warnings: list[str] = field(default_factory=list)


part: ContextVar[Part | None] = ContextVar("part", default=None)


def _poll(_address: int = 0) -> None:
    """Running any Python code lets the main thread raise KeyboardInterrupt; other threads are told."""
    if (current := part.get()) is not None and current.whole.is_cancelled.is_set():
        raise KeyboardInterrupt


def answers() -> Any:
    """Arb is imported only when a point needs it."""
    with lock:
        return import_module(".._proof.answers", __package__)


class Point:
    """One column of a workspace's rows."""

    def __init__(self, work: Workspace, member: int) -> None:
        self.work, self.member = work, member

    def real(self, rows: Rows, row: int = 0) -> float:
        return self.work.memory.shared(rows.offset + row * ROW + self.member)

    def set_real(self, rows: Rows, x: float, row: int = 0) -> None:
        self.work.memory.set_shared(rows.offset + row * ROW + self.member, x)

    def __getitem__(self, rows: Rows) -> complex:
        return complex(self.real(rows), self.real(rows, 1))

    def __setitem__(self, rows: Rows, x: complex) -> None:
        self.set_real(rows, x.real)
        self.set_real(rows, x.imag, 1)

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

    def problem(self) -> tuple[list[tuple[complex, float]], complex, bool]:
        """The F that the routing has left: a, b and c with their low parts, z, and whether all are of a real type."""
        parameters = [(self[high], self.real(low)) for high, low in zip(PARAMETERS, LOWS, strict=True)]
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
    work = Workspace.in_python(address)
    return [Point(work, member) for member in sorted(work.pending[k] for k in range(work.pending_count))]


def in_time(serve: Callable[[Any], Any], point: Any) -> Any:
    """The answer, or a refusal. Within a `Part`, the point may be of any kind."""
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
    for point in _pending(address):
        _poll()
        if (key := repr(point.inputs())) not in known:
            known[key] = in_time(serve, point)
        if is_refused := isinstance(answer := known[key], Refusal):
            point.refuse(answer)
        elif not answer.is_exact and any(map(cmath.isnan, (answer.value, *answer.partials))):
            point.refuse_nan()
        store(point, None if is_refused else answer)


def _store_value(point: Point, answer: Any) -> None:
    method = NONE if answer is None else EXACT if answer.is_exact else ARB
    answer = answer or answers().Answer(NAN, partials=[NAN] * 4)
    point[Frame.value], point[Frame.value_low] = answer.value, answer.low
    for rows, partial in zip(PARTIALS, answer.partials, strict=False):
        point[rows] = partial
    error = 0 if cmath.isinf(answer.value) else _ROUNDING * math.hypot(answer.value.real, answer.value.imag)
    for rows, x in (
        (Frame.exponent, answer.exponent),
        (Frame.error, error),
        (Frame.terms, 0),
        (Frame.method, method.code),
    ):
        point.set_real(rows, x)
    point.work.is_scaled = 1


def _announce(address: int) -> None:
    for point in _pending(address):
        point.refuse_nan()


def serving(
    name: str, serve: Callable[[Point], Any], store: Callable[[Point, Any], None] = _store_value
) -> Callable[[Index], Mask]:
    """A last resort. `serve` gives a point's `Answer` or raises `Refusal`; `store` gets that answer, or None."""
    return service(name, lambda address: _each_pending(serve, store, address))


announce, poll = service("announce", _announce), service("poll", _poll)
