"""The directory: tables for parameter sets that come again and again, in any order.

Most calls with varying parameters never repeat a set, so the search must cost them little. For each block:

1. A kernel hashes each point's parameters. A second finds the points whose entry lies just where their hash points,
   and has tables.
2. Each other point adds 1 to the tally of its hash. Only if that tally is high is the point looked up in the hash
   table, by linear probing, and given an entry if it has none.
3. An entry that has been seen often gets space for three tables. Each is built when a point first needs it.
4. The points that have tables are sorted by region and form, and summed. Each lane reads its own table.

If the search finds little, it pauses for some blocks. The constants below affect only speed.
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
from .horner import FETCH
from .layout import ABOUT_ZERO, BANDS, REGIONS, Layout
from .sorting import AWAY_FROM_ZERO
from .table_state import DIRECTORY_ENTRIES, TALLIES, Entry, TableKind, TableState

#: The tally from which a point is looked up. Without repeats, a tally reaches 2 on average before it is cleared.
_HIGH_TALLY = 8
#: The tallies are cleared after this number of blocks, before chance can make many of them high.
_TALLIED_BLOCKS = 4
#: A set gets its tables at this number of look-ups, if its parameters are small.
_OFTEN = 8
#: Any other gets them at this number, since its tables are longer and fail more often.
_VERY_OFTEN = 256
#: The largest real or imaginary part of a small parameter.
_SMALL = 12
#: The search pauses if under 1/_RARE of the points of the last tallied block have tables.
_RARE = 16
#: The blocks of such a pause. With the tallied ones, a fruitless search then runs on one block in eight.
_PAUSE = 28
#: A full directory is emptied if under 1/_STALE of those points have tables.
_STALE = 4
#: The length of a table that has its space but is not yet built.
_UNBUILT = -1
#: An odd multiplier, which mixes all bits of a float into the top bits of the product.
_MIXER = 0x1E3779B97F4A7C15
#: The shift that leaves as many top bits as a hash has.
_HASH_SHIFT = 64 - (TALLIES - 1).bit_length()
#: The shift that moves the top 52 bits into a float's mantissa.
_MANTISSA_SHIFT = 12
#: The sign and exponent of a float in [1, 2).
_BITS_OF_ONE = 1023 << 52


def _entry(work: TableState, position: Index) -> Entry:
    return Entry(work.directory + (position & DIRECTORY_ENTRIES - 1) * Entry.size)


def _is_full(work: TableState) -> Mask:
    """Half of the entries stay empty, which keeps the probing short."""
    return 2 * work.directory_size > DIRECTORY_ENTRIES


def _hash(points: Points) -> None:
    """The bits of each parameter are mixed into a float in [1, 2). The bits of their sum are mixed into the hash."""
    parts = [rows.from_row(k) for rows in PARAMETERS for k in range(1 + (points.field is Field.COMPLEX))]
    total = sum(
        on_bits(points.read(rows), ("mul", pow(_MIXER, k, 2**63)), ("lshr", _MANTISSA_SHIFT), ("or", _BITS_OF_ONE))
        for k, rows in enumerate(parts, 1)
    )
    points.write(TableState.hashes, on_bits(Lanes.of(total), ("mul", _MIXER), ("lshr", _HASH_SHIFT)))
    points.write(TableState.own_tables, 0)


def _find(points: Points) -> None:
    """Fill in `own_tables` from the entry at each point's hash, if its key matches.

    An entry's integers are loaded and stored as floats, which keeps their bits.
    """
    work = TableState(points.frame.memory)
    places = [(work.hashes[member] & DIRECTORY_ENTRIES - 1) * Entry.size for member in points.members()]
    items = [item for k in range(0, Entry.size, FETCH) for item in (work.directory + k).load_runs(places, FETCH)]
    matches = items[len(PARAMETER_ROWS)].same(points.field * sys.float_info.min)
    for rows, item in zip(PARAMETER_ROWS, items, strict=False):
        matches = matches & points.read(rows).same(item)
    points.write(TableState.own_tables, where(matches, items[Entry.tables.offset], 0))


_HASH = pointwise("hash_parameters", _hash, listed=False)
_FIND = pointwise("find_tables", _find, listed=False)


def _look_up(work: TableState, member: Index) -> Index:
    """The address of the entry for a point's parameters. A missing one is made, or is 0 if the directory is full."""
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
    has_space = ~_is_full(work)
    with only_if(~is_used & has_space):
        work.directory_size += 1
        entry.take(work, member)
    return choose_index(is_used | has_space, entry.memory.address(), 0)


