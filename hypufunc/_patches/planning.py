"""Which mesh a long run gets, and the steps by which a block is served from patches.

At the start of a run, `plan_run` chooses the fineness of the mesh, the terms of a patch and the rings. These follow
from the parameters, the tolerance and the run's length alone, so a point's bits do not depend on its neighbours. For
each block, `lacks_patches` finds the cells, `make_patches` fits the missing patches, and `use_patches` sums them.

The choices depend on size = max(|a|, |b|, |c|, |c − a − b|), which measures the exponents of the equation at 0, 1 and
∞: a solution can change by a factor of about exp(size/fineness) across a cell. The constants were fitted for the least
time, on random parameters and on Legendre functions. They affect only speed, since each patch bounds its own error.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from .._kernels.dispatch import run
from .._kernels.frame import BLOCK, SCRATCH, Field
from .._kernels.goal import Goal
from .._kernels.inner import give_up
from .._kernels.workspace import Workspace
from .._lanes.statements import only_if, steps
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask, Number, choose_index, largest_index, maximum, minimum
from .._numerics.dual import PARTIALS
from .._numerics.precision import magnitude
from .._numerics.scaled import binary_exponent, power_of_two
from .._tables import disk, runs
from .._tables.horner import FETCH
from .._tables.table_state import TableState
from . import cells
from .mesh import GROUP, RADIUS_IN_PLANE, RADIUS_ON_LINE, PatchState, Rings, ring_size


class _Domain(NamedTuple):
    """The constants that differ between real and complex z."""

    #: The coarsest mesh, for small parameters. A run that wants a fine mesh has twice this.
    least_fineness: int
    #: The largest size/fineness. The terms of a patch, and what it makes of its seeds' errors, grow with that.
    largest_change: float
    #: The length or area that the points of a run are assumed to cover.
    extent: int
    #: The rings end at |u| = 2 to this power. Further out, points are seldom dense.
    last_ring: int


_LINE = _Domain(least_fineness=8, largest_change=5, extent=1, last_ring=24)
_PLANE = _Domain(least_fineness=4, largest_change=3.2, extent=48, last_ring=4)

#: The terms of a patch on an infinitely fine mesh, by the fit in `_terms_of_a_patch`.
_BASE_TERMS = 8.2
#: The further terms per unit of size/fineness.
_TERMS_PER_CHANGE = 3.7
#: The further terms per unit of radius/fineness.
_TERMS_PER_RADIUS = 36
#: The bits for which those three were fitted.
_FITTED_BITS = 50
#: The bits that a patch aims for beyond the tolerance, since |F| varies in a cell and its error does not.
_SPARE_BITS = 6
#: The least that `taylor.expand` works with: two terms from the seeds, and one pair from the recurrence.
_LEAST_TERMS = 4

#: Up to this size the exponents are *gentle*: tables serve nearly every point, and a patch hardly magnifies errors.
_GENTLE = 12
#: The points that repay a patch, with gentle exponents. The gradient needs twice as many.
_POINTS_PER_GENTLE_CELL = 8
#: With larger exponents fewer do, since the other methods are slower.
_POINTS_PER_STEEP_CELL = 3
#: The tolerance of the seeds over that of the call, with gentle exponents.
_GENTLE_SEED_SHARE = 1 / 4
#: With larger exponents, where a patch magnifies their errors more.
_STEEP_SEED_SHARE = 1 / 64
#: Seeds are rounded to float64, so a smaller tolerance would gain nothing.
_LEAST_SEED_TOLERANCE = 1e-15

#: The scratch memory starts with a flag for each group, and the patches follow. A patch has at least 2 `FETCH` floats.
_FLAGS = SCRATCH // (GROUP * 2 * FETCH)
#: The groups whose seeds, two for each cell, fill a block.
_GROUPS_AT_ONCE = BLOCK // (2 * GROUP)


def _size_of_exponents(work: Workspace) -> Lanes:
    a, b, c = work.parameters_of(0)
    return maximum(maximum(magnitude(a), magnitude(b)), maximum(magnitude(c), magnitude(c - a - b)))


def _terms_of_a_patch(size: Lanes, is_real: Mask, fineness: Lanes) -> Lanes:
    """The Taylor terms that give 50 bits: 8.2 + (3.7 size + 36 radius)/fineness, with a cell's radius over its side.

    A solution changes by about exp(size/fineness) across a cell, and the series converges like (radius/fineness)^n, so
    both cost terms.
    """
    for_change = _TERMS_PER_CHANGE * size
    for_radius = _TERMS_PER_RADIUS * where(is_real, RADIUS_ON_LINE, RADIUS_IN_PLANE)
    return _BASE_TERMS + (for_change + for_radius) / fineness


def _choose_patch(work: Workspace, size: Lanes, wants_fine_mesh: Mask) -> None:
    """Set the fineness, the least power of two above size/largest_change, and the length of a polynomial."""
    state, is_real = PatchState(work.memory), work.field.same(Field.REAL)
    least = where(is_real, _LINE.least_fineness, _PLANE.least_fineness) * where(wants_fine_mesh, 2, 1)
    needed = size / where(is_real, _LINE.largest_change, _PLANE.largest_change)
    state.fineness = maximum(power_of_two(binary_exponent(needed) + 1), least)
    terms = _terms_of_a_patch(size, is_real, state.fineness)
    # Another tolerance takes terms in proportion to its bits.
    terms = maximum(_LEAST_TERMS, terms * (_SPARE_BITS - binary_exponent(work.tolerance)) / _FITTED_BITS)
    # The floats of the coefficients, rounded up to whole loads.
    floats = FETCH * largest_index(terms * where(is_real, 1, 2) / FETCH + 0.99)
    state.length, state.polynomial_size = floats >> (~is_real).as_index(), floats + FETCH
    state.patch_size = state.polynomial_size * (1 + PARTIALS * work.wants_gradient)


def _lay_rings(state: PatchState, is_plane: bool, per_ring: Lanes, cells: Lanes, start: Number) -> Lanes:
    """Choose the rings of the line or the plane, for a run that repays this number of `cells`.

    The innermost ring is the first whose cells, of side 2^e/fineness, have a length or area above extent/cells. Rings
    follow outwards until the cells, the memory or the domain run out. Each takes `per_ring` numbers, from `start` on;
    if that is 0 there are none. The result is the next free number.
    """
    domain = _PLANE if is_plane else _LINE
    rings, least_cell = Rings(state.plane if is_plane else state.line), domain.extent / cells
    rings.first, rings.start = (
        binary_exponent((least_cell**0.5 if is_plane else least_cell) * state.fineness) + 1,
        start,
    )
    # About half of a ring's numbers belong to no cell: they lie in its hole, or on the other side.
    numbers = minimum(2 * cells, (SCRATCH - _FLAGS) / state.patch_size.as_lanes() - GROUP - start)
    count = minimum((numbers / per_ring).floor(), domain.last_ring - rings.first)
    rings.count = where((per_ring > 0) & (count > 0) & (rings.first <= 0), count, 0)
    return start + where(rings.count > 0, rings.count * per_ring, 0)


def _cells_repaid(work: Workspace, size: Lanes) -> Lanes:
    """The number of patches that the run's points repay."""
    length = work.run_length.as_lanes()
    points_per_cell = where(size <= _GENTLE, _POINTS_PER_GENTLE_CELL, _POINTS_PER_STEEP_CELL)
    return length / (points_per_cell * (1 + work.wants_gradient).as_lanes())


