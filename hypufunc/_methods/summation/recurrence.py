"""Power series whose coefficients obey

    (n + 1)(n + c) t[n+1] = P(n) t[n] + Q(n) t[n−1],   t[0] = 1.

The same recurrence, run on magnitudes, gives sizes s[n] ≥ |t[n] x^n|. They also bound every error that the recurrence
can amplify, so they give both the stopping rule and the error:

    error = u (TERM_NOISE Σ (n + 1) s[n] + N |sum|) + tail,

for N terms and the unit u. The tail is a geometric series. It holds once n is past −Re c, from where on the ratio of
sizes is monotone in each factor; see `Recurrence.tail`. Derivatives and divided differences have sizes of their own.
"""

from __future__ import annotations

import math
from functools import partial, reduce
from typing import Any, NamedTuple

from ..._lanes.control import count, if_any, repeat_freely
from ..._lanes.trees import leaves, map_leaves, where
from ..._lanes.values import Index, Lanes, Mask, Number, equals, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.dual import Dual
from ..._numerics.precision import (
    Precision,
    has_slopes,
    largest_part,
    magnitude,
    plain,
    real_part,
    rough_magnitude,
    slope_sizes,
    tightened,
    widen,
)
from ..._numerics.scaled import shifted
from ..._numerics.wide import loosely
from ..conditions import is_pole
from .estimate import Estimate, Job

#: The n-th term is taken to be off by (n + 1) times this many units: a margin that `benchmarks.climb` tests.
TERM_NOISE = 5.0
#: A complex x adds this to `TERM_NOISE`: it was rounded more often, and its direction is multiplied in at each step.
_PHASE_NOISE = 1.0
#: Sizes never fall below this, so that terms which underflow and then grow again are still counted.
LEAST_SIZE = 1e-270
#: A size below this does not keep a sum going. It is well above `LEAST_SIZE`, or a partial that is 0 would never end.
_NEGLIGIBLE = 1e-250
#: Below this cutoff, a quick sum takes its `least_terms` without a test.
_TIGHT_CUTOFF = 1e-12
#: A smaller |x| is taken as this in the sizes, so that its square does not underflow.
_LEAST_RADIUS = 1e-150
#: 1, less what rounding may take from a bound on the ratio of terms.
_ROUNDED_ONE = 1 - 16 * Precision.DOUBLE.unit
#: Above this ratio of terms a geometric bound on the tail is poor, and Kummer's test is tried too.
_SLOW_RATIO = 0.99
#: A smaller relative margin in Kummer's test may be rounding alone.
_LEAST_MARGIN = 1e-6
#: A double-double sum is scaled down by 2^_RESCALE whenever its terms pass that size.
_RESCALE = 200
#: The terms between two tests of convergence. A test costs about as much as a term or two.
_STRIDE = 4
#: The same where a memo keeps the ratios, which makes terms cheaper.
_LONG_STRIDE = 8


class Linear(NamedTuple):
    """intercept + slope n."""

    intercept: Number
    slope: Number = 1
    #: Whether it reaches 0 at a whole n and so ends the series. Its modulus then only shrinks.
    ends: Mask | bool = False

    def at(self, n: Lanes, precision: Precision) -> Number:
        if Precision.of(self.slope) is Precision.WIDE:  # rounded, it could outweigh a sum that cancels
            return precision.round(self.intercept + self.slope * n)
        return precision.sum(self.intercept, self.slope * n)


class Product(NamedTuple):
    """A constant times at most two linear factors."""

    constant: Number
    factors: tuple[Linear, ...] = ()

    def factors_at(self, n: Lanes, scale: Number, precision: Precision) -> list[Number]:
        """The linear ones, and last the constant times the scale."""
        return [*(factor.at(n, precision) for factor in self.factors), precision.round(self.constant) * scale]

    def ratio_bound(self, n: Lanes, inverses: tuple[Lanes, Lanes]) -> Number:
        """A bound on |self(k)| / ((k + 1)(k + Re c)) for all k ≥ n. `inverses` are 1/(n + 1) and 1/(n + Re c).

        Each factor takes one denominator. Such a quotient is largest at k = n or as k → ∞, where it is |slope|.
        Derivatives and slopes are bounded too, since a factor can vanish while they do not.
        """
        bound = magnitude(self.constant)
        for factor, inverse in zip((*self.factors, None, None), inverses, strict=False):
            if factor is None:
                bound = bound * inverse
            else:
                size = magnitude(plain(factor.intercept) + plain(factor.slope) * n)
                bound = bound * (
                    maximum(size * inverse, where(factor.ends, 0, magnitude(factor.slope)))
                    + slope_sizes(factor.intercept) * inverse
                )
        return bound


