"""The recurrence of `polynomial` up to a degree that is no integer, from two real values at degrees below 2.

Where F oscillates, every series cancels and this recurrence does not. At so low a degree some `long_series` is calm.
"""

import math
from functools import reduce

from ..._lanes.across import for_both
from ..._lanes.control import if_any
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.precision import Precision, largest_part, narrow, real_part, widen
from ..._numerics.scaled import binary_exponent
from ..conditions import Conditions
from ..declaration import Declaration
from ..series import long_series
from ..summation.estimate import Estimate, Job
from . import polynomial

#: The two values get so many digits, which leaves the recurrence nine to lose.
_SEED_CUTOFF = 1e-24
#: The recurrence takes no more steps than this.
_HIGHEST = 700


def _degree(x: Number) -> Lanes:
    return where(real_part(x) < -2, -real_part(x), math.inf)


def degree_of(p: Conditions) -> Lanes:
    a, b, c = p.parameters
    return reduce(minimum, map(_degree, (a, b, c - a, c - b)))


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    def lower(x: tuple[Number, ...], y: tuple[Number, ...]) -> tuple[Number, ...]:
        return where(_degree(y[0]) < _degree(x[0]), y, x)

    # The parameter that steps, the other, c less the first, and the exponent of Euler's factor.
    gap = c - a - b
    each = (a, b, c - a, 0), (b, a, c - b, 0), (c - a, c - b, a, gap), (c - b, c - a, b, gap)
    first, second, rest, exponent = reduce(lower, each)
    n = minimum(_degree(first), _HIGHEST).floor()
    fraction = -(first + n)

    def seed(is_second: Mask) -> Estimate:
        own = job._replace(cutoff=minimum(job.cutoff, _SEED_CUTOFF))
        return long_series.evaluate(-fraction - where(is_second, 1, 0), second, c, z, own)

    seeds = for_both(seed, (a, b, c, z), Estimate(0, 0, 0, 0))
    top = maximum(*(x.exponent + binary_exponent(largest_part(x.value)) for x in seeds))

    def walked(_: Estimate) -> Estimate:
        start = polynomial.Start(fraction, rest - n, *(x.at_exponent(top) for x in seeds))
        total = polynomial.recur(n, second, c, narrow(z), Precision.WIDE, start)
        total = total._replace(exponent=total.exponent + top)
        return if_any(
            largest_part(exponent) > 0, lambda x: x.times(job.power(exponent, widen(z)), Precision.WIDE), total
        )

    return if_any(seeds[0].error + seeds[1].error < math.inf, walked, Estimate(1, math.inf, 0, 0))


def is_valid(p: Conditions) -> Mask:
    return p.is_in_reach & polynomial.steps_stay_in_range(p) & (degree_of(p) < _HIGHEST)


METHOD = Declaration(
    "any_degree",
    26,
    "#ce93d8",
    "The recurrence of the polynomials, at a degree that is no integer.",
    evaluate,
    has_gradient=False,
    is_real=True,
)
