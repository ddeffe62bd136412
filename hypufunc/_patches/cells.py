"""Kernels that find the cells of a block's points, make the missing patches, and sum them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from operator import and_, or_
from typing import Any

from .._kernels import partials
from .._kernels.acceptance import is_good, record
from .._kernels.frame import PARTS, Field, Frame, PartRows, Rows
from .._kernels.kernel import Call, Kernel
from .._kernels.points import Points, each_vector, in_phases, pointwise
from .._lanes.control import either, if_any
from .._lanes.memory import Memory
from .._lanes.statements import Cell, only_if
from .._lanes.trees import map_leaves, where
from .._lanes.values import Index, Lanes, Mask, Number, fenced, intrinsic, lane_numbers
from .._methods.catalogue import PATCH
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.dual import Dual
from .._numerics.precision import Precision, rough_magnitude
from .._tables import disk, horner
from .._tables.horner import FETCH
from . import taylor
from .mesh import GROUP, Mesh, PatchRoom

#: Of the kernels that find and sum patches. The second reads the cell of every lane.
_LANES = 2 * FETCH
#: A cell's number is stored with this added, which makes its low bits an integer.
_SHIFTER, _LOW_BITS = 2.0**52, 0xFFFFFFFF


def _plan(points: Points) -> PatchRoom:
    return PatchRoom(points.frame.memory)


def _parts(points: Points) -> Sequence[PartRows]:
    return PARTS if points.gradient else PARTS[:1]


def _cells(points: Points) -> list[Index]:
    return [_plan(points).cell[member] & _LOW_BITS for member in points.members()]


def _are_alike(points: Points) -> Mask:
    """Along a line or a fine grid, neighbours mostly share a cell."""
    return points.read(PatchRoom.cell).same(_plan(points).cell.shared(points.start)).all()


def _list_missing(plan: PatchRoom, cells: Sequence[Index]) -> None:
    flags, groups = Memory.at(plan.groups), [cell >> GROUP.bit_length() - 1 for cell in cells]
    with only_if(reduce(and_, (flags[group] for group in groups)).same(0)):
        for group in groups:
            plan.missing_groups[plan.missing] = group
            plan.missing, flags[group] = plan.missing + 1 - flags[group], 1


def _find_cells(call: Call) -> None:
    plan, covered = PatchRoom(call.frame.memory), Cell(0)
    mesh = Mesh(call.specialization.field, plan)
    for points in each_vector(call, listed=False):
        has_cell, number, offset = mesh.locate(points.z)
        has_cell = has_cell & disk.is_left(points)
        points.write(PatchRoom.cell, where(has_cell, number, 0) + _SHIFTER)
        points.write(PatchRoom.cell_offset, offset, points.is_complex)
        covered.value |= has_cell.bits()
    plan.covers_any = covered.value
    with only_if(covered.value > 0):
        for points in each_vector(call, listed=False):
            with only_if(are_alike := _are_alike(points) & (not points.is_complex)):
                _list_missing(plan, _cells(points)[:1])
            with only_if(~are_alike):
                _list_missing(plan, _cells(points))


def _cell_numbers(points: Points) -> Lanes:
    """In the kernels that make patches, a point stands for a cell. The argument counts the groups done before."""
    place = points.start >> GROUP.bit_length() - 1
    first = _plan(points).missing_groups[points.call.argument + (place >> 1)] * GROUP
    return (first + (points.start & GROUP - 1)).as_lanes() + lane_numbers()


def _seeds_at(points: Points, place: Index) -> Points:
    return Points(points.call._replace(frame=Frame(Memory.at(_plan(points).seeds))), place, place)


def _pose(points: Points) -> None:
    """Each group of cells takes two groups of points: its left seeds, and its right ones."""
    centre, radius = Mesh(points.field, _plan(points)).cell(_cell_numbers(points))
    sign = where((points.start & GROUP).same(0), -1, 1)
    seeds = _seeds_at(points, points.start)
    z = centre + sign * taylor.SEED_OFFSET * radius
    # A group can reach over the cut, where no real point has a cell.
    seeds.write(Frame.z, where(z < 1, z, 0) if points.field is Field.REAL else z, True)
    for rows in _parts(points):
        seeds.write(rows.exponent, 0)


def _seed(points: Points) -> Estimate:
    """The parts of a gradient are brought to the exponent of F."""
    own, *others = (partials.read(points, rows) for rows in _parts(points))
    if not points.gradient:
        return own
    parts = [own, *(x.at_exponent(own.exponent) for x in others)]
    value = Dual(*(x.value for x in parts))
    error = Dual(*(where(own.error < math.inf, x.error, math.inf) for x in parts))
    # The recorded errors of a gradient are those before it was rounded to float64.
    return Estimate(value, error + Precision.DOUBLE.unit * rough_magnitude(value), own.exponent, 0)


def _fit(points: Points) -> None:
    """For the gradient the centre is a variable too, and the coefficients' partials make four more polynomials."""
    with only_if((points.start & GROUP).same(0)):
        plan, numbers = _plan(points), _cell_numbers(points)
        left, right = (_seed(_seeds_at(points, points.start + offset)) for offset in (0, GROUP))
        places, parts = [number * plan.patch_size for number in numbers.as_indices()], 1 + points.is_complex
        patches, size = Memory.at(plan.patches), plan.polynomial_size

        def store(offset: Index | int, x: Number, parts: int) -> None:
            for j, component in enumerate(Dual.of(x).parts if points.gradient else [x]):
                for k, part in enumerate(Complex.of(component).parts[:parts]):
                    (patches + (j * size + offset + k)).store(places, part)

        first = Points(points.call, [Index.of(0)] * len(places), points.start)
        centre, radius = Mesh(points.field, plan).cell(numbers)
        error = taylor.expand(
            first.parameters(),
            Dual.variable(centre, 3) if points.gradient else centre,
            radius,
            (left, right.at_exponent(left.exponent)),
            plan.length,
            lambda n, coefficient: store(n * parts + FETCH, coefficient, parts),
        )
        store(0, error, 1)
        (patches + 1).store(places, left.exponent)