def _give_tables(work: TableState, member: Index, entry: Entry) -> None:
    """Reserve an entry's three tables, if they are worth building and fit. Their forms are known at once."""
    used = work.directory_used + len(REGIONS) * size_of_table(work, TableKind.PLAIN)
    pays = (largest_part(tuple(work.parameters_of(member))) <= _SMALL) | (entry.times_seen >= _VERY_OFTEN)
    suits = work.is_on_grid(member) & suits_tables(work, member)
    with only_if(pays & (used <= TableState.directory_tables.length) & suits):
        entry.tables, work.directory_used = work.directory_used + TableState.directory_tables.offset, used
        near = near_regions(work, member, TableKind.PLAIN)
        for region in REGIONS:
            table = Layout(work.memory + (entry.tables + region * size_of_table(work, TableKind.PLAIN)))
            table.length, table.is_near_integer = _UNBUILT, near.bit(region).as_lanes()


def _build_missing(work: TableState, members: Memory, count: Index, region: Index) -> None:
    """Build the tables of this region that the listed points lack. Many sets never leave the region about 0."""
    offset = region * size_of_table(work, TableKind.PLAIN)
    for k in steps(0, count):
        tables = work.own_tables[members[k]]
        with only_if(Layout(work.memory + (tables + offset)).length.same(_UNBUILT)):
            build(work, members[k], tables, TableKind.PLAIN, region.same(ABOUT_ZERO).as_index(), 1)


def _tally(work: TableState, member: Index) -> None:
    """Steps 2 and 3, for a point whose tables the kernel has not found."""
    work.tallies[work.hashes[member]] = tally = work.tallies[work.hashes[member]] + 1
    with only_if(tally >= _HIGH_TALLY):
        address = _look_up(work, member)
        with only_if(~address.same(0)):
            entry = Entry(Memory.at(address))
            entry.times_seen += 1
            with only_if((entry.times_seen.same(_OFTEN) | entry.times_seen.same(_VERY_OFTEN)) & entry.tables.same(0)):
                _give_tables(work, member, entry)
            work.own_tables[member] = entry.tables


def _find_tables(work: TableState, size: Index) -> Index:
    """List the points that have tables as chosen, and the others as pending. Return the number of the chosen."""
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
        # The point is written to the end of both lists, and only one of them grows.
        work.chosen[chosen.value] = work.pending[member - chosen.value] = member
        chosen.value += (work.own_tables[member] > 0).as_index()
    work.pending_count = choose_index(workspace_of(work).has_failed.same(0), size - chosen.value, 0)
    work.tallied_blocks += 1
    with only_if(work.tallied_blocks.same(_TALLIED_BLOCKS)):
        work.tallied_blocks, work.blocks_to_skip = 0, choose_index(_RARE * chosen.value < size, _PAUSE, 0)
        work.directory_size = choose_index((_STALE * chosen.value < size) & _is_full(work), 0, work.directory_size)
    return chosen.value


def _use_own_tables(work: TableState, size: Index) -> None:
    kernels, chosen = constants([kernel.slot for kernel in summing.OWN]), Cell(_find_tables(work, size))
    without_tables = work.pending_count
    # The points that fail join the pending ones. They are taken back once, to try a connection formula.
    for attempt in steps(0, 2):
        run_listed(work, sorting.SORT_OWN.slot, work.chosen, chosen.value, attempt * AWAY_FROM_ZERO)
        for number, members, count in each_list(work, 0, len(REGIONS) * BANDS):
            # number = region × BANDS + is_near
            region, is_near = number >> (BANDS.bit_length() - 1), number & 1
            _build_missing(work, members, count, region)
            run_listed(
                work, kernels[2 * region + is_near], members, count, region * size_of_table(work, TableKind.PLAIN)
            )
        with only_if(attempt.same(0)):
            chosen.value, work.pending_count = work.pending_count - without_tables, without_tables
            for k in steps(0, chosen.value):
                work.chosen[k] = work.pending[without_tables + k]


def start(work: TableState) -> None:
    """Empty the directory, at the start of a call."""
    work.directory_size = work.tallied_blocks = work.blocks_to_skip = 0


def serve(work: TableState, size: Index, is_long_call: Mask) -> None:
    """Serve those of the first `size` points whose parameters have tables, and leave the others pending."""
    may_repeat = is_long_call & work.blocks_to_skip.same(0)
    with only_if(may_repeat):
        _use_own_tables(work, size)
    with only_if(~may_repeat):
        work.blocks_to_skip -= (work.blocks_to_skip > 0).as_index()
        make_all_pending(work, size)
