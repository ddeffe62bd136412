"""The workspace of one call, which the driver, the kernels and the last resort share.

It is one allocation of 8-byte items, and the names here are offsets into it. A complex quantity takes two
rows, one after the other.
"""

from enum import IntEnum

from .._methods.conformal_table import MAX_LENGTH
from .._ufunc.intrinsics import compiled
from .._ufunc.workspace import HEADER


class Function(IntEnum):
    VALUE = 0
    #: The value, and its error, terms and method, at a given tolerance.
    DETAILS = 1
    REGULARIZED = 2
    LOGARITHM = 3
    DERIVATIVE = 4
    GRADIENT = 5


class Field(IntEnum):
    """Which arguments are complex."""

    REAL = 0
    COMPLEX_Z = 1
    COMPLEX = 2


#: Points are routed so many at a time: enough to fill the vectors of the later rungs, and still cached.
BLOCK = 1024
#: A list of points is padded to this multiple, the widest vector of any kernel.
PADDING = 16
#: Not a power of two, which would map all rows to the same cache sets.
ROW = BLOCK + PADDING + 8

_end = HEADER


def _take(items: int) -> int:
    global _end
    _end += items
    return _end - items


# Integers. Those in the header start as 0.
POINTS_SEEN, HAS_WARNED, SHARED_TABLES, DIRECTORY_SIZE, BLOCKS_TO_SKIP, EFFORT = range(HEADER - 6, HEADER)
PENDING_COUNT, IS_SCALED, TABLES_USED, FIELD, IS_SHARED = (_take(1) for _ in range(5))
#: A short list, for the kernels that build tables.
REQUEST = _take(3)
REGION_COUNTS = _take(3)
# Floats.
TOLERANCE, CUTOFF, WANTS_LOGARITHM, WANTS_DETAILS = (_take(1) for _ in range(4))
#: The first rows, which hold a, b and c, are the key to a set of tables.
KEY_ROWS = 9
SHARED_KEY = _take(KEY_ROWS + 1)

# Rows, with one item for each point. A, B and C are the parameters of the 2F1 to evaluate; a relative may
# have shifted them, and then the LOW rows hold what rounding took from their real parts.
A, B, C = (_take(2 * ROW) for _ in range(3))
A_LOW, B_LOW, C_LOW = (_take(ROW) for _ in range(3))
Z = _take(2 * ROW)
#: One complex value, or the four partial derivatives; times 2^EXPONENT.
VALUE = _take(8 * ROW)
VALUE_LOW, EXPONENT, ERROR, TERMS, METHOD = (_take(ROW) for _ in range(5))
#: A relative is FACTOR 2^FACTOR_EXPONENT z^POWER F. ORDER is its integer argument, and GIVEN its a, b and c.
FACTOR, GIVEN = _take(2 * ROW), _take(6 * ROW)
FACTOR_EXPONENT, POWER, ORDER = (_take(ROW) for _ in range(3))
#: The relative error of the last rung that was tried, or 0.
DOUBT = _take(ROW)
#: One bit for each rung that applies to the point.
RUNGS = _take(ROW)
#: Integers: the offset of the point's own tables.
OWN_TABLES = _take(ROW)
#: What one phase of a kernel leaves for the next.
CARRIED_ROWS = 64
CARRIED = _take(CARRIED_ROWS * ROW)
#: Lists of points.
PENDING, CHOSEN, DEFERRED = (_take(ROW) for _ in range(3))
REGION_LISTS = _take(3 * ROW)

#: A hash table of parameter sets that have been seen: the key and the field, a count, and the offset of the tables.
DIRECTORY_ENTRIES, ENTRY, SEEN, OFFSET = 1024, 12, 10, 11
DIRECTORY = _take(DIRECTORY_ENTRIES * ENTRY)
#: Room for the tables of the current run of shared parameters, in each precision, and for all other tables.
RUN_TABLES_SIZE, TABLES_SIZE = 3 * (64 + MAX_LENGTH * 45), 1 << 20
RUN_TABLES, TABLES = _take(2 * RUN_TABLES_SIZE), _take(TABLES_SIZE)
SIZE = _end

# One parameter set has three tables, one for each region.
ABOUT_ZERO, ABOUT_ONE, ABOUT_INFINITY = range(3)
#: The number of terms is tabulated for so many equal steps of |w|.
RADII = 8
# Offsets in a table. The exponents are complex duals, at most ten floats each.
LENGTH, IS_NEAR_INTEGER, INTEGER_GAP, CENTRE, LENGTHS = range(5)
SHIFT, GAP, EULER, ROWS = (LENGTHS + RADII + 10 * k for k in range(4))
#: A row has the errors of this many columns, and then their coefficients.
COLUMNS = 3


@compiled
def components(gradient: bool, is_wide: bool) -> int:
    """How many numbers stand for one coefficient."""
    return 5 if gradient else 1 + is_wide


@compiled
def row_size(field: int, components: int) -> int:
    return COLUMNS * components * (3 if field == Field.COMPLEX else 2)


@compiled
def table_size(field: int, components: int) -> int:
    return ROWS + MAX_LENGTH * row_size(field, components)
