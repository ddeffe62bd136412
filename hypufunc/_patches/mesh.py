"""The cells of the patches, and their numbers.

A Taylor series converges up to the nearest of the singular points 0 and 1. So the cells shrink in proportion to their
distance from those, and the same number of terms serves in each.

A point belongs to the *side* of 0 or of 1, whichever is nearer. Its offset u from there lies in a square *ring*,

    2^e ≤ max(|Re u|, |Im u|) < 2^(e+1),

which is cut into squares of side 2^e/fineness. For real z, rings and cells are intervals. The cells are numbered by
ring, side, column and row, as if the rings had no holes:

    number = start + ((2 (e − first) + side) × 4 fineness + column) × rows + row.

With real parameters F(conj z) = conj F(z), so the plane has only the rows above the axis. With complex parameters a
real z arrives as a complex number, so such a run has the cells of the line as well as those of the whole plane.
"""

from __future__ import annotations

from typing import NamedTuple

from .._kernels.frame import Field, Rows
from .._kernels.workspace import FeatureState
from .._lanes.control import if_any
from .._lanes.records import Array, Integer, Real, Record
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, intrinsic
from .._numerics.complex import Complex
from .._numerics.precision import largest_part
from .._numerics.scaled import binary_exponent, doubled_inverse_binade, power_of_two

#: The patches of a *group* have consecutive numbers, and are made together. Number 0 means "no cell", so the first
#: group is unused.
GROUP = 8
#: A complex z this near the real axis is left to the series, which keep the digits of a tiny imaginary part.
_NEAR_THE_AXIS = 2.0**-20
#: The radius of a cell over its side, on the line.
RADIUS_ON_LINE = 0.5
#: And in the plane: √2/2, rounded up to a short binary number so that radii are exact.
RADIUS_IN_PLANE = 0.71875
#: The width of a ring, in units of 2^e. It has fineness times as many columns.
_WIDTH = 4
#: The height of a ring in those units: of its upper half for real parameters, and else of all of it.
_HEIGHT = {Field.COMPLEX_Z: 2, Field.COMPLEX: 4}
#: Those of 0 and of 1.
_SIDES = 2


class Place(NamedTuple):
    """Where a point lies in the mesh."""

    has_cell: Mask
    number: Lanes
    #: x = (z − centre)/radius.
    offset: Number


class Rings(Record):
    """Those of the line, or of the plane."""

    #: The exponent e of the innermost ring.
    first = Real()
    count = Real()
    #: The number of their first cell.
    start = Real()


class PatchState(FeatureState):
    """What the patches keep in the workspace: the mesh of the current run, and the cells of the block's points.

    The patches themselves lie in the scratch memory, in the order of their numbers. A patch is one polynomial, or five
    for the gradient. Each polynomial has a head of `FETCH` floats, which starts with its error, and then its
    coefficients. The second float of the first head is the binary exponent by which the whole patch is scaled.
    """

    # The current run.

    #: Whether it has a mesh at all.
    has_cells = Integer()
    #: The cells across the thickness of a ring. It is a power of two.
    fineness = Real()
    line = Array(Rings.size)
    plane = Array(Rings.size)
    #: The terms of a polynomial.
    length = Integer()
    #: The floats of a polynomial with its head, and of a patch.
    polynomial_size = Integer()
    patch_size = Integer()
    #: The address of the groups' flags. A flag is 1 once a point has asked for its group.
    groups = Integer()
    #: The address of patch number 0.
    patches = Integer()

    # The current block.

    #: The number of groups that it needs and that have not been made.
    missing = Integer()
    #: Positive if any of its points has a cell.
    covers_any = Integer()
    #: For each point, the number of its cell, plus 2^52.
    cell = Rows()
    #: For each point, its x in that cell.
    cell_offset = Rows(is_complex=True)
    #: The list of the missing groups.
    missing_groups = Rows()
    #: The address of the inner workspace in which their seeds are evaluated.
    seeds = Integer()


