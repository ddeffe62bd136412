"""F where an argument is infinite, and at z = 1 for parameters too large for the kernels."""

import math

from flint import acb

from .arb import EXACT, Point, is_pole, precision
from .refusal import Refusal


def _signed_infinity(direction: acb) -> complex:
    """A real direction gives its sign; any other infinity is plain inf."""
    return complex(-math.inf if direction.imag.is_zero() and direction.real < 0 else math.inf)


def at_infinite_parameter(a: complex, b: complex, c: complex, z: complex) -> complex:
    """Only c → +∞ has a limit."""
    others_are_finite = all(math.isfinite(x.real) and math.isfinite(x.imag) for x in (a, b, z))
    return complex(1) if others_are_finite and c == math.inf else complex(math.nan, math.nan)


def at_infinite_z(point: Point, is_real: bool, power: float = 0) -> complex:
    """Of |z|^power F, by the leading term of DLMF 15.8.2, a multiple of (−z)^(−a) or (−z)^(−b)."""
    c, z = point.c, point.z
    if point.degree() == 0:
        return complex(math.inf if power else 1)
    if point.meets_pole():
        return complex(math.inf)
    with precision(EXACT):
        if point.degree() < math.inf:
            n = acb(point.degree())
            other = point.b if point.a == -n else point.a
            leading = other.rising(n) / c.rising(n) * (-1 if z.real > 0 and point.degree() % 2 else 1)
            return _signed_infinity(leading) if z.imag == 0 else complex(math.inf)
        if is_real and z.real > 0:
            is_rational = any(is_pole(c - x) and is_pole(-y) for x, y in [(point.a, point.b), (point.b, point.a)])
            if not is_rational:
                return complex(math.inf)
        a, b = sorted(point[:2], key=lambda x: float(x.real))
        # At a pole of Γ(c − a) the larger power drops out.
        if is_pole(c - a):
            a, b = b, a
        if a.real > power:
            return complex(0)
        if a.real == power:
            return complex(math.nan, math.nan)
        gap = acb(1) if is_pole(b - a) else (b - a).gamma()
        return (
            _signed_infinity(c.gamma() * gap * b.rgamma() * (c - a).rgamma()) if z == -math.inf else complex(math.inf)
        )


def infinity_at_one(point: Point) -> complex:
    """DLMF 15.4(ii), where F diverges."""
    with precision(EXACT):
        return _signed_infinity(point.c.gamma() * point.a.rgamma() * point.b.rgamma())


def at_one(point: Point) -> complex | None:
    """The infinity that F tends to at z = 1, or None if it is finite."""
    gap = point.gap()
    if gap.real > 0 or point.degree() < math.inf:
        return None
    if gap.real == 0 and not gap.is_zero():
        raise Refusal("F has no limit at z = 1 when c − a − b is imaginary")
    return infinity_at_one(point)
