"""The integral along the path of descent through a saddle point: side by side, until it is deep or meets a pole."""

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
from .saddle_flow import Corner, Flow
from .saddle_phase import inverse, product
from .saddle_series import Piece, along_side, into_pole

#: In φ. A longer first side would cancel in its series, and a longer later one saves no terms.
_FIRST_DROP, _LONGEST_DROP = {Precision.DOUBLE: 1.3, Precision.WIDE: 10}, 24
#: So would the series about a pole with a larger exponent, at the edge of its trap.
_MILD_EXPONENT = 6
#: What is left of a path is at most exp(φ) times its length in dt/(t (1 − t)), weighted by the further fall. That is
#: the logarithm of the marks' ratios over the sine at which the path meets their circles; in a trap, that of the way to
#: the pole over that sine. A pole with |p| < 1 makes either 1/|p| times longer.
_SPAN, _TRAPPED_SPAN = 1e4, 30
#: The share of the polygon's drop in φ that is certain, and the most that |1/(t (1 − t))| grows along a side.
_SURE_DROP, _AMPLITUDE_GROWTH = 0.95, 2.4
#: In units, over the sizes of the terms that are rounded.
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
        return minimum(allowance / (magnitude(self.value) * length), _ROUGHEST)

    def plus(self, piece: Piece) -> _Sum:
        total, size = self.total + product(self.value, piece.integral), magnitude(self.value)
        error = self.value_error * magnitude(piece.integral) + size * piece.integral_error
        error = self.error + error + Precision.of(total).unit * rough_magnitude(total)
        value_error = self.value_error * magnitude(piece.ratio) + size * piece.ratio_error
        return _Sum(total, error, self.value * piece.ratio, value_error, self.terms + piece.terms)


def _side_size(corner: Corner) -> Lanes:
    """The length of the next side in dt/(t (1 − t))."""
    return magnitude(corner.step) / (magnitude(corner.offsets[0]) * magnitude(corner.offsets[1]))


def _slip(flow: Flow, exponents: tuple[Complex, ...], corner: Corner) -> Lanes:
    """The integrand's relative error over a side that comes from rounded places, whatever the precision of its series.

    The corner is rounded beside 1. The saddles are roots of a quadratic with rounded terms, which is φ′ times a cubic.
    The two halves of a path can cancel, so this cannot be left to the error of the factor in front.
    """
    (p0, p1, p2, p3), m = map(rough_magnitude, exponents), rough_magnitude(flow.pole)
    t, from_one, from_pole = map(rough_magnitude, corner.offsets[:3])
    terms = p3 * t + (p0 + p2 + (p0 + p1) * m) + p0 * m / t
    return _PLACE_NOISE * Precision.WIDE.unit * (t + terms * rough_magnitude(corner.step) / from_pole) / from_one


@subroutine
def first_side(flow: Flow) -> tuple[Lanes, Complex]:
    """About the integral over it, where exp(φ) is 1 at the saddle; and the side itself."""
    start = flow.start(_FIRST_DROP[Precision.DOUBLE])
    return _side_size(start), start.step


def slowness_of(exponents: tuple[Complex, ...]) -> Lanes:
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

    def going(now: tuple[Corner, _Sum, Mask]) -> Mask:
        return (now[0].rise.real < far) & now[0].goes_on(traps)

    def take_side(now: tuple[Corner, _Sum, Mask]) -> tuple[Corner, _Sum, Mask]:
        """Once a deep side is within the allowance, it and all later ones are only bounded."""
        corner, so_far, is_summed = now
        bound = _AMPLITUDE_GROWTH * height(corner) * _side_size(corner)
        is_summed = is_summed & ((bound * slowness > allowance) | (corner.rise.real < 0.5 * far))

        def add(so_far: _Sum) -> _Sum:
            tolerance = so_far.tolerance(allowance, magnitude(corner.step))
            slip = _slip(flow, exponents, corner) * magnitude(so_far.value)
            so_far = so_far._replace(value_error=so_far.value_error + slip)
            return so_far.plus(along_side(flow, exponents[3], corner, tolerance, precision))

        so_far = if_any(is_summed & going(now), add, so_far)
        return (
            flow.advance(corner, far, _LONGEST_DROP),
            so_far._replace(error=so_far.error + where(is_summed, 0, bound)),
            is_summed,
        )

    def take_half(is_second: Mask) -> tuple[Estimate, Lanes]:
        sign = where(is_second, -1, 1)
        first = _Sum(0, 0, at_saddle * sign, precision.unit * magnitude(at_saddle), 0)
        end, half, is_summed = repeat(going, take_side, (start._replace(step=start.step * sign), first, Mask.of(True)))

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
