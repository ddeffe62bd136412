"""Leave out each line of the ladder in turn, and show what becomes slower or falls to Arb.

    python -m benchmarks.leave_one_out [--seed N] [--together LINE ...]

A line earns its place if its row shows either. With --together, the lines of those numbers are left out at once.
"""

import argparse
import ctypes
import itertools
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np

import hypufunc
from hypufunc._kernels.frame import Frame
from hypufunc._lanes.calls import call, write_function
from hypufunc._lanes.memory import Memory
from hypufunc._lanes.statements import steps
from hypufunc._lanes.values import Index
from hypufunc._native import jit, slots
from hypufunc._routing import ladder, last_resort

from .climb import moves, spies, subjects
from .workloads import FAMILIES

_POINTS, _REPEATS = 128, 2
#: For each stage, the bits of the rungs that are left out.
_left_out = (ctypes.c_int64 * len(ladder.STAGES))()


def _mask_the_surveys() -> None:
    """In compiled code, which costs next to nothing."""

    def masked(survey: int, stage: int, frame: Memory, members: Memory, size: Index, argument: Index) -> None:
        call(Memory.at(survey), frame, members, size, argument)
        for k in steps(0, size):
            Frame(frame).untried[members[k]] &= ~Memory.at(ctypes.addressof(_left_out))[stage]

    for number, stage in enumerate(ladder.STAGES):
        for slot in spies.slots_of(stage.survey):
            name, body = f"masked_{slot}", partial(masked, spies.address_of(slot), number)
            text = write_function(name, 1, [Memory, Memory, Index, Index], body)
            slots.addresses[slot] = jit.load(jit.assemble(text, name), name)


def _inputs(rng: np.random.Generator) -> Iterator[tuple[str, list[Any]]]:
    x, turn = rng.random(_POINTS), np.exp(2j * np.pi * rng.random(_POINTS))
    places = {"in (0, 1)": x, "negative": -(10 ** (3 * x - 1)), "complex": 3 * x**0.5 * turn}
    for size, (where, z) in itertools.product((5, 20, 60, 300, 3000), places.items()):
        a, b, c = rng.uniform(-size, size, (3, _POINTS))
        kinds = {
            "any signs": (a, b, c),
            "positive": (abs(a), abs(b), abs(c)),
            "halves": tuple(np.ceil(2 * abs(p)) / 2 for p in (a, b, c)),
            "polynomial": (-np.ceil(abs(a)), b, abs(c)),
            "c a pole": (-np.ceil(abs(a)), np.round(b), -np.ceil(abs(a))),
            "one large": (a, 3 * b / size, 3 * abs(c) / size),
            "c near 2b": (abs(a), abs(a) + 0.3, 2 * abs(a) + 0.5),
            "complex": (a + 1j * b, b + 1j * c, c + 1j * a),
        }
        yield from ((f"{kind} to {size}, z {where}", [*abc, z]) for kind, abc in kinds.items())
    for name, (largest, family) in FAMILIES.items():
        for size in (30, 300, largest):
            yield f"{name.split(':')[0]} at {size:g}", [p[:_POINTS] if np.ndim(p) else p for p in family(size)]
    a, b, c = rng.uniform(-20, 20, (3, _POINTS))
    yield "z to 1e200", [a, b, c, -(10 ** (200 * x))]
    yield "z to 1e200, whole b − a", [np.round(a) + 0.5, np.round(b) + 0.5, c, -(10 ** (200 * x))]
    yield "one polynomial in a call", [-380.0, 404.45, 295.18, np.array([0.16])]
    for field in range(3):
        yield f"coincidences in field {field}", subjects.arguments(moves.fresh(rng, _POINTS, field), field)


def _work(rng: np.random.Generator) -> Iterator[tuple[str, Callable[[], object]]]:
    for name, point in _inputs(rng):
        yield name, partial(hypufunc.hyp2f1, *point)
        yield f"gradient, {name}", partial(hypufunc.log_hyp2f1_gradient, *(p[:32] if np.ndim(p) else p for p in point))


def _measure(run: Callable[[], object]) -> tuple[float, int]:
    """The seconds in kernels, and the number of points that they leave."""
    times, left = [], []
    with patch.object(
        last_resort, "_each_pending", lambda _serve, _store, at: left.append(len(last_resort._pending(at)))
    ):
        for _ in range(_REPEATS):
            start = time.thread_time()
            run()
            times.append(time.thread_time() - start)
    return min(times), sum(left) // _REPEATS


def _leave_out(lines: list[tuple[int, int]]) -> None:
    for stage in range(len(_left_out)):
        _left_out[stage] = sum(bits for its_stage, bits in lines if its_stage == stage)


def _lines() -> Iterator[tuple[str, tuple[int, int]]]:
    for number, stage in enumerate(ladder.STAGES):
        ends = itertools.pairwise(itertools.accumulate((len(line.rungs()) for line in stage.lines), initial=0))
        for line, (start, stop) in zip(stage.lines, ends, strict=True):
            yield line.kernel.name, (number, (1 << stop) - (1 << start))


def _row(work: dict[str, Callable[[], object]], lines: list[tuple[int, int]]) -> str:
    slowest, lost = (1.0, ""), {"": 0}
    for name, run in work.items():
        found = []
        for chosen in [], lines:
            _leave_out(chosen)
            found.append(_measure(run))
        (before, left_before), (after, left_after) = found
        slowest, lost[name] = max(slowest, (after / before, name)), left_after - left_before
    most = max(lost, key=lost.__getitem__)
    return f"{slowest[0]:.1f} | {slowest[1]} | {sum(lost.values())} | {most} |"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--together", type=int, nargs="+")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    _mask_the_surveys()
    work, lines = dict(_work(np.random.default_rng(options.seed))), dict(enumerate(_lines(), 1))
    print("| line | times as slow, at worst | there | more points for Arb | most of them |\n|---|--:|---|--:|---|")
    for numbers in [options.together] if options.together else [[number] for number in lines]:
        label = ", ".join(f"{number} {lines[number][0]}" for number in numbers)
        print(f"| {label} |", _row(work, [lines[number][1] for number in numbers]), flush=True)
