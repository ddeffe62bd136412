"""Kernels that sort points by region and sum the tables there."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .._lanes.control import if_any
from .._lanes.trees import where
from .._lanes.values import Mask, Number
from .._method import Method
from .._methods import conformal
from .._methods.estimate import Estimate, powers
from .._numerics.elementary import exp, exprel, log
from .._numerics.gamma import rising
from .._numerics.precision import Precision, largest_part, plain, rough_magnitude
from .._numerics.scaled import Factor, Scaled
from . import layout
from .conditions import is_far, is_within
from .layout import ABOUT_INFINITY, ABOUT_ONE, ABOUT_ZERO, ROW
from .points import Kernel, Points, when
from .table import REACH, Table

#: A power with a larger binary exponent is left to the ladder, which scales.
_LARGEST_EXPONENT = 160
#: An integer power of u that is smaller than this may have underflowed.
_LEAST_POWER = 1e-250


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


def _times_power(estimate: Estimate, exponent: Number, log_u: Number, precision: Precision) -> Estimate:
    scaled, noise, _ = powers(precision, (exponent, log_u))
    noise = noise + where(abs(scaled.exponent) < _LARGEST_EXPONENT, 0, math.nan)
    return estimate.times(Factor(Scaled(scaled.unscaled()), noise), precision)


def _plus(estimate: Estimate, value: Number, error: Number) -> Estimate:
    return estimate._replace(value=estimate.value + value, error=estimate.error + error)


def _near_integer_half(table: Table, slope: Estimate, end: Estimate, u: Number, log_u: Number) -> Estimate:
    """The divided difference of u^(m + ε) H: u^m (ΔH + H (u^ε − 1)/ε)."""
    precision, step, m = table.precision, table.exponent(layout.GAP) * log_u, table.item(layout.INTEGER_GAP)
    is_inexact = (rough_magnitude(plain(step)) > 0) | table.gradient
    ratio, growth = if_any(is_inexact, lambda _: _power_slope(step, log_u), (log_u, 1))
    half = end.times(Factor(Scaled(ratio), 8), precision)
    # The error of log u has a part that is absolute, and the slope of the ratio in log u is u^ε.
    log_error = precision.unit * rough_magnitude(growth) * (2 + 3 * rough_magnitude(log_u))
    half = _plus(slope, half.value, half.error + log_error * rough_magnitude(end.value))
    product = half.times(Factor(Scaled(rising(u, m, direction=0).unscaled()), 2 + 4 * m), precision)
    return _plus(product, 0, _LEAST_POWER * rough_magnitude(half.value))


def _power_slope(step: Number, log_u: Number) -> tuple[Number, Number]:
    """(u^ε − 1)/ε and u^ε, from step = ε log u."""
    growth = exp(step).unscaled()
    return log_u * exprel(step, growth), growth


class _Summing(NamedTuple):
    """The phases of a kernel.

    Its argument is the table's offset, or if points have their own, the offset among a point's three.
    """

    region: int
    near_integer: bool
    is_shared: bool
    precision: Precision

    def table(self, points: Points) -> Table:
        call = points.call
        if self.is_shared or not isinstance(points.at, Sequence):
            return Table(call, self.precision, call.argument)
        offsets = [call.work.index(member + layout.OWN_TABLES) + call.argument for member in points.at]
        return Table(call, self.precision, offsets)

    def distance(self, points: Points) -> Number:
        """1 − z; or −z, if the series about ∞ are in 1/z."""
        centre = self.table(points).item(layout.CENTRE) if self.region == ABOUT_INFINITY else 1
        return -points.variable(self.precision) + centre

    def base(self, points: Points) -> Number:
        """The u of the powers in a connection formula."""
        return 1 / self.distance(points) if self.region == ABOUT_INFINITY else self.distance(points)

    def locate(self, points: Points, _nothing: Any) -> Any:
        u = points.variable(self.precision) if self.region == ABOUT_ZERO else self.base(points)
        if self.region == ABOUT_INFINITY:
            u = where(self.table(points).item(layout.CENTRE) > 0, u, -u)
        w = conformal.disk_variable(u, 1 - u)
        return w, abs(plain(w))

    def add_up(self, points: Points, place: Any) -> Any:
        columns = 1 + (self.region != ABOUT_ZERO) + self.near_integer
        return self.table(points).sums(columns, place[0], place[1], REACH[self.region])

    def deliver_direct(self, points: Points, sums: Any) -> None:
        total = self.times_power(points, sums[0], layout.EULER, lambda: log(self.distance(points)))
        points.record(total, Method.CONFORMAL)
        has_failed = ~points.is_good(total)
        if self.precision is Precision.WIDE:
            points.pass_on(has_failed)
        else:
            when(has_failed, lambda: _try_connection(points, has_failed))

    def take_logarithm(self, points: Points, sums: Any) -> Any:
        logarithm = log(self.distance(points))
        return sums, -logarithm if self.region == ABOUT_INFINITY else logarithm

    def join_halves(self, points: Points, carried: Any) -> Any:
        table, ((first, *others), log_u) = self.table(points), carried
        if self.near_integer:
            second = _near_integer_half(table, others[0], others[1], self.base(points), log_u)
        else:
            second = _times_power(others[0], table.exponent(layout.GAP), log_u, self.precision)
        return _plus(first, second.value, second.error), log_u

    def times_power(self, points: Points, total: Estimate, offset: int, logarithm: Callable[[], Number]) -> Estimate:
        """With an exponent from the table, which is often 0."""
        exponent = self.table(points).exponent(offset)
        is_due = largest_part(exponent) > 0
        return if_any(is_due, lambda part: _times_power(part, exponent, logarithm(), self.precision), total)

    def deliver_connection(self, points: Points, carried: Any) -> None:
        (total, log_u), far = carried, self.region == ABOUT_INFINITY
        if far or self.near_integer:
            total = self.times_power(points, total, layout.SHIFT, lambda: log_u)
        if not far:
            total = self.times_power(points, total, layout.EULER, lambda: log(points.variable(self.precision)))
        points.deliver(total, Method.CONFORMAL_AT_INFINITY if far else Method.CONFORMAL_AT_ONE)

    def kernel(self) -> Kernel:
        connecting = (self.take_logarithm, self.join_halves, self.deliver_connection)
        phases = (self.locate, self.add_up, *((self.deliver_direct,) if self.region == ABOUT_ZERO else connecting))
        form, owner = "near" if self.near_integer else "plain", "shared" if self.is_shared else "own"
        name = f"table_{self.region}_{form}_{owner}_{self.precision.name.lower()}"
        # The widest vectors whose sums still fit sixteen registers.
        is_double = self.precision is Precision.DOUBLE
        real_width = 8 if self.is_shared and is_double else 4
        width = real_width if self.region == ABOUT_ZERO else 4
        return Kernel(name, lambda call: call.in_phases(*phases), width, is_double, real_width)


#: By whether the points are listed.
SORTERS = (
    Kernel("sort_block", lambda call: call.each_vector(_sort, listed=False), 8),
    Kernel("sort_listed", lambda call: call.each_vector(_sort)),
)
#: Each by 2 region + near_integer.
OWN, SHARED, SHARED_WIDE = (
    tuple(
        _Summing(region, near_integer and region != ABOUT_ZERO, is_shared, precision).kernel()
        for region in range(3)
        for near_integer in (False, True)
    )
    for is_shared, precision in [(False, Precision.DOUBLE), (True, Precision.DOUBLE), (True, Precision.WIDE)]
)
