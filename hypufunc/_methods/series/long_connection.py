"""The connection formula about 1 or about ∞, with each half as a `long_series` in the form that suits it."""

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
    return powers(WIDE, (of_u, log_u), (of_complement, log_complement))


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    far, z = conformal_connection.is_far(z), widen(z)
    halves = Halves.of(a, b, c, far)
    u, complement = where(far, (1 / (1 - z), -z / (1 - z)), (1 - z, z))
    plans = [long_series.plan(p, q, r, u, job) for p, q, r in halves.parameters()]
    is_planned = (plans[0].terms < math.inf) & (plans[1].terms < math.inf)
    sums = [long_series.summed(plan, is_planned, job) for plan in plans]

    def joined(_: Estimate) -> Estimate:
        log_distance, log_complement = side_by_side(log, (1 - z,), (complement,))
        log_u, shifts = where(far, -log_distance, log_distance), (halves.shift, halves.shift + halves.s)
        pairs = [(x, log_u, plan.form.exponent, log_complement) for x, plan in zip(shifts, plans, strict=True)]
        parts = zip(sums, halves.weights(c, WIDE), side_by_side(_power, *pairs), strict=True)
        first, second = (total.times(weight.times(power), WIDE) for total, weight, power in parts)
        return first.plus(second)

    return if_any(sums[0].error + sums[1].error < math.inf, joined, Estimate(1, math.inf, 0, 0))


def rate_of(p: Conditions) -> Lanes:
    """The least modulus among the variables 1 − z, 1 − 1/z, 1/z and 1/(1 − z) of the halves' forms."""
    size, distance = abs(narrow(p.z)), abs(1 - p.z)
    return minimum(distance, 1) / maximum(size, maximum(distance, 1))


def is_valid(p: Conditions) -> Mask:
    return p.is_in_reach & (rate_of(p) < 1) & conformal_connection.is_off_integer_in_wide(p)


METHOD = Declaration(
    "long_connection", 27, "#80cbc4", "The two power series about 1 or about ∞, in double-double.", evaluate
)
