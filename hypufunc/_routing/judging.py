"""Compare what a kernel has handed in with Arb's value. For the explain command, tests and benchmarks."""

import math
import time
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._numerics.scaled import VAST_EXPONENT
from .._proof import arb, gradient
from .._proof.refusal import Refusal, deadline
from .watching import Problems, Results

#: Of a complex number to float64, relatively.
ROUNDING = 2.0**-52
#: The bits that Arb must prove: all those of a double-double, or enough to judge a partial in float64.
_VALUE_BITS = 110
_PARTIAL_BITS = 70
#: The working precision for scaling a proved ball. It keeps the digits of F − 1 down to the smallest float64.
_SCALING_BITS = 1200
#: With a binary exponent beyond this, F is inf or 0 as a float64, and a method need get no digit of it right.
OUT_OF_RANGE = 1100


def _balls(point: arb.Point, is_gradient: bool, precisions: Sequence[int]) -> list[arb.acb]:
    wanted = _PARTIAL_BITS if is_gradient else _VALUE_BITS
    for bits in precisions:
        with arb.precision(bits):
            balls = [point.ball(), *(gradient.ball(point, k) for k in range(4 * is_gradient))]
        if all(ball.is_zero() or ball.rel_accuracy_bits() > wanted for ball in balls):
            return balls
    raise Refusal


def by_arb(
    problems: Problems, is_gradient: bool, precisions: Sequence[int] = (192, 768, 3072), seconds: float = 0.02
) -> Results:
    """The error is inf where none of the precisions is enough. `seconds` limits a point beyond the promised range."""
    shape = len(problems), 1 + 4 * is_gradient
    found = Results(np.ones(shape, complex), np.zeros(shape, complex), np.full(shape, math.inf), np.zeros(shape))
    for row, (a, b, c, z, *lows) in enumerate(problems.tolist()):
        point = arb.Point.of(list(zip((a, b, c), lows, strict=True)), z)
        token = deadline.set(time.thread_time() + seconds)
        try:
            balls = _balls(point, is_gradient, precisions)
        except Refusal:
            continue
        finally:
            deadline.reset(token)
        with arb.precision(_SCALING_BITS):
            for k, unscaled in enumerate(balls):
                found.exponent[row, k] = exponent = arb.split(unscaled)[1]
                ball = unscaled * arb.arb((1, -int(exponent)))
                found.value[row, k], found.error[row, k] = complex(ball), float(ball.rad())
                found.low[row, k] = complex(ball - complex(ball))
    return found


def least_errors(found: Results, judge: Results) -> NDArray[np.float64]:
    """|found − judge| less the judge's own error, and at least 0, in the units of `found.error`."""
    with np.errstate(all="ignore"):
        half = np.clip(judge.exponent - found.exponent, -2000, 2000) / 2  # the whole may be out of range
        value, low, error = (x * np.exp2(np.floor(half)) * np.exp2(np.ceil(half)) for x in judge[:3])
        return np.maximum(abs((found.value - value) + (found.low - low)) - error, 0)


def ratios(found: Results, judge: Results, is_plain_value: bool) -> NDArray[np.float64]:
    """For each point, the true error, at its least, over the estimated one; nan where the judge has no say."""
    with np.errstate(all="ignore"):
        excess = least_errors(found, judge)
        ratio = np.where(excess == 0, 0, excess / found.error)
        # Beside a vast exponent, which has been rounded, Arb's mantissa may be 0.
        mine, its = (x.exponent + np.log2(abs(x.value)).clip(-2000) for x in (found, judge))
        # Of a vast F only the logarithm counts, and of one that is out of range only its side and its direction.
        ratio = np.where(abs(found.exponent) >= VAST_EXPONENT, abs(mine / its - 1) / (8 * ROUNDING), ratio)
        is_alike = np.where(mine > 0, (its > 1024) & ((found.value / judge.value).real > 0), its < -1075)
        is_out = (abs(found.exponent) > OUT_OF_RANGE) & is_plain_value
        ratio = np.where(is_out, np.where(is_alike, 0, math.inf), ratio)
    # F itself is no part of its gradient.
    ratio = np.nan_to_num(ratio, nan=0, posinf=math.inf)[:, -4:].max(axis=1)
    return np.where(np.isfinite(judge.error).all(axis=1) & np.isfinite(found.value).all(axis=1), ratio, math.nan)
