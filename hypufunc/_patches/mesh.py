"""The cells of the patches. They shrink towards the singular points, so that one polynomial serves each.

A point belongs to the nearer of 0 and 1. Its offset u from there lies in a square ring, 2^e ≤ max(|Re u|, |Im u|)
< 2^(e+1), which is cut into cells of side 2^e/`fineness`. With real parameters, the lower half plane mirrors the upper.
"""

from __future__ import annotations

from .._kernels.frame import Field, Rows
from .._kernels.workspace import Room
from .._lanes.records import Integer, Real
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number
from .._numerics.complex import Complex
from .._numerics.precision import largest_part
from .._numerics.scaled import binary_exponent, doubled_inverse_binade, power_of_two

#: Patches are made so many at a time, with consecutive numbers. The first group has none that serves.
GROUP = 8
#: A complex z this near the real axis is left to the series, which keep the digits of a tiny imaginary part.
_NEAR_THE_AXIS = 2.0**-20
#: The radius of a cell over its side, rounded up to a short binary number.
RADIUS = {Field.REAL: 0.5, Field.COMPLEX_Z: 0.71875, Field.COMPLEX: 0.71875}
#: A ring is numbered as a rectangle that is 4 `fineness` wide, and for complex z so many `fineness` high.
HEIGHT = {Field.COMPLEX_Z: 2, Field.COMPLEX: 4}


class PatchRoom(Room):
    """The mesh of one run. A patch is one polynomial, or five for the gradient.

    Each starts with a head that holds its error. The first head also holds the patch's exponent.
    """

    #: A power of two.
    fineness = Real()
    first_ring = Real()
    rings = Real()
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
    #: Groups of cells to make, and z while their seeds are in the frame.
    missing_groups = Rows()
    saved_z = Rows(is_complex=True)


def ring_size(field: Field, fineness: Lanes) -> Lanes:
    """How many numbers the rings about 0 and about 1 take together."""
    return 8 * fineness * (1 if field is Field.REAL else HEIGHT[field] * fineness)


class Mesh:
    """It reads the plan once, so that a loop over points need not."""

    def __init__(self, field: Field, plan: PatchRoom) -> None:
        self.field, self.fineness, self.first_ring = field, plan.fineness, plan.first_ring
        self.limits = power_of_two(plan.first_ring), power_of_two(plan.first_ring + plan.rings)
        self.rows = 1 if field is Field.REAL else HEIGHT[field] * self.fineness
        self.lowest_row = -2 * self.fineness if field is Field.COMPLEX else 0

    def locate(self, z: Number) -> tuple[Mask, Lanes, Number]:
        """Whether the point has a cell, that cell's number, and the offset from its centre in radii."""
        is_right, per_column = z.real > 0.5, self.rows
        u, per_side = z - where(is_right, 1, 0), 4 * self.fineness * per_column
        size = largest_part(u)
        is_off_cut = z < 1 if self.field is Field.REAL else abs(z.imag) > _NEAR_THE_AXIS
        u = u * (doubled_inverse_binade(size) * (0.5 * self.fineness))
        origin = (0.5 - 2 * self.first_ring) * per_side + (GROUP - self.lowest_row)
        column = u.real.floor()
        number = binary_exponent(size) * (2 * per_side) + where(is_right, origin + per_side, origin)
        number, x = number + column * per_column, u.real - (column + 0.5)
        if self.field is not Field.REAL:
            height = abs(u.imag) if self.field is Field.COMPLEX_Z else u.imag
            row = height.floor()
            number, x = number + row, Complex(x, height - (row + 0.5))
        return (size >= self.limits[0]) & (size < self.limits[1]) & is_off_cut, number, x * (1 / RADIUS[self.field])

    def cell(self, number: Lanes) -> tuple[Number, Lanes]:
        """Its centre and its radius."""
        fineness = self.fineness
        rest, row = _divided(number - GROUP, self.rows)
        rest, column = _divided(rest, 4 * fineness)
        ring, side = _divided(rest, 2)
        size = power_of_two(ring + self.first_ring) / fineness
        centre = side + (column - 2 * fineness + 0.5) * size
        if self.field is not Field.REAL:
            centre = Complex(centre, (row + self.lowest_row + 0.5) * size)
        return centre, size * RADIUS[self.field]


def _divided(x: Lanes, divisor: Number) -> tuple[Lanes, Lanes]:
    quotient = (x / divisor).floor()
    return quotient, x - quotient * divisor
