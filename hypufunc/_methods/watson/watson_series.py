"""The integral of `watson_flow` as a series, which is Watson's lemma with a beta function for a gamma function.

Let the path end at the point j, let k and l follow it in the cycle 0, 1, ∞, and let m be z, 1 − z or −1 as j is 0, 1 or
∞. Over Γ(α) z^(α+p0−1) (1 − z)^(α+p1−1), the integral is Kummer's solution at j (DLMF 15.10(ii)):

    u = Γ(p_j)/Γ(α + p_j) (f_j/D)^α Σ t[n] x^n,   x = f_j m/D.

The sum is the one-point expansion of F(α, 1 − p_l; α + p_j; ·) about the saddle, w = −f_l/f_j. It converges only next
to j. But wherever D is large its terms first fall far, like those of the error function's asymptotic series.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.control import repeat
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import log
from ..._numerics.precision import Precision, magnitude, narrow, rough_magnitude, widen
from ..._numerics.scaled import binary_exponent, shifted
from ..expansions import one_point
from ..summation.estimate import Estimate
from ..summation.recurrence import TERM_NOISE, Recurrence, Terms
from .watson_flow import Integral

_MOST_TERMS = 160
#: Terms may grow to 2 to this power. The sum may then be as much below 1, and double-double has room for both.
_GROWTH = 12
#: No more terms are taken than serve at so many times |x|, since the path leads to smaller ones.
_ROOM = 1.7


class Reach(NamedTuple):
    """The terms `count` − 1 and `count` are within a given bound while log |x| is at most `radius`."""

    radius: Number
    count: Number


class _Search(NamedTuple):
    #: Only their sizes, at |x| = 1 and over 2^exponent.
    terms: Terms
    exponent: Number = 0
    #: The log |x| up to which the last term is within the bound, and up to which none has grown too much.
    small: Number = -math.inf
    tame: Number = math.inf
    best: Reach = Reach(-math.inf, 0)


class Series(NamedTuple):
    """With the exponents in the order j, k, l."""

    integral: Integral
    ends: tuple[Mask, ...]

    @classmethod
    def of(cls, integral: Integral, ends: tuple[Mask, ...]) -> Series:
        p, f = (where(ends[0], x, where(ends[1], x[1:] + x[:1], x[2:] + x[:2])) for x in integral[1:])
        return cls(Integral(integral.alpha, p, f), ends)

    def m(self, zeta: Number, rest: Number) -> Number:
        return where(self.ends[0], zeta, where(self.ends[1], rest, -1))

    def log_size(self, own: Lanes, rest: Lanes, linear: Lanes) -> Lanes:
        """log |x|, from those of |ζ|, |1 − ζ| and |D|."""
        return log(magnitude(self.integral.f[0])) + where(self.ends[0], own, where(self.ends[1], rest, 0)) - linear

    def _recurrence(self) -> Recurrence:
        alpha, p, f = self.integral
        return one_point.recurrence(alpha, 1 - p[2], alpha + p[0], -f[2] / f[0])

    def reach(self, log_bound: Lanes, log_size: Lanes) -> Reach:
        """The widest, or the first that leaves room beyond this log |x|."""
        recurrence = self._recurrence()

        def going(now: _Search) -> Mask:
            return (now.terms.n < _MOST_TERMS) & (now.best.radius < minimum(log_size + math.log(_ROOM), now.tame))

        def step(now: _Search) -> _Search:
            terms, exponent, small_before, tame, best = now
            terms = recurrence.advance(terms, recurrence.ratios(terms.n, 1, Precision.DOUBLE))
            height, share = (exponent + binary_exponent(terms.size) + 1) * math.log(2), 1 / terms.n
            small, tame = (log_bound - height) * share, minimum(tame, (_GROWTH * math.log(2) - height) * share)
            radius, k = minimum(minimum(small, small_before), tame), binary_exponent(terms.size + terms.size_before)
            sizes = shifted((terms.size, terms.size_before), -k)
            best = where(radius > best.radius, Reach(radius, terms.n), best)
            return _Search(Terms(terms.n, 0, 0, *sizes), exponent + k, small, tame, best)

        return repeat(going, step, _Search(Terms(Lanes.of(0), 0))).best

    def fades(self, count: Lanes, turn: Complex) -> Mask:
        """Whether the last terms go on falling, beside the other solution, as the path spirals into its end.

        They are like m^(count − 1) and that solution like m^(1 − α − p_j), while log m heads for −conj(turn f_j).
        """
        alpha, p, f = narrow(self.integral)
        return ((count - 2 + alpha + p[0]) * (turn * f[0]).conjugate()).real > 0

    def sum(self, zeta: Complex, rest: Complex, linear: Complex, count: Lanes) -> tuple[Estimate, Complex, Lanes]:
        """The sum with its rounding error; the slope of D^(−α) times it, over D^(−α); and how fast terms change."""
        recurrence, (alpha, _, f), m = self._recurrence(), self.integral, self.m(zeta, rest)
        inverse = 1 / linear
        x = f[0] * m * inverse

        def add_term(now: tuple[Terms, Number, Number, Number]) -> tuple[Terms, Number, Number, Number]:
            terms = recurrence.advance(now[0], recurrence.ratios(now[0].n, x, Precision.WIDE))
            return terms, now[1] + terms.now, now[2] + terms.now * terms.n, now[3] + terms.size * (terms.n + 1)

        start = Terms(Lanes.of(0)), widen(Lanes.of(1)), 0, 1
        _, total, moment, spread = repeat(lambda now: now[0].n < count, add_term, start)
        # D′ = −f∞, and x′/x = −f_j/(m D).
        at_infinity = where(self.ends[0], f[2], where(self.ends[1], f[1], f[0]))
        rates = alpha * at_infinity * inverse, f[0] / m * inverse
        # D, and the first coefficient of the recurrence, are small differences of terms up to this size.
        gross = maximum(magnitude(f[1]), magnitude(f[2])) * (rough_magnitude(zeta) + rough_magnitude(rest))
        noise = TERM_NOISE + 2 * gross * rough_magnitude(inverse) * (1 + rough_magnitude(alpha))
        error = Precision.WIDE.unit * spread * noise
        speed = rough_magnitude(rates[0]) + count * rough_magnitude(rates[1])
        return Estimate(total, error, 0, count), rates[0] * total - rates[1] * moment, speed
