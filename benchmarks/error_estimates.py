"""Test the error estimates against Arb on a million random points, and draw the plot of docs/accuracy.md.

python benchmarks/error_estimates.py [SEED]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import flint
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm

from hypufunc import Method, Result, evaluate

PLOT = Path(__file__).parent.parent / "docs" / "images" / "error_estimates.png"
BATCHES, POINTS = 502, 2000


def true_error(a: complex, b: complex, c: complex, z: complex, value: complex) -> float:
    """Relative, and taken before the true value is rounded."""
    for bits in (128, 384, 2048, 8192):
        with flint.ctx.workprec(bits):
            ball = flint.acb(z).hypgeom_2f1(a, b, c)
            if ball.rel_accuracy_bits() > 66:
                assert np.isinf(value) == np.isinf(complex(ball)), (a, b, c, z)
                return float(abs(value / ball - 1))
    raise ArithmeticError(f"Arb proved nothing at {a, b, c, z}")


def batch(seed: tuple[int, int]) -> np.ndarray:
    """Estimated errors, true errors and methods for one random mix of inputs, where F is in range."""
    rng = np.random.default_rng(seed)
    sets = rng.choice([POINTS, POINTS, 20, 1])  # scattered, or in runs
    a, b, c = abc = rng.uniform(-1, 1, (3, sets, 1)) * rng.choice([3, 5, 5, 10, 25, 25, 120])
    kind = rng.random()
    if kind < 0.15:
        a, b, c = abc + 1j * rng.uniform(-4, 4, abc.shape)
    elif kind < 0.3:
        gaps = rng.integers(-3, 4, (2, sets, 1)) + rng.normal(size=(2, sets, 1)) * 10 ** rng.uniform(-12, -1, (sets, 1))
        b, c = a + gaps[0], 2 * a + gaps.sum(axis=0)
    turns = np.exp(2j * np.pi * rng.random(POINTS))
    z = [
        rng.uniform(-3, 3, (POINTS, 2)) @ [1, 1j],
        10 ** rng.uniform(-3, 4, POINTS) * turns,
        1 + 10 ** rng.uniform(-5, 0, POINTS) * turns,
        1 - 10 ** rng.uniform(-4, 4, POINTS),
    ][rng.integers(4)].reshape(sets, -1)
    # A single run is made long enough for patches.
    whole = evaluate(a, b, c, np.tile(z, 16 if sets == 1 else 1))
    result = Result(*(x[:, : z.shape[1]] for x in vars(whole).values()))
    columns = (x.ravel().tolist() for x in np.broadcast_arrays(a, b, c, z, result.value))
    true, value = np.array(list(map(true_error, *columns))), result.value.ravel()
    kept = (abs(value) > 1e-300) & (abs(value) < 1e300)
    return np.array([result.error.ravel()[kept] / abs(value[kept]), true[kept], result.method.ravel()[kept]])


if __name__ == "__main__":
    seed = int(sys.argv[1]) if sys.argv[1:] else 0
    with ProcessPoolExecutor() as pool:
        estimated, true, methods = np.concatenate(list(pool.map(batch, [(seed, k) for k in range(BATCHES)])), axis=1)
    ratio = true / estimated
    print("| method | points | worst error | true over estimate: median | 99.9 % | worst |\n|---|--:|--:|--:|--:|--:|")
    for name, chosen in [*((Method(m).name.lower(), methods == m) for m in np.unique(methods)), ("all", methods >= 0)]:
        quantiles = " | ".join(f"{x:.2f}" for x in np.quantile(ratio[chosen], [0.5, 0.999, 1]))
        print(f"| {name} | {chosen.sum():,} | {true[chosen].max():.1e} | {quantiles} |")
    picture, ax = plt.subplots(figsize=(6.4, 4.8), layout="constrained")
    edges = np.geomspace(5e-17, 2e-13, 110), np.geomspace(1e-18, 2e-13, 130)
    mesh = ax.hist2d(estimated, true.clip(1e-18), edges, norm=LogNorm(), rasterized=True)[3]
    ax.plot(edges[0], edges[0], "k", linewidth=1, label="true error = estimate")
    ax.axhline(1e-13, color="tab:red", linestyle="--", linewidth=1, label="the promise")
    ax.set(xscale="log", yscale="log", xlabel="estimated relative error", ylabel="true relative error")
    ax.legend(loc=(0.02, 0.78), frameon=False)
    picture.colorbar(mesh, label=f"points, of {len(true):,}")
    picture.savefig(PLOT, dpi=100)
    sys.exit(int(not true.max() <= 1e-13))
