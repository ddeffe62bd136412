"""Time hypufunc against its peers, print the tables of docs/performance.md, and draw its charts.

python benchmarks/run.py [workers] [speed] [race] [sizes] [relatives] [scale]
"""

import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import mpmath
import numpy as np
import scipy.special
from peers import arb, cfsem_hyp2f1, in_complex
from race import race
from timing import figure, nanoseconds, row, table
from workloads import FAMILIES, GRID, WORKLOADS, Calls, sample, size_of

import hypufunc

IMAGES = Path(__file__).parent.parent / "docs" / "images"
PEERS = "SciPy", "cfsem", "Arb", "mpmath"


def main_methods(calls: Calls) -> str:
    """Those that serve a tenth of the points or more. The conformal series counts as one, about any point."""
    names = np.concatenate([np.ravel(hypufunc.evaluate(*call).method_name) for call in calls[:300]])
    counts = Counter(name.partition("_at_")[0] for name in names.tolist())
    return ", ".join(name for name, count in counts.most_common() if count >= len(names) / 10)


def share_wrong(function: Callable[..., Any], points: Calls, true: list[complex]) -> str:
    return f"{1 - np.isclose([function(*point) for point in points], true, rtol=1e-13, atol=0).mean():.0%}"


def speed() -> None:
    table("work", "ns a point", *(f"× {peer}" for peer in PEERS), "SciPy wrong", "cfsem wrong", "mostly served by")
    times = {}
    for name, calls in WORKLOADS.items():
        points, has_scipy = sample(calls, 100), not np.iscomplexobj(calls[0][0])
        true = [arb(*point) for point in points]
        assert np.allclose([hypufunc.hyp2f1(*point) for point in points], true, rtol=1e-13, atol=0)
        scipys = (scipy.special.hyp2f1, calls) if has_scipy else (complex, [(0,)])
        ours, theirs, cfsems = nanoseconds((hypufunc.hyp2f1, calls), scipys, (cfsem_hyp2f1, in_complex(calls)))
        slow = nanoseconds((arb, points), (mpmath.hyp2f1, points[:30]), rounds=1)
        times[name] = ours, theirs if has_scipy else np.nan, cfsems, *slow
        row(
            name,
            figure(ours),
            *(figure(other / ours) for other in times[name][1:]),
            share_wrong(scipy.special.hyp2f1, points, true) if has_scipy else "no answer",
            share_wrong(cfsem_hyp2f1, in_complex(points), true),
            main_methods(calls),
        )
    exp = nanoseconds((np.exp, [(GRID,)]))[0]
    print(f"\nnumpy.exp of the same complex grid takes {exp:.0f} ns a point.")
    draw(times, exp)


def draw(times: dict[str, tuple[float, ...]], exp: float) -> None:
    picture, ax = plt.subplots(figsize=(8.5, 6.2), layout="constrained")
    for column, name, marker in zip(np.array(list(times.values())).T, ("hypufunc", *PEERS), "osvD^", strict=True):
        ax.semilogx(column, list(times), marker, label=name)
    ax.axvline(exp, color="0.5", linestyle=":", label="complex numpy.exp")
    ax.set(xlabel="nanoseconds a point, on one core")
    ax.invert_yaxis()
    ax.grid(alpha=0.3)
    picture.legend(loc="outside upper right", ncols=6, frameon=False)
    picture.savefig(IMAGES / "speed.png", dpi=90)


