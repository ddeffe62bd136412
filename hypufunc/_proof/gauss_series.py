"""The defining series in ball arithmetic, in the four forms of DLMF 15.8.1:

    F(a, b; c; u) = Σ (a)_n (b)_n u^n / ((c)_n n!)
                  = (1 − u)^(c−a−b) F(c − a, c − b; c; u)
                  = (1 − u)^(−a) F(a, c − b; c; u/(u − 1)) = (1 − u)^(−b) F(c − a, b; c; u/(u − 1))

They are equal, but with large parameters their largest terms differ by thousands of bits, all of which must cancel.
`Terms` estimates a form's terms in floats, so that the cheapest can be chosen. Arb then sums it and bounds its tail, so
a poor estimate gives a wide ball and never a wrong one.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from flint import acb, acb_series, ctx
from numpy.typing import NDArray

from .balls import EXACT, from_pole, is_pole, log2_size, precision, rising

#: The numbers of terms at which a series is estimated, 7 % apart. No longer sum is tried.
COUNTS = np.unique(np.geomspace(1, 2**20, 200).round())
#: Arb's bound on the ratio of the terms in the tail must be below 1, and stay so when it is rounded up.
_LARGEST_RATIO = 0.999
#: With fewer bits, Arb sums a series in ε term by term, and a complex ball loses up to half a bit at each. With these
#: it multiplies the terms pairwise, which loses almost nothing and is hardly slower.
_SPLITTING_BITS = 1023
#: An `acb`, or an `acb_series` x + ε x′ + O(ε²) whose coefficient of ε gives a limit.
Parameter = Any


class Form(NamedTuple):
    """(1 − u)^power F(a, b; c; x). The variables are kept as exact quotients, for use at any precision."""

    a: Parameter
    b: Parameter
    c: Parameter
    power: Parameter
    x: tuple[acb, acb]
    complement: tuple[acb, acb]

    def factor(self) -> Parameter:
        if isinstance(self.power, acb) and self.power.is_zero():
            return acb(1)
        return (self.power * _quotient(*self.complement).log()).exp()

    def degree(self) -> float:
        return min((-float(x.real) for x in (self.a, self.b) if is_pole(x)), default=math.inf)

    def swapped(self) -> "Form":
        return self._replace(a=self.b, b=self.a)


def _quotient(numerator: acb, denominator: acb) -> acb:
    return numerator / denominator


def forms(a: Parameter, b: Parameter, c: Parameter, numerator: acb, denominator: acb) -> list[Form]:
    """Of F(a, b; c; u) at u = numerator/denominator."""
    with precision(ctx.prec + 2 * EXACT):
        u, reflected = (numerator, denominator), (numerator, numerator - denominator)
        complement = denominator - numerator, denominator
        return [
            Form(a, b, c, acb(0), u, complement),
            Form(c - a, c - b, c, c - a - b, u, complement),
            Form(a, c - b, c, -a, reflected, complement),
            Form(c - a, b, c, -b, reflected, complement),
        ]


def _log2_rising(x: acb, n: NDArray[np.float64]) -> NDArray[np.float64]:
    """About log2 |(x)_n|: the integral of log |x + t| from −1/2 to n − 1/2, which is Re(y log y − y) at its ends.

    The integral misses a factor x + k that is nearly 0. By the reflection formula, that adds log |2π (x + k)|.
    """
    start = complex(x) - 0.5 + 1e-9j  # y = 0 is avoided
    ends = start + n
    integral = (ends * np.log(ends) - start * np.log(start)).real - n
    dip = min(log2_size(from_pole(x)) + math.log2(2 * math.pi), 0)
    return integral / math.log(2) + np.where(n > -start.real, dip, 0)


class Terms:
    """An estimate of the terms of a form, times a weight. All sizes are binary logarithms."""

    #: The time of one term, which is the unit for other series.
    cost = 1

    def __init__(self, form: Form, weight: float) -> None:
        self.form, self.degree = form, form.degree()
        n, x = np.minimum(COUNTS, self.degree), log2_size(_quotient(*form.x))
        rising = [_log2_rising(parameter, n) for parameter in (form.a, form.b, form.c, acb(1))]
        first = weight + log2_size(form.factor())
        self.sizes = first + rising[0] + rising[1] - rising[2] - rising[3] + n * x
        # Arb pairs a with c and b with 1. Its bound on the ratio of later terms holds once Re c + n > 0.
        a, b, c = map(complex, form[:3])
        with np.errstate(all="ignore"):
            plain, swapped = (
                np.exp2(x) * (1 + abs(p - c) / abs(c + COUNTS)) * (1 + abs(q - 1) / (1 + COUNTS))
                for p, q in ((a, b), (b, a))
            )
        self.wants_swap = swapped < plain
        self.is_bounded = (np.minimum(plain, swapped) < _LARGEST_RATIO) & (c.real + COUNTS > 1)
        converges = self.degree < math.inf or self.is_bounded[-1]
        self.largest = max(first, float(self.sizes.max())) if converges else math.inf

    def count(self, error: float) -> float:
        """The terms that leave a tail below 2^error, or inf."""
        is_enough = self.is_bounded & (self.sizes < error)
        return min(float(COUNTS[is_enough.argmax()]) if is_enough.any() else math.inf, self.degree + 1)

    def _ordered(self, form: Form, count: int) -> Form:
        return form.swapped() if self.wants_swap[np.searchsorted(COUNTS, count)] else form

    def ball(self, count: int) -> acb:
        """The form, without the weight. At a pole of c, the series must end before it."""
        a, b, c, _, x, _ = self._ordered(self.form, count)
        if is_pole(c):
            return self.form.factor() * _partial_sum(a, b, c, _quotient(*x), int(self.degree))
        return self.form.factor() * _quotient(*x).hypgeom([a, b], [c], n=count)

    def regularized_in_epsilon(self, form: Form, count: int) -> acb_series:
        """A form like this one over Γ(c), whose parameters are series in ε, and whose c is an integer at ε = 0.

        If that is 1 − m ≤ 0, the first m terms have the factor 1/Γ(c) = O(ε), so their sum is needed only at ε = 0.
        The others are (a)_m (b)_m x^m / (m! Γ(c + m)) × 3F2(a + m, b + m, 1; c + m, m + 1; x).
        """
        a, b, c = (in_epsilon(parameter, 0) for parameter in self._ordered(form, count)[:3])
        x, m = _quotient(*form.x), max(1 - int(float(c[0].real)), 0)
        total = c.rgamma() * _partial_sum(a[0], b[0], c[0], x, min(m, count) - 1)
        if count > m:
            with precision(ctx.prec + 2 * EXACT):
                upper, raised_c = [a + m, b + m, 1], c + m
            first = a.rising(m) * b.rising(m) * raised_c.rgamma() * (x**m * acb(m + 1).rgamma())
            with precision(max(ctx.prec, _SPLITTING_BITS)):
                total += first * acb_series.hypgeom(upper, [raised_c, m + 1], in_epsilon(x, 0), n=count - m)
        return total * form.factor()


def in_epsilon(x: Parameter, slope: int) -> acb_series:
    """x + slope × ε, unless x is a series already."""
    return x if isinstance(x, acb_series) else acb_series([x, slope], prec=2)


def _partial_sum(a: acb, b: acb, c: acb, x: acb, last: int) -> acb:
    """The terms t_0 to t_last of the series, where c + last may be 0.

    Arb adds a bound on the tail unless a series ends. A further factor (−k)_n/(−k − 1)_n = (k + 1 − n)/(k + 1) ends it,
    and gives S(k) = Σ (k + 1 − n) t_n over n ≤ k. Then S(k) − S(k − 1) is the plain sum. Arb also forms the term after
    the last, so k stops one short of the pole.
    """

    def weighted(k: int) -> acb:
        return (k + 1) * x.hypgeom([a, b, -k], [c, -k - 1], n=k + 1) if k >= 0 else acb(0)

    if last < 0:
        return acb(0)
    final = rising(a, last) * rising(b, last) / (rising(c, last) * acb(1).rising(last)) * x**last
    return weighted(last - 1) - weighted(last - 2) + final
