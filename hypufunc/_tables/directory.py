"""Tables for parameter sets that come again and again in any order, found by a hash table.

A kernel hashes a block and finds the sets that have tables and lie where their hash points. The other points are
tallied by their hash alone, and only when a tally is high do they get, or look further for, an entry.
"""

import sys

from .._kernels.dispatch import each_list, make_all_pending, run, run_listed, workspace_of
from .._kernels.frame import PARAMETER_ROWS, PARAMETERS, Field
from .._kernels.points import Points, pointwise
from .._lanes.memory import Memory, constants
from .._lanes.statements import Cell, loop, only_if, steps
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask, choose_index, on_bits
from .._numerics.precision import largest_part
from . import sorting, summing
from .admission import build, near_regions, size_of_table, suits_tables
from .layout import ABOUT_ZERO, BANDS, REGIONS, Layout
from .room import DIRECTORY_ENTRIES, TALLIES, Entry, TableKind, TableRoom
from .sorting import AWAY_FROM_ZERO

#: A tally is high from this count on. Tallies start anew after so many blocks, before chance can make many high.
_HIGH_TALLY, _TALLIED_BLOCKS = 8, 4
#: A set gets its tables when its entry has been met so many times; later if a parameter is above this size, since they
#: are then longer and fail more often.
_OFTEN, _VERY_OFTEN, _SMALL = 8, 256, 12
#: If in the last of those blocks under one point in so many has tables, so many blocks go without a search.
_RARE, _REST = 16, 28
_UNBUILT = -1
#: Odd multipliers mix the bits of a float into the top of a product.
_MIXER = 0x1E3779B97F4A7C15
_HASH_SHIFT = 64 - (TALLIES - 1).bit_length()
_BITS_OF_ONE = 1023 << 52


def _entry(work: TableRoom, position: Index) -> Entry:
    return Entry(work.directory + (position & DIRECTORY_ENTRIES - 1) * Entry.size)


def _is_full(work: TableRoom) -> Mask:
    return 2 * work.directory_size > DIRECTORY_ENTRIES


def _hash(points: Points) -> None:
    """Each part is mixed into a float from 1 to 2, and then their sum."""
    parts = [rows.from_row(k) for rows in PARAMETERS for k in range(1 + (points.field is Field.COMPLEX))]
    total = sum(
        on_bits(points.read(rows), ("mul", pow(_MIXER, k, 2**63)), ("lshr", 12), ("or", _BITS_OF_ONE))
        for k, rows in enumerate(parts, 1)
    )
    points.write(TableRoom.hashes, on_bits(Lanes.of(total), ("mul", _MIXER), ("lshr", _HASH_SHIFT)))
    points.write(TableRoom.own_tables, 0)


def _find(points: Points) -> None:
    """Integers pass through the vectors as they are, bit for bit."""
    work = TableRoom(points.frame.memory)
    places = [(work.hashes[member] & DIRECTORY_ENTRIES - 1) * Entry.size for member in points.members()]
    items = [item for k in range(0, Entry.size, 4) for item in (work.directory + k).load_runs(places, 4)]
    matches = items[len(PARAMETER_ROWS)].same(points.field * sys.float_info.min)
    for rows, item in zip(PARAMETER_ROWS, items, strict=False):
        matches = matches & points.read(rows).same(item)
    points.write(TableRoom.own_tables, where(matches, items[Entry.tables.offset], 0))


_HASH = pointwise("hash_parameters", _hash, listed=False)
_FIND = pointwise("find_tables", _find, listed=False)


def _look_up(work: TableRoom, member: Index) -> Index:
    """The address of the entry for a point's parameters, made if there is room; or else 0."""
    with only_if(work.directory_size.same(0)):
        for place in steps(0, DIRECTORY_ENTRIES):
            _entry(work, place).times_seen = _entry(work, place).tables = 0
        work.directory_used = 0
    position = Cell(work.hashes[member])
    with loop() as leave_unless:
        entry = _entry(work, position.value)
        leave_unless(is_used := entry.times_seen > 0)
        leave_unless(~entry.matches(work, member))
        position.value += 1
    has_room = ~_is_full(work)
    with only_if(~is_used & has_room):
        work.directory_size += 1
        entry.take(work, member)
    return choose_index(is_used | has_room, entry.memory.address(), 0)


