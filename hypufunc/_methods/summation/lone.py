"""The series of `lags.py` for a point that has a vector to itself: each lane takes one of several successive terms.

With one lag the terms are a running product of the ratios across the lanes. With more, the ratios are still made side
by side, and the steps follow one another, with a term in the even lanes and its size in the odd ones.

The error, in units, is the sum of

    K Σ n s[n]              the roundings of the terms (see `lags.py`),
    δ |Σ n t[n] x^n|        those of x, if it is off by δ units,
    A Σ s[n] + |sum|        those of the A additions that a term goes through, and of adding the first term,

and of the bound on the tail.
"""

from __future__ import annotations

import math
import operator
from typing import NamedTuple

from ..._lanes.across import added, alternating, from_lane, gathered, running
from ..._lanes.control import repeat
from ..._lanes.listing import listing
from ..._lanes.values import Lanes, Mask, Number, equals, lane_numbers
from ..._numerics.complex import Complex
from ..._numerics.precision import magnitude, rough_magnitude
from .estimate import Estimate, Job
from .lags import COMPLEX_PRODUCT, DOUBLE, LaggedRecurrence, following

#: The tail is bounded once the latest terms are below this share of cutoff × (1 + a lane's Σ n s[n]).
_TERM_SHARE = 1 / 32
#: The sum goes on while that bound is above this share of the same, which is a twentieth of the bound on the roundings.
_TAIL_SHARE = 1 / 2
#: Terms may fall out of the range of a float and grow again, as near n = −c. So a sum does not go on from a term below
#: this, and keeps the bound on its tail that it has there.
_LEAST_SIZE = 1e-200


class _Sum(NamedTuple):
    #: Each lane's next index.
    n: Lanes
    #: The latest terms, newest first; without the powers of a complex x.
    recent: tuple[Number, ...]
    #: For a complex x, each lane's x^n and |x|^n.
    power: Number
    power_size: Number
    #: The latest s[n], one in each lane.
    latest: Number = 0
    #: Each lane's share of Σ t[n] x^n, Σ n t[n] x^n, Σ s[n] and Σ n s[n], without the first term.
    total: Number = 0
    moment: Number = 0
    sizes: Number = 0
    spread: Number = 0


def _next_terms(ratios: list[Lanes], recent: tuple[Number, ...]) -> tuple[Lanes, Lanes, tuple[Number, ...]]:
    """A vector of terms, their sizes, and the new `recent`."""
    if len(ratios) == 1:
        products = running(operator.mul, ratios[0], 1)
        terms = products * recent[0]
        return terms, abs(terms), (from_lane(products, -1) * recent[0],)
    found = []
    for lane in range(listing().width):
        recent = following([alternating(p, abs(p), lane) for p in ratios], recent)
        found.append(recent[0])
    return gathered(found, 0), gathered(found, 1), recent


def sum_lone(recurrence: LaggedRecurrence, x: Number, x_noise: Number, job: Job, degree: Number = None) -> Estimate:
    """Σ t[n] x^n for real t[n], where x is off by `x_noise` units. A polynomial's `degree` spares the tests."""
    width, lags, is_complex, radius = listing().width, len(recurrence.products), isinstance(x, Complex), magnitude(x)
    power, power_size = (running(operator.mul, y, 1) for y in (x, radius)) if is_complex else (1, 1)
    leap, leap_size = from_lane((power, power_size), -1)

    def add_vector(now: _Sum) -> _Sum:
        terms, sizes, recent = _next_terms(recurrence.ratios(now.n - 1, 1 if is_complex else x), now.recent)
        terms, sizes = terms * now.power, sizes * now.power_size
        moment = 0 if equals(x_noise, 0) else now.moment + terms * now.n
        sums = now.total + terms, moment, now.sizes + sizes, now.spread + sizes * now.n
        return _Sum(now.n + width, recent, now.power * leap, now.power_size * leap_size, sizes, *sums)

    def done(now: _Sum) -> Lanes:
        return from_lane(now.n, 0) - 1

    def scale(now: _Sum) -> Lanes:
        return job.cutoff * (1 + now.spread)

    def is_above(now: _Sum, size: Number) -> Mask:
        """Whether the latest terms are, and more are allowed. With more than one lag, all but one of them may be 0."""
        above = (now.latest > size) & (now.n < job.most_terms)
        return above.all() if lags == 1 else above.any()

    def step(now: _Sum) -> _Sum:
        """With one lag, a second vector is cheap beside the test that follows."""
        return add_vector(add_vector(now)) if lags == 1 else add_vector(now)

    def until_small(state: tuple[_Sum, Number]) -> tuple[_Sum, Number]:
        """And the bound on the tail."""
        now = repeat(lambda now: is_above(now, _TERM_SHARE * scale(now)), step, step(state[0]))
        return now, recurrence.tail(done(now), [from_lane(now.latest, -1 - k) for k in range(lags)], radius)

    def is_unproved(state: tuple[_Sum, Number]) -> Mask:
        now, bound = state
        return (bound > _TAIL_SHARE * scale(now)).all() & is_above(now, _LEAST_SIZE)

    start = _Sum(lane_numbers() + 1, (1, *[0] * (lags - 1)), power, power_size)
    if degree is None:
        end, bound = repeat(is_unproved, until_small, until_small((start, 0)))
    else:
        end, bound = repeat(lambda now: (now.n <= degree).any(), add_vector, add_vector(start)), 0
    value = 1 + added(end.total)
    additions = done(end) * (1 / width) + math.log2(width)
    # x^n takes n − 1 complex products, however they are grouped, and the term one real product more.
    roundings = recurrence.roundings() + COMPLEX_PRODUCT * is_complex
    noise = added(roundings * end.spread + additions * end.sizes) + rough_magnitude(value)
    if not equals(x_noise, 0):
        noise = noise + x_noise * rough_magnitude(added(end.moment))
    return Estimate(value, DOUBLE.unit * noise + bound, 0, done(end) + 1)
