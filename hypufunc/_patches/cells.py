"""Kernels that find the cells of a block's points, make the missing patches, and sum them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from operator import and_
from typing import Any

from .._kernels.frame import PARTIALS, Field, Frame, Rows
from .._kernels.kernel import Call, Kernel
from .._kernels.points import Points, each_vector, in_phases, pointwise
from .._kernels.verdict import is_good, record
from .._lanes.control import if_any
from .._lanes.memory import Memory
from .._lanes.statements import only_if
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

#: A cell's number is stored with this added, which makes its low bits an integer.
_SHIFTER, _LOW_BITS = 2.0**52, 0xFFFFFFFF


def _mesh(points: Points) -> Mesh:
    return Mesh(points.field, PatchRoom(points.frame.memory))


def _cells(points: Points) -> list[Index]:
    return [PatchRoom(points.frame.memory).cell[member] & _LOW_BITS for member in points.members()]


def _locate(points: Points) -> None:
    mesh = _mesh(points)
    is_covered = mesh.covers(points.z) & disk.is_left(points)
    number, offset = mesh.locate(points.z)
    number = where(is_covered, number, 0)
    points.write(PatchRoom.cell, number + _SHIFTER)
    points.write(PatchRoom.cell_offset, offset, points.is_complex)
    mesh.plan.covers_any |= is_covered.bits()


def _are_alike(points: Points) -> Mask:
    """Along a line or a fine grid, neighbours mostly share a cell."""
    return points.read(PatchRoom.cell).same(PatchRoom(points.frame.memory).cell.shared(points.start)).all()


def _list_missing(plan: PatchRoom, cells: Sequence[Index]) -> None:
    flags, groups = Memory.at(plan.groups), [cell >> GROUP.bit_length() - 1 for cell in cells]
    with only_if(reduce(and_, (flags[group] for group in groups)).same(0)):
        for group in groups:
            plan.missing_groups[plan.missing] = group
            plan.missing, flags[group] = plan.missing + 1 - flags[group], 1


def _find_cells(call: Call) -> None:
    for points in each_vector(call, listed=False):
        _locate(points)
    with only_if((plan := PatchRoom(call.frame.memory)).covers_any > 0):
        for points in each_vector(call, listed=False):
            with only_if(are_alike := _are_alike(points)):
                _list_missing(plan, _cells(points)[:1])
            with only_if(~are_alike):
                _list_missing(plan, _cells(points))


def _cell_numbers(points: Points) -> Lanes:
    """In the kernels that make patches, a point stands for a cell. The argument counts the groups done before."""
    place = points.start >> GROUP.bit_length() - 1
    first = _mesh(points).plan.missing_groups[points.call.argument + (place >> 1)] * GROUP
    return (first + (points.start & GROUP - 1)).as_lanes() + lane_numbers()


def _pose(points: Points) -> None:
    """Each group of cells takes two groups of points: its left seeds, and its right ones."""
    centre, radius = _mesh(points).cell(_cell_numbers(points))
    sign = where((points.start & GROUP).same(0), -1, 1)
    points.write(PatchRoom.saved_z, points.read(Frame.z, True), True)
    z = centre + sign * taylor.SEED_OFFSET * radius
    # A group can reach over the cut, where no real point has a cell.
    points.write(Frame.z, where(z < 1, z, 0) if points.field is Field.REAL else z, True)
    points.write(Frame.exponent, 0)


def _seed(points: Points) -> Estimate:
    value, error = points.read(Frame.value, points.is_complex), points.read(Frame.error)
    if points.gradient:
        value = Dual(value, *(points.read(rows, points.is_complex) for rows in PARTIALS))
        error = Dual(
            error, *(where(error < math.inf, points.read(rows), math.inf) for rows in Frame.partial_errors.each())
        )
        # The recorded errors of a gradient are those before it was rounded to float64.
        error = error + Precision.DOUBLE.unit * rough_magnitude(value)
    exponent = points.read(Frame.exponent)
    points.write(Frame.z, points.read(PatchRoom.saved_z, True), True)
    points.write(Frame.exponent, 0)
    return Estimate(value, error, exponent, 0)


def _fit(points: Points) -> None:
    """For the gradient the centre is a variable too, and the coefficients' partials make four more polynomials."""
    with only_if((points.start & GROUP).same(0)):
        mesh, numbers = _mesh(points), _cell_numbers(points)
        left, right = _seed(points), _seed(Points(points.call, points.start + GROUP, points.start + GROUP))
        places, parts = [number * mesh.plan.patch_size for number in numbers.as_indices()], 1 + points.is_complex
        patches, size = Memory.at(mesh.plan.patches), mesh.plan.polynomial_size

        def store(offset: Index | int, x: Number, parts: int) -> None:
            for j, component in enumerate(Dual.of(x).parts if points.gradient else [x]):
                for k, part in enumerate(Complex.of(component).parts[:parts]):
                    (patches + (j * size + offset + k)).store(places, part)

        first, (centre, radius) = Points(points.call, [Index.of(0)] * len(places), points.start), mesh.cell(numbers)
        error = taylor.expand(
            first.parameters(),
            Dual.variable(centre, 3) if points.gradient else centre,
            radius,
            (left, right.at_exponent(left.exponent)),
            mesh.plan.length,
            lambda n, coefficient: store(n * parts + FETCH, coefficient, parts),
        )
        store(0, error, 1)
        (patches + 1).store(places, left.exponent)


