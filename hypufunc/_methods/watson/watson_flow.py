"""The path of steepest descent from the small end of the integral

    ∫ (ζ − z)^(α−1) ζ^(p0−1) (1 − ζ)^(p1−1) dζ,   from z to 0, 1 or ∞, where the exponent is p∞ = 2 − α − p0 − p1.

It follows the large factors alone, with exponents f ≈ p − ½ that sum to 0. Their logarithm has the slope
−D/(ζ (1 − ζ)), with D = f1 ζ − f0 (1 − ζ), and so one saddle. Only the side on which the path passes each point
matters. So float64 does, with steps that are a fixed share of the distance to the nearest: their number does not grow
with the parameters.
"""

from __future__ import annotations

import math
from functools import reduce
from typing import NamedTuple

from ..._lanes.control import repeat
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import nearest_integer
from ..._numerics.precision import Precision, magnitude, narrow, widen

#: A step over the distance to the nearest of 0, 1 and the saddle. Seen from these it spans less than 21°.
STRIDE = 0.35
#: Enough to cross all scales of `watson.applies` in a spiral.
MOST_STEPS = 1200
#: A path is taken to end at a point once it is so much nearer to it than z and the other points are.
_TRAP = 0.3
#: Added to f0 and f1, so that round parameters leave no f at 0 and no round z on the saddle.
_NUDGES = 0.0137, 0.0089
#: The path is turned from the steepest by one of these angles, so that it circles no point for long. Three exponents
#: leave one of them 0.15 clear of circling. None is 0, which for real arguments would lead into the saddle.
_TILTS = (0.1, -0.25, 0.45, -0.6)


def nearest_branch(angle: Number, near: Number) -> Lanes:
    """The whole turns that bring an angle nearest to another."""
    return nearest_integer((near - narrow(angle)) * (0.5 / math.pi))


class Integral(NamedTuple):
    alpha: Number
    #: At 0, 1 and ∞.
    p: tuple[Number, ...]
    f: tuple[Number, ...]

    @classmethod
    def of(cls, a: Number, b: Number, c: Number) -> Integral:
        """The one that solves the equation of F(a, b; c; z) once it is divided by z^(c−1) (1 − z)^(a+b−c)."""
        p = c - a, b - c + 1, 1 - b
        first, second = (widen(narrow(x) + (nudge - 0.5)) for x, nudge in zip(p, _NUDGES, strict=False))
        return cls(a, p, (first, second, -first - second))

    def reciprocal(self) -> Integral:
        """Its integrand is the reciprocal, but for simple poles. So its path is the same curve, beyond z."""
        return Integral(1 - self.alpha, tuple(1 - x for x in self.p), tuple(-x for x in self.f))

    def linear(self, zeta: Complex, rest: Complex) -> Complex:
        """D, from ζ and 1 − ζ, in their precision."""
        first, second = self.f[:2] if Precision.of(zeta) is Precision.WIDE else narrow(self.f[:2])
        return second * zeta - first * rest

    def tilt(self, sense: Lanes) -> tuple[Lanes, Complex]:
        """The best of the angles times ±1, and e^(i angle)."""
        lines = [narrow(x) * (1 / magnitude(x)) for x in self.f]
        best: tuple[Number, ...] = -1, 0, 1
        for angle in _TILTS:
            turn = Complex(math.cos(angle), math.sin(angle) * sense)
            pitch = reduce(minimum, (abs((x * turn).real) for x in lines))
            best = where(pitch > best[0], (pitch, angle * sense, turn), best)
        return best[1], best[2]


class Corner(NamedTuple):
    #: In double-double, so that 1 − ζ keeps its digits too.
    zeta: Complex
    number: Number

    def distances(self) -> tuple[Complex, Complex]:
        """ζ and 1 − ζ."""
        return narrow(self.zeta), narrow(Complex(1 - self.zeta.real, -self.zeta.imag))


def moved(zeta: Complex, step: Complex) -> Complex:
    return Complex(zeta.real + step.real, widen(narrow(zeta.imag) + step.imag))


class Flow(NamedTuple):
    integral: Integral
    turn: Complex
    z: Complex

    def start(self) -> Corner:
        return Corner(self.z, Lanes.of(0))

    def _heading(self, zeta: Complex, rest: Complex) -> tuple[Complex, Lanes]:
        """A unit vector, and the distance to the nearest point."""
        linear = self.integral.linear(zeta, rest)
        sizes = abs(zeta), abs(rest), abs(linear)
        heading = (linear * self.turn).conjugate() * (1 / sizes[2]) * (zeta * rest * (1 / (sizes[0] * sizes[1])))
        return heading, minimum(minimum(sizes[0], sizes[1]), sizes[2] / magnitude(self.integral.f[2]))

    def advance(self, corner: Corner) -> Corner:
        """By the midpoint rule."""
        zeta, rest = corner.distances()
        heading, distance = self._heading(zeta, rest)
        half = heading * (0.5 * STRIDE * distance)
        step = self._heading(zeta + half, rest - half)[0] * (STRIDE * distance)
        return Corner(moved(corner.zeta, step), corner.number + 1)

    def is_trapped(self, corner: Corner) -> tuple[Mask, ...]:
        """At 0, 1 and ∞. Only a point at which the integrand vanishes draws paths in."""
        f, (z, z_rest), (zeta, rest) = narrow(self.integral.f), self.start().distances(), corner.distances()
        saddle, saddle_rest = (magnitude(x) / magnitude(f[2]) for x in f[:2])
        are_near = (
            zeta.norm() < (_TRAP * minimum(minimum(abs(z), saddle), 1)) ** 2,
            rest.norm() < (_TRAP * minimum(minimum(abs(z_rest), saddle_rest), 1)) ** 2,
            zeta.norm() * _TRAP**2 > maximum(maximum(abs(z), saddle), 1) ** 2,
        )
        return tuple(is_near & ((x * self.turn).real > 0) for is_near, x in zip(are_near, f, strict=True))

    def ends(self) -> tuple[Mask, ...]:
        """Whether the path ends at 0, at 1 and at ∞. One that is lost ends at none."""

        def going(corner: Corner) -> Mask:
            is_lost = (corner.number >= MOST_STEPS) | ~(narrow(corner.zeta).norm() > 0)
            return ~reduce(Mask.__or__, self.is_trapped(corner), is_lost)

        return self.is_trapped(repeat(going, self.advance, self.start()))
