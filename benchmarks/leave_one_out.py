"""Leave out each line of the ladder in turn, and show what becomes slower or falls to Arb.

    python -m benchmarks.leave_one_out [--seed N] [--points] [--together] [LINE ...]

A LINE is a number from the table's first column, or the start of a kernel's name. With --together the lines are left
out at once, and with --points the points that they serve are printed.

The largest of 600 ratios of times is mostly noise. So the worst few workloads are timed again, for longer, and only
those times are shown. A line can go if it is then under about 1.2 times as slow, and Arb gets no more points.
"""

import argparse
import ctypes
import itertools
import time
import warnings
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

import hypufunc
from hypufunc._kernels.frame import Frame
from hypufunc._lanes.calls import call, write_function
from hypufunc._lanes.memory import Memory
from hypufunc._lanes.statements import steps
from hypufunc._lanes.values import Index
from hypufunc._native import jit, slots
from hypufunc._routing import ladder, last_resort, watching

from .climb import moves, subjects
from .workloads import FAMILIES

_POINTS = 128
_GRADIENT_POINTS = 32
#: How often every workload is timed, how many of the worst are timed again, and how often.
_FIRST_REPEATS = 2
_SUSPECTS = 6
_SECOND_REPEATS = 15
#: For each stage, the bits of the rungs that are left out: first for a call's own points, then for inner problems.
_left_out = (ctypes.c_int64 * (2 * len(ladder.STAGES)))()


class _Line(NamedTuple):
    name: str
    stage: int
    bits: int


def _filter_the_masked_passes() -> None:
    """Clear the bits of `_left_out` after each pass. That is done in compiled code, which costs next to nothing."""

    def masked(masked_pass: int, stage: int, frame: Memory, members: Memory, size: Index, argument: Index) -> None:
        call(Memory.at(masked_pass), frame, members, size, argument)
        is_inner = ~Frame(frame).outermost.same(frame.address())
        bits = Memory.at(ctypes.addressof(_left_out))[is_inner.as_index() * len(ladder.STAGES) + stage]
        for k in steps(0, size):
            Frame(frame).untried[members[k]] &= ~bits

    for number, stage in enumerate(ladder.STAGES):
        for slot in watching.slots_of(stage.masked_pass):
            name, body = f"masked_{slot}", partial(masked, watching.address_of(slot), number)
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
            "oscillating": (-abs(a), abs(a) + 3 * abs(b) / size + 1, 1 + 3 * abs(c) / size),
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
    for degree in (40.3, 150.3, 500.3):
        yield f"Jacobi function of degree {degree}", [-degree, degree + 3.2, 1.7, x]
        yield f"one Legendre function of degree {degree} in a call", [-degree, degree + 1, 1.0, np.array([0.3])]
    for field in range(3):
        yield f"coincidences in field {field}", subjects.arguments(moves.fresh(rng, _POINTS, field), field)


def _work(rng: np.random.Generator) -> Iterator[tuple[str, partial[Any]]]:
    for name, point in _inputs(rng):
        few = (p[:_GRADIENT_POINTS] if np.ndim(p) else p for p in point)
        yield name, partial(hypufunc.hyp2f1, *point)
        yield f"gradient, {name}", partial(hypufunc.log_hyp2f1_gradient, *few)


def _lines() -> Iterator[_Line]:
    for number, stage in enumerate(ladder.STAGES):
        ends = itertools.pairwise(itertools.accumulate((len(line.rungs()) for line in stage.lines), initial=0))
        for line, (start, stop) in zip(stage.lines, ends, strict=True):
            yield _Line(line.kernel.name, number, (1 << stop) - (1 << start))


def _run(work: partial[Any], without: Sequence[_Line], also_inner: bool = True) -> tuple[float, set[int]]:
    """The seconds in kernels, and the points that they leave to Arb."""
    for stage in range(len(ladder.STAGES)):
        _left_out[stage] = sum(line.bits for line in without if line.stage == stage)
        _left_out[len(ladder.STAGES) + stage] = _left_out[stage] * also_inner
    left: set[int] = set()

    def note(_serve: object, _store: object, frame: int) -> None:
        left.update(point.member for point in last_resort._pending(frame))

    with patch.object(last_resort, "_each_pending", note):
        start = time.thread_time()
        work()
        return time.thread_time() - start, left


def _slowdown(work: partial[Any], without: Sequence[_Line], repeats: int) -> float:
    whole, cut = np.min([[_run(work, lines)[0] for lines in ([], without)] for _ in range(repeats)], axis=0)
    return cut / whole


def _served(work: partial[Any], line: _Line, lines: list[_Line]) -> set[int]:
    """The points that are left if the ladder ends before the line, but not if it ends with it."""
    before, after = (_run(work, lines[lines.index(line) + k :], also_inner=False)[1] for k in (0, 1))
    return before - after


def _row(work: dict[str, partial[Any]], chosen: list[_Line], lines: list[_Line], shows_points: bool) -> str:
    served = {name: sorted(k for line in chosen for k in _served(run, line, lines)) for name, run in work.items()}
    lost = {name: len(_run(run, chosen)[1] - _run(run, [])[1]) for name, run in work.items()}
    suspects = sorted(work, key=lambda name: _slowdown(work[name], chosen, _FIRST_REPEATS))[-_SUSPECTS:]
    ratio, slowest = max((_slowdown(work[name], chosen, _SECOND_REPEATS), name) for name in suspects)
    if shows_points:
        for name, members in served.items():
            for k in members:
                print(f"    {name}:", *(repr(x.flat[k].item()) for x in np.broadcast_arrays(*work[name].args)))
    counts = {name: len(members) for name, members in served.items()}
    return f"{_total_and_most(counts)} | {ratio:.2f} | {slowest} | {_total_and_most(lost)} |"


def _total_and_most(counts: dict[str, int]) -> str:
    most = max(counts, key=counts.__getitem__)
    return f"{sum(counts.values())} | {most if counts[most] else ''}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("lines", nargs="*", metavar="LINE")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--together", action="store_true")
    parser.add_argument("--points", action="store_true")
    options = parser.parse_args()
    lines, chosen = list(_lines()), []
    for word in options.lines or [""]:
        found = [line for k, line in enumerate(lines, 1) if word == str(k) or line.name.startswith(word)]
        if not found:
            parser.error(f"the ladder has no line {word!r}")
        chosen += [line for line in found if line not in chosen]

    warnings.simplefilter("ignore")
    _filter_the_masked_passes()
    work = dict(_work(np.random.default_rng(options.seed)))
    print("| line | points served | most of them | times as slow, at worst | there | more for Arb | most of them |")
    print("|---|--:|---|--:|---|--:|---|")
    for group in [chosen] if options.together else [[line] for line in chosen]:
        label = ", ".join(f"{lines.index(line) + 1} {line.name}" for line in group)
        print(f"| {label} |", _row(work, group, lines, options.points), flush=True)


if __name__ == "__main__":
    main()
