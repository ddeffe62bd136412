"""The rungs that a point climbs until one gives it a small enough error, cheapest first.

Each line names a method and its arithmetic, says when it is tried, and may list the ranks of its variants.
`Conditions` defines the terms.
"""

from .._kernels import exact, seeded
from .._kernels.rungs import DOUBLE, MIXED, WIDE, connection, near_integer, of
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

_ORDINARY = [
    rungs(of(maclaurin, DOUBLE), lambda p: p.is_low_polynomial),
    banded(of(conformal, DOUBLE), lambda p: p.is_modest & p.is_direct, direct_rate=(0.12, 0.2)),
    banded(connection(DOUBLE), lambda p: p.is_modest & ~p.is_direct & p.is_off_integer, connection_rate=(0.085, 0.14)),
]
_PLAIN = [
    rungs(exact.TRIVIAL, exact.is_trivial),
    rungs(of(maclaurin, DOUBLE), lambda p: p.falls_at_once),
    banded(of(polynomial, MIXED), lambda p: p.is_mild_polynomial, least_degree=range(4, 28, 4)),
    banded(of(polynomial, WIDE), lambda p: p.is_short_polynomial, least_degree=(8, 14, 20, *range(28, 100, 12))),
    rungs(near_integer(DOUBLE), lambda p: p.is_modest & ~p.is_direct & p.is_near_integer),
]
_RETRY = [
    rungs(exact.GAUSS_SUM, exact.converges_at_one),
    rungs(exact.INFINITY_AT_ONE, exact.diverges_at_one),
    rungs(of(short_series, DOUBLE), lambda p: p.series_is_short),
    rungs(connection(DOUBLE), lambda p: p.is_modest & p.is_direct & p.is_off_integer & p.connection_is_fair),
    rungs(connection(DOUBLE), lambda p: p.is_near_miss & ~p.is_direct & ~p.is_near_integer, 1),
    rungs(of(conformal, DOUBLE), lambda p: p.is_modest & p.gradient & p.converges(conformal), 0, 1, 2),
    rungs(of(one_point, DOUBLE), lambda p: p.is_near_miss & p.converges(one_point)),
    rungs(of(short_series, MIXED), lambda p: p.series_is_short & ~p.is_modest),
    rungs(of(conformal, MIXED), lambda p: p.conformal_is_tame),
    rungs(of(range_bound, DOUBLE), lambda p: p.may_be_out_of_range),
    banded(of(polynomial, WIDE), lambda p: p.is_medium_polynomial, least_degree=range(112, 400, 12)),
    rungs(of(euler_integral, DOUBLE), lambda p: p.integral_is_mild & ~p.is_modest),
    rungs(of(euler_integral, MIXED), lambda p: p.has_integral & ~p.is_modest),
    rungs(of(conformal, WIDE), lambda p: p.suits_wide_series & p.direct_is_fast),
    rungs(connection(WIDE), lambda p: p.suits_wide_series & p.is_off_integer_in_wide & p.connection_is_fair),
    rungs(near_integer(WIDE), lambda p: p.suits_wide_series & p.is_near_integer & p.connection_is_fair),
]
_LAST = [
    rungs(of(short_series, WIDE), lambda p: p.series_is_fair),
    rungs(of(euler_integral, MIXED), lambda p: p.has_integral, 1),
    banded(of(polynomial, WIDE), lambda p: p.is_long_polynomial, least_degree=(1000, 3000)),
    rungs(of(short_series, WIDE), lambda p: p.series_beats_walk),
    rungs(seeded.CONTIGUOUS, lambda p: p.can_walk),
    rungs(seeded.DIFFERENCES, lambda p: p.can_take_differences),
    rungs(of(conformal, WIDE), lambda p: p.is_large & p.direct_is_faster),
    rungs(connection(WIDE), lambda p: p.is_large & p.is_off_integer_in_wide & p.connection_converges, 0, 1, 2, 3),
    rungs(near_integer(WIDE), lambda p: p.is_large & p.is_near_integer & p.connection_converges, 0, 1),
    rungs(of(conformal, WIDE), lambda p: p.is_large & p.converges(conformal), 0, 1, 2, 3),
    rungs(of(short_series, WIDE), lambda p: p.series_is_long),
    rungs(of(one_point, WIDE), lambda p: p.is_large & p.converges(one_point), 0, 1),
    rungs(of(two_point, WIDE), lambda p: p.needs_no_scaling & p.converges(two_point), 0, 1),
    rungs(of(three_point, WIDE), lambda p: p.needs_no_scaling & p.converges(three_point), 0, 1, 2),
]
STAGES = (
    Stage("ordinary", _ORDINARY, effort=16, gate=lambda p: p.may_be_ordinary),
    Stage("plain", _PLAIN, effort=64),
    Stage("retry", _RETRY, effort=256),
    Stage("last", _LAST, effort=16384),
)
