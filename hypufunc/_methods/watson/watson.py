"""F where one of a, b, c − a and c − b is small beside the others, anywhere in the plane, by Watson's lemma.

DLMF 15.8.1 makes it a. Two of Euler's integrals (DLMF 15.6.1) then start at ζ = z, with the factors (ζ − z)^(a−1) and
(ζ − z)^(−a), and solve the equation of F. Along its path of steepest descent each has one asymptotic series. The first
is slow, like a power −a. The second is fast, like z^(1−c) (1 − z)^(c−a−b).

`watson_flow` follows the paths, `watson_path` counts how much of each integral F holds, and `watson_series` sums them.
Next to the saddle, where both series fail, `watson_steps` bridges the way to a corner where they do not.
"""

from __future__ import annotations

import math
from functools import reduce
from typing import NamedTuple

from ..._lanes.control import if_any, subroutine
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, intrinsic, maximum, minimum
from ..._numerics.complex import Complex, conjugate
from ..._numerics.elementary import PI, exp, integer_power, log
from ..._numerics.gamma import reciprocal_gamma, rising_factorial
from ..._numerics.precision import Precision, largest_part, magnitude, narrow, real_part, widen
from ..._numerics.scaled import Factor, Scaled
from ..._numerics.wide import Wide
from ..conditions import Conditions, degree, is_pole, keeps_away
from ..declaration import Declaration, Parameters
from ..saddle.monomials import Monomials
from ..summation.estimate import Estimate, Job, powers
from .watson_flow import Flow, Integral, nearest_branch
from .watson_path import Angles, Path, follow
from .watson_steps import Equation

WIDE = Precision.WIDE
#: Beyond this size, float64 no longer tells the saddle from a round z beside it.
_LARGEST = 1e12
#: Up to this size the least parameter is small. Beyond it the series cancel unless z is very far from the saddle.
_SMALL = 60
#: The bound on the last terms over the job's cutoff; and the least bound, which rank 1 takes.
_DEPTH, _LEAST_BOUND = 1 / 16, 1e-26
#: A Taylor step's tail over that bound, since the steps' errors add up and pass from one part to the other.
_STEP_DEPTH = 1 / 256
#: The Taylor terms that each rank may take, and the fewest that a unit of the level takes.
_MOST_TERMS, _TERMS_PER_LEVEL = (3000, 200_000), 3
#: The remainder over the last terms: there are two, each rises and falls along the path, and both solutions count.
#: That makes 8, and as much again is margin.
_REMAINDER = 16


class _Goal(NamedTuple):
    #: Of z and 1 − z.
    logarithms: tuple[Complex, Complex]
    bound: Lanes
    most_terms: Lanes


def _on_branch(x: Complex, angle: Lanes) -> Complex:
    """The logarithm whose imaginary part is nearest to an angle."""
    found = log(x)
    return Complex(found.real, found.imag + Wide.lift(nearest_branch(found.imag, angle)) * (2 * PI))


def _gamma(x: Number) -> Factor:
    return reciprocal_gamma(x, WIDE).reciprocal()


def _half_turns(x: Number) -> Factor:
    """e^(πix)."""
    return powers(WIDE, (x, Complex(0, widen(Lanes.of(1)) * PI)))


@subroutine
def _end_factor(p: Number, is_reached: Mask) -> Factor:
    """1/Γ(p); where a path reaches that end, 1/(Γ(p) (e^(2πip) − 1)) = Γ(1 − p) e^(−πip)/(2πi) (DLMF 5.5.3)."""
    found = reciprocal_gamma(where(is_reached, 1 - p, p), WIDE)

    def reflect(_: tuple[Scaled, Number]) -> tuple[Scaled, Number]:
        return found.reciprocal().times(_half_turns(-p - 0.5)).times(Factor(Scaled(1 / (2 * PI)), 1))[:2]

    return Factor(*if_any(is_reached, reflect, found[:2]))