def _product(*factors: Number) -> tuple[Number, Number]:
    """And its magnitude, before any derivative or slope cancels."""
    product = math.prod(factors)
    return product, math.prod(map(magnitude, factors)) if has_slopes(product) else magnitude(product)


#: For P and for Q: the ratio, and a bound on its magnitude.
Ratios = tuple[tuple[Number, Number], ...]


class Pole(NamedTuple):
    """Says that c = 1 − m − ε, and asks for ε times the series, which stays finite at ε = 0."""

    m: Lanes
    epsilon: Number


class Terms(NamedTuple):
    """t[n] and t[n−1], times powers of a radius, and bounds on them."""

    n: Lanes
    now: Number = 1
    before: Number = 0
    size: Number = 1
    size_before: Number = 0


class Recurrence(NamedTuple):
    """(n + 1)(n + c) t[n+1] = p(n) t[n] + q(n) t[n−1]."""

    c: Number
    p: Product
    q: Product = Product(0)
    #: The true rate over that of the magnitudes, where P and Q cancel however large n is. Below 1 the sizes are no
    #: bounds, and the error needs `drift` as well.
    slack: Number = 1
    pole: Pole | None = None
    #: The number of terms that a tight cutoff nearly always needs. A quick sum takes them without a test.
    least_terms: int = 0
    #: Says that P = (a + n)(b + n) and Q = 0.
    is_gaussian: bool = False

    def ratios(self, n: Lanes, scale: Number, precision: Precision) -> Ratios:
        """P scale and Q scale² over their denominator, each with its magnitude.

        The scale is multiplied in last. It alone may be as small as 1e-308, and a product that has passed through the
        subnormal range has lost digits, which a later factor would magnify. For a gradient it is at least
        `_LEAST_RADIUS`, and goes first, where it meets fewer partials.
        """
        denominator = precision.sum(self.c, n)
        *p_factors, p_scale = self.p.factors_at(n, scale, precision)
        *q_factors, q_scale = self.q.factors_at(n, scale * scale, precision)
        if self.pole is not None:
            denominator = where(n.same(self.pole.m - 1), -1, denominator)
            q_factors.append(where(n.same(self.pole.m), self.pole.epsilon, 1))
        with loosely():
            inverse = 1 / (denominator * (n + 1))
            if isinstance(inverse, Dual):
                return _product(p_scale, *p_factors, inverse), _product(q_scale, *q_factors, inverse)
            return _product(*p_factors, inverse, p_scale), _product(*q_factors, inverse, q_scale)

    def advance(self, terms: Terms, ratios: Ratios, scale: Number = 1, reach: Number = 1) -> Terms:
        """One step. If the ratios were made without x, `scale` stands for it in the terms, and `reach` in the sizes."""
        ((p, p_size), (q, q_size)), reach = ratios, reach * self.slack
        with loosely():
            following = (p * scale) * terms.now + (q * (scale * scale)) * terms.before
        following = tightened(following)
        size = (p_size * reach) * terms.size + ((q_size * (reach * reach)) * terms.size_before + LEAST_SIZE)
        if not equals(self.slack, 1):
            size = map_leaves(maximum, size, magnitude(following))
        return Terms(terms.n + 1, following, terms.now, size, terms.size)

    def term(self, terms: Terms) -> tuple[Number, Number]:
        """The n-th term, and its bound."""
        weight = 1 if self.pole is None else where(terms.n < self.pole.m, self.pole.epsilon, 1)
        return terms.now * weight, terms.size * magnitude(weight)

    def tail(self, terms: Terms, reach: Number) -> Number:
        """A bound on the sum of all later terms, at |x| = reach; inf while a denominator can shrink or a term grow.

        With bounds p and q on the later ratios, s[k+1] ≤ p s[k] + q s[k−1]. Summing that over k ≥ n gives

            tail ≤ ((p + q) s[n] + q s[n−1]) / (1 − p − q).
        """
        n, reach = terms.n, reach * self.slack
        distance = n + real_part(self.c)
        both = 1 / ((n + 1) * distance)
        inverses = _, over_distance = both * distance, both * (n + 1)
        over_c = reach * (1 + slope_sizes(self.c) * over_distance)
        p, q = self.p.ratio_bound(n, inverses) * over_c, self.q.ratio_bound(n, inverses) * over_c * reach
        settled = (distance > 0.5) & (plain(p + q) < _ROUNDED_ONE)
        bound = ((p + q) * terms.size + q * terms.size_before) * (1 / (_ROUNDED_ONE - p - q))
        bound = where(settled, bound, map_leaves(lambda _: math.inf, bound))
        if not self.is_gaussian or self.pole is not None or has_slopes(bound):
            return bound
        is_slow = (p > _SLOW_RATIO) & (reach < 1)
        return if_any(is_slow, lambda bound: minimum(bound, self._tail_in_unit_disk(terms)), bound)

    def _tail_in_unit_disk(self, terms: Terms) -> Lanes:
        """Kummer's test, for terms that fall because c is large, however near |x| is to 1.

        Let T[k] bound the terms at |x| = 1, and w[k] = k + Re c − 1. From n on, w[k + 1] T[k + 1] / T[k] is at most
        k − n + growth. So w[k] T[k] − w[k + 1] T[k + 1] ≥ margin T[k], and the sum of those telescopes.
        """
        n = terms.n
        first, second = (magnitude(plain(factor.intercept) + n) for factor in self.p.factors)
        growth = maximum(first * second / (n + 1), first + second - (n + 1))
        margin = n + real_part(self.c) - 1 - growth
        return where(margin > 1 + _LEAST_MARGIN * growth, terms.size * growth / margin, math.inf)


