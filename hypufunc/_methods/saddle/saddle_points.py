"""F at large parameters of any kind, anywhere in the plane: Euler's integral along its paths of steepest descent.

    F = Γ(c)/(Γ(b) Γ(c − b)) Σ weight · exp(φ) · ∫ over the two saddle points of φ.

`saddle_phase` finds the saddles, `saddle_flow` follows the paths from them, `saddle_weights` counts how often [0, 1]
holds each, and `saddle_descent` integrates. No part is an asymptotic series, and none has more work at a larger size.
Only the heights and the gamma functions always need double-double.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.across import for_both
from ..._lanes.control import count, if_any, repeat
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import PI, exp, log
from ..._numerics.gamma import reciprocal_gamma
from ..._numerics.precision import Precision, largest_part, magnitude, narrow, rough_magnitude
from ..._numerics.scaled import Factor, Scaled, binary_exponent, shifted
from ..conditions import Conditions, degree, keeps_away
from ..declaration import Declaration
from ..summation.estimate import Estimate, Job, powers
from .monomials import Monomials
from .pole_of_c import RegularForm, regular_form, regular_parameters
from .saddle_descent import descend, first_side, reach, slowness_of
from .saddle_flow import STRIDE, Flow, attracts, next_turn
from .saddle_phase import NOTHING, Phase, Saddle, filled, inverse, is_negative, product
from .saddle_weights import weigh

WIDE = Precision.WIDE
_TWO_PI = filled(2 * PI).real
#: Up to this size of the parameters, a float picks the nearest multiple of log 2 in `exp`.
_LARGEST = 1e12
#: Poles and saddles lie no nearer to each other than the reciprocal of this, and no farther apart than this. Then ψ″
#: stays in range, and so does the low part of a squared distance.
_WIDEST_SPREAD = 1e125
_LARGEST_HEIGHT = 2.0**49
#: A saddle lies next to a pole whose exponent is small beside the others: their distance is about that share of the
#: other distances. At any pole but 0, double-double tells them apart only down to this share.
_LEAST_SHARE = 1e-20
#: Below this share, Euler's transformation is worth its power of 1 − z if it brings the exponent to the pole 0.
_SMALL_SHARE = 1e-12
#: Each tail's share of the job's cutoff; and the cutoff in double-double, which serves differences and zeros of F.
_TAIL_SHARE, _WIDE_CUTOFF = 1 / 16, 1e-26
#: A path that passes too near a saddle is tried so often, each time with another turn and a stride shorter by this.
_ATTEMPTS, _SHORTER = 4, 0.7
#: The error estimate in float64 is never much below this.
LEAST_DOUBLE_TOLERANCE = 5e-15


def _phase(form: RegularForm) -> tuple[Phase, Factor]:
    """The integrand in the form in which float pairs hold its marks best, and the power of 1 − z in front of it.

    Only next to 0 can two marks be very close and still differ. So three symmetries of F (DLMF 15.8.1) are used:

        a ↔ b    makes b, the exponent at 0, the smaller of the two;
        Pfaff    exchanges t and 1 − t next to z = 1, where the poles 1 and 1/z are close;
        Euler    exchanges p0 with p1 and p2 with p3, if that brings a very small exponent to 0.
    """
    (a, b, c), z, rest = form.parameters, form.z, form.complement
    of_a, of_b = (minimum(largest_part(x), largest_part(c - x)) for x in (a, b))
    has_small = minimum(of_a, of_b) < _SMALL_SHARE * largest_part((a, b, c))
    a, b = where(where(has_small, of_a < of_b, largest_part(a) < largest_part(b)), (b, a), (a, b))
    is_pfaff = largest_part(rest) < 0.5
    is_euler = has_small & ((largest_part(c - b) < largest_part(b)) ^ is_pfaff)
    at_ends = where(is_pfaff ^ is_euler, (c - b, b), (b, c - b))
    at_others = where(is_euler, (a - c, -a), (-a, a - c))
    exponent = where(is_euler, where(is_pfaff, -b, c - a - b), -a)
    power = if_any(is_pfaff | is_euler, lambda _: powers(WIDE, (exponent, log(rest)))[:2], (Scaled(1), 0))
    pole = product(where(is_pfaff, -rest, 1), inverse(z))
    return Phase((*at_ends, *at_others), pole, ~is_negative(z.imag) ^ is_pfaff), Factor(*power)


def _gammas(phase: Phase, c: Complex, turn: Complex) -> Factor:
    """Γ(c) over Γ(p0) Γ(p1), with the weights' denominators.

    Each joins its gamma function: 1/(Γ(p) (e^(2πip) − 1)) = Γ(1 − p) e^(−πi(p + ½))/(2π) (DLMF 5.5.3).
    """
    arguments = (*phase.exponents[:2], c)
    reflections = (*(attracts(p, turn) for p in arguments[:2]), Mask.of(False))

    def multiply(k: Index, now: tuple[Scaled, Number, Number]) -> tuple[Scaled, Number, Number]:
        first, second, last = zip(arguments, reflections, strict=True)
        p, is_reflected = where(k < 2, where(k < 1, first, second), last)
        value, noise, _ = reciprocal_gamma(where(is_reflected, 1 - p, p), WIDE)
        mantissa, exponent = value.times(Scaled(where(is_reflected, _TWO_PI, 1))).normalised()
        value = where(is_reflected ^ (k > 1), Scaled(inverse(mantissa), -exponent), Scaled(mantissa, exponent))
        total = Scaled(product(now[0].mantissa, value.mantissa), now[0].exponent + value.exponent)
        return total, now[1] + noise + 4, where(is_reflected, now[2] + (p + 0.5), now[2])

    value, noise, angle = count(3, multiply, (Scaled(filled(1), Lanes.of(0)), 0, 0))
    return Factor(value, noise).times(powers(WIDE, (Complex(angle.imag, -angle.real), 0.5 * _TWO_PI)))


class _Attempt(NamedTuple):
    total: Estimate
    turn: Complex
    score: Lanes
    stride: Lanes
    is_unsure: Mask
    number: Index


def _sum(phase: Phase, cutoff: Number, precision: Precision) -> tuple[Estimate, Complex]:
    """The sum over both saddles, and the turn of their paths."""
    saddles, monomials = phase.saddles(), Monomials.of(phase.exponents)

    def attempt(before: _Attempt) -> _Attempt:
        def flow_from(pair: tuple[Saddle, ...], turn: Number) -> Flow:
            return Flow(phase.pole, pair[0].t, pair[1].t, phase.exponents[3], turn, before.stride)

        turn, score = next_turn(phase.exponents, before.score)
        pairs = saddles, saddles[::-1]
        outlooks = [first_side(flow_from(pair, -turn)) for pair in pairs]
        far = reach(phase.exponents, cutoff * minimum(outlooks[0][0], outlooks[1][0]), turn)

        def weighed(is_second: Mask) -> tuple[Number, ...]:
            pair, (size, heading) = where(is_second, (pairs[1], outlooks[1]), (pairs[0], outlooks[0]))
            weight, is_unsure = weigh(phase, monomials, pair[0], flow_from(pair, turn), heading, far)
            noise = where(largest_part(pair[0].height) < _LARGEST_HEIGHT, pair[0].noise + 4, math.inf)
            return weight.times(Factor(exp(pair[0].height), noise), WIDE), size, where(is_unsure, 1, 0)

        both = for_both(weighed, (phase, turn, before.stride), (NOTHING, 0, 0))
        peaks, is_unsure = [x[:2] for x in both], Lanes.of(both[0][2] + both[1][2]) > 0
        gross = [magnitude(peak.value) + peak.error for peak, _ in peaks]
        levels = [
            where(x > 0, binary_exponent(x * size) + peak.exponent, -math.inf)
            for x, (peak, size) in zip(gross, peaks, strict=True)
        ]

        def add_part(k: Index, now: tuple[Estimate, Mask]) -> tuple[Estimate, Mask]:
            """The larger first: the other then needs fewer digits, and often none."""
            is_first = k.same(0) ^ (levels[1] > levels[0])
            pair, (peak, size) = where(is_first, (pairs[0], peaks[0]), (pairs[1], peaks[1]))
            total, top = now[0], magnitude(peak.value) + peak.error
            share = shifted(magnitude(total.value) / top, minimum(total.exponent - peak.exponent, 300))
            # An error of the integrand carries on into a pole, where a small exponent p multiplies it by 1/|p|.
            allowance = cutoff * where(top > 0, maximum(size, share / slowness_of(phase.exponents)), 1e90)
            part, is_unsure = descend(flow_from(pair, -turn), phase.exponents, allowance, precision)
            # Beyond its reach, an ascent may have passed this saddle on either side.
            error = (part.error + cutoff * size) * top + peak.error * magnitude(part.value)
            part = Estimate(product(peak.value, filled(part.value)), error, peak.exponent, part.terms + total.terms)
            return total.plus(part), now[1] | is_unsure

        total, is_unsure = count(2, add_part, (NOTHING, is_unsure))
        return _Attempt(total, turn, score, _SHORTER * before.stride, is_unsure, before.number + 1)

    start = _Attempt(NOTHING, Complex(1, 0), Lanes.of(math.inf), Lanes.of(STRIDE), Mask.of(True), Index.of(0))
    last = repeat(lambda now: now.is_unsure & (now.number < _ATTEMPTS), attempt, start)
    return last.total._replace(error=where(last.is_unsure, math.inf, last.total.error)), last.turn


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    is_complex, has_real_parameters = isinstance(z, Complex), not isinstance(c, Complex)
    is_polynomial = degree(a, b) < math.inf
    a, b, c, z = map(filled, (a, b, c, z))
    regular = regular_form(a, b, c, z)
    phase, power = _phase(regular)
    cutoff = Lanes.of(_WIDE_CUTOFF) if job.precision is WIDE else job.cutoff * _TAIL_SHARE
    total, turn = _sum(phase, cutoff, job.precision)
    total = regular.turned_back(total.times(_gammas(phase, regular.parameters[2], turn).times(power), WIDE))
    if not is_complex:
        return total._replace(value=total.value.real)
    stray: Number = sum(abs(narrow(x.imag)) for x in ((z,) if has_real_parameters else (a, b, c, z)))
    is_real = stray.same(0) & ((narrow(z.real) < 1) | is_polynomial)
    return total._replace(value=Complex(total.value.real, where(is_real, 0, total.value.imag)))


def _least_exponents(p: Conditions) -> tuple[Lanes, Lanes]:
    """The least and the second least of |a|, |b|, |c − a| and |c − b|."""
    a, b, c = regular_parameters(*p.parameters)
    pairs = [(rough_magnitude(x), rough_magnitude(c - x)) for x in (a, b)]
    lows, highs = [minimum(*pair) for pair in pairs], [maximum(*pair) for pair in pairs]
    return minimum(*lows), minimum(maximum(*lows), minimum(*highs))


def least_exponent(p: Conditions) -> Lanes:
    return _least_exponents(p)[0]


def is_valid_in_wide(p: Conditions) -> Mask:
    least, second = (x / (1 + p.size) for x in _least_exponents(p))
    is_apart = keeps_away(largest_part(p.z), largest_part(1 - p.z), _WIDEST_SPREAD * minimum(least, 1))
    has_value = (p.z < 1) | (p.degree < math.inf) if p.is_real else Mask.of(True)
    return (p.size <= _LARGEST) & (second > _LEAST_SHARE) & is_apart & has_value & ~p.meets_pole


def is_valid(p: Conditions) -> Mask:
    return is_valid_in_wide(p) & (p.goal.tolerance > LEAST_DOUBLE_TOLERANCE)


METHOD = Declaration(
    "saddle_points",
    23,
    "#ff6d00",
    "Euler's integral through its saddle points, at any size.",
    evaluate,
    has_gradient=False,
)
