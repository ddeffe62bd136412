"""The integrand of Euler's integral, relative to its peak, in float64 and without cancellation.

With t = 1/(1 + e^(−u)) and s = t (1 − z)/(1 − zt), it is g(u) = t^b (1 − t)^(c−b) (1 − zt)^(−a), and its logarithm has
two bends, where t and where s pass ½. At a distance d from the peak, let η = (e^d − 1)/(1 − t + t e^d) and
L(x) = log(1 + x) − x. The logarithm has then changed by

    λη + b L((1 − t) η) + (c − b) L(−tη) − a L(κη),   κ = s − t,

where λ is its slope, which is 0 but for rounding. If the bends are apart, the first and last L may cancel. Then it is

    λd + (c − a) Λ(t) + a Λ(s),   Λ(t) = t L((1 − t) η) + (1 − t) L(−tη).
"""

from __future__ import annotations

from typing import NamedTuple

from ..._lanes.control import if_any
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.dual import Dual
from ..._numerics.elementary import exp, exp_and_excess, log_of_sum, log_tail
from ..._numerics.precision import narrow, widen

#: e^d stays in range up to here.
FARTHEST = 680
#: The error of a node's logarithm, in units and over the size of its terms; and that of its exp, weight and sum.
_TERM_NOISE, _NODE_NOISE = 10, 12
#: A peak is skew if it lies before or beyond both bends by this factor in e^u, and is wider than the second number.
_STEEP, _BROAD = 0.1, 0.25
#: Far more than the relative error of a part of the curvature.
_PART_ROUNDING = 1e-14


class Peak(NamedTuple):
    """t and 1 − t in double-double, and the width in u."""

    t: Number
    rest: Number
    width: Lanes
    #: 1 if it falls steeply to the right and slowly to the left, −1 for the reverse, and otherwise 0.
    skew: Lanes

    @classmethod
    def of(cls, a: Number, b: Number, c: Number, z: Number) -> Peak:
        """x = e^u solves w (c − b) x² − p x − b = 0, with w = 1 − z. It is divided by a size, to keep p² in range."""
        p, w, left, right = narrow((2 * b - c + (a - b) * z, 1 - z, b, c - b))
        size = abs(p) + w**0.5 * (left * right) ** 0.5
        root = size * ((p / size) ** 2 + 4 * (w * left / size) * (right / size)) ** 0.5
        x = where(p > 0, (p + root) / (2 * w * right), 2 * left / (root - p))
        small = widen(minimum(x, 1) / (1 + x))
        t, rest = where(x < 1, (small, 1 - small), (1 - small, small))
        width = minimum(((1 + 1 / x) * (1 + w * x) / root) ** 0.5, 1)
        skew = where(x * maximum(w, 1) < _STEEP, 1, where(x * minimum(w, 1) > 1 / _STEEP, -1, 0))
        return cls(t, rest, width, where(width > _BROAD, skew, 0))


class Node(NamedTuple):
    value: Number
    #: Its relative error in units, and a bound on it that only falls from here on once it is small.
    noise: Number
    envelope: Number
    #: The larger of t (1 − t) and s (1 − s), which is ¼ at a bend.
    nearness: Lanes
    #: It bounds the growth of g off the axis: at the node, and as far to each side as e^|Δu| is within `reach`.
    curvature: Lanes
    curvature_nearby: Lanes


