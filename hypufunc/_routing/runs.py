"""Patches and tables for a run of points with the same parameters.

Which table serves a point follows from the parameters, the run's length and the point's own z, and never from how
its neighbours fared. That keeps its bits independent of theirs.
"""

from .._kernels import table_sorting, table_summing
from .._kernels.mesh import Plan
from .._kernels.rows import SHARE_PARAMETERS
from .._kernels.table import ABOUT_ZERO, BANDS, REGIONS, Layout
from .._kernels.table_sorting import AWAY_FROM_ZERO, BY_BAND
from .._lanes.functions import procedure
from .._lanes.memory import constants
from .._lanes.statements import Cell, only_if, steps
from .._lanes.values import Index, choose_index
from .._numerics.precision import Precision
from . import patching
from .climbing import climb
from .lists import choose_pending, make_all_pending, run, run_listed, take_joined
from .tables import build, has_key, near_regions, set_key, size_of_table, suits_tables
from .workspace import Key, TableKind, Workspace

#: A shorter run has too few points to fill the lists of all bands, or to pay for further tables.
_LONG_RUN = 256
#: From this length on, a run pays for tables in double-double even if few of its points need them. A second try in
#: float64 then costs more than it saves.
_WIDE_RUN = 2000


def _begin_block(work: Workspace, length: Index) -> None:
    """Tables last as long as the parameters do. `length` is that of the run, if it starts here."""
    key, first = Key(work.run_key), Index.of(0)
    with only_if(work.run_length.same(0) | ~has_key(work, first, key)):
        set_key(work, first, key)
        work.run_length, work.built_tables = length, 0
        patching.plan_run(work)


@procedure
def _sum_lists(work: Workspace, kind: Index) -> None:
    """Sum the tables of a kind for the points that a sort has dealt out."""
    kernels = constants([kernel.slot for precision in Precision for kernel in table_summing.SHARED[precision]])
    tables, is_wide = kind * (len(REGIONS) * Layout.size) + Workspace.run_tables.offset, kind.same(TableKind.WIDE)
    is_banded, near = work.run_length >= _LONG_RUN, near_regions(work, 0, kind)
    for region in steps(0, len(REGIONS)):
        members, size = take_joined(work, region * BANDS, BANDS)
        is_direct = region.same(ABOUT_ZERO).as_index()
        with only_if((size > 0) & work.built_tables.bit(2 * kind + is_direct).same(0)):
            build(work, 0, tables, kind, is_direct, is_banded.as_index())
            work.built_tables |= Index.of(1) << 2 * kind + is_direct
        form = 2 * (is_wide.as_index() * len(REGIONS) + region) + near.bit(region)
        run_listed(work, kernels[form], members, size, tables + region * size_of_table(work, kind))


def _retry(work: Workspace, kind: Index | int, flags: Index | int) -> None:
    run_listed(work, table_sorting.SORT_LISTED.slot, work.chosen, choose_pending(work), flags)
    _sum_lists(work, kind)


def _use_tables(work: Workspace, size: Index, are_listed: Index) -> None:
    is_long = work.run_length >= _LONG_RUN
    with only_if(are_listed.same(0)):
        run(work, table_sorting.SORT_BLOCK.slot, work.chosen, size, is_long.as_index() * BY_BAND)
    with only_if(are_listed > 0):
        run_listed(work, table_sorting.SORT_LISTED.slot, work.chosen, choose_pending(work), BY_BAND)
    _sum_lists(work, TableKind.PLAIN)
    has_wide_tables = (work.run_length >= _WIDE_RUN) & work.wants_gradient.same(0)
    with only_if((work.pending_count > 0) & ~has_wide_tables):
        # Where the series about 0 cancels, a connection formula seldom does.
        differs = is_long & ~near_regions(work, 0, TableKind.CAREFUL).same(near_regions(work, 0, TableKind.PLAIN))
        _retry(
            work,
            choose_index(differs, TableKind.CAREFUL, TableKind.PLAIN),
            is_long.as_index() * BY_BAND | AWAY_FROM_ZERO,
        )
    with only_if((work.pending_count > 0) & has_wide_tables):
        _retry(work, TableKind.WIDE, BY_BAND)


@procedure
def _serve(work: Workspace, size: Index, are_listed: Index) -> None:
    """The pending points, or else the first so many, by tables and the ladder."""
    has_tables = suits_tables(work, Index.of(0))
    with only_if(are_listed.same(0)):
        work.pending_count = 0
        with only_if(~has_tables):
            make_all_pending(work, size)
    with only_if(has_tables):
        _use_tables(work, size, are_listed)
    with only_if(work.pending_count > 0):
        run_listed(work, SHARE_PARAMETERS.slot, work.pending, work.pending_count)
        climb(work)


def serve_block(work: Workspace, size: Index, run_length: Index) -> None:
    """For a block whose points all have the parameters of the first. What no kernel serves stays pending."""
    _begin_block(work, run_length)
    is_patched = Cell(0)
    with only_if(Plan(work.plan).rings > 0):
        is_patched.value = patching.use_patches(work, size, lambda seeds: _serve(work, seeds, 0)).as_index()
    with only_if(is_patched.value.same(0) | (work.pending_count > 0)):
        _serve(work, size, is_patched.value)