def _estimate(points: Points) -> Estimate:
    plan, x = _mesh(points).plan, points.read(PatchRoom.cell_offset, points.is_complex)
    patches, places = Memory.at(plan.patches), [cell * plan.patch_size for cell in _cells(points)]

    def polynomial(number: int) -> tuple[Number, Lanes]:
        head = patches + number * plan.polynomial_size
        value = horner.own_sum(head + FETCH, places, plan.polynomial_size - FETCH, x)
        if points.field is Field.COMPLEX_Z:
            value = Complex(value.real, value.imag * intrinsic("copysign", 1, points.z.imag))
        return value, head.load_runs(places, 2)[0]

    if points.gradient:
        nothing: tuple[Number, Number] = 0, 0
        own = if_any(points.frame.wants_logarithm > 0, lambda _: polynomial(0), nothing)
        value, error = (Dual(*parts) for parts in zip(own, *map(polynomial, range(1, 1 + len(PARTIALS))), strict=True))
    else:
        value, error = polynomial(0)
    return Estimate(value, error, patches.load_runs(places, 2)[1], plan.length.as_lanes())


class _Covered(Points):
    """Writes leave a point that has no cell as it is: the disk may have served it."""

    def has_cell(self) -> Mask:
        return self.read(PatchRoom.cell) > _SHIFTER

    def write(self, rows: Rows, x: Number, is_complex: bool = False) -> None:
        # Unfenced, this would become a masked store, which takes some processors as long as the whole polynomial.
        super().write(rows, where(self.has_cell(), x, map_leaves(fenced, self.read(rows, is_complex))), is_complex)


def _add_up(points: Points, _nothing: Any) -> tuple[Number, ...]:
    return if_any(points.read(PatchRoom.cell) > _SHIFTER, lambda _: _estimate(points)[:3], (0, 0, 0))


def _deliver(points: Points, found: tuple[Number, ...]) -> None:
    covered = _Covered(points.call, points.at, points.start)
    estimate = Estimate(*found, _mesh(points).plan.length.as_lanes())
    good = is_good(points, estimate) & covered.has_cell()
    record(covered, estimate, PATCH.code)
    with only_if(~estimate.exponent.same(0)):
        points.write(Frame.exponent, where(good, estimate.exponent, 0))
        points.frame.is_scaled = 1
    points.pass_on(disk.is_left(points) & ~good)


LOCATE = Kernel("locate_patches", _find_cells, real_vectors=2)
POSE = pointwise("pose_patches", _pose, listed=False)
FIT = pointwise("fit_patches", _fit, listed=False)
SUM = Kernel("sum_patches", lambda call: in_phases(call, _add_up, _deliver, listed=False), lanes=2 * FETCH)