def _give_tables(work: TableRoom, member: Index, entry: Entry) -> None:
    used = work.directory_used + len(REGIONS) * size_of_table(work, TableKind.PLAIN)
    pays = (largest_part(tuple(work.parameters_of(member))) <= _SMALL) | (entry.times_seen >= _VERY_OFTEN)
    suits = work.is_on_grid(member) & suits_tables(work, member)
    with only_if(pays & (used <= TableRoom.directory_tables.length) & suits):
        entry.tables, work.directory_used = work.directory_used + TableRoom.directory_tables.offset, used
        near = near_regions(work, member, TableKind.PLAIN)
        for region in REGIONS:
            table = Layout(work.memory + (entry.tables + region * size_of_table(work, TableKind.PLAIN)))
            table.length, table.is_near_integer = _UNBUILT, near.bit(region).as_lanes()


def _build_missing(work: TableRoom, members: Memory, count: Index, region: Index) -> None:
    """A table is built when a point first needs it: many sets never leave the region about 0."""
    offset = region * size_of_table(work, TableKind.PLAIN)
    for k in steps(0, count):
        tables = work.own_tables[members[k]]
        with only_if(Layout(work.memory + (tables + offset)).length.same(_UNBUILT)):
            build(work, members[k], tables, TableKind.PLAIN, region.same(ABOUT_ZERO).as_index(), 1)


def _tally(work: TableRoom, member: Index) -> None:
    work.tallies[work.hashes[member]] = tally = work.tallies[work.hashes[member]] + 1
    with only_if(tally >= _HIGH_TALLY):
        address = _look_up(work, member)
        with only_if(~address.same(0)):
            entry = Entry(Memory.at(address))
            entry.times_seen += 1
            with only_if((entry.times_seen.same(_OFTEN) | entry.times_seen.same(_VERY_OFTEN)) & entry.tables.same(0)):
                _give_tables(work, member, entry)
            work.own_tables[member] = entry.tables


def _find_tables(work: TableRoom, size: Index) -> Index:
    """List the points that have tables as chosen, and the others as pending. The number of the first."""
    with only_if(work.tallied_blocks.same(0)):
        for k in steps(0, TALLIES):
            work.tallies[k] = 0
    run(work, _HASH.slot, work.chosen, size)
    with only_if(work.directory_size > 0):
        run(work, _FIND.slot, work.chosen, size)
    chosen = Cell(0)
    for member in steps(0, choose_index(workspace_of(work).has_failed.same(0), size, 0)):
        with only_if(work.own_tables[member].same(0)):
            _tally(work, member)
        work.chosen[chosen.value] = work.pending[member - chosen.value] = member
        chosen.value += (work.own_tables[member] > 0).as_index()
    work.pending_count = choose_index(workspace_of(work).has_failed.same(0), size - chosen.value, 0)
    work.tallied_blocks += 1
    with only_if(work.tallied_blocks.same(_TALLIED_BLOCKS)):
        work.tallied_blocks, work.blocks_to_skip = 0, choose_index(_RARE * chosen.value < size, _REST, 0)
        work.directory_size = choose_index((4 * chosen.value < size) & _is_full(work), 0, work.directory_size)
    return chosen.value


def _use_own_tables(work: TableRoom, size: Index) -> None:
    kernels, chosen = constants([kernel.slot for kernel in summing.OWN]), Cell(_find_tables(work, size))
    without_tables = work.pending_count
    # Those that fail the first time try a connection formula.
    for attempt in steps(0, 2):
        run_listed(work, sorting.SORT_OWN.slot, work.chosen, chosen.value, attempt * AWAY_FROM_ZERO)
        for number, members, count in each_list(work, 0, len(REGIONS) * BANDS):
            region, is_near = number >> BANDS.bit_length() - 1, number & 1
            _build_missing(work, members, count, region)
            run_listed(
                work, kernels[2 * region + is_near], members, count, region * size_of_table(work, TableKind.PLAIN)
            )
        with only_if(attempt.same(0)):
            chosen.value, work.pending_count = work.pending_count - without_tables, without_tables
            for k in steps(0, chosen.value):
                work.chosen[k] = work.pending[without_tables + k]


def start(work: TableRoom) -> None:
    work.directory_size = work.tallied_blocks = work.blocks_to_skip = 0


def serve(work: TableRoom, size: Index, is_long_call: Mask) -> None:
    """For a block in which a few parameter sets may come again and again. The other points are left pending."""
    may_repeat = is_long_call & work.blocks_to_skip.same(0)
    with only_if(may_repeat):
        _use_own_tables(work, size)
    with only_if(~may_repeat):
        work.blocks_to_skip -= (work.blocks_to_skip > 0).as_index()
        make_all_pending(work, size)
