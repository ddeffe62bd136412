"""The tests' search of coincidences, for as long as one likes, through every ufunc.

python benchmarks/coincidences_at_length.py [--seed N] [--points N] [--sizes 4 30 ...]
"""

import argparse
import sys
import warnings
from pathlib import Path
from random import Random

import hypufunc

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import coincidences


def ufuncs(random: Random, points: int, sizes: list[float]) -> int:
    """Alone, from tables and from patches. A refusal counts as a miss."""
    misses = 0
    for name, tolerance in coincidences.TOLERANCES.items():
        count = points // (8 if name.endswith("gradient") else 1)
        drawn = [coincidences.point(random, random.choice(sizes), random.randrange(3)) for _ in range(count)]
        errors = [coincidences.worst_error(getattr(hypufunc, name), at, (1, 40, 30_000)) for at in drawn]
        wrong = [(at, error) for at, error in zip(drawn, errors, strict=True) if error > tolerance]
        print(
            f"{name}: {len(wrong)} of {sum(error == error for error in errors)} miss",
            *wrong[:9],
            sep="\n  ",
            flush=True,
        )
        misses += len(wrong)
    return misses


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--points", type=int, default=4000)
    parser.add_argument("--sizes", type=float, nargs="+", default=[4, 4, 30, 200])
    options = parser.parse_args()
    warnings.simplefilter("ignore", hypufunc.AccuracyWarning)
    sys.exit(int(ufuncs(Random(options.seed), options.points, options.sizes) > 0))
