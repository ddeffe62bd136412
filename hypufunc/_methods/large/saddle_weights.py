"""How much of a saddle's path of descent the path [0, 1] holds: count where the saddle's path of ascent crosses it.

A crossing counts ±1, times the ratio of the integrand's branches on the two paths, which is a product of powers of
e_j = exp(2πi p_j). At an end where the integrand grows, the integral is continued in p_j by a small circle, over
e_j − 1, which a path that ends there crosses once. Those denominators join the gamma functions in front.

Terms can differ by any factor and still cancel exactly, above all where an exponent is whole. So they are gathered as
a polynomial with integer coefficients before anything is rounded. A monomial's key holds its powers as digits.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.control import count, if_any, repeat, subroutine
from ..._lanes.listing import listing
from ..._lanes.memory import Memory, on_stack
from ..._lanes.scratch import Stored
from ..._lanes.statements import only_if, steps
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number
from ..._numerics.complex import Complex
from ..._numerics.elementary import PI, exp, nearest_integer
from ..._numerics.precision import Precision, largest_part, narrow, real_part, rough_magnitude
from ..summation.estimate import Estimate
from .saddle_flow import Corner, Flow, attracts
from .saddle_phase import NOTHING, Phase, Saddle, filled

#: No polygon has the steps to wind half so often about any pole.
_BASE = 1024.0
#: A point whose polynomial needs all these places is passed on.
_PLACES = 128
#: In units: of exp and the sum; and over the size of exp's argument.
_TERM_NOISE, _ANGLE_NOISE = 4, 4


class Monomials(NamedTuple):
    #: p0, p1 and p2, less the nearest integers.
    fractions: tuple[Complex, ...]
    #: What a factor e_j adds to a key. Monomials that are equal because an exponent is whole get the same key.
    keys: tuple[Lanes, ...]

    @classmethod
    def of(cls, phase: Phase) -> Monomials:
        fractions = [filled(p - nearest_integer(real_part(p))) for p in phase.exponents]
        is_whole = [largest_part(x).same(0) for x in fractions]
        first, second, third = (where(is_whole[j], 0, _BASE**j) for j in range(3))
        # If p3 is whole then e0 e1 e2 = 1, and the last that is not 1 is written in the others.
        second = where(is_whole[3] & is_whole[2], -first, second)
        return cls(tuple(fractions[:3]), (first, second, where(is_whole[3], -first - second, third)))

    def term(self, key: Lanes, coefficient: Lanes) -> Estimate:
        angle: Number = 0
        noise: Number = _TERM_NOISE
        for j in reversed(range(3)):
            power = nearest_integer(key * _BASE**-j)
            key, angle = key - power * _BASE**j, angle + self.fractions[j] * power
            noise = noise + 2 * math.pi * _ANGLE_NOISE * abs(power) * rough_magnitude(self.fractions[j])
        value, exponent = exp(Complex(-angle.imag, angle.real) * (2 * PI))
        value = value * coefficient
        return Estimate(value, Precision.WIDE.unit * noise * rough_magnitude(value), exponent, 0)


def _places(memory: Memory) -> Stored:
    """Each holds a key and its coefficient. They fill in order, and a free one has the key inf."""
    return Stored(memory, (Lanes.of(0), Lanes.of(0)))


@subroutine
def _tally(memory: Memory, keys: tuple[Lanes, ...], key: Lanes, sign: Lanes, factors: tuple[Mask, ...]) -> tuple[()]:
    """Add sign × the key's monomial, times e0 − 1 and e1 − 1 where `factors` say so."""
    places = _places(memory)
    for choice in steps(0, 4):
        term_key, coefficient = key, sign
        for j, has_factor in enumerate(factors):
            is_raised = choice.bit(j) > 0
            term_key = term_key + where(is_raised, keys[j], 0)
            coefficient = coefficient * where(is_raised, where(has_factor, 1, 0), where(has_factor, -1, 1))

        def look(now: tuple[Index, Lanes], term_key: Lanes = term_key) -> tuple[Index, Lanes]:
            k, left = now
            old_key, old = places[k]
            fits = (old_key.same(term_key) | old_key.same(math.inf)) & ~left.same(0)
            places[k] = where(fits, (term_key, old + left), (old_key, old))
            return k + 1, where(fits, 0, left)

        repeat(lambda now: ~now[1].same(0) & (now[0] < _PLACES), look, (Index.of(0), coefficient))
    return ()


class _Branch(NamedTuple):
    """The key of the principal branch over the path's; the half-planes of t and 1 − t/m; and Re(1 − t/m) < 0."""

    key: Lanes
    is_below: Mask
    base_is_below: Mask
    base_is_left: Mask


