"""The paper's series against the conformal ones, in time and in cancellation; draws a map for the manual.

python benchmarks/paper_against_conformal.py
"""

import itertools
import time
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from hypufunc import expansions, hyp2f1, regions
from hypufunc._methods.catalogue import EXPANSIONS

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "paper_against_conformal.png"
NAMES = ["conformal", "fourth_root", "one_point", "two_point", "three_point", "multi_point"]
SIZES = (2, 8, 30)
#: The upper half plane; the lower one mirrors it.
X, Y = np.linspace(-3.9, 3.9, 40), np.linspace(0.1, 3.9, 20)
Z = X + 1j * Y[:, None]
#: A slower series is not run.
SLOWEST = 0.9
RUN, TIMED_SETS, SETS = 512, 3, 60


def nanoseconds(sets: np.ndarray) -> np.ndarray:
    """For each series and z, the median over parameter sets of the time per point in a run that shares them.

    The series take turns, so that a slow spell of the machine hits all.
    """
    times, masks = (
        np.full((len(NAMES), len(sets), *Z.shape), np.inf),
        [regions.mask(name, Z, SLOWEST) for name in NAMES],
    )
    for place, (k, abc), _ in itertools.product(np.ndindex(Z.shape), enumerate(sets), range(3)):
        run = np.full(RUN, Z[place])
        for j in (j for j, mask in enumerate(masks) if mask[place]):
            start = time.perf_counter()
            getattr(expansions, NAMES[j])(*abc, run)
            times[j, k][place] = min(times[j, k][place], (time.perf_counter() - start) * 1e9 / RUN)
    return np.median(times, axis=1)


def errors(name: str, sets: np.ndarray) -> np.ndarray:
    """At each z, the median true relative error."""
    z, abc = np.where(regions.mask(name, Z, SLOWEST), Z, np.nan), sets.T[:, :, None, None]
    with np.errstate(all="ignore"):
        found = abs(getattr(expansions, name)(*abc, z, rtol=1e-15) / hyp2f1(*abc, Z) - 1)
    return np.median(np.where(np.isnan(found), np.inf, found), axis=0)


if __name__ == "__main__":
    rng, colours = np.random.default_rng(0), [EXPANSIONS[name].colour for name in NAMES]
    picture, panels = plt.subplots(len(SIZES), 2, figsize=(8.6, 7.2), sharex=True, sharey=True, layout="constrained")
    print("| series | fastest: " + " | ".join(f"±{size}" for size in SIZES), end=" | ")
    print("most accurate: " + " | ".join(f"±{size}" for size in SIZES) + " | error at e^(iπ/3), ±8 | ns there |")
    print("|---|" + "--:|" * (2 * len(SIZES) + 2))
    shares, corner = (
        np.zeros((2, len(SIZES), len(NAMES))),
        np.unravel_index(abs(Z - np.exp(1j * np.pi / 3)).argmin(), Z.shape),
    )
    for row, size in enumerate(SIZES):
        sets = rng.uniform(-size, size, (SETS, 3))
        measures = [nanoseconds(sets[:TIMED_SETS]), np.array([errors(name, sets) for name in NAMES])]
        if size == SIZES[1]:
            at_corner = [measure[:, corner[0], corner[1]] for measure in measures]
        for column, (measure, title) in enumerate(zip(measures, ("fastest", "most accurate"), strict=True)):
            best, ax = measure.argmin(axis=0), panels[row, column]
            shares[column, row] = np.bincount(best.ravel(), minlength=len(NAMES)) / best.size
            ax.pcolormesh(X, Y, best, cmap=ListedColormap(colours), vmin=-0.5, vmax=len(NAMES) - 0.5)
            ax.plot([1, 4], [0.03, 0.03], "k", linewidth=2.5)
            ax.plot(0.5, 0.75**0.5, "o", color="white", markeredgecolor="black")
            ax.set(title=f"{title}, parameters within ±{size}", aspect=1, xlabel="Re $z$", ylabel="Im $z$")
            ax.label_outer()
    for k, name in enumerate(NAMES):
        cells = " | ".join(f"{share:.0%}" for share in shares[:, :, k].ravel())
        print(f"| `{name}` | {cells} | {at_corner[1][k]:.0e} | {at_corner[0][k]:.0f} |")
    handles = [Patch(color=colour, label=name) for name, colour in zip(NAMES, colours, strict=True)]
    picture.legend(handles=handles, loc="outside lower center", ncols=len(NAMES), frameon=False)
    picture.savefig(PICTURE, dpi=90)
