"""F at a parameter with a tiny part, by interpolation between parameters that have none.

Every other method assumes that the parameters are on a grid; see `is_on_grid`. Here one parameter is split into a base
on that grid and an offset t. F is analytic in t, so the parabola through its values at the nodes 0, h and −h gives it
(DLMF 3.3.1). The offset may be as small as a float can be, since it has an exponent of its own. If a second parameter
has a tiny part, the nodes come here in their turn: first a is reduced, then b, then c. The partials of F are
interpolated in the same way, each on its own.

The remainder is t (t² − h²) F‴/6 (DLMF 3.3.5). It cannot be measured against F, since a step from a polynomial can
switch on a solution that is vastly larger. So it is measured against the nodes' differences, by
|F‴| ≤ 3L |F″| + 3L² |F′| + L³ |F|; see `steepness.py`. With a step of √tolerance / 3L it takes a sixth of the tolerance
at most, unless F′ nearly vanishes.

Three cases need more.
- If c − a is a pole, F has only one of its two solutions, which a step in c alone would drown. So a moves with c. The
  same holds for b.
- If the base of c is a pole, F = R/t + A(t), with the R of `residue.py`. Then A is interpolated, from 2h, h and −h.
- If F is near 1, F − 1 is interpolated, since the logarithm needs all its digits.

A small a or b, or a c next to a pole, can defeat the other methods on the grid too: log F or a partial is then far
smaller than the terms of a formula. Such a point comes here last, with 0 or that pole as its base.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..._lanes.control import if_any, subroutine
from ..._lanes.trees import map_leaves, where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex, conjugate
from ..._numerics.precision import Precision, largest_part, low_part, magnitude, narrow, real_part, widen
from ..._numerics.scaled import VAST_EXPONENT, Factor, Scaled, binary_exponent, power_of_two, shifted, unscaled_fully
from ..._numerics.wide import Wide
from ..conditions import GRID, HUGE, Conditions, is_on_grid, is_pole, offset_from_pole
from ..declaration import Declaration, Parameters
from ..summation.coarseness import lost_in_difference
from ..summation.estimate import Estimate
from .residue import residues
from .steepness import AT_POLE, steepness

WIDE = Precision.WIDE
#: The share of the tolerance that the nodes get. Their weights add up to 1 in size, and to 5/3 at a pole.
NODE_SHARE = 1 / 2
#: A looser tolerance gets no longer step, so that the nodes stay far from the next pole of c.
_LOOSEST = 1e-11
#: An offset is at most this share of the step. The weights of ±h then add little to the error.
_LARGEST_OFFSET = 1 / 4
#: Within this distance of 1, F − 1 is interpolated.
_NEAR_ONE = 1 / 2
#: The partials of a residue take a step for each integer between c and 0.
_FARTHEST_POLE = 1e5
#: Of a weight and its product with a node, in units: a quotient and three sums or products, which may be complex.
_WEIGHT_NOISE = 16
_ZERO = Estimate(0, 0, 0, 0)


class Plan(NamedTuple):
    """The parameters are base + offset · moves."""

    base: Parameters
    #: For each of a, b and c, 1 or 0.
    moves: tuple[Number, ...]
    offset: Number
    #: A power of two. It is imaginary if the offset mostly is, so that F(a + it) keeps the digits of its imaginary
    #: part, as differentiation by a complex step expects.
    step: Number
    #: L |h|.
    stride: Lanes
    is_at_pole: Mask

    def anchor(self) -> Lanes:
        """The place of the first node, in steps."""
        return Lanes.of(where(self.is_at_pole, 2, 0))

    def node(self, place: Number) -> list[Number]:
        return [x + self.step * (place * moves) for x, moves in zip(self.base, self.moves, strict=True)]


def _split(x: Number, offset: Number, limit: Lanes) -> tuple[Number, Number]:
    """The base of x and its offset. That is the given one if it is below the limit, and else all that is off the grid.

    Both are exact: the floats that make up x are only sorted.
    """

    def on_grid(part: Number) -> Number:
        return where(is_on_grid(part), part, 0)

    def off_grid(part: Number) -> Number:
        return where(is_on_grid(part), 0, part)

    # If only the high part is off the grid, the low part is 0.
    sorted_out = map_leaves(on_grid, x), _tight(map_leaves(off_grid, x))
    return where(largest_part(offset) < limit, (x - offset, offset), sorted_out)


def _tight(x: Number) -> Number:
    return x.each(Wide.tightened) if isinstance(x, Complex) else x.tightened()


def _power_below(x: Number) -> Lanes:
    return power_of_two(binary_exponent(Lanes.of(x)))


def plan(p: Conditions) -> Plan:
    """The offset is 0 if there is nothing to reduce."""
    a, b, c = p.parameters
    steep = steepness(p.parameters, p.z, int(p.gradient))  # L
    reach = minimum(p.goal.tolerance, _LOOSEST) ** 0.5 / 3  # the L |h| that is aimed at
    limit = _LARGEST_OFFSET * _power_below(reach / steep)
    (a_base, of_a), (b_base, of_b), (c_base, of_c) = (
        _split(x, offset, limit) for x, offset in ((a, a), (b, b), (c, offset_from_pole(c)))
    )
    a_follows, b_follows = (
        (largest_part(of_c) > 0) & is_pole(c - x) & Lanes.of(lost_in_difference(c, x)).same(0) for x in (a, b)
    )
    is_in_a = (largest_part(of_a) > 0) & ~a_follows
    is_in_b = (largest_part(of_b) > 0) & ~b_follows & ~is_in_a
    is_in_c = ~is_in_a & ~is_in_b
    with_c = where(a_follows, c_base - (c - a), a), where(b_follows, c_base - (c - b), b), c_base
    base, offset = where(is_in_a, ((a_base, b, c), of_a), where(is_in_b, ((a, b_base, c), of_b), (with_c, of_c)))
    moves = is_in_a | (is_in_c & a_follows), is_in_b | (is_in_c & b_follows), is_in_c
    is_at_pole = is_in_c & is_pole(c_base)
    steep = steep + where(is_in_c & ~is_at_pole, AT_POLE / magnitude(offset_from_pole(c_base)), 0)
    size = _power_below(maximum(maximum(reach / steep, largest_part(offset) * (1 / _LARGEST_OFFSET)), GRID))
    step: Number = size
    if isinstance(offset, Complex):
        real, imag = narrow(offset).parts
        step = where(abs(imag) > abs(real), Complex(0, size), Complex(size, 0))
    return Plan(base, tuple(where(x, 1, 0) for x in moves), offset, step, steep * size, is_at_pole)


def is_valid(p: Conditions) -> Mask:
    has_nodes = p.goal.allows_subproblems & p.is_finite & (p.size <= HUGE) & ~p.meets_pole & (largest_part(p.z) > 0)
    chosen = plan(p)
    is_too_far = chosen.is_at_pole & (real_part(p.c) < -_FARTHEST_POLE) & p.gradient
    return has_nodes & (largest_part(chosen.offset) > 0) & ~is_too_far


def is_valid_in_wide(p: Conditions) -> Mask:
    """Whether nodes in double-double can do better than those of the first rank."""
    return is_valid(p) & (p.goal.tolerance > Precision.DOUBLE.unit) & (not p.gradient)


def _normalised(x: Estimate) -> Estimate:
    return x.at_exponent(x.exponent + binary_exponent(largest_part((x.value, x.error))))


def _weighted(x: Estimate, weight: Scaled) -> Estimate:
    return x.times(Factor(weight, _WEIGHT_NOISE), WIDE)


def _filled(tree: Estimate, like: Number) -> Estimate:
    """With the kind of number of `like`, and no part known beforehand, so that one subroutine serves all."""
    value = map_leaves(lambda x, _: Lanes.of(x), widen(tree.value), like)
    return Estimate(value, Lanes.of(tree.error), Lanes.of(tree.exponent), 0)


class _Pole(NamedTuple):
    """simple/t + double/t²."""

    simple: Estimate
    double: Estimate

    def at(self, t: Scaled) -> Estimate:
        inverse = Scaled(1).over(t)
        return _weighted(_weighted(self.double, inverse).plus(self.simple), inverse)


def _poles(plan: Plan, z: Number, raised: Sequence[Estimate]) -> list[_Pole]:
    """Of F and of each partial. That of ∂F/∂c is −R(a, b)/t², in which a and b may move with t."""
    found = [_normalised(x) for x in residues(plan.base, z, raised)]
    poles = [_Pole(x, _ZERO) for x in found]
    if len(found) > 1:
        value, in_a, in_b, _, _ = (x._replace(value=-x.value) for x in found)
        a_moves, b_moves, _ = (Lanes.of(x) > 0 for x in plan.moves)
        poles[3] = _Pole(where(a_moves, in_a, _ZERO).plus(where(b_moves, in_b, _ZERO)), value)
    return poles


def _parabola(nodes: Sequence[Estimate], k: Lanes, place: Scaled, stride: Lanes) -> Estimate:
    """At u = t/h, from the nodes f(k), f(1) and f(−1):

    f(u) = f(k) (u² − 1)/(k² − 1) + (u − k) · [f(1) (u + 1)/(2 − 2k) + f(−1) (u − 1)/(2 + 2k)].

    The first term keeps its own exponent, since the other nodes may be vastly larger.
    """
    u, top = place.unscaled(), Estimate.common_exponent(*nodes)
    first, up, down = (x.aligned_to(top) for x in nodes)
    weights = (u + 1) / widen(2 - 2 * k), (u - 1) / widen(2 + 2 * k)
    rest = _weighted(up, Scaled(weights[0])).plus(_weighted(down, Scaled(weights[1]))).aligned_to(top)
    # These are h F′, |h² F″| and the bound on |h³ F‴|.
    slope = 0.5 * (up.value - down.value)
    curvature = 2 * magnitude(first.value - k * slope - 0.5 * (up.value + down.value)) / abs(k * k - 1)
    third = stride * (3 * curvature + stride * (3 * magnitude(slope) + stride * magnitude(first.value)))
    rest = rest._replace(error=rest.error + magnitude(u * u - 1) * third / 6)
    of_first = _weighted(nodes[0], Scaled((u * u - 1) / widen(k * k - 1)))
    return of_first.plus(_weighted(rest, where(k > 0, Scaled(u - k), place)))


@subroutine
def _interpolate(nodes: tuple[Estimate, ...], pole: _Pole, plan: Plan) -> Estimate:
    def without_pole(nodes: tuple[Estimate, ...]) -> tuple[Estimate, ...]:
        parts = (pole.at(Scaled(widen(plan.step * k)).normalised()) for k in (2, 1, -1))
        return tuple(x.plus(part._replace(value=-part.value)) for x, part in zip(nodes, parts, strict=True))

    offset, size = Scaled(plan.offset).normalised(), largest_part(plan.step)
    place = Scaled(offset.mantissa * (conjugate(plan.step) * (1 / size)), offset.exponent - binary_exponent(size))
    total = _parabola(if_any(plan.is_at_pole, without_pole, nodes), plan.anchor(), place, plan.stride)
    total = _normalised(if_any(plan.is_at_pole, lambda x: _normalised(x).plus(pole.at(offset)), total))
    # Exponents that have been rounded do not tell how the nodes differ.
    is_vast = largest_part(tuple(x.exponent for x in nodes)) >= VAST_EXPONENT
    return total._replace(error=where(is_vast, math.inf, total.error))


def _less_one(x: Estimate) -> Estimate:
    """A node's error counts the rounding of its low part, which is all that this difference can lose."""
    return x.plus(Estimate(-1, 0, 0, 0))


