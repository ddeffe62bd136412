"""A kernel's view of the workspace: one vector of points at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from .._lanes.control import count, if_any
from .._lanes.listing import listing
from .._lanes.memory import Memory
from .._lanes.trees import variables, where, with_variables
from .._lanes.values import Index, Lanes, Mask, Number, lane_numbers, maximum, minimum
from .._methods.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.dual import Dual
from .._numerics.precision import Precision, largest_part, low_part, magnitude, narrow, plain
from .._numerics.scaled import binary_exponent, shifted
from .._numerics.wide import Wide
from . import layout
from .layout import ROW, Field

#: Results with a binary exponent beyond this keep it apart, until the last step.
_PLAIN_EXPONENT = 400
#: In double-double the tail is made this much smaller, since a sum that needs it is one that cancels.
_WIDE_CUTOFF = 1e-12


Phase = Callable[["Points", Any], Any]


class Flavour(NamedTuple):
    """What a kernel is compiled for."""

    field: Field
    gradient: bool


class Call(NamedTuple):
    """The arguments of every kernel."""

    flavour: Flavour
    work: Memory
    members: Memory
    size: Index
    argument: Index

    def each_vector(self, action: Callable[[Points], None], listed: bool = True) -> None:
        """Go through the listed members, or else through the first points of the block."""
        width = listing().width

        def step(start: Index, nothing: tuple[()]) -> tuple[()]:
            at = [self.members.index(start + lane) for lane in range(width)] if listed else start
            action(Points(self, at, start))
            return nothing

        count(self.size, step, (), width)

    def in_phases(self, *phases: Phase) -> None:
        """Go through the members once for each phase, which gets what the one before returned.

        The processor overlaps the rounds of a short loop, but cannot look past one long chain of steps.
        """
        carried: Any = ()
        rows = range(layout.CARRIED, layout.CARRIED + layout.CARRIED_ROWS * ROW, ROW)

        def run(phase: Phase, points: Points) -> None:
            nonlocal carried
            loaded = [self.work.load(points.start + row).name for row in rows[: len(variables(carried))]]
            carried = phase(points, with_variables(carried, loaded)) or ()
            for row, leaf in zip(rows[: len(variables(carried))], variables(carried), strict=True):
                self.work.store(points.start + row, leaf)

        for phase in phases:
            self.each_vector(partial(run, phase))


class Kernel(NamedTuple):
    name: str
    write: Callable[[Call], None]
    width: int = 4
    has_gradient: bool = True
    #: Real numbers take half the registers, so a kernel for them may be wider.
    real_width: int | None = None


def cutoff(work: Memory, precision: Precision) -> Lanes:
    """How small the tail of a series is made, relatively."""
    return work.shared(layout.CUTOFF) * (_WIDE_CUTOFF if precision is Precision.WIDE else 1)


def when(mask: Mask, action: Callable[[], None]) -> None:
    def step(nothing: tuple[()]) -> tuple[()]:
        action()
        return nothing

    if_any(mask, step, ())


class Points:
    def __init__(self, call: Call, at: Index | Sequence[Index], start: Index) -> None:
        self.call, self.at, self.start = call, at, start
        self.work, (self.field, self.gradient) = call.work, call.flavour

    def read(self, row: int, is_complex: bool = False) -> Number:
        real = (self.work + row).load(self.at)
        return Complex(real, self.read(row + ROW)) if is_complex else real

    def write(self, row: int, x: Number, is_complex: bool = False) -> None:
        for k, part in enumerate(Complex.of(x).parts if is_complex else [x]):
            (self.work + (row + k * ROW)).store(self.at, part)

    def _variable(self, x: Number, position: int) -> Number:
        return Dual.variable(x, position) if self.gradient else x

    @property
    def exact(self) -> tuple[Number, ...]:
        """a, b and c, without derivatives."""
        rows = (layout.A, layout.A_LOW), (layout.B, layout.B_LOW), (layout.C, layout.C_LOW)
        reals = [Wide(self.read(high), self.read(low)) for high, low in rows]
        if self.field is not Field.COMPLEX:
            return tuple(reals)
        return tuple(Complex(x, Wide.lift(self.read(row + ROW))) for x, (row, _) in zip(reals, rows, strict=True))

    @property
    def z(self) -> Number:
        return self.read(layout.Z, self.field is not Field.REAL)

    def parameters(self) -> tuple[Number, ...]:
        return tuple(self._variable(x, position) for position, x in enumerate(self.exact))

    def variable(self, precision: Precision) -> Number:
        return self._variable(precision.round(self.z), 3)

    def enlist(self, mask: Mask, members: int, counter: int) -> None:
        """Add the flagged points to a list."""
        mask = mask & (lane_numbers() < (self.call.size - self.start).as_lanes())
        items = self.at if isinstance(self.at, Sequence) else [self.at + k for k in range(listing().width)]

        def append() -> None:
            self.work.set_index(counter, (self.work + members).append(self.work.index(counter), items, mask))

        when(mask, append)

    def pass_on(self, mask: Mask) -> None:
        self.enlist(mask, layout.PENDING, layout.PENDING_COUNT)

    def record(self, estimate: Estimate, method: Number) -> None:
        value = narrow(estimate.value)
        for k, part in enumerate(Dual.of(value).partials if self.gradient else [value]):
            self.write(layout.VALUE + 2 * k * ROW, part, self.field is not Field.REAL)

        def details() -> None:
            # A double-double result has been rounded since its error was estimated.
            error = estimate.error + Precision.DOUBLE.unit * sum(abs(part) for part in Complex.of(value).parts)
            for row, x in (layout.ERROR, error), (layout.TERMS, estimate.terms), (layout.METHOD, method):
                self.write(row, x)

        if not self.gradient:
            when(self.work.shared(layout.WANTS_DETAILS) > 0, details)
            low = Complex.of(low_part(estimate.value)).real
            when(self.work.shared(layout.WANTS_LOGARITHM) > 0, lambda: self.write(layout.VALUE_LOW, low))

    def deliver(self, estimate: Estimate, method: Number) -> None:
        """Record an estimate with no exponent, and pass on the points where it is not good enough."""
        self.record(estimate, method)
        self.pass_on(~self.is_good(estimate))

    def deliver_scaled(self, estimate: Estimate, method: Number) -> None:
        own = binary_exponent(largest_part(estimate.value))
        total = own + estimate.exponent
        is_plain = (abs(total) < _PLAIN_EXPONENT) | largest_part(estimate.value).same(0)
        # In two steps, since the sum may be out of range; an exact zero stays one.
        step = where(is_plain, minimum(total, _PLAIN_EXPONENT), 0)
        value, error = shifted(shifted((estimate.value, estimate.error), -own), step)
        exponent = where(is_plain, 0, total)
        self.write(layout.EXPONENT, exponent)
        when(~is_plain, lambda: self.work.set_index(layout.IS_SCALED, Index.of(1)))
        # A zero is exact only if its error was zero before any shift.
        error = where(largest_part(estimate.value).same(0), estimate.error, error)
        self.write(layout.DOUBT, plain(error) / largest_part(plain(value)))
        self.deliver(Estimate(value, error, exponent, estimate.terms), method)

    def is_good(self, estimate: Estimate) -> Mask:
        tolerance = self.work.shared(layout.TOLERANCE)
        if self.gradient:
            good = Mask.of(True)
            for part, error in zip(estimate.value.partials, estimate.error.partials, strict=True):
                size = magnitude(part)
                good = good & (Lanes.of(error) <= tolerance * size) & (size < math.inf)
            return good
        size = _least_modulus(narrow(estimate.value))
        good = (size < math.inf) & (Lanes.of(estimate.error) <= tolerance * size)
        wants_logarithm = self.work.shared(layout.WANTS_LOGARITHM) > 0
        return if_any(wants_logarithm, lambda good: good & self._suits_logarithm(estimate, tolerance), good)

    def _suits_logarithm(self, estimate: Estimate, tolerance: Lanes) -> Mask:
        """Next to 1 the logarithm magnifies the error, and next to its cut the side must be certain."""
        value, error = Complex.of(narrow(estimate.value)), Lanes.of(estimate.error)
        size, distance = _least_modulus(value), _least_modulus(narrow(estimate.value - 1))
        # |log F| ≥ |F − 1| / max(1, |F|)
        good = (error <= tolerance * distance * minimum(size, 1)) | ~Lanes.of(estimate.exponent).same(0)
        if self.field is Field.REAL:
            return good
        is_real = self.z.imag.same(0) & Lanes.of(value.imag).same(0) if self.field is Field.COMPLEX_Z else False
        return good & ((value.real > 0) | (abs(value.imag) > error) | is_real)


def _least_modulus(x: Number) -> Lanes:
    """At most |x|, and within 8 % of it, with no root or square."""
    x = Complex.of(x)
    if not isinstance(x.imag, Lanes):
        return abs(x.real)
    return maximum(math.sqrt(0.5) * (abs(x.real) + abs(x.imag)), largest_part(x))
