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

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..._lanes.control import count, repeat
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import exp, exp_and_excess, log, log_tail
from ..._numerics.gamma import reciprocal_gamma
from ..._numerics.precision import Precision, magnitude, narrow, plain, real_part, slope_sizes, widen
from ..._numerics.scaled import power_of_two
from ..conditions import MODEST, Conditions
from ..declaration import Declaration
from ..summation.estimate import Estimate, Job, powers
from ..summation.recurrence import exceeds

#: Nodes lie at d = 2 σ sinh(k h/2), where σ is the width of the peak. This is h at rank 0; rank 1 takes a third.
_STEP = 0.118
#: The natural logarithm of the accuracy that this gives.
_DIGITS = 32
#: The rule's error is the Fourier transform of the terms at 2π/h. Its modulus at a third of that can be measured, and
#: falls exponentially or faster, so its cube is the error. This power leaves room for the factor in front.
_GAIN = 2.8
#: A bend in the logarithm of the integrand has singularities π/2 off the axis at worst. Nodes Δ apart then miss
#: e^(−π²/Δ) of it, times up to this.
_BEND = 100
#: e^d stays in range up to here, which the tails must not outlast: they fall like e^(−b|d|) and e^(−(c−b) d).
_FARTHEST, _LEAST_EXPONENT = 680, 0.075
#: The error of a node's logarithm, in units and over the size of its terms; and that of its exp, weight and sum.
_TERM_NOISE, _NODE_NOISE = 10, 12


def _margin(b: Number, c: Number) -> Lanes:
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


class _Node(NamedTuple):
    """The integrand times the node's weight, and its rounding error in units."""

    term: Number
    noise: Number
    integrand: Number
    weight: Lanes
    #: The distance from the peak, and the integrand's logarithm.
    d: Lanes
    height: Lanes


class _Sums(NamedTuple):
    #: e^(kh/2) and e^(2πik/3) at the next node.
    growth: Lanes
    phase: Number
    going: Mask
    total: Number = 0
    transform: tuple[Number, Number] = (0, 0)
    error: Number = 0
    tail: Number = 0
    nodes: Number = 0
    #: Of the last node: its term, distance and logarithm, and that logarithm's slope before it.
    last: tuple[Number, ...] = (0, 0, 0, 0)


def _integrand(a: Number, b: Number, c: Number, z: Number, peak: _Peak, base: Number) -> Callable[[Lanes], _Node]:
    """Over its value at the peak, as a function of e^(kh/2). `base` is 1 − zt there."""
    kappa = -z * peak.t * peak.rest / base
    slope = narrow(b * peak.rest - (c - b) * peak.t - a * kappa)
    t, rest, kappa, left, right, power = map(narrow, (peak.t, peak.rest, kappa, b, c - b, a))
    # 1 + κη = (1 − s + s e^d)/(1 − t + t e^d)
    s, s_rest = plain(1 - z) * t / plain(base), rest / plain(base)

    def node(growth: Lanes) -> _Node:
        inverse = 1 / growth
        d = minimum(maximum(peak.width * (growth - inverse), -_FARTHEST), _FARTHEST)
        e, excess = exp_and_excess(d)
        over, top = 1 / (rest + t * e), s_rest + s * e
        eta = excess * over
        terms = (
            slope * eta,
            left * log_tail(rest * eta, e * over),
            right * log_tail(-t * eta, over),
            -power * log_tail(kappa * eta, top * over),
        )
        height = sum(terms)
        value = where(plain(height) > -700, exp(height).unscaled(), 0)
        term = value * (growth + inverse)
        noise = magnitude(term) * (_NODE_NOISE + _TERM_NOISE * sum(map(magnitude, terms)))
        return _Node(term, noise, value, growth + inverse, d, plain(height))

    return node


def _missed(spacing: Lanes) -> Lanes:
    """An upper bound on the share of a sharp bend that nodes miss; see `_BEND`."""
    return minimum(_BEND * power_of_two(-(math.pi**2 / math.log(2) / spacing).floor()), 1)


