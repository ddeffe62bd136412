"""Kernels that evaluate F from a table, one for each region, form and precision.

With the columns S₀, S₁ and S₂ and the exponents e, p and s of the table, and with v = 1 − z about 1 and
v = 1/(1 − z) or −1/z about ∞:

    about 0                       F = (1 − z)^e S₀
    about 1 or ∞                  F = z^e v^p (S₀ + v^s S₁)
    the same, with s = m + ε      F = z^e v^p (S₀ + v^m (S₁ + S₂ (v^ε − 1)/ε))

In the last line S₀ and S₁ are divided differences in ε, and S₂ is the second half itself. Each column comes with its
error from `Table.sums`, and each power adds its own. A point that misses the tolerance is left pending.
"""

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
from .table_state import TableState

#: A power beyond 2^±160 fails its point. The ladder then serves it, and keeps exponents apart from mantissas.
_LARGEST_EXPONENT = 160
#: A v^m smaller than this may have underflowed, so this counts as an absolute error of v^m.
_LEAST_POWER = 1e-250
#: The relative error of (v^ε − 1)/ε for a given log v, in units.
_RATIO_NOISE = 8
#: The sums of a table's columns.
_Columns = tuple[Estimate, ...]


def _times_power(estimate: Estimate, exponent: Number, log_v: Number, precision: Precision) -> Estimate:
    scaled, noise, _ = powers(precision, (exponent, log_v))
    noise = noise + where(abs(scaled.exponent) < _LARGEST_EXPONENT, 0, math.nan)
    return estimate.times(Factor(Scaled(scaled.unscaled()), noise), precision)


def _plus(estimate: Estimate, value: Number, error: Number) -> Estimate:
    return estimate._replace(value=estimate.value + value, error=estimate.error + error)


def _power_slope(step: Number, log_v: Number) -> tuple[Number, Number]:
    """(v^ε − 1)/ε and v^ε, from step = ε log v."""
    growth = exp(step).unscaled()
    return log_v * exprel(step, growth), growth


def _near_integer_half(table: Table, slope: Estimate, end: Estimate, v: Number, log_v: Number) -> Estimate:
    """v^m (S₁ + S₂ (v^ε − 1)/ε), the divided difference of the second half. `slope` is S₁ and `end` is S₂."""
    precision, step, m = table.precision, table.exponent(Layout.gap) * log_v, table[Layout.integer_gap]
    # At ε = 0 the ratio is log v, unless its derivative in ε is wanted too.
    needs_power = (rough_magnitude(plain(step)) > 0) | table.gradient
    ratio, growth = if_any(needs_power, lambda _: _power_slope(step, log_v), (log_v, 1))
    # The ratio's derivatives can cancel, so their errors are measured by the sizes of their parts.
    half = end.times(Factor(Scaled(ratio), _RATIO_NOISE, rough_magnitude(ratio) + slope_sizes(log_v)), precision)
    # log v is off by 2 + 3 |log v| units, and the derivative of the ratio in log v is v^ε.
    log_error = precision.unit * rough_magnitude(growth) * (2 + 3 * rough_magnitude(log_v))
    half = _plus(slope, half.value, half.error + log_error * rough_magnitude(end.value))
    # v^m is a product of m factors, and is off by 2 + 4m units.
    product = half.times(Factor(Scaled(rising(v, m, direction=0).unscaled()), 2 + 4 * m), precision)
    return _plus(product, 0, _LEAST_POWER * rough_magnitude(half.value))


