"""The connection formulas about 1 and about ∞, for any local series.

With s = c − a − b and u = 1 − z (DLMF 15.8.4),

    F/Γ(c) = Γ(s)/(Γ(c − a) Γ(c − b)) F(a, b; 1 − s; u) + Γ(−s)/(Γ(a) Γ(b)) u^s F(c − b, c − a; 1 + s; u).

Pfaff's transformation turns this into the formula about ∞ (15.8.3), with u = 1/(1 − z).

The two halves cancel when s = m + ε is near an integer. Then εF is a smooth function of ε that vanishes at
0, and F is its divided difference, which `Secant` arithmetic gives from the same formula with nothing to
cancel. The idea is that of Michel and Stoitsov (2008).

Each half brings the errors of its series, its gamma functions and its power. They add, however much the values cancel.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..._lanes.across import is_lone_point, side_by_side
from ..._lanes.control import if_any
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum
from ..._numerics.complex import Complex
from ..._numerics.dual import Dual, with_slope
from ..._numerics.elementary import log, log_and_reciprocal, nearest_integer
from ..._numerics.gamma import modest_reciprocal_gamma, near_axis, reciprocal_gamma
from ..._numerics.precision import Precision, has_slopes, magnitude, plain, real_part, rough_magnitude
from ..._numerics.scaled import Factor, Scaled
from ..._numerics.secant import Secant
from .estimate import Estimate, Job, powers
from .local import LocalSeries, Variant, base_noise
from .recurrence import Pole

#: Nearer than this to an integer, the plain formula loses more than a digit.
NEAR_INTEGER = 1 / 16
#: With a given number of terms, the formula stays as it is written until this near.
_NEAR_INTEGER_WITH_TERMS = 1 / 256
#: Up to this distance, in the real and in the imaginary part, the form for near integers may be used.
WIDEST_STEP = 1 / 4
#: The error of 1 − u about ∞, in units: there it is −z times a reciprocal.
_COMPLEMENT_NOISE = 4
_AS_WRITTEN = Variant()


class Halves(NamedTuple):
    """The parameters of the formula above, for the F that is wanted = u^shift F(a, b; a + b + s; 1 − u).

    a + s and b + s are kept, and not formed by a sum: they must be exact, since 1/Γ may vanish there.
    """

    a: Number
    b: Number
    a_plus_s: Number
    b_plus_s: Number
    s: Number
    shift: Number
    pole: Pole | None = None

    @classmethod
    def of(cls, a: Number, b: Number, c: Number, far: Mask | bool) -> Halves:
        """About ∞ where `far`, and elsewhere about 1."""
        return where(far, cls(a, c - b, b, c - a, b - a, a), cls(a, b, c - b, c - a, c - a - b, 0))

    def distance_to_integer(self) -> Lanes:
        return magnitude(plain(self.s - nearest_integer(real_part(self.s))))

    def as_secant(self, precision: Precision) -> Halves:
        """The halves as functions of ε = s − m, with a and b fixed. Euler's transformation first makes m ≥ 0."""
        euler = Halves(self.a_plus_s, self.b_plus_s, self.a, self.b, -self.s, self.shift + self.s)
        a, b, a_plus_s, b_plus_s, s, shift, _ = where(real_part(self.s) < 0, euler, self)
        m = nearest_integer(real_part(s))
        pole = Pole(m, Secant(0, precision.sum(s, -m), 1))
        start = Precision.WIDE.round(m)
        return Halves(a, b, Secant(a + m, a_plus_s, 1), Secant(b + m, b_plus_s, 1), Secant(start, s, 1), shift, pole)

    def parameters(self, variant: Variant = _AS_WRITTEN) -> tuple[tuple[Number, ...], ...]:
        """The a, b and c of each of the two series."""
        both = (self.a, self.b, 1 - self.s), (self.a_plus_s, self.b_plus_s, 1 + self.s)
        return tuple((*variant.of(a, b, c), c) for a, b, c in both)

    def weights(
        self, c: Number, precision: Precision, is_modest: bool = False, which: Sequence[Mask | bool] = (False, True)
    ) -> tuple[Factor, ...]:
        """The gamma factors of the halves; near an integer, times the ε that the series lack.

        There is one factor for each flag in `which`: that of the second half where the flag holds, else of the first.
        Each is Γ(c) Γ(±s) over two more gamma functions. They are all made in one list, so that a lone point can take
        them side by side: 1/Γ(c), then the first of each half, the second of each, and that of ±s for each.
        """
        own = [where(flag, (self.a, self.b, -self.s), (self.a_plus_s, self.b_plus_s, self.s)) for flag in which]
        arguments = c, *(x for column in [*zip(*own, strict=True)][: 2 + (self.pole is None)] for x in column)
        if any(map(has_slopes, arguments)) and not is_lone_point():
            gammas = [reciprocal_gamma(x, precision) for x in arguments]
        elif is_modest and isinstance(c, Complex):
            gammas = side_by_side(modest_reciprocal_gamma, *((x,) for x in arguments))
        else:
            gammas = side_by_side(reciprocal_gamma, *((x, precision) for x in arguments))
        if self.pole is not None:
            for flag, (*_, s) in zip(which, own, strict=True):
                (mantissa, exponent), noise, _ = near_axis(s, precision, True)
                gammas.append(Factor(Scaled(where(flag, -mantissa, mantissa), exponent), noise))
        of_c, *of_halves = gammas
        common, triples = of_c.reciprocal(), (of_halves[k :: len(which)] for k in range(len(which)))
        return tuple(x.times(y).times(divisor.reciprocal().times(common)) for x, y, divisor in triples)


