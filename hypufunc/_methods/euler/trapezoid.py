"""The trapezoidal rule for the integrand g of `integrand.py`, and a bound on its error.

The rule takes equal steps h in v. The nodes lie at a distance d = σ (e^(αv) − e^((α−1)v)) from the peak, where σ is
its width. α is ½, or else ¼ or ¾ to crowd the nodes on the steep side of a skew peak.

By Poisson's summation formula, the rule's error is at most

    2 ∫ |g| e^(−2π Im v/h) |du|

along any path above the axis that passes below the singularities of g, which lie π above its bends. At a height y, with
k = 4 sin²(y/2), the modulus of 1 + e^u shrinks by exactly √(1 − k t (1 − t)). So |g| grows by at most

    exp(½ k M/(1 − kq)),

where M is the `curvature` and q the `nearness` of a `Node`. Above each node the path takes the best of three heights:
one that suits a sharp bend, one close below the singularity, and far from both bends the highest that is allowed.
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
from .integrand import FARTHEST, Integrand, Node, Peak

#: The path rises by at most this many spacings of the nodes.
HIGHEST = 8
#: Up to this step h, that keeps it below the branch point of v.
LONGEST_STEP = 0.24
#: At a height of x spacings, Im v ≥ xh/(1 + shortfall · (xh)²). The shortfall for an even peak and for a skew one:
SHORTFALLS = 0.125, 0.2
#: The height y that passes close below a singularity.
_CLOSE = 2.35
#: At least its k = 4 sin²(y/2).
_CLOSE_K = 3.42
#: 2 for the bound, and as much again for taking a sum in place of its integral and for the path's upright pieces.
_MARGIN = 4
#: A shorter step is worth its cost if the rule's error exceeds this factor times the bound for a tail.
_COARSE = 4


def _above(exponent: Lanes) -> Lanes:
    """At least e^exponent, and at most twice that."""
    return power_of_two((exponent * (1 / LN2)).floor() + 1)


def _missed(node: Node, spacing: Lanes, reach: Lanes, shortfall: Lanes) -> Lanes:
    """The share of a node's term by which the rule may be off."""

    def gain(spacings: Number) -> Lanes:
        """A lower bound for 2π Im v/h at this height."""
        return (2 * math.pi) * spacings / (1 + (spacings * spacings) * shortfall)

    def below_bends(clear: Lanes) -> Lanes:
        """The least logarithm of the share, among the two lower paths and the highest."""
        # ½ y² M − 2πy/spacing is least at this y. Up to π/2, the k below is at least the true one, and kq ≤ ½.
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
    #: The sum of the terms' moduli.
    gross: Number = 0
    #: Of roundings and of finished tails.
    error: Number = 0
    #: The bound on the rule's own error.
    missed: Number = 0
    nodes: Number = 0
    #: The bound on the integral beyond the last node.
    tail: Number = 0


def integrate(integrand: Integrand, peak: Peak, step: Lanes, span: Lanes, cutoff: Lanes) -> tuple[Estimate, Mask]:
    """The integral, and whether a shorter step would help.

    Beyond a node, the integral is at most the node's envelope times `span`.
    """
    width, skew = peak.width, peak.skew
    alpha, shortfall = 0.5 - 0.25 * skew, step * step * where(skew.same(0), *SHORTFALLS)

    def side(k: Index, other: _Sums) -> _Sums:
        """The first runs from the peak to the left, and the second from the next node to the right."""
        direction = 2 * k.as_lanes() - 1

        def add_node(now: _Sums) -> _Sums:
            # d = σ e^((α−1)v) (e^v − 1), from the one exponential root = e^(v/4).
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

        end = repeat(lambda now: now.going, add_node, other._replace(place=k.as_lanes(), going=Mask.of(True)))
        return end._replace(error=end.error + end.tail)

    sums = count(2, side, _Sums(Lanes.of(0), Mask.of(True)))
    is_coarse = exceeds(sums.missed, _COARSE * cutoff * sums.gross) & (plain(sums.gross) < math.inf)
    # The roundings of the sum itself are unrelated, and each is at most a unit of the whole.
    added = sums.gross * (Precision.DOUBLE.unit * sums.nodes**0.5)
    return Estimate(sums.total, sums.error + added + sums.missed, 0, sums.nodes), is_coarse
