"""The record in which a block of points travels. The driver, the kernels and the last resort share it."""

from __future__ import annotations

import sys
from copy import copy
from enum import IntEnum
from typing import NamedTuple

from .._lanes.memory import Memory
from .._lanes.records import Array, Integer, Real
from .._native.allocation import Header
from .._numerics import dual

#: Points are routed so many at a time: enough to fill the vectors of the later rungs, and still cached.
BLOCK = 1024
#: A list of points is padded to this multiple, the widest vector of any kernel.
PADDING = 16
#: Not a power of two, which would map all rows to the same cache sets.
ROW = BLOCK + PADDING + 8
#: A float holds a bit for each list, as a rung of a stage or as an expansion. Lanes of no list go to the last.
LISTS = sys.float_info.mant_dig
DISCARDED = LISTS - 1
#: Room for what a method keeps while it runs.
SCRATCH = 1 << 21


class Field(IntEnum):
    """Which arguments are complex."""

    REAL = 0
    COMPLEX_Z = 1
    COMPLEX = 2


class Rows(Array):
    """A row has one item for each point. A complex quantity takes two, one after the other."""

    def __init__(self, count: int = 1, is_complex: bool = False) -> None:
        self.is_complex = is_complex
        super().__init__(count * (1 + is_complex) * ROW)

    def each(self) -> tuple[Rows, ...]:
        """One for each of its quantities."""
        return tuple(map(self.from_row, range(0, self.length // ROW, 1 + self.is_complex)))

    def from_row(self, k: int) -> Rows:
        later = copy(self)
        later.offset += k * ROW
        return later


class Frame(Header):
    #: Addresses: of the outermost frame, which is a call's whole workspace, and of this one's inner frame or 0.
    outermost = Integer()
    inner = Integer()
    #: Of the function that takes the first so many points of an inner frame up the ladder.
    solve = Integer()
    scratch = Integer()

    field = Integer()
    wants_gradient = Integer()
    #: The logarithm's tolerance applies, and F is kept with its low digits and its exponent.
    wants_logarithm = Integer()
    #: Errors, terms, methods and low digits are kept.
    wants_details = Integer()
    tolerance = Real()
    #: How small the tail of a series is made, relatively.
    cutoff = Real()
    #: Beyond 2 to this power or its reciprocal, only the sign of F matters.
    range_exponent = Real()
    #: Whether all points have the parameters of the first, and whether any has an exponent.
    is_shared = Integer()
    is_scaled = Integer()

    #: The points that no kernel has served yet, and lists for a kernel to work on.
    pending_count = Integer()
    counts = Array(LISTS)
    pending = Rows()
    chosen = Rows()
    lists = Rows(LISTS)

    #: a, b and c of the F to evaluate, and what rounding took from them if they are sums of the inputs.
    parameters = Rows(3, is_complex=True)
    lows = Rows(3, is_complex=True)
    z = Rows(is_complex=True)
    #: F and its partial derivatives, each times 2 to the power of its own exponent.
    value = Rows(is_complex=True)
    partials = Rows(dual.PARTIALS, is_complex=True)
    value_low = Rows(is_complex=True)
    exponent = Rows()
    partial_exponents = Rows(dual.PARTIALS)
    error = Rows()
    partial_errors = Rows(dual.PARTIALS)
    terms = Rows()
    method = Rows()

    #: For a, b and c: the power of two by which differences want their step to grow.
    stretches = Rows(3)
    #: One bit for each rung or expansion that the point has yet to try.
    untried = Rows()
    #: What one phase of a kernel leaves for the next. One that needs more fails when it is written.
    carried = Rows(96)


class PartRows(NamedTuple):
    """Where F or one of its partials lies."""

    value: Rows
    error: Rows
    exponent: Rows


PARAMETERS, LOWS, PARTIALS = Frame.parameters.each(), Frame.lows.each(), Frame.partials.each()
#: The parts of a gradient: F, and its partials in a, b, c and z.
PARTS = (
    PartRows(Frame.value, Frame.error, Frame.exponent),
    *map(PartRows, PARTIALS, Frame.partial_errors.each(), Frame.partial_exponents.each()),
)
#: A gradient counts no terms, and keeps there the largest relative error among its partials, if details are wanted.
GRADIENT_ERROR = Frame.terms
#: The rows that make up a parameter set.
PARAMETER_ROWS = tuple(rows.from_row(k) for rows in (*PARAMETERS, *LOWS) for k in (0, 1))


def carried_rows(frame: Frame, count: int) -> Memory:
    if count * ROW > Frame.carried.length:
        raise MemoryError("a kernel asks to carry more rows than a frame has")
    return frame.carried
