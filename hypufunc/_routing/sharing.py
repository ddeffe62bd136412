"""Tables for a run of points with the same parameters: when to build them, and which points use them. Numba code.

Functions that run kernels return False if a compile raised.
"""

from .._kernels import layout
from .._kernels.conditions import MODEST, TINY
from .._kernels.layout import ABOUT_INFINITY, ABOUT_ONE, ABOUT_ZERO, KEY_ROWS, ROW, Function
from .._methods.connection import NEAR_INTEGER, WIDEST_STEP
from .._ufunc.intrinsics import compiled, doubles_at, integers_at
from .._ufunc.workspace import FUNCTION
from . import kernels
from .kernels import run, run_listed
from .operands import fill

#: A run of fewer points is brief.
_BRIEF = 256
#: So many failures in a block pay for a table in double-double, where the plain form serves nearer to integers.
_WIDE_RUN, _WIDE_STEP = 12, 1e-6
#: After more failures than this in a block, the connection tables are built again with the widest step: the
#: form for near integers costs a third more, and cancels less.
_CANCELLING_RUN, _CANCELS = 32, 1 << 8


@compiled
def components(work: int, is_wide: bool) -> int:
    return layout.components(integers_at(work)[FUNCTION] == Function.GRADIENT, is_wide)


@compiled
def _parameter(work: int, k: int, member: int) -> complex:
    items = doubles_at(work + 8 * (layout.A + 2 * k * ROW + member))
    return complex(items[0], items[ROW])


@compiled
def _off_integer(x: complex) -> float:
    return max(abs(x.real - round(x.real)), abs(x.imag))


@compiled
def _is_near(gap: complex, is_wide: bool, flags: int) -> bool:
    """Whether a table takes the form for near integers."""
    return _off_integer(gap) < (_WIDE_STEP if is_wide else WIDEST_STEP if flags & _CANCELS else NEAR_INTEGER)


@compiled
def suits_tables(work: int, member: int) -> bool:
    for k in range(3):
        x = _parameter(work, k, member)
        if not TINY <= abs(x.real) + abs(x.imag) <= MODEST:
            return False
    c = _parameter(work, 2, member)
    return c.real > 0 or _off_integer(c) > 0


@compiled
def holds_key(work: int, place: int, member: int, field: int) -> bool:
    items = doubles_at(work)
    for k in range(KEY_ROWS):
        if items[place + k] != items[layout.A + k * ROW + member]:
            return False
    return items[place + KEY_ROWS] == field


@compiled
def set_key(work: int, place: int, member: int, field: int) -> None:
    items = doubles_at(work)
    for k in range(KEY_ROWS):
        items[place + k] = items[layout.A + k * ROW + member]
    items[place + KEY_ROWS] = field


@compiled
def build(
    work: int, field: int, member: int, tables: int, about_zero: bool, is_wide: bool, flags: int, is_brief: bool
) -> bool:
    """Build the table about 0, or else the two for the connection formulas.

    For a brief use, finding how few rows each |w| needs would cost more than it saves.
    """
    items, request = doubles_at(work), integers_at(work + 8 * layout.REQUEST)
    size, builders = layout.table_size(field, components(work, is_wide)), kernels.BUILD + 4 * is_wide
    a, b, c = _parameter(work, 0, member), _parameter(work, 1, member), _parameter(work, 2, member)
    near = (False, _is_near(c - a - b, is_wide, flags >> ABOUT_ONE), _is_near(b - a, is_wide, flags >> ABOUT_INFINITY))
    first, last = (ABOUT_ZERO, ABOUT_ZERO) if about_zero else (ABOUT_ONE, ABOUT_INFINITY)
    together = near[first] == near[last]
    for region in range(first, last + 1):
        table, columns = tables + region * size, 1 + (region > ABOUT_ZERO) + near[region]
        request[0], request[1], request[2] = member, region, last if together else region
        is_due = region == first or not together
        if is_due and not run(builders + columns - 1, field, work, layout.REQUEST, 1, tables):
            return False
        items[table + layout.IS_NEAR_INTEGER], request[0] = near[region], columns
        if is_brief:
            fill(work, table + layout.LENGTHS, layout.RADII, items[table + layout.LENGTH])
        elif not run(builders + 3, field, work, layout.REQUEST, 1, table):
            return False
    return True


@compiled
def sort(work: int, field: int, size: int, is_listed: bool) -> bool:
    for region in range(3):
        integers_at(work)[layout.REGION_COUNTS + region] = 0
    if is_listed:
        return run_listed(kernels.SORT + 1, field, work, layout.CHOSEN, size, 0)
    return run(kernels.SORT, field, work, layout.CHOSEN, size, 0)


@compiled
def _built_flag(region: int, is_wide: bool) -> int:
    return 2 << (2 * is_wide + (region != ABOUT_ZERO))


@compiled
def _sum_region(work: int, field: int, region: int, count: int, is_wide: bool, is_brief: bool) -> bool:
    header, tables = integers_at(work), layout.RUN_TABLES + is_wide * layout.RUN_TABLES_SIZE
    flags = header[layout.SHARED_TABLES]
    is_built = flags & _built_flag(region, is_wide)
    if not is_built and not build(work, field, 0, tables, region == ABOUT_ZERO, is_wide, flags, is_brief):
        return False
    header[layout.SHARED_TABLES] |= _built_flag(region, is_wide)
    table = tables + region * layout.table_size(field, components(work, is_wide))
    kernel = (kernels.WIDE_TABLE if is_wide else kernels.SHARED_TABLE) + 2 * region
    kernel += int(doubles_at(work)[table + layout.IS_NEAR_INTEGER])
    return run_listed(kernel, field, work, layout.REGION_LISTS + region * ROW, count, table)


@compiled
def use_shared_tables(work: int, field: int, size: int) -> bool:
    """For a block whose points all have the parameters of the first. Tables last as long as those do."""
    header = integers_at(work)
    if not (header[layout.SHARED_TABLES] and holds_key(work, layout.SHARED_KEY, 0, field)):
        set_key(work, layout.SHARED_KEY, 0, field)
        header[layout.SHARED_TABLES] = 1
    if not sort(work, field, size, False):
        return False
    for region in range(3):
        count, before = header[layout.REGION_COUNTS + region], header[layout.PENDING_COUNT]
        for attempt in range(2):
            if count and not _sum_region(work, field, region, count, attempt == 1, size < _BRIEF):
                return False
            count = header[layout.PENDING_COUNT] - before
            flags = header[layout.SHARED_TABLES]
            if region != ABOUT_ZERO and count > _CANCELLING_RUN and not (flags >> region) & _CANCELS:
                header[layout.SHARED_TABLES] = (flags | _CANCELS << region) & ~_built_flag(region, False)
            pays = count >= _WIDE_RUN or header[layout.SHARED_TABLES] & _built_flag(region, True)
            if attempt == 1 or not pays or header[FUNCTION] == Function.GRADIENT:
                break
            for k in range(count):
                header[layout.REGION_LISTS + region * ROW + k] = header[layout.PENDING + before + k]
            header[layout.PENDING_COUNT] = before
    return True
