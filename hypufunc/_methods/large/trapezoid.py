"""The trapezoidal rule for Euler's integrand, at d = 2σ sinh(v/2) with steps h in v, and a bound on its error.

That error is at most 2 ∫ |g| e^(−2π Im v/h) |du| along any path above the axis that passes below the singularities,
which lie π above the bends. At a height y, with k = 4 sin²(y/2), the modulus
of 1 + e^u shrinks by exactly √(1 − k t (1 − t)). So |g| grows by at most

    exp(½ k M/(1 − kq)),

for the `curvature` M and the `nearness` q of a `Node`. The path takes the best of three heights above each node.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.control import count, repeat
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from ..._numerics.elementary import LN2, exp_and_excess
from ..._numerics.precision import Precision, magnitude, plain
from ..._numerics.scaled import power_of_two
from ..summation.estimate import Estimate
from ..summation.recurrence import exceeds
from .euler_integrand import FARTHEST, Integrand, Node

#: The path rises by at most so many spacings of the nodes, which keeps it below the branch point of v at this step.
_HIGHEST, LONGEST_STEP = 8, 0.24
#: The height that passes close below a singularity, and its k.
_CLOSE, _CLOSE_K = 2.35, 3.42
#: 2 for the bound, and as much again for taking a sum in place of its integral and for the path's upright pieces.
_MARGIN = 4


def _above(exponent: Lanes) -> Lanes:
    """At least e^exponent, and at most twice that."""
    return power_of_two((exponent * (1 / LN2)).floor() + 1)


def _missed(node: Node, spacing: Lanes, reach: Lanes, step: Lanes) -> Lanes:
    """The share of a node's term by which the rule may be off."""
    q, curvature, inverse = node.nearness, node.curvature, 1 / spacing

    def gain(height: Number) -> Lanes:
        """At most 2π Im v/h."""
        x = minimum(height * inverse, _HIGHEST)
        return (2 * math.pi) * x / (1 + (x * x) * (step * step * 0.125))

    # Near the best height for a sharp bend. Up to π/2, this k is at least the true one, and kq is at most ½.
    y = minimum(minimum((2 * math.pi) * inverse / curvature, _HIGHEST * spacing), math.pi / 2)
    k = y * y * (1 - y * y * 0.076)
    sharp = 0.5 * k * curvature * (1 + 2 * k * q) - gain(y)
    # The higher paths must hold between the nodes too, and q changes by at most e^|Δu|.
    q, curvature = minimum(q * reach, 0.25), node.curvature_nearby
    slight = (0.5 * _CLOSE_K) * curvature * (1 + q * (_CLOSE_K / (1 - _CLOSE_K / 4))) - gain(_CLOSE)
    # Away from both bends nothing limits the height, and k is at most 4.
    clear = where(q * reach < 0.125, 4 * curvature * reach - gain(math.inf), 0)
    return _MARGIN * _above(minimum(minimum(sharp, slight), clear))


class _Sums(NamedTuple):
    #: v/h at the next node.
    place: Lanes
    going: Mask
    total: Number = 0
    gross: Number = 0
    error: Number = 0
    missed: Number = 0
    nodes: Number = 0
    tail: Number = 0


def integrate(integrand: Integrand, width: Lanes, step: Lanes, span: Lanes, cutoff: Lanes) -> tuple[Estimate, Mask]:
    """And whether a shorter step would help. Beyond a node, the integral is at most its envelope times the span."""
    scale = 0.5 * step * width

    def side(k: Index, other: _Sums) -> _Sums:
        """The first runs from the peak to the left, and the second from the next node to the right."""
        direction = 2 * k.as_lanes() - 1

        def add_node(now: _Sums) -> _Sums:
            growth, excess = exp_and_excess(0.5 * step * now.place)
            inverse = 1 / growth
            d, spacing = width * excess * (1 + inverse), scale * (growth + inverse)
            node = integrand.at(minimum(maximum(d, -FARTHEST), FARTHEST), reach := _above(0.5 * spacing))
            term, tail = node.value * spacing, magnitude(node.envelope) * span
            size = magnitude(term)
            gross = now.gross + size
            error = now.error + size * (Precision.DOUBLE.unit * node.noise)
            going = exceeds(tail, cutoff * gross) & (abs(d) < FARTHEST)
            missed = now.missed + size * _missed(node, spacing, reach, step)
            return _Sums(now.place + direction, going, now.total + term, gross, error, missed, now.nodes + 1, tail)

        end = repeat(lambda now: now.going, add_node, _Sums(k.as_lanes(), Mask.of(True), *other[2:]))
        return end._replace(error=end.error + end.tail)

    sums = count(2, side, _Sums(Lanes.of(0), Mask.of(True)))
    is_coarse = exceeds(sums.missed, cutoff * sums.gross) & (plain(sums.gross) < math.inf)
    # The roundings of the sum itself are unrelated, and each is at most a unit of the whole.
    added = sums.gross * (Precision.DOUBLE.unit * sums.nodes**0.5)
    return Estimate(sums.total, sums.error + added + sums.missed, 0, sums.nodes), is_coarse
