"""The error of a recurrence whose P and Q cancel however large n is, so that magnitudes would outgrow its terms.

With ratios p and q, and any sequence r, the differences D[n] = t[n] − r[n−1] t[n−1] obey

    D[n+1] = (p − r[n]) D[n] + (q + (p − r[n]) r[n−1]) t[n−1],   t[n+1] = r[n] t[n] + D[n+1].

If r is the ratio of one solution, the coupling nearly vanishes, and these magnitudes grow no faster than solutions do.
The errors of t and D obey the same two equations, with a fresh rounding added in each step.
"""

import math
from typing import NamedTuple

from ..._lanes.control import repeat
from ..._lanes.trees import map_leaves, where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.precision import Precision, magnitude, plain, real_part, slope_sizes
from .estimate import MAX_TERMS
from .recurrence import TERM_NOISE, Product, Recurrence, Terms, exceeds

DOUBLE = Precision.DOUBLE


class Splitting(NamedTuple):
    """r[n] = root/(n + 1), and (n + 1)(n + c) D[n+1] = kept D[n] + coupled t[n]."""

    root: Product
    kept: Product
    coupled: Product

    def ratio(self, n: Lanes, radius: Lanes) -> Number:
        return math.prod(self.root.factors_at(n, radius, DOUBLE)) / (n + 1)

    def tail(self, c: Number, n: Lanes, radius: Lanes, term: Number, difference: Number) -> Number:
        """A bound on the terms after the n-th: the sum of that system's solution, with its largest later ratios."""
        distance = n + real_part(c)
        inverses = over_n, over_distance = 1 / (n + 1), 1 / distance
        r, over_c = self.root.ratio_bound(n, (over_n, Lanes.of(1))) * radius, 1 + slope_sizes(c) * over_distance
        kept, coupled = (x.ratio_bound(n, inverses) * over_c * radius for x in (self.kept, self.coupled))
        rate = r + coupled / (1 - kept)
        bound = (rate * term + kept * difference / (1 - kept)) / (1 - rate)
        is_settled = (distance > 0.5) & (plain(kept) < 1) & (plain(rate) < 1)
        return where(is_settled, bound, map_leaves(lambda _: math.inf, bound))


class _Errors(NamedTuple):
    terms: Terms
    going: Mask
    #: The errors of t[n], t[n−1] and D[n].
    now: Number = 0
    before: Number = 0
    difference: Number = 0
    #: The error of the sum so far.
    total: Number = 0
    #: A bound on the terms after t[n].
    tail: Number = 0


def drift(recurrence: Recurrence, splitting: Splitting, radius: Lanes, length: Lanes) -> Number:
    """The error of a sum of `length` terms at |x| = radius, in float64.

    Later terms are added until their tail has a bound.
    """

    def step(old: _Errors) -> _Errors:
        n = old.terms.n
        (p, p_size), (q, q_size) = ratios = recurrence.ratios(n, radius, DOUBLE)
        r, r_before = splitting.ratio(n, radius), splitting.ratio(maximum(n - 1, 0), radius)
        fresh = TERM_NOISE * DOUBLE.unit * (p_size * magnitude(old.terms.now) + q_size * magnitude(old.terms.before))
        difference = magnitude(p - r) * old.difference + magnitude(q + (p - r) * r_before) * old.before + fresh
        # Where the terms of the recurrence do not cancel, its own magnitudes are the better bound.
        carried, direct = magnitude(r) * old.now, p_size * old.now + q_size * old.before + fresh
        now, difference = map_leaves(minimum, (carried + difference, difference), (direct, direct + carried))
        terms = recurrence.advance(old.terms, ratios)
        size = magnitude(terms.now) + now
        # A term that was summed adds its error, and a later one its whole size.
        _, added = recurrence.term(terms._replace(size=where(terms.n < length, now, size)))
        total = old.total + added
        tail = splitting.tail(recurrence.c, terms.n, radius, size, magnitude(terms.now - r * terms.before) + difference)
        is_open = (terms.n < length) | exceeds(tail, total)
        going = is_open & (terms.n < 2 * MAX_TERMS) & (plain(total) < math.inf)
        return _Errors(terms, going, now, old.now, difference, total, tail)

    end = repeat(lambda errors: errors.going, step, _Errors(Terms(Lanes.of(0)), Mask.of(True)))
    return end.total + end.tail
