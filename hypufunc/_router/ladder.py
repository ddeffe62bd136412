"""The rungs that a point climbs until one gives it a small enough error, cheapest first."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number
from .._method import Method
from .._numerics.precision import Precision, plain, real_part
from .._series import conformal, connection, maclaurin, one_point, three_point, two_point
from .._series.connection import NEAR_INTEGER, Frame
from .._series.estimate import Estimate, Job
from .._series.interpolation import sum_interpolation
from .._series.local import about_zero
from . import exact, layout
from .facts import LARGE, Facts, is_far
from .points import Kernel, Points, cutoff

DOUBLE, WIDE = Precision.DOUBLE, Precision.WIDE
#: Up to this rate the series about 0 is cheaper than a connection formula, and about as accurate.
DIRECT_RATE = 0.3
#: No series is tried at a rate above this: it would take many hundreds of terms.
_SLOWEST_RATE = 0.8
#: So far from an integer, the plain connection formula still keeps enough digits, in each precision.
_PLAIN_GAP, _PLAIN_WIDE_GAP = 1 / 256, 1e-9
#: Up to this degree, a polynomial is cheapest summed as it is.
_LOW_DEGREE = 12

#: (a, b, c, z, job, rank of the variant) -> the estimate, and its method
Evaluator = Callable[[Number, Number, Number, Number, Job, Lanes], tuple[Estimate, Number]]


def _maclaurin(a: Number, b: Number, c: Number, z: Number, job: Job, _rank: Lanes) -> tuple[Estimate, Number]:
    return maclaurin.evaluate(a, b, c, z, job), Method.MACLAURIN


def _conformal(*arguments: Number) -> tuple[Estimate, Number]:
    return about_zero(conformal.SERIES, *arguments), Method.CONFORMAL


def _one_point(*arguments: Number) -> tuple[Estimate, Number]:
    return about_zero(one_point.series(), *arguments), Method.ONE_POINT


def _two_point(*arguments: Number) -> tuple[Estimate, Number]:
    return sum_interpolation(two_point.expansion, *arguments), Method.TWO_POINT


def _three_point(*arguments: Number) -> tuple[Estimate, Number]:
    return sum_interpolation(three_point.expansion, *arguments), Method.THREE_POINT


def _connection(
    a: Number, b: Number, c: Number, z: Number, job: Job, rank: Lanes, near_integer: bool = False
) -> tuple[Estimate, Number]:
    far = is_far(plain(z))
    frame = Frame.of(a, b, c, far)
    frame = frame.as_secant(job.precision) if near_integer else frame
    point = connection.local_point(z, far, any_size=job.precision is WIDE)
    method = where(far, Method.CONFORMAL_AT_INFINITY, Method.CONFORMAL_AT_ONE)
    return connection.connect(conformal.SERIES, frame, c, point, job, rank), method


def _near_integer(*arguments: Number) -> tuple[Estimate, Number]:
    return _connection(*arguments, near_integer=True)  # type: ignore[misc]


@cache
def _kernel(evaluator: Evaluator, precision: Precision) -> Kernel:
    def evaluate(points: Points) -> None:
        job = Job(precision, cutoff(points.work, precision))
        rank = points.call.argument.as_lanes()
        a, b, c = points.parameters()
        points.deliver_scaled(*evaluator(a, b, c, points.variable(precision), job, rank))

    # The error estimates of the multi-point series do not cover derivatives.
    name = f"{evaluator.__name__.lstrip('_')}_{precision.name.lower()}"
    return _pointwise(name, evaluate, has_gradient=evaluator not in (_two_point, _three_point))


def _pointwise(name: str, action: Callable[[Points], None], has_gradient: bool = True) -> Kernel:
    return Kernel(name, lambda call: call.each_vector(action), has_gradient=has_gradient)


class Rung(NamedTuple):
    kernel: Kernel
    applies: Callable[[Facts], Mask]
    #: Of the variant; see `Variant.ranked`.
    rank: int = 0


def _rungs(evaluator: Evaluator, precision: Precision, applies: Callable[[Facts], Mask], *ranks: int) -> list[Rung]:
    def in_range(facts: Facts) -> Mask:
        return applies(facts) & (facts.is_modest if precision is DOUBLE else facts.is_large)

    return [Rung(_kernel(evaluator, precision), in_range, rank) for rank in ranks]


#: Whether a rung applies.
Test = Callable[[Facts], Mask]


def _is_direct(facts: Facts) -> Mask:
    return facts.direct_rate <= DIRECT_RATE


def _band(rate: Callable[[Facts], Lanes], test: Test, low: float, high: float) -> Test:
    """Lanes run as long as the slowest, so points of like rate go together."""
    return lambda facts: test(facts) & (rate(facts) >= low) & (rate(facts) < high)


def _bands(rate: Callable[[Facts], Lanes], test: Test, *edges: float) -> list[Test]:
    return [_band(rate, test, low, high) for low, high in pairwise((0, *edges, 1))]


def _retry(test: Test) -> Test:
    return lambda facts: test(facts) & facts.is_near_miss


def _converges(rate: Callable[[Number], Lanes], limit: float) -> Test:
    return lambda facts: rate(facts.z) < limit


def _paper(rate: Callable[[Number], Lanes], limit: float) -> Test:
    """The multi-point series do not scale their powers, which must stay in range."""
    return lambda facts: (rate(facts.z) < limit) & (facts.size < 100)


def _suits_three_point(facts: Facts) -> Mask:
    """Its error estimate can be several times too low when c is very negative."""
    return _paper(three_point.rate, _SLOWEST_RATE)(facts) & (real_part(facts.c) > 0)


def _beyond_direct(facts: Facts) -> Mask:
    return ~_is_direct(facts)


def _within_direct(limit: float) -> Test:
    return lambda facts: _is_direct(facts) & (facts.connection_rate < limit)


def _within(limit: float) -> Test:
    return lambda facts: facts.connection_rate < limit


def _plain(gap: float, test: Test) -> Test:
    return lambda facts: (facts.gap >= gap) & test(facts)


def _near(test: Test) -> Test:
    return lambda facts: (facts.gap < NEAR_INTEGER) & test(facts)


def _is_summable(facts: Facts) -> Mask:
    is_small = (abs(facts.z) < _SLOWEST_RATE) & (facts.size <= LARGE) & ~facts.c_is_pole
    return facts.is_polynomial | is_small


_FIRST_DIRECT = _bands(lambda facts: facts.direct_rate, _is_direct, 0.12, 0.2)
_FIRST_CONNECTION = _bands(lambda facts: facts.connection_rate, _plain(_PLAIN_GAP, _beyond_direct), 0.085, 0.14)
#: Most points end in the first stage, and are spared the survey for the second.
STAGES = (
    (
        Rung(_kernel(_maclaurin, DOUBLE), lambda facts: facts.is_polynomial & (facts.degree <= _LOW_DEGREE)),
        *(rung for test in _FIRST_DIRECT for rung in _rungs(_conformal, DOUBLE, test, 0)),
        *(rung for test in _FIRST_CONNECTION for rung in _rungs(_connection, DOUBLE, test, 0)),
    ),
    (
        Rung(_pointwise("trivial", exact.trivial), exact.is_trivial),
        Rung(_pointwise("gauss_sum", exact.gauss_sum, has_gradient=False), exact.converges_at_one),
        Rung(_pointwise("infinity_at_one", exact.infinity_at_one, has_gradient=False), exact.diverges_at_one),
        Rung(_kernel(_maclaurin, DOUBLE), lambda facts: _is_summable(facts) & (abs(facts.z) < 0.25)),
        *_rungs(_near_integer, DOUBLE, _near(_beyond_direct), 0),
        *_rungs(_connection, DOUBLE, _plain(_PLAIN_GAP, _within_direct(0.5)), 0),
        *_rungs(_connection, DOUBLE, _retry(_plain(NEAR_INTEGER, _beyond_direct)), 1),
        *_rungs(_one_point, DOUBLE, _retry(_converges(one_point.rate, 0.7)), 0),
        *_rungs(_two_point, DOUBLE, _retry(_paper(two_point.rate, 0.3)), 0),
        *_rungs(_conformal, WIDE, lambda facts: facts.direct_rate < 0.4, 0),
        *_rungs(_connection, WIDE, _plain(_PLAIN_WIDE_GAP, _within(0.5)), 0),
        *_rungs(_near_integer, WIDE, _near(_within(0.5)), 0, 1),
        Rung(_kernel(_maclaurin, WIDE), _is_summable),
        *_rungs(_connection, WIDE, _plain(_PLAIN_WIDE_GAP, _within(_SLOWEST_RATE)), 1, 2, 3),
        *_rungs(_conformal, WIDE, lambda facts: facts.direct_rate < _SLOWEST_RATE, 1, 0, 2, 3),
        *_rungs(_one_point, WIDE, _converges(one_point.rate, _SLOWEST_RATE), 0, 1),
        *_rungs(_two_point, WIDE, _paper(two_point.rate, _SLOWEST_RATE), 0, 1),
        *_rungs(_three_point, WIDE, _suits_three_point, 0),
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

    return _pointwise(f"survey_{number}", survey)


SURVEYS = tuple(_survey(number) for number in range(len(STAGES)))
