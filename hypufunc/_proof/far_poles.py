"""The defining series Σ (a)_n (b)_n x^n / ((c)_n n!) in ball arithmetic, where Re c is far below −10,000.

Its terms may grow again near n = −c, so Arb sums up to there, which can take millions of terms. Here the sum stops at
the first negligible term, and the later ones are only bounded: over a stretch of L indices, a ball for n gives a bound
r on the ratio of successive terms, so they change by at most r^L. One huge a or b leads to such a series too, through
the connection formulas.
"""

import math

from flint import acb, arb, ctx

#: A series that needs more terms is given up, since this loop is in Python.
_LONGEST_SUM = 2000
#: The length of a stretch over its distance from n = 0 or from the pole. The ratio of terms changes little on it.
_STRETCH = 1 / 8
#: The most stretches. The way to the pole and past it takes about 3 ln |c| / ln(1 + _STRETCH), so this reaches 1e34.
_LONGEST_WALK = 2000


def _tail(a: acb, b: acb, c: acb, x: acb, n: int) -> arb:
    """A bound on (|t_n| + |t_(n+1)| + …) / |t_n|."""
    pole, term, total = -float(c.real), arb(1), arb(0)
    for _ in range(_LONGEST_WALK):
        if n > pole + 1:  # from here on each quotient is monotone
            ratio = abs(x) * (abs(a + n) / (n + 1)).max(1) * (abs(b + n) / (c.real + n)).max(1)
            if ratio < 1:
                return total + term / (1 - ratio)
        length = 1 + int(_STRETCH * min(n, abs(n - pole)))
        k = arb(n).union(arb(n + length - 1))
        ratio = (x * (a + k) * (b + k) / ((c + k) * (k + 1))).abs_upper()
        if not ratio.is_finite():
            break
        growth = ratio**length
        term, total, n = (term * growth).upper(), total + length * term * growth.max(1), n + length
    return arb(math.inf)


def _series(a: acb, b: acb, c: acb, x: acb) -> acb:
    """DLMF 15.2.1."""
    term, total, small = acb(1), acb(0), arb(2) ** -ctx.prec
    for n in range(_LONGEST_SUM):
        if term.abs_upper() < small * total.abs_upper():
            radius = (term.abs_upper() * _tail(a, b, c, x, n)).abs_upper()
            return total + acb(arb(0, radius), arb(0, radius)) if radius.is_finite() else acb("nan")
        term, total = term * x * (a + n) * (b + n) / ((c + n) * (n + 1)), total + term
    return acb("nan")


def _about_one(a: acb, b: acb, c: acb, u: acb, log_u: acb) -> acb:
    """F at 1 − u (DLMF 15.8.4)."""
    s = c - a - b
    first = s.gamma() * (c - a).rgamma() * (c - b).rgamma() * _series(a, b, 1 - s, u)
    second = (-s).gamma() * a.rgamma() * b.rgamma() * _series(c - a, c - b, 1 + s, u)
    return c.gamma() * (first + (s * log_u).exp() * second)


def ball(a: acb, b: acb, c: acb, z: complex) -> acb:
    """F, with the cut taken from below, by the series with the smallest variable. It may be nan."""
    size, distance, u = math.hypot(z.real, z.imag), math.hypot(1 - z.real, z.imag), 1 - acb(z)
    if size <= distance and size * distance <= 1:
        return _series(a, b, c, acb(z))
    if distance <= 1:
        return _about_one(a, b, c, u, u.log())
    return (-a * u.log()).exp() * _about_one(a, c - b, c, 1 / u, -u.log())  # DLMF 15.8.1