def sizes() -> None:
    """Cost against the size of the parameters. Arb is followed until it takes 2 ms a point."""
    picture, panels = plt.subplots(3, 3, figsize=(10, 8.6), sharey=True, layout="constrained")
    for ax, (name, (largest, arguments)) in zip(panels.flat, FAMILIES.items(), strict=True):
        rows, slow = [], 0.0
        for n in np.geomspace(10, largest, 7).round():
            calls = [arguments(n)]
            points, has_scipy = sample(calls, 8), not any(map(np.iscomplexobj, calls[0][:3]))
            ours, theirs, is_right = nanoseconds((hypufunc.hyp2f1, calls), rounds=3)[0], np.nan, False
            if has_scipy:
                theirs = nanoseconds((scipy.special.hyp2f1, sample_arrays(calls)), rounds=2)[0]
                values = [[f(*point) for point in points] for f in (scipy.special.hyp2f1, hypufunc.hyp2f1)]
                is_right = np.allclose(*values, rtol=1e-10, atol=0)
            slow = nanoseconds((arb, points), rounds=1)[0] if slow < 2e6 else np.nan
            rows.append((n, ours, theirs, slow, is_right))
        n, ours, theirs, slow_times, is_right = np.array(rows).T
        ax.loglog(n, ours, "o-", label="hypufunc")
        ax.loglog(n, theirs, "-", n[is_right > 0], theirs[is_right > 0], "s", color="C1")[1].set_label("SciPy")
        ax.loglog(n[is_right == 0], theirs[is_right == 0], "x", color="C3", label="SciPy, wrong")
        ax.loglog(n, slow_times, "D-", color="C2", label="Arb")
        ax.set(title=name, xlabel="$n$")
        ax.title.set_fontsize(10)
        ax.grid(alpha=0.3)
    picture.supylabel("nanoseconds a point, on one core", fontsize=10)
    picture.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper right", ncols=4, frameon=False)
    picture.savefig(IMAGES / "sizes.png", dpi=90)


def sample_arrays(calls: Calls) -> Calls:
    """The first 300 points, for a peer that may be very slow."""
    return [tuple(x[:300] if np.ndim(x) else x for x in call) for call in calls]


def relatives() -> None:
    functions = {
        "`hyp2f1`": hypufunc.hyp2f1,
        "`hyp2f1_regularized`": hypufunc.hyp2f1_regularized,
        "`log_hyp2f1`": hypufunc.log_hyp2f1,
        "`hyp2f1_derivative`, n = 1": lambda *point: hypufunc.hyp2f1_derivative(*point, 1),
        "`hyp2f1_derivative`, n = 3": lambda *point: hypufunc.hyp2f1_derivative(*point, 3),
        "`hyp2f1_gradient`": hypufunc.hyp2f1_gradient,
        "`log_hyp2f1_gradient`": hypufunc.log_hyp2f1_gradient,
        "`evaluate`": hypufunc.evaluate,
        "`evaluate`, rtol = 1e-6": partial(hypufunc.evaluate, rtol=1e-6),
    }
    works = ["grid, (1.2, 2.1; 3)", "scattered, ±5"]
    times = np.array([nanoseconds(*((f, WORKLOADS[work]) for f in functions.values()), rounds=15) for work in works])
    table("time, over that of `hyp2f1`", *works)
    for name, ratios in list(zip(functions, (times / times[:, :1]).T, strict=True))[1:]:
        row(name, *(f"{ratio:.2f}" for ratio in ratios))


def workers() -> None:
    x = np.linspace(-3, 3, 2500)
    calls = [(1.2, 2.1, 3, x + 1j * x[:, None])]
    one, two = nanoseconds(*((partial(hypufunc.evaluate, workers=n), calls) for n in (1, 2)), rounds=15)
    print(f"\nevaluate(workers=2) is {one / two:.2f} times as fast as one worker, on {size_of(calls):,} points.")


def scale() -> None:
    import resource

    table("points", "ns a point", "peak memory beyond input and output")
    hypufunc.hyp2f1(1.2, 2.1, 3, GRID)
    for side in (316, 1000, 3162, 10_000):
        x = np.linspace(-3, 3, side)
        z = x + 1j * x[:, None]
        out = z.copy()
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        best = nanoseconds((partial(hypufunc.hyp2f1, out=out), [(1.2, 2.1, 3, z)]), rounds=2 + 10_000 // side)[0]
        row(
            f"{z.size:.0e}",
            figure(best),
            f"{(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1e3:.0f} MB",
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (workers, speed, race, sizes, relatives, scale)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
