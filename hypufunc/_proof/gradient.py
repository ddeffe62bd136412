"""The four partial derivatives in ball arithmetic, each on its own.

∂F/∂z is (ab/c) F(a + 1, b + 1; c + 1; z). A partial in a parameter is a forward difference (F(x + h) − F(x))/h. The
balls bound its rounding. Its other error is h F″/2 + O(h²), a third of its distance from the difference with the step
4h, so the ball is widened by that distance. The step shrinks only if the two disagree, and the precision grows only
if they are too wide. A short step matters: Arb sums a series far more quickly if its parameters have few bits.
"""

import math
from collections.abc import Callable, Collection

from flint import acb, arb, ctx

from . import limits
from .arb import ZERO_BITS, Point, ball_or_zero, refine
from .balls import WANTED_BITS, from_pole, is_accurate, is_pole, log2_size

A, B, C, Z = VARIABLES = range(4)
#: The first step is 2^−72 of its reach. That gives the 56 wanted bits if |F″/F′| is below 2^15, and it is mostly like
#: a logarithm of the arguments.
_STEP_BITS = 72
#: The step, the wanted bits, and a margin for a partial that is smaller than F.
_DIFFERENCE_BITS = _STEP_BITS + WANTED_BITS + 55
#: F is first tried with these, so that it mostly need not be computed again for the differences.
_FIRST_BITS = 255


def reach(point: Point, k: int) -> int:
    """log2 of the distance over which F is nearly linear in a parameter, at most 0.

    F has poles in c, and at z = 1 in c − a − b. And one of its two parts about z = 1 has the factor
    1/(Γ(c − a) Γ(c − b)), which is quadratic in c next to a double zero.
    """
    distances = [log2_size(point.gap())] if point.z == 1 else []
    if k == C:
        distances += [log2_size(from_pole(point.c)), max(log2_size(from_pole(x)) for x in point.euler()[:2])]
    return math.floor(min(x for x in (0, *distances) if x > -math.inf))


def _difference(point: Point, k: int, step: arb, value: acb) -> acb:
    def along(*moving: int) -> acb:
        return (point.moved(*(step if j in moving else 0 for j in (A, B, C))).ball() - value) / step

    if k == C and not is_pole(point.c) and all(map(is_pole, point.euler()[:2])):
        # A step in c alone would add a part like its square, which may dwarf F. These steps each keep one pole.
        return along(A, B, C) - along(A) - along(B)
    return along(k)


def _differences(point: Point, k: int, step_bits: int, value: acb, divisor: acb) -> tuple[acb, bool]:
    """The k-th partial over a divisor, and whether the step is to blame if the ball is wide."""
    step = arb((1, reach(point, k) - step_bits))
    fine = _difference(point, k, step, value) / divisor
    if not is_accurate(fine):
        return fine, False
    coarse = _difference(point, k, 4 * step, value) / divisor
    return fine.union(2 * fine - coarse), not fine.overlaps(coarse)


def ball(point: Point, k: int) -> acb:
    """The k-th partial with about half the bits of the current precision."""
    return point.derivative(1) if k == Z else _differences(point, k, ctx.prec // 2, point.ball(), acb(1))[0]


def _exists(point: Point, k: int) -> bool:
    """At a pole of c, and at z = 1 where the series diverges, the step must leave a polynomial that is short enough."""
    a, b, c, z = point
    if k in (A, B):
        other = b if k == A else a
        if z == 1 and not point.gap().real > 0 and not is_pole(other):
            return False
        return not is_pole(c) or z == 0 or (is_pole(other) and other.real >= c.real)
    return k == Z or z == 0 or not point.meets_pole()


def _is_flat(point: Point, k: int) -> bool:
    """Whether F stays 1 as this variable moves."""
    a, b, _, z = point
    return (z == 0 and k != Z) or (a.is_zero() and k != A) or (b.is_zero() and k != B)


def _prove(point: Point, k: int, value: Callable[[], acb], of_logarithm: bool, least_bits: int) -> acb:
    """nan if the partial does not exist."""
    if not _exists(point, k):
        return acb("nan")
    if _is_flat(point, k):
        return acb(0)
    step_bits = _STEP_BITS

    def attempt() -> acb | None:
        nonlocal step_bits
        divisor = value() if of_logarithm else acb(1)
        if k == Z:
            slope = point.a * point.b / point.c * ball_or_zero(point.moved(1, 1, 1)) / divisor
            return slope if is_accurate(slope) else None
        while step_bits < 2 * ZERO_BITS:
            partial, is_step_long = _differences(point, k, step_bits, value(), divisor)
            if is_accurate(partial):
                return partial
            if not is_step_long:
                return None
            step_bits *= 2
        # The differences still shrink with the step, so |F′/F″| < 2^−ZERO_BITS: a zero of the partial.
        return acb(0)

    return refine(point, attempt, least_bits)


def _rounded(ball: acb, is_real: bool) -> complex:
    return complex(ball) if ball.is_finite() and (ball.imag.contains(0) or not is_real) else complex(math.inf)


def _slope_at_one(point: Point) -> complex:
    """The infinity that ∂F/∂z tends to."""
    a, b, c, _ = point
    raised, weight = point.moved(1, 1, 1), a * b / c
    sign = -1 if weight.imag.is_zero() and weight.real < 0 else 1
    return complex(sign * limits.infinity_at_one(raised).real if raised.gap().imag.is_zero() else math.inf)


def value_and_partials(
    point: Point, is_real: bool, of_logarithm: bool, wanted: Collection[int] = VARIABLES
) -> tuple[acb | None, list[complex]]:
    """F if a logarithm needed it, and the partials of F or of log F. Those that are not wanted are 0.

    One that does not exist, or is not real for real input, is inf as F would be. So are all of log F at a zero of F.
    """
    if point.meets_pole():
        return None, [complex(math.inf if point.z else 0)] * 3 + [complex(math.inf)]
    best = 0, acb("nan")

    def value() -> acb:
        """F at the current precision or a higher one, which all differences share."""
        nonlocal best
        if best[0] < (bits := ctx.prec):
            best = bits, ball_or_zero(point)
        return best[1]

    def attempt() -> tuple[acb, int] | None:
        """F, and the precision to start the differences from: the bits that cancel in F, and those that they need."""
        if not is_accurate(ball := value(), -math.inf):
            return None
        return ball, max(ctx.prec - ball.rel_accuracy_bits(), 0) + _DIFFERENCE_BITS

    proved, least_bits = refine(point, attempt, _FIRST_BITS) if of_logarithm or set(wanted) - {Z} else (None, 0)
    if of_logarithm and proved is not None and proved.is_zero():
        return proved, [complex(math.inf)] * 4
    is_steep = point.z == 1 and point.degree() == math.inf and not point.gap().real > 1
    found = [0j] * 4
    for k in wanted:
        if k == Z and is_steep:
            found[k] = _slope_at_one(point)
        else:
            found[k] = _rounded(_prove(point, k, value, of_logarithm, least_bits), is_real and not is_steep)
    return proved if of_logarithm else None, found


def partials(point: Point, is_real: bool, of_logarithm: bool, wanted: Collection[int] = VARIABLES) -> list[complex]:
    return value_and_partials(point, is_real, of_logarithm, wanted)[1]