def _trapezoid(node: Callable[[Lanes], _Node], step: Lanes, width: Lanes, span: Lanes, cutoff: Lanes) -> Estimate:
    """Beyond a node, the integral is at most the integrand there times the span."""
    scale = 0.5 * step * width

    def side(k: Index, other: _Sums) -> _Sums:
        """The first runs from the peak to the left, and the second from the next node to the right."""
        sign = 2 * k.as_lanes() - 1
        ratio, turn = exp(0.5 * sign * step).unscaled(), Complex(-0.5, sign * math.sqrt(0.75))

        def add_node(now: _Sums) -> _Sums:
            x, (last_term, last_d, last_height, last_slope) = node(now.growth), now.last
            total, size, tail = now.total + x.term, magnitude(x.term), magnitude(x.integrand) * (span / scale)
            # The transform cannot show a bend that lies far out, between nodes that are wide apart.
            slope = where(x.d.same(last_d), last_slope, (x.height - last_height) / (x.d - last_d))
            bend, missed = minimum(abs(slope - last_slope), 1), _missed(x.weight * scale)
            # A slight bend has its singularities twice as far off the axis.
            missed = missed * bend * minimum(bend + missed, 1)
            return _Sums(
                now.growth * ratio,
                now.phase * turn,
                exceeds(tail, cutoff * magnitude(total)) & (width * x.weight < _FARTHEST),
                total,
                (now.transform[0] + x.term * now.phase.real, now.transform[1] + x.term * now.phase.imag),
                now.error + Precision.DOUBLE.unit * x.noise + missed * last_term,
                tail,
                now.nodes + 1,
                (size, x.d, x.height, slope),
            )

        growth, phase = where(k > 0, (ratio, turn), (1, Complex(1, 0)))
        start = _Sums(growth, phase, Mask.of(True), other.total, other.transform, other.error, 0, other.nodes)
        end = repeat(lambda now: now.going, add_node, start)
        return end._replace(error=end.error + end.tail)

    sums = count(2, side, _Sums(Lanes.of(0), Complex(1, 0), Mask.of(True)))
    coarse = 2 * magnitude(Complex(*map(plain, sums.transform))) / plain(sums.total)
    gain = exp((_GAIN - 1) * log(coarse + Precision.DOUBLE.unit)).unscaled()
    aliased = (coarse * plain(sums.total) + 2 * sum(map(slope_sizes, sums.transform))) * gain
    return Estimate(sums.total * scale, (sums.error + aliased) * scale, 0, sums.nodes)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    a, b = where(_margin(a, c) > _margin(b, c), (b, a), (a, b))
    z, outer = widen(z), job.outer_precision()
    peak = _Peak.of(a, b, c, z)
    base = peak.rest + (1 - z) * peak.t
    # The integrand only falls, and beyond the bends that z and the parameters put in it, at its final rate.
    span = 50 + abs(log(plain(1 - z))) + 2 / plain(b) + 2 / plain(c - b)
    pairs = (b, peak.t), (c - b, peak.rest), (-a, base)
    factor = powers(outer, *((exponent, log(outer.round(x))) for exponent, x in pairs))
    gamma = partial(reciprocal_gamma, precision=outer)
    factor = factor.times(gamma(b)).times(gamma(c - b)).times(gamma(c).reciprocal())
    # The relative error of F may be |log F| times the tolerance, and the digits of the rule are inverse to its step.
    slack = maximum(where(job.is_for_logarithm, 0.25 * abs(factor.scaled.exponent) - 8, 0), 1)
    step = _STEP / ((1 + 2 * job.rank) * (1 - minimum(log(slack), 15) * (1 / _DIGITS)))
    total = _trapezoid(
        _integrand(a, b, c, z, peak, base), step, peak.width, span, 48 * job.cutoff * minimum(slack, 1e6)
    )
    return total._replace(value=outer.round(total.value)).times(factor, outer)


def applies(p: Conditions) -> Mask:
    return p.is_in_reach & (maximum(_margin(p.a, p.c), _margin(p.b, p.c)) >= _LEAST_EXPONENT)


def is_mild(p: Conditions) -> Mask:
    """Whether float64 will do for the height of the peak, as it does for a logarithm."""
    return applies(p) & (real_part(p.c) <= MODEST) & p.goal.is_for_logarithm


METHOD = Declaration(
    "euler_integral", 19, "#00bfa5", "Euler's integral about its peak, at any size.", evaluate, is_real=True, vectors=2
)
