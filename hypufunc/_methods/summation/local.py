"""Series about 0 of the form F(a, b; c; u) = base^a Σ t[n] x^n, where x and the base are functions of u alone.

Each has four variants: a and b may be swapped, and Euler's transformation may be applied (DLMF 15.8.1). They converge
at the same rate, but cancel differently, so they are ranked by a guess at their cancellation and tried in that order.

The error is that of the sum, from `recurrence.py` and `drift.py`, and that of the powers in front.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

from ..._lanes.control import if_any
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number
from ..._numerics.dual import Dual
from ..._numerics.elementary import log
from ..._numerics.precision import magnitude, narrow, plain, real_part, rough_magnitude
from .drift import Splitting, drift
from .estimate import Estimate, Job, powers
from .recurrence import Pole, Recurrence, sum_recurrence

#: (a, b, c) -> a k such that the terms of a series in x grow about like exp(k |x|) before they fall.
Steepness = Callable[[Number, Number, Number], Number]
#: Above this, a slack is only the rounding of 1.
_NO_SLACK = 1 - 1e-14
#: The relative error of log(base), in units. The base took a root and a division.
_BASE_NOISE = 3


def by_first_parameter(a: Number, _b: Number, _c: Number) -> Number:
    """The default `Steepness`. Its factor is fitted on random parameters, and only orders the variants."""
    return 2.5 * magnitude(a)


class LocalSeries(NamedTuple):
    """All that an expansion must say to get its sum, its stopping rule and its error."""

    #: From a, b and c to the recurrence of the t[n].
    recurrence: Callable[[Number, Number, Number], Recurrence]
    #: From u and 1 − u to x and log(base).
    variable: Callable[[Number, Number], tuple[Number, Number]]
    steepness: Steepness = by_first_parameter
    #: Of the recurrence, if that may have slack.
    splitting: Callable[[Number, Number, Number], Splitting] | None = None

    def sum(self, parameters: tuple[Number, ...], x: Number, job: Job, pole: Pole | None = None) -> Estimate:
        """Σ t[n] x^n. A gradient is taken in the series' own parameters, where most of its factors have one partial."""
        if not all(isinstance(parameter, Dual) for parameter in parameters):
            recurrence = self.recurrence(*parameters)._replace(pole=pole)
            total = sum_recurrence(recurrence, x, job)
            if self.splitting is None or not job.wants_error:
                return total
            rest = self.splitting(*parameters), magnitude(x), total.terms
            error = if_any(recurrence.slack < _NO_SLACK, lambda error: error + drift(recurrence, *rest), total.error)
            return total._replace(error=error)
        own = (Dual.variable(parameter.value, k) for k, parameter in enumerate(parameters))
        total = sum_recurrence(self.recurrence(*own), x, job)
        return total.composed((*narrow(parameters), Dual.variable(0, 3)), job.precision)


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

    def exponent(self, a: Number, b: Number, c: Number) -> Number:
        """Of Euler's factor, a power of 1 − u."""
        return where(self.euler, c - a - b, 0)

    @classmethod
    def ranked(
        cls,
        rank: Number,
        parameters: tuple[Number, ...],
        variable: tuple[Number, Number],
        log_complement: Number,
        steepness: Steepness = by_first_parameter,
    ) -> Variant:
        """The most promising variant at rank 0, the least at 3, and the series as written at None.

        The sum cancels least where its terms, times the factor in front, are smallest. So a variant's score is
        Re log(factor) + |x| · steepness, which is about the logarithm of its largest term.
        """
        if rank is None:
            return cls()
        (a, b, c), (x, log_base) = map(plain, parameters), map(plain, variable)
        variants = [cls(swap, euler) for euler in (False, True) for swap in (False, True)]
        scores = []
        for variant in variants:
            first, second = variant.of(a, b, c)
            factor = first * log_base + variant.exponent(a, b, c) * plain(log_complement)
            scores.append(real_part(factor) + magnitude(x) * steepness(first, second, c))
        # A variant's place is the number of others that score lower. A tie goes to the earlier one.
        beats = {(i, j): where(scores[i] <= scores[j], 1, 0) for i, j in combinations(range(4), 2)}
        places = [sum(beats[j, i] if j < i else 1 - beats[i, j] for j in range(4) if j != i) for i in range(4)]
        _, swapped, turned, both = (Lanes.of(place).same(rank) for place in places)
        return cls(swapped | both, turned | both)


def base_noise(exponent: Number, log_base: Number) -> Number:
    """What the power in front of a series inherits from its variable, which took a root and a division."""
    return _BASE_NOISE * rough_magnitude(exponent) * rough_magnitude(log_base)


def about_zero(series: LocalSeries, a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    """F from the variant of the job's rank. The powers in front are made in the job's outer precision."""
    outer = job.outer_precision()
    z = outer.round(z)
    x, log_base = variable = series.variable(z, 1 - z)
    log_complement = 0 if job.rank is None else log(1 - z)
    variant = Variant.ranked(job.rank, (a, b, c), variable, log_complement, series.steepness)
    first, second = variant.of(a, b, c)
    pairs = (first, log_base), (variant.exponent(a, b, c), log_complement)
    factor = job.rounded(powers(outer, *pairs, is_leading=True, inherited=base_noise(first, log_base)))
    return series.sum((first, second, c), job.precision.round(x), job).times(factor, job.precision)
