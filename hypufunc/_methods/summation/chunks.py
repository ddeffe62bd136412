"""The defining series of one point in double-double, with a chunk of its terms in each lane.

F = Σ t[n], with t[n+1] = t[n] x (a + n)(b + n) / ((c + n)(n + 1)) (DLMF 15.2.1).

A chunk is summed as if it started with the term 1, over a common denominator, which spares a division in each step. The
product of the chunks before it then gives its weight. So one point is as fast as many, and none waits for a neighbour
whose series is longer. A round does one chunk in each lane, and rounds go on until the tail is small.

Each step adds a fixed noise to a term, so the error is noise · u · Σ n |t[n]|, plus the tail of `recurrence.py`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from operator import add
from typing import NamedTuple

from ..._lanes.across import from_lane, moved_up, over_lanes, running
from ..._lanes.control import count, if_any, repeat, subroutine
from ..._lanes.listing import listing
from ..._lanes.trees import map_leaves, where
from ..._lanes.values import Index, Lanes, Mask, Number, lane_numbers, largest_index, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import nearest_integer, rough_log
from ..._numerics.precision import Precision, magnitude, narrow, rough_magnitude, tightened, widen
from ..._numerics.scaled import binary_exponent, power_of_two, shifted
from ..._numerics.wide import Wide, loosely
from ..conditions import degree
from .estimate import Estimate
from .recurrence import LEAST_SIZE, Terms, gaussian, smaller_first

_UNIT = Precision.WIDE.unit
#: A longer chunk would sooner overflow, and its low parts would drift further.
_LONGEST_CHUNK = 32
#: Each step adds to a term an error of _STEP_NOISE + _NOISE_PER_TERM · (length of a chunk), in units of 16u², with
#: u = 2^−53. A numerator has a low part of 7u and an error of 54u², a denominator 3u and 5u². The j-th products of a
#: chunk drop and round 63j u² and 15j u², and the sum's are alike. Complex products lose up to √8 times as much.
_STEP_NOISE = 7
_NOISE_PER_TERM = 2.5
#: A round takes _SPARE_SHARE · (expected terms) + _SPARE_TERMS, since another round costs as much as a hundred terms.
_SPARE_SHARE = 1.1
_SPARE_TERMS = 24
#: A sum that is not done goes on for at least this share of its terms.
_LEAST_SHARE = 0.2
#: Of a common denominator, whose square and low part must keep their digits.
_RANGE = 2.0**480
#: A chunk's sum above this could not be scaled to the others.
_LARGEST_CHUNK = 2.0**900


def _factor(x: Number) -> Callable[[Lanes], Number]:
    """n -> x + n, with a low part that is small beside the sum even where that cancels."""
    if isinstance(x, Complex):
        real = _factor(x.real)
        return lambda n: Complex(real(n), x.imag)
    whole = nearest_integer(narrow(x))
    fraction, is_huge = tightened(x - whole), where(abs(whole) > 2.0**52, 1, 0)
    # n goes to the part that takes it without rounding. A huge whole is then still the larger of the two.
    large, small = whole, where(is_huge > 0, Wide(0, fraction.high), fraction)
    return lambda n: Wide.ordered_sum(large + n * (1 - is_huge), small.high + n * is_huge, small.low)


class _Weight(NamedTuple):
    """A product of ratios and a bound on it, both times 2^exponent. Rounding and underflow are small beside that."""

    value: Number = 1
    size: Number = 1
    exponent: Number = 0

    def times(self, other: _Weight) -> _Weight:
        return _Weight(self.value * other.value, self.size * other.size, self.exponent + other.exponent)

    def normalised(self) -> _Weight:
        k = binary_exponent(self.size)
        return _Weight(shifted(self.value, -k), shifted(self.size, -k), self.exponent + k)


class _Chunk(NamedTuple):
    """Its latest term and its sum, each with a bound, over a common denominator."""

    n: Lanes
    denominator: Number = 1
    term: Number = 1
    total: Number = 0
    size: Number = 1
    sizes: Number = 0

    def divided(self) -> _Chunk:
        inverse = 1 / tightened(self.denominator)
        scale = where((magnitude(inverse) < _RANGE) & (magnitude(inverse) > 1 / _RANGE), magnitude(inverse), math.nan)
        term, total = (tightened(x) * inverse for x in (self.term, self.total))
        return _Chunk(self.n, 1, term, total, self.size * scale, self.sizes * scale)


class _Sum(NamedTuple):
    """Of the terms from 1 to n, in parts that the lanes hold, over 2^exponent."""

    n: Lanes
    going: Mask
    #: How many more terms are expected.
    left: Lanes
    #: The longest chunk so far.
    longest: Number = 0
    #: The term t[n].
    latest: _Weight = _Weight()
    total: Number = 0
    #: Σ n |term|
    spread: Number = 0
    tail: Number = 0
    exponent: Number = 0


@subroutine
def sum_in_chunks(a: Number, b: Number, c: Number, x: Number, terms: Lanes, most: Lanes, cutoff: Lanes) -> Estimate:
    """F(a, b; c; x), expected to take `terms` terms and given up at `most`.

    All lanes hold the same arguments, and c is no pole.
    """
    width, last, radius = listing().width, degree(a, b), magnitude(x)
    first, second, third = map(_factor, (a, b, c))

    def add_term(scale: Lanes, scaled_x: Number, scaled_radius: Lanes, _: Index, now: _Chunk) -> _Chunk:
        """Numerator and denominator are both multiplied by the scale."""
        n = now.n
        with loosely():
            above, below = first(n) * second(n), third(n) * ((n + 1) * scale)
            term = now.term * (above * scaled_x)
            denominator, total = now.denominator * below, now.total * below + term
        size = now.size * (magnitude(above) * scaled_radius) + LEAST_SIZE
        return _Chunk(n + 1, denominator, term, total, size, now.sizes * magnitude(below) + size)

    def add_chunks(now: _Sum) -> _Sum:
        length = minimum(
            maximum(0, minimum(_SPARE_SHARE * now.left + _SPARE_TERMS, last - now.n) * (1 / width)).floor() + 1,
            _LONGEST_CHUNK,
        )
        start = now.n + lane_numbers() * length
        # This keeps the common denominator in range.
        scale = power_of_two(-binary_exponent((rough_magnitude(narrow(c) + start) + length) * (start + length)))
        chunk = count(
            largest_index(length),
            partial(add_term, scale, map_leaves(lambda part: part * scale, x), radius * scale),
            _Chunk(start),
        )
        chunk = chunk.divided()
        # The weight of each chunk is the product of those before it.
        own = _Weight(chunk.term, chunk.size).normalised()
        after = now.latest.times(running(_Weight.times, own, _Weight()))
        before, latest = moved_up(after, 1, now.latest), from_lane(after, -1).normalised()
        # The chunks are added at the exponent of the largest.
        level = maximum(before.exponent + binary_exponent(chunk.sizes), now.exponent)
        top = over_lanes(maximum, level, Lanes.of(0))
        sizes = where(chunk.sizes < _LARGEST_CHUNK, chunk.sizes, math.nan)
        fresh = shifted((before.value * chunk.total, before.size * sizes * chunk.n), before.exponent - top)
        total, spread = map(add, shifted((now.total, now.spread), now.exponent - top), fresh)
        n, size = now.n + width * length, shifted(latest.size, latest.exponent - top)
        rough, all_spread = over_lanes(lambda p, q: tuple(map(add, p, q)), (narrow(total), spread), (0, 0))
        # F − 1 keeps its digits too, for the logarithm.
        enough = cutoff * minimum(*map(rough_magnitude, (rough, rough + shifted(1, -top)))) + _UNIT * all_spread
        bound = gaussian(*smaller_first(a, b), c, may_end=True).tail
        tail = if_any(size <= enough, lambda _: bound(Terms(n, size=size + LEAST_SIZE * _UNIT), radius), math.inf)
        tail = where(n < last, tail, 0)
        # The next round is planned as if the terms went on falling at their present rate.
        rate = rough_magnitude(narrow(first(n)) * narrow(second(n))) * radius / (rough_magnitude(third(n)) * (n + 1))
        left = where(rate < 1, rough_log(size / (enough * (1 - rate)) + 1) / -rough_log(rate), n)
        left = maximum(maximum(terms - n, _LEAST_SHARE * n), left)
        going = ~(tail <= enough) & (n < most) & (all_spread < math.inf)
        return _Sum(n, going, left, maximum(length, now.longest), latest, total, spread, tail, top)

    end = repeat(lambda now: now.going, add_chunks, _Sum(Lanes.of(0), Mask.of(True), terms))
    total, spread = (over_lanes(add, part, 0) for part in (end.total, end.spread))
    value = widen(total) + shifted(1, -end.exponent)
    noise = (_STEP_NOISE + _NOISE_PER_TERM * end.longest) * (math.sqrt(8) if isinstance(x, Complex) else 1)
    return Estimate(value, noise * _UNIT * spread + end.tail, end.exponent, minimum(end.n, last) + 1)
