"""The connection formula about 1 or about ∞, with each half summed by `long_series.py` in the form that suits it:

    F = w1 u^shift F(a′, b′; 1 − s; u) + w2 u^(shift+s) F(a′ + s, b′ + s; 1 + s; u).

About 1 (DLMF 15.8.4), u = 1 − z and s = c − a − b. About ∞ (DLMF 15.8.3), u = 1/(1 − z) and s = b − a. The weights w1
and w2 are quotients of gamma functions; `summation/connection.py` has them. All is in double-double, at any size.

Region: where one of 1 − z, 1 − 1/z, 1/z and 1/(1 − z) has a modulus below 1, and s is not next to an integer.

Error: the sum of the halves' absolute errors, so their cancellation shows.
"""

import math

from ..._lanes.across import side_by_side
from ..._lanes.control import if_any
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.elementary import log
from ..._numerics.precision import Precision, narrow, widen
from ..._numerics.scaled import Factor
from ..conditions import Conditions
from ..declaration import Declaration
from ..expansions import conformal_connection
from ..summation.connection import Halves
from ..summation.estimate import Estimate, Job, powers
from . import long_series

WIDE = Precision.WIDE


def _power(of_u: Number, log_u: Number, of_complement: Number, log_complement: Number) -> Factor:
    """u^of_u (1 − u)^of_complement."""
    return powers(WIDE, (of_u, log_u), (of_complement, log_complement))


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    far, z = conformal_connection.is_far(z), widen(z)
    halves = Halves.of(a, b, c, far)
    u, complement = where(far, (1 / (1 - z), -z / (1 - z)), (1 - z, z))
    first_plan, second_plan = plans = [long_series.plan(p, q, r, u, job) for p, q, r in halves.parameters()]
    is_planned = (first_plan.terms < math.inf) & (second_plan.terms < math.inf)
    first_sum, second_sum = sums = [long_series.summed(plan, is_planned, job) for plan in plans]

    def joined(_: Estimate) -> Estimate:
        log_distance, log_complement = side_by_side(log, (1 - z,), (complement,))
        log_u, shifts = where(far, -log_distance, log_distance), (halves.shift, halves.shift + halves.s)
        pairs = [(x, log_u, plan.form.exponent, log_complement) for x, plan in zip(shifts, plans, strict=True)]
        parts = zip(sums, halves.weights(c, WIDE), side_by_side(_power, *pairs), strict=True)
        first, second = (total.times(weight.times(power), WIDE) for total, weight, power in parts)
        return first.plus(second)

    # The gamma functions are dear, so they wait until both sums have succeeded.
    return if_any(first_sum.error + second_sum.error < math.inf, joined, Estimate(1, math.inf, 0, 0))


def rate_of(p: Conditions) -> Lanes:
    """The least modulus among the variables 1 − z, 1 − 1/z, 1/z and 1/(1 − z) of the halves' forms."""
    size, distance = abs(narrow(p.z)), abs(1 - p.z)
    return minimum(distance, 1) / maximum(size, maximum(distance, 1))


def is_valid(p: Conditions) -> Mask:
    return p.is_in_reach & (rate_of(p) < 1) & conformal_connection.is_off_integer_in_wide(p)


METHOD = Declaration(
    "long_connection", 27, "#80cbc4", "The two power series about 1 or about ∞, in double-double.", evaluate
)
