"""Kernels that find the cells of a block's points, make the missing patches, and sum them."""

from __future__ import annotations

from collections.abc import Callable

from .._kernels.frame import Field, Frame
from .._kernels.points import Points, pointwise
from .._kernels.verdict import is_good, record
from .._lanes.control import count, if_any
from .._lanes.memory import Memory
from .._lanes.statements import only_if
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask, Number, intrinsic, lane_numbers
from .._methods.catalogue import PATCH
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from . import taylor
from .mesh import GROUP, Mesh, PatchRoom

#: The items of a patch before its coefficients.
HEAD = 2


def _mesh(points: Points) -> Mesh:
    return Mesh(points.field, PatchRoom(points.frame.memory))


def _locate(points: Points) -> None:
    is_covered = _mesh(points).covers(points.z) & points.is_present()
    points.write(PatchRoom.cell, 0)
    with only_if(is_covered):
        _mesh(points).plan.covers_any = 1
        _find_cells(points, is_covered)


def _find_cells(points: Points, is_covered: Mask) -> None:
    mesh = _mesh(points)
    number, offset = mesh.locate(points.z)
    number = where(is_covered, number, 0)
    points.write(PatchRoom.cell, number)
    points.write(PatchRoom.cell_offset, offset, points.is_complex)
    flags, groups = Memory.at(mesh.plan.groups), (number * (1 / GROUP)).as_indices()
    are_known = Index.of(1)
    for group in groups:
        are_known = are_known & flags[group]
    with only_if(are_known.same(0)):
        for group in groups:
            mesh.plan.missing_groups[mesh.plan.missing] = group
            mesh.plan.missing, flags[group] = mesh.plan.missing + 1 - flags[group], 1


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
    value, (error, exponent) = (
        points.read(Frame.value, points.is_complex),
        map(points.read, (Frame.error, Frame.exponent)),
    )
    points.write(Frame.z, points.read(PatchRoom.saved_z, True), True)
    points.write(Frame.exponent, 0)
    return Estimate(value, error, exponent, 0)


def _fit(points: Points) -> None:
    with only_if((points.start & GROUP).same(0)):
        mesh, numbers = _mesh(points), _cell_numbers(points)
        left, right = _seed(points), _seed(Points(points.call, points.start + GROUP, points.start + GROUP))
        places = [number * mesh.plan.patch_size for number in numbers.as_indices()]
        patches, parts = Memory.at(mesh.plan.patches), 1 + points.is_complex

        def write(n: Index, coefficient: Number) -> None:
            for k, part in enumerate(Complex.of(coefficient).parts[:parts]):
                (patches + (n * parts + HEAD + k)).store(places, part)

        first = Points(points.call, [Index.of(0)] * len(places), points.start)
        seeds = left, right.at_exponent(left.exponent)
        error = taylor.expand(first.exact, *mesh.cell(numbers), seeds, mesh.plan.length, write)
        patches.store(places, error)
        (patches + 1).store(places, left.exponent)


def _patch_value(
    plan: PatchRoom, x: Number, pair_at: Callable[[Index | int], tuple[Lanes, Lanes]]
) -> tuple[Number, ...]:
    """With its error and its exponent."""
    is_complex = isinstance(x, Complex)

    def add_pair(k: Index, total: Number) -> Number:
        """By Horner's rule; a pair of items is two real coefficients, or one complex."""
        if not is_complex:
            lower, higher = pair_at(plan.length - k - 2 + HEAD)
            return total[0] * square + lower, total[1] * square + higher
        of_even, of_odd = (Complex(*pair_at(2 * (plan.length - k - j) + HEAD)) for j in (2, 1))
        return total[0].times_plus(square, of_even), total[1].times_plus(square, of_odd)

    square, zero = x * x, Complex(0, 0) if is_complex else 0
    even, odd = count(plan.length, add_pair, (zero, zero), by=2)
    return even + x * odd, *pair_at(0)


def _sum(points: Points) -> None:
    plan, x = _mesh(points).plan, points.read(PatchRoom.cell_offset, points.is_complex)
    patches, cells = Memory.at(plan.patches), points.read(PatchRoom.cell)
    first = cells.as_indices()[0]

    def from_one_patch(_: object) -> tuple[Number, ...]:
        items = patches + first * plan.patch_size
        return _patch_value(plan, x, lambda offset: (items.shared(offset), items.shared(offset + 1)))

    def from_own_patches(_: object) -> tuple[Number, ...]:
        places = [number * plan.patch_size for number in cells.as_indices()]
        return _patch_value(plan, x, lambda offset: (patches + offset).load_pairs(places))

    # Along a line or a fine grid, neighbours mostly share a cell.
    are_alike = cells.same(first.as_lanes()).all()
    nothing: tuple[Number, ...] = 0, 0, 0
    value, error, exponent = if_any(~are_alike, from_own_patches, if_any(are_alike, from_one_patch, nothing))
    if points.field is Field.COMPLEX_Z:
        value = Complex(value.real, value.imag * intrinsic("copysign", 1, points.z.imag))
    estimate = Estimate(value, error, exponent, plan.length.as_lanes())
    good = is_good(points, estimate)
    record(points, estimate, PATCH.code)
    with only_if(~exponent.same(0)):
        points.write(Frame.exponent, where(good, exponent, 0))
        points.frame.is_scaled = 1
    points.pass_on(~good)


LOCATE = pointwise("locate_patches", _locate, listed=False, vectors=2, fetches=True, has_gradient=False)
POSE = pointwise("pose_patches", _pose, listed=False, has_gradient=False)
FIT = pointwise("fit_patches", _fit, listed=False, has_gradient=False)
SUM = pointwise("sum_patches", _sum, listed=False, vectors=2, fetches=True, has_gradient=False)
