"""The four kernels of the patches, in the order in which a block meets them.

    LOCATE         finds each point's cell and its x there, and lists the groups of cells that have no patches yet
    PLACE_SEEDS    writes the two seeds' z for each of those cells into the inner workspace, where F is then evaluated
    FIT            turns the seeds into coefficients and an error bound, by `taylor.expand`
    SUM            evaluates each point's polynomial, and leaves pending the points that miss the tolerance

In the middle two, the "points" are seeds. A group of cells takes 2 `GROUP` of them: its left seeds, and then its right
ones. The argument of those kernels is the number of missing groups that earlier calls have made.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from operator import and_, or_
from typing import Any, NamedTuple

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
from .._tables import disk, horner
from .._tables.horner import FETCH
from . import taylor
from .mesh import GROUP, Mesh, PatchState

#: The width of `LOCATE` and `SUM`. It must be the same, since `SUM` reads the cell of every lane, padding included.
_LANES = 2 * FETCH
#: A cell's number is stored as a float with this added, which makes the float's low bits that number as an integer.
_SHIFTER = 2.0**52
#: The mask of those bits.
_LOW_BITS = 0xFFFFFFFF
_LOG2_GROUP = GROUP.bit_length() - 1
#: The place of z among the variables a, b, c, z of a dual number.
_Z = 3


class _Head(NamedTuple):
    """The floats in front of a polynomial. Only a patch's first polynomial has the exponent."""

    error: Lanes
    exponent: Lanes

    @classmethod
    def load(cls, memory: Memory, places: Sequence[Index]) -> _Head:
        return cls(*memory.load_runs(places, len(cls._fields)))


class _Sum(NamedTuple):
    """F is value × 2^exponent, and its error is scaled likewise."""

    value: Number = 0
    error: Number = 0
    exponent: Number = 0


def _state(points: Points) -> PatchState:
    return PatchState(points.frame.memory)


def _parts(points: Points) -> Sequence[PartRows]:
    """The rows of F, and for the gradient those of its partials too."""
    return PARTS if points.gradient else PARTS[:1]


def _cells(points: Points) -> list[Index]:
    """The number of each lane's cell, or 0."""
    return [_state(points).cell[member] & _LOW_BITS for member in points.members()]


def _are_alike(points: Points) -> Mask:
    """Whether all lanes have one cell. Along a line they mostly do, and one lane can then stand for all."""
    return points.read(PatchState.cell).same(_state(points).cell.shared(points.start)).all()


def _list_missing(state: PatchState, cells: Sequence[Index]) -> None:
    """Each group is written to the end of the list, which grows only if the group's flag was not yet set."""
    flags, groups = Memory.at(state.groups), [cell >> _LOG2_GROUP for cell in cells]
    with only_if(reduce(and_, (flags[group] for group in groups)).same(0)):
        for group in groups:
            state.missing_groups[state.missing] = group
            state.missing, flags[group] = state.missing + 1 - flags[group], 1


def _find_cells(call: Call) -> None:
    state, covered = PatchState(call.frame.memory), Cell(0)
    mesh = Mesh(call.specialization.field, state)
    for points in each_vector(call, listed=False):
        has_cell, number, offset = mesh.locate(points.z)
        has_cell = has_cell & disk.is_left(points)
        points.write(PatchState.cell, where(has_cell, number, 0) + _SHIFTER)
        points.write(PatchState.cell_offset, offset, points.is_complex)
        covered.value |= has_cell.bits()
    state.covers_any = covered.value
    with only_if(covered.value > 0):
        for points in each_vector(call, listed=False):
            with only_if(are_alike := _are_alike(points) & (not points.is_complex)):
                _list_missing(state, _cells(points)[:1])
            with only_if(~are_alike):
                _list_missing(state, _cells(points))


def _cell_numbers(points: Points) -> Lanes:
    """The cells to which a vector of seeds belongs."""
    half_group = points.start >> _LOG2_GROUP
    first = _state(points).missing_groups[points.call.argument + (half_group >> 1)] * GROUP
    return (first + (points.start & (GROUP - 1))).as_lanes() + lane_numbers()


def _seeds_at(points: Points, place: Index) -> Points:
    """A vector of the inner workspace."""
    return Points(points.call._replace(frame=Frame(Memory.at(_state(points).seeds))), place, place)


def _place_seeds(points: Points) -> None:
    """z = centre ∓ h radius."""
    centre, radius = Mesh(points.field, _state(points)).cell(_cell_numbers(points))
    sign = where((points.start & GROUP).same(0), -1, 1)
    seeds = _seeds_at(points, points.start)
    z = centre + sign * taylor.SEED_OFFSET * radius
    # A group can reach over the cut, where no real point has a cell. Its seeds there are put at 0.
    seeds.write(Frame.z, where(z < 1, z, 0) if points.field is Field.REAL else z, True)
    for rows in _parts(points):
        seeds.write(rows.exponent, 0)


