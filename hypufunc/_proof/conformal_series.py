"""The conformal series in ball arithmetic, for z around e^(±iπ/3), where no classical series is quick:

    F = (1 + w)^(2a) Σ g_n w^n,   w = z/(1 + √(1 − z))²,   (n + 1)(n + c) g[n+1] = p(n) g[n] + q(n) g[n−1]

p and q are those of `_methods/expansions/conformal.py`. Arb has no such series, and a Python loop over its terms would
take seconds at large parameters. So a stride of many terms is worked out once, as polynomials in its first n, and the
loop only evaluates those. The tail is bounded by a geometric series.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from flint import acb, acb_poly, arb, ctx

from .._methods.expansions import conformal
from .._methods.summation.recurrence import Product
from .balls import from_pole, log2_size, precision
from .gauss_series import COUNTS, Form

#: Setting up a stride of L terms costs about as much as 36 L² terms.
_SETUP_COST = 36
#: An expanded polynomial may cancel. Each term of a stride has two linear factors, which lose up to log2(2^15) bits.
_GUARD_PER_TERM = 30
#: A ball widens at each stride, since the radii add where the values may cancel. Measured: up to about 2 bits.
_GUARD_PER_STRIDE = 2


def _at(product: Product, n: Any, convert: Any = acb) -> Any:
    return math.prod((n + convert(factor.intercept) for factor in product.factors), start=convert(product.constant))


def _ratio_bound(product: Product, c: acb, n: int) -> arb:
    """A bound on |product(k)| / |(k + c)(k + 1)| for all k ≥ n > −Re c.

    Each quotient |k + x|/(k + y) is largest at k = n or in the limit, where it is 1.
    """
    sizes = [abs(factor.intercept + n) for factor in product.factors]
    last = (sizes[1] / (n + 1)).max(1) if len(sizes) > 1 else 1 / arb(n + 1)
    return abs(acb(product.constant)) * (sizes[0] / (c.real + n)).max(1) * last


def _variable(form: Form) -> acb:
    z = form.x[0]
    return z / (1 + (1 - z).sqrt()) ** 2


class _Stride(NamedTuple):
    """Each pair holds the multiples of g[n] and g[n−1], as polynomials in n over the common denominator."""

    #: g[n+L] and g[n+L−1].
    current: list[acb_poly]
    previous: list[acb_poly]
    #: The sum of g[n+j] w^j over j < L.
    total: list[acb_poly]
    denominator: acb_poly

    @classmethod
    def of(cls, form: Form, w: acb, length: int) -> "_Stride":
        recurrence, zero, one = conformal.recurrence(*form[:3]), acb_poly([]), acb_poly([1])
        current, previous, total, denominator, power = [one, zero], [zero, one], [zero, zero], one, acb(1)
        for j in range(length):
            n = acb_poly([j, 1])
            p, q, divisor = _at(recurrence.p, n), _at(recurrence.q, n), (n + form.c) * (n + 1)
            total = [(x + g * power) * divisor for x, g in zip(total, current, strict=True)]
            following = [p * g + q * h for g, h in zip(current, previous, strict=True)]
            current, previous = following, [g * divisor for g in current]
            denominator, power = denominator * divisor, power * w
        return cls(current, previous, total, denominator)


class Terms:
    """As `gauss_series.Terms`, for a form in z itself. The terms grow like the larger root λ of
    (n + 1)(n + c) λ² = p(n) λ + q(n), and so do their rounding errors."""

    #: Measured against a term of the defining series.
    cost = 7

    def __init__(self, form: Form) -> None:
        self.form, w, recurrence = form, _variable(form), conformal.recurrence(*form[:3])
        widths, radius, c = np.diff(COUNTS, prepend=0), abs(complex(w)), complex(form.c)
        n = COUNTS - 0.5001 * widths  # just off the middle, which may be a pole
        p, q, divisor = _at(recurrence.p, n, complex), _at(recurrence.q, n, complex), (n + c) * (n + 1)
        root = np.sqrt(p * p + 4 * q * divisor)
        ratio = radius * np.maximum(abs(p + root), abs(p - root)) / abs(2 * divisor)
        self.pole_bits = max(-log2_size(from_pole(form.c)), 0)
        first = log2_size(form.factor() * (1 + w) ** (2 * form.a))
        self.sizes = first + np.cumsum(widths * np.log2(ratio)) + np.where(n > -c.real, self.pole_bits, 0)
        self.is_bounded = (c.real + n > 0) & ((abs(p) + abs(q) * radius) * radius < abs(divisor))
        self.largest = max(first, float(self.sizes.max()))

    def count(self, error: float) -> float:
        is_enough = self.is_bounded & (self.sizes < error)
        return float(COUNTS[is_enough.argmax()]) if is_enough.any() else math.inf

    def ball(self, count: int) -> acb:
        """The count only sets the stride. The sum goes on until its terms are below the rounding of the largest."""
        form, small = self.form, arb((1, -ctx.prec))
        length = 1 + math.isqrt(count // _SETUP_COST)
        guard = _GUARD_PER_TERM * length + _GUARD_PER_STRIDE * count // length + math.ceil(self.pole_bits)
        with precision(ctx.prec + guard):
            w, recurrence = _variable(form), conformal.recurrence(*form[:3])
            stride, leap, radius = _Stride.of(form, w, length), w**length, w.abs_upper()
            # The terms are kept as g[n] w^n and g[n−1] w^n.
            current, previous, total, largest = acb(1), acb(0), acb(0), arb(1)
            for n in range(0, int(COUNTS[-1]), length):
                start, end = acb(n), n + length
                denominator = stride.denominator(start)
                current, previous, part = (
                    (of_current(start) * current + of_previous(start) * previous) / denominator
                    for of_current, of_previous in stride[:3]
                )
                current, previous, total = current * leap, previous * leap, total + part
                last = (current.abs_upper() + previous.abs_upper() / w.abs_lower()).upper()
                if not last.is_finite():
                    break
                largest = largest.max(last)
                if last < small * largest and form.c.real + end > 0:
                    p, q = (_ratio_bound(product, form.c, end) for product in (recurrence.p, recurrence.q))
                    # Each term is at most ratio times the larger of the two before it.
                    if (ratio := (p + q * radius) * radius) < 1:
                        tail = arb(0, (2 * last / (1 - ratio)).upper())
                        return (total + acb(tail, tail)) * (1 + w) ** (2 * form.a) * form.factor()
        return acb("nan")
