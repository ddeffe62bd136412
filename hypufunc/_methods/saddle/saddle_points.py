"""F at large parameters of any kind, anywhere in the plane: Euler's integral along its paths of steepest descent.

    F = Γ(c)/(Γ(b) Γ(c − b)) Σ weight · exp(φ) · ∫ over the two saddle points of φ.

`saddle_phase` finds the saddles, `saddle_flow` follows the paths from them, `saddle_weights` counts how often [0, 1]
holds each, and `saddle_descent` integrates. No part is an asymptotic series, and none has more work at a larger size.
Only the heights and the gamma functions always need double-double.
"""

from __future__ import annotations

import math
from functools import reduce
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
from ..conditions import Conditions, degree, is_pole, keeps_away
from ..declaration import Declaration
from ..summation.estimate import Estimate, Job, powers
from .monomials import Monomials
from .saddle_descent import descend, first_side, reach
from .saddle_flow import STRIDE, Flow, attracts, next_turn
from .saddle_phase import NOTHING, Phase, Saddle, filled, inverse, is_negative, product
from .saddle_weights import weigh

WIDE = Precision.WIDE
_TWO_PI = filled(2 * PI).real
#: Up to this size a float picks the nearest multiple of log 2 in `exp`; and up to this size of z, its reciprocal and
#: that of 1 − z, the squares of ψ′ and ψ″ stay in range.
_LARGEST, _LARGEST_Z = 1e12, 1e30
_LARGEST_HEIGHT = 2.0**49
#: A saddle lies next to a pole whose exponent is small beside the others, and must differ from it in double-double.
_LEAST_SHARE = 1e-20
#: Each tail's share of the job's cutoff; and the cutoff in double-double, which serves differences and zeros of F.
_TAIL_SHARE, _WIDE_CUTOFF = 1 / 16, 1e-26
#: A path that passes too near a saddle is tried so often, each time with another turn and a stride shorter by this.
_ATTEMPTS, _SHORTER = 4, 0.7
#: The error estimate in float64 is never much below this.
LEAST_DOUBLE_TOLERANCE = 5e-15


def _phase(a: Complex, b: Complex, c: Complex, z: Complex) -> tuple[Phase, Factor]:
    """Next to z = 1, t and 1 − t change places (DLMF 15.8.1), so that poles which are close are close to 0."""
    # At the pole 0 a small exponent loses no digits, and the polynomial's must be at an end.
    is_swapped = where(is_pole(c), degree(a, a) < degree(b, b), largest_part(a) < largest_part(b))
    a, b = where(is_swapped, (b, a), (a, b))
    rest = Complex(1 - z.real, -z.imag)  # keeps the sign of a zero
    is_turned = largest_part(rest) < 0.5
    first, second = where(is_turned, (c - b, b), (b, c - b))
    pole = product(where(is_turned, -rest, 1), inverse(z))
    power = if_any(is_turned, lambda _: powers(WIDE, (-a, log(rest)))[:2], (Scaled(1), 0))
    is_spared = is_pole(c) & is_turned, is_pole(c) & ~is_turned
    return Phase((first, second, -a, a - c), pole, ~is_negative(z.imag) ^ is_turned, is_spared), Factor(*power)


def _gammas(phase: Phase, c: Complex, turn: Complex) -> Factor:
    """Γ(c) over Γ(p0) Γ(p1), with the weights' denominators.

    Each joins its gamma function: 1/(Γ(p) (e^(2πip) − 1)) = Γ(1 − p) e^(−πi(p + ½))/(2π) (DLMF 5.5.3). Where c is a
    pole, so is c − b, and both take that form.
    """
    arguments = (*phase.exponents[:2], c)
    reflections = (*(attracts(p, turn) for p in arguments[:2]), is_pole(c))

    def multiply(k: Index, now: tuple[Scaled, Number, Number]) -> tuple[Scaled, Number, Number]:
        first, second, last = zip(arguments, reflections, strict=True)
        (p, is_reflected), sign = where(k < 2, where(k < 1, first, second), last), where(k < 2, 1, -1)
        value, noise, _ = reciprocal_gamma(where(is_reflected, 1 - p, p), WIDE)
        mantissa, exponent = value.times(Scaled(where(is_reflected, _TWO_PI, 1))).normalised()
        value = where(is_reflected ^ (k > 1), Scaled(inverse(mantissa), -exponent), Scaled(mantissa, exponent))
        total = Scaled(product(now[0].mantissa, value.mantissa), now[0].exponent + value.exponent)
        return total, now[1] + noise + 4, where(is_reflected, now[2] + (p + 0.5) * sign, now[2])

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
            allowance = cutoff * where(top > 0, maximum(size, share), 1e90)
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
    phase, power = _phase(a, b, c, z)
    cutoff = Lanes.of(_WIDE_CUTOFF) if job.precision is WIDE else job.cutoff * _TAIL_SHARE
    total, turn = _sum(phase, cutoff, job.precision)
    total = total.times(_gammas(phase, c, turn).times(power), WIDE)
    if not is_complex:
        return total._replace(value=total.value.real)
    stray: Number = sum(abs(narrow(x.imag)) for x in ((z,) if has_real_parameters else (a, b, c, z)))
    is_real = stray.same(0) & ((narrow(z.real) < 1) | is_polynomial)
    return total._replace(value=Complex(total.value.real, where(is_real, 0, total.value.imag)))


def least_exponent(p: Conditions) -> Lanes:
    return reduce(minimum, map(rough_magnitude, (p.a, p.b, p.c - p.a, p.c - p.b)))


def is_valid_in_wide(p: Conditions) -> Mask:
    is_apart = keeps_away(largest_part(p.z), largest_part(1 - p.z), _LARGEST_Z)
    has_value = (p.z < 1) | (p.degree < math.inf) if p.is_real else Mask.of(True)
    return (
        (p.size <= _LARGEST) & (least_exponent(p) > _LEAST_SHARE * (1 + p.size)) & is_apart & has_value & ~p.meets_pole
    )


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
