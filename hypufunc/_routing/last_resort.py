"""What the driver asks of Python: the points that no kernel served, and a look at Ctrl-C."""

import cmath
import ctypes
import math
import threading
import warnings
from contextvars import ContextVar
from dataclasses import dataclass, field

from .._kernels import layout
from .._kernels.layout import ROW, Field, Function
from .._method import Method
from .._ufunc import workspace
from .._warning import AccuracyWarning

SERVICES = ("hypufunc_values", "hypufunc_factors", "hypufunc_poll")
_NAN = complex(math.nan, math.nan)
_NAMES = {
    Function.VALUE: "hyp2f1",
    Function.DETAILS: "evaluate",
    Function.REGULARIZED: "hyp2f1_regularized",
    Function.LOGARITHM: "log_hyp2f1",
    Function.DERIVATIVE: "hyp2f1_derivative",
    Function.GRADIENT: "hyp2f1_gradient",
}
#: The mantissa of a ball is rounded to float64.
_ROUNDING = 2.0**-52


@dataclass
class Part:
    """One of several ufunc calls that make up a user's call, which then gives the warning and can stop them."""

    is_cancelled: threading.Event
    warnings: list[str] = field(default_factory=list)


part: ContextVar[Part | None] = ContextVar("part", default=None)


def _poll(_unused: int = 0) -> None:
    """Running any Python code lets the main thread raise KeyboardInterrupt; other threads are told."""
    if (current := part.get()) is not None and current.is_cancelled.is_set():
        raise KeyboardInterrupt


class _Workspace:
    def __init__(self, address: int) -> None:
        self.integers = (ctypes.c_int64 * layout.SIZE).from_address(address)
        self.floats = (ctypes.c_double * layout.SIZE).from_address(address)
        self.function = Function(self.integers[workspace.FUNCTION])
        self.is_real = self.integers[layout.FIELD] == Field.REAL
        self.has_factor = self.function in (Function.REGULARIZED, Function.DERIVATIVE)

    def pending(self) -> list[int]:
        return sorted(self.integers[layout.PENDING : layout.PENDING + self.integers[layout.PENDING_COUNT]])

    def __getitem__(self, place: int) -> complex:
        return complex(self.floats[place], self.floats[place + ROW])

    def __setitem__(self, place: int, x: complex) -> None:
        self.floats[place], self.floats[place + ROW] = x.real, x.imag

    def parameters(self, first_row: int, member: int) -> list[complex]:
        return [self[first_row + 2 * k * ROW + member] for k in range(3)]

    def refuse(self, member: int, cause: Exception) -> None:
        """Warn, once in a call."""
        if self.integers[layout.HAS_WARNED]:
            return
        self.integers[layout.HAS_WARNED] = 1
        # In a run of shared parameters, a relative has the given ones at the first point alone.
        first = 0 if self.integers[layout.IS_SHARED] else member
        given = self.parameters(layout.GIVEN if self.has_factor else layout.A, first)
        z = self[layout.Z + member]
        inputs = [*(x if x.imag else x.real for x in given), z.real if self.is_real else z]
        if self.function is Function.DERIVATIVE:
            inputs.append(int(self.floats[layout.ORDER + first]))
        message = f"{_NAMES[self.function]}({', '.join(map(repr, inputs))}) is nan: {cause}"
        message += ". Other points of this call may be nan too."
        if (current := part.get()) is None:
            warnings.warn(message, AccuracyWarning, stacklevel=3)
        else:
            current.warnings.append(message)


def _solve(work: _Workspace, member: int) -> tuple[list[complex], float, Method]:
    """The values of a point, and their binary exponent; nan for that says that the logarithm is taken."""
    from .._proof import arb, limits

    highs, z = work.parameters(layout.A, member), work[layout.Z + member]
    wants_gradient = work.function is Function.GRADIENT
    if wants_gradient and not all(map(cmath.isfinite, (*highs, z))):
        return [_NAN] * 4, 0, Method.EXACT
    if not all(map(cmath.isfinite, highs)):
        return [limits.at_infinite_parameter(highs[0], highs[1], highs[2], z)], 0, Method.EXACT
    point = arb.Point.of([(x, work.floats[layout.A_LOW + k * ROW + member]) for k, x in enumerate(highs)], z)
    if not cmath.isfinite(z):
        return [limits.at_infinite_z(point, work.is_real)], 0, Method.EXACT
    if z == 1 and (infinity := limits.at_one(point)) is not None:
        return [infinity] * (4 if wants_gradient else 1), 0, Method.EXACT
    if wants_gradient:
        return limits.gradient(point, work.is_real), 0, Method.ARB
    floor: float = arb.UNDERFLOW
    if work.has_factor:
        power = work.floats[layout.POWER + member] * math.log2(max(abs(z.real), abs(z.imag), 0.5) * 2)
        floor -= work.floats[layout.FACTOR_EXPONENT + member] + power
    if work.function is Function.LOGARITHM:
        return [complex(arb.logarithm(point, work.is_real or point.is_real()))], math.nan, Method.ARB
    mantissa, exponent = arb.split(arb.value(point, floor))
    return [mantissa], exponent, Method.ARB


def _give_values(address: int) -> None:
    from .._proof.arb import Refusal

    work = _Workspace(address)
    work.integers[layout.IS_SCALED] = 1
    for member in work.pending():
        _poll()
        try:
            values, exponent, method = _solve(work, member)
        except Refusal as cause:
            values, exponent, method = [_NAN] * 4, 0, Method.NONE
            work.refuse(member, cause)
        for k, value in enumerate(values):
            work[layout.VALUE + 2 * k * ROW + member] = value
        error = 0 if cmath.isinf(values[0]) else _ROUNDING * math.hypot(values[0].real, values[0].imag)
        details = {layout.EXPONENT: exponent, layout.VALUE_LOW: 0, layout.ERROR: error, layout.TERMS: 0}
        for row, detail in (details | {layout.METHOD: method}).items():
            work.floats[row + member] = detail


def _factor(work: _Workspace, member: int) -> tuple[complex, float]:
    from .._proof import arb, limits

    given = work.parameters(layout.GIVEN, member)
    if work.function is Function.DERIVATIVE:
        order = work.floats[layout.ORDER + member]
        if order < 0:
            raise ValueError(f"the order n of a derivative must be 0 or more, not {int(order)}")
    else:
        order = work.floats[layout.POWER + member]
    if not all(map(cmath.isfinite, given)):
        has_limit = limits.at_infinite_parameter(given[0], given[1], given[2], 0) == 1
        return (complex(work.function is Function.DERIVATIVE and order == 0) if has_limit else _NAN), 0
    point = arb.Point.of([(x, 0) for x in given], 0)
    return arb.split(arb.factor(point, order, is_derivative=work.function is Function.DERIVATIVE))


def _give_factors(address: int) -> None:
    from .._proof.arb import Refusal

    work = _Workspace(address)
    for member in work.pending():
        try:
            work[layout.FACTOR + member], work.floats[layout.FACTOR_EXPONENT + member] = _factor(work, member)
        except Refusal as cause:
            work.refuse(member, cause)
        if not abs(work[layout.FACTOR + member]) > 0:
            # The power of z no longer matters, and may be too high to take.
            work.floats[layout.POWER + member] = 0


def provide() -> None:
    for symbol, service in zip(SERVICES, (_give_values, _give_factors, _poll), strict=True):
        workspace.provide(symbol, service)