class _Summing(NamedTuple):
    """One kernel. It works in phases, each of which goes through all points and hands its result to the next.

    If the table `is_shared` by a run, the kernel's argument is its offset from the frame. Otherwise each point has
    three tables in the directory, and the argument is the offset of this region's among them.
    """

    region: int
    near_integer: bool
    is_shared: bool
    precision: Precision

    def table(self, points: Points) -> Table:
        call, own = points.call, TableState(points.frame.memory).own_tables
        if self.is_shared:
            return Table(call, self.precision, call.argument)
        return Table(call, self.precision, [own[x] + call.argument for x in points.members()])

    def distance(self, points: Points) -> Number:
        """1 − z; or −z, if the series about ∞ are in 1/z."""
        centre = self.table(points)[Layout.centre] if self.region == ABOUT_INFINITY else 1
        return -points.variable(self.precision) + centre

    def base(self, points: Points) -> Number:
        """v."""
        return 1 / self.distance(points) if self.region == ABOUT_INFINITY else self.distance(points)

    def times_power(self, points: Points, total: Estimate, field: Array, logarithm: Callable[[], Number]) -> Estimate:
        """Multiply by a power whose exponent is a field of the table. That is often 0, and the work is then skipped."""
        exponent = self.table(points).exponent(field)
        is_due = largest_part(exponent) > 0
        return if_any(is_due, lambda part: _times_power(part, exponent, logarithm(), self.precision), total)

    # The phases of every kernel

    def take_root(self, points: Points, _nothing: Any) -> tuple[Number, Number]:
        """u and √(1 − u)."""
        u = points.variable(self.precision) if self.region == ABOUT_ZERO else self.base(points)
        if self.region == ABOUT_INFINITY:
            u = where(self.table(points)[Layout.centre] > 0, u, -u)
        return u, sqrt(1 - u, quick_root)

    def map_to_disk(self, _points: Points, carried: tuple[Number, Number]) -> tuple[Number]:
        """w."""
        u, root = carried
        return (conformal.disk_variable(u, 1 - u, root),)

    def add_up(self, points: Points, carried: tuple[Number]) -> _Columns:
        (w,) = carried
        points.fetch_ahead()
        columns = 1 + (self.region != ABOUT_ZERO) + self.near_integer
        return self.table(points).sums(columns, w, points.read(TableState.position))

    # The last phase about 0

    def deliver_about_zero(self, points: Points, sums: _Columns) -> None:
        (series,) = sums
        total = self.times_power(points, series, Layout.euler, lambda: log(self.distance(points)))
        deliver(points, total, conformal.METHOD.code)

    # The last phases about 1 and ∞

    def take_logarithm(self, points: Points, sums: _Columns) -> tuple[_Columns, Number]:
        """The sums again, and log v."""
        logarithm = log(self.distance(points))
        return sums, -logarithm if self.region == ABOUT_INFINITY else logarithm

    def join_halves(self, points: Points, carried: tuple[_Columns, Number]) -> tuple[Estimate, Number]:
        """The bracket of the formula, and log v again."""
        table, (sums, log_v) = self.table(points), carried
        if self.near_integer:
            first, slope, end = sums
            second = _near_integer_half(table, slope, end, self.base(points), log_v)
        else:
            first, series = sums
            second = _times_power(series, table.exponent(Layout.gap), log_v, self.precision)
        return _plus(first, second.value, second.error), log_v

    def deliver_connection(self, points: Points, carried: tuple[Estimate, Number]) -> None:
        """In the plain form about 1, p is 0. About ∞, e is 0."""
        (total, log_v), is_far = carried, self.region == ABOUT_INFINITY
        if is_far or self.near_integer:
            total = self.times_power(points, total, Layout.shift, lambda: log_v)
        if not is_far:
            total = self.times_power(points, total, Layout.euler, lambda: log(points.variable(self.precision)))
        deliver(points, total, (conformal_connection.AT_INFINITY if is_far else conformal_connection.AT_ONE).code)

    def kernel(self) -> Kernel:
        connecting = (self.take_logarithm, self.join_halves, self.deliver_connection)
        finish = (self.deliver_about_zero,) if self.region == ABOUT_ZERO else connecting
        phases = (self.take_root, self.map_to_disk, self.add_up, *finish)
        form, owner = "near" if self.near_integer else "plain", "shared" if self.is_shared else "own"
        return Kernel(
            f"table_{self.region}_{form}_{owner}_{self.precision.name.lower()}",
            lambda call: in_phases(call, *phases),
            vectors=2 if self.is_shared else 1,
            real_vectors=2,
            fetches=not (self.is_shared and self.precision is Precision.DOUBLE),
            has_gradient=self.precision is Precision.DOUBLE,
        )


def _kernels(is_shared: bool, precision: Precision) -> list[Kernel]:
    """At the index 2 region + near_integer. About 0 there is only the plain form, which takes both places."""
    forms = [(region, near) for region in REGIONS for near in (False, True) if region != ABOUT_ZERO or not near]
    about_zero, *others = (_Summing(*form, is_shared, precision).kernel() for form in forms)
    return [about_zero, about_zero, *others]


#: For points with tables of their own in the directory.
OWN = _kernels(False, Precision.DOUBLE)
#: For a run.
SHARED = {precision: _kernels(True, precision) for precision in Precision}
