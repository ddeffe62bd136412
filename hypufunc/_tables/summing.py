"""Kernels that sum the tables."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from .._kernels.acceptance import deliver
from .._kernels.kernel import Kernel
from .._kernels.points import Points, in_phases
from .._lanes.control import if_any
from .._lanes.records import Array
from .._lanes.trees import where
from .._lanes.values import Number
from .._methods.expansions import conformal, conformal_connection
from .._methods.summation.estimate import Estimate, powers
from .._numerics.elementary import exp, exprel, log, sqrt
from .._numerics.gamma import rising
from .._numerics.precision import Precision, largest_part, plain, rough_magnitude, slope_sizes
from .._numerics.roots import quick_root
from .._numerics.scaled import Factor, Scaled
from .layout import ABOUT_INFINITY, ABOUT_ZERO, REGIONS, Layout, Table
from .room import TableRoom

#: A power with a larger binary exponent is left to the ladder, which scales.
_LARGEST_EXPONENT = 160
#: An integer power of u that is smaller than this may have underflowed.
_LEAST_POWER = 1e-250


def _times_power(estimate: Estimate, exponent: Number, log_u: Number, precision: Precision) -> Estimate:
    scaled, noise, _ = powers(precision, (exponent, log_u))
    noise = noise + where(abs(scaled.exponent) < _LARGEST_EXPONENT, 0, math.nan)
    return estimate.times(Factor(Scaled(scaled.unscaled()), noise), precision)


def _plus(estimate: Estimate, value: Number, error: Number) -> Estimate:
    return estimate._replace(value=estimate.value + value, error=estimate.error + error)


def _near_integer_half(table: Table, slope: Estimate, end: Estimate, u: Number, log_u: Number) -> Estimate:
    """The divided difference of u^(m + ε) H: u^m (ΔH + H (u^ε − 1)/ε)."""
    precision, step, m = table.precision, table.exponent(Layout.gap) * log_u, table[Layout.integer_gap]
    is_inexact = (rough_magnitude(plain(step)) > 0) | table.gradient
    ratio, growth = if_any(is_inexact, lambda _: _power_slope(step, log_u), (log_u, 1))
    # Its derivatives cancel as they do in `exponential`.
    half = end.times(Factor(Scaled(ratio), 8, rough_magnitude(ratio) + slope_sizes(log_u)), precision)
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
        call, own = points.call, TableRoom(points.frame.memory).own_tables
        if self.is_shared:
            return Table(call, self.precision, call.argument)
        return Table(call, self.precision, [own[x] + call.argument for x in points.members()])

    def distance(self, points: Points) -> Number:
        """1 − z; or −z, if the series about ∞ are in 1/z."""
        centre = self.table(points)[Layout.centre] if self.region == ABOUT_INFINITY else 1
        return -points.variable(self.precision) + centre

    def base(self, points: Points) -> Number:
        """The u of the powers in a connection formula."""
        return 1 / self.distance(points) if self.region == ABOUT_INFINITY else self.distance(points)

    def take_root(self, points: Points, _nothing: Any) -> Any:
        u = points.variable(self.precision) if self.region == ABOUT_ZERO else self.base(points)
        if self.region == ABOUT_INFINITY:
            u = where(self.table(points)[Layout.centre] > 0, u, -u)
        return u, sqrt(1 - u, quick_root)

    def locate(self, _points: Points, carried: Any) -> Any:
        u, root = carried
        return (conformal.disk_variable(u, 1 - u, root),)

    def add_up(self, points: Points, place: Any) -> Any:
        points.fetch_ahead()
        columns = 1 + (self.region != ABOUT_ZERO) + self.near_integer
        return self.table(points).sums(columns, place[0], points.read(TableRoom.position))

    def deliver_direct(self, points: Points, sums: Any) -> None:
        total = self.times_power(points, sums[0], Layout.euler, lambda: log(self.distance(points)))
        deliver(points, total, conformal.METHOD.code)

    def take_logarithm(self, points: Points, sums: Any) -> Any:
        logarithm = log(self.distance(points))
        return sums, -logarithm if self.region == ABOUT_INFINITY else logarithm

    def join_halves(self, points: Points, carried: Any) -> Any:
        table, ((first, *others), log_u) = self.table(points), carried
        if self.near_integer:
            second = _near_integer_half(table, others[0], others[1], self.base(points), log_u)
        else:
            second = _times_power(others[0], table.exponent(Layout.gap), log_u, self.precision)
        return _plus(first, second.value, second.error), log_u

    def times_power(self, points: Points, total: Estimate, field: Array, logarithm: Callable[[], Number]) -> Estimate:
        """With an exponent from the table, which is often 0."""
        exponent = self.table(points).exponent(field)
        is_due = largest_part(exponent) > 0
        return if_any(is_due, lambda part: _times_power(part, exponent, logarithm(), self.precision), total)

    def deliver_connection(self, points: Points, carried: Any) -> None:
        (total, log_u), far = carried, self.region == ABOUT_INFINITY
        if far or self.near_integer:
            total = self.times_power(points, total, Layout.shift, lambda: log_u)
        if not far:
            total = self.times_power(points, total, Layout.euler, lambda: log(points.variable(self.precision)))
        deliver(points, total, (conformal_connection.AT_INFINITY if far else conformal_connection.AT_ONE).code)

    def kernel(self) -> Kernel:
        connecting = (self.take_logarithm, self.join_halves, self.deliver_connection)
        finish = (self.deliver_direct,) if self.region == ABOUT_ZERO else connecting
        phases = (self.take_root, self.locate, self.add_up, *finish)
        form, owner = "near" if self.near_integer else "plain", "shared" if self.is_shared else "own"
        return Kernel(
            f"table_{self.region}_{form}_{owner}_{self.precision.name.lower()}",
            lambda call: in_phases(call, *phases),
            vectors=2 if self.is_shared else 1,
            real_vectors=2,
            fetches=not (self.is_shared and self.precision is Precision.DOUBLE),
            has_gradient=self.precision is Precision.DOUBLE,
        )


def _summers(is_shared: bool, precision: Precision) -> list[Kernel]:
    """By 2 region + near_integer. About 0 there is only the plain form."""
    forms = [(region, near) for region in REGIONS for near in (False, True) if region != ABOUT_ZERO or not near]
    direct, *others = (_Summing(*form, is_shared, precision).kernel() for form in forms)
    return [direct, direct, *others]


OWN = _summers(False, Precision.DOUBLE)
SHARED = {precision: _summers(True, precision) for precision in Precision}
