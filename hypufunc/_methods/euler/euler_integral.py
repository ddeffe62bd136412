"""Euler's integral (DLMF 15.6.1) about its peak, for parameters of any size. With t = 1/(1 + e^(−u)),

    F = Γ(c)/(Γ(b) Γ(c − b)) ∫ g(u) du,   g = t^b (1 − t)^(c−b) (1 − zt)^(−a),   u from −∞ to ∞.

g is positive and has one peak, so nothing cancels, and the trapezoidal rule needs as many nodes at a size of 1e10 as at
10: from 40 to 150, and more on a long plateau. Only the peak's height needs double-double. With R(x) = x^x e^(−x)/Γ(x),
the height times the gamma functions is

    R(b) R(c − b)/R(c)  ·  (tc/b)^b ((1 − t) c/(c − b))^(c−b)  ·  (1 − zt)^(−a).

The *middle factor* is at most 1. Where it is nearly that, the *last factor* only *tilts* the beta density, and F − 1 or
a partial derivative may be far smaller than g. The density is then subtracted from g, and its integral, 1, added back.

Region: real arguments with z < 1, and with a or b between 0.075 and c − 0.075.

Error: `trapezoid.py` bounds the rule's own error and both tails, and the step is shortened until that bound is small.
`integrand.py` counts the roundings of each node. The height's error is in proportion to its logarithms.
"""

from __future__ import annotations

from typing import NamedTuple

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
from .integrand import Integrand, Peak
from .trapezoid import LONGEST_STEP, integrate

#: The step in v that mostly meets the tolerance for a narrow peak, which is Gaussian.
_NARROW_STEP = 0.2
#: The step for a peak that is at least `_WIDE` wide. For widths below that, it is linear between these two.
_WIDE_STEP = 0.118
_WIDE = 0.6
#: The step for a skew peak.
_SKEW_STEP = 0.172
#: Those steps give an error of about e^−32.
_DIGITS = 32
#: A step that proves too long is divided by this.
_REFINEMENT = 2.5
#: It is divided at most this often, which is enough for a plateau between bends that are a factor of 1e100 apart.
_REFINEMENTS = 5
#: At a distance d from the peak, the tails fall like e^(−b|d|) and e^(−(c−b) d). They must end before `FARTHEST`.
_LEAST_EXPONENT = 0.075
#: The last factor counts as a tilt if the logarithm of the middle factor is above this.
_TILT = -0.125
#: A tail may be this many times the job's cutoff, which allows for a cancellation that cannot happen here.
_TAIL_SHARE = 48


class _Logarithm(NamedTuple):
    value: Number
    #: Its absolute error, in units of double-double.
    noise: Number


class _Refinement(NamedTuple):
    number: Index
    #: For the next try.
    step: Lanes
    total: Estimate
    is_coarse: Mask


def _margin(b: Number, c: Number) -> Lanes:
    """The integral converges if this is positive."""
    return minimum(real_part(b), real_part(c - b))


def _logarithms(a: Number, b: Number, c: Number, z: Number, peak: Peak) -> tuple[_Logarithm, _Logarithm]:
    """Those of the middle factor and of the last factor."""
    (t, rest, *_), (left, right, whole) = peak, map(without_partials, (b, c - b, c))
    # tc/b = 1 + shift/b, and (1 − t) c/(c − b) = 1 − shift/(c − b).
    shift = t * right - rest * left
    # Only the exponents have partials: those of the two bases cancel.
    first = b * log_of_sum(shift / left, t * whole / left)
    second = (c - b) * log_of_sum(-shift / right, rest * whole / right)
    last = -a * log_of_sum(-z * t, rest + (1 - z) * t)
    gross = magnitude(first) + magnitude(second)
    return _Logarithm(first + second, WIDE_LOG_NOISE * gross), _Logarithm(last, WIDE_LOG_NOISE * magnitude(last) + 4)


def _integral(point: tuple[Number, ...], peak: Peak, is_tilt: Mask, slack: Lanes, job: Job) -> Estimate:
    """∫ g du over the peak's height. Its error may be `slack` times the usual."""
    _, b, c, z = values = tuple(map(without_partials, point))
    integrand = Integrand(values, peak, is_tilt, any(isinstance(x, Dual) for x in point))
    # A tail is at most its first value times this length: g only falls, and beyond its bends at its final rate.
    span = 50 + abs(log(narrow(1 - z))) + 2 / narrow(b) + 2 / narrow(c - b)
    cutoff = _TAIL_SHARE * job.cutoff * minimum(slack, 1e6)
    # The rule's error is about exp(−constant/step), so a slack allows a longer step.
    step = _NARROW_STEP + (_WIDE_STEP - _NARROW_STEP) * minimum(peak.width * (1 / _WIDE), 1)
    step = where(peak.skew.same(0), step, _SKEW_STEP)
    step = minimum(step / (1 - minimum(log(slack), 15) * (1 / _DIGITS)), LONGEST_STEP)

    def refine(now: _Refinement) -> _Refinement:
        total, is_coarse = integrate(integrand, peak, now.step, span, cutoff)
        return _Refinement(now.number + 1, now.step * (1 / _REFINEMENT), total, is_coarse & (now.number < _REFINEMENTS))

    start = _Refinement(Index.of(0), step, Estimate(0, 0, 0, 0), Mask.of(True))
    return repeat(lambda now: now.is_coarse, refine, start).total


def _evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    point, is_dual = (a, b, c, z), isinstance(a, Dual)
    peak = Peak.of(*map(without_partials, point))
    middle, last = _logarithms(a, b, c, z, peak)
    is_tilt = (plain(middle.value) > _TILT) & (job.is_for_logarithm | is_dual)
    # With a tilt, the middle factor belongs inside the sum to which 1 is added.
    zero = _Logarithm(0, 0)
    inside, outside = where(is_tilt, (middle, zero), (zero, middle))
    height = exponential(outside.value + last.value, outside.noise + last.noise, Precision.WIDE, is_leading=True)
    # For a logarithm, the relative error of F may be |log F| times the tolerance.
    slack = maximum(where(job.is_for_logarithm, 0.25 * abs(height.scaled.exponent) - 8, 0), 1)
    first, second, third = (tamed_reciprocal_gamma(narrow(x)) for x in (b, c - b, c))
    noise = inside.noise * (Precision.WIDE.unit / Precision.DOUBLE.unit) + 4
    density = first.times(second).times(third.reciprocal()).times(Factor(exp(narrow(inside.value)), noise))
    total = _integral(point, peak, is_tilt, slack, job).times(density, Precision.DOUBLE).at_exponent(0)
    return total._replace(value=widen(total.value) + where(is_tilt, 1, 0)).times(height, Precision.WIDE)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    a, b = where(_margin(a, c) > _margin(b, c), (b, a), (a, b))
    point = a, b, c, widen(z)
    if not isinstance(a, Dual):
        return _evaluate(*point, job)
    # The integrand has its partials in its own a and b, which may have changed places.
    a, b, c, z = (Dual.variable(x.value, k) for k, x in enumerate(point))
    return _evaluate(a, b, c, z, job).composed(narrow(point), Precision.DOUBLE)


def is_valid(p: Conditions) -> Mask:
    return p.is_in_reach & (maximum(_margin(p.a, p.c), _margin(p.b, p.c)) >= _LEAST_EXPONENT)


METHOD = Declaration(
    "euler_integral", 19, "#00bfa5", "Euler's integral about its peak, at any size.", evaluate, is_real=True, vectors=2
)
