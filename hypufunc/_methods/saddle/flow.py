"""Polygons that follow the paths from a saddle point on which ψ = turn · φ, less its value there, is real and grows.

The *turn* is a number of modulus 1. With a turn near 1 these are paths of ascent of |exp(φ)|, and with its negative
paths of descent. A path ends at a pole whose exponent p has Re(turn · p) < 0. Where that real part is nearly 0 the path
circles the pole for long, and the turn is chosen to avoid that.

The integrand is analytic, so nothing depends on a polygon's corners. What matters is the side on which it passes each
of the five *marks*: the poles 0, 1 and m, and the two saddles. So float64 does, and each step is a fixed share of the
distance to the nearest mark. The number of steps does not grow with the parameters.

A polygon *drifts* from the true path by Im ψ. One that passes a saddle by less than its drift and the error of its ψ is
*unsure*, and is followed again with another turn.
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
#: A path is on a known side of a saddle if |ψ′| × distance > `_CLEARANCE` × rise + 3 × drift. The left side is two or
#: three times their difference in ψ, and the first term on the right covers the error of Hermite's rule.
_CLEARANCE = 0.08
#: Enough to cross all scales of `saddle_points.is_valid` in a spiral.
_MOST_STEPS = 6000
#: The *trap* of a pole is the disk of the radius r with Σ r/|mark − pole| = `_TRAP`, summed over the other marks. A
#: path that enters it ends at the pole: no path leaves the largest loop about the pole on which |exp(φ/p)| is constant,
#: and that loop holds the disk. (exp(φ/p) is starlike out to a sum of 1. A sum σ with σ/(1 − σ) < 1/e keeps its moduli
#: in the disk below those on that circle.)
_TRAP = 0.25
#: The turns that are tried have the angles −0.83 + 0.24 k, for k = 0, …, 7. Whatever the four exponents are, one of
#: these angles is 0.26 away from all at which a path would circle a pole.
_FIRST_TURN = -0.83
_TURN_STEP = 0.24
_TURNS = 8
#: A turn's score is min(`_STEEP`, least sine at which its paths meet the circles about a pole) less a preference. A
#: steeper path is no shorter.
_STEEP = 0.6
#: This is added to the sine about a pair of poles. A path circles those only while they are far from the other marks.
_PAIR_ALLOWANCE = 0.15
#: The preference is `_PREFERENCE` × |Re turn − `_FAVOURITE`|. For real parameters, the turn 1 itself leads from saddle
#: to saddle.
_FAVOURITE = 0.94
_PREFERENCE = 0.2


def _direction(x: Complex) -> Complex:
    return x * (1 / abs(x))


def attracts(exponent: Complex, turn: Complex) -> Mask:
    """Whether paths can end at the pole that has this exponent."""
    return (narrow(exponent) * turn).real < 0


def next_turn(exponents: tuple[Complex, ...], last_score: Lanes) -> tuple[Complex, Lanes]:
    """The turn with the best score below the last one's, and that score. A good one keeps paths from circling."""
    p = [narrow(x) for x in exponents]
    # The exponents add up to 0, so the three pairs with p0 stand for all six.
    at_zero, *others = exponents
    lines = [(x, 0.0) for x in p] + [(narrow(at_zero + x), _PAIR_ALLOWANCE) for x in others]
    lines = [(where(x.norm() > 0, _direction(x), 1), allowance) for x, allowance in lines]
    first, step = (Complex(x.real, x.imag) for x in (cmath.rect(1, _FIRST_TURN), cmath.rect(1, _TURN_STEP)))

    def compare(_: Index, now: tuple[Number, ...]) -> tuple[Number, ...]:
        turn, best, best_score = now
        steepness = reduce(minimum, (abs((x * turn).real) + allowance for x, allowance in lines), Lanes.of(_STEEP))
        score = steepness - _PREFERENCE * abs(turn.real - _FAVOURITE)
        return turn * step, *where((score > best_score) & (score < last_score), (turn, score), (best, best_score))

    _, best, best_score = count(_TURNS, compare, (first, first, Lanes.of(-1)))
    return best, best_score


class Offsets(NamedTuple):
    """A place less each mark."""

    zero: Complex
    one: Complex
    pole: Complex
    own_saddle: Complex
    other_saddle: Complex

    def of_poles(self) -> tuple[Complex, Complex, Complex]:
        return self.zero, self.one, self.pole

    def of_saddles(self) -> tuple[Complex, Complex]:
        return self.own_saddle, self.other_saddle


