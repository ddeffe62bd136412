"""The plain Numba kernels of `hypufunc.paper` against the traced ones; for docs/performance.md.

python benchmarks/plain_against_tuned.py
"""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from workloads import GRID, WORKLOADS

from hypufunc import expansions, hyp2f1, paper, regions

#: With the seventh argument of those that have one.
SERIES = {"maclaurin": (), "buhring": (0.5,), "one_point": (0.5,), "two_point": (), "three_point": ()}
WHOLE_PLANE = ["grid, (1.2, 2.1; 3)", "within 0.3 of e^(iπ/3)", "scattered, ±5"]
#: A series is run where its rate is below this.
SLOWEST = 0.8
REPEATS = 5


def compare(plain: Callable[..., Any], tuned: Callable[..., Any], *arguments: Any) -> str:
    """Each one's least CPU time a point, and their ratio. They take turns, so that a slow spell hits both."""
    seconds = np.empty((REPEATS, 2))
    for repeat, k in np.ndindex(seconds.shape):
        start = time.process_time()
        values = (plain, tuned)[k](*arguments)
        seconds[repeat, k] = time.process_time() - start
    slow, fast = seconds.min(axis=0) * 1e9 / values.size
    return f"{slow:,.0f} | {fast:,.0f} | {slow / fast:.1f}"


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    print("| series | shared: plain | tuned | ratio | own: plain | tuned | ratio |\n|---|" + "--:|" * 6)
    for name, option in SERIES.items():
        z = GRID[regions.mask(name, GRID, SLOWEST)]
        kernels = getattr(paper, name), getattr(expansions, name).ufunc
        sets = (1.2, 2.1, 3.0), rng.uniform(0, 3, (3, z.size))
        print(f"| `{name}` |", " | ".join(compare(*kernels, *abc, z, np.inf, 1e-13, *option) for abc in sets), "|")
    print("\n| work | `paper.hyp2f1` | `hyp2f1` | ratio | plain misses 1e-13 | its worst error |\n|---|" + "--:|" * 5)
    for name in WHOLE_PLANE:
        [call] = WORKLOADS[name]
        errors = abs(paper.hyp2f1(*call) / hyp2f1(*call) - 1)
        accuracy = f"{1 - (errors <= 1e-13).mean():.1%} | {np.nanmax(errors):.0e}"
        print(f"| {name} | {compare(paper.hyp2f1, hyp2f1, *call)} | {accuracy} |")
