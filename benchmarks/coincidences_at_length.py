"""The tests' search of coincidences, for as long as one likes: every ufunc, and every rung alone.

python benchmarks/coincidences_at_length.py [ufuncs] [rungs] [--seed N] [--points N] [--sizes 4 30 ...]
"""

import argparse
import sys
import warnings
from pathlib import Path
from random import Random

import hypufunc

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
import coincidences
import frames

_BATCH = 1000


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


def rungs(random: Random, points: int, sizes: list[float]) -> int:
    misses = 0
    for name, kernel in frames.KERNELS.items():
        found, wrong = [], []
        for flavour in kernel.flavours:
            for _ in range(max(points // _BATCH, 1)):
                drawn = [coincidences.point(random, random.choice(sizes), flavour.field) for _ in range(_BATCH)]
                batch = list(frames.errors_of(kernel, drawn, flavour, most=15 if flavour.gradient else 200))
                wrong += [row for row in batch if not row[0] <= (1e-11 if flavour.gradient else 1e-13)]
                found += [] if flavour.gradient else batch
        ratio, at = max(
            ((error / (estimate + 1.2e-16), at) for error, estimate, at in found), default=(0, ()), key=lambda x: x[0]
        )
        summary = f"{name}: {len(wrong)} miss; of {len(found)} values, the worst has {ratio:.2f} of its estimate"
        print(summary, *wrong[:9], *[at] * (ratio > 1), sep="\n  ", flush=True)
        misses += len(wrong)
    return misses


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["ufuncs", "rungs"])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--points", type=int, default=4000)
    parser.add_argument("--sizes", type=float, nargs="+", default=[4, 4, 30, 200])
    options = parser.parse_args()
    warnings.simplefilter("ignore", hypufunc.AccuracyWarning)
    parts = [{"ufuncs": ufuncs, "rungs": rungs}[name] for name in options.parts]
    sys.exit(int(sum(part(Random(options.seed), options.points, options.sizes) for part in parts) > 0))
