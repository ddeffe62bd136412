"""The power series in whichever of its four forms is shortest, for parameters of any size (DLMF 15.8.1):

    F = F(a, b; c; z) = (1 − z)^(c−a−b) F(c − a, c − b; c; z)
      = (1 − z)^(−a) F(a, c − b; c; y) = (1 − z)^(−b) F(c − a, b; c; y),   y = z/(z − 1)

It needs no gamma function, so its cost is that of its terms.
"""

from __future__ import annotations

import math
from functools import reduce
from typing import NamedTuple

from ..._lanes.control import if_any
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.dual import with_slope
from ..._numerics.precision import has_slopes, largest_part, magnitude, plain, real_part, rough_magnitude
from ..conditions import FAIR, FAST, HUGE, SLOW, Conditions
from ..declaration import Declaration
from ..expansions import maclaurin
from ..recurrences import polynomial
from ..summation.estimate import Estimate, Job

#: The defining series is judged by the ratio of its terms at this index.
_PROBE = 24
#: A form with a power in front must be so much better than the series itself.
_POWER_COST = 2
#: Alternating terms grow from here on.
_MOST_TURNING = 2.2
#: A series counts as short if it is falling by the first index. For a value, `long_series` takes over at the second.
_SHORT, _MOST_TERMS = 64, 240
#: Terms that alternate and grow beyond this index lose too many digits.
_GROWN = 1
#: The defining series comes before all others within this radius or up to this degree, if its terms at these indices
#: turn by less than so much. Fitted on random parameters, for the least time with retries counted.
_PLAIN_RADIUS, _LONGEST_PLAIN, _CALM = 0.55, 100, ((0, 3), (2, 1.3))
#: Up to this size of the parameters, or this degree, it is seldom better than the conformal series or the recurrence.
_SMALL = 12


class Form(NamedTuple):
    """F = (1 − z)^exponent F(a, b; c; x)."""

    a: Number
    b: Number
    x: Number
    exponent: Number

    def ratio(self, c: Number, n: Number) -> Number:
        """Of term n + 1 to term n."""
        a, b, c, x = map(plain, (self.a, self.b, c, self.x))
        return (a + n) * (b + n) * x / ((c + n) * (n + 1))

    def turning(self, c: Number, n: float) -> Lanes:
        """0 if that ratio is positive, and twice its size if it is negative."""
        ratio = self.ratio(c, n)
        return maximum(rough_magnitude(ratio) - 1.1 * real_part(ratio), 0)

    def score(self, c: Number, gradient: bool) -> Lanes:
        """Less for fewer terms and for less cancellation; inf unless the series is short."""
        last = maclaurin.last_term(self.a, self.b, gradient)
        turning = where(last > _GROWN, self.turning(c, _GROWN), 0)
        stops = ((last < math.inf) | (Complex.of(plain(self.x)).norm() < 1)) & (real_part(c) > -_SHORT)
        rate = where(last <= _SHORT, 0, rough_magnitude(self.ratio(c, _SHORT)))
        least_rate = FAST * magnitude(plain(self.x))
        score = (minimum(maximum(rate, least_rate), _rate_of_degree(last)) + 0.01) * (1 + 3 * turning**2)
        return where(stops & (rate < SLOW) & (turning < _MOST_TURNING), score, math.inf)


def _rate_of_degree(degree: Lanes) -> Lanes:
    """One at which a series takes about as many terms."""
    return degree * (FAIR / _LONGEST_PLAIN)


def forms(a: Number, b: Number, c: Number, z: Number) -> list[Form]:
    y = with_slope(z, z / (z - 1), -1 / (z - 1) / (z - 1))
    # The larger goes first: where it cancels c, the other keeps its low digits.
    gap = where(largest_part(plain(a)) > largest_part(plain(b)), c - a - b, c - b - a)
    return [Form(a, b, z, 0), Form(c - a, c - b, z, gap), Form(a, c - b, y, -a), Form(c - a, b, y, -b)]


def _shortest(a: Number, b: Number, c: Number, z: Number) -> Form:
    best, euler, *others = forms(a, b, c, z)
    least = best.score(c, has_slopes(z)) * (1 / _POWER_COST)
    # Euler's form loses a tie: its power has a slope in every parameter, which the series may have to cancel.
    for form in (*others, euler):
        score = form.score(c, has_slopes(z))
        best, least = where(score < least, (form, score), (best, least))
    return best


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    form = _shortest(a, b, c, z := job.outer_precision().round(z))
    job = job if has_slopes(z) else job._replace(most_terms=_MOST_TERMS)
    total = maclaurin.evaluate(form.a, form.b, c, job.precision.round(form.x), job)

    def with_power(total: Estimate) -> Estimate:
        rounded = total._replace(value=job.precision.round(total.value))
        return rounded.times(job.power(form.exponent, z), job.precision)

    # Without a power, F − 1 keeps its digits.
    return if_any(largest_part(form.exponent) > 0, with_power, total)


def may_be_plain(p: Conditions) -> Mask:
    """Whether the defining series ends or converges, and perhaps soon."""
    reach = where(real_part(p.c) > _PROBE, 1, _PLAIN_RADIUS**2)
    return (Complex.of(p.z).norm() < reach) | ((p.degree <= _LONGEST_PLAIN) & (not p.gradient))


def plain_rate(p: Conditions) -> Lanes:
    """That of the defining series; for a polynomial, at most one that would take as many terms."""
    rate = rough_magnitude(Form(p.a, p.b, p.z, 0).ratio(p.c, _PROBE))
    return rate if p.gradient else minimum(_rate_of_degree(p.degree), rate)


def is_plain(p: Conditions) -> Mask:
    """Whether that series is short and hardly cancels, or has only a few terms."""
    form = Form(p.a, p.b, p.z, 0)
    is_calm = reduce(Mask.__and__, (form.turning(p.c, n) < most for n, most in _CALM))
    is_quick = (plain_rate(p) <= FAIR) & (real_part(p.c) > -_PROBE / 2)
    is_one = p.degree.same(0) | largest_part(p.z).same(0)
    return (((p.size <= HUGE) & ~p.c_is_pole & is_calm & is_quick) | polynomial.is_low(p)) & ~is_one


def is_worthwhile(p: Conditions) -> Mask:
    return (((p.size > _SMALL) | ~p.is_modest) & (p.degree > _SMALL)) | p.gradient


def is_short(p: Conditions) -> Mask:
    """Whether in some form the terms soon stop growing with changing signs, and fall before long."""
    scores = (form.score(p.c, p.gradient) for form in forms(p.a, p.b, p.c, p.z))
    return p.is_in_reach & (reduce(minimum, scores) < math.inf)


METHOD = Declaration("short_series", 17, "#6b8e23", "The power series in its shortest form, at any size.", evaluate)
