"""The disk: the defining series (DLMF 15.2.1) with its coefficients computed once for a run.

    F = 1 + x Σ t_n x^n,        t_n = (a)_(n+1) (b)_(n+1)/((c)_(n+1) (n + 1)!) scale^(n+1),        x = z/scale.

It serves |z| ≤ radius, where the radius is at most 0.3 and shrinks as the parameters grow. The scale is a power of two
near the radius, which keeps the t_n in range. A short polynomial has scale 1, and serves the whole plane. There is no
root, no power and no sorting, so the disk goes through a block in its order, before patches and tables.

The t_n are made in double-double and then rounded. Beside each is e_n, a bound on the rounding error of its term, from
`horner.noise`. The last e_n also includes a bound on the tail at the radius. A point's error is |x| Σ e_n |x|^n.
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
from .table_state import DISK_LENGTH, TableState

#: The largest radius. Further out the series has over 30 terms, which a vector pays for even if one lane is inside.
_LARGEST_RADIUS = 0.3
#: The radius is chosen so that, from some term N on, each term is at most this times the one before.
_RATIO = 0.7
#: That N as a rule. A polynomial of degree up to N is summed whole, for any z.
_FALLING_FROM = 64
#: That N if patches are likely to serve the rim. The disk is then smaller, and has fewer terms.
_FALLING_FROM_IF_SMALL = 16
#: There is no disk unless 1/_RANGE < |t_n| < _RANGE, so that nothing that underflows in a sum can matter.
_RANGE = 1e200
#: The coefficients that are made, and summed, in one round of a loop.
_STRIDE = 4


class _Progress(NamedTuple):
    #: The number of coefficients written.
    length: Index
    #: The sum of the terms' sizes at the edge of the disk.
    total: Number = 0
    #: The latest coefficient.
    coefficient: Number = 1
    #: The power of |x| that goes with it, at the edge.
    power: Number = 1
    #: The later terms add up to at most tail × power.
    tail: Number = math.inf


def _radius(recurrence: Recurrence, n: Lanes) -> Lanes:
    """One within which the terms from the n-th on fall by `_RATIO`; or 0 if a divisor c + n is yet to become small."""
    distance = n + real_part(recurrence.c)
    ratio = recurrence.p.ratio_bound(n, (1 / (n + 1), 1 / distance))
    return where(distance > 1, minimum(_RATIO / ratio, _LARGEST_RADIUS), 0)


def _build(call: Call) -> None:
    """Write coefficients until the tail is below the cutoff. If that fails, the radius is 0."""
    state, points = TableState(call.frame.memory), Points(call, [Index.of(0)] * _STRIDE, Index.of(0))
    a, b, c = points.exact
    recurrence, last = gaussian(*smaller_first(a, b), c, may_end=True), degree(a, b)
    falling_from = Lanes.of(where(state.wants_small_disk > 0, _FALLING_FROM_IF_SMALL, _FALLING_FROM))
    is_polynomial, radius = last <= falling_from, _radius(recurrence, falling_from)
    scale = where(is_polynomial, 1, power_of_two(binary_exponent(radius)))
    reach = radius / scale

    def add_terms(now: _Progress) -> _Progress:
        """Lane k makes coefficient length + k, as the product of the ratios in lanes 0 to k."""
        n, coefficient, power = now.length.as_lanes() + lane_numbers(), now.coefficient, now.power
        is_present = n < last
        (ratios, _size), _second_order = recurrence.ratios(n, scale, Precision.WIDE)
        ratios = where(is_present, ratios, 0)
        for k in range(_STRIDE):
            coefficient = coefficient * where(lane_numbers() >= k, from_lane(ratios, k), 1)
            power = power * where(lane_numbers() >= k, reach, 1)
        size = rough_magnitude(coefficient)
        size = where(((size < _RANGE) & (size > 1 / _RANGE)) | (n >= last), size, math.nan)
        for k, part in enumerate(Complex.of(narrow(coefficient)).parts):
            state.disk.store(now.length + k * DISK_LENGTH, part)
        # Beside the sum, the coefficient is rounded (1 unit), and so is the last product with x (1, or √5 if complex).
        units = horner.noise(n, points.is_complex) + (1 + math.sqrt(5) if points.is_complex else 2)
        state.disk_errors.store(now.length, size * units * Precision.DOUBLE.unit)
        tail = where(n + 1 < last, where(is_polynomial, math.inf, recurrence.tail(Terms(n + 1), radius) * size), 0)
        total = now.total + sum(from_lane(size * power, k) for k in range(_STRIDE))
        return _Progress(now.length + _STRIDE, total, *from_lane((coefficient, power, tail), _STRIDE - 1))

    def is_done(now: _Progress) -> Mask:
        return Lanes.of(now.tail).same(0) | (now.tail * now.power <= state.cutoff * now.total)

    state.disk_radius = 0
    with only_if((is_polynomial | (radius > 1 / MODEST_Z)) & ~is_pole(c) & (largest_part((a, b, c)) < MODEST_Z)):
        end = repeat(lambda now: ~is_done(now) & (now.length < DISK_LENGTH), add_terms, _Progress(Index.of(0)))
        state.disk_errors.set_shared(end.length - 1, state.disk_errors.shared(end.length - 1) + end.tail)
        state.disk_length, state.disk_scale = end.length, 1 / scale
        state.disk_radius = where(is_done(end) & end.total.same(end.total), where(is_polynomial, MODEST_Z, radius), 0)


def _estimate(points: Points) -> Estimate:
    state = TableState(points.frame.memory)

    def coefficient(n: Index) -> Number:
        real = state.disk.shared(n)
        return Complex(real, state.disk.shared(n + DISK_LENGTH)) if points.field is Field.COMPLEX else real

    def terms(n: Index) -> list[list[Number]]:
        """Of two polynomials: the t_n and the e_n."""
        coefficients = [coefficient(n + k) for k in range(_STRIDE)]
        return [coefficients, [state.disk_errors.shared(n + k) for k in range(_STRIDE)]]

    x = points.z * state.disk_scale
    rest, error = horner.sums(terms, state.disk_length, (x, abs(x)), by=_STRIDE)
    # The 1 is added in double-double, so that a logarithm gets all digits of F − 1.
    return Estimate(widen(rest * x) + 1, error * abs(x), 0, state.disk_length.as_lanes() + 1)


def _fails(points: Points, _is_due: Mask) -> Mask:
    """Record the sum for all lanes, and say where it misses the tolerance."""
    record(points, estimate := _estimate(points), maclaurin.METHOD.code)
    return ~is_good(points, estimate)


def _sum(call: Call) -> None:
    """Fill in `is_served` and `any_left`. The gradient has no disk, so all its points are left."""
    state, left = TableState(call.frame.memory), Cell(0)
    limit = state.disk_radius**2
    for points in each_vector(call, listed=False):
        is_due = points.is_present()
        if not points.gradient:
            norm = Lanes.of(Complex.of(points.z).norm())
            is_inside = (norm <= limit) & (norm > MODEST_Z**-2) & is_due
            is_due = if_any(is_inside, partial(_fails, points), is_due)
        points.write(TableState.is_served, where(is_due, 0, 1))
        left.value |= is_due.bits()
    state.any_left = left.value


def is_left(points: Points) -> Mask:
    """Whether the disk has not served the point."""
    return points.read(TableState.is_served).same(0)


_BUILD = Kernel("build_disk", _build, lanes=_STRIDE, has_gradient=False)
_SUM = Kernel("sum_disk", _sum, vectors=2)


def plan(work: TableState) -> None:
    """Build the disk, at the start of a run."""
    with only_if(work.wants_gradient.same(0)):
        run(work, _BUILD.slot, work.chosen, 1)


def serve(work: TableState, size: Index) -> Mask:
    """Try the disk for the first `size` points, and say whether any is left."""
    run(work, _SUM.slot, work.chosen, size)
    return work.any_left > 0


def make_left_pending(work: TableState, size: Index) -> None:
    """List those of the first `size` points that the disk has not served."""
    length = Cell(0)
    for member in steps(0, size):
        work.pending[length.value] = member
        length.value += work.is_served[member].same(0).as_index()
    work.pending_count = length.value
