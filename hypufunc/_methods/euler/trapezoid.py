"""The trapezoidal rule for Euler's integrand, with steps h in v, and a bound on its error.

The nodes lie at d = σ (e^(αv) − e^((α−1)v)). α is ½, or else ¼ or ¾ to crowd them on the steep side of a skew peak.

That error is at most 2 ∫ |g| e^(−2π Im v/h) |du| along any path above the axis that passes below the singularities,
which lie π above the bends. At a height y, with k = 4 sin²(y/2), the modulus
of 1 + e^u shrinks by exactly √(1 − k t (1 − t)). So |g| grows by at most

    exp(½ k M/(1 − kq)),

for the `curvature` M and the `nearness` q of a `Node`. The path takes the best of three heights above each node.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.control import count, if_any, repeat
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from ..._numerics.elementary import LN2, exp_and_excess
from ..._numerics.precision import Precision, magnitude, plain
from ..._numerics.scaled import power_of_two
from ..summation.estimate import Estimate
from ..summation.recurrence import exceeds
from .euler_integrand import FARTHEST, Integrand, Node, Peak

#: The path rises by at most so many spacings of the nodes, which keeps it below the branch point of v at this step.
HIGHEST, LONGEST_STEP = 8, 0.24
#: At a height of x spacings, Im v is at least xh/(1 + (xh)² times this): for an even peak, and for a skew one.
SHORTFALLS = 0.125, 0.2
#: The height that passes close below a singularity, and its k.
_CLOSE, _CLOSE_K = 2.35, 3.42
#: 2 for the bound, and as much again for taking a sum in place of its integral and for the path's upright pieces.
_MARGIN = 4
#: The rule's error may take so many times a tail's share before a shorter step is worth its cost.
_COARSE = 4


def _above(exponent: Lanes) -> Lanes:
    """At least e^exponent, and at most twice that."""
    return power_of_two((exponent * (1 / LN2)).floor() + 1)


def _missed(node: Node, spacing: Lanes, reach: Lanes, shortfall: Lanes) -> Lanes:
    """The share of a node's term by which the rule may be off."""

    def gain(spacings: Number) -> Lanes:
        """At most 2π Im v/h."""
        return (2 * math.pi) * spacings / (1 + (spacings * spacings) * shortfall)

    def below_bends(clear: Lanes) -> Lanes:
        # Near the best height for a sharp bend. Up to π/2, this k is at least the true one, and kq is at most ½.
        inverse = 1 / spacing
        y = minimum(minimum((2 * math.pi) * inverse / node.curvature, HIGHEST * spacing), math.pi / 2)
        k = y * y * (1 - y * y * 0.076)
        sharp = 0.5 * k * node.curvature * (1 + 2 * k * node.nearness) - gain(y * inverse)
        growth = (0.5 * _CLOSE_K) * curvature * (1 + q * (_CLOSE_K / (1 - _CLOSE_K / 4)))
        return minimum(minimum(sharp, growth - gain(minimum(_CLOSE * inverse, HIGHEST))), clear)

    # The higher paths must hold between the nodes too, and q changes by at most e^|Δu|.
    q, curvature = minimum(node.nearness * reach, 0.25), node.curvature_nearby
    # Away from both bends nothing limits the height, and k is at most 4. No path can do much better.
    growth = where(q * reach < 0.125, 4 * curvature * reach, math.inf)
    return _MARGIN * _above(if_any(~(growth < 0.5), below_bends, minimum(growth - gain(HIGHEST), 0)))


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


def integrate(integrand: Integrand, peak: Peak, step: Lanes, span: Lanes, cutoff: Lanes) -> tuple[Estimate, Mask]:
    """And whether a shorter step would help. Beyond a node, the integral is at most its envelope times the span."""
    width, skew = peak.width, peak.skew
    alpha, shortfall = 0.5 - 0.25 * skew, step * step * where(skew.same(0), *SHORTFALLS)

    def side(k: Index, other: _Sums) -> _Sums:
        """The first runs from the peak to the left, and the second from the next node to the right."""
        direction = 2 * k.as_lanes() - 1

        def add_node(now: _Sums) -> _Sums:
            root, excess = exp_and_excess(0.25 * step * now.place)
            square = root * root
            factor = width / (square * where(skew > 0, root, 1)) * where(skew < 0, root, 1)
            excess = excess * (root + 1) * (square + 1)
            d, spacing = factor * excess, (step * factor) * (alpha * excess + 1)
            node = integrand.at(minimum(maximum(d, -FARTHEST), FARTHEST), reach := _above(0.5 * spacing))
            term, tail = node.value * spacing, magnitude(node.envelope) * span
            size = magnitude(term)
            gross = now.gross + size
            error = now.error + size * (Precision.DOUBLE.unit * node.noise)
            going = exceeds(tail, cutoff * gross) & (abs(d) < FARTHEST)
            missed = now.missed + size * _missed(node, spacing, reach, shortfall)
            return _Sums(now.place + direction, going, now.total + term, gross, error, missed, now.nodes + 1, tail)

        end = repeat(lambda now: now.going, add_node, _Sums(k.as_lanes(), Mask.of(True), *other[2:]))
        return end._replace(error=end.error + end.tail)

    sums = count(2, side, _Sums(Lanes.of(0), Mask.of(True)))
    is_coarse = exceeds(sums.missed, _COARSE * cutoff * sums.gross) & (plain(sums.gross) < math.inf)
    # The roundings of the sum itself are unrelated, and each is at most a unit of the whole.
    added = sums.gross * (Precision.DOUBLE.unit * sums.nodes**0.5)
    return Estimate(sums.total, sums.error + added + sums.missed, 0, sums.nodes), is_coarse
