"""Tables for parameter sets that come again and again in any order, found by a hash table. Numba code.

Functions that run kernels return False if a compile raised.
"""

from .._kernels import layout
from .._kernels.layout import ROW
from .._methods.conformal_table import MAX_LENGTH
from .._ufunc.intrinsics import compiled, doubles_at, integers_at
from . import kernels
from .kernels import run_listed
from .operands import SHORTEST_RUN, fill
from .sharing import build, components, holds_key, set_key, sort, suits_tables

#: After a block in which few parameter sets came again, so many go without a search of the directory.
_REST = 15
#: Odd multipliers mix the bits of a key into the top of its hash.
_MIXER = 0x1E3779B97F4A7C15
_HASH_SHIFT = 64 - (layout.DIRECTORY_ENTRIES - 1).bit_length()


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
            set_key(work, entry, member, field)
            return entry
        if holds_key(work, entry, member, field):
            return entry
        position += 1


@compiled
def _give_tables(work: int, field: int, member: int, entry: int) -> bool:
    header, parts = integers_at(work), components(work, False)
    size, row = layout.table_size(field, parts), layout.row_size(field, parts)
    tables = layout.TABLES + header[layout.TABLES_USED]
    if header[layout.TABLES_USED] + 3 * size > layout.TABLES_SIZE or not suits_tables(work, member):
        return True
    header[layout.TABLES_USED] += 3 * size
    header[entry + layout.OFFSET] = tables
    for region in range(3):
        # A vector runs as far as its longest table.
        fill(work, tables + region * size + layout.ROWS, MAX_LENGTH * row, 0.0)
    return build(work, field, member, tables, True, False, 0, False) and build(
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
    if chosen <= 0 or not sort(work, field, chosen, True):
        return chosen == 0
    for region in range(3):
        table = region * layout.table_size(field, components(work, False))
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