def gaussian(a: Number, b: Number, c: Number, may_end: bool = False) -> Recurrence:
    """That of the defining series."""
    factors = tuple(Linear(x, ends=may_end and is_pole(x)) for x in (a, b))
    return Recurrence(c, Product(1, factors), is_gaussian=True)


def smaller_first(a: Number, b: Number) -> tuple[Number, Number]:
    """The bound on the tail of that series divides the second parameter by c, so the larger goes there."""
    return where(largest_part(plain(a)) > largest_part(plain(b)), (b, a), (a, b))


class _Sum(NamedTuple):
    """The state of `sum_recurrence`. Terms and sums are in units of 2^exponent."""

    #: Of the lane that has run longest.
    steps: Index
    terms: Terms
    #: The term t[0], and the sum of the others. They are kept apart so that F − 1 keeps its digits.
    first: Number
    rest: Number = 0
    #: Σ (n + 1) s[n] over the rest.
    spread: Number = 0
    #: The sizes of terms beyond the number that was asked for.
    dropped: Number = 0
    #: (x/|x|)^n, where only |x| goes into the terms.
    phase: Number = 1
    exponent: Number = 0


def exceeds(x: Number, y: Number) -> Mask:
    """Whether any part of one magnitude is above that of another, and not negligible."""
    found = Mask.of(False)
    for larger in leaves(map_leaves(lambda p, q: Lanes.of(p) > q + _NEGLIGIBLE, x, y)):
        found = found | larger
    return found


def _with_slopes(terms: Terms, direction: Number) -> Terms:
    """Give the bounds the partials of direction^n, for |direction| ≤ 1. That is cheaper than carrying them along."""
    if not isinstance(direction, Dual):
        return terms
    now, before = (magnitude(direction).chained(1, n) for n in (terms.n, maximum(terms.n - 1, 0)))
    return terms._replace(size=terms.size * now, size_before=terms.size_before * before)


