"""Euler's integral (DLMF 15.6.1) about its peak, for real z < 1 and c > b > 0, with parameters of any size.

With t = 1/(1 + e^(−u)),

    F = Γ(c)/(Γ(b) Γ(c − b)) ∫ t^b (1 − t)^(c−b) (1 − zt)^(−a) du.

The integrand is positive and has one peak, so nothing cancels, and the trapezoidal rule needs as many nodes at 1e10 as
at 10. Only the height of the peak needs double-double. At a distance d from it, with E = e^d − 1, η = E/(1 + tE) and
L(x) = log(1 + x) − x, the logarithm of the integrand has changed by

    λη + b L((1 − t) η) + (c − b) L(−tη) − a L(κη),   κ = −z t (1 − t)/(1 − zt),

where λ is its slope, which is 0 but for rounding. The large linear parts are thus never formed.
"""

from __future__ import annotations

from typing import NamedTuple

from .._lanes.control import count, repeat
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from .._numerics.elementary import exp, exprel, log, log_tail
from .._numerics.gamma import by_stirling
from .._numerics.precision import Precision, magnitude, narrow, plain, real_part, widen
from .declaration import Declaration
from .estimate import Estimate, Job, powers
from .recurrence import exceeds

#: Nodes lie at d = 2 σ sinh(k h/2), where σ is the width of the peak. This is h at rank 0; rank 1 takes a third.
_STEP = 0.072
#: e^d stays in range up to here, which the tails must not outlast: they fall like e^(−b|d|) and e^(−(c−b) d).
_FARTHEST, LEAST_EXPONENT = 680, 0.075
#: The error of a node's logarithm, in units and over the size of its terms; and that of its exp, weight and sum.
_TERM_NOISE, _NODE_NOISE = 10, 12


def margin(b: Number, c: Number) -> Lanes:
    """The integral converges if this is positive."""
    return minimum(real_part(b), real_part(c - b))


class _Peak(NamedTuple):
    """t, 1 − t, and the width in u."""

    t: Number
    rest: Number
    width: Lanes

    @classmethod
    def of(cls, a: Number, b: Number, c: Number, z: Number) -> _Peak:
        """x = e^u solves w (c − b) x² − p x − b = 0, with w = 1 − z."""
        p, w, left, right = plain(2 * b - c + (a - b) * z), plain(1 - z), plain(b), plain(c - b)
        root = (p * p + 4 * w * left * right) ** 0.5
        x = where(p > 0, (p + root) / (2 * w * right), 2 * left / (root - p))
        small = widen(minimum(x, 1) / (1 + x))
        t, rest = where(x < 1, (small, 1 - small), (1 - small, small))
        return cls(t, rest, minimum(((1 + x) * (1 + w * x) / (x * root)) ** 0.5, 1))


class _Sums(NamedTuple):
    """Over the even and the odd nodes of one side."""

    index: Lanes
    going: Mask
    even: Number = 0
    odd: Number = 0
    noise: Number = 0
    tail: Number = 0
    nodes: Number = 0


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    a, b = where(margin(a, c) > margin(b, c), (b, a), (a, b))
    z = widen(z)
    peak = _Peak.of(a, b, c, z)
    base = peak.rest + (1 - z) * peak.t
    kappa = -z * peak.t * peak.rest / base
    slope = narrow(b * peak.rest - (c - b) * peak.t - a * kappa)
    t, rest, kappa, left, right, power = map(narrow, (peak.t, peak.rest, kappa, b, c - b, a))
    # 1 + κη = (1 − s + s e^d)/(1 − t + t e^d)
    s, s_rest = plain((1 - z) * peak.t / base), plain(peak.rest / base)
    step = _STEP / (1 + 2 * job.rank)
    # The integrand only falls, and beyond the bends that w and the parameters put in it, at its final rate.
    span = 100 + abs(log(plain(1 - z))) + 2 / plain(left) + 2 / plain(right)

    def node(growth: Lanes) -> tuple[Number, Number, Lanes]:
        """The integrand, its error, and the node's weight; growth is e^(kh/2)."""
        inverse = 1 / growth
        d = minimum(maximum(peak.width * (growth - inverse), -_FARTHEST), _FARTHEST)
        e = exp(d).unscaled()
        over = 1 / (rest + t * e)
        eta = d * exprel(d, e) * over
        terms = (
            slope * eta,
            left * log_tail(rest * eta, e * over),
            right * log_tail(-t * eta, over),
            -power * log_tail(kappa * eta, (s_rest + s * e) * over),
        )
        value = exp(sum(terms)).unscaled()
        noise = magnitude(value) * (_NODE_NOISE + _TERM_NOISE * sum(map(magnitude, terms)))
        return *where(plain(sum(terms)) > -700, (value, noise), (0, 0)), growth + inverse

    def side(k: Index, other: _Sums) -> _Sums:
        """The first runs from the peak to the left, and the second from the next node to the right."""
        sign = 2 * k.as_lanes() - 1

        def add_pair(now: _Sums) -> _Sums:
            first, second = (exp(0.5 * step * sign * (now.index + j)).unscaled() for j in (0, 1))
            (x, x_noise, x_weight), (y, y_noise, y_weight) = node(first), node(second)
            even, odd = now.even + x * x_weight, now.odd + y * y_weight
            tail = magnitude(y) * (span / (0.5 * step * peak.width))
            is_inside = peak.width * y_weight < _FARTHEST
            going = exceeds(tail, job.cutoff * magnitude(even + odd)) & is_inside
            noise = now.noise + x_noise * x_weight + y_noise * y_weight
            return _Sums(now.index + 2, going, even, odd, noise, tail, now.nodes + 2)

        start = _Sums(k.as_lanes(), Mask.of(True), other.odd, other.even, other.noise, 0, other.nodes)
        end = repeat(lambda now: now.going, add_pair, start)
        return end._replace(tail=end.tail + other.tail)

    sums = count(2, side, _Sums(Lanes.of(0), Mask.of(True)))
    # Half the nodes must already give the result: a bend far out can be all that the finer rule gets wrong.
    error = magnitude(sums.even - sums.odd) + Precision.DOUBLE.unit * sums.noise + sums.tail
    scale = 0.5 * step * peak.width
    height = powers(Precision.WIDE, (b, log(peak.t)), (c - b, log(peak.rest)), (-a, log(base)))
    factor = height.times(by_stirling(b)).times(by_stirling(c - b)).times(by_stirling(c).reciprocal())
    total = Estimate(widen((sums.even + sums.odd) * scale), error * scale, 0, sums.nodes)
    return total.times(factor, Precision.WIDE)


METHOD = Declaration(
    "euler_integral", 19, "#00bfa5", "Euler's integral about its peak, at any size.", evaluate, is_real=True
)
