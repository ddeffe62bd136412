"""Search for the input at which a ufunc is most wrong, in calls of every length, with Arb as the judge.

    python -m benchmarks.climb.whole_calls [--functions ...] [--fields 0 1 2] [--seed N] [--rounds N]

The search of single kernels judges them by other kernels, and so cannot see a fault that they share. This one uses only
public functions, so it also runs on any other version. It favours tiny parts, and z as near to 0, 1 or ∞ as floats go.
The exit status is 1 if a result is beyond its tolerance or is nan, or if a search judges no point.
"""

import argparse
import math
import sys
import warnings
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

import hypufunc

from . import moves
from .moves import OPTION, C, Points, Z

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
import coincidences

#: Of runs that take each way: the direct path, narrow and full vectors, tables in bands and in double-double, patches.
LENGTHS = 1, 4, 40, 300, 2500, 32_768
#: Of a call in which two parameter sets take turns, and are found by their hash.
MIXED_LENGTH = 8200
#: Points tried in a round.
_BROOD = 64
#: Points kept for the next round.
_SURVIVORS = 8
#: Beyond this size of a parameter, the judge is too slow for a search.
_LARGEST = 60


class Finding(NamedTuple):
    judged: int
    #: The largest error over the tolerance, and where.
    miss: float
    point: tuple[complex, ...]


def _point(row: Points, field: int) -> tuple[complex, ...]:
    return tuple(complex(x) if field > (k != Z) else float(x.real) for k, x in enumerate(row[:OPTION]))


def _miss(function: str, row: Points, field: int) -> float:
    """nan where there is no judge: at a pole, on the cut, and where Arb settles nothing."""
    c, z = row[C], row[Z]
    if (z.imag == 0 and z.real >= 1) or (c.imag == 0 and c.real <= 0 and c.real == round(c.real)):
        return math.nan
    error = coincidences.worst_error(getattr(hypufunc, function), _point(row, field), LENGTHS, [MIXED_LENGTH])
    return error / coincidences.TOLERANCES[function]


def _brood(rng: Generator, parents: Points, field: int, size: int) -> Points:
    points = moves.with_tiny_parts(rng, moves.small_and_tied(rng, size, field), field)
    points[::4] = moves.in_three_floats(rng, size, field)[::4]
    if len(parents):
        chosen = parents[rng.integers(len(parents), size=size // 2)]
        points[: len(chosen)] = moves.moved(rng, chosen, field, rng.integers(1, 3))
    return points[(abs(points[:, :Z]) <= _LARGEST).all(axis=1)]


def climb(function: str, field: int, seed: int, rounds: int, brood: int = _BROOD) -> Finding:
    """`field` is 0 for real input, 1 for complex z and 2 for complex parameters too."""
    rng = np.random.default_rng([seed, field, zlib.crc32(function.encode())])
    best, scores, judged = np.empty((0, OPTION + 1), complex), np.empty(0), 0
    for _ in range(rounds):
        points = _brood(rng, best, field, brood)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # a refusal counts as an infinite error
            misses = np.array([_miss(function, row, field) for row in points])
        is_judged = ~np.isnan(misses)
        judged += int(is_judged.sum())
        best, scores = np.vstack([best, points[is_judged]]), np.r_[scores, misses[is_judged]]
        order = np.argsort(-scores, kind="stable")
        order = order[np.sort(np.unique(best[order, :OPTION], axis=0, return_index=True)[1])][:_SURVIVORS]
        best, scores = best[order], scores[order]
    return Finding(judged, float(scores[0]), _point(best[0], field)) if judged else Finding(0, math.inf, ())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--functions", nargs="+", default=coincidences.TOLERANCES, choices=coincidences.TOLERANCES)
    parser.add_argument("--fields", nargs="+", type=int, default=range(3), help="real, complex z, complex parameters")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=20, help=f"of up to {_BROOD} points, for each function and field")
    options = parser.parse_args()
    print("| function | field | points judged | worst error over tolerance | at |\n|---|--:|--:|--:|---|")
    has_fault = False
    for function in options.functions:
        for field in options.fields:
            found = climb(function, field, options.seed, options.rounds)
            cells = function, field, f"{found.judged:,}", f"{found.miss:.2g}", found.point
            print("|", *(f"{cell} |" for cell in cells), flush=True)
            has_fault |= found.miss > 1
    return int(has_fault)


if __name__ == "__main__":
    sys.exit(main())
