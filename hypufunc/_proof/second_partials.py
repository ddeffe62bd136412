"""Second partial derivatives in ball arithmetic: by central differences in the parameters, and by DLMF 15.5.2 in z.

The balls bound the rounding of a difference. Its other error goes like the square of the step, so it lies well within
the distance from the difference with four times the step, and the ball is widened by that. As in `gradient`, the step
shrinks only if the two disagree.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache

from flint import acb, arb

from .arb import ZERO_BITS, Point, refine, value
from .balls import is_accurate, is_pole
from .gradient import A, B, C, Z, reach

#: 2^−36 is 1.5e-11, more than the promised 1e-8.
_WANTED_BITS = 36
#: The first step is 2^−32 of its reach. That gives the wanted bits if |F⁗/F″| is below 2^24.
_STEP_BITS = 32
Pair = tuple[int, int]
#: F's derivative in some variables, which are sorted. With none it is F.
Derivative = Callable[[tuple[int, ...]], acb]


def _derivatives(point: Point, steps: Sequence[arb]) -> Derivative:
    @cache
    def derivative(variables: tuple[int, ...], moves: tuple[int, ...] = (0, 0, 0)) -> acb:
        if variables and (k := variables[0]) != Z:
            up, down = (derivative(variables[1:], (*moves[:k], moves[k] + sign, *moves[k + 1 :])) for sign in (1, -1))
            return (up - down) / (2 * steps[k])
        return point.moved(*(move * step for move, step in zip(moves, steps, strict=True))).derivative(len(variables))

    return derivative


def _exists(point: Point, pair: Pair) -> bool:
    """At a pole of c, and at z = 1 unless the series converges, an a or b that is not varied must end the series."""
    ends = any(is_pole(point[k]) for k in (A, B) if k not in pair)
    diverges = point.z == 1 and not point.gap().real > pair.count(Z)
    return ends or not (diverges or (is_pole(point.c) and point.z != 0))


def entries(arguments: Sequence[complex], pairs: Sequence[Pair], is_real: bool, log: bool) -> list[complex]:
    """Of the Hessian of F or of log F. One that does not exist, or is not real for real input, is inf."""
    point = Point.of([(complex(x), 0) for x in arguments[:3]], complex(arguments[3]))
    reaches = [reach(point, k) for k in (A, B, C)]
    found = {pair: acb("nan") for pair in pairs if not _exists(point, pair)}
    step_bits = dict.fromkeys(pairs, _STEP_BITS)

    def entry(of: Derivative, i: int, j: int) -> acb:
        return (of((i, j)) - of((i,)) * of((j,)) / of(())) / of(()) if log else of((i, j))

    def is_known(ball: acb) -> bool:
        return is_accurate(ball, bits=_WANTED_BITS)

    def attempt() -> list[acb] | None:
        with_step = cache(lambda bits: _derivatives(point, [arb((1, x - bits)) for x in reaches]))
        for pair in pairs:
            while pair not in found and is_known(fine := entry(with_step(step_bits[pair]), *pair)):
                coarse = entry(with_step(step_bits[pair] - 2), *pair)
                if is_known(ball := fine.union(2 * fine - coarse)):
                    found[pair] = ball
                elif fine.overlaps(coarse):
                    break
                elif step_bits[pair] > ZERO_BITS / 2:  # as in `gradient`, a zero of the entry
                    found[pair] = acb(0)
                else:
                    step_bits[pair] *= 2
        return [found[pair] for pair in pairs] if found.keys() == set(pairs) else None

    if log and len(found) < len(pairs) and value(point, -math.inf).is_zero():
        return [complex(math.inf)] * len(pairs)
    balls = refine(point, attempt)
    return [complex(x) if x.is_finite() and (x.imag.contains(0) or not is_real) else complex(math.inf) for x in balls]
