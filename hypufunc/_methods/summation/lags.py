"""Power series whose coefficients obey a recurrence with any number of lags:

    (n + 1)(n + c) t[n+1] = P_1(n) t[n] + P_2(n) t[n−1] + … + P_k(n) t[n−k+1],   t[0] = 1.

They are summed in float64. The same recurrence on magnitudes gives sizes s[n] ≥ |t[n] x^n|. If a step that reaches back
j places commits at most j K roundings, then by induction the n-th term is off by at most n K u s[n], to first order in
the unit u. `LaggedRecurrence.roundings` counts K.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple

from ..._lanes.control import count, repeat_freely
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, equals, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.precision import Precision, low_part, magnitude, real_part, rough_magnitude
from .estimate import Estimate, Job
from .recurrence import LEAST_SIZE, Product

DOUBLE = Precision.DOUBLE
#: A complex product is off by at most √5 units (Brent, Percival and Zimmermann 2007).
COMPLEX_PRODUCT = math.sqrt(5)
#: A bound on the ratio of terms takes a dozen roundings. Below this, they cannot have hidden a ratio of 1.
_LARGEST_RATIO = 0.999
#: A smaller |x| is not divided by.
_LEAST_RADIUS = 1e-70
#: The terms between two bounds on the tail.
_STRIDE = 8


class LaggedRecurrence(NamedTuple):
    c: Number
    #: P_1, P_2, …
    products: tuple[Product, ...]

    def ratios(self, n: Lanes, scale: Number) -> list[Number]:
        """Each P_j(n) scale^j / ((n + 1)(n + c))."""
        inverse = 1 / (DOUBLE.sum(self.c, n) * (n + 1))
        scales = accumulate([scale] * len(self.products), operator.mul)
        return [math.prod(p.factors_at(n, x, DOUBLE)) * inverse for p, x in zip(self.products, scales, strict=True)]

    def roundings(self) -> float:
        """K: the most roundings for each place that a step reaches back, in `ratios` and `following`."""
        product = COMPLEX_PRODUCT if isinstance(self.c, Complex) else 1

        def of_sum(x: Number) -> int:
            return 1 + (not equals(Complex.of(low_part(x)).real, 0))

        # A complex reciprocal rounds its norm twice, and then divides and multiplies.
        denominator = of_sum(self.c) + 1 + (4 if isinstance(self.c, Complex) else 1)

        def of_lag(lag: int, p: Product) -> float:
            constant = (lag - 1) + (0 if equals(p.constant, 1) else 2)
            factors = sum(of_sum(factor.intercept) + product for factor in p.factors)
            additions = min(lag, len(self.products) - 1)
            return (constant + factors + denominator + 2 * product + additions) / lag

        return max(of_lag(lag, p) for lag, p in enumerate(self.products, 1))

    def tail(self, n: Lanes, sizes: Sequence[Number], radius: Number) -> Lanes:
        """A bound on Σ s[m] over m > n, from s[n], s[n−1], …; inf while the terms may yet grow.

        Let p_j bound the j-th ratio from n on. Summing s[m+1] ≤ Σ p_j s[m−j+1] over m ≥ n gives
        T ≤ Σ p_j (T + s[n] + … + s[n−j+1]).
        """
        distance = n + real_part(self.c)
        both = 1 / ((n + 1) * distance)
        inverses = both * distance, both * (n + 1)
        bounds = [p.ratio_bound(n, inverses) * radius**lag for lag, p in enumerate(self.products, 1)]
        known = sum(p * recent for p, recent in zip(bounds, accumulate(sizes), strict=True))
        return where((distance > 0) & (sum(bounds) < _LARGEST_RATIO), known / (1 - sum(bounds)), math.inf)


def following(ratios: Sequence[Number], recent: tuple[Number, ...]) -> tuple[Number, ...]:
    """From t[n], t[n−1], … to t[n+1], t[n], … The newest is added last, so that a step waits for one operation."""
    return sum(p * t for p, t in zip(ratios[::-1], recent[::-1], strict=True)), *recent[:-1]


class _Sum(NamedTuple):
    #: Of the lane that has run longest.
    steps: Index
    n: Lanes
    #: t[n] |x|^n, t[n−1] |x|^(n−1), …, and their sizes.
    recent: tuple[Number, ...]
    recent_sizes: tuple[Number, ...]
    #: (x/|x|)^n.
    phase: Number = 1
    #: Σ t[n] x^n, Σ n t[n] x^n, Σ s[n] and Σ n s[n], without the first term.
    total: Number = 0
    moment: Number = 0
    sizes: Number = 0
    spread: Number = 0
    #: Σ s[n] over the terms that were made but not wanted.
    dropped: Number = 0


def sum_lagged(recurrence: LaggedRecurrence, x: Complex, x_noise: Number, job: Job) -> Estimate:
    """Σ t[n] x^n with a point in each lane, where x is off by `x_noise` units.

    The error is that of `lone.py`, with one addition for each term.
    """
    radius = maximum(magnitude(x), _LEAST_RADIUS)
    direction, radii = x / radius, list(accumulate([radius] * len(recurrence.products), operator.mul))
    wanted = math.inf if job.terms is None else job.terms

    def sized_ratios(n: Lanes) -> tuple[tuple[Number, Number], ...]:
        return tuple((p, magnitude(p)) for p in recurrence.ratios(n, 1))

    kept_ratios = None if job.memo is None else job.memo.terms(sized_ratios, _STRIDE)

    def add_term(kept: Any, j: Index, now: _Sum) -> _Sum:
        pairs = list(zip(sized_ratios(now.n) if kept is None else kept[j], radii, strict=True))
        recent = following([p * scale for (p, _), scale in pairs], now.recent)
        size, *earlier = following([size * scale for (_, size), scale in pairs], now.recent_sizes)
        n, phase, size = now.n + 1, now.phase * direction, size + LEAST_SIZE
        term, counted = where(n < wanted, (recent[0] * phase, size), (0, 0))
        sums = now.total + term, now.moment + term * n, now.sizes + counted, now.spread + counted * n
        return _Sum(now.steps + 1, n, recent, (size, *earlier), phase, *sums, now.dropped + (size - counted))

    def tail(now: _Sum) -> Lanes:
        return recurrence.tail(now.n, now.recent_sizes, radius)

    def going(now: _Sum, _counts: Mask) -> Mask:
        enough = job.cutoff * rough_magnitude(1 + now.total) + DOUBLE.unit / 4 * now.spread
        return where(Lanes.of(wanted) < math.inf, now.n + 1 < wanted, (tail(now) > enough) & (now.n < job.most_terms))

    def step(now: _Sum) -> _Sum:
        return count(_STRIDE, partial(add_term, kept_ratios and kept_ratios(now.steps)), now)

    start = (1, *[0] * (len(radii) - 1))
    end = repeat_freely(going, step, _Sum(Index.of(0), Lanes.of(0), start, start))
    first = where(Lanes.of(wanted) > 0, 1, 0)
    value, used = first + end.total, minimum(end.n + 1, wanted)
    # For each term: a product with the radius, and the two roundings of the direction and a product with it.
    roundings = recurrence.roundings() + 1 + 2 + COMPLEX_PRODUCT
    noise = roundings * end.spread + x_noise * rough_magnitude(end.moment) + used * end.sizes + rough_magnitude(value)
    return Estimate(value, DOUBLE.unit * noise + tail(end) + end.dropped + (1 - first), 0, used)
