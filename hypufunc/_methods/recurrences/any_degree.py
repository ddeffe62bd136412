"""The recurrence of `polynomial.py` (DLMF 15.5.11), up to a degree that is no integer.

Write a = −n − f with a whole n and 0 ≤ f < 1. Two *seeds*, F(−f, b; c; z) and F(−f − 1, b; c; z), come from
`long_series.py`, and the recurrence leads from them to F(−n − f, b; c; z). Where F oscillates, every series cancels and
the recurrence does not. At so low a degree, some form of the series hardly cancels. As for a polynomial, the degree is
the least among −a, −b, a − c and b − c.

Region: real arguments, with one of those four between 2 and 700.

Error: the errors of the seeds start the covariance that `polynomial.recur` carries along. Where F is the falling
solution of the recurrence, that error grows beyond the tolerance, and the point is passed on.
"""

import math
from functools import reduce
from typing import NamedTuple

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

#: The seeds get 24 digits, which leaves the recurrence nine to lose.
_SEED_CUTOFF = 1e-24
#: The recurrence takes no more steps than this.
_HIGHEST = 700


class _Choice(NamedTuple):
    """F = (1 − z)^exponent F(stepped, other; c; z)."""

    stepped: Number
    other: Number
    #: c − stepped.
    rest: Number
    exponent: Number


def _degree(x: Number) -> Lanes:
    return where(real_part(x) < -2, -real_part(x), math.inf)


def degree_of(p: Conditions) -> Lanes:
    a, b, c = p.parameters
    return reduce(minimum, map(_degree, (a, b, c - a, c - b)))


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    def lower(x: _Choice, y: _Choice) -> _Choice:
        return where(_degree(y.stepped) < _degree(x.stepped), y, x)

    gap = c - a - b
    choices = (a, b, c - a, 0), (b, a, c - b, 0), (c - a, c - b, a, gap), (c - b, c - a, b, gap)
    stepped, other, rest, exponent = reduce(lower, map(_Choice._make, choices))
    n = minimum(_degree(stepped), _HIGHEST).floor()
    fraction = -(stepped + n)

    def seed(is_second: Mask) -> Estimate:
        own = job._replace(cutoff=minimum(job.cutoff, _SEED_CUTOFF))
        return long_series.evaluate(-fraction - where(is_second, 1, 0), other, c, z, own)

    lower_seed, upper_seed = seeds = for_both(seed, (a, b, c, z), Estimate(0, 0, 0, 0))
    top = maximum(*(x.exponent + binary_exponent(largest_part(x.value)) for x in seeds))

    def walked(_: Estimate) -> Estimate:
        start = polynomial.Start(fraction, rest - n, *(x.at_exponent(top) for x in seeds))
        total = polynomial.recur(n, other, c, narrow(z), Precision.WIDE, start)
        total = total._replace(exponent=total.exponent + top)
        return if_any(
            largest_part(exponent) > 0, lambda x: x.times(job.power(exponent, widen(z)), Precision.WIDE), total
        )

    return if_any(lower_seed.error + upper_seed.error < math.inf, walked, Estimate(1, math.inf, 0, 0))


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
