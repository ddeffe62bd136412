"""Tables for a run of points with the same parameters.

The points of a block are sorted by region, and each region's table is summed for its list. A table is built when the
first point needs it, and lasts for the run. The points that fail get one more try:

- in a very long run, from tables in double-double;
- otherwise from a connection formula, which seldom cancels where the series about 0 does.

What fails again is left pending for the ladder. Which table serves a point follows from the parameters, the run's
length and the point's own z, and never from how its neighbours fared. That keeps its bits independent of theirs.
"""

from .._kernels.dispatch import choose_pending, run, run_listed, take_joined
from .._kernels.frame import PARAMETER_ROWS
from .._lanes.calls import procedure
from .._lanes.memory import Memory, constants
from .._lanes.statements import only_if, steps
from .._lanes.values import Index, Mask, choose_index
from .._numerics.precision import Precision
from . import disk, sorting, summing
from .admission import build, near_regions, size_of_table, suits_tables
from .layout import ABOUT_ZERO, BANDS, REGIONS, Layout
from .sorting import AWAY_FROM_ZERO, BY_BAND
from .table_state import Key, TableKind, TableState

#: An item of the workspace has 2³ bytes.
_LOG2_ITEM_BYTES = 3


def begins(work: TableState, length: Index) -> Mask:
    """Whether the block starts a new run. If so, the old tables are dropped and the run's `length` is noted."""
    key = Key(work.run_key)
    with only_if(is_new := work.run_length.same(0) | ~key.matches(work, 0)):
        key.take(work, 0)
        work.run_length, work.built_tables, work.table_keeper = length, 0, work.memory.address()
    return is_new


def join(inner: TableState, outer: TableState) -> None:
    """Give an inner workspace the run of the outer one, and the use of its tables.

    Their goals must have the same cutoff, since the lengths of a table depend on it.
    """
    inner.field, inner.is_shared, inner.run_length = outer.field, 1, outer.run_length
    inner.table_keeper = outer.memory.address()
    # The first point of a run holds the parameters for all.
    for rows in PARAMETER_ROWS:
        rows.read(inner.memory)[0] = rows.read(outer.memory)[0]
    inner.wants_bands, inner.wants_wide_tables = outer.wants_bands, outer.wants_wide_tables
    inner.wants_small_disk = outer.wants_small_disk
    disk.plan(inner)


@procedure
def _sum_lists(work: TableState, kind: Index) -> None:
    """Sum the tables of a kind for the lists that a sort has filled. Points that fail are added to the pending."""
    kernels = constants([kernel.slot for precision in Precision for kernel in summing.SHARED[precision]])
    keeper, is_wide = TableState(Memory.at(work.table_keeper)), kind.same(TableKind.WIDE)
    # Kernels take a table by its offset from their own frame, in items.
    address = (keeper.run_tables + kind * (len(REGIONS) * Layout.size)).address()
    tables = (address - work.memory.address()) >> _LOG2_ITEM_BYTES
    is_banded, near = work.wants_bands > 0, near_regions(work, 0, kind)
    for region in steps(0, len(REGIONS)):
        members, size = take_joined(work, region * BANDS, BANDS)
        is_about_zero = region.same(ABOUT_ZERO).as_index()
        with only_if((size > 0) & keeper.built_tables.bit(2 * kind + is_about_zero).same(0)):
            build(work, 0, tables, kind, is_about_zero, is_banded.as_index())
            keeper.built_tables |= Index.of(1) << (2 * kind + is_about_zero)
        form = 2 * (is_wide.as_index() * len(REGIONS) + region) + near.bit(region)
        run_listed(work, kernels[form], members, size, tables + region * size_of_table(work, kind))


def _retry(work: TableState, kind: Index | int, flags: Index | int) -> None:
    """Sort the pending points again, with these flags, and sum the tables of a kind for them."""
    run_listed(work, sorting.SORT_LISTED.slot, work.chosen, choose_pending(work), flags)
    _sum_lists(work, kind)


def _use_tables(work: TableState, size: Index, are_listed: Index) -> None:
    is_banded = work.wants_bands > 0
    with only_if(are_listed.same(0)):
        run(work, sorting.SORT_BLOCK.slot, work.chosen, size, is_banded.as_index() * BY_BAND)
    with only_if(are_listed > 0):
        run_listed(work, sorting.SORT_LISTED.slot, work.chosen, choose_pending(work), BY_BAND)
    _sum_lists(work, TableKind.PLAIN)
    has_wide_tables = (work.wants_wide_tables > 0) & work.wants_gradient.same(0)
    with only_if((work.pending_count > 0) & ~has_wide_tables):
        # Careful tables are built only where they differ from the plain ones, and the run is long enough for bands.
        differs = is_banded & ~near_regions(work, 0, TableKind.CAREFUL).same(near_regions(work, 0, TableKind.PLAIN))
        _retry(
            work,
            choose_index(differs, TableKind.CAREFUL, TableKind.PLAIN),
            is_banded.as_index() * BY_BAND | AWAY_FROM_ZERO,
        )
    with only_if((work.pending_count > 0) & has_wide_tables):
        _retry(work, TableKind.WIDE, BY_BAND)


def serve(work: TableState, size: Index, are_listed: Index) -> None:
    """Serve the pending points if they `are_listed`, and else those of the first `size` that the disk has left.

    Those that no table serves are left pending.
    """
    has_tables = suits_tables(work, Index.of(0))
    with only_if(are_listed.same(0)):
        work.pending_count = 0
        with only_if(~has_tables):
            disk.make_left_pending(work, size)
    with only_if(has_tables):
        _use_tables(work, size, are_listed)