def _plus_one(x: Estimate) -> Estimate:
    """Of a normalised x. The low part of the sum holds x as a float64 does, down to the subnormal numbers."""
    exponent = maximum(x.exponent, 0)
    value, error = unscaled_fully((x.value, x.error), x.exponent - exponent)
    value = value + shifted(Lanes.of(1), -exponent)
    return Estimate(value, error + 2 * Precision.DOUBLE.unit * magnitude(low_part(value)), exponent, 0)


def evaluate(plan: Plan, z: Number, nodes: Sequence[Sequence[Estimate]], raised: Sequence[Estimate]) -> list[Estimate]:
    """F, or F and its partials, from the same at the three nodes and for the subproblem of the residue."""
    like, first = nodes[0][0].value, nodes[0][0]

    def poles(_: object) -> tuple[_Pole, ...]:
        # The other lanes get a residue that takes no time.
        own = plan._replace(base=where(plan.is_at_pole, plan.base, (1, 1, 0)))
        return tuple(_Pole(*(_filled(x, like) for x in pole)) for pole in _poles(own, z, raised))

    singular = if_any(plan.is_at_pole, poles, (_Pole(_ZERO, _ZERO),) * len(raised))
    is_near_one = Lanes.of(first.exponent).same(0) & (magnitude(first.value - 1) < _NEAR_ONE)
    columns = [list(column) for column in zip(*nodes, strict=True)]
    columns[0] = [where(is_near_one, _less_one(x), x) for x in columns[0]]
    value, *partials = (
        _interpolate(
            tuple(_filled(_normalised(x), like) for x in column), _Pole(*(_filled(x, like) for x in pole)), plan
        )
        for column, pole in zip(columns, singular, strict=True)
    )
    return [where(is_near_one, _plus_one(value), value), *partials]


METHOD = Declaration("reduction", 28, "#a1887f", "Interpolation in a tiny part of a parameter.")
