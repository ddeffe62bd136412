"""What the driver asks of Python: the points that no kernel served, and a look at Ctrl-C. Plain Python."""

import cmath
import ctypes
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
from .._kernels.named import NamedRoom
from .._kernels.relatives import RelativeRoom
from .._kernels.workspace import Function, Workspace
from .._methods.catalogue import ARB, EXACT, NONE
from .._methods.declaration import LEAST_RTOL
from .._methods.expansions import nodes
from .._native.python_api import service
from .._proof.refusal import AccuracyWarning, Refusal, deadline, lock

_NAN = complex(math.nan, math.nan)
NAMES = {
    Function.VALUE: "hyp2f1",
    Function.DETAILS: "evaluate",
    Function.REGULARIZED: "hyp2f1_regularized",
    Function.LOGARITHM: "log_hyp2f1",
    Function.DERIVATIVE: "hyp2f1_derivative",
    Function.GRADIENT: "hyp2f1_gradient",
    Function.LOG_GRADIENT: "log_hyp2f1_gradient",
}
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


def _answers() -> Any:
    """Arb is imported only when a point needs it."""
    with lock:
        return import_module(".._proof.answers", __package__)


class _Point:
    """One column of a workspace's rows."""

    def __init__(self, work: Workspace, member: int) -> None:
        self.work, self.member = work, member
        self.has_factor = work.function in (Function.REGULARIZED, Function.DERIVATIVE)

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
        """As the user gave them. In a run of shared parameters, a relative has those at the first point alone."""
        first, z = _Point(self.work, 0) if self.work.is_shared else self, self[Frame.z]
        given = [first[rows] for rows in (RelativeRoom.given.each() if self.has_factor else PARAMETERS)]
        order = [int(first.real(RelativeRoom.order))] if self.work.function == Function.DERIVATIVE else []
        return [*(x if x.imag else x.real for x in given), z.real if self.work.field == Field.REAL else z, *order]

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
        message = f"{NAMES.get(work.function, 'hyp2f1')}({', '.join(map(repr, self.inputs()))}) is nan: {cause}"
        message += ". Other points of this call may be nan too."
        if (current := part.get()) is None:
            warnings.warn(message, AccuracyWarning, stacklevel=4)
        else:
            current.warnings.append(message)


def _pending(address: int) -> list[_Point]:
    work = Workspace.in_python(address)
    return [_Point(work, member) for member in sorted(work.pending[k] for k in range(work.pending_count))]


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


def _each_pending(serve: Callable[[_Point], Any], store: Callable[[_Point, Any], None], address: int) -> None:
    """Equal points of a block are proved once."""
    known: dict[str, Any] = {}
    for point in _pending(address):
        _poll()
        if (key := repr(point.inputs())) not in known:
            known[key] = in_time(serve, point)
        if is_refused := isinstance(answer := known[key], Refusal):
            point.refuse(answer)
        elif any(map(cmath.isnan, (answer.value, *answer.partials))):
            point.refuse_nan()
        store(point, None if is_refused else answer)


def _solve(point: _Point) -> Any:
    work, z = point.work, point[Frame.z]
    parameters = [(point[high], point.real(low)) for high, low in zip(PARAMETERS, LOWS, strict=True)]
    given = parameters, z, work.field == Field.REAL
    if work.wants_gradient:
        return _answers().partials(*given, of_logarithm=bool(work.wants_logarithm))
    if work.wants_logarithm:
        return _answers().for_logarithm(*given)
    headroom, power = 0.0, point.real(RelativeRoom.power) if point.has_factor else 0
    if point.has_factor and cmath.isfinite(z):
        size_of_z = math.log2(max(abs(z.real), abs(z.imag), 0.5)) + 1
        headroom = point.real(RelativeRoom.factor_exponent) + power * size_of_z
    return _answers().value(*given, headroom, power)


def _store_value(point: _Point, answer: Any) -> None:
    method = NONE if answer is None else EXACT if answer.is_exact else ARB
    answer = answer or _answers().Answer(_NAN, partials=[_NAN] * 4)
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


def _factor(point: _Point) -> Any:
    is_derivative = point.work.function == Function.DERIVATIVE
    order = point.real(RelativeRoom.order if is_derivative else RelativeRoom.power)
    if order < 0:
        raise ValueError(f"the order n of a derivative must be 0 or more, not {int(order)}")
    return _answers().factor([point[rows] for rows in RelativeRoom.given.each()], order, is_derivative)


def _store_factor(point: _Point, answer: Any) -> None:
    point[RelativeRoom.factor] = answer.value if answer else _NAN
    point.set_real(RelativeRoom.factor_exponent, answer.exponent if answer else 0)
    if not abs(point[RelativeRoom.factor]) > 0:
        # The power of z no longer matters, and may be too high to take.
        point.set_real(RelativeRoom.power, 0)


def _give_values(address: int) -> None:
    _each_pending(_solve, _store_value, address)


def _give_factors(address: int) -> None:
    _each_pending(_factor, _store_factor, address)


def _announce(address: int) -> None:
    for point in _pending(address):
        point.refuse_nan()


def _give_basis(address: int) -> None:
    work = NamedRoom.in_python(address)
    if work.node_count not in range(1, nodes.MAX_NODES + 1):
        raise ValueError(f"nodes must be a count from 1 to {nodes.MAX_NODES}, not {work.node_count:g}")
    given = tuple(work.nodes.shared(k) for k in range(int(work.node_count)))
    items = nodes.basis(tuple(nodes.chebyshev(len(given))) if math.isnan(given[0]) else given)
    ctypes.memmove(work.basis.address(), items.ctypes.data, items.nbytes)


def _refuse_arguments(_address: int) -> None:
    raise ValueError(
        f"terms must be inf or an integer from 0 to the expansion's limit, and rtol at least {LEAST_RTOL:g} and below 1"
    )


give_values, give_factors = service("give_values", _give_values), service("give_factors", _give_factors)
give_basis, refuse_arguments = service("give_basis", _give_basis), service("refuse_arguments", _refuse_arguments)
announce, poll = service("announce", _announce), service("poll", _poll)
