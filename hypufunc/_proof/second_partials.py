"""Second partial derivatives in ball arithmetic."""

import math
from collections.abc import Callable, Sequence
from functools import cache

from flint import acb, arb, ctx

from .arb import EXACT, Point, is_accurate, is_pole, precision, refine

_Z = 3
#: More than the promised 1e-8, and little enough for the first precision to reach.
_WANTED_BITS = 36
Pair = tuple[int, int]


def _reaches(point: Point) -> list[arb]:
    """For a, b and c, a power of two up to 1 that is about the distance to a singularity: a step must not jump one."""
    c = point.c
    with precision(EXACT):
        gap = abs(point.gap()) if point.z == 1 else arb(1)
        distances = [gap, gap, gap.min(abs(c - min(round(float(c.real)), 0)))]
    parts = [(x.lower() if 0 < x < 1 else arb(1)).man_exp() for x in distances]
    return [arb(2) ** (exponent + mantissa.bit_length() - 1) for mantissa, exponent in parts]


def _derivatives(point: Point, steps: Sequence[arb]) -> Callable[[tuple[int, ...]], acb]:
    """F's derivative in some sorted variables: by central differences in the parameters, and by DLMF 15.5.2 in z."""

    @cache
    def derivative(variables: tuple[int, ...], moves: tuple[int, ...] = (0, 0, 0)) -> acb:
        if variables and (k := variables[0]) != _Z:
            up, down = (derivative(variables[1:], (*moves[:k], moves[k] + sign, *moves[k + 1 :])) for sign in (1, -1))
            return (up - down) / (2 * steps[k])
        n = len(variables)
        with precision(ctx.prec + 2 * EXACT):
            a, b, c = (x + move * step for x, move, step in zip(point[:3], moves, steps, strict=True))
            raised = Point(a + n, b + n, c + n, point.z)
        weight = a.rising(n) * b.rising(n)
        return weight if weight.is_zero() else weight / c.rising(n) * raised.ball()

    return derivative


def _exists(point: Point, pair: Pair) -> bool:
    """At a pole of c, and at z = 1 unless the series converges, an a or b that is not varied must end the series."""
    ends = any(is_pole(point[k]) for k in (0, 1) if k not in pair)
    diverges = point.z == 1 and not point.gap().real > pair.count(_Z)
    return ends or not (diverges or (is_pole(point.c) and point.z != 0))


def entries(arguments: Sequence[complex], pairs: Sequence[Pair], is_real: bool, log: bool) -> list[complex]:
    """Of the Hessian of F or of log F. One that does not exist, or is not real for real input, is inf.

    A step is 2^(−bits/4) of its reach. The error goes like its square, so it lies well within the distance from a
    difference with four times the step.
    """
    point = Point.of([(complex(x), 0) for x in arguments[:3]], complex(arguments[3]))
    reaches = _reaches(point)
    found = {pair: acb("nan") for pair in pairs if not _exists(point, pair)}

    def entry(of: Callable[[tuple[int, ...]], acb], i: int, j: int) -> acb:
        return (of((i, j)) - of((i,)) * of((j,)) / of(())) / of(()) if log else of((i, j))

    def is_known(ball: acb) -> bool:
        return is_accurate(ball) or (ball.is_finite() and ball.rel_accuracy_bits() >= _WANTED_BITS)

    def attempt() -> list[acb] | None:
        step = arb(2) ** -(ctx.prec // 4)
        fine, coarse = (_derivatives(point, [multiple * step * x for x in reaches]) for multiple in (1, 4))
        for pair in set(pairs) - found.keys():
            if is_known(ball := entry(fine, *pair)) and is_known(ball := ball.union(entry(coarse, *pair))):
                found[pair] = ball
        return [found[pair] for pair in pairs] if len(found) == len(pairs) else None

    balls = refine(point, attempt)
    return [complex(x.mid() if x.is_finite() and (x.imag.contains(0) or not is_real) else math.inf) for x in balls]
