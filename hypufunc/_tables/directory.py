"""Tables for parameter sets that come again and again in any order, found by a hash table."""

from .._kernels.dispatch import each_list, make_all_pending, run_listed
from .._kernels.frame import PARAMETERS
from .._lanes.memory import Memory, constants
from .._lanes.statements import Cell, loop, only_if, steps
from .._lanes.values import Index, Mask, choose_index
from .._numerics.precision import largest_part
from . import sorting, summing
from .admission import build, near_regions, size_of_table, suits_tables
from .layout import ABOUT_ZERO, BANDS, REGIONS, Layout
from .room import DIRECTORY_ENTRIES, Entry, TableKind, TableRoom
from .sorting import AWAY_FROM_ZERO

#: A set gets its tables when it has come so many times; later if a parameter is above this size, since they are then
#: longer and fail more often.
_OFTEN, _VERY_OFTEN, _SMALL = 16, 256, 12
#: After a block in which few parameter sets came again, so many go without a search of the directory.
_REST = 15
#: A shorter call looks up no parameter set: too few come often enough to repay the search and their tables.
_LONG_CALL = 8000
_UNBUILT = -1
#: Odd multipliers mix the bits of a key into the top of its hash.
_MIXER = 0x1E3779B97F4A7C15
_HASH_SHIFT = 64 - (DIRECTORY_ENTRIES - 1).bit_length()


def _entry(work: TableRoom, position: Index) -> Entry:
    return Entry(work.directory + (position & DIRECTORY_ENTRIES - 1) * Entry.size)


def _is_full(work: TableRoom) -> Mask:
    return 2 * work.directory_size > DIRECTORY_ENTRIES


def _look_up(work: TableRoom, member: Index) -> Index:
    """The address of the entry for a point's parameters, made if there is room; or else 0."""
    digest = Index.of(0)
    for rows in PARAMETERS:
        real, imag = (rows.from_row(k).read(work.memory)[member] for k in (0, 1))
        digest = (digest ^ digest >> 32 ^ real ^ imag >> 7) * _MIXER
    position = Cell((digest ^ digest >> 32) * _MIXER >> _HASH_SHIFT)
    with loop() as leave_unless:
        entry = _entry(work, position.value)
        leave_unless(is_used := entry.times_seen > 0)
        leave_unless(~entry.matches(work, member))
        position.value += 1
    has_room = ~_is_full(work)
    with only_if(~is_used & has_room):
        work.directory_size, entry.tables = work.directory_size + 1, 0
        entry.take(work, member)
    return choose_index(is_used | has_room, entry.memory.address(), 0)


def _give_tables(work: TableRoom, member: Index, entry: Entry) -> None:
    used = work.directory_used + len(REGIONS) * size_of_table(work, TableKind.PLAIN)
    pays = (largest_part(tuple(work.parameters_of(member))) <= _SMALL) | (entry.times_seen >= _VERY_OFTEN)
    with only_if(pays & (used <= TableRoom.directory_tables.length) & suits_tables(work, member)):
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


def _find_tables(work: TableRoom, size: Index) -> Index:
    """List the points that have tables as chosen, and the others as pending. The number of the first."""
    chosen, repeats = Cell(0), Cell(0)
    with only_if(work.directory_size.same(0)):
        for position in steps(0, DIRECTORY_ENTRIES):
            _entry(work, position).times_seen = 0
        work.directory_used = 0
    for member in steps(0, size):
        address, tables = _look_up(work, member), Cell(0)
        with only_if(~address.same(0)):
            entry = Entry(Memory.at(address))
            entry.times_seen += 1
            repeats.value += (entry.times_seen > 1).as_index()
            with only_if((entry.times_seen.same(_OFTEN) | entry.times_seen.same(_VERY_OFTEN)) & entry.tables.same(0)):
                _give_tables(work, member, entry)
            tables.value = entry.tables
        work.own_tables[member] = tables.value
        work.chosen[chosen.value] = work.pending[member - chosen.value] = member
        chosen.value += (tables.value > 0).as_index()
    work.pending_count = size - chosen.value
    with only_if((4 * repeats.value < size) & _is_full(work)):
        work.directory_size, work.blocks_to_skip = 0, _REST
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
    work.directory_size = work.blocks_to_skip = 0


def serve(work: TableRoom, size: Index) -> None:
    """For a block in which a few parameter sets may come again and again. The other points are left pending."""
    may_repeat = (work.points_known > _LONG_CALL) & work.blocks_to_skip.same(0)
    with only_if(may_repeat):
        _use_own_tables(work, size)
    with only_if(~may_repeat):
        work.blocks_to_skip -= (work.blocks_to_skip > 0).as_index()
        make_all_pending(work, size)
