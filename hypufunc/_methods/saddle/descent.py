"""The integral of exp(φ − φ(saddle)) dt/(t (1 − t)) along the path of descent through a saddle point.

Each half of the path is a polygon of `flow.py`. `pieces.py` integrates along one side after another, and carries the
integrand from corner to corner. A half ends in one of two ways:

- It reaches the trap of a pole, and a series about that pole gives the rest.
- It has fallen so deep that the rest is within the *allowance*, the absolute error that the caller grants to a tail.
  The integrand only falls along the path, so its height there bounds that rest.

The error adds up those of the pieces, the error of the integrand that each inherits from the one before, and the bounds
on what is left out.
"""

from __future__ import annotations

from functools import reduce
from typing import NamedTuple

from ..._lanes.across import for_both
from ..._lanes.control import if_any, repeat, subroutine
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import exp, log
from ..._numerics.precision import Precision, magnitude, rough_magnitude
from ..summation.estimate import Estimate
from .flow import Corner, Flow
from .phase import inverse, product
from .pieces import Piece, along_side, into_pole

#: The most that φ falls along the first side. Along a longer one the series would cancel.
_FIRST_DROP = {Precision.DOUBLE: 1.3, Precision.WIDE: 10}
#: The most that it falls along a later side. A longer one saves no terms.
_LONGEST_DROP = 24
#: With a larger exponent |p|, the series about a pole would cancel at the edge of the trap. That shrinks by 6/|p|.
_MILD_EXPONENT = 6
#: The rest of a path is at most |exp(φ)| × span × slowness. The span is its length in dt/(t (1 − t)), weighted by the
#: further fall: the logarithm of the ratios of the marks, over the sine at which the path meets their circles.
_SPAN = 1e4
#: In a trap, the span is at most this times the length of the straight way to the pole.
_TRAPPED_SPAN = 30
#: The share of the polygon's drop in φ that is certain, given the error of Hermite's rule.
_SURE_DROP = 0.95
#: The most that |1/(t (1 − t))| grows along a side: 1/(1 − `STRIDE`)².
_AMPLITUDE_GROWTH = 2.4
#: The error of a place, in units of the size of the terms that are rounded in it.
_PLACE_NOISE = 2
#: A series is summed to this relative error at least, so that errors stay of first order.
_ROUGHEST = 1e-3


class _Sum(NamedTuple):
    """The integral so far, and the integrand at the corner, each with its error."""

    total: Number
    error: Number
    value: Number
    value_error: Number
    terms: Number

    def tolerance(self, allowance: Lanes, length: Lanes) -> Lanes:
        """The relative error that a piece of this length may have."""
        return minimum(allowance / (magnitude(self.value) * length), _ROUGHEST)

    def plus(self, piece: Piece) -> _Sum:
        total, size = self.total + product(self.value, piece.integral), magnitude(self.value)
        error = self.value_error * magnitude(piece.integral) + size * piece.integral_error
        error = self.error + error + Precision.of(total).unit * rough_magnitude(total)
        value_error = self.value_error * magnitude(piece.ratio) + size * piece.ratio_error
        return _Sum(total, error, self.value * piece.ratio, value_error, self.terms + piece.terms)


class _Half(NamedTuple):
    corner: Corner
    so_far: _Sum
    #: False once the sides are only bounded.
    is_summed: Mask


class FirstSide(NamedTuple):
    #: About the integral over it, where exp(φ) is 1 at the saddle.
    size: Lanes
    step: Complex


def _side_size(corner: Corner) -> Lanes:
    """The length of the next side in dt/(t (1 − t))."""
    return magnitude(corner.step) / (magnitude(corner.offsets.zero) * magnitude(corner.offsets.one))


def _slip(flow: Flow, exponents: tuple[Complex, ...], corner: Corner) -> Lanes:
    """The integrand's relative error over a side that comes from rounded places, whatever the precision of its series.

    There are two sources. A corner is rounded by a unit of |t|, which counts in 1/(1 − t). And the saddles are roots of
    a quadratic with rounded terms, so φ′ is off by a unit of those terms over t (t − 1)(t − m).

    The two halves of a path can cancel, so this cannot be left to the error of the factor in front.
    """
    (p0, p1, p2, p3), m = map(rough_magnitude, exponents), rough_magnitude(flow.pole)
    t, from_one, from_pole = map(rough_magnitude, corner.offsets.of_poles())
    terms = p3 * t + (p0 + p2 + (p0 + p1) * m) + p0 * m / t
    return _PLACE_NOISE * Precision.WIDE.unit * (t + terms * rough_magnitude(corner.step) / from_pole) / from_one


