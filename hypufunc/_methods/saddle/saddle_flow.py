"""Polygons that follow the paths from a saddle point on which ψ = turn · φ is real and grows.

With a turn near 1 they are the paths of ascent, and with its negative those of descent. Nothing depends on their
corners, only on the side on which they pass each pole and saddle. So float64 does, with steps that are a fixed share of
the distance to the nearest of those five marks: their number does not grow with the parameters.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from ..._lanes.control import count
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import sqrt
from ..._numerics.precision import low_part, magnitude, narrow

#: A step over the distance to the nearest mark, at most. Hermite's rule then gives its change of ψ within 2 %, even
#: beside three poles in one place, and its error falls like the fourth power of the stride.
STRIDE = 0.35
#: A path is on a known side of a saddle if |ψ′| times their distance, which is two or three times their difference
#: in ψ, exceeds this share of the path's rise, and three times its drift.
_CLEARANCE = 0.08
#: Enough to cross all scales of `saddle_points.is_valid` in a spiral.
_MOST_STEPS = 6000
#: No path leaves the largest loop about a pole on which exp(φ/p) has a constant modulus. That loop holds the disk whose
#: radius, over the distances from the pole to the other marks, sums to this: exp(φ/p) is starlike out to a sum of 1,
#: and σ/(1 − σ) < 1/e keeps its moduli in the disk below those on that circle.
_TRAP = 0.25
#: The turns that are tried, as angles. Four lines leave one of them 0.26 clear of all.
_FIRST_TURN, _TURN_STEP, _TURNS = -0.83, 0.24, 8
#: A path that meets a pole's circles at a steeper sine than this is no shorter for it. About two poles it circles
#: only while they are far from the other marks.
_STEEP, _PAIR_ALLOWANCE = 0.6, 0.15
#: Otherwise a turn of about this cosine is best: for real parameters 1 leads from saddle to saddle.
_FAVOURITE, _PREFERENCE = 0.94, 0.2


def _direction(x: Complex) -> Complex:
    return x * (1 / abs(x))


def attracts(exponent: Complex, turn: Complex) -> Mask:
    """Whether paths can end at the pole that has this exponent."""
    return (narrow(exponent) * turn).real < 0


def next_turn(exponents: tuple[Complex, ...], last_score: Lanes) -> tuple[Complex, Lanes]:
    """The turn with the best score below the last one's, and that score. A good one keeps paths from circling."""
    p = [narrow(x) for x in exponents]
    lines = [(x, 0.0) for x in p] + [(narrow(exponents[0] + x), _PAIR_ALLOWANCE) for x in exponents[1:]]
    lines = [(where(x.norm() > 0, _direction(x), 1), allowance) for x, allowance in lines]
    first, step = (Complex(x.real, x.imag) for x in (cmath.rect(1, _FIRST_TURN), cmath.rect(1, _TURN_STEP)))

    def compare(_: Index, now: tuple[Number, ...]) -> tuple[Number, ...]:
        turn, best, best_score = now
        steepness = reduce(minimum, (abs((x * turn).real) + allowance for x, allowance in lines), Lanes.of(_STEEP))
        score = steepness - _PREFERENCE * abs(turn.real - _FAVOURITE)
        return turn * step, *where((score > best_score) & (score < last_score), (turn, score), (best, best_score))

    return count(_TURNS, compare, (first, first, Lanes.of(-1)))[1:]


class Corner(NamedTuple):
    t: Complex
    #: From the marks: 0, 1, m, the path's own saddle and the other.
    offsets: tuple[Complex, ...]
    #: ψ less its value at the saddle, whose imaginary part is the path's drift; ψ′ and ψ″.
    rise: Complex
    slope: Complex
    bend: Complex
    #: To the next corner.
    step: Complex
    steps: Lanes
    #: Whether the path may have passed a saddle on the wrong side.
    is_unsure: Mask

    def ends(self, traps: Sequence[Lanes]) -> list[Mask]:
        """For each pole, whether the path goes on to it from here."""
        norms = [x.norm() for x in self.offsets[:3]]
        return [*(x < trap for x, trap in zip(norms, traps, strict=False)), norms[0] > traps[3]]

    def is_trapped(self, traps: Sequence[Lanes]) -> Mask:
        return reduce(Mask.__or__, self.ends(traps))

    def goes_on(self, traps: Sequence[Lanes]) -> Mask:
        return ~self.is_trapped(traps) & (self.steps < _MOST_STEPS) & (self.step.norm() > 0)


