"""F at large parameters of any sign, by unit steps from small ones (the contiguous relations, DLMF 15.5(ii)).

The pair (f, g) = (F, zF′) at (a, b, c) gives the pair at a ± 1, b ± 1 or c ± 1, by a 2 × 2 matrix. The steps follow a
straight *ray* from its *small end*, where the parameters are of order 1, to the target. The pair at the small end is a
subproblem for the ladder. All is in double-double, and the cost is linear in the parameters.

Along a ray F is either the growing solution of these steps or the falling one (Gil, Segura and Temme 2007):

1. The walk goes forward. If F grows, that is stable, and gives the result.
2. Otherwise it loses its digits. A walk back from beyond the target, from any start, then turns into a multiple of the
   falling solution (Miller's algorithm).
3. That walk goes on to the small end. If it points the way that (F, zF′) does there, their ratio is the multiple.

Region: any parameters, and |z|, 1/|z| and 1/|1 − z| below 1e20.

Error: it is followed in two parts, since a bound by magnitudes would outgrow it. Let (δf, δg) be the pair's error.
*Across* the solution it is the Wronskian |f δg − g δf|, which each step multiplies by exactly its determinant. *Along*
the solution it is |δf/f|, which only adds up: each step adds its own rounding, and what the part across leaks into f.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from ..._lanes.control import count, if_any, repeat
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, intrinsic, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import exp, log, nearest_integer
from ..._numerics.precision import (
    Precision,
    largest_part,
    magnitude,
    narrow,
    real_part,
    rough_magnitude,
    tightened,
    widen,
)
from ..._numerics.scaled import Scaled, binary_exponent, shifted
from ..._numerics.wide import loosely
from ..conditions import Conditions, is_within
from ..declaration import Declaration, Parameters
from ..summation.estimate import Estimate

#: The error of one step, relative to the size of its terms.
_NOISE = 4 * Precision.WIDE.unit
#: At the small end 0, a, b and c are at least this far apart, unless they are nearer at the target. Then no step
#: divides by 0.
_LEAST_GAP = 1.25
#: The forward walk is given up at this relative error.
_LOST = 1e-6
#: Below this relative error a walk's result is kept.
_KEPT = 1e-15
#: A forward walk that is given up after r rounds has lost some twenty digits. The walk back gains them in as many, so
#: it starts `_RUN_UP` × r + 4 rounds beyond the target.
_RUN_UP = 1.25
#: F is the falling solution only if its share of the growing one is 0. Any other share is a product of sines of the
#: exponents and of powers of z at the small end, times a moderate number, which is taken to be above this.
_MODERATE = 1e-4
#: A share is taken for 0 only below this in any case, since the rounding of a parameter may leave another sine near 0.
_LEAST_SHARE = 1e-18
#: A step multiplies by up to z or 1/z, and the squares of a round's results must stay in range.
_WALKED_Z = 1e20


def moves(a: Number, b: Number, c: Number) -> tuple[Number, ...]:
    """The signed number of steps that a, b and c take from the small end to the target.

    Sort 0, Re a, Re b and Re c. Each gap between neighbours is shrunk by whole steps, which keeps their order, and so
    the signs of a, b, c, c − a and c − b.
    """
    points = [Lanes.of(0), *map(real_part, (a, b, c))]
    ordered = list(points)
    for i, j in (0, 1), (2, 3), (0, 2), (1, 3), (1, 2):  # a sorting network
        ordered[i], ordered[j] = minimum(ordered[i], ordered[j]), maximum(ordered[i], ordered[j])
    gaps = [(high, maximum(high - low - _LEAST_GAP, 0).floor()) for low, high in pairwise(ordered)]
    origin, *places = (sum(where(high <= x, steps, 0) for high, steps in gaps) for x in points)
    return tuple(place - origin for place in places)


def small_end(a: Number, b: Number, c: Number) -> Parameters:
    first, second, third = (x - n for x, n in zip((a, b, c), moves(a, b, c), strict=True))
    return first, second, third


class _Step(NamedTuple):
    """(f, g) becomes `combine(f, g, *coefficients)`/divisor.

    `combine` has only sums and products, so run on magnitudes it gives the size of its terms.
    """

    combine: Callable[..., tuple[Number, Number]]
    coefficients: tuple[Number, ...]
    divisor: Number
    #: The modulus of the determinant of `combine`.
    determinant: Lanes
    #: The modulus of its entry ∂(new f)/∂g.
    coupling: Number


class _Place(NamedTuple):
    """What the steps need of z."""

    z: Number
    #: z/(1 − z) and its reciprocal.
    y: Number
    over_y: Number
    #: |1 − z| and |y|.
    distance: Lanes
    size_of_y: Lanes


def _raise_a(a: Number, b: Number, c: Number, at: _Place) -> _Step:
    """a f₊ = a f + g,   a g₊ = y b (a f + g) + (1 + y)(a − c + 1) g."""

    def combine(f: Number, g: Number, a: Number, b: Number, k: Number, y: Number) -> tuple[Number, Number]:
        following, part = a * f + g, k * g
        return following, y * (b * following + part) + part

    k = a - c + 1
    return _Step(combine, (a, b, k, at.y), a, magnitude(narrow(a) * narrow(k)) / at.distance, 1)


def _lower_a(a: Number, b: Number, c: Number, at: _Place) -> _Step:
    """(c − a) f₋ = (c − a) f + h,   (c − a) g₋ = (1 − a) h,   where h = (1 − z) g − b z f."""

    def combine(f: Number, g: Number, b: Number, k: Number, lowered: Number, minus_z: Number) -> tuple[Number, Number]:
        h = g + minus_z * (g + b * f)
        return k * f + h, lowered * h

    k, lowered = c - a, 1 - a
    return _Step(combine, (b, k, lowered, -at.z), k, magnitude(narrow(k) * narrow(lowered)) * at.distance, at.distance)


def _raise_c(a: Number, b: Number, c: Number, at: _Place) -> _Step:
    """d f₊ = (c − a − b) f + g/y,   d g₊ = a b f − c g/y,   where d = (c − a)(c − b)/c."""

    def combine(f: Number, g: Number, s: Number, ab: Number, minus_c: Number, over_y: Number) -> tuple[Number, Number]:
        h = over_y * g
        return s * f + h, ab * f + minus_c * h

    gaps, coupling = (c - a) * (c - b), 1 / at.size_of_y
    return _Step(combine, (c - a - b, a * b, -c, at.over_y), gaps / c, magnitude(gaps) * coupling, coupling)


def _lower_c(a: Number, b: Number, c: Number, at: _Place) -> _Step:
    """(c − 1) f₋ = (c − 1) f + g,   (c − 1) g₋ = y (a b f + (a + b − c + 1) g)."""

    def combine(f: Number, g: Number, lowered: Number, k: Number, ab: Number, y: Number) -> tuple[Number, Number]:
        return lowered * f + g, y * (k * g + ab * f)

    lowered = c - 1
    gaps = narrow(lowered - a) * narrow(lowered - b)
    return _Step(combine, (lowered, a + b - lowered, a * b, at.y), lowered, magnitude(gaps) * at.size_of_y, 1)


class _Pair(NamedTuple):
    """(F, zF′) = (f, g) 2^exponent/divisor, with the two parts of its error."""

    f: Number
    g: Number
    across: Number
    along: Number = 0
    divisor: Number = 1
    exponent: Number = 0

    def after(self, step: _Step) -> _Pair:
        with loosely():
            loose, divisor = step.combine(self.f, self.g, *step.coefficients), self.divisor * step.divisor
        f, g = tightened(loose)
        before, size = rough_magnitude(self.f), rough_magnitude(f)
        gross_f, gross_g = step.combine(before, rough_magnitude(self.g), *map(rough_magnitude, step.coefficients))
        across = step.determinant * self.across + _NOISE * (size * gross_g + rough_magnitude(g) * gross_f)
        # The factor 1.2 covers the excess of the two rough magnitudes in the divisor.
        along = self.along + (step.coupling * self.across + _NOISE * gross_f * before) * (1.2 / (before * size))
        return _Pair(f, g, across, along, divisor, self.exponent)

    def rescaled(self) -> _Pair:
        up, (divisor, down) = (
            binary_exponent(largest_part((self.f, self.g))),
            Scaled(tightened(self.divisor)).normalised(),
        )
        f, g = shifted((self.f, self.g), -up)
        return _Pair(f, g, shifted(self.across, -2 * up), self.along, divisor, self.exponent + up - down)

    def value(self) -> Scaled:
        return Scaled(self.f / self.divisor, self.exponent)


class _Position(NamedTuple):
    pair: _Pair
    round_: Lanes
    #: The steps of a, b and c from the small end.
    offsets: tuple[Lanes, ...]


class _Ray(NamedTuple):
    """It is walked in *rounds*. In each, the parameter that goes farthest takes a step, and the others at most one."""

    small: Parameters
    moves: tuple[Lanes, ...]
    rounds: Lanes
    at: _Place

    def offsets(self, round_: Lanes) -> tuple[Lanes, ...]:
        return tuple(intrinsic("trunc", n * round_ / self.rounds) for n in self.moves)

    def walk(self, pair: _Pair, first: Lanes, last: Lanes, limit: Lanes) -> tuple[_Pair, Lanes]:
        """From one round to another, or until the error passes the limit. Also the round that was reached."""
        direction = intrinsic("copysign", 1, last - first)

        def take_round(now: _Position) -> _Position:
            pair, round_, old = now
            round_ = round_ + where(going(now), direction, 0)
            new = self.offsets(round_)
            up_a, up_b, up_c = (x - y for x, y in zip(new, old, strict=True))
            with loosely():  # a parameter that moves stays away from 0
                a, b, c = (x + n for x, n in zip(self.small, old, strict=True))

            def step_if(is_due: Mask, kind: Callable[..., _Step], pair: _Pair, *parameters: Number) -> _Pair:
                return if_any(is_due, lambda pair: pair.after(kind(*parameters, self.at)), pair)

            # c rises first and falls last, which keeps it from meeting an a or b that moves with it.
            pair = step_if(up_c > 0, _raise_c, pair, a, b, c)
            c = if_any(up_c > 0, lambda c: c + 1, c)

            def step_first(_: Index, now: tuple[Number, ...]) -> tuple[Number, ...]:
                """Step a, and exchange it with b, so that the same code steps b next."""
                pair, a, b, up_a, up_b = now
                pair = step_if(up_a < 0, _lower_a, step_if(up_a > 0, _raise_a, pair, a, b, c), a, b, c)
                with loosely():
                    return pair, b, a + up_a, up_b, up_a

            pair, a, b, *_ = count(2, step_first, (pair, a, b, up_a, up_b))
            return _Position(step_if(up_c < 0, _lower_c, pair, a, b, c).rescaled(), round_, new)

        def going(now: _Position) -> Mask:
            return ((last - now.round_) * direction > 0) & (Lanes.of(now.pair.along) <= limit)

        # A lane that has arrived takes no step, and rescaling it again changes nothing.
        end = repeat(lambda now: going(now).any(), take_round, _Position(pair, first, self.offsets(first)))
        return end.pair, end.round_


def _least_share(small: Parameters, z: Number) -> Lanes:
    """A lower bound for the share of the growing solution in F at the small end, unless it is 0; see `_MODERATE`."""
    a, b, c = small
    size, distance = log(magnitude(z)), log(magnitude(1 - z))
    spread = magnitude(1 - c) * minimum(size, 0) + magnitude(c - a - b) * minimum(distance, 0)
    # A sine of a complex exponent is the sum of two parts that differ by this much.
    spread = spread - 2 * math.pi * sum(abs(Complex.of(narrow(x)).imag) for x in small)
    share = _MODERATE * exp(spread - magnitude(a - b) * maximum(size, 0)).unscaled()
    for x in (a, b, c, c - a, c - b):
        offset = magnitude(x - nearest_integer(real_part(x)))
        share = share * where(offset.same(0), 1, minimum(math.pi * offset, 1))
    return minimum(share, _LEAST_SHARE)


class _Passes(NamedTuple):
    pair: _Pair
    result: Estimate
    #: The round in which the forward walk ended.
    reached: Lanes
    #: The value with which the last pass ended. After the second, that is the walk back's at the target.
    at_target: Scaled = Scaled(1)


def evaluate(a: Number, b: Number, c: Number, z: Number, value: Estimate, raised: Estimate) -> Estimate:
    """`value` and `raised` are F at `small_end`, and with each of those parameters raised by 1, without exponents."""
    small, steps, z = small_end(a, b, c), moves(a, b, c), widen(z)
    y = z / (1 - z)
    ray = _Ray(small, steps, reduce(maximum, map(abs, steps)), _Place(z, y, 1 / y, magnitude(1 - z), magnitude(y)))
    small_a, small_b, small_c = small
    weight = z * small_a * small_b / small_c  # DLMF 15.5.1
    f, g, size = value.value, weight * raised.value, rough_magnitude(value.value)
    g_error = (raised.error + _NOISE * rough_magnitude(raised.value)) * rough_magnitude(weight)
    seed = _Pair(f, g, size * g_error + rough_magnitude(g) * value.error, value.error / size)
    terms = sum(map(abs, steps))

    def estimate(scaled: Scaled, error: Lanes) -> Estimate:
        return Estimate(scaled.mantissa, error * rough_magnitude(scaled.mantissa), scaled.exponent, terms)

    def take_pass(k: Index, now: _Passes) -> _Passes:
        """The three walks of the module's docstring. As one loop, the steps are compiled only once."""
        is_forward, is_run_up = k.same(0), k.same(1)
        is_due = is_forward | ~(Lanes.of(now.result.error) <= _KEPT * rough_magnitude(now.result.value))
        far = ray.rounds + (_RUN_UP * now.reached).floor() + 4
        # Any start will do for the walk back, such as f = 1 and an irrational share of `slope` for g. The true zF′/F is
        # a root of the equation's leading terms, and so at most `slope`. The start's error across is set to 16 slope²:
        # it holds F times up to slope/(distance of the roots), and next to a turning point that distance is about 1.
        slope = (far / ray.rounds) * (terms + 1) * (1 + ray.at.size_of_y)
        anywhere = _Pair(1, 0.6180339887 * slope, 16 * slope * slope)
        start = where(is_forward, seed, where(is_run_up, anywhere, now.pair._replace(along=0)))
        first, last = where(is_forward, (0, ray.rounds), where(is_run_up, (far, ray.rounds), (ray.rounds, 0)))
        end, reached = ray.walk(start, where(is_due, first, last), last, where(is_run_up, math.inf, _LOST))
        found, error = end.value(), where(reached.same(last), end.along, math.inf)

        # At the small end, the walk back must point the way that F does.
        scale = size * rough_magnitude(end.f)
        doubt = end.across * size / rough_magnitude(end.f) + seed.across * rough_magnitude(end.f) / size
        is_falling = magnitude(end.f * g - end.g * f) + doubt <= _least_share(small, z) * (
            scale + size * rough_magnitude(end.g)
        )
        back = now.at_target.times(Scaled(f)).over(found)
        found, error = where(is_forward, (found, error), (back, where(is_falling, error + seed.along, math.inf)))
        is_better = is_forward | (is_due & ~is_run_up & (error < _KEPT))
        result = where(is_better, estimate(found, error), now.result)
        return _Passes(end, result, where(is_forward, reached, now.reached), end.value())

    return count(3, take_pass, _Passes(seed, Estimate(0, 0, 0, 0), Lanes.of(0))).result


def rounds_of(p: Conditions) -> Lanes:
    """The number of steps of the parameter that goes farthest."""
    return reduce(maximum, map(abs, moves(*p.parameters)))


def is_valid(p: Conditions) -> Mask:
    return p.goal.allows_subproblems & p.is_in_reach & is_within(p.z, _WALKED_Z) & (rounds_of(p) > 0)


METHOD = Declaration("contiguous", 20, "#7b1fa2", "Unit steps of the parameters, from small ones.", has_gradient=False)
