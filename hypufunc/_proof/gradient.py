"""The four partial derivatives in ball arithmetic."""

import math

from flint import acb, arb, ctx

from . import exceptional_points, limits
from .arb import EXACT, Point, is_accurate, is_pole, precision, refine


def _reach(point: Point, k: int) -> arb:
    """How far a parameter may step, at most 1: F has poles that a difference must not jump over."""
    a, b, c, z = point
    with precision(EXACT):
        of_c = abs(c - min(round(float(c.real)), 0)).lower() if k == 2 else 1
        of_gap = abs(c - a - b).lower() if z == 1 else 1
    return min(arb(distance) for distance in (1, of_c, of_gap) if distance > 0)


def _difference(point: Point, k: int, step: arb) -> acb:
    """If c − a and c − b are both poles, a step in c alone adds a part like its square, which may dwarf F. Steps in
    all three, in a and in b each keep one of the poles."""
    if k == 2 and point.is_doubly_degenerate():
        return _along(point, "abc", step) - _along(point, "a", step) - _along(point, "b", step)
    return _along(point, "abc"[k], step)


def _has_whole_gap(point: Point) -> bool:
    """Whether Arb takes a connection formula at this z, and an exponent difference of those is an integer."""
    a, b, c, z = point
    with precision(EXACT):
        return exceptional_points.needs_connection(z) and any(is_pole(x) or is_pole(-x) for x in (c - a - b, b - a))


def _along(point: Point, names: str, step: arb) -> acb:
    """A step off a whole gap costs its bits in a gamma function, and again where the halves cancel. With the
    difference's own loss, that would take all that a higher precision adds."""
    with precision(ctx.prec + 2 * EXACT):
        ends = [point._replace(**{name: getattr(point, name) + sign * step for name in names}) for sign in (1, -1)]
    with precision(ctx.prec - 2 * int(step.man_exp()[1]) * _has_whole_gap(point)):
        return (ends[0].ball() - ends[1].ball()) / (2 * step)


def ball(point: Point, k: int, divisor: acb | int = 1) -> acb:
    """The k-th partial over a divisor, at the current precision.

    In a parameter it is a central difference, with a step of 2^(−bits/3) of the way to the nearest singularity. Its
    error goes like the step's square, so it lies well within its distance from one with four times the step.
    """
    if k == 3:  # DLMF 15.5.1
        return point.a * point.b / point.c * _raised(point).ball() / divisor
    mantissa, exponent = _reach(point, k).man_exp()
    step = arb(2) ** (exponent + mantissa.bit_length() - ctx.prec // 3)
    fine = _difference(point, k, step) / divisor
    return fine.union(_difference(point, k, 4 * step) / divisor) if is_accurate(fine) else fine


def _raised(point: Point) -> Point:
    with precision(EXACT):
        return Point(point.a + 1, point.b + 1, point.c + 1, point.z)


def _is_hidden(point: Point, k: int, value: acb) -> bool:
    """Whether F is so near 1 that a step in this parameter is lost in the rounding, as it is if another is tiny."""
    a, b, c, z = point
    least = arb(2) ** (ctx.prec // 3 - ctx.prec) * abs((a, b, c)[k]).min(1) if k < 3 else 0
    # Where F passes through 1 by chance, the series' first term is not small.
    return abs(value - 1) < least and abs(a * b / c) * min(math.hypot(z.real, z.imag), 1) < least


def _balls(point: Point, in_z: bool, of_logarithm: bool) -> list[acb]:
    """nan for one that does not exist. Each is kept from the first precision that proves it."""
    a, b, c, z = point
    # At a pole of c, only a step that keeps the series short enough leaves F finite.
    exists = [not is_pole(c) or z == 0 or (is_pole(other) and other.real >= c.real) for other in (b, a)]
    exists += [not is_pole(c) or z == 0 or point.degree() <= -float(c.real), True]
    if z == 1 and not point.gap().real > 0:
        # F is finite there only while it is a polynomial.
        exists[:2] = exists[0] and is_pole(b), exists[1] and is_pole(a)
    is_flat = [
        z == 0 or b.is_zero(),
        z == 0 or a.is_zero(),
        z == 0 or point.degree() == 0,
        point.degree() == 0 or not in_z,
    ]
    found = {k: acb(0 if exists[k] else "nan") for k in range(4) if is_flat[k] or not exists[k]}

    def attempt() -> list[acb] | None:
        value = point.ball()
        for k in sorted({0, 1, 2, 3} - found.keys()):
            if not _is_hidden(point, k, value) and is_accurate(partial := ball(point, k, value if of_logarithm else 1)):
                found[k] = partial
        return [found[k] for k in range(4)] if len(found) == 4 else None

    return refine(point, attempt)


def _rounded(balls: list[acb], is_real: bool) -> list[complex]:
    is_undefined = [not x.is_finite() or (is_real and not x.imag.contains(0)) for x in balls]
    return [complex(math.inf if undefined else x.mid()) for x, undefined in zip(balls, is_undefined, strict=True)]


def partials(point: Point, is_real: bool, of_logarithm: bool) -> list[complex]:
    """One that does not exist, or is not real for real input, is inf as F would be."""
    a, b, c, z = point
    if point.meets_pole():
        return [complex(math.inf if z else 0)] * 3 + [complex(math.inf)]
    if z == 1 and point.degree() == math.inf and not (raised := _raised(point)).gap().real > 0:
        sign = float((a * b / c).real.sgn()) if (a * b / c).imag.is_zero() else 1
        steep = sign * limits.infinity_at_one(raised).real if raised.gap().imag.is_zero() else math.inf
        return [*_rounded(_balls(point, False, of_logarithm), False)[:3], complex(steep)]
    return _rounded(_balls(point, True, of_logarithm), is_real)
