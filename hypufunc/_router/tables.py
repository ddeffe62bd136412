"""Kernels for points that share parameters: sorting by region, building tables, and summing them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from .._lanes.control import count, if_any
from .._lanes.memory import Memory
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask, Number, lane_numbers, largest_index, maximum, minimum
from .._method import Method
from .._numerics.complex import Complex
from .._numerics.dual import Dual
from .._numerics.elementary import exp, exprel
from .._numerics.gamma import rising
from .._numerics.precision import Precision, magnitude, narrow, plain
from .._numerics.scaled import Factor, Scaled
from .._numerics.secant import Secant
from .._series import conformal, connection
from .._series.conformal_table import Column, sum_noise, sum_table, tabulate
from .._series.connection import Frame
from .._series.estimate import Estimate, powers
from . import layout
from .facts import is_far, is_within
from .layout import ABOUT_INFINITY, ABOUT_ONE, ABOUT_ZERO, COLUMNS, RADII, ROW, Field
from .points import Call, Flavour, Kernel, Points, when

DOUBLE = Precision.DOUBLE
#: The largest |w| in each region. About 0 there is no power to take, which pays for more terms.
REACH = (0.35, 0.3, 0.3)
#: The tail that a table's lengths leave, over the rounding error, is this times the cutoff in units.
TAIL_SHARE = 0.1
#: A power with a larger binary exponent is left to the ladder, which scales.
_LARGEST_EXPONENT = 160


class _Table:
    """One table for all lanes, or one for each."""

    def __init__(self, work: Memory, flavour: Flavour, at: Index | Sequence[Index]) -> None:
        self.work, self.at, self.gradient = work, at, flavour.gradient
        self.is_complex = flavour.field is Field.COMPLEX
        self.components = 5 if flavour.gradient else 1
        self.row_size = layout.row_size(flavour.field, self.components)

    def item(self, offset: Index | int) -> Lanes:
        memory = self.work + offset
        return memory.load(self.at) if isinstance(self.at, Sequence) else memory.shared(self.at)

    def set_item(self, offset: Index | int, x: Number) -> None:
        (self.work + offset).store(self.at, x)

    def parts(self, offset: Index | int, is_complex: bool) -> list[Number]:
        if not is_complex:
            return [self.item(offset + k) for k in range(self.components)]
        return [
            Complex(self.item(offset + 2 * k), self.item(offset + 2 * k + 1)) for k in range(self.components)
        ]

    def set_parts(self, offset: Index | int, x: Number, is_complex: bool) -> None:
        parts = Dual.of(narrow(x)).parts[: self.components]
        for k, item in enumerate([item for x in parts for item in Complex.of(x).parts[: 1 + is_complex]]):
            self.set_item(offset + k, item)

    def exponent(self, offset: int) -> Number:
        parts = self.parts(offset, self.is_complex)
        return Dual(*parts[:4], 0) if self.gradient else parts[0]

    def _offsets(self, n: Index, column: int) -> tuple[Index, Index]:
        start = n * self.row_size + layout.ROWS
        values = start + COLUMNS * self.components
        return values + column * self.components * (1 + self.is_complex), start + column * self.components

    def set_row(self, n: Index, entries: Sequence[tuple[Number, Number]]) -> None:
        for column, entry in enumerate(entries):
            for offset, x, is_complex in zip(
                self._offsets(n, column), entry, (self.is_complex, False), strict=True
            ):
                # The place of the derivative in z holds that in log w.
                x = Dual(*Dual.of(x).parts[:4], Dual.of(x).value * n.as_lanes()) if self.gradient else x
                self.set_parts(offset, x, is_complex)

    def sums(self, columns: int, w: Number, radius: Lanes, reach: float) -> list[Estimate]:
        band = largest_index(minimum(radius * (RADII / reach), RADII - 1))
        lengths = self.item(band + layout.LENGTHS)
        margin = where(
            lengths > 0, 1 + self.work.shared(layout.CUTOFF) * (TAIL_SHARE / DOUBLE.unit), math.nan
        )

        def sum_component(k: int) -> tuple[tuple[Number, Number], ...]:
            def row(n: Index) -> tuple[tuple[Number, Number], ...]:
                offsets = [self._offsets(n, column) for column in range(columns)]
                return tuple((self.parts(x, self.is_complex)[k], self.parts(y, False)[k]) for x, y in offsets)

            return sum_table(row, largest_index(lengths), plain(w), radius)

        estimates = []
        for parts in zip(*map(sum_component, range(self.components)), strict=True):
            value, error = parts[0]
            if self.gradient:
                (values, errors), chain = zip(*parts, strict=True), w.partials[3] / w.value
                value, error = (
                    Dual(*values[:4], values[4] * chain),
                    Dual(*errors[:4], errors[4] * magnitude(chain)),
                )
            estimates.append(Estimate(value, error * margin, 0, lengths))
        return estimates


def _enlist(points: Points, region: int, mask: Mask) -> None:
    points.enlist(mask, layout.REGION_LISTS + region * ROW, layout.REGION_COUNTS + region)


def _sort(points: Points) -> None:
    z = points.z
    inside, direct, far = is_within(z), conformal.is_within(z, REACH[ABOUT_ZERO]), is_far(z)
    points.pass_on(~inside)
    for region, mask in enumerate((direct, ~direct & ~far, ~direct & far)):
        _enlist(points, region, inside & mask)


def _try_connection(points: Points, has_failed: Mask) -> None:
    """Where the series about 0 cancels, a connection formula seldom does. Their tables are summed next."""
    z, far = points.z, is_far(points.z)
    reaches = conformal.is_within(where(far, 1 / (1 - z), 1 - z), REACH[ABOUT_ONE])
    points.pass_on(has_failed & ~reaches)
    _enlist(points, ABOUT_ONE, has_failed & reaches & ~far)
    _enlist(points, ABOUT_INFINITY, has_failed & reaches & far)


def _build_about_zero(call: Call) -> None:
    """The member has the parameters, and the argument is the table's offset."""
    table = _Table(call.work, call.flavour, [call.argument])
    parameters = Points(call, [call.members.index(0)], Index.of(0)).parameters()
    table.set_item(
        layout.LENGTH, tabulate([Column(*parameters, Factor(Scaled(1), 0))], REACH[0], table.set_row)
    )


