"""The cells of the patches. They shrink towards the singular points, so that one polynomial serves each.

A point belongs to the nearer of 0 and 1. Its offset u from there lies in a square ring, 2^e ≤ max(|Re u|, |Im u|)
< 2^(e+1), which is cut into cells of side 2^e/`fineness`. With real parameters, the lower half plane mirrors the upper.
With complex ones a real z arrives as complex, so those get the cells of the line as well as those of the plane.
"""

from __future__ import annotations

from .._kernels.frame import Field, Rows
from .._kernels.workspace import Room
from .._lanes.control import if_any
from .._lanes.records import Array, Integer, Real, Record
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, intrinsic
from .._numerics.complex import Complex
from .._numerics.precision import largest_part
from .._numerics.scaled import binary_exponent, doubled_inverse_binade, power_of_two

#: Patches are made so many at a time, with consecutive numbers. The first group has none that serves.
GROUP = 8
#: A complex z this near the real axis is left to the series, which keep the digits of a tiny imaginary part.
_NEAR_THE_AXIS = 2.0**-20
#: The radius of a cell over its side, rounded up to a short binary number: on the line, and in the plane.
RADIUS = 0.5, 0.71875
#: A ring is numbered as a rectangle that is 4 `fineness` wide, and in the plane so many `fineness` high.
_HEIGHT = {Field.COMPLEX_Z: 2, Field.COMPLEX: 4}
#: Whether the point has a cell, that cell's number, and the offset from its centre in radii.
Place = tuple[Mask, Lanes, Number]


class Rings(Record):
    """Those of the line, or of the plane."""

    first = Real()
    count = Real()
    #: The number of their first cell.
    start = Real()


class PatchRoom(Room):
    """The mesh of one run. A patch is one polynomial, or five for the gradient.

    Each starts with a head that holds its error. The first head also holds the patch's exponent.
    """

    has_cells = Integer()
    #: A power of two.
    fineness = Real()
    line = Array(Rings.size)
    plane = Array(Rings.size)
    length = Integer()
    polynomial_size = Integer()
    patch_size = Integer()
    #: Addresses: of a flag for each group that has been asked for, and of the patches.
    groups = Integer()
    patches = Integer()
    #: Of the groups that a block needs and that have not been made.
    missing = Integer()
    covers_any = Integer()
    #: The point's cell, and its place in that.
    cell = Rows()
    cell_offset = Rows(is_complex=True)
    #: Groups of cells to make, and the address of the inner workspace that has their seeds.
    missing_groups = Rows()
    seeds = Integer()


def ring_size(field: Field, fineness: Lanes) -> Lanes:
    """How many numbers the rings about 0 and about 1 take together. The line is that of the real field."""
    return 8 * fineness * (1 if field is Field.REAL else _HEIGHT[field] * fineness)


class _Cells:
    """Those of the line for the real field, and else those of the plane."""

    def __init__(self, field: Field, plan: PatchRoom) -> None:
        self.field, self.fineness, is_plane = field, plan.fineness, field is not Field.REAL
        rings = Rings(plan.plane if is_plane else plan.line)
        self.first_ring, self.start, self.radius = rings.first, rings.start, RADIUS[is_plane]
        self.limits = power_of_two(rings.first), power_of_two(rings.first + rings.count)
        self.rows = _HEIGHT[field] * self.fineness if is_plane else 1
        self.lowest_row = -2 * self.fineness if field is Field.COMPLEX else 0

    def locate(self, z: Number, is_allowed: Mask) -> Place:
        is_right, per_column = z.real > 0.5, self.rows
        u, per_side = z - where(is_right, 1, 0), 4 * self.fineness * per_column
        size = largest_part(u)
        u = u * (doubled_inverse_binade(size) * (0.5 * self.fineness))
        origin = (0.5 - 2 * self.first_ring) * per_side + (self.start - self.lowest_row)
        column = u.real.floor()
        number = binary_exponent(size) * (2 * per_side) + where(is_right, origin + per_side, origin)
        number, x = number + column * per_column, u.real - (column + 0.5)
        if self.field is not Field.REAL:
            height = abs(u.imag) if self.field is Field.COMPLEX_Z else u.imag
            row = height.floor()
            number, x = number + row, Complex(x, height - (row + 0.5))
        return (size >= self.limits[0]) & (size < self.limits[1]) & is_allowed, number, x * (1 / self.radius)

    def cell(self, number: Lanes) -> tuple[Number, Lanes]:
        fineness = self.fineness
        rest, row = _divided(number - self.start, self.rows)
        rest, column = _divided(rest, 4 * fineness)
        ring, side = _divided(rest, 2)
        size = power_of_two(ring + self.first_ring) / fineness
        centre = side + (column - 2 * fineness + 0.5) * size
        if self.field is not Field.REAL:
            centre = Complex(centre, (row + self.lowest_row + 0.5) * size)
        return centre, size * self.radius


class Mesh:
    """It reads the plan once, so that a loop over points need not."""

    def __init__(self, field: Field, plan: PatchRoom) -> None:
        self._field, self._own, self._line = field, _Cells(field, plan), _Cells(Field.REAL, plan)

    def locate(self, z: Number) -> Place:
        found = self._own.locate(z, z < 1 if self._field is Field.REAL else abs(z.imag) > _NEAR_THE_AXIS)
        if self._field is not Field.COMPLEX:
            return found
        # The seeds of the line are taken from above the cut.
        is_above = (z.real < 1) | (intrinsic("copysign", 1, z.imag) > 0)
        return if_any(z.imag.same(0), lambda _: self._line.locate(z.real, is_above), found)

    def cell(self, number: Lanes) -> tuple[Number, Lanes]:
        """Its centre and its radius."""
        own = self._own.cell(number)
        return where(number < self._own.start, self._line.cell(number), own) if self._field is Field.COMPLEX else own


def _divided(x: Lanes, divisor: Number) -> tuple[Lanes, Lanes]:
    quotient = (x / divisor).floor()
    return quotient, x - quotient * divisor