def _solution(flow: Flow, path: Path, is_slow: Mask, goal: _Goal) -> Estimate:
    """The u of `watson_series` at z. The fast one takes the slow one's D, which has the other sign."""
    (corner, angles, _), (alpha, p, f) = path.anchor, path.series.integral
    zeta, rest = corner.zeta, 1 - corner.zeta
    linear = flow.integral.linear(zeta, rest)
    total, slope, speed = path.series.sum(zeta, rest, linear, path.reach.count)
    total = total._replace(error=total.error + _REMAINDER * exp(maximum(path.remainder, -700)).unscaled())

    def carried_back(total: Estimate) -> Estimate:
        _, b, c = equation = Equation(alpha, 1 - flow.integral.p[2], alpha + flow.integral.p[0])
        y = equation.carry(flow, corner.number, goal.bound * _STEP_DEPTH, goal.most_terms)
        exponents, here = (c, alpha + b + 1 - c), (_on_branch(zeta, angles.own), _on_branch(rest, angles.rest))
        pairs = [*zip(exponents, here, strict=True), *zip((-x for x in exponents), goal.logarithms, strict=True)]
        return y.wronskian(total, slope, speed).times(powers(WIDE, *pairs), WIDE)

    total = if_any((corner.number > 0) & (goal.most_terms > 0), carried_back, total)
    log_linear = _on_branch(*where(is_slow, (linear, angles.linear), (-linear, angles.linear - math.pi)))
    factor = _gamma(p[0]).times(reciprocal_gamma(alpha + p[0], WIDE))
    return total.times(factor.times(powers(WIDE, (alpha, log(f[0])), (-alpha, log_linear))), WIDE)


@subroutine
def _part(weight: Estimate, flow: Flow, path: Path, is_slow: Mask, goal: _Goal) -> Estimate:
    """The solution times its weight. It is not needed where that is exactly 0, and not begun where it is too far."""
    # An integral that is infinite at its end can leave a finite product with such a weight.
    is_infinite = is_pole(path.series.integral.p[0])
    is_needed = ~weight.error.same(0) | is_infinite
    is_taken = is_needed & ~is_infinite & (path.rise * _TERMS_PER_LEVEL < goal.most_terms)

    def multiply(_: Estimate) -> Estimate:
        u = _solution(flow, path, is_slow, goal._replace(most_terms=where(is_taken, goal.most_terms, 0)))
        error = weight.error * magnitude(u.value) + (magnitude(weight.value) + weight.error) * u.error
        return Estimate(weight.value * u.value, error, weight.exponent + u.exponent, u.terms)

    return if_any(is_taken, multiply, weight._replace(error=where(is_needed, math.inf, 0)))


def _smallest_first(a: Number, b: Number, c: Number) -> tuple[Number, Number, Number]:
    """a, b and the power of 1 − z in front. Sizes are distances from ½, as the equation's symmetries keep those."""
    best = a, b, 0
    for other in (b, a, 0), (c - a, c - b, c - a - b), (c - b, c - a, c - a - b):
        best = where(magnitude(other[0] - 0.5) < magnitude(best[0] - 0.5), other, best)
    return best


def _in_upper_half_plane(parameters: Parameters, z: Complex, job: Job) -> Estimate:
    (a, b, exponent), c, is_second = _smallest_first(*parameters), parameters[2], job.rank > 0
    logarithms = log(z), log(Complex(1 - z.real, -z.imag))
    bound = maximum(where(is_second, 0, job.cutoff * _DEPTH), _LEAST_BOUND)
    goal = _Goal(logarithms, bound, where(is_second, *reversed(_MOST_TERMS)))

    integral, yes, no = Integral.of(a, b, c), Mask.of(True), Mask.of(False)
    tilt, turn = integral.tilt(where(is_second, -1, 1))
    slow, fast = Flow(integral, turn, z), Flow(integral.reciprocal(), turn, z)
    own, rest, linear = (narrow(x.imag) for x in (*logarithms, log(integral.linear(*slow.start().distances()))))
    first = Angles(own, rest, linear, own + rest - linear - tilt)
    opposite = Angles(own, rest, first.linear + math.pi, first.offset + math.pi)
    slow_path = follow(slow, first, log(bound), Monomials.of((b, c - b, -a, a - c)), yes)
    fast_path = follow(fast, opposite, log(bound), Monomials.of((a, c - a, b - c, -b)), no)

    def with_factors(weight: Estimate) -> Estimate:
        """Hankel's loop about z gives 2πi/Γ(a) (DLMF 5.9.2). For the slow integral it cancels the factor of t = 0."""
        ends = slow_path.series.ends
        gammas = _end_factor(b, ends[2]).times(_end_factor(c - b, ends[1])).times(reciprocal_gamma(a, WIDE))
        power = powers(WIDE, (1 - c, logarithms[0]), (c - a - b, logarithms[1])).times(_half_turns(c - b + 0.5))
        return weight.times(gammas.times(power).times(Factor(Scaled(2 * PI), 1)), WIDE)

    slow_weight = fast_path.weight.times(_end_factor(c - a, fast_path.series.ends[0]).times(_half_turns(-a)), WIDE)
    fast_weight = if_any(~slow_path.weight.error.same(0), with_factors, slow_path.weight)
    total = _part(slow_weight, slow, slow_path, yes, goal).plus(_part(fast_weight, fast, fast_path, no, goal))
    return total.times(_gamma(c).times(powers(WIDE, (exponent, logarithms[1]))), WIDE)