def local_point(z: Number, far: Mask | bool, any_size: bool) -> tuple[Number, Number, Number]:
    """u, 1 − u and log u. Unless `any_size`, |1 − z| is within 1e±100."""
    logarithm, inverse = log_and_reciprocal(1 - z) if any_size else (log(1 - z), 1 / (1 - z))
    return where(far, (inverse, with_slope(inverse, -z * inverse, -1), -logarithm), (1 - z, z, logarithm))


def _end(x: Number) -> Number:
    return Secant.of(x).end


def _sums(
    series: LocalSeries, parameters: Sequence[tuple[Number, ...]], x: Number, pole: Pole | None, job: Job
) -> Sequence[Estimate]:
    """Of the two halves. Only the first has the pole."""
    if job.terms is None and job.memo is None and not isinstance(x, Dual):
        poles = pole, pole and pole._replace(m=Lanes.of(0))

        def one_half(own: tuple[Number, ...], x: Number, pole: Pole | None, cutoff: Lanes) -> Estimate:
            return series.sum(own, x, job._replace(cutoff=cutoff), pole)

        return side_by_side(one_half, *((own, x, its, job.cutoff) for own, its in zip(parameters, poles, strict=True)))
    # Both halves must end at the same power, or their poles do not cancel.
    later = job if pole is None or job.terms is None else job._replace(terms=maximum(job.terms - pole.m, 0))
    first, second = parameters
    return series.sum(first, x, job, pole), series.sum(second, x, later)


def connect(series: LocalSeries, halves: Halves, c: Number, point: tuple[Number, Number, Number], job: Job) -> Estimate:
    """F from both halves, at a `local_point`. The powers that they share are multiplied in last."""
    precision, (u, complement, log_u) = job.precision, point
    x, log_base = variable = series.variable(u, complement)
    log_complement = 0 if job.rank is None else log(complement)
    # Both halves take the same variant, so it is chosen for parameters midway between theirs.
    half = 0.5 * plain(halves.s)
    midway = plain(halves.a) + half, plain(halves.b) + half, 1
    variant = Variant.ranked(job.rank, midway, variable, log_complement, series.steepness)
    parameters = halves.parameters(variant)
    first_weight, second_weight = job.once(lambda: halves.weights(c, precision, job.is_quick))
    first, second = _sums(series, parameters, x, halves.pole, job)
    second_weight = second_weight.times(powers(precision, (halves.s, log_base), (halves.s, log_u)))
    total = first.times(first_weight, precision).plus(second.times(second_weight, precision))
    if halves.pole is not None:
        total = total._replace(value=total.value.slope, error=total.error.slope)
    own_c = 1 - _end(halves.s)
    (own, _), euler = variant.of(halves.a, halves.b, own_c), variant.exponent(halves.a, halves.b, own_c)
    inherited = base_noise(own, log_base) + _COMPLEMENT_NOISE * rough_magnitude(euler)
    # The largest logarithm last, so that it is rounded least often.
    common = powers(precision, (own, log_base), (euler, log_complement), (halves.shift, log_u), inherited=inherited)
    return total.times(common, precision)


def as_written(series: LocalSeries, far: bool, a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    """One formula by name, in the form that its exponent difference needs."""
    halves, point = Halves.of(a, b, c, far), local_point(z, far, any_size=True)
    is_near = halves.distance_to_integer() < where(job.terms < math.inf, _NEAR_INTEGER_WITH_TERMS, NEAR_INTEGER)
    undefined = Estimate(math.nan, math.nan, 0, 0)
    apart = if_any(~is_near, lambda _: connect(series, halves, c, point, job), undefined)
    return if_any(is_near, lambda _: connect(series, halves.as_secant(job.precision), c, point, job), apart)
