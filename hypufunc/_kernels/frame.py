"""The frame: the record in which a block of points travels. The driver, the kernels and the last resort share it.

Each quantity has a row with one item for each point, so that a vector of neighbouring points is one load. A point keeps
its place in the rows throughout. What moves are *lists* of places: a kernel gets a list, writes the results of the
points that it serves, and appends the others to the list `pending`.
"""

from __future__ import annotations

import sys
from copy import copy
from enum import IntEnum
from typing import NamedTuple

from .._lanes.memory import Memory
from .._lanes.records import Array, Integer, Real
from .._native.allocation import Header
from .._numerics import dual

#: The points in a block: enough to fill the vectors of the later rungs, while their rows still fit the cache.
BLOCK = 1024
#: A list of points is padded to this multiple, the widest vector of any kernel.
PADDING = 16
#: The length of a row. It is no power of two, which would map all rows to the same cache sets.
ROW = BLOCK + PADDING + 8
#: There is a list for each rung of a stage, or each expansion. `untried` has a bit for each, in a float's mantissa.
LISTS = sys.float_info.mant_dig
#: The last list takes the lanes that belong to no other, and is emptied after each kernel.
DISCARDED = LISTS - 1
#: The floats of scratch memory, for patches and for what an expansion keeps while it runs.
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
    #: The address of the call's own workspace.
    outermost = Integer()
    #: The address of the frame for this one's subproblems, or 0.
    inner = Integer()
    #: The address of solve(frame, n), which takes the first n points of an inner frame up the ladder.
    solve = Integer()
    #: The address of the scratch memory.
    scratch = Integer()

    #: A `Field`. The six fields after it are the `Goal`.
    field = Integer()
    wants_gradient = Integer()
    #: The logarithm's tolerance applies, and F is kept with its low digits and its exponent.
    wants_logarithm = Integer()
    #: Errors, terms, methods and low digits are kept.
    wants_details = Integer()
    #: The largest relative error that is accepted.
    tolerance = Real()
    #: How small the tail of a series is made, relatively.
    cutoff = Real()
    #: Beyond 2 to this power or its reciprocal, only the sign of F matters.
    range_exponent = Real()
    #: Whether all points have the parameters of the first, which alone holds them.
    is_shared = Integer()
    #: Whether any result has an exponent that has yet to be applied.
    is_scaled = Integer()

    #: The lengths of `pending` and of each of `lists`.
    pending_count = Integer()
    counts = Array(LISTS)
    #: The places of the points that no kernel has served yet.
    pending = Rows()
    #: A copy of those, for a kernel that reads them while it refills `pending`.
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

    #: For a, b and c: the power of two by which the next attempt at differences enlarges its step.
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
