"""F at large parameters of any kind: Euler's integral (DLMF 15.6.1) along its paths of steepest descent.

    F = Γ(c)/(Γ(b) Γ(c − b)) ∫ exp(φ) dt/(t (1 − t)),   φ = b log t + (c − b) log(1 − t) − a log(1 − zt).

φ′ has poles at 0, 1, 1/z and ∞, and two zeros, the saddle points. The path [0, 1], continued in the parameters, is a
combination of the two paths of descent through them. So the integral is

    Σ weight · exp(φ(saddle)) · ∫ exp(φ − φ(saddle)) dt/(t (1 − t))   over the two saddles.

    `pole_of_c.py`    first removes a pole of Γ(c).
    `phase.py`        finds the saddles, and φ there.
    `flow.py`         follows the paths from them, as polygons.
    `crossings.py`    finds each weight, by counting where the saddle's path of ascent crosses [0, 1].
    `monomials.py`    adds up those counts exactly.
    `descent.py`      integrates along a path of descent, and `pieces.py` along each of its sides.

No part is an asymptotic series. So turning points, Stokes lines and both sides of the cut need no case of their own,
and no part has more work at a larger size. φ at the saddles and the gamma functions are in double-double. The sides are
summed in the job's precision.

Region: sizes up to 1e12, and any z that keeps the poles and saddles within a ratio of 1e125. Of the four exponents
a, b, c − a and c − b, only one may be below 1e-20 of the size. c may be a pole of Γ if F is a polynomial.

Error: the sum of the two parts' absolute errors. Each has those of its weight, of φ at the saddle, of each side's
series, and a bound on the rest of the path. A point is passed on if a path runs too near a saddle at four angles in
turn, or if F is smaller than its parts by about 1e-16 times the size, as at the float nearest to a zero.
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
from .crossings import weigh
from .descent import descend, first_side, reach, slowness_of
from .flow import STRIDE, Flow, attracts, next_turn
from .monomials import Monomials
from .phase import NOTHING, Phase, Saddle, filled, inverse, is_negative, product
from .pole_of_c import RegularForm, regular_form, regular_parameters

WIDE = Precision.WIDE
_TWO_PI = filled(2 * PI).real
#: Up to this size of the parameters, a float picks the nearest multiple of log 2 in `exp`.
_LARGEST = 1e12
#: The same limit, for φ at a saddle.
_LARGEST_HEIGHT = 2.0**49
#: Poles and saddles lie no nearer to each other than the reciprocal of this, and no farther apart than this. Then ψ″
#: stays in range, and so does the low part of a squared distance.
_WIDEST_SPREAD = 1e125
#: A saddle lies next to a pole whose exponent is small beside the others: their distance is about that share of the
#: other distances. At any pole but 0, double-double tells them apart only down to this share.
_LEAST_SHARE = 1e-20
#: Below this share, Euler's transformation is worth its power of 1 − z if it brings the exponent to the pole 0.
_SMALL_SHARE = 1e-12
#: In float64, each tail may take this share of the job's cutoff.
_TAIL_SHARE = 1 / 16
#: The cutoff in double-double, which serves the zeros of F and the values whose differences give a gradient.
_WIDE_CUTOFF = 1e-26
#: A path that passes too near a saddle is followed up to this many times, each time with another turn.
_ATTEMPTS = 4
#: Each attempt multiplies the stride by this.
_SHORTER = 0.7
#: The error estimate in float64 is never much below this.
LEAST_DOUBLE_TOLERANCE = 5e-15


def _phase(form: RegularForm) -> tuple[Phase, Factor]:
    """The integrand in the form in which double-double holds its marks best, and the power of 1 − z in front of it.

    The *marks* are the poles and the saddles. Only next to 0 can two be very close and still differ.
    So three symmetries of F (DLMF 15.8.1) are used:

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
    power = if_any(is_pfaff | is_euler, lambda _: powers(WIDE, (exponent, log(rest))), Factor(Scaled(1), 0))
    pole = product(where(is_pfaff, -rest, 1), inverse(z))
    return Phase((*at_ends, *at_others), pole, ~is_negative(z.imag) ^ is_pfaff), power


class _Gammas(NamedTuple):
    """A product of gamma functions, which e^(−πi half_turns) has yet to multiply."""

    value: Scaled
    noise: Number
    half_turns: Number