def _patch_value(points: Points, places: Sequence[Index]) -> tuple[Number, ...]:
    """With its error and its exponent. There is a place for each lane, or one for all."""
    plan, x = _plan(points), points.read(PatchRoom.cell_offset, points.is_complex)
    add_up = horner.complex_sum if points.is_complex else horner.real_sum

    def polynomial(number: int) -> tuple[Number, Lanes]:
        head = Memory.at(plan.patches) + number * plan.polynomial_size
        value: Number = add_up(head + FETCH, places, plan.length, x)
        if points.field is Field.COMPLEX_Z:
            value = Complex(value.real, value.imag * intrinsic("copysign", 1, points.z.imag))
        return value, head.load_runs(places, 2)[0]

    exponent = Memory.at(plan.patches).load_runs(places, 2)[1]
    if not points.gradient:
        return *polynomial(0), exponent
    nothing: tuple[Number, Number] = 0, 0
    own = if_any(points.frame.wants_logarithm > 0, lambda _: polynomial(0), nothing)
    values, errors = zip(own, *map(polynomial, range(1, len(PARTS))), strict=True)
    return Dual(*values), Dual(*errors), exponent


class _Covered(Points):
    """Writes leave a point that has no cell as it is: the disk may have served it."""

    def has_cell(self) -> Mask:
        return self.read(PatchRoom.cell) > _SHIFTER

    def write(self, rows: Rows, x: Number, is_complex: bool = False) -> None:
        # Unfenced, this would become a masked store, which takes some processors as long as the whole polynomial.
        super().write(rows, where(self.has_cell(), x, map_leaves(fenced, self.read(rows, is_complex))), is_complex)


def _add_up(points: Points, _nothing: Any) -> tuple[Number, ...]:
    def from_patches(count: int | None = None) -> tuple[Number, ...]:
        # With the mask last, LLVM keeps one register for each place, and does not take the products apart.
        places = [cell * _plan(points).patch_size & _LOW_BITS for cell in _cells(points)[:count]]
        return if_any(reduce(or_, places) > 0, lambda _: _patch_value(points, places), (0, 0, 0))

    points.fetch_ahead()
    return from_patches() if points.is_complex else either(_are_alike(points), lambda: from_patches(1), from_patches)


def _deliver(points: Points, found: tuple[Number, ...]) -> None:
    covered = _Covered(points.call, points.at, points.start)
    value, error, exponent = found
    estimate = Estimate(value, error, exponent, _plan(points).length.as_lanes())
    good = is_good(points, estimate) & covered.has_cell()
    record(covered, estimate, PATCH.code)
    with only_if(~exponent.same(0)):
        for rows in _parts(points):
            points.write(rows.exponent, where(good, exponent, 0))
        points.frame.is_scaled = 1
    points.pass_on(disk.is_left(points) & ~good)


LOCATE = Kernel("locate_patches", _find_cells, lanes=_LANES)
POSE = pointwise("pose_patches", _pose, listed=False)
FIT = pointwise("fit_patches", _fit, listed=False)
SUM = Kernel("sum_patches", lambda call: in_phases(call, _add_up, _deliver, listed=False), lanes=_LANES)