def _seed(points: Points) -> Estimate:
    """The value that the inner workspace has found. The parts of a gradient are brought to the exponent of F."""
    own, *others = (partials.read(points, rows) for rows in _parts(points))
    if not points.gradient:
        return own
    parts = [own, *(x.at_exponent(own.exponent) for x in others)]
    value = Dual(*(x.value for x in parts))
    error = Dual(*(where(own.error < math.inf, x.error, math.inf) for x in parts))
    return Estimate(value, error, own.exponent, 0)


def _fit(points: Points) -> None:
    """Each lane makes one patch. The vectors of left seeds do the work, and read the right seeds too.

    For the gradient, a, b, c and the centre are variables, and the coefficients' partials give four more polynomials.
    """
    with only_if((points.start & GROUP).same(0)):
        state, numbers = _state(points), _cell_numbers(points)
        left, right = (_seed(_seeds_at(points, points.start + offset)) for offset in (0, GROUP))
        places, parts = [number * state.patch_size for number in numbers.as_indices()], 1 + points.is_complex
        patches, size = Memory.at(state.patches), state.polynomial_size

        def store(offset: Index | int, x: Number, parts: int) -> None:
            """At an offset in each polynomial of the patch. `parts` is 1 for a real number and 2 for a complex one."""
            for j, component in enumerate(Dual.of(x).parts if points.gradient else [x]):
                for k, part in enumerate(Complex.of(component).parts[:parts]):
                    (patches + (j * size + offset + k)).store(places, part)

        # The first point of a run holds the parameters for all.
        first = Points(points.call, [Index.of(0)] * len(places), points.start)
        centre, radius = Mesh(points.field, state).cell(numbers)
        error = taylor.expand(
            first.parameters(),
            Dual.variable(centre, _Z) if points.gradient else centre,
            radius,
            (left, right.at_exponent(left.exponent)),
            state.length,
            lambda n, coefficient: store(n * parts + FETCH, coefficient, parts),
        )
        store(_Head._fields.index("error"), error, 1)
        (patches + _Head._fields.index("exponent")).store(places, left.exponent)


def _patch_value(points: Points, places: Sequence[Index]) -> _Sum:
    """`places` has the offset of each lane's patch, or one offset for all."""
    state, x = _state(points), points.read(PatchState.cell_offset, points.is_complex)
    add_up = horner.complex_sum if points.is_complex else horner.real_sum

    def polynomial(number: int) -> tuple[Number, Lanes]:
        head = Memory.at(state.patches) + number * state.polynomial_size
        value: Number = add_up(head + FETCH, places, state.length, x)
        if points.field is Field.COMPLEX_Z:
            # The patch is that of the upper half plane, and F(conj z) = conj F(z).
            value = Complex(value.real, value.imag * intrinsic("copysign", 1, points.z.imag))
        return value, _Head.load(head, places).error

    exponent = _Head.load(Memory.at(state.patches), places).exponent
    if not points.gradient:
        return _Sum(*polynomial(0), exponent)
    # The gradient of F needs no F, but that of log F does.
    nothing: tuple[Number, Number] = 0, 0
    own = if_any(points.frame.wants_logarithm > 0, lambda _: polynomial(0), nothing)
    values, errors = zip(own, *map(polynomial, range(1, len(PARTS))), strict=True)
    return _Sum(Dual(*values), Dual(*errors), exponent)


class _Covered(Points):
    """Points whose writes change only the lanes that have a cell. The disk may have served the others."""

    def has_cell(self) -> Mask:
        return self.read(PatchState.cell) > _SHIFTER

    def write(self, rows: Rows, x: Number, is_complex: bool = False) -> None:
        # Unfenced, this would become a masked store, which takes some processors as long as the whole polynomial.
        super().write(rows, where(self.has_cell(), x, map_leaves(fenced, self.read(rows, is_complex))), is_complex)


def _add_up(points: Points, _nothing: Any) -> _Sum:
    def from_patches(count: int | None = None) -> _Sum:
        # With the mask last, LLVM keeps one register for each place, and does not take the products apart.
        places = [cell * _state(points).patch_size & _LOW_BITS for cell in _cells(points)[:count]]
        return if_any(reduce(or_, places) > 0, lambda _: _patch_value(points, places), _Sum())

    points.fetch_ahead()
    return from_patches() if points.is_complex else either(_are_alike(points), lambda: from_patches(1), from_patches)


def _deliver(points: Points, found: _Sum) -> None:
    covered = _Covered(points.call, points.at, points.start)
    value, error, exponent = found
    estimate = Estimate(value, error, exponent, _state(points).length.as_lanes())
    good = is_good(points, estimate) & covered.has_cell()
    record(covered, estimate, PATCH.code)
    with only_if(~exponent.same(0)):
        for rows in _parts(points):
            points.write(rows.exponent, where(good, exponent, 0))
        points.frame.is_scaled = 1
    points.pass_on(disk.is_left(points) & ~good)


LOCATE = Kernel("locate_patches", _find_cells, lanes=_LANES)
PLACE_SEEDS = pointwise("seed_patches", _place_seeds, listed=False)
FIT = pointwise("fit_patches", _fit, listed=False)
SUM = Kernel("sum_patches", lambda call: in_phases(call, _add_up, _deliver, listed=False), lanes=_LANES)
