"""The integral along the path of descent through a saddle point, by Taylor series that converge.

On a side t = t0 + r x of the polygon, with |x| ≤ 1 and ρ = r/(t0 − pole) for each pole, the integrand g obeys

    P g′ = N g,   P = (1 + ρ0 x)(1 + ρ1 x)(1 + ρ2 x),   N = r φ′ P − (ρ0 + ρ1 + 2 ρ0 ρ1 x)(1 + ρ2 x),

and N is a quadratic. So each coefficient follows from the three before it, and no logarithm is taken. A saddle is no
singularity of g, so it makes no difference whether the other one is near, as it is at a turning point.

An error δ in the coefficient of x^k leaves kδ x^(k−1) over in the equation, and so changes g(x) by
∫ kδ y^(k−1) g(x)/(g(y) P(y)) dy. With Λ = Σ|N_j|, that is about |δ| for k > Λ, and for each smaller k it is g(−1)
times the coefficient's relative error. Both roundings and the terms that are left out are bounded so.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.control import count, if_any, repeat, subroutine
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import exp, log
from ..._numerics.precision import Precision, magnitude, narrow, rough_magnitude, tightened
from ..._numerics.wide import loosely
from ..summation.estimate import Estimate
from .saddle_flow import MOST_STEPS, Corner, Flow
from .saddle_phase import inverse, product

#: A longer first side would cancel in its series.
_FIRST_DROP = 1.3
#: What is left of a path is at most exp(φ) times its length in dt/(t (1 − t)), weighted by the further fall. That is
#: the logarithm of the marks' ratios, or 1/|p| at the end, over the sine at which the path meets the circles.
_SPAN = 1e4
#: The share of the polygon's drop in φ that is certain.
_SURE_DROP = 0.95
#: A side's error in units, over Σ|g_k|: for the sums and the quotient, and for each unit of Λ.
_SUM_NOISE, _GROWTH_NOISE = 4, 6
#: From k = 2Λ on, the terms that are left out change g by at most so many times the last three.
_TAIL = 6
#: The terms fall by a quarter once k is past Λ, which is below the drop that double-double can need.
_MOST_TERMS = 200
#: Terms that are within this factor of the tolerance need only float64.
_NARROW_ENOUGH = 1e13


class _Series(NamedTuple):
    #: The index of the latest term, which is even, and the latest three terms.
    k: Lanes
    terms: tuple[Number, ...]
    #: Of the terms so far: the even ones, the odd ones, the mean over the side, and their sizes.
    even: Number = 0
    odd: Number = 0
    mean: Number = 0
    size: Number = 0

    def last_sizes(self) -> Lanes:
        return sum(map(rough_magnitude, self.terms))


class _Equation(NamedTuple):
    """g_(k+1) (k + 1) = Σ (constant_j − k slope_j) g_(k−j)."""

    constants: tuple[Number, ...]
    slopes: tuple[Number, ...]

    def extended(self, series: _Series, tolerance: Lanes, least: Number, known: Number) -> _Series:
        """Until the terms are small beside g(−1), of which `known` is summed already."""
        precision = Precision.of(self.constants[0])

        def following(k: Lanes, terms: tuple[Number, ...]) -> tuple[Number, ...]:
            with loosely():
                rows = zip(self.constants, self.slopes, terms, strict=True)
                parts = [(constant - slope * k) * term for constant, slope, term in rows]
                term = (parts[2] + parts[1] + parts[0]) * (1 / precision.round(k + 1))
            return tightened(term), *terms[:2]

        def add_pair(now: _Series) -> _Series:
            terms, k = following(now.k + 1, following(now.k, now.terms)), now.k + 2
            mean = now.mean + terms[0] * (1 / precision.round(k + 1))
            size = now.size + rough_magnitude(terms[0]) + rough_magnitude(terms[1])
            return _Series(k, terms, now.even + terms[0], now.odd + terms[1], mean, size)

        def going(now: _Series) -> Mask:
            is_large = now.last_sizes() > tolerance * rough_magnitude(known + narrow(now.even) - narrow(now.odd))
            return (is_large | (now.k < least)) & (now.k < _MOST_TERMS)

        return repeat(going, add_pair, series)


def _equation(flow: Flow, lead: Complex, corner: Corner, precision: Precision) -> tuple[_Equation, Lanes]:
    """On the side that starts at a corner; and Λ."""
    r = precision.round(0.5 * corner.step)
    offsets = [x + r for x in ([corner.t - x for x in flow.marks()] if precision is Precision.WIDE else corner.offsets)]
    first, second, third = (product(r, inverse(x)) for x in offsets[:3])
    alpha, beta = (product(x, inverse(r)) for x in offsets[3:])
    pair_sum, pair = first + second, product(first, second)
    mixed, cubic = product(pair_sum, third), product(pair, third)
    kappa = product(precision.round(lead), cubic)
    n = (
        product(product(kappa, alpha), beta) - pair_sum,
        product(kappa, alpha + beta) - (mixed + 2 * pair),
        kappa - 2 * cubic,
    )
    slopes = pair_sum + third, pair + mixed, cubic
    return _Equation((n[0], n[1] + slopes[1], kappa), slopes), sum(map(rough_magnitude, n))


class _Sum(NamedTuple):
    """The integral so far, and the integrand at the corner, each with its error."""

    total: Number
    error: Number
    value: Number
    value_error: Number
    terms: Number


def _add_side(now: _Sum, equation: _Equation, growth: Lanes, step: Complex, allowance: Lanes) -> _Sum:
    precision, size = Precision.of(equation.constants[0]), magnitude(now.value)
    tolerance = minimum(allowance / (_TAIL * size * magnitude(step)), 1e-3)
    head = _Series(Lanes.of(0), (1, 0, 0), 1, 0, 1, 1)
    if precision is Precision.WIDE:
        head = equation.extended(head, tolerance * _NARROW_ENOUGH, 0, 0)
    rest = _Equation(*narrow(equation)).extended(
        _Series(head.k, narrow(head.terms)), tolerance, 2 * growth, narrow(head.even - head.odd)
    )
    even, odd, mean = head.even + rest.even, head.odd + rest.odd, head.mean + rest.mean
    scale = inverse(even - odd)
    ratio, share = product(even + odd, scale), product(mean, scale) * step
    roundings = (precision.unit * head.size + Precision.DOUBLE.unit * rest.size) * (_SUM_NOISE + _GROWTH_NOISE * growth)
    # Over the integrand at the corner. Half the side has at most this error, and the rest far less.
    slip = (roundings + _TAIL * rest.last_sizes()) * magnitude(scale) * size
    slip = where(rest.k < _MOST_TERMS, slip, math.inf)
    total = now.total + product(now.value, share)
    error = now.error + (now.value_error + slip) * magnitude(share) + precision.unit * rough_magnitude(total)
    value_error = now.value_error * magnitude(ratio) + slip * maximum(magnitude(ratio), 1)
    return _Sum(total, error, product(now.value, ratio), value_error, now.terms + rest.k)


def _amplitude(offsets: tuple[Complex, ...]) -> Lanes:
    return 1 / (magnitude(offsets[0]) * magnitude(offsets[1]))


@subroutine
def least_size(flow: Flow) -> tuple[Lanes, Complex]:
    """About the integral over the first side, where exp(φ) is 1 at the saddle; and that side."""
    start = flow.start(_FIRST_DROP)
    return magnitude(start.step) * _amplitude(start.offsets), start.step


def reach(allowance: Lanes, turn: Complex) -> Lanes:
    """The rise of ψ after which the rest of a path is within the allowance."""
    return log(_SPAN / allowance) / (_SURE_DROP * turn.real)


@subroutine
def descend(flow: Flow, lead: Complex, turn: Complex, allowance: Lanes, precision: Precision) -> tuple[Estimate, Mask]:
    """The integral over exp(φ) at the saddle, in the direction of `Flow.start`, and whether its path is unsure.

    `lead` is −p3, and the flow has the negative of the turn. Tails are made as small as the allowance.
    """
    start, far = flow.start(_FIRST_DROP), reach(allowance, turn)
    at_saddle = precision.round(inverse(product(flow.saddle, 1 - flow.saddle)))

    def height(corner: Corner) -> Lanes:
        """A bound on |exp(φ)|."""
        return exp(-_SURE_DROP * maximum((corner.rise * turn.conjugate()).real, 0)).unscaled()

    def take_side(now: tuple[Corner, _Sum, Mask]) -> tuple[Corner, _Sum, Mask]:
        corner, so_far, is_summed = now
        # The amplitude grows by less than this factor along a side.
        bound = 2.4 * height(corner) * _amplitude(corner.offsets) * magnitude(corner.step)
        is_summed = is_summed & ((bound > allowance) | (corner.rise.real < 0.5 * far))

        def add(so_far: _Sum) -> _Sum:
            return _add_side(so_far, *_equation(flow, lead, corner, precision), corner.step, allowance)

        so_far = if_any(is_summed & going(now), add, so_far)
        return flow.advance(corner, far), so_far._replace(error=so_far.error + where(is_summed, 0, bound)), is_summed

    def going(now: tuple[Corner, _Sum, Mask]) -> Mask:
        return (now[0].rise.real < far) & (now[0].steps < MOST_STEPS)

    def take_half(k: Index, before: tuple[Estimate, Mask]) -> tuple[Estimate, Mask]:
        (so_far, is_unsure), sign = before, 1 - 2 * k.as_lanes()
        first = _Sum(0, 0, at_saddle * sign, precision.unit * magnitude(at_saddle), so_far.terms)
        end, half, _ = repeat(going, take_side, (start._replace(step=start.step * sign), first, Mask.of(True)))
        error = so_far.error + half.error + _SPAN * height(end) + precision.unit * rough_magnitude(half.total)
        return Estimate(so_far.value + half.total, error, 0, half.terms), is_unsure | end.is_unsure

    return count(2, take_half, (Estimate(0, 0, 0, 0), Mask.of(False)))
