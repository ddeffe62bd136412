"""The defining series (DLMF 15.2.1; the paper's eq. (1)):

    F = Σ (a)_n (b)_n/((c)_n n!) z^n.

Region: |z| < 1, and every z if a or b is 0, −1, −2, …, where the series ends (DLMF 15.2.4).

Error: `summation/recurrence.py` bounds the roundings by the same series in magnitudes, and the tail by the largest
ratio of later terms, or next to |z| = 1 by Kummer's test.
"""

import math

from ..._lanes.values import Lanes, Mask, Number, maximum
from ..._numerics.complex import Complex
from ..._numerics.dual import Dual
from ..conditions import HUGE, Conditions, degree
from ..declaration import Declaration
from ..summation.estimate import Estimate, Job
from ..summation.local import LocalSeries
from ..summation.recurrence import gaussian, smaller_first, sum_recurrence


def rate(z: Number) -> Number:
    return abs(z)


SERIES = LocalSeries(gaussian, lambda u, _complement: (u, 0))


def last_term(a: Number, b: Number, gradient: bool) -> Lanes:
    """The index of the last term that is not 0; inf if there is none.

    The derivative of (a)_n in a does not vanish where (a)_n does. So a gradient's series ends only once both (a)_n and
    (b)_n are 0.
    """
    return maximum(degree(a, a), degree(b, b)) if gradient else degree(a, b)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    """The value is a double-double, in which F − 1 keeps its digits when z is small."""
    gradient = isinstance(a, Dual)
    last = last_term(a, b, gradient)
    if job.rank is not None:
        a, b = smaller_first(a, b)
    return sum_recurrence(gaussian(a, b, c, may_end=not gradient), z, job, last + 1)


def is_valid(p: Conditions) -> Mask:
    ends = last_term(p.a, p.b, p.gradient) < math.inf
    return (p.size <= HUGE) & ~p.meets_pole & ((Complex.of(p.z).norm() < 1) | ends)


METHOD = Declaration(
    "maclaurin", 1, "#9a9a00", "The defining series in z (DLMF 15.2.1), for ``|z| < 1``.", evaluate, rate
)