class Corner(NamedTuple):
    t: Complex
    offsets: Offsets
    #: ψ less its value at the saddle. The imaginary part is the path's drift.
    rise: Complex
    #: ψ′ and ψ″.
    slope: Complex
    bend: Complex
    #: To the next corner.
    step: Complex
    steps: Lanes
    #: Whether the path may have passed a saddle on the wrong side.
    is_unsure: Mask

    def ends(self, traps: Sequence[Lanes]) -> list[Mask]:
        """For 0, 1, m and ∞, whether the corner lies in that pole's trap."""
        *finite, infinite = traps
        from_zero, *_ = norms = [x.norm() for x in self.offsets.of_poles()]
        return [*(x < trap for x, trap in zip(norms, finite, strict=True)), from_zero > infinite]

    def is_trapped(self, traps: Sequence[Lanes]) -> Mask:
        return reduce(Mask.__or__, self.ends(traps))

    def goes_on(self, traps: Sequence[Lanes]) -> Mask:
        return ~self.is_trapped(traps) & (self.steps < _MOST_STEPS) & (self.step.norm() > 0)


class Flow(NamedTuple):
    """The paths from one saddle. Places are in double-double, which tells apart saddles that all but coincide."""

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

        Each trap is made smaller by its share. A pole that does not attract has none.
        """
        marks, radii, (*_, share_at_infinity) = self.marks(), [], shares
        for j, pole in enumerate(marks[:3]):
            nearness = sum(1 / magnitude(x - pole) for k, x in enumerate(marks) if k != j)
            radii.append(_TRAP * shares[j] / nearness)
        radii.append(sum(map(magnitude, marks)) / (_TRAP * share_at_infinity))
        rows = zip(radii, exponents, (0, 0, 0, math.inf), strict=True)
        return [where(attracts(p, self.turn), radius * radius, never) for radius, p, never in rows]

    def _look_around(self, t: Complex) -> tuple[Offsets, Complex, Complex, Lanes]:
        """The offsets, ψ′, ψ″ and the length of a step."""
        offsets = Offsets._make((narrow(t) - narrow(x)) + (low_part(t) - low_part(x)) for x in self.marks())
        first, second, third = (1 / x for x in offsets.of_poles())
        # Each large factor is paired with a small one, so that no partial product leaves the range.
        scale = -narrow(self.p3) * self.turn * third
        slope = scale * ((offsets.own_saddle * first) * (offsets.other_saddle * second))
        bend = scale * ((offsets.own_saddle + offsets.other_saddle) * first * second) - slope * (first + second + third)
        *norms, own, other = (x.norm() for x in offsets)
        norms += [where(own > 0, own, other), other]  # the first step starts on its own saddle
        return offsets, slope, bend, self.stride * reduce(minimum, norms) ** 0.5

    def start(self, longest_rise: float) -> Corner:
        """One of the two paths from the saddle. The other has the opposite step."""
        offsets, slope, bend, length = self._look_around(self.saddle)
        curvature = magnitude(bend * length) / length  # the square of ψ″ itself may overflow
        length = minimum(length, (2 * longest_rise / curvature) ** 0.5)
        step = sqrt((bend * (1 / curvature)).conjugate()) * length
        zero = Lanes.of(0)
        return Corner(self.saddle, offsets, Complex(zero, zero), slope, bend, step, zero, Mask.of(False))

    def advance(self, old: Corner, reach: Lanes, longest_rise: float = math.inf) -> Corner:
        """The next corner. Beyond a rise of `reach`, the side on which a saddle is passed no longer matters."""
        t, h = old.t + old.step, old.step
        offsets, slope, bend, length = self._look_around(t)
        # Hermite's rule for the integral of ψ′.
        rise = old.rise + h * (0.5 * (old.slope + slope) + h * (old.bend - bend) * (1 / 12))
        # The next step goes uphill, along conj(ψ′). It undoes the drift, and allows for ψ″ at its middle.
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
        for before, now in zip(old.offsets.of_saddles(), offsets.of_saddles(), strict=True):
            is_near = (now.norm() < before.norm()) & (steepness * now.norm() < margin * margin)
            is_unsure = is_unsure | (is_near & (old.rise.real < reach))
        return Corner(t, offsets, rise, slope, bend, step, old.steps + 1, is_unsure)
