"""Better values to compare with, from the other rungs in double-double. They come far sooner than Arb's."""

import ctypes
import math
from functools import cache

import numpy as np

from hypufunc._functions.value import VALUE
from hypufunc._kernels.frame import BLOCK
from hypufunc._kernels.goal import WIDE_GOAL, Goal
from hypufunc._routing.watching import Bench, Problems, Results

#: The tolerance and the cutoff of an inner frame.
SEED_GOAL = WIDE_GOAL.tolerance, WIDE_GOAL.cutoff


@cache
def _bench() -> Bench:
    return Bench(VALUE)


def _by_ladder(problems: Problems, field: int, is_gradient: bool, goal: tuple[float, float]) -> Results:
    bench = _bench()
    members = bench.load(problems, field)
    Goal(*goal, wants_gradient=is_gradient, wants_details=1).give_to(bench.frame)
    ctypes.CFUNCTYPE(*[ctypes.c_int64] * 3)(bench.frame.solve)(bench.address, len(problems))
    found = bench.results(members)
    found.error[bench.pending()] = math.inf
    return found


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