class Integrand:
    """Where `is_tilt` holds, that for a = 0 is subtracted. With `has_partials`, they are in a, b, c and z."""

    def __init__(self, point: tuple[Number, ...], peak: Peak, is_tilt: Mask, has_partials: bool) -> None:
        (a, b, c, z), (t, rest, *_) = point, peak
        self.is_tilt, self.has_partials = is_tilt, has_partials
        base = rest + (1 - z) * t
        kappa = -z * t * rest / base
        self.slope = narrow(b * rest - (c - b) * t - a * kappa)
        self.a, b, right, self.c, self.c_minus_a, w = narrow((a, b, c - b, c, c - a, 1 - z))
        self.t, self.rest, self.kappa, self.base = narrow((t, rest, kappa, base))
        self.s, self.s_rest = w * self.t / self.base, self.rest / self.base
        self.are_apart = (w < 0.5) | (w > 2)
        apart = self.c_minus_a * self.t, self.c_minus_a * self.rest, self.a * self.s, self.a * self.s_rest
        self.weights = where(self.are_apart, apart, (b, right, -self.a, 0))

    def _bends(self, e: Lanes, over: Lanes, over_top: Lanes, reach: Lanes) -> tuple[Lanes, Lanes, Lanes]:
        """(log g)″ = −(c − a) t (1 − t) − a s (1 − s), and the two parts may have opposite signs.

        One bound lets their weights cancel, and changes by at most e^|Δu|. The other lets the parts themselves cancel:
        −log(1 − kq)/q has a slope of at most 4k/(1 − kq). With |s − t| for the change of q, it changes by e^(3|Δu|).
        """
        of_t, of_s = (self.t * e * over) * (self.rest * over), (self.s * e * over_top) * (self.s_rest * over_top)
        nearness, gap = maximum(of_t, of_s), abs(self.kappa) * (e * over) * over_top
        first, second = (minimum(maximum(x, 0), self.c) for x in (self.c_minus_a, self.a))
        opposed = maximum(-minimum(self.a, self.c_minus_a), 0)
        by_weights = first * of_t + second * of_s + opposed * minimum(gap, nearness)
        parts = self.c_minus_a * of_t, self.a * of_s
        negative, rise = maximum(-minimum(*parts), 0), where(self.a > 0, of_s - of_t, of_t - of_s)
        here = maximum(sum(parts), 0) + negative * (4 * maximum(rise, 0) + _PART_ROUNDING)
        nearby = (abs(sum(parts)) + negative * (4 * gap + _PART_ROUNDING)) * (reach * reach)
        of_density = where(self.is_tilt, self.c * of_t, 0)
        here, nearby = (maximum(minimum(by_weights, x), of_density) for x in (here, nearby))
        return nearness, here, nearby * reach

    def at(self, d: Lanes, reach: Lanes) -> Node:
        e, excess = exp_and_excess(d)
        over, top = 1 / (self.rest + self.t * e), self.s_rest + self.s * e
        eta, over_top = excess * over, 1 / top
        # Pairs of x and 1 + x, for the ratios to the peak of t, 1 − t and 1 − zt.
        of_t, of_rest, of_base = (self.rest * eta, e * over), (-self.t * eta, over), (self.kappa * eta, top * over)
        of_s, of_s_rest = (self.s_rest * excess * over_top, e * over_top), (-self.s * excess * over_top, over_top)
        pairs = zip(self.weights, (of_t, of_rest, where(self.are_apart, of_s, of_base)), strict=False)
        terms = [self.slope * where(self.are_apart, d, eta), *(weight * log_tail(*pair) for weight, pair in pairs)]
        terms.append(if_any(self.are_apart, lambda _: self.weights[3] * log_tail(*of_s_rest), 0))
        height, gross = sum(terms), sum(map(abs, terms))

        def subtracted(_: tuple[Number, ...]) -> tuple[Number, ...]:
            """The logarithm of the larger of the two integrands; and over that, g and their difference."""
            tilt = -self.a * log_of_sum(*of_base)
            ratio, shortfall = exp_and_excess(-minimum(abs(tilt), FARTHEST))
            return where(tilt > 0, (height, gross, 1, -shortfall), (height - tilt, gross - tilt, ratio, shortfall))

        height, gross, own, share = if_any(self.is_tilt, subtracted, (height, gross, 1, 1))
        size = where(height > -FARTHEST, exp(height).unscaled(), height * 0)

        def with_partials(value: Lanes, g: Lanes) -> Number:
            if not self.has_partials:
                return value
            in_z = (self.a * self.t / self.base) * self.s_rest * (excess * over_top)
            return Dual(value, -log_of_sum(*of_base) * g, d * value, log_of_sum(*of_rest) * value, in_z * g)

        noise = _NODE_NOISE + _TERM_NOISE * gross
        value, envelope = with_partials(size * share, size * own), with_partials(size, size)
        return Node(value, noise, envelope, *self._bends(e, over, over_top, reach))