def _build_connection(near_integer: bool, call: Call) -> None:
    """Each lane builds one table. After the member come their two regions."""
    regions = [call.members.index(1), call.members.index(2)]
    size = layout.table_size(call.flavour.field, 5 if call.flavour.gradient else 1)
    table = _Table(call.work, call.flavour, [call.argument + region * size for region in regions])
    a, b, c = Points(call, [call.members.index(0)] * 2, Index.of(0)).parameters()
    far = where(lane_numbers() < 1, *(region.as_lanes() for region in regions)) > ABOUT_ONE
    frame = Frame.of(a, b, c, far)
    frame = frame.as_secant(Precision.WIDE) if near_integer else frame
    weights = frame.weights(c, Precision.WIDE)
    columns = (
        Column(frame.a, frame.b, 1 - frame.s, weights[0], frame.pole),
        Column(frame.a_plus_s, frame.b_plus_s, 1 + frame.s, weights[1]),
    )

    def set_row(n: Index, entries: list[tuple[Number, Number]]) -> None:
        if near_integer:
            first, second = ([Secant.of(x) for x in entry] for entry in entries)
            entries = [(x.slope, y.slope) for x, y in (first, second)] + [(second[0].end, second[1].end)]
        table.set_row(n, entries)

    table.set_item(layout.LENGTH, tabulate(columns, REACH[ABOUT_ONE], set_row))
    table.set_parts(layout.SHIFT, frame.shift, table.is_complex)
    table.set_parts(layout.GAP, frame.s if frame.pole is None else frame.pole.epsilon.end, table.is_complex)
    if frame.pole is not None:
        table.set_item(layout.INTEGER_GAP, frame.pole.m)


def _measure(call: Call) -> None:
    """For each band of |w|, one to a lane, find how many rows are needed. The members: columns and region."""
    table = _Table(call.work, call.flavour, call.argument)
    reach = where(call.members.index(1).as_lanes() > ABOUT_ZERO, REACH[ABOUT_ONE], REACH[ABOUT_ZERO])
    radius, length = (lane_numbers() + 1) * (reach * (1 / RADII)), largest_index(table.item(layout.LENGTH))
    share, inverse = TAIL_SHARE * call.work.shared(layout.CUTOFF), 1 / radius

    def measure(column: Index, longest: Lanes) -> Lanes:
        def error(n: Index) -> Lanes:
            return table.item(n * table.row_size + column + layout.ROWS)

        total, top = count(length, lambda n, now: (now[0] + error(n) * now[1], now[1] * radius), (0, 1))

        def step_down(k: Index, now: tuple[Number, ...]) -> tuple[Number, ...]:
            n, power = length - k - 1, now[1] * inverse
            tail = now[0] + error(n) * power
            matters = tail > share * sum_noise(n.as_lanes()) * total
            return tail, power, maximum(now[2], where(matters | ~(total < math.inf), n.as_lanes() + 1, 0))

        return count(length, step_down, (0, top, longest))[2]

    lengths = count(call.members.index(0) * table.components, measure, Lanes.of(0))
    call.work.store(call.argument + layout.LENGTHS, lengths)


def _power(exponent: Number, logarithm: Number) -> Factor:
    scaled, noise = powers(DOUBLE, (exponent, logarithm))
    in_range = abs(scaled.exponent) < _LARGEST_EXPONENT
    return Factor(Scaled(scaled.unscaled()), noise + where(in_range, 0, math.nan))


def _sum(first: Estimate, second: Estimate) -> Estimate:
    return first._replace(value=first.value + second.value, error=first.error + second.error)