@subroutine
def first_side(flow: Flow) -> FirstSide:
    start = flow.start(_FIRST_DROP[Precision.DOUBLE])
    return FirstSide(_side_size(start), start.step)


def slowness_of(exponents: tuple[Complex, ...]) -> Lanes:
    """max(1, 1/|p|) over the exponents. Next to a pole the integrand goes like t^(p−1), whose integral has 1/p."""
    return 1 / reduce(minimum, map(rough_magnitude, exponents), Lanes.of(1))


def reach(exponents: tuple[Complex, ...], allowance: Lanes, turn: Complex) -> Lanes:
    """The rise of ψ after which the rest of a path is within the allowance."""
    return log(_SPAN * slowness_of(exponents) / allowance) / (_SURE_DROP * abs(turn.real))


@subroutine
def descend(
    flow: Flow, exponents: tuple[Complex, ...], allowance: Lanes, precision: Precision
) -> tuple[Estimate, Mask]:
    """The integral over exp(φ) at the saddle, in the direction of `first_side`, and whether its path is unsure.

    Each tail is made as small as the allowance.
    """
    start = flow.start(_FIRST_DROP[precision])
    far, slowness = reach(exponents, allowance, flow.turn), slowness_of(exponents)
    traps = flow.traps(exponents, [_MILD_EXPONENT / maximum(rough_magnitude(p), _MILD_EXPONENT) for p in exponents])
    at_saddle = precision.round(inverse(product(flow.saddle, 1 - flow.saddle)))

    def height(corner: Corner) -> Lanes:
        """A bound on |exp(φ)|."""
        return exp(_SURE_DROP * minimum((corner.rise * flow.turn.conjugate()).real, 0)).unscaled()

    def going(now: _Half) -> Mask:
        return (now.corner.rise.real < far) & now.corner.goes_on(traps)

    def take_side(now: _Half) -> _Half:
        """Once a deep side is within the allowance, it and all later ones are only bounded."""
        corner, so_far, is_summed = now
        bound = _AMPLITUDE_GROWTH * height(corner) * _side_size(corner)
        is_summed = is_summed & ((bound * slowness > allowance) | (corner.rise.real < 0.5 * far))

        def add(so_far: _Sum) -> _Sum:
            tolerance = so_far.tolerance(allowance, magnitude(corner.step))
            slip = _slip(flow, exponents, corner) * magnitude(so_far.value)
            so_far = so_far._replace(value_error=so_far.value_error + slip)
            return so_far.plus(along_side(flow, corner, tolerance, precision))

        so_far = if_any(is_summed & going(now), add, so_far)
        return _Half(
            flow.advance(corner, far, _LONGEST_DROP),
            so_far._replace(error=so_far.error + where(is_summed, 0, bound)),
            is_summed,
        )

    def take_half(is_second: Mask) -> tuple[Estimate, Lanes]:
        """Its integral, and 1 if it is unsure."""
        sign = where(is_second, -1, 1)
        first = _Sum(0, 0, at_saddle * sign, precision.unit * magnitude(at_saddle), 0)
        end, half, is_summed = repeat(
            going, take_side, _Half(start._replace(step=start.step * sign), first, Mask.of(True))
        )

        def finish(half: _Sum) -> _Sum:
            tolerance = half.tolerance(allowance, magnitude(end.step) * slowness / flow.stride)
            return half.plus(into_pole(flow, exponents, end, end.ends(traps), tolerance, precision))

        half = if_any((is_trapped := end.is_trapped(traps)) & is_summed, finish, half)
        tail = (
            slowness
            * height(end)
            * where(is_trapped, where(is_summed, 0, _TRAPPED_SPAN * _side_size(end) / flow.stride), _SPAN)
        )
        error = half.error + tail + precision.unit * rough_magnitude(half.total)
        return Estimate(half.total, error, 0, half.terms), where(end.is_unsure, 1, 0)

    blank = Estimate(0, 0, 0, 0), Lanes.of(0)
    (one, one_unsure), (other, other_unsure) = for_both(take_half, (flow, exponents, allowance), blank)
    return Estimate(*(x + y for x, y in zip(one, other, strict=True))), one_unsure + other_unsure > 0