def _without_pole(a: Number, b: Number, c: Number, z: Complex) -> tuple[Number, ...]:
    """A polynomial whose c is a pole, as a factor times one whose c is not (DLMF 15.8.7; 15.8.6 if b is a pole too).

    Gives its parameters and argument, the factor, and the growth of the error: 1/z is rounded, which counts next to 1.
    """
    n = where(is_pole(c), degree(a, b), 0)
    a, b = where(is_pole(a) & real_part(a).same(-n), (a, b), (b, a))
    is_inverted = is_pole(b)
    ratio = rising_factorial(where(is_inverted, b, c - b), n).times(rising_factorial(c, n).reciprocal())
    factor = ratio.times(Factor(integer_power(-z, where(is_inverted, n, 0)), 2 * n))[:2]
    inverted = (a, 1 - c + a, 1 - b + a), 1 / z, factor, 2 + 2 / magnitude(1 - z)
    return where(is_inverted, inverted, ((a, b, b - c + a + 1), 1 - z, factor, 1))


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    is_complex, z = isinstance(z, Complex), Complex.of(narrow(z))
    z = Complex(z.real, Lanes.of(z.imag))
    as_given: tuple[Number, ...] = (a, b, c), widen(z), (Scaled(1), 0), 1
    parameters, x, factor, growth = if_any(is_pole(c), lambda _: _without_pole(a, b, c, widen(z)), as_given)

    def mirrored(y: Number) -> Number:
        return where(intrinsic("copysign", 1, narrow(x.imag)) < 0, conjugate(y), y)

    first, second, third = map(mirrored, parameters)
    total = _in_upper_half_plane((first, second, third), mirrored(x), job)
    total = total._replace(value=mirrored(total.value), error=total.error * growth).times(Factor(*factor), WIDE)
    if not is_complex:
        return total._replace(value=total.value.real)
    stray: Number = sum(abs(Complex.of(narrow(y)).imag) for y in (a, b, c, z))
    is_real = stray.same(0) & ((z.real < 1) | (degree(a, b) < math.inf))
    return total._replace(value=where(is_real, total.value.real, total.value))


def least_parameter(p: Conditions) -> Lanes:
    return reduce(minimum, map(largest_part, (p.a, p.b, p.c - p.a, p.c - p.b)))


def is_valid(p: Conditions) -> Mask:
    has_value = (p.z < 1) | (p.degree < math.inf) if p.is_real else Mask.of(True)
    is_in_reach = keeps_away(largest_part(p.z), largest_part(1 - p.z)) & has_value & ~p.meets_pole
    return is_in_reach & (p.size <= _LARGEST) & (least_parameter(p) <= _SMALL)


def distance(p: Conditions) -> Lanes:
    """From the saddle: one to two times the level between it and z. The least terms are about e to minus that."""
    c = narrow(p.c)
    a, b, _ = _smallest_first(narrow(p.a), narrow(p.b), c)
    f, own, rest = [magnitude(x) for x in (c - a, b - c, b - a)], magnitude(p.z), magnitude(1 - p.z)
    linear = magnitude((b - c) * p.z - (c - a) * (1 - p.z))
    return linear * (linear / maximum(maximum(f[0] * rest, f[1] * own), f[2] * own * rest))


METHOD = Declaration(
    "watson", 24, "#c51162", "Watson's lemma, where one parameter is small.", evaluate, has_gradient=False
)
