"""Patches for a long run of points with the same parameters: which mesh it gets, and making what a block needs.

The mesh follows from the parameters and the run's length alone, so a point's bits do not depend on its neighbours.
"""

import math
from collections.abc import Callable

from .._kernels.dispatch import run
from .._kernels.frame import BLOCK, SCRATCH, Field
from .._kernels.workspace import Workspace
from .._lanes.statements import only_if, steps
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask, choose_index, largest_index, maximum, minimum
from .._numerics.dual import PARTIALS
from .._numerics.precision import magnitude
from .._numerics.scaled import binary_exponent, power_of_two
from .._tables import disk
from .._tables.horner import FETCH
from .._tables.room import TableRoom
from . import cells
from .mesh import GROUP, PatchRoom, ring_size

#: A shorter run never has enough points in a cell. For the gradient, a patch costs ten times as much to make.
_SHORTEST_RUN = (2000, 30_000)
#: Up to this size of the exponents at 0, 1 and ∞, the distance from those points sets the cells, and seeds are cheap.
_GENTLE = 6
#: Terms and fineness then, for real and for complex z; a cell's radius is at most 1/32 or 1/11 of that distance.
_GENTLE_TERMS, _GENTLE_FINENESS = (12, 16), (16, 8)
#: Otherwise solutions may change by e^(size/fineness) across a cell, and so many terms follow e^3.2.
_TERMS, _CHANGE = 24, (3.2, 2.2)
#: Those terms give so many bits, of which a value has some to spare. Other tolerances take terms in proportion.
_BITS, _SPARE_BITS = 50, 6
#: A cell should expect so many points, with gentle exponents and without; they are taken to cover this length or area.
_CROWD, _EXTENT = (16, 3), (1, 24)
#: Up to this size, tables serve most of the plane, so complex cells must be as crowded as with gentle exponents.
_FAIRLY_GENTLE = 17
#: The tolerance of the seeds, as a share of the call's. With large exponents a patch magnifies their error more.
_SEED_SHARE, _LEAST_SEED_TOLERANCE = (1 / 4, 1 / 64), 1e-15
#: The flags of the groups come first in the scratch memory.
_FLAGS = SCRATCH // (GROUP * 8)
_GROUPS_AT_ONCE = BLOCK // (2 * GROUP)


def _size_of_exponents(work: Workspace) -> Lanes:
    a, b, c = work.parameters_of(0)
    return maximum(maximum(magnitude(a), magnitude(b)), maximum(magnitude(c), magnitude(c - a - b)))


def plan_run(work: Workspace) -> None:
    """At the start of a run. It has no patches unless `rings` is positive."""
    plan = PatchRoom(work.memory)
    plan.rings = 0
    with only_if(work.run_length >= choose_index(work.wants_gradient.same(0), *_SHORTEST_RUN)):
        size, is_real, points = _size_of_exponents(work), work.field.same(Field.REAL), work.run_length.as_lanes()
        is_gentle = size <= _GENTLE
        needed = power_of_two(binary_exponent(size / where(is_real, *_CHANGE)) + 1)
        least = where(is_real, *_GENTLE_FINENESS)
        plan.fineness = fineness = where(is_gentle, least, maximum(needed, least / 2))
        terms = where(is_gentle, where(is_real, *_GENTLE_TERMS), _TERMS)
        bits = where(work.wants_gradient.same(0), _SPARE_BITS, 0) - binary_exponent(work.tolerance)
        terms = maximum(terms * bits / _BITS, 4)
        items = FETCH * largest_index(terms * where(is_real, 1, 2) / FETCH + 0.99)
        plan.length, plan.polynomial_size = items >> (~is_real).as_index(), items + FETCH
        plan.patch_size = plan.polynomial_size * (1 + PARTIALS * work.wants_gradient)
        crowd = where(is_gentle | (~is_real & (size < _FAIRLY_GENTLE)), *_CROWD)
        share = crowd * where(is_real, *_EXTENT) / points
        plan.first_ring = binary_exponent(where(is_real, share, share**0.5) * fineness) + 1
        per_ring = sum(where(work.field.same(field), ring_size(field, fineness), 0) for field in Field)
        room = minimum(points / crowd, (SCRATCH - _FLAGS) / plan.patch_size.as_lanes() - 2 * GROUP)
        # Far from the origin the points are seldom dense, whatever their number.
        rings = minimum((room / per_ring).floor(), where(is_real, 24, 4) - plan.first_ring)
        with only_if((rings > 0) & (size < math.inf) & (plan.first_ring <= 0)):
            plan.rings, plan.groups, plan.patches = rings, work.scratch, (work.scratch_items + _FLAGS).address()
            for group in steps(0, largest_index(rings * per_ring / GROUP) + 2):
                work.scratch_items[group] = group.same(0).as_index()
            for k in steps(0, plan.patch_size):
                work.scratch_items.set_shared(k + _FLAGS, 0)


def use_patches(work: Workspace, size: Index, solve: Callable[[Index], object]) -> Mask:
    """Whether any point has a cell; if so, those that are not served are pending.

    The disk has had its turn. `solve` serves what that leaves of the first so many points, without patches or Arb.
    """
    plan, tables = PatchRoom(work.memory), TableRoom(work.memory)
    plan.missing = plan.covers_any = 0
    with only_if(plan.rings > 0):
        run(work, cells.LOCATE.slot, work.chosen, size)
    with only_if(plan.missing > 0):
        goal = work.tolerance, work.range_exponent, work.wants_logarithm, work.wants_details
        share = where(_size_of_exponents(work) <= _GENTLE, *_SEED_SHARE)
        work.tolerance, work.range_exponent = maximum(work.tolerance * share, _LEAST_SEED_TOLERANCE), math.inf
        work.wants_logarithm, work.wants_details = work.wants_gradient, 1
        for done in steps(0, plan.missing, _GROUPS_AT_ONCE):
            left = plan.missing - done
            seeds = choose_index(left < _GROUPS_AT_ONCE, left, _GROUPS_AT_ONCE) * (2 * GROUP)
            run(work, cells.POSE.slot, work.chosen, seeds, done)
            disk.serve(tables, seeds)
            solve(seeds)
            for k in steps(0, work.pending_count):
                work.error.set_shared(work.pending[k], math.inf)
            run(work, cells.FIT.slot, work.chosen, seeds, done)
        work.tolerance, work.range_exponent, work.wants_logarithm, work.wants_details = goal
        work.pending_count = work.is_scaled = 0
        disk.serve(tables, size)  # the seeds have taken the place of its results
    with only_if(plan.covers_any > 0):
        run(work, cells.SUM.slot, work.chosen, size)
    return plan.covers_any > 0
