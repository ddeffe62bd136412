"""The tables' part of the routing: which parameters get tables, and which points use them. Numba code.

Functions that run kernels return False if a compile raised.
"""

from .._series.conformal_table import MAX_LENGTH
from .._series.connection import NEAR_INTEGER, WIDEST_STEP
from .._ufunc.intrinsics import compiled, doubles_at, integers_at
from .._ufunc.workspace import FUNCTION
from . import kernels, layout
from .facts import MODEST, TINY
from .kernels import run, run_listed
from .layout import ABOUT_INFINITY, ABOUT_ONE, ABOUT_ZERO, KEY_ROWS, ROW, Function
from .operands import SHORTEST_RUN, fill

#: After a block in which few parameter sets came again, so many go without a search of the directory.
_REST = 15
#: A run of fewer points is brief.
_BRIEF = 256
#: Odd multipliers mix the bits of a key into the top of its hash.
_MIXER = 0x1E3779B97F4A7C15
_HASH_SHIFT = 64 - 10
#: So many failures in a block pay for a table in double-double, where the plain form serves nearer to integers.
_WIDE_RUN, _WIDE_STEP = 12, 1e-6
#: After more failures than this in a block, the connection tables are built again with the widest step: the
#: form for near integers costs a third more, and cancels less.
_CANCELLING_RUN, _CANCELS = 32, 1 << 8


@compiled
def _components(work: int, is_wide: bool) -> int:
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
def _holds_key(work: int, place: int, member: int, field: int) -> bool:
    items = doubles_at(work)
    for k in range(KEY_ROWS):
        if items[place + k] != items[layout.A + k * ROW + member]:
            return False
    return items[place + KEY_ROWS] == field


@compiled
def _set_key(work: int, place: int, member: int, field: int) -> None:
    items = doubles_at(work)
    for k in range(KEY_ROWS):
        items[place + k] = items[layout.A + k * ROW + member]
    items[place + KEY_ROWS] = field


@compiled
def _build(
    work: int, field: int, member: int, tables: int, about_zero: bool, is_wide: bool, flags: int, is_brief: bool
) -> bool:
    """Build the table about 0, or else the two for the connection formulas.

    For a brief use, finding how few rows each |w| needs would cost more than it saves.
    """
    items, request = doubles_at(work), integers_at(work + 8 * layout.REQUEST)
    size, builders = layout.table_size(field, _components(work, is_wide)), kernels.BUILD + 4 * is_wide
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
def _sort(work: int, field: int, size: int, is_listed: bool) -> bool:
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
    if not is_built and not _build(work, field, 0, tables, region == ABOUT_ZERO, is_wide, flags, is_brief):
        return False
    header[layout.SHARED_TABLES] |= _built_flag(region, is_wide)
    table = tables + region * layout.table_size(field, _components(work, is_wide))
    kernel = (kernels.WIDE_TABLE if is_wide else kernels.SHARED_TABLE) + 2 * region
    kernel += int(doubles_at(work)[table + layout.IS_NEAR_INTEGER])
    return run_listed(kernel, field, work, layout.REGION_LISTS + region * ROW, count, table)


@compiled
def use_shared_tables(work: int, field: int, size: int) -> bool:
    """For a block whose points all have the parameters of the first. Tables last as long as those do."""
    header = integers_at(work)
    if not (header[layout.SHARED_TABLES] and _holds_key(work, layout.SHARED_KEY, 0, field)):
        _set_key(work, layout.SHARED_KEY, 0, field)
        header[layout.SHARED_TABLES] = 1
    if not _sort(work, field, size, False):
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


@compiled
def _look_up(work: int, member: int, field: int) -> int:
    """The directory's entry for a point's parameters, made if there is room; or else 0."""
    header, digest = integers_at(work), 0
    for k in range(6):
        digest = (digest ^ (digest >> 32) ^ header[layout.A + k * ROW + member]) * _MIXER
    position = ((digest ^ (digest >> 32)) * _MIXER) >> _HASH_SHIFT
    while True:
        entry = layout.DIRECTORY + (position & (layout.DIRECTORY_ENTRIES - 1)) * layout.ENTRY
        if header[entry + layout.SEEN] == 0:
            if 2 * header[layout.DIRECTORY_SIZE] > layout.DIRECTORY_ENTRIES:
                return 0
            header[layout.DIRECTORY_SIZE] += 1
            header[entry + layout.OFFSET] = 0
            _set_key(work, entry, member, field)
            return entry
        if _holds_key(work, entry, member, field):
            return entry
        position += 1


@compiled
def _give_tables(work: int, field: int, member: int, entry: int) -> bool:
    header, components = integers_at(work), _components(work, False)
    size, row = layout.table_size(field, components), layout.row_size(field, components)
    tables = layout.TABLES + header[layout.TABLES_USED]
    if header[layout.TABLES_USED] + 3 * size > layout.TABLES_SIZE or not suits_tables(work, member):
        return True
    header[layout.TABLES_USED] += 3 * size
    header[entry + layout.OFFSET] = tables
    for region in range(3):
        # A vector runs as far as its longest table.
        fill(work, tables + region * size + layout.ROWS, MAX_LENGTH * row, 0.0)
    return _build(work, field, member, tables, True, False, 0, False) and _build(
        work, field, member, tables, False, False, 0, False
    )


@compiled
def _find_tables(work: int, field: int, size: int) -> int:
    """List the points that have tables as chosen, and the others as pending. Their count, or −1."""
    header, chosen, repeats = integers_at(work), 0, 0
    if header[layout.DIRECTORY_SIZE] == 0:
        for position in range(layout.DIRECTORY_ENTRIES):
            header[layout.DIRECTORY + position * layout.ENTRY + layout.SEEN] = 0
        header[layout.TABLES_USED] = 0
    for member in range(size):
        entry, tables = _look_up(work, member, field), 0
        if entry:
            header[entry + layout.SEEN] += 1
            repeats += header[entry + layout.SEEN] > 1
            if header[entry + layout.SEEN] == SHORTEST_RUN // 2 and not _give_tables(work, field, member, entry):
                return -1
            tables = header[entry + layout.OFFSET]
        if tables:
            header[layout.OWN_TABLES + member], header[layout.CHOSEN + chosen] = tables, member
            chosen += 1
        else:
            header[layout.PENDING + member - chosen] = member
    header[layout.PENDING_COUNT] = size - chosen
    if 4 * repeats < size and 2 * header[layout.DIRECTORY_SIZE] > layout.DIRECTORY_ENTRIES:
        header[layout.DIRECTORY_SIZE], header[layout.BLOCKS_TO_SKIP] = 0, _REST
    return chosen


@compiled
def use_own_tables(work: int, field: int, size: int) -> bool:
    """For a block in which a few parameter sets may come again and again, in any order."""
    header, chosen = integers_at(work), _find_tables(work, field, size)
    if chosen <= 0 or not _sort(work, field, chosen, True):
        return chosen == 0
    for region in range(3):
        table = region * layout.table_size(field, _components(work, False))
        for near in range(2):
            count = 0
            for k in range(header[layout.REGION_COUNTS + region]):
                member = header[layout.REGION_LISTS + region * ROW + k]
                header[layout.CHOSEN + count] = member
                count += doubles_at(work)[header[layout.OWN_TABLES + member] + table + layout.IS_NEAR_INTEGER] == near
            if count and not run_listed(
                kernels.OWN_TABLE + 2 * region + near, field, work, layout.CHOSEN, count, table
            ):
                return False
    return True
