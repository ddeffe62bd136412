"""The rungs that a point climbs until one gives it a small enough error, cheapest first.

Each line names a method and its arithmetic, says when it is tried, and may list the ranks of its variants. The terms
are defined in the method's own file, and those of `p` in `Conditions`.
"""

from operator import attrgetter

from .._kernels import exact, seeded
from .._kernels.masked_pass import Stage, banded, gated, rungs
from .._kernels.rungs import DOUBLE, LONG_CONNECTION, MIXED, WIDE, connection, near_integer, of
from .._methods.euler import euler_integral
from .._methods.expansions import conformal, maclaurin, one_point, three_point, two_point
from .._methods.expansions import conformal_connection as joined
from .._methods.parameters import differences
from .._methods.recurrences import any_degree, contiguous, polynomial
from .._methods.saddle import saddle_points
from .._methods.series import long_connection, long_series, range_bound, short_series
from .._methods.watson import watson

_IS_MODEST = attrgetter("is_modest")
_MILD_BANDS, _SHORT_BANDS = range(4, 28, 4), range(8, 400, 12)
_PLAIN_SERIES = banded(of(maclaurin, DOUBLE), short_series.is_plain, short_series.plain_rate, (0.03, 0.12, 0.28))
_FIRST = [
    gated(lambda p: ~p.is_in_reach | p.degree.same(0), rungs(exact.TRIVIAL, exact.is_trivial)),
    gated(polynomial.may_end, banded(of(polynomial, MIXED), polynomial.is_mild, polynomial.degree_of, _MILD_BANDS)),
    gated(_IS_MODEST, banded(of(conformal, DOUBLE), conformal.is_near, conformal.eccentricity_of, (0.24, 0.38, 0.52))),
    gated(_IS_MODEST, banded(connection(DOUBLE), joined.is_first, joined.eccentricity_of, (0.17, 0.27))),
    gated(short_series.is_worthwhile, rungs(of(short_series, MIXED), short_series.is_short)),
    gated(polynomial.may_end, banded(of(polynomial, WIDE), polynomial.is_short, polynomial.degree_of, _SHORT_BANDS)),
    gated(_IS_MODEST, rungs(near_integer(DOUBLE), joined.is_first_near_integer)),
]
_RETRY = [
    rungs(exact.AT_ONE, exact.has_limit_at_one),
    gated(_IS_MODEST, rungs(connection(DOUBLE), joined.is_second)),
    gated(_IS_MODEST, rungs(of(conformal, DOUBLE), lambda p: p.gradient & conformal.converges(p), 0, 1, 2)),
    rungs(of(conformal, MIXED), conformal.is_tame),
    rungs(of(range_bound, DOUBLE), range_bound.applies),
    rungs(of(long_series, WIDE), long_series.comes_first),
    banded(of(any_degree, WIDE), any_degree.applies, any_degree.degree_of, (50, 150, 400)),
    gated(polynomial.may_end, rungs(of(polynomial, WIDE), polynomial.is_medium)),
    rungs(of(conformal, WIDE), conformal.is_near_in_wide),
    banded(of(watson, WIDE), watson.is_quickest, watson.distance, (40, watson.FAR, 600)),
    rungs(LONG_CONNECTION, long_connection.applies),
    rungs(of(euler_integral, MIXED), lambda p: euler_integral.applies(p) & ~p.is_modest),
    rungs(near_integer(WIDE), lambda p: p.suits_wide_series & joined.is_near_integer(p) & joined.is_fair(p)),
]
_LAST = [
    banded(of(saddle_points, MIXED), saddle_points.is_quickest, saddle_points.least_exponent, (5, 20)),
    rungs(of(saddle_points, WIDE), saddle_points.is_quickest_in_wide),
    banded(of(polynomial, WIDE), polynomial.is_long, polynomial.degree_of, (1000, 3000)),
    rungs(seeded.CONTIGUOUS, contiguous.applies),
    rungs(of(watson, WIDE), watson.applies, 1),
    rungs(seeded.DIFFERENCES, differences.applies, 0, 1, 2),
    rungs(connection(WIDE), lambda p: joined.converges_in_wide(p) & joined.is_off_integer_in_wide(p), 0, 1, 2, 3),
    rungs(near_integer(WIDE), lambda p: joined.converges_in_wide(p) & joined.is_near_integer(p), 0, 1),
    rungs(of(saddle_points, WIDE), lambda p: saddle_points.applies(p) & ~saddle_points.is_quickest_in_wide(p)),
    rungs(of(one_point, WIDE), lambda p: p.is_large & one_point.converges(p), 0, 1),
    rungs(of(two_point, WIDE), two_point.applies, 0, 1),
    rungs(of(three_point, WIDE), three_point.applies, 0, 1, 2),
]
STAGES = (
    Stage("plain", [gated(short_series.may_be_plain, _PLAIN_SERIES)], effort=8),
    Stage("first", _FIRST, effort=32),
    Stage("retry", _RETRY, effort=256),
    Stage("last", _LAST, effort=16384),
)
