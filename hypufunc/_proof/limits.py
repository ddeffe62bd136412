"""The limits of F: where an argument is infinite, and at z = 1 where the series diverges."""

import math
from collections.abc import Callable

from flint import acb

from .arb import Point, refine
from .balls import exactly, is_pole, rising
from .refusal import Refusal


def _signed_infinity(point: Point, direction: Callable[[], acb]) -> complex:
    """A real direction gives its sign. Any other infinity is plain inf."""

    def attempt() -> complex | None:
        ball = direction()
        if not ball.is_finite() or not ball.imag.is_zero() or ball.real >= 0:
            return complex(math.inf)
        return complex(-math.inf) if ball.real < 0 else None

    return refine(point, attempt)


def at_infinite_parameter(a: complex, b: complex, c: complex, z: complex) -> complex:
    """Only c → +∞ has a limit."""
    others_are_finite = all(math.isfinite(x.real) and math.isfinite(x.imag) for x in (a, b, z))
    return complex(1) if others_are_finite and c == math.inf else complex(math.nan, math.nan)


def at_infinite_z(point: Point, is_real: bool, power: float = 0) -> complex:
    """Of |z|^power F, by the leading term of DLMF 15.8.2, a multiple of (−z)^(−a) or (−z)^(−b)."""
    a, b, c, z = point
    if (n := point.degree()) == 0:
        return complex(math.inf if power else 1)
    if point.meets_pole():
        return complex(math.inf)
    if n < math.inf:
        # The last term of F(−n, b; c; z) is (b)_n (−z)^n / (c)_n.
        other, sign = b if a == -n else a, -1 if z.real > 0 and n % 2 else 1
        return complex(math.inf) if z.imag else _signed_infinity(point, lambda: sign * rising(other, n) / rising(c, n))
    to_a, to_b, *_ = point.euler()
    is_rational = any(is_pole(x) and y.contains_integer() and y.real >= 0 for x, y in [(to_a, b), (to_b, a)])
    if is_real and z.real > 0 and not is_rational:
        return complex(math.inf)
    # Let a give the larger power. At a pole of Γ(c − a) it drops out, and the other takes its place.
    if a.real > b.real:
        a, b, to_a, to_b = b, a, to_b, to_a
    if is_pole(to_a):
        a, b, to_a = b, a, to_b
    if a.real > power:
        return complex(0)
    if a.real == power:
        return complex(math.nan, math.nan)
    if z != -math.inf:
        return complex(math.inf)
    gap = exactly(lambda: b - a)
    return _signed_infinity(
        point, lambda: c.gamma() * (1 if is_pole(gap) else gap.gamma()) * b.rgamma() * to_a.rgamma()
    )


def infinity_at_one(point: Point) -> complex:
    """Where F diverges, it has the sign of Γ(c)/(Γ(a) Γ(b)) (DLMF 15.4(ii))."""
    return _signed_infinity(point, lambda: point.c.gamma() * point.a.rgamma() * point.b.rgamma())


def at_one(point: Point) -> complex | None:
    """The infinity that F tends to at z = 1, or None if it is finite."""
    gap = point.gap()
    if gap.real > 0 or point.degree() < math.inf:
        return None
    if gap.real == 0 and not gap.is_zero():
        raise Refusal("F has no limit at z = 1 when c − a − b is imaginary")
    return infinity_at_one(point)
