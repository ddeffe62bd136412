"""Series about 0 of the form F(a, b; c; u) = base^a Σ t[n] x^n, and their four variants."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .._lanes.trees import where
from .._lanes.values import Mask, Number
from .._numerics.elementary import log_and_reciprocal
from .estimate import Estimate, Job, powers
from .recurrence import Recurrence, sum_recurrence


class LocalSeries(NamedTuple):
    recurrence: Callable[[Number, Number, Number], Recurrence]
    #: From u and 1 − u to x and log(base).
    variable: Callable[[Number, Number], tuple[Number, Number]]


class Variant(NamedTuple):
    """Whether to swap a and b, and whether to apply Euler's transformation (DLMF 15.8.1).

    The variants of a series converge alike and cancel differently.
    """

    swap: Mask | bool = False
    euler: Mask | bool = False

    def of(self, a: Number, b: Number, c: Number) -> tuple[Number, Number]:
        """The a and b of the series to sum."""
        a, b = where(self.euler, (c - a, c - b), (a, b))
        return where(self.swap, (b, a), (a, b))

    def power(self, a: Number, b: Number, c: Number, complement: Number) -> tuple[Number, Number]:
        """Euler's factor (1 − u)^(c − a − b), for `powers`."""
        if self.euler is False:
            return 0, 0
        return where(self.euler, c - a - b, 0), log_and_reciprocal(complement)[0]


def about_zero(
    series: LocalSeries, a: Number, b: Number, c: Number, z: Number, job: Job, variant: Variant
) -> Estimate:
    x, log_base = series.variable(z, 1 - z)
    first, second = variant.of(a, b, c)
    total = sum_recurrence(series.recurrence(first, second, c), x, job)
    return total.times(powers(job.precision, (first, log_base), variant.power(a, b, c, 1 - z)), job.precision)
