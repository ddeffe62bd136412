"""The conformal series in ball arithmetic, for the points around e^(±iπ/3).

No classical series converges there, and Arb steps along the differential equation instead, which takes
seconds when the parameters are in the hundreds.
"""

import math

from flint import acb, acb_poly, arb, ctx

from .._methods.expansions import conformal
from .._methods.summation.recurrence import Product

#: Arb leaves the classical series when none has a variable below 0.75; they are slow a little before that.
_SLOW_CLASSICAL_RATE = 0.7
_STRIDE, _LONGEST_SUM = 32, 400_000


def _sizes(z: complex) -> tuple[float, float, float]:
    """The classical variables are their quotients."""
    return math.hypot(z.real, z.imag), math.hypot(1 - z.real, z.imag), 1


def contains(z: complex) -> bool:
    return min(_sizes(z)) > _SLOW_CLASSICAL_RATE * max(_sizes(z))


def needs_connection(z: complex) -> bool:
    """Whether a series about 1 or ∞ is quick, and neither about 0 is."""
    return _sizes(z)[0] > _SLOW_CLASSICAL_RATE * max(_sizes(z)) and not contains(z)


def _at(product: Product, n: int) -> acb:
    return math.prod((factor.intercept + n for factor in product.factors), start=product.constant)


def _ratio_bound(product: Product, c: acb, n: int) -> arb:
    """As `Product.ratio_bound`."""
    sizes = [abs(factor.intercept + n) for factor in product.factors]
    last = (sizes[1] / (n + 1)).max(1) if len(sizes) > 1 else 1 / arb(n + 1)
    return abs(acb(product.constant)) * (sizes[0] / (c.real + n)).max(1) * last


def ball(a: acb, b: acb, c: acb, z: complex) -> acb:
    # Of the four variants, the one with the least a cancels least.
    variants = [(a, b, 0), (b, a, 0), (c - a, c - b, c - a - b), (c - b, c - a, c - a - b)]
    a, b, euler = min(variants, key=lambda variant: float(variant[0].real))
    recurrence, complement = conformal.recurrence(a, b, c), 1 - acb(z)
    w = acb(z) / (1 + complement.sqrt()) ** 2
    radius, largest, small = w.abs_upper(), arb(1), arb(2) ** -ctx.prec
    g = [acb(0), acb(1)]
    for end in range(_STRIDE, _LONGEST_SUM, _STRIDE):
        for n in range(end - _STRIDE, end):
            g.append((_at(recurrence.p, n) * g[-1] + _at(recurrence.q, n) * g[-2]) / ((c + n) * (n + 1)))
        last = ((g[-1].abs_upper() * radius + g[-2].abs_upper()) * radius ** (end - 1)).upper()
        largest = largest.max(last)
        if not last.is_finite():
            break
        if last < small * largest and c.real + end > 0:
            ratio = (_ratio_bound(recurrence.p, c, end) + _ratio_bound(recurrence.q, c, end) * radius) * radius
            if ratio < 1:
                tail = arb(0, (2 * last / (1 - ratio)).upper())
                return (acb_poly(g[1:])(w) + acb(tail, tail)) * (1 + w) ** (2 * a) * complement**euler
    return acb("nan")
