"""The rungs that a point climbs until one gives it a small enough error, cheapest first."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import pairwise

from .._kernels import exact
from .._kernels.conditions import LARGE, Conditions
from .._kernels.rungs import connection_kernel, kernel_of
from .._kernels.survey import Rung, Stage, Test
from .._lanes.values import Lanes, Mask, Number
from .._methods import conformal, maclaurin, one_point, three_point, two_point
from .._methods.connection import NEAR_INTEGER
from .._numerics.precision import Precision, real_part

by_maclaurin, by_conformal, by_one_point, by_two_point, by_three_point = (
    m.METHOD for m in (maclaurin, conformal, one_point, two_point, three_point)
)
by_connection, by_near_integer = False, True


@cache
def kernel(m, p):
    return connection_kernel(p, m) if isinstance(m, bool) else kernel_of(m, p)


Evaluator = object
DOUBLE, WIDE = Precision.DOUBLE, Precision.WIDE
#: Up to this rate the series about 0 is cheaper than a connection formula, and about as accurate.
DIRECT_RATE = 0.3
#: The same in double-double, where gamma functions cost more.
_WIDE_DIRECT_RATE = 0.4
#: Up to the first rate a series takes a few dozen terms, and up to the second a hundred or so. Past the last it
#: would take many hundreds, and is not tried.
_FAST, _FAIR, _SLOW = 0.3, 0.5, 0.8
#: Lanes run as long as the slowest, so points of like rate go together. These are the edges between the bands.
_DIRECT_BANDS, _CONNECTION_BANDS = (0.12, 0.2), (0.085, 0.14)
#: The multi-point series do not scale their powers, which stay in range up to this size of the parameters.
_UNSCALED_SIZE = 100
#: So far from an integer, the plain connection formula still keeps enough digits, in each precision.
_PLAIN_GAP, _PLAIN_WIDE_GAP = 1 / 256, 1e-9
#: Up to this degree, a polynomial is cheapest summed as it is.
_LOW_DEGREE = 12


def _rungs(
    evaluator: Evaluator, precision: Precision, applies: Callable[[Conditions], Mask], *ranks: int
) -> list[Rung]:
    def in_range(point: Conditions) -> Mask:
        return applies(point) & (point.is_modest if precision is DOUBLE else point.is_large)

    return [Rung(kernel(evaluator, precision), in_range, rank) for rank in ranks]


def _is_direct(point: Conditions) -> Mask:
    return point.direct_rate <= DIRECT_RATE


def _band(rate: Callable[[Conditions], Lanes], test: Test, low: float, high: float) -> Test:
    return lambda point: test(point) & (rate(point) >= low) & (rate(point) < high)


def _bands(rate: Callable[[Conditions], Lanes], test: Test, *edges: float) -> list[Test]:
    return [_band(rate, test, low, high) for low, high in pairwise((0, *edges, 1))]


def _retry(test: Test) -> Test:
    return lambda point: test(point) & point.is_near_miss


def _converges(rate: Callable[[Number], Lanes], limit: float) -> Test:
    return lambda point: rate(point.z) < limit


def _paper(rate: Callable[[Number], Lanes], limit: float) -> Test:
    return lambda point: (rate(point.z) < limit) & (point.size < _UNSCALED_SIZE)


def _suits_three_point(point: Conditions) -> Mask:
    """Its error estimate can be several times too low when c is very negative."""
    return _paper(three_point.rate, _SLOW)(point) & (real_part(point.c) > 0)


def _beyond_direct(point: Conditions) -> Mask:
    return ~_is_direct(point)


def _direct_but_within(limit: float) -> Test:
    return lambda point: _is_direct(point) & (point.connection_rate < limit)


def _direct_within(limit: float) -> Test:
    return lambda point: point.direct_rate < limit


def _within(limit: float) -> Test:
    """By the rate of the connection formula."""
    return lambda point: point.connection_rate < limit


def _plain(gap: float, test: Test) -> Test:
    return lambda point: (point.gap >= gap) & test(point)


def _near(test: Test) -> Test:
    return lambda point: (point.gap < NEAR_INTEGER) & test(point)


def _is_summable(point: Conditions) -> Mask:
    is_small = (abs(point.z) < _SLOW) & (point.size <= LARGE) & ~point.c_is_pole
    return point.is_polynomial | is_small


_FIRST_DIRECT = _bands(lambda point: point.direct_rate, _is_direct, *_DIRECT_BANDS)
_FIRST_CONNECTION = _bands(lambda point: point.connection_rate, _plain(_PLAIN_GAP, _beyond_direct), *_CONNECTION_BANDS)
#: Most points end in the first stage, and are spared the survey for the second.
STAGES = (
    (
        Rung(kernel(by_maclaurin, DOUBLE), lambda point: point.is_polynomial & (point.degree <= _LOW_DEGREE)),
        *(rung for test in _FIRST_DIRECT for rung in _rungs(by_conformal, DOUBLE, test, 0)),
        *(rung for test in _FIRST_CONNECTION for rung in _rungs(by_connection, DOUBLE, test, 0)),
    ),
    (
        Rung(exact.TRIVIAL, exact.is_trivial),
        Rung(exact.GAUSS_SUM, exact.converges_at_one),
        Rung(exact.INFINITY_AT_ONE, exact.diverges_at_one),
        Rung(kernel(by_maclaurin, DOUBLE), lambda point: _is_summable(point) & (abs(point.z) < _FAST)),
        *_rungs(by_near_integer, DOUBLE, _near(_beyond_direct), 0),
        *_rungs(by_connection, DOUBLE, _plain(_PLAIN_GAP, _direct_but_within(_FAIR)), 0),
        *_rungs(by_connection, DOUBLE, _retry(_plain(NEAR_INTEGER, _beyond_direct)), 1),
        *_rungs(by_one_point, DOUBLE, _retry(_converges(one_point.rate, _SLOW)), 0),
        *_rungs(by_two_point, DOUBLE, _retry(_paper(two_point.rate, _FAST)), 0),
        *_rungs(by_conformal, WIDE, _direct_within(_WIDE_DIRECT_RATE), 0),
        *_rungs(by_connection, WIDE, _plain(_PLAIN_WIDE_GAP, _within(_FAIR)), 0),
        *_rungs(by_near_integer, WIDE, _near(_within(_FAIR)), 0, 1),
        Rung(kernel(by_maclaurin, WIDE), _is_summable),
        *_rungs(by_connection, WIDE, _plain(_PLAIN_WIDE_GAP, _within(_SLOW)), 1, 2, 3),
        *_rungs(by_conformal, WIDE, _direct_within(_SLOW), 1, 0, 2, 3),
        *_rungs(by_one_point, WIDE, _converges(one_point.rate, _SLOW), 0, 1),
        *_rungs(by_two_point, WIDE, _paper(two_point.rate, _SLOW), 0, 1),
        *_rungs(by_three_point, WIDE, _suits_three_point, 0, 1, 2),
    ),
)
STAGES = (Stage("first", 16, *STAGES[0], is_first=True), Stage("second", 256, *STAGES[1]))
