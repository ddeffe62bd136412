"""The defining series (DLMF 15.2.1) for a run, in a disk about 0; a short polynomial has the whole plane.

It needs no root, no power and no sorting, so it goes through a block as that lies, before patches and other tables.
The table holds the coefficients of (F − 1)/x, where x is z over a power of two, and their errors in a sum.
"""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

from .._kernels.acceptance import is_good, record
from .._kernels.dispatch import run
from .._kernels.frame import Field
from .._kernels.kernel import Call, Kernel
from .._kernels.points import Points, each_vector
from .._lanes.across import from_lane
from .._lanes.control import if_any, repeat
from .._lanes.statements import Cell, only_if, steps
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask, Number, lane_numbers, minimum
from .._methods.conditions import MODEST_Z, degree, is_pole
from .._methods.expansions import maclaurin
from .._methods.summation.estimate import Estimate
from .._methods.summation.recurrence import Recurrence, Terms, gaussian, smaller_first
from .._numerics.complex import Complex
from .._numerics.precision import Precision, largest_part, narrow, real_part, rough_magnitude, widen
from .._numerics.scaled import binary_exponent, power_of_two
from . import horner
from .room import DISK_LENGTH, TableRoom

#: Further out the series has more than about 30 terms, which every vector with one point in the disk pays for.
_RADIUS = 0.3
#: The disk is so small that terms fall by this ratio from some term on: an early one if patches are likely to serve
#: instead, and else a late one. A polynomial that ends by then needs no disk.
_RATIO, _FALLING_FROM = 0.7, (16, 64)
#: Coefficients stay within this size and its reciprocal, so that nothing that underflows in a sum can matter.
_RANGE = 1e200
#: So many coefficients are made, and summed, in one step.
_STRIDE = 4


class _Progress(NamedTuple):
    length: Index
    #: The sum of the terms' sizes at the edge of the disk.
    total: Number = 0
    #: The latest coefficient, and the power of |x| at the edge that goes with it.
    coefficient: Number = 1
    power: Number = 1
    #: The terms that are left add up to this times that power, at most.
    tail: Number = math.inf


def _radius(recurrence: Recurrence, n: Lanes) -> Lanes:
    distance = n + real_part(recurrence.c)
    ratio = recurrence.p.ratio_bound(n, (1 / (n + 1), 1 / distance))
    return where(distance > 1, minimum(_RATIO / ratio, _RADIUS), 0)


def _build(call: Call) -> None:
    room, points = TableRoom(call.frame.memory), Points(call, [Index.of(0)] * _STRIDE, Index.of(0))
    a, b, c = points.exact
    recurrence, last = gaussian(*smaller_first(a, b), c, may_end=True), degree(a, b)
    falling_from = Lanes.of(where(room.wants_small_disk > 0, *_FALLING_FROM))
    ends, radius = last <= falling_from, _radius(recurrence, falling_from)
    scale = where(ends, 1, power_of_two(binary_exponent(radius)))
    reach = radius / scale

    def add_terms(now: _Progress) -> _Progress:
        """One to a lane."""
        n, coefficient, power = now.length.as_lanes() + lane_numbers(), now.coefficient, now.power
        ratios = where(n < last, recurrence.ratios(n, scale, Precision.WIDE)[0][0], 0)
        for k in range(_STRIDE):
            coefficient = coefficient * where(lane_numbers() >= k, from_lane(ratios, k), 1)
            power = power * where(lane_numbers() >= k, reach, 1)
        size = rough_magnitude(coefficient)
        size = where(((size < _RANGE) & (size > 1 / _RANGE)) | (n >= last), size, math.nan)
        for k, part in enumerate(Complex.of(narrow(coefficient)).parts):
            room.disk.store(now.length + k * DISK_LENGTH, part)
        # The coefficient is rounded, and so is the product with x.
        units = horner.noise(n, points.is_complex) + (1 + math.sqrt(5) if points.is_complex else 2)
        room.disk_errors.store(now.length, size * units * Precision.DOUBLE.unit)
        tail = where(n + 1 < last, where(ends, math.inf, recurrence.tail(Terms(n + 1), radius) * size), 0)
        total = now.total + sum(from_lane(size * power, k) for k in range(_STRIDE))
        return _Progress(now.length + _STRIDE, total, *from_lane((coefficient, power, tail), _STRIDE - 1))

    def is_done(now: _Progress) -> Mask:
        return Lanes.of(now.tail).same(0) | (now.tail * now.power <= room.cutoff * now.total)

    room.disk_radius = 0
    with only_if((ends | (radius > 1 / MODEST_Z)) & ~is_pole(c) & (largest_part((a, b, c)) < MODEST_Z)):
        end = repeat(lambda now: ~is_done(now) & (now.length < DISK_LENGTH), add_terms, _Progress(Index.of(0)))
        room.disk_errors.set_shared(end.length - 1, room.disk_errors.shared(end.length - 1) + end.tail)
        room.disk_length, room.disk_scale = end.length, 1 / scale
        room.disk_radius = where(is_done(end) & end.total.same(end.total), where(ends, MODEST_Z, radius), 0)


def _estimate(points: Points) -> Estimate:
    room = TableRoom(points.frame.memory)

    def coefficient(n: Index) -> Number:
        real = room.disk.shared(n)
        return Complex(real, room.disk.shared(n + DISK_LENGTH)) if points.field is Field.COMPLEX else real

    def terms(n: Index) -> list[list[Number]]:
        return [[coefficient(n + k) for k in range(_STRIDE)], [room.disk_errors.shared(n + k) for k in range(_STRIDE)]]

    x = points.z * room.disk_scale
    rest, error = horner.sums(terms, room.disk_length, (x, abs(x)), by=_STRIDE)
    # In double-double, so that a logarithm gets all digits of F − 1.
    return Estimate(widen(rest * x) + 1, error * abs(x), 0, room.disk_length.as_lanes() + 1)


def _fails(points: Points, _is_due: Mask) -> Mask:
    record(points, estimate := _estimate(points), maclaurin.METHOD.code)
    return ~is_good(points, estimate)


def _sum(call: Call) -> None:
    room, left = TableRoom(call.frame.memory), Cell(0)
    limit = room.disk_radius**2
    for points in each_vector(call, listed=False):
        is_due = points.is_present()
        if not points.gradient:
            norm = Lanes.of(Complex.of(points.z).norm())
            is_inside = (norm <= limit) & (norm > MODEST_Z**-2) & is_due
            is_due = if_any(is_inside, partial(_fails, points), is_due)
        points.write(TableRoom.is_served, where(is_due, 0, 1))
        left.value |= is_due.bits()
    room.any_left = left.value


def is_left(points: Points) -> Mask:
    """Whether the disk has not served the point."""
    return points.read(TableRoom.is_served).same(0)


_BUILD = Kernel("build_disk", _build, lanes=_STRIDE, has_gradient=False)
_SUM = Kernel("sum_disk", _sum, vectors=2)


def plan(work: TableRoom) -> None:
    """At the start of a run."""
    with only_if(work.wants_gradient.same(0)):
        run(work, _BUILD.slot, work.chosen, 1)


def serve(work: TableRoom, size: Index) -> Mask:
    """Whether any of the first so many points is left."""
    run(work, _SUM.slot, work.chosen, size)
    return work.any_left > 0


def make_left_pending(work: TableRoom, size: Index) -> None:
    length = Cell(0)
    for member in steps(0, size):
        work.pending[length.value] = member
        length.value += work.is_served[member].same(0).as_index()
    work.pending_count = length.value