def sum_recurrence(recurrence: Recurrence, x: Number, job: Job, ends_at: Number = None) -> Estimate:
    """Σ t[n] x^n. Given `ends_at`, the number of terms that are not 0, the first one is added exactly."""
    precision = job.precision
    radius = maximum(magnitude(plain(x)), _LEAST_RADIUS)
    is_dual = isinstance(x, Dual)
    reach = Dual(radius, *magnitude(x).partials) if is_dual else radius
    # Real terms are cheaper than complex ones, so only the size of a complex x goes into them.
    is_split = isinstance(plain(x), Complex) or is_dual
    scale = precision.round(radius) if is_split else x
    direction: Number = x / scale if is_split else 1
    stride = _STRIDE if job.memo is None else _LONG_STRIDE
    kept_ratios = None if job.memo is None else job.memo.terms(lambda n: recurrence.ratios(n, 1, precision), stride)

    limits = [limit - 1 for limit in (job.terms, ends_at) if limit is not None]
    last = reduce(minimum, limits) if limits else None

    def add_term(kept: Any, j: Index, now: _Sum) -> _Sum:
        """The j-th of a stride. `kept` has that stride's ratios from the memo, or is None."""
        if kept is None:
            terms = recurrence.advance(now.terms, recurrence.ratios(now.terms.n, scale, precision))
        else:
            terms = recurrence.advance(now.terms, kept[j], scale, radius)
        term, size = recurrence.term(_with_slopes(terms, direction))
        phase = now.phase * (direction.value if is_dual else direction)
        power = direction.chained(phase, terms.n * now.phase) if is_dual else phase
        dropped = now.dropped
        if job.terms is not None or (last is not None and is_dual):
            # The recurrence runs on to the end of its stride, with terms of 0 if it has ended by itself. What is not
            # wanted counts for the tail.
            is_wanted = terms.n <= last
            dropped = dropped if job.terms is None else dropped + where(is_wanted, 0, size)
            term, size = where(is_wanted, (term, size), (0, 0))
        rest, spread = now.rest + term * power, now.spread + size * (terms.n + 1)
        return _Sum(now.steps + 1, terms, now.first, rest, spread, dropped, phase, now.exponent)

    def going(now: _Sum, counts: Mask) -> Mask:
        """Until the tail is below the cutoff, or below a share of the rounding error that the sum has anyway."""
        so_far = now.rest + now.first if ends_at is None else now.rest
        enough = job.cutoff * rough_magnitude(so_far) + precision.unit / 4 * now.spread
        # The bound on the tail is dear. A quick sum goes by the last terms, and has it only in its error.
        terms = _with_slopes(now.terms, direction)
        latest = (terms.size + terms.size_before * reach) * reach
        open_ended = exceeds(latest, enough) | (now.terms.n + real_part(recurrence.c) <= 0.5)
        if not job.is_quick:
            is_due = counts & ~open_ended
            open_ended = if_any(is_due, lambda _: exceeds(recurrence.tail(terms, reach), enough), open_ended)
        open_ended = open_ended & (now.terms.n < job.most_terms)
        if job.terms is not None:
            open_ended = open_ended | (job.terms < math.inf)
        return open_ended if last is None else open_ended & (now.terms.n < last)

    def step(now: _Sum) -> _Sum:
        now = count(stride, partial(add_term, kept_ratios and kept_ratios(now.steps)), now)
        return _rescaled(now) if precision is Precision.WIDE else now

    start = Terms(Lanes.of(0))
    first, _ = recurrence.term(start)
    begun = _Sum(Index.of(0), start, first if job.terms is None else where(job.terms > 0, first, 0))
    if job.is_quick and recurrence.least_terms and recurrence.pole is None:
        untested = (job.cutoff < _TIGHT_CUTOFF).as_index() * recurrence.least_terms
        begun = count(untested, partial(add_term, None), begun)
    end = repeat_freely(going, step, begun)
    tail, used = (
        recurrence.tail(_with_slopes(end.terms, direction), reach) + end.dropped,
        end.terms.n if last is None else minimum(end.terms.n, last),
    )
    if job.terms is not None:
        tail = tail + where(job.terms > 0, 0, magnitude(first))
    if ends_at is None:
        value, spread = end.rest + end.first, end.spread + magnitude(end.first)
    else:
        value, spread, tail = widen(end.rest) + end.first, end.spread, where(used + 1 < ends_at, tail, 0)
    # Once the terms are small, each addition still rounds the sum, and all may do so in one direction. A quick
    # sum is short, and its roundings are unrelated: 2 + n/8 is at least √n.
    added = rough_magnitude(end.rest) * (2 + used * 0.125 if job.is_quick else used)
    noise = TERM_NOISE + _PHASE_NOISE * isinstance(plain(x), Complex)
    return Estimate(value, precision.unit * (noise * spread + added) + tail, end.exponent, used + 1)


def _rescaled(now: _Sum) -> _Sum:
    k = where(largest_part(now.terms.size) > 2.0**_RESCALE, _RESCALE, 0)
    n, *scaled = now.terms
    terms = Terms(n, *shifted(tuple(scaled), -k))
    first, rest, spread, dropped = shifted((now.first, now.rest, now.spread, now.dropped), -k)
    return _Sum(now.steps, terms, first, rest, spread, dropped, now.phase, now.exponent + k)
