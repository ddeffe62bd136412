"""Patches for a long run of points with the same parameters: which mesh it gets, and making what a block needs.

The mesh follows from the parameters and the run's length alone, so a point's bits do not depend on its neighbours.
"""

import math
from collections.abc import Callable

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
from .._tables.room import TableRoom
from . import cells
from .mesh import GROUP, RADIUS, PatchRoom, Rings, ring_size

# The constants only steer, since each patch has its own error. They are fitted on random parameters and on Legendre
# functions, for the least time. Pairs are for real and for complex z, unless they say otherwise.

#: The least fineness; from so many points on, twice as fine a mesh saves more terms than its patches cost.
_LEAST_FINENESS, _DENSE_RUN = (8, 4), (30_000, 200_000)
#: Solutions may change by e^(size/fineness) across a cell, and this is the largest such exponent.
_CHANGE = 5, 3.2
#: A patch has so many terms, so many more for each unit of that exponent, and for each of radius/fineness.
_TERMS, _TERMS_FOR_CHANGE, _TERMS_FOR_RADIUS = 8.2, 3.7, 36
#: Those terms give so many bits, of which some are to spare. Other tolerances take terms in proportion.
_BITS, _SPARE_BITS = 50, 6
#: Up to this size of the exponents at 0, 1 and ∞, tables serve nearly every point, and a patch hardly magnifies errors.
_GENTLE = 12
#: A cell should expect so many points, with gentle exponents and without; twice as many for the gradient.
_CROWD = 8, 3
#: The points are taken to cover this length or area, and beyond 2 to this power they are seldom dense.
_EXTENT, _LAST_RING = (1, 48), (24, 4)
#: The tolerance of the seeds, as a share of the call's: with gentle exponents and without.
_SEED_SHARE, _LEAST_SEED_TOLERANCE = (1 / 4, 1 / 64), 1e-15
#: The flags of the groups come first in the scratch memory.
_FLAGS = SCRATCH // (GROUP * 8)
_GROUPS_AT_ONCE = BLOCK // (2 * GROUP)


def _size_of_exponents(work: Workspace) -> Lanes:
    a, b, c = work.parameters_of(0)
    return maximum(maximum(magnitude(a), magnitude(b)), maximum(magnitude(c), magnitude(c - a - b)))


def _choose_patch(work: Workspace, size: Lanes) -> None:
    """The fineness of the mesh, and the length of a polynomial."""
    plan, is_real = PatchRoom(work.memory), work.field.same(Field.REAL)
    least = where(is_real, *_LEAST_FINENESS) * where(work.run_length.as_lanes() < where(is_real, *_DENSE_RUN), 1, 2)
    plan.fineness = maximum(power_of_two(binary_exponent(size / where(is_real, *_CHANGE)) + 1), least)
    terms = _TERMS + (_TERMS_FOR_CHANGE * size + _TERMS_FOR_RADIUS * where(is_real, *RADIUS)) / plan.fineness
    terms = maximum(4, terms * (_SPARE_BITS - binary_exponent(work.tolerance)) / _BITS)
    items = FETCH * largest_index(terms * where(is_real, 1, 2) / FETCH + 0.99)
    plan.length, plan.polynomial_size = items >> (~is_real).as_index(), items + FETCH
    plan.patch_size = plan.polynomial_size * (1 + PARTIALS * work.wants_gradient)


def _lay_rings(plan: PatchRoom, is_plane: bool, per_ring: Lanes, cells: Lanes, start: Number) -> Lanes:
    """For a run that repays so many cells; none if `per_ring` is 0. The number after their last."""
    rings, share = Rings(plan.plane if is_plane else plan.line), _EXTENT[is_plane] / cells
    rings.first, rings.start = binary_exponent((share**0.5 if is_plane else share) * plan.fineness) + 1, start
    # About half of a ring's numbers are those of no cell.
    room = minimum(2 * cells, (SCRATCH - _FLAGS) / plan.patch_size.as_lanes() - GROUP - start)
    count = minimum((room / per_ring).floor(), _LAST_RING[is_plane] - rings.first)
    rings.count = where((per_ring > 0) & (count > 0) & (rings.first <= 0), count, 0)
    return start + where(rings.count > 0, rings.count * per_ring, 0)


def plan_run(work: Workspace, is_long_run: Mask) -> None:
    """At the start of a run."""
    plan = PatchRoom(work.memory)
    plan.has_cells = 0
    with only_if(is_long_run), only_if((size := _size_of_exponents(work)) < math.inf):
        _choose_patch(work, size)
        cells = work.run_length.as_lanes() / (where(size <= _GENTLE, *_CROWD) * (1 + work.wants_gradient).as_lanes())
        on_line = where(work.field.same(Field.COMPLEX_Z), 0, ring_size(Field.REAL, plan.fineness))
        in_plane = sum(where(work.field.same(x), ring_size(x, plan.fineness), 0) for x in Field if x is not Field.REAL)
        end = _lay_rings(plan, True, Lanes.of(in_plane), cells, _lay_rings(plan, False, on_line, cells, GROUP))
        with only_if(end > GROUP):
            plan.has_cells, plan.groups, plan.patches = 1, work.scratch, (work.scratch_items + _FLAGS).address()
            for group in steps(0, largest_index(end / GROUP) + 1):
                work.scratch_items[group] = group.same(0).as_index()
            for k in steps(0, plan.patch_size):
                work.scratch_items.set_shared(k + _FLAGS, 0)


def lacks_patches(work: Workspace, size: Index) -> Mask:
    """Find the cell of each point that the disk has left. Whether any of those cells has no patch yet."""
    plan = PatchRoom(work.memory)
    plan.missing = plan.covers_any = 0
    with only_if(plan.has_cells > 0):
        run(work, cells.LOCATE.slot, work.chosen, size)
    return plan.missing > 0


def _goal_of_seeds(work: Workspace) -> Goal:
    """A gradient's patch needs F itself too, which is tested only for the logarithm."""
    share = where(_size_of_exponents(work) <= _GENTLE, *_SEED_SHARE)
    tolerance, gradient = maximum(work.tolerance * share, _LEAST_SEED_TOLERANCE), work.wants_gradient
    return Goal(tolerance, work.cutoff, wants_gradient=gradient, wants_logarithm=gradient, wants_details=1)


def make_patches(work: Workspace, seeds: Workspace, solve: Callable[[Index], object]) -> None:
    """Fit each missing patch to two values of F, its seeds, which are an inner problem in the workspace `seeds`.

    `solve` gets their number, and serves those that the disk has left, without patches or Arb.
    """
    plan, tables = PatchRoom(work.memory), TableRoom(seeds.memory)
    plan.seeds = seeds.memory.address()
    _goal_of_seeds(work).give_to(seeds)
    runs.join(tables, TableRoom(work.memory))
    for done in steps(0, plan.missing, _GROUPS_AT_ONCE):
        left = plan.missing - done
        count = choose_index(left < _GROUPS_AT_ONCE, left, _GROUPS_AT_ONCE) * (2 * GROUP)
        run(work, cells.POSE.slot, work.chosen, count, done)
        disk.serve(tables, count)
        solve(count)
        give_up(seeds)
        run(work, cells.FIT.slot, work.chosen, count, done)


def use_patches(work: Workspace, size: Index) -> Mask:
    """Whether any point has a cell; if so, those that are not served are pending."""
    plan = PatchRoom(work.memory)
    with only_if(plan.covers_any > 0):
        run(work, cells.SUM.slot, work.chosen, size)
    return plan.covers_any > 0
