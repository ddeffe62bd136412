"""Better values to compare with: from the other rungs in double-double, and from Arb."""

import ctypes
import math
import time
from functools import cache

import numpy as np
from numpy.typing import NDArray

from hypufunc._functions.value import VALUE
from hypufunc._kernels.frame import BLOCK, LOWS, PARAMETERS, Frame
from hypufunc._kernels.goal import WIDE_GOAL
from hypufunc._kernels.workspace import workspace_size
from hypufunc._numerics.scaled import VAST_EXPONENT
from hypufunc._proof import arb, gradient
from hypufunc._proof.refusal import Refusal, deadline
from hypufunc._routing import driver

from .spies import Results, View, address_of

Problems = NDArray[np.complex128]
#: The tolerance and the cutoff of an inner frame.
SEED_GOAL = WIDE_GOAL.tolerance, WIDE_GOAL.cutoff
_ROUNDING = 2.0**-52
#: Arb gets so many bits, and beyond the promised range so many seconds.
_BITS, _SECONDS = (192, 768, 3072), 0.02


@cache
def _workspace() -> NDArray[np.float64]:
    items = np.zeros(workspace_size())
    ctypes.CFUNCTYPE(*[ctypes.c_int64] * 4)(address_of(driver.slot_of(VALUE)))(items.ctypes.data, 0, 0)
    return items


def _by_ladder(problems: Problems, field: int, is_gradient: bool, goal: tuple[float, float]) -> Results:
    view, members = View(_workspace().ctypes.data), np.arange(len(problems))
    frame = view.frame
    frame.field, frame.wants_gradient, frame.wants_details, frame.wants_logarithm = field, is_gradient, 1, 0
    frame.tolerance, frame.cutoff, frame.range_exponent, frame.is_shared = *goal, math.inf, 0
    for rows, x in zip((*PARAMETERS, Frame.z, *LOWS), problems.T, strict=True):
        view.row(rows)[members] = x.real
        if rows.is_complex:
            view.row(rows.from_row(1))[members] = x.imag
    view.row(Frame.exponent)[:] = 0
    ctypes.CFUNCTYPE(*[ctypes.c_int64] * 3)(frame.solve)(frame.memory.address(), len(problems))
    found = view.results(members)
    found.error[view.pending()] = math.inf
    return found._replace(error=found.error + _ROUNDING * abs(found.value)) if is_gradient else found


def by_ladder(problems: Problems, field: int, is_gradient: bool) -> Results:
    """At a tight tolerance where a rung that is open meets it, and else at the usual one."""
    if len(problems) > BLOCK:
        halves = (by_ladder(half, field, is_gradient) for half in np.array_split(problems, 2))
        return Results(*map(np.concatenate, zip(*halves, strict=True)))
    tight, usual = ((2e-15, 1e-20), (1e-11, 1e-17)) if is_gradient else (SEED_GOAL, (1e-13, 1e-18))
    found = _by_ladder(problems, field, is_gradient, tight)
    is_left = np.isinf(found.error[:, 0])
    for array, rest in zip(found, _by_ladder(problems[is_left], field, is_gradient, usual), strict=True):
        array[is_left] = rest
    return found


def _balls(point: arb.Point, is_gradient: bool) -> list[arb.acb]:
    for bits in _BITS:
        with arb.precision(bits):
            balls = [point.ball(), *(gradient.ball(point, k) for k in range(4 * is_gradient))]
        if all(ball.is_zero() or ball.rel_accuracy_bits() > 110 - 40 * is_gradient for ball in balls):
            return balls
    raise Refusal


def by_arb(problems: Problems, is_gradient: bool) -> Results:
    """The error is inf where Arb does not soon succeed."""
    shape = len(problems), 1 + 4 * is_gradient
    found = Results(
        np.ones(shape, complex), np.zeros(shape, complex), np.full(shape, math.inf), np.zeros((shape[0], 1))
    )
    for row, (a, b, c, z, *lows) in enumerate(problems.tolist()):
        point = arb.Point.of([(x, low.real) for x, low in zip((a, b, c), lows, strict=True)], z)
        token = deadline.set(time.thread_time() + _SECONDS)
        try:
            balls = _balls(point, is_gradient)
        except Refusal:
            continue
        finally:
            deadline.reset(token)
        found.exponent[row] = exponent = arb.split(max(balls, key=lambda ball: ball.abs_upper()))[1]
        with arb.precision(_BITS[0]):
            for k, ball in enumerate(ball * arb.arb((1, -int(exponent))) for ball in balls):
                found.value[row, k], found.error[row, k] = complex(ball), float(ball.rad())
                found.low[row, k] = complex(ball - complex(ball))
    return found


def ratios(found: Results, judge: Results, is_plain_value: bool) -> NDArray[np.float64]:
    """The true error, at its least, over the estimated one; nan where the judge has no say."""
    with np.errstate(all="ignore"):
        half = np.clip(judge.exponent - found.exponent, -2000, 2000) / 2  # the whole may be out of range
        value, low, error = (x * np.exp2(np.floor(half)) * np.exp2(np.ceil(half)) for x in judge[:3])
        distance = abs((found.value - value) + (found.low - low))
        # Partials are rounded after their error was estimated.
        estimate = found.error + (found.value.shape[1] > 1) * _ROUNDING * abs(found.value)
        excess = distance - error
        ratio = np.where(excess <= 0, 0, excess / estimate)
        # Beside a vast exponent, which has been rounded, Arb's mantissa may be 0.
        mine, its = (x.exponent + np.log2(abs(x.value)).clip(-2000) for x in (found, judge))
        # Of a vast F only the logarithm counts, and of one that is out of range only its side and its direction.
        ratio = np.where(abs(found.exponent) >= VAST_EXPONENT, abs(mine / its - 1) / (8 * _ROUNDING), ratio)
        is_alike = np.where(mine > 0, (its > 1024) & ((found.value / judge.value).real > 0), its < -1075)
        ratio = np.where((abs(found.exponent) > 1100) & is_plain_value, np.where(is_alike, 0, math.inf), ratio)
    # F itself is no part of its gradient.
    ratio = np.nan_to_num(ratio, nan=0, posinf=math.inf)[:, -4:].max(axis=1)
    return np.where(np.isfinite(judge.error).all(axis=1) & np.isfinite(found.value).all(axis=1), ratio, math.nan)
