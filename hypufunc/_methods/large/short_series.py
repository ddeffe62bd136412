"""The power series in whichever of its four forms is shortest, for parameters of any size (DLMF 15.8.1):

    F = F(a, b; c; z) = (1 − z)^(c−a−b) F(c − a, c − b; c; z)
      = (1 − z)^(−a) F(a, c − b; c; y) = (1 − z)^(−b) F(c − a, b; c; y),   y = z/(z − 1)

It needs no gamma function, so its cost is that of its terms.
"""

from __future__ import annotations

import math
from functools import reduce
from typing import NamedTuple

from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum
from ..._numerics.complex import Complex
from ..._numerics.elementary import log
from ..._numerics.precision import largest_part, plain, real_part, rough_magnitude
from ..conditions import FAST, HUGE, SLOW, Conditions, degree
from ..declaration import Declaration
from ..expansions import maclaurin
from ..summation.estimate import Estimate, Job, powers

#: Forms are compared by the ratio of their terms at this index, by which a short series has begun to fall.
_PROBE = 24
#: A form with a power in front must be so much better than the series itself.
_POWER_COST = 2
#: Alternating terms grow from here on.
_MOST_TURNING = 2.2
#: A series counts as having so many terms if it is falling by then.
_FEW_TERMS, _SHORT, _LONG = 12, 64, 8192
#: Terms that alternate and grow beyond this index lose too many digits, in each precision.
_GROWN, _GROWN_IN_WIDE = 1, 16
#: Up to this size of the parameters, a power series is seldom better than the conformal one.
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

    def late_ratio(self, c: Number, n: Number) -> Lanes:
        """Its size, if the series is one that can be summed: 0 if it has ended by then, and inf if it never stops."""
        last = degree(self.a, self.b)
        stops = ((last < math.inf) | (Complex.of(plain(self.x)).norm() < 1)) & (real_part(c) > -n)
        return where(last <= n, 0, where(stops, rough_magnitude(self.ratio(c, n)), math.inf))


def forms(a: Number, b: Number, c: Number, z: Number) -> list[Form]:
    y = z / (z - 1)
    return [Form(a, b, z, 0), Form(c - a, c - b, z, c - a - b), Form(a, c - b, y, -a), Form(c - a, b, y, -b)]


def _score(form: Form, c: Number) -> Lanes:
    """Less for fewer terms, and for less cancellation."""
    return (form.late_ratio(c, _PROBE) + 0.01) * (1 + form.turning(c, 0) ** 2)


def _shortest(a: Number, b: Number, c: Number, z: Number) -> Form:
    best, *others = forms(a, b, c, z)
    least = _score(best, c) * (1 / _POWER_COST)
    for form in others:
        score = _score(form, c)
        best, least = where(score < least, (form, score), (best, least))
    return best


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    outer = job.outer_precision()
    form = _shortest(a, b, c, z := outer.round(z))
    total = maclaurin.evaluate(form.a, form.b, c, job.precision.round(form.x), job)
    is_plain = largest_part(form.exponent).same(0)
    factor = job.rounded(powers(outer, (form.exponent, log(1 - z)), is_leading=True))
    # Without a power, F − 1 keeps its digits.
    return where(is_plain, total, total._replace(value=job.precision.round(total.value)).times(factor, job.precision))


def falls_at_once(p: Conditions) -> Mask:
    """Whether the defining series is short and does not cancel."""
    form = Form(p.a, p.b, p.z, 0)
    is_falling = (rough_magnitude(form.ratio(p.c, 0)) < 1) & (form.late_ratio(p.c, _FEW_TERMS) < FAST)
    return (p.size <= HUGE) & ~p.c_is_pole & is_falling & (p.degree > _FEW_TERMS)


def _falls(p: Conditions, grown: int, falling: Number, limit: float) -> Mask:
    """Whether in some form the terms have stopped growing with changing signs by one index, and fall by another."""
    each = forms(p.a, p.b, p.c, p.z)
    usable = ((x.turning(p.c, grown) < _MOST_TURNING) & (x.late_ratio(p.c, falling) < limit) for x in each)
    return p.is_in_reach & reduce(Mask.__or__, usable)


def is_short(p: Conditions) -> Mask:
    return _falls(p, _GROWN, _SHORT, SLOW) & ((p.size > _SMALL) | ~p.is_modest | p.gradient)


METHOD = Declaration("short_series", 17, "#6b8e23", "The power series in its shortest form, at any size.", evaluate)
