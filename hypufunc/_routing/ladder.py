"""The rungs that a point climbs until one gives it a small enough error, cheapest first.

Each line names a method, a precision, when it is tried, and which variants. `Conditions` defines the terms.
"""

from .._kernels import exact, seeded
from .._kernels.rungs import DOUBLE, MIXED, WIDE, connection, near_integer, rung_of
from .._kernels.survey import Stage, banded, rungs
from .._methods import (
    conformal,
    euler_integral,
    maclaurin,
    one_point,
    polynomial,
    range_bound,
    short_series,
    three_point,
    two_point,
)

# fmt: off
STAGES = (
    Stage("ordinary", 16, gate=lambda p: p.may_be_ordinary, rungs=[
        *rungs(rung_of(maclaurin, DOUBLE), lambda p: p.is_low_polynomial),
        *banded(rung_of(conformal, DOUBLE), lambda p: p.is_modest & p.is_direct, lambda p: p.direct_rate, 0.12, 0.2),
        *banded(connection(DOUBLE), lambda p: p.is_modest & ~p.is_direct & p.is_off_integer, lambda p: p.connection_rate, 0.085, 0.14),
    ]),
    Stage("plain", 64, rungs=[
        *rungs(exact.TRIVIAL, exact.is_trivial),
        *rungs(rung_of(maclaurin, DOUBLE), lambda p: p.falls_at_once),
        *banded(rung_of(polynomial, WIDE), lambda p: p.is_short_polynomial, lambda p: p.least_degree, *range(4, 28, 4)),
        *rungs(near_integer(DOUBLE), lambda p: p.is_modest & ~p.is_direct & p.is_near_integer),
    ]),
    Stage("retry", 256, rungs=[
        *rungs(exact.GAUSS_SUM, exact.converges_at_one),
        *rungs(exact.INFINITY_AT_ONE, exact.diverges_at_one),
        *rungs(rung_of(short_series, DOUBLE), lambda p: p.series_is_short),
        *rungs(connection(DOUBLE), lambda p: p.is_modest & p.is_direct & p.is_off_integer & p.connection_is_fair),
        *rungs(connection(DOUBLE), lambda p: p.is_near_miss & ~p.is_direct & ~p.is_near_integer, 1),
        *rungs(rung_of(one_point, DOUBLE), lambda p: p.is_near_miss & p.converges(one_point)),
        *rungs(rung_of(short_series, MIXED), lambda p: p.series_is_short & ~p.is_modest),
        *rungs(rung_of(conformal, MIXED), lambda p: p.conformal_is_tame),
        *rungs(rung_of(range_bound, DOUBLE), lambda p: p.may_be_out_of_range),
        *rungs(rung_of(euler_integral, DOUBLE), lambda p: p.integral_is_mild & ~p.is_modest),
        *banded(rung_of(polynomial, WIDE), lambda p: p.is_polynomial & (p.least_degree <= 400), lambda p: p.least_degree, *range(48, 400, 24)),
        *rungs(rung_of(euler_integral, MIXED), lambda p: p.has_integral & ~p.is_modest),
        *rungs(rung_of(conformal, WIDE), lambda p: p.suits_wide_series & p.direct_is_fast),
        *rungs(connection(WIDE), lambda p: p.suits_wide_series & p.is_off_integer_in_wide & p.connection_is_fair),
        *rungs(near_integer(WIDE), lambda p: p.suits_wide_series & p.is_near_integer & p.connection_is_fair),
    ]),
    Stage("last", 16384, rungs=[
        *rungs(rung_of(short_series, WIDE), lambda p: p.series_is_fair),
        *rungs(rung_of(euler_integral, MIXED), lambda p: p.has_integral, 1),
        *banded(rung_of(polynomial, WIDE), lambda p: p.is_polynomial & (p.least_degree > 400), lambda p: p.least_degree, 1000, 3000),
        *rungs(seeded.CONTIGUOUS, lambda p: p.can_walk),
        *rungs(seeded.DIFFERENCES, lambda p: p.can_take_differences),
        *rungs(rung_of(conformal, WIDE), lambda p: p.is_large & p.direct_is_faster),
        *rungs(connection(WIDE), lambda p: p.is_large & p.is_off_integer_in_wide & p.connection_converges, 0, 1, 2, 3),
        *rungs(near_integer(WIDE), lambda p: p.is_large & p.is_near_integer & p.connection_converges, 0, 1),
        *rungs(rung_of(conformal, WIDE), lambda p: p.is_large & p.converges(conformal), 0, 1, 2, 3),
        *rungs(rung_of(short_series, WIDE), lambda p: p.series_is_long),
        *rungs(rung_of(one_point, WIDE), lambda p: p.is_large & p.converges(one_point), 0, 1),
        *rungs(rung_of(two_point, WIDE), lambda p: p.needs_no_scaling & p.converges(two_point), 0, 1),
        *rungs(rung_of(three_point, WIDE), lambda p: p.needs_no_scaling & p.converges(three_point), 0, 1, 2),
    ]),
)
# fmt: on
