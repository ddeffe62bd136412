"""The record in which a block of points travels. The driver, the kernels and the last resort share it."""

from __future__ import annotations

from copy import copy
from enum import IntEnum

from .._lanes.records import Array, Integer, Real
from .._methods.nodes import Basis
from .._ufunc.workspace import Header

#: Points are routed so many at a time: enough to fill the vectors of the later rungs, and still cached.
BLOCK = 1024
#: A list of points is padded to this multiple, the widest vector of any kernel.
PADDING = 16
#: Not a power of two, which would map all rows to the same cache sets.
ROW = BLOCK + PADDING + 8
#: A float holds a bit for each of so many lists. Lanes that belong to no list go to the last.
LISTS = 53
DISCARDED = LISTS - 1
CARRIED_ROWS = 84
#: Room for what a method keeps while it runs.
SCRATCH = 1 << 20


class Field(IntEnum):
    """Which arguments are complex."""

    REAL = 0
    COMPLEX_Z = 1
    COMPLEX = 2


class Rows(Array):
    """Rows with one item for each point. A complex quantity takes two, one after the other."""

    def __init__(self, count: int = 1) -> None:
        super().__init__(count * ROW)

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

    #: For the expansions by name: a bit for the code of each that is allowed, their limit, and the multi-point nodes.
    methods = Integer()
    most_terms = Real()
    has_bad_argument = Integer()
    basis = Array(Basis.size)

    #: The points that no kernel has served yet, and lists for a kernel to work on.
    pending_count = Integer()
    counts = Array(LISTS)
    pending = Rows()
    chosen = Rows()
    lists = Rows(LISTS)

    #: a, b and c of the F to evaluate. Then what rounding took from their real parts, if a relative shifted them.
    parameters = Rows(9)
    z = Rows(2)
    #: F and its four partial derivatives, times 2^exponent.
    value = Rows(2)
    partials = Rows(8)
    value_low = Rows(2)
    exponent = Rows()
    error = Rows()
    terms = Rows()
    method = Rows()

    #: A relative is factor 2^factor_exponent z^power F. These are its own a, b and c, and its integer argument.
    factor = Rows(2)
    factor_exponent = Rows()
    power = Rows()
    given = Rows(6)
    order = Rows()

    #: The arguments of an expansion by name.
    wanted_terms = Rows()
    rtol = Rows()
    option = Rows(2)

    #: The relative error of the last rung that was tried, or 0.
    doubt = Rows()
    #: One bit for each rung or expansion that the point has yet to try.
    untried = Rows()
    #: How far out the point lies in the region of a table, in bands.
    position = Rows()
    #: For patches: the point's cell and its place in it, groups of cells to make, and z while their seeds are here.
    cell = Rows()
    cell_offset = Rows(2)
    missing_groups = Rows()
    saved_z = Rows(2)
    #: Indices: the offset of the point's own tables.
    own_tables = Rows()
    #: What one phase of a kernel leaves for the next.
    carried = Rows(CARRIED_ROWS)


PARAMETERS = tuple(Frame.parameters.from_row(2 * k) for k in range(3))
LOWS = tuple(Frame.parameters.from_row(6 + k) for k in range(3))
GIVEN = tuple(Frame.given.from_row(2 * k) for k in range(3))
PARTIALS = tuple(Frame.partials.from_row(2 * k) for k in range(4))