class Flow(NamedTuple):
    """Places are in double-double, which tells apart saddles that all but coincide."""

    pole: Complex
    saddle: Complex
    other: Complex
    p3: Complex
    turn: Complex
    stride: Lanes

    def marks(self) -> tuple[Number, ...]:
        return 0, 1, self.pole, self.saddle, self.other

    def traps(self, exponents: Sequence[Complex], shares: Sequence[Number] = (1, 1, 1, 1)) -> list[Lanes]:
        """The squared distance from 0, 1 and m within which a path ends there, and that beyond which it ends at ∞.

        Each trap is made smaller by its share.
        """
        marks, radii = self.marks(), []
        for j, pole in enumerate(marks[:3]):
            nearness = sum(1 / magnitude(x - pole) for k, x in enumerate(marks) if k != j)
            radii.append(_TRAP * shares[j] / nearness)
        radii.append(sum(map(magnitude, marks)) / (_TRAP * shares[3]))
        rows = zip(radii, exponents, (0, 0, 0, math.inf), strict=True)
        return [where(attracts(p, self.turn), radius * radius, never) for radius, p, never in rows]

    def _survey(self, t: Complex) -> tuple[tuple[Complex, ...], Complex, Complex, Lanes]:
        """The offsets, ψ′, ψ″ and the length of a step."""
        offsets = tuple((narrow(t) - narrow(x)) + (low_part(t) - low_part(x)) for x in self.marks())
        first, second, third = (1 / x for x in offsets[:3])
        # Each large factor is paired with a small one, so that no partial product leaves the range.
        scale = -narrow(self.p3) * self.turn * third
        slope = scale * ((offsets[3] * first) * (offsets[4] * second))
        bend = scale * ((offsets[3] + offsets[4]) * first * second) - slope * (first + second + third)
        norms = [x.norm() for x in offsets]
        norms[3] = where(norms[3] > 0, norms[3], norms[4])
        return offsets, slope, bend, self.stride * reduce(minimum, norms) ** 0.5

    def start(self, longest_rise: float) -> Corner:
        """One of the two paths from the saddle. The other has the opposite step."""
        offsets, slope, bend, length = self._survey(self.saddle)
        curvature = magnitude(bend * length) / length  # the square of ψ″ itself may overflow
        length = minimum(length, (2 * longest_rise / curvature) ** 0.5)
        step = sqrt((bend * (1 / curvature)).conjugate()) * length
        zero = Lanes.of(0)
        return Corner(self.saddle, offsets, Complex(zero, zero), slope, bend, step, zero, Mask.of(False))

    def advance(self, old: Corner, reach: Lanes, longest_rise: float = math.inf) -> Corner:
        """Beyond a rise of `reach`, the side on which a saddle is passed no longer matters."""
        t, h = old.t + old.step, old.step
        offsets, slope, bend, length = self._survey(t)
        rise = old.rise + h * (0.5 * (old.slope + slope) + h * (old.bend - bend) * (1 / 12))
        # The next step undoes the drift, and allows for the bend.
        steepness = slope.norm()
        inverse = 1 / steepness**0.5
        length = minimum(length, longest_rise * inverse)
        correction = minimum(maximum(rise.imag * inverse / length, -0.5), 0.5)
        uphill = slope.conjugate() * inverse
        straight = uphill * Complex(1, -correction)
        turning = bend * (0.5 * length * inverse) * straight * uphill
        step = _direction(straight * (1 + turning).conjugate()) * length
        margin, is_unsure = (
            _CLEARANCE * (self.stride * (1 / STRIDE)) ** 4 * rise.real + 3 * abs(rise.imag),
            old.is_unsure,
        )
        for before, now in zip(old.offsets[3:], offsets[3:], strict=True):
            is_near = (now.norm() < before.norm()) & (steepness * now.norm() < margin * margin)
            is_unsure = is_unsure | (is_near & (old.rise.real < reach))
        return Corner(t, offsets, rise, slope, bend, step, old.steps + 1, is_unsure)
