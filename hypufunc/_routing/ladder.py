"""The rungs that a point climbs until one gives it a small enough error, cheapest first."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from .._kernels import exact, layout
from .._kernels.conditions import LARGE, Facts
from .._kernels.points import Kernel, Points
from .._kernels.series_kernels import (
    Evaluator,
    by_conformal,
    by_connection,
    by_maclaurin,
    by_near_integer,
    by_one_point,
    by_three_point,
    by_two_point,
    kernel,
    pointwise,
)
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number
from .._methods import one_point, three_point, two_point
from .._methods.connection import NEAR_INTEGER
from .._numerics.precision import Precision, real_part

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


class Rung(NamedTuple):
    kernel: Kernel
    applies: Callable[[Facts], Mask]
    #: Of the variant; see `Variant.ranked`.
    rank: int = 0


def _rungs(evaluator: Evaluator, precision: Precision, applies: Callable[[Facts], Mask], *ranks: int) -> list[Rung]:
    def in_range(facts: Facts) -> Mask:
        return applies(facts) & (facts.is_modest if precision is DOUBLE else facts.is_large)

    return [Rung(kernel(evaluator, precision), in_range, rank) for rank in ranks]


#: Whether a rung applies.
Test = Callable[[Facts], Mask]


def _is_direct(facts: Facts) -> Mask:
    return facts.direct_rate <= DIRECT_RATE


def _band(rate: Callable[[Facts], Lanes], test: Test, low: float, high: float) -> Test:
    return lambda facts: test(facts) & (rate(facts) >= low) & (rate(facts) < high)


def _bands(rate: Callable[[Facts], Lanes], test: Test, *edges: float) -> list[Test]:
    return [_band(rate, test, low, high) for low, high in pairwise((0, *edges, 1))]


def _retry(test: Test) -> Test:
    return lambda facts: test(facts) & facts.is_near_miss


def _converges(rate: Callable[[Number], Lanes], limit: float) -> Test:
    return lambda facts: rate(facts.z) < limit


def _paper(rate: Callable[[Number], Lanes], limit: float) -> Test:
    return lambda facts: (rate(facts.z) < limit) & (facts.size < _UNSCALED_SIZE)


def _suits_three_point(facts: Facts) -> Mask:
    """Its error estimate can be several times too low when c is very negative."""
    return _paper(three_point.rate, _SLOW)(facts) & (real_part(facts.c) > 0)


def _beyond_direct(facts: Facts) -> Mask:
    return ~_is_direct(facts)


def _direct_but_within(limit: float) -> Test:
    return lambda facts: _is_direct(facts) & (facts.connection_rate < limit)


def _direct_within(limit: float) -> Test:
    return lambda facts: facts.direct_rate < limit


def _within(limit: float) -> Test:
    """By the rate of the connection formula."""
    return lambda facts: facts.connection_rate < limit


def _plain(gap: float, test: Test) -> Test:
    return lambda facts: (facts.gap >= gap) & test(facts)


def _near(test: Test) -> Test:
    return lambda facts: (facts.gap < NEAR_INTEGER) & test(facts)


def _is_summable(facts: Facts) -> Mask:
    is_small = (abs(facts.z) < _SLOW) & (facts.size <= LARGE) & ~facts.c_is_pole
    return facts.is_polynomial | is_small


_FIRST_DIRECT = _bands(lambda facts: facts.direct_rate, _is_direct, *_DIRECT_BANDS)
_FIRST_CONNECTION = _bands(lambda facts: facts.connection_rate, _plain(_PLAIN_GAP, _beyond_direct), *_CONNECTION_BANDS)
#: Most points end in the first stage, and are spared the survey for the second.
STAGES = (
    (
        Rung(kernel(by_maclaurin, DOUBLE), lambda facts: facts.is_polynomial & (facts.degree <= _LOW_DEGREE)),
        *(rung for test in _FIRST_DIRECT for rung in _rungs(by_conformal, DOUBLE, test, 0)),
        *(rung for test in _FIRST_CONNECTION for rung in _rungs(by_connection, DOUBLE, test, 0)),
    ),
    (
        Rung(pointwise("trivial", exact.trivial), exact.is_trivial),
        Rung(pointwise("gauss_sum", exact.gauss_sum, has_gradient=False), exact.converges_at_one),
        Rung(pointwise("infinity_at_one", exact.infinity_at_one, has_gradient=False), exact.diverges_at_one),
        Rung(kernel(by_maclaurin, DOUBLE), lambda facts: _is_summable(facts) & (abs(facts.z) < _FAST)),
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
RUNGS = tuple(rung for stage in STAGES for rung in stage)


def _survey(number: int) -> Kernel:
    """The masked pass: one bit for each rung of a stage that applies to a point."""

    def survey(points: Points) -> None:
        facts = Facts(points)
        usable = [pair for pair in enumerate(STAGES[number]) if pair[1].kernel.has_gradient or not points.gradient]
        if number == 0:
            points.write(layout.DOUBT, 0)
        points.write(layout.RUNGS, sum(where(rung.applies(facts), 2.0**k, 0) for k, rung in usable))

    return pointwise(f"survey_{number}", survey)


SURVEYS = tuple(_survey(number) for number in range(len(STAGES)))
