"""How often points with large parameters need Arb or are refused, among integers, near-poles and z next to 0, 1 or ∞.

python benchmarks/reach.py [--seed N] [--points N] [--sizes 1e5 1e6 ...]
"""

import argparse
import sys
import time
import warnings
from pathlib import Path
from random import Random

from timing import figure, row, table

from hypufunc import AccuracyWarning, Method, evaluate

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import coincidences


def is_extreme(point: tuple[complex, ...]) -> bool:
    """Whether the saddle points do not apply for the size of z, or for a part that would underflow in a square."""
    return abs(point[3]) > 1e30 or any(0 < abs(x.imag) < 1e-100 for x in point[:3])


def outcome(point: tuple[complex, ...]) -> tuple[Method, float]:
    start = time.thread_time()
    return Method(evaluate(*point).method), time.thread_time() - start


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--points", type=int, default=5000, help="of each kind")
    parser.add_argument("--sizes", type=float, nargs="+", default=[1e6])
    options = parser.parse_args()
    warnings.simplefilter("ignore", AccuracyWarning)
    random = Random(options.seed)
    table("input", "size", "points", "served by Arb", "refused", "slowest, ms")
    for size in options.sizes:
        drawn = [[coincidences.point(random, size, field) for _ in range(options.points)] for field in range(3)]
        names = "real", "complex z", "complex a, b and c"
        kinds = {name: [x for x in points if not is_extreme(x)] for name, points in zip(names, drawn, strict=True)}
        kinds["extreme z, or a tiny part"] = [x for points in drawn for x in points if is_extreme(x)]
        for name, points in kinds.items():
            methods, seconds = zip(*map(outcome, points), strict=True)
            counts = (f"{count:,}" for count in (len(points), methods.count(Method.ARB), methods.count(Method.NONE)))
            row(name, f"{size:.0e}", *counts, figure(1e3 * max(seconds)))
