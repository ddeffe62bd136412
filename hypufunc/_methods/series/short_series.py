"""The power series in whichever of its four forms is shortest, for parameters of any size (DLMF 15.8.1):

    F = F(a, b; c; z)                         = (1 − z)^(c−a−b) F(c − a, c − b; c; z)
      = (1 − z)^(−a) F(a, c − b; c; y)        = (1 − z)^(−b) F(c − a, b; c; y),          y = z/(z − 1).

It needs no gamma function, so its cost is that of its terms. The sum is in float64. The power is taken in
double-double where its exponent is large.

Region: where some form has terms that soon fall and do not alternate while they grow; see `Form.score`.

Error: that of the defining series (`summation/recurrence.py`) and that of the power. The score only steers.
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
from ..conditions import Conditions
from ..declaration import Declaration
from ..expansions import maclaurin
from ..summation.estimate import Estimate, Job

#: A form with a power in front is taken only if its score is better by this factor.
_POWER_COST = 2
#: The largest `Form.turning` of a short series. Beyond it, alternating terms grow.
_MOST_TURNING = 2.2
#: A series is short if it ends by this index, or has begun to fall there.
_SHORT = 64
#: The largest ratio of its terms at that index.
_SLOWEST = 0.8
#: That ratio may be small by chance, where a + n is near 0. So the rate is taken to be at least this share of |x|.
_LEAST_RATE_SHARE = 0.3
#: A series of rate ½ is scored like a polynomial of degree 100.
_RATE_PER_DEGREE = 0.5 / 100
#: Terms that alternate and grow beyond this index lose too many digits.
_GROWN = 1


class Form(NamedTuple):
    """F = (1 − z)^exponent F(a, b; c; x)."""

    a: Number
    b: Number
    x: Number
    exponent: Number

    def ratio(self, c: Number, n: Number) -> Number:
        """Term n + 1 over term n: (a + n)(b + n) x/((c + n)(n + 1))."""
        a, b, c, x = map(plain, (self.a, self.b, c, self.x))
        return (a + n) * (b + n) * x / ((c + n) * (n + 1))

    def turning(self, c: Number, n: float) -> Lanes:
        """max(|r| − 1.1 Re r, 0) for that ratio r: 0 if r is positive, and 2.1 |r| if it is negative.

        The factor 1.1 covers the excess of `rough_magnitude`.
        """
        ratio = self.ratio(c, n)
        return maximum(rough_magnitude(ratio) - 1.1 * real_part(ratio), 0)

    def score(self, c: Number, gradient: bool) -> Lanes:
        """(rate + 0.01)(1 + 3 turning²), which is less for fewer terms and for less cancellation.

        It is inf unless the series is short. With Re c < −64 it is not, since the terms grow again near n = −c.
        """
        last = maclaurin.last_term(self.a, self.b, gradient)
        turning = where(last > _GROWN, self.turning(c, _GROWN), 0)
        stops = ((last < math.inf) | (Complex.of(plain(self.x)).norm() < 1)) & (real_part(c) > -_SHORT)
        rate = where(last <= _SHORT, 0, rough_magnitude(self.ratio(c, _SHORT)))
        least_rate = _LEAST_RATE_SHARE * magnitude(plain(self.x))
        score = (minimum(maximum(rate, least_rate), rate_of_degree(last)) + 0.01) * (1 + 3 * turning**2)
        return where(stops & (rate < _SLOWEST) & (turning < _MOST_TURNING), score, math.inf)


def rate_of_degree(degree: Lanes) -> Lanes:
    """The rate of a series that takes about as many terms as a polynomial of this degree."""
    return degree * _RATE_PER_DEGREE


def forms(a: Number, b: Number, c: Number, z: Number) -> list[Form]:
    """The defining series, Euler's form, and Pfaff's two."""
    y = with_slope(z, z / (z - 1), -1 / (z - 1) / (z - 1))
    # c − a − b. The larger of a and b goes first: where it cancels c, the other keeps its low digits.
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
    """The job's option is the number of terms after which a value is given up."""
    form = _shortest(a, b, c, z := job.outer_precision().round(z))
    job = job if has_slopes(z) else job._replace(most_terms=job.option)
    total = maclaurin.evaluate(form.a, form.b, c, job.precision.round(form.x), job)

    def with_power(total: Estimate) -> Estimate:
        rounded = total._replace(value=job.precision.round(total.value))
        return rounded.times(job.power(form.exponent, z), job.precision)

    # Without a power the sum stays a double-double, in which F − 1 keeps its digits.
    return if_any(largest_part(form.exponent) > 0, with_power, total)


def is_valid(p: Conditions) -> Mask:
    """Whether in some form the terms soon stop growing with changing signs, and fall before long."""
    scores = (form.score(p.c, p.gradient) for form in forms(p.a, p.b, p.c, p.z))
    return p.is_in_reach & (reduce(minimum, scores) < math.inf)


METHOD = Declaration("short_series", 17, "#6b8e23", "The power series in its shortest form, at any size.", evaluate)