def ring_size(field: Field, fineness: Lanes) -> Lanes:
    """The cell numbers that one ring takes on both sides. `Field.REAL` stands for the line."""
    return _SIDES * _WIDTH * fineness * (1 if field is Field.REAL else _HEIGHT[field] * fineness)


class _Cells:
    """Those of the line for `Field.REAL`, and else those of the plane."""

    def __init__(self, field: Field, state: PatchState) -> None:
        self.field, self.fineness, is_plane = field, state.fineness, field is not Field.REAL
        rings = Rings(state.plane if is_plane else state.line)
        self.first_ring, self.start = rings.first, rings.start
        self.radius = RADIUS_IN_PLANE if is_plane else RADIUS_ON_LINE
        self.inner_edge, self.outer_edge = power_of_two(rings.first), power_of_two(rings.first + rings.count)
        self.rows = _HEIGHT[field] * self.fineness if is_plane else 1
        self.lowest_row = -2 * self.fineness if field is Field.COMPLEX else 0

    def locate(self, z: Number, is_allowed: Mask) -> Place:
        """Here columns and rows count from the singular point, so they can be negative; `origin` makes up for that."""
        is_right, per_column = z.real > 0.5, self.rows
        u, per_side = z - where(is_right, 1, 0), _WIDTH * self.fineness * per_column
        size = largest_part(u)
        # In units of a cell's side: u fineness/2^e.
        u = u * (doubled_inverse_binade(size) * (0.5 * self.fineness))
        origin = (0.5 - _SIDES * self.first_ring) * per_side + (self.start - self.lowest_row)
        column = u.real.floor()
        number = binary_exponent(size) * (_SIDES * per_side) + where(is_right, origin + per_side, origin)
        number, x = number + column * per_column, u.real - (column + 0.5)
        if self.field is not Field.REAL:
            height = abs(u.imag) if self.field is Field.COMPLEX_Z else u.imag
            row = height.floor()
            number, x = number + row, Complex(x, height - (row + 0.5))
        has_cell = (size >= self.inner_edge) & (size < self.outer_edge) & is_allowed
        return Place(has_cell, number, x * (1 / self.radius))

    def cell(self, number: Lanes) -> tuple[Number, Lanes]:
        """The centre and the radius of the cell with this number."""
        fineness = self.fineness
        rest, row = _divided(number - self.start, self.rows)
        rest, column = _divided(rest, _WIDTH * fineness)
        ring, side = _divided(rest, _SIDES)
        size = power_of_two(ring + self.first_ring) / fineness
        centre = side + (column - _WIDTH // 2 * fineness + 0.5) * size
        if self.field is not Field.REAL:
            centre = Complex(centre, (row + self.lowest_row + 0.5) * size)
        return centre, size * self.radius


class Mesh:
    """All cells of a run. Making one reads the state, so a kernel does that before its loop over points."""

    def __init__(self, field: Field, state: PatchState) -> None:
        self._field, self._own, self._line = field, _Cells(field, state), _Cells(Field.REAL, state)

    def locate(self, z: Number) -> Place:
        found = self._own.locate(z, z < 1 if self._field is Field.REAL else abs(z.imag) > _NEAR_THE_AXIS)
        if self._field is not Field.COMPLEX:
            return found
        # The seeds of the line are taken from above the cut, so x − 0i with x > 1 has no cell.
        is_above = (z.real < 1) | (intrinsic("copysign", 1, z.imag) > 0)
        return if_any(z.imag.same(0), lambda _: self._line.locate(z.real, is_above), found)

    def cell(self, number: Lanes) -> tuple[Number, Lanes]:
        """The centre and the radius of the cell with this number. The line's cells come before the plane's."""
        own = self._own.cell(number)
        return where(number < self._own.start, self._line.cell(number), own) if self._field is Field.COMPLEX else own


def _divided(x: Lanes, divisor: Number) -> tuple[Lanes, Lanes]:
    """divmod, for integers that are held as floats."""
    quotient = (x / divisor).floor()
    return quotient, x - quotient * divisor