def _gammas(phase: Phase, c: Complex, turn: Complex) -> Factor:
    """Γ(c)/(Γ(p0) Γ(p1)), with the weights' denominators e^(2πip) − 1.

    Each joins its gamma function, so that their zeros and poles cancel (DLMF 5.5.3):

        1/(Γ(p) (e^(2πip) − 1)) = Γ(1 − p) e^(−πi(p + ½))/(2π).
    """
    ends = [(p, attracts(p, turn)) for p in phase.exponents[:2]]

    def multiply(k: Index, now: _Gammas) -> _Gammas:
        """For p0, p1 and c in turn. As a loop, the gamma function is compiled only once."""
        p, is_reflected = where(k < 2, where(k < 1, *ends), (c, Mask.of(False)))
        value, noise, _ = reciprocal_gamma(where(is_reflected, 1 - p, p), WIDE)
        mantissa, exponent = value.times(Scaled(where(is_reflected, _TWO_PI, 1))).normalised()
        value = where(is_reflected ^ (k > 1), Scaled(inverse(mantissa), -exponent), Scaled(mantissa, exponent))
        total = Scaled(product(now.value.mantissa, value.mantissa), now.value.exponent + value.exponent)
        return _Gammas(total, now.noise + noise + 4, where(is_reflected, now.half_turns + (p + 0.5), now.half_turns))

    value, noise, half_turns = count(3, multiply, _Gammas(Scaled(filled(1), Lanes.of(0)), 0, 0))
    return Factor(value, noise).times(powers(WIDE, (Complex(half_turns.imag, -half_turns.real), 0.5 * _TWO_PI)))


class _Attempt(NamedTuple):
    total: Estimate
    turn: Complex
    #: Of that turn; the next attempt takes the best one with a lower score.
    score: Lanes
    #: For the next attempt.
    stride: Lanes
    is_unsure: Mask
    number: Index


class _Pair(NamedTuple):
    """A saddle whose paths are followed, and the other."""

    own: Saddle
    other: Saddle


class _Peak(NamedTuple):
    #: weight · exp(φ(saddle)).
    factor: Estimate
    #: About the integral that it multiplies.
    size: Number

    def bound(self) -> Lanes:
        return magnitude(self.factor.value) + self.factor.error


def _sum(phase: Phase, cutoff: Number, precision: Precision) -> tuple[Estimate, Complex]:
    """The sum over both saddles, and the turn of their paths."""
    (one, other), monomials = phase.saddles(), Monomials.of(phase.exponents)
    first_pair, second_pair = _Pair(one, other), _Pair(other, one)
    *_, at_infinity = phase.exponents

    def attempt(before: _Attempt) -> _Attempt:
        def flow_from(pair: _Pair, turn: Number) -> Flow:
            return Flow(phase.pole, pair.own.t, pair.other.t, at_infinity, turn, before.stride)

        turn, score = next_turn(phase.exponents, before.score)
        first_start, second_start = (first_side(flow_from(pair, -turn)) for pair in (first_pair, second_pair))
        far = reach(phase.exponents, cutoff * minimum(first_start.size, second_start.size), turn)

        def weighed(is_second: Mask) -> tuple[_Peak, Number]:
            """A saddle's peak, and 1 if its ascent is unsure."""
            pair, start = where(is_second, (second_pair, second_start), (first_pair, first_start))
            weight, is_unsure = weigh(phase, monomials, pair.own, flow_from(pair, turn), start.step, far)
            noise = where(largest_part(pair.own.height) < _LARGEST_HEIGHT, pair.own.noise + 4, math.inf)
            return _Peak(weight.times(Factor(exp(pair.own.height), noise), WIDE), start.size), where(is_unsure, 1, 0)

        both = for_both(weighed, (phase, turn, before.stride), (_Peak(NOTHING, 0), 0))
        (first_peak, first_doubt), (second_peak, second_doubt) = both
        is_unsure = Lanes.of(first_doubt + second_doubt) > 0
        # About the binary logarithm of each part.
        first_level, second_level = (
            where(bound > 0, binary_exponent(bound * peak.size) + peak.factor.exponent, -math.inf)
            for peak, bound in [(x, x.bound()) for x in (first_peak, second_peak)]
        )

        def add_part(k: Index, now: tuple[Estimate, Mask]) -> tuple[Estimate, Mask]:
            """The larger first: the other then needs fewer digits, and often none."""
            is_first = k.same(0) ^ (second_level > first_level)
            pair, peak = where(is_first, (first_pair, first_peak), (second_pair, second_peak))
            (total, was_unsure), (factor, size), top = now, peak, peak.bound()
            # The sum so far, in units of this part's factor.
            share = shifted(magnitude(total.value) / top, minimum(total.exponent - factor.exponent, 300))
            # An error of the integrand carries on into a pole, where a small exponent p multiplies it by 1/|p|.
            allowance = cutoff * where(top > 0, maximum(size, share / slowness_of(phase.exponents)), 1e90)
            part, is_unsure = descend(flow_from(pair, -turn), phase.exponents, allowance, precision)
            # Beyond its reach, an ascent may have passed this saddle on either side.
            error = (part.error + cutoff * size) * top + factor.error * magnitude(part.value)
            part = Estimate(product(factor.value, filled(part.value)), error, factor.exponent, part.terms + total.terms)
            return total.plus(part), was_unsure | is_unsure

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
    *_, regular_c = regular.parameters
    total = regular.turned_back(total.times(_gammas(phase, regular_c, turn).times(power), WIDE))
    if not is_complex:
        return total._replace(value=total.value.real)
    # A real F has been summed in complex arithmetic, which leaves a rounding error as its imaginary part.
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
    least, _ = _least_exponents(p)
    return least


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