def _has_circles(phase: Phase, turn: Complex) -> list[Mask]:
    """For the ends 0 and 1, whether they give the weights a denominator.

    Where c is a pole, F is a polynomial and the circle about one end is the whole path.
    """
    return [attracts(p, turn) & ~is_spared for p, is_spared in zip(phase.exponents, phase.is_spared, strict=False)]


@subroutine
def weigh(
    phase: Phase, monomials: Monomials, saddle: Saddle, flow: Flow, heading: Complex, reach: Lanes
) -> tuple[Estimate, Mask]:
    """The weight of the descent that has this heading, times e_j − 1 for each end that `_has_circles`.

    Also whether the path of ascent is unsure.
    """
    memory, keys, has_circle = on_stack(2 * _PLACES * listing().width), monomials.keys, _has_circles(phase, flow.turn)
    places, traps, to_base = _places(memory), flow.traps(phase.exponents), -1 / narrow(flow.pole)
    for k in steps(0, _PLACES):
        places[k] = math.inf, 0

    def going(now: tuple[Corner, _Branch]) -> Mask:
        return now[0].goes_on(traps)

    def winding(old: Mask, new: Mask, is_on_cut: Mask, j: int) -> Lanes:
        """The change of the key as a base goes from one half-plane to another, each flagged if it is the lower."""
        return where(is_on_cut & (old ^ new), where(old, keys[j], -keys[j]), 0)

    def key_on_axis(branch: _Branch) -> Lanes:
        """On [0, 1], 1 − t/m lies in the half-plane of m."""
        return branch.key + winding(branch.base_is_below, phase.pole_is_below, branch.base_is_left, 2)

    def crosses(corner: Corner, branch: _Branch, is_below: Mask) -> Mask:
        return (branch.is_below ^ is_below) & (corner.offsets[0].real > 0) & (corner.offsets[1].real < 0)

    def take_half(k: Index, before: tuple[Mask, Mask]) -> tuple[Mask, Mask]:
        side = 1 - 2 * k.as_lanes()

        def take_step(now: tuple[Corner, _Branch]) -> tuple[Corner, _Branch]:
            old, branch = now
            new = flow.advance(old, reach)
            base, is_below = new.offsets[2] * to_base, new.offsets[0].imag < 0
            with only_if(is_crossing := crosses(old, branch, is_below) & going(now)):
                sign = where(is_crossing, where(is_below, -side, side), 0)
                _tally(memory, keys, key_on_axis(branch), sign, (has_circle[0], has_circle[1]))
            key = (
                branch.key
                + winding(branch.is_below, is_below, old.offsets[0].real < 0, 0)
                + winding(~branch.is_below, ~is_below, old.offsets[1].real > 0, 1)
                + winding(branch.base_is_below, base.imag < 0, branch.base_is_left, 2)
            )
            return new, _Branch(key, is_below, base.imag < 0, base.real < 0)

        first = _Branch(Lanes.of(0), saddle.is_below, saddle.base_is_below, (start.offsets[2] * to_base).real < 0)
        last, branch = repeat(going, take_step, (start._replace(step=start.step * side), first))
        # The rest of the path is straight. The circle about an end starts on [0, 1].
        at_zero, at_one, at_pole, _ = last.ends(traps)
        on_circle = where(at_zero & branch.is_below, keys[0], where(at_one & ~branch.is_below, keys[1], 0))
        to_pole = where(at_pole & crosses(last, branch, phase.pole_is_below), where(branch.is_below, 1, -1), 0)
        sign = side * where(at_zero, 1, where(at_one, -1, to_pole))
        _tally(memory, keys, key_on_axis(branch) + on_circle, sign, (has_circle[0] & ~at_zero, has_circle[1] & ~at_one))
        return before[0] | last.is_unsure, before[1] | ~last.is_trapped(traps)

    def add_term(now: tuple[Index, Estimate]) -> tuple[Index, Estimate]:
        key, coefficient = places[now[0]]
        return now[0] + 1, if_any(~coefficient.same(0), lambda x: x.plus(monomials.term(key, coefficient)), now[1])

    # The ascent leaves at a right angle to the left of the descent.
    start = flow.start(math.inf)
    start = start._replace(step=where((start.step * heading.conjugate()).imag > 0, start.step, -start.step))
    is_unsure, is_lost = count(2, take_half, (Mask.of(False), Mask.of(False)))
    is_lost = is_lost | (places[_PLACES - 1][0] < math.inf)
    empty = Index.of(0), NOTHING
    weight = repeat(lambda now: (places[now[0]][0] < math.inf) & (now[0] < _PLACES - 1), add_term, empty)[1]
    return weight, is_unsure | is_lost
