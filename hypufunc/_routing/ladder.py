"""The order in which a point tries the methods, until one gives it a small enough error.

A `Line` names a kernel, which is a method in one arithmetic, and two tests. The first says where the method is valid,
and comes from the method's own file. The second says where it is worth a try, and comes from `preferences.py`. A point
tries, from the top, each line for which both hold.

A line may also have
- a `gate`: a cheap part of its preference, which spares most vectors the other tests;
- `bands`: points with about the same number of terms then share their vectors;
- `ranks`: how many of the method's variants a point tries, the most promising first.

The lines are grouped in stages. A stage's tests are computed only for the points that the stages before it have left.
Its `effort` is a rough cost, by which the driver knows when to let Python look for Ctrl-C.
"""

from .._kernels import exact, reduced, seeded
from .._kernels.masked_pass import Line, stages
from .._kernels.rungs import CONNECTION_DEPTH, DOUBLE, MIXED, WIDE, connection, near_integer, of
from .._methods.euler import euler_integral, small_pair
from .._methods.expansions import conformal, maclaurin, one_point, three_point, two_point
from .._methods.expansions import conformal_connection as joined
from .._methods.parameters import differences, reduction
from .._methods.recurrences import any_degree, contiguous, polynomial
from .._methods.saddle import saddle_points
from .._methods.series import long_connection, long_series, range_bound, short_series
from . import preferences as prefer

_SHORT_SERIES = of(short_series, MIXED, prefer.SHORT_SERIES_TERMS)
_LONG_SERIES = of(long_series, WIDE, prefer.long_series_budget)
_ANY_DEGREE = of(any_degree, WIDE, prefer.long_series_budget)
_LONG_CONNECTION = of(long_connection, WIDE, prefer.long_series_budget, CONNECTION_DEPTH)

_PLAIN = [
    Line(
        of(maclaurin, DOUBLE),
        maclaurin.is_valid,
        prefer.plain_series,
        gate=prefer.may_be_plain,
        bands=prefer.PLAIN_BANDS,
    ),
]
_FIRST = [
    Line(exact.TRIVIAL, exact.is_trivial, gate=prefer.may_be_trivial, takes_tiny_parts=True),
    Line(
        of(polynomial, MIXED),
        polynomial.is_valid,
        prefer.polynomial_in_double,
        gate=prefer.may_be_polynomial,
        bands=prefer.DOUBLE_POLYNOMIAL_BANDS,
    ),
    Line(
        of(conformal, DOUBLE), conformal.is_valid, prefer.near_zero, gate=prefer.is_modest, bands=prefer.CONFORMAL_BANDS
    ),
    Line(
        connection(DOUBLE), joined.is_valid, prefer.away_from_zero, gate=prefer.is_modest, bands=prefer.CONNECTION_BANDS
    ),
    Line(_SHORT_SERIES, short_series.is_valid, gate=prefer.may_need_short_series),
    Line(
        of(polynomial, WIDE),
        polynomial.is_valid,
        prefer.short_polynomial,
        gate=prefer.may_be_polynomial,
        bands=prefer.SHORT_POLYNOMIAL_BANDS,
    ),
    Line(near_integer(DOUBLE), joined.is_valid_near_integer, prefer.away_from_zero, gate=prefer.is_modest),
]
_RETRY = [
    Line(exact.AT_ONE, exact.has_limit_at_one),
    Line(exact.ZERO, exact.is_odd_zero, gate=prefer.may_be_odd_zero),
    Line(connection(DOUBLE), joined.is_valid, prefer.second_connection, gate=prefer.is_modest),
    Line(of(conformal, DOUBLE), conformal.is_valid, prefer.conformal_for_gradient, gate=prefer.is_modest, ranks=3),
    Line(of(small_pair, DOUBLE), small_pair.is_valid, prefer.excess_over_one, takes_tiny_parts=True),
    Line(of(conformal, MIXED), conformal.is_valid, prefer.tame_conformal),
    Line(of(range_bound, DOUBLE), range_bound.is_valid, prefer.may_leave_range),
    Line(_LONG_SERIES, long_series.is_valid, prefer.long_series_in_wide),
    Line(_ANY_DEGREE, any_degree.is_valid, prefer.any_degree_recurrence, bands=prefer.ANY_DEGREE_BANDS),
    Line(of(polynomial, WIDE), polynomial.is_valid, prefer.medium_polynomial, gate=prefer.may_be_polynomial),
    Line(of(conformal, WIDE), conformal.is_valid_in_wide, prefer.near_zero_in_wide),
    Line(_LONG_CONNECTION, long_connection.is_valid, prefer.long_connection_in_wide),
    Line(of(euler_integral, MIXED), euler_integral.is_valid, prefer.euler_integral_in_double),
    Line(near_integer(WIDE), joined.is_valid_near_integer_in_wide, prefer.quick_connection_in_wide),
]
_LAST = [
    Line(of(saddle_points, MIXED), saddle_points.is_valid, prefer.saddles_in_double, bands=prefer.SADDLE_BANDS),
    Line(of(saddle_points, WIDE), saddle_points.is_valid_in_wide, prefer.saddles_in_wide),
    Line(of(polynomial, WIDE), polynomial.is_valid, prefer.long_polynomial, bands=prefer.LONG_POLYNOMIAL_BANDS),
    Line(seeded.CONTIGUOUS, contiguous.is_valid, prefer.contiguous_steps),
    Line(seeded.DIFFERENCES, differences.applies, ranks=3),
    Line(connection(WIDE), joined.is_valid_in_wide, prefer.slow_connection_in_wide, gate=prefer.is_off_zeros, ranks=4),
    Line(
        near_integer(WIDE),
        joined.is_valid_near_integer_in_wide,
        prefer.slow_connection_in_wide,
        gate=prefer.is_off_zeros,
        ranks=2,
    ),
    Line(of(saddle_points, WIDE), saddle_points.is_valid_in_wide, prefer.saddles_at_last, gate=prefer.is_off_zeros),
    Line(of(one_point, WIDE), one_point.is_valid_in_wide, prefer.one_point_in_wide, gate=prefer.is_off_zeros, ranks=2),
    Line(of(two_point, WIDE), two_point.is_valid_in_wide, prefer.two_point_in_wide, gate=prefer.is_off_zeros, ranks=2),
    Line(
        of(three_point, WIDE),
        three_point.is_valid_in_wide,
        prefer.three_point_in_wide,
        gate=prefer.is_off_zeros,
        ranks=3,
    ),
]
# A parameter with a tiny part passes every line above that does not say `takes_tiny_parts`.
_REDUCTION = [
    Line(reduced.REDUCTION, reduction.is_valid, takes_tiny_parts=True),
    Line(reduced.REDUCTION, reduction.is_valid_in_wide, first_rank=1, takes_tiny_parts=True),
]
STAGES = (
    *stages("plain", _PLAIN, effort=8),
    *stages("first", _FIRST, effort=32),
    *stages("retry", _RETRY, effort=256),
    *stages("last", _LAST, effort=16384),
    *stages("reduction", _REDUCTION, effort=256),
)