def plan_run(work: Workspace, wants_patches: Mask, wants_fine_mesh: Mask) -> None:
    """Choose the mesh, if any, at the start of a run. The routing sets the two flags, by the run's length."""
    state = PatchState(work.memory)
    state.has_cells = 0
    with only_if(wants_patches), only_if((size := _size_of_exponents(work)) < math.inf):
        _choose_patch(work, size, wants_fine_mesh)
        cells = _cells_repaid(work, size)
        on_line = where(work.field.same(Field.COMPLEX_Z), 0, ring_size(Field.REAL, state.fineness))
        in_plane = Lanes.of(
            sum(where(work.field.same(x), ring_size(x, state.fineness), 0) for x in Field if x is not Field.REAL)
        )
        end_of_line = _lay_rings(state, False, on_line, cells, GROUP)
        end = _lay_rings(state, True, in_plane, cells, end_of_line)
        with only_if(end > GROUP):
            state.has_cells, state.groups, state.patches = 1, work.scratch, (work.scratch_items + _FLAGS).address()
            # Group 0 counts as made, and patch 0 is all zeros: lanes without a cell read it.
            for group in steps(0, largest_index(end / GROUP) + 1):
                work.scratch_items[group] = group.same(0).as_index()
            for k in steps(0, state.patch_size):
                work.scratch_items.set_shared(k + _FLAGS, 0)


def lacks_patches(work: Workspace, size: Index) -> Mask:
    """Find the cell of each point that the disk has left, and say whether any of those cells has no patch yet."""
    state = PatchState(work.memory)
    state.missing = state.covers_any = 0
    with only_if(state.has_cells > 0):
        run(work, cells.LOCATE.slot, work.chosen, size)
    return state.missing > 0


def _goal_of_seeds(work: Workspace) -> Goal:
    """A gradient's patch needs an accurate F too. Its kernels test F only for the logarithm, so that is asked for."""
    share = where(_size_of_exponents(work) <= _GENTLE, _GENTLE_SEED_SHARE, _STEEP_SEED_SHARE)
    tolerance, gradient = maximum(work.tolerance * share, _LEAST_SEED_TOLERANCE), work.wants_gradient
    return Goal(tolerance, work.cutoff, wants_gradient=gradient, wants_logarithm=gradient, wants_details=1)


def make_patches(work: Workspace, seeds: Workspace, solve: Callable[[Index], object]) -> None:
    """Fit each missing patch to two values of F, its seeds, which are an inner problem in the workspace `seeds`.

    `solve` gets their number, and serves those that the disk has left, without patches or Arb. A seed that it leaves
    gets an infinite error, and so does its patch.
    """
    state, tables = PatchState(work.memory), TableState(seeds.memory)
    state.seeds = seeds.memory.address()
    _goal_of_seeds(work).give_to(seeds)
    runs.join(tables, TableState(work.memory))
    for done in steps(0, state.missing, _GROUPS_AT_ONCE):
        left = state.missing - done
        count = choose_index(left < _GROUPS_AT_ONCE, left, _GROUPS_AT_ONCE) * (2 * GROUP)
        run(work, cells.PLACE_SEEDS.slot, work.chosen, count, done)
        disk.serve(tables, count)
        solve(count)
        give_up(seeds)
        run(work, cells.FIT.slot, work.chosen, count, done)


def use_patches(work: Workspace, size: Index) -> Mask:
    """Sum the patches, and say whether any point has a cell. If so, all points not yet served are listed as pending."""
    state = PatchState(work.memory)
    with only_if(state.covers_any > 0):
        run(work, cells.SUM.slot, work.chosen, size)
    return state.covers_any > 0
