"""The integrand g of `euler_integral.py`, relative to its peak, in float64 and without cancellation.

    g(u) = t^b (1 − t)^(c−b) (1 − zt)^(−a),   t = 1/(1 + e^(−u)),   s = t (1 − z)/(1 − zt).

log g is nearly straight but for two *bends*, where t and where s pass ½. Its terms are as large as the parameters, and
at the peak their slopes cancel. So they are written without their linear parts. Take t and s at the peak, a distance d
from it in u, η = (e^d − 1)/(1 − t + t e^d) and L(x) = log(1 + x) − x. Then log g has changed by

    λη + b L((1 − t) η) + (c − b) L(−tη) − a L(κη),   κ = s − t,

where λ is the slope at the peak, which is 0 but for rounding. If the bends are far apart, the first and the last L may
cancel. There the same change is written as

    λd + (c − a) Λ(t) + a Λ(s),   Λ(t) = t L((1 − t) η) + (1 − t) L(−tη),   with η made from s in Λ(s).

The relative error of g is the absolute error of that sum, which is in proportion to the size of its terms.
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
#: The error of a node's logarithm, in units of the size of its terms.
_TERM_NOISE = 10
#: The error of its exp, its weight and its addition, in units.
_NODE_NOISE = 12
#: A peak is skew if it lies before both bends, or beyond both, by this factor in e^u.
_STEEP = 0.1
#: A peak that is narrower than this in u is not skew, wherever it lies.
_BROAD = 0.25
#: Far more than the relative error of a part of the curvature.
_PART_ROUNDING = 1e-14


class Peak(NamedTuple):
    #: t and 1 − t, in double-double.
    t: Number
    rest: Number
    #: In u: 1/√|(log g)″|, but at most 1.
    width: Lanes
    #: 1 if it falls steeply to the right and slowly to the left, −1 for the reverse, and otherwise 0.
    skew: Lanes

    @classmethod
    def of(cls, a: Number, b: Number, c: Number, z: Number) -> Peak:
        """x = e^u solves w (c − b) x² − p x − b = 0, with w = 1 − z and p = 2b − c + (a − b) z.

        The discriminant is scaled, to keep p² in range.
        """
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
    #: g over its peak, or with a tilt its difference from the density.
    value: Number
    #: Its relative error, in units.
    noise: Number
    #: A bound on the value which, once it is small, only falls from here on.
    envelope: Number
    #: The larger of t (1 − t) and s (1 − s), which is ¼ at a bend.
    nearness: Lanes
    #: The M of `trapezoid.py`, which bounds the growth of |g| above the node.
    curvature: Lanes
    #: The same for all u about the node with e^|Δu| ≤ reach.
    curvature_nearby: Lanes


class Integrand:
    """Where `is_tilt` holds, the g of a = 0 is subtracted. With `has_partials`, values are duals in a, b, c and z."""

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
        #: The factors of the L in the first or the second formula of the module's docstring.
        self.weights = where(self.are_apart, apart, (b, right, -self.a, 0))

    def _bends(self, e: Lanes, over: Lanes, over_top: Lanes, reach: Lanes) -> tuple[Lanes, Lanes, Lanes]:
        """The `nearness` and both curvatures of a `Node`, from e^d, 1/(1 − t + t e^d) and 1/(1 − s + s e^d).

        With q_t = t (1 − t) and q_s = s (1 − s) at the node, −(log g)″ = (c − a) q_t + a q_s. The two parts may have
        opposite signs, and the curvature is the smaller of two bounds:

        - `by_weights` lets the weights c − a and a cancel, as far as q_t and q_s agree. It changes by at most e^|Δu|.
        - `here` lets the parts themselves cancel. Off the axis each q becomes −log(1 − kq)/k, and −log(1 − kq)/q has a
          slope in q of at most 4k/(1 − kq). With |s − t| as the bound for q_s − q_t, it changes by at most e^(3|Δu|).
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
        """At a distance d from the peak."""
        e, excess = exp_and_excess(d)
        over, top = 1 / (self.rest + self.t * e), self.s_rest + self.s * e
        eta, over_top = excess * over, 1 / top
        # Pairs (x, 1 + x), where 1 + x is the ratio of t, 1 − t, 1 − zt, s or 1 − s to its value at the peak.
        of_t, of_rest, of_base = (self.rest * eta, e * over), (-self.t * eta, over), (self.kappa * eta, top * over)
        of_s, of_s_rest = (self.s_rest * excess * over_top, e * over_top), (-self.s * excess * over_top, over_top)
        pairs = zip(self.weights, (of_t, of_rest, where(self.are_apart, of_s, of_base)), strict=False)
        terms = [self.slope * where(self.are_apart, d, eta), *(weight * log_tail(*pair) for weight, pair in pairs)]
        *_, last_weight = self.weights
        terms.append(if_any(self.are_apart, lambda _: last_weight * log_tail(*of_s_rest), 0))
        height, gross = sum(terms), sum(map(abs, terms))

        def subtracted(_: tuple[Number, ...]) -> tuple[Number, ...]:
            """For the larger of g and the density: its logarithm, and the size of the terms in that.

            Then g and the difference of the two, both over the larger.
            """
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
