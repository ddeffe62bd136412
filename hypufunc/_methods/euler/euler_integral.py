"""Euler's integral (DLMF 15.6.1) about its peak, for real z < 1 and c > b > 0, with parameters of any size.

With t = 1/(1 + e^(−u)),

    F = Γ(c)/(Γ(b) Γ(c − b)) ∫ t^b (1 − t)^(c−b) (1 − zt)^(−a) du.

The integrand is positive and has one peak, so nothing cancels, and the trapezoidal rule needs as many nodes at 1e10 as
at 10. Only the height of the peak needs double-double. With R(x) = x^x e^(−x)/Γ(x), and with the gamma functions, it is

    R(b) R(c − b)/R(c) · (tc/b)^b ((1 − t) c/(c − b))^(c−b) · (1 − zt)^(−a).

The middle part is at most 1. Where it is nearly that, the last factor only tilts the beta density, and F − 1 or a
partial may be far smaller than the integrand. The density's own integral is then left out of the sum, since it is 1.
"""

from __future__ import annotations

from ..._lanes.control import repeat
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from ..._numerics.dual import Dual, without_partials
from ..._numerics.elementary import WIDE_LOG_NOISE, exp, log, log_of_sum
from ..._numerics.gamma import tamed_reciprocal_gamma
from ..._numerics.precision import Precision, magnitude, narrow, plain, real_part, widen
from ..._numerics.scaled import Factor
from ..conditions import Conditions
from ..declaration import Declaration
from ..summation.estimate import Estimate, Job, exponential
from .euler_integrand import Integrand, Peak
from .trapezoid import LONGEST_STEP, integrate

#: Steps that mostly meet the tolerance, for a narrow peak, which is Gaussian; from the given width on; for a skew one.
_NARROW_STEP, _WIDE_STEP, _WIDE, _SKEW_STEP = 0.2, 0.118, 0.6, 0.172
#: The natural logarithm of the accuracy that they give.
_DIGITS = 32
#: A step that proves too long is divided by this, up to so many times: enough for a plateau between bends
#: that are 1e100 apart.
_REFINEMENT, _REFINEMENTS = 2.5, 5
#: The tails fall like e^(−b|d|) and e^(−(c−b) d), and must not outlast `FARTHEST`.
_LEAST_EXPONENT = 0.075
#: The logarithm of the middle part, down to which the last factor counts as a tilt.
_TILT = -0.125
#: The share of the tolerance that a tail may take, over that of a series' tail.
_TAIL_SHARE = 48


def _margin(b: Number, c: Number) -> Lanes:
    """The integral converges if this is positive."""
    return minimum(real_part(b), real_part(c - b))


def _logarithms(a: Number, b: Number, c: Number, z: Number, peak: Peak) -> list[tuple[Number, Number]]:
    """Of the middle part of the height and of its last factor, each with its error in units."""
    (t, rest, *_), (left, right, whole) = peak, map(without_partials, (b, c - b, c))
    shift = t * right - rest * left
    # Only the exponents have partials: those of the two bases cancel.
    first = b * log_of_sum(shift / left, t * whole / left)
    second = (c - b) * log_of_sum(-shift / right, rest * whole / right)
    last = -a * log_of_sum(-z * t, rest + (1 - z) * t)
    gross = magnitude(first) + magnitude(second)
    return [(first + second, WIDE_LOG_NOISE * gross), (last, WIDE_LOG_NOISE * magnitude(last) + 4)]


def _integral(point: tuple[Number, ...], peak: Peak, is_tilt: Mask, slack: Lanes, job: Job) -> Estimate:
    _, b, c, z = values = tuple(map(without_partials, point))
    integrand = Integrand(values, peak, is_tilt, isinstance(point[0], Dual))
    # The integrand only falls, and beyond the bends that z and the parameters put in it, at its final rate.
    span = 50 + abs(log(narrow(1 - z))) + 2 / narrow(b) + 2 / narrow(c - b)
    cutoff = _TAIL_SHARE * job.cutoff * minimum(slack, 1e6)
    # The digits of the rule are inverse to its step.
    step = _NARROW_STEP + (_WIDE_STEP - _NARROW_STEP) * minimum(peak.width * (1 / _WIDE), 1)
    step = where(peak.skew.same(0), step, _SKEW_STEP)
    step = minimum(step / (1 - minimum(log(slack), 15) * (1 / _DIGITS)), LONGEST_STEP)

    def refine(now: tuple[Index, Lanes, Estimate, Mask]) -> tuple[Index, Lanes, Estimate, Mask]:
        total, is_coarse = integrate(integrand, peak, now[1], span, cutoff)
        return now[0] + 1, now[1] * (1 / _REFINEMENT), total, is_coarse & (now[0] < _REFINEMENTS)

    return repeat(lambda now: now[3], refine, (Index.of(0), step, Estimate(0, 0, 0, 0), Mask.of(True)))[2]


def _evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    point, is_dual = (a, b, c, z), isinstance(a, Dual)
    peak = Peak.of(*map(without_partials, point))
    middle, last = _logarithms(a, b, c, z, peak)
    is_tilt = (plain(middle[0]) > _TILT) & (job.is_for_logarithm | is_dual)
    inside, outside = where(is_tilt, (middle, (0, 0)), ((0, 0), middle))
    height = exponential(outside[0] + last[0], outside[1] + last[1], Precision.WIDE, is_leading=True)
    # The relative error of F may be |log F| times the tolerance.
    slack = maximum(where(job.is_for_logarithm, 0.25 * abs(height.scaled.exponent) - 8, 0), 1)
    first, second, third = (tamed_reciprocal_gamma(narrow(x)) for x in (b, c - b, c))
    noise = inside[1] * (Precision.WIDE.unit / Precision.DOUBLE.unit) + 4
    density = first.times(second).times(third.reciprocal()).times(Factor(exp(narrow(inside[0])), noise))
    total = _integral(point, peak, is_tilt, slack, job).times(density, Precision.DOUBLE).at_exponent(0)
    return total._replace(value=widen(total.value) + where(is_tilt, 1, 0)).times(height, Precision.WIDE)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    a, b = where(_margin(a, c) > _margin(b, c), (b, a), (a, b))
    point = a, b, c, widen(z)
    if not isinstance(a, Dual):
        return _evaluate(*point, job)
    a, b, c, z = (Dual.variable(x.value, k) for k, x in enumerate(point))
    return _evaluate(a, b, c, z, job).composed(narrow(point), Precision.DOUBLE)


def is_valid(p: Conditions) -> Mask:
    return p.is_in_reach & (maximum(_margin(p.a, p.c), _margin(p.b, p.c)) >= _LEAST_EXPONENT)


METHOD = Declaration(
    "euler_integral", 19, "#00bfa5", "Euler's integral about its peak, at any size.", evaluate, is_real=True, vectors=2
)