def _near_integer_half(table: _Table, slope: Estimate, end: Estimate, u: Number, log_u: Number) -> Estimate:
    """The divided difference of u^(m + ε) H: u^m (ΔH + H (u^ε − 1)/ε)."""
    step, m = table.exponent(layout.GAP) * log_u, table.item(layout.INTEGER_GAP)
    is_inexact = (magnitude(plain(step)) > 0) | table.gradient
    ratio = if_any(is_inexact, lambda _: log_u * exprel(step, exp(step).unscaled()), log_u)
    # The error of log u is absolute, and not only relative.
    half = end.times(Factor(Scaled(ratio), 6 + 2 * magnitude(step)), DOUBLE)
    half = _sum(slope, half._replace(error=half.error + 2 * DOUBLE.unit * magnitude(end.value)))
    power = rising(u, m, direction=0)
    return half.times(
        Factor(power, where(magnitude(plain(power.mantissa)) > 1e-50, 2 + 4 * m, math.nan)), DOUBLE
    )


class _Evaluation(NamedTuple):
    """The phases of a kernel that sums tables.

    Its argument is the table's offset, or if points have their own, the offset among a point's three.
    """

    region: int
    near_integer: bool
    is_shared: bool

    def table(self, points: Points) -> _Table:
        call = points.call
        if self.is_shared or not isinstance(points.at, Sequence):
            return _Table(call.work, call.flavour, call.argument)
        offsets = [call.work.index(member + layout.OWN_TABLES) + call.argument for member in points.at]
        return _Table(call.work, call.flavour, offsets)

    def local_variable(self, points: Points) -> Number:
        z = points.variable(DOUBLE)
        return (z, 1 - z, 1 / (1 - z))[self.region]

    def locate(self, points: Points, _nothing: Any) -> Any:
        u = self.local_variable(points)
        w = conformal.disk_variable(u, 1 - u)
        return w, abs(plain(w))

    def add_up(self, points: Points, place: Any) -> Any:
        columns = 1 + (self.region != ABOUT_ZERO) + self.near_integer
        return tuple(self.table(points).sums(columns, *place, REACH[self.region]))

    def deliver_direct(self, points: Points, sums: Any) -> None:
        points.record(sums[0], Method.CONFORMAL)
        has_failed = ~points.is_good(sums[0])
        when(has_failed, lambda: _try_connection(points, has_failed))

    def take_logarithm(self, points: Points, sums: Any) -> Any:
        far = self.region == ABOUT_INFINITY
        return sums, connection.local_point(points.variable(DOUBLE), far, any_size=False)[2]

    def join_halves(self, points: Points, carried: Any) -> Any:
        table, ((first, *others), log_u) = self.table(points), carried
        if self.near_integer:
            second = _near_integer_half(table, others[0], others[1], self.local_variable(points), log_u)
        else:
            second = others[0].times(_power(table.exponent(layout.GAP), log_u), DOUBLE)
        return _sum(first, second), log_u

    def deliver_connection(self, points: Points, carried: Any) -> None:
        (total, log_u), far = carried, self.region == ABOUT_INFINITY
        if far or self.near_integer:
            shift = self.table(points).exponent(layout.SHIFT)
            is_shifted = (magnitude(plain(shift)) > 0) | points.gradient
            total = if_any(is_shifted, lambda part: part.times(_power(shift, log_u), DOUBLE), total)
        points.deliver(total, Method.CONFORMAL_AT_INFINITY if far else Method.CONFORMAL_AT_ONE)

    def kernel(self) -> Kernel:
        connecting = (self.take_logarithm, self.join_halves, self.deliver_connection)
        last = (self.deliver_direct,) if self.region == ABOUT_ZERO else connecting
        name = f"table_{self.region}_{'near' if self.near_integer else 'plain'}_{'shared' if self.is_shared else 'own'}"
        # The widest vectors whose sums still fit sixteen registers.
        real_width = 8 if self.is_shared else 4
        width = real_width if self.region == ABOUT_ZERO else 4
        return Kernel(
            name, lambda call: call.in_phases(self.locate, self.add_up, *last), width, True, real_width
        )


#: By whether the points are listed.
SORTERS = (
    Kernel("sort_block", lambda call: call.each_vector(_sort, listed=False), 8),
    Kernel("sort_listed", lambda call: call.each_vector(_sort)),
)
BUILDERS = (
    Kernel("build_about_zero", _build_about_zero, 1),
    Kernel("build_plain", partial(_build_connection, False), 2),
    Kernel("build_near", partial(_build_connection, True), 2),
)
MEASURE = Kernel("measure", _measure, RADII)
#: By 6 is_shared + 2 region + near_integer.
EVALUATORS = tuple(
    _Evaluation(region, near_integer and region != ABOUT_ZERO, is_shared).kernel()
    for is_shared in (False, True)
    for region in range(3)
    for near_integer in (False, True)
)
