"""Search for the worst error of the second derivatives, and time them against the gradient.

python benchmarks/hessian_errors.py [search] [cost] [--seed N] [--rounds N]

The search draws points among the coincidences, keeps those where a way's true error is largest beside its estimate, and
mutates them. Differences in double-double judge the complex steps, and Arb judges the differences.
"""

import argparse
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from timing import figure, nanoseconds, row, table

from hypufunc import hyp2f1_gradient, log_hyp2f1_gradient
from hypufunc._frameworks.complex_steps import by_complex_steps
from hypufunc._frameworks.entries import TINY, TOLERANCE, Entries, Pair
from hypufunc._frameworks.hessian import hessian
from hypufunc._frameworks.second_differences import by_second_differences
from hypufunc._proof import second_partials as proof
from hypufunc._proof.refusal import Refusal

PAIRS = [(i, j) for i in range(4) for j in range(i, 4)]
GRADIENTS = {False: hyp2f1_gradient, True: log_hyp2f1_gradient}
#: The points in a round of each search.
WAYS = {"complex steps": 1000, "complex steps, in runs": 1000, "differences": 40, "differences, complex input": 40}
#: Values and errors, with a row for each pair.
Estimates = tuple[np.ndarray, np.ndarray]


class Recorded(Entries):
    """Keeps the error of each estimate that is accepted."""

    def __init__(self, points: np.ndarray, log: bool) -> None:
        super().__init__(list(points), PAIRS, log)
        self.errors = {pair: np.full(points.shape[1], np.nan) for pair in PAIRS}

    def offer(self, pair: Pair, value: np.ndarray, error: np.ndarray, at: np.ndarray | slice = slice(None)) -> None:
        was_open = self.is_open[pair][at].copy()
        super().offer(pair, value, error, at)
        self.errors[pair][at] = np.where(was_open & ~self.is_open[pair][at], error, self.errors[pair][at])


def by_way(way: Callable[[Entries], None], points: np.ndarray, log: bool) -> Estimates:
    way(entries := Recorded(points, log))
    return np.array(list(entries.values.values())), np.array(list(entries.errors.values()))


def by_arb(points: np.ndarray, log: bool, is_wanted: np.ndarray) -> Estimates:
    values = np.full(is_wanted.shape, np.nan, complex)
    for k, point in enumerate(points.T):
        if pairs := [pair for pair, wanted in zip(PAIRS, is_wanted[:, k], strict=True) if wanted]:
            with suppress(Refusal):
                values[is_wanted[:, k], k] = proof.entries(point.tolist(), pairs, False, log)
    return values, 2.0**-36 * abs(values)


def draw(rng: np.random.Generator, count: int, size: float, is_complex: bool) -> np.ndarray:
    def small() -> np.ndarray:
        return rng.choice([0, 1, -1], count) * 10 ** rng.uniform(-15, -1, count)

    def one_of(*choices: np.ndarray) -> np.ndarray:
        return np.choose(rng.integers(len(choices), size=count), choices)

    def parameter(*others: np.ndarray) -> np.ndarray:
        x = rng.uniform(-1, 1, count) * size ** rng.uniform(0, 1, count)
        near = [other + np.rint(rng.uniform(-4, 4, count)) + small() for other in others]
        return one_of(x, abs(x), np.rint(x) + small(), *near)

    a = parameter()
    b = parameter(a)
    c = parameter(a, b, a + b, 2 * b)
    far = 10 ** rng.uniform(0, 12, count)
    points = np.array(
        [a, b, c, one_of(rng.uniform(-3, 1, count), rng.uniform(-1, 1, count), small(), 1 - abs(small()), -far)]
    )
    if is_complex:
        points = points + 1j * rng.choice([0, 1], (4, count)) * rng.normal(0, 2, (4, count))
        points[3] = one_of(points[3], points[3], 1 + far**0.1 + 1j * small(), np.exp(1j * np.pi / 3) + small())
    return points


def mutated(rng: np.random.Generator, points: np.ndarray) -> np.ndarray:
    """Each argument keeps its nearest integer, and may change its distance from it."""
    whole = np.rint(points.real)
    factors = np.exp(rng.choice([0, 1e-6, 0.03, 1], points.shape) * rng.normal(size=points.shape))
    return whole + (points - whole) * factors


def in_runs(points: np.ndarray) -> np.ndarray:
    """Fifty points at a time share their parameters, and so get tables."""
    return np.array([*points[:3, ::50].repeat(50, axis=1), points[3]])


def climb(rng: np.random.Generator, way: str, log: bool, size: float, count: int, rounds: int) -> None:
    points = draw(rng, count, size, "complex input" in way)
    judged, worst_error, worst_ratio, worst_point = 0, 0.0, 0.0, points[:, 0]
    for _ in range(rounds):
        points = in_runs(points) if "run" in way else points
        if "steps" in way:
            values, errors = by_way(by_complex_steps, points, log)
            true, slack = by_way(by_second_differences, points, log)
        else:
            values, errors = by_way(by_second_differences, points, log)
            true, slack = by_arb(points, log, errors >= 0)
        missed = np.nan_to_num(np.maximum(abs(values - true) - slack, 0) + 0 * errors)
        judged += np.isfinite(errors + slack).sum()
        relative = np.nan_to_num(missed / np.maximum(abs(true), TINY)).max(axis=0)
        # An estimate that is far below the tolerance has that much to spare.
        ratios = np.nan_to_num(missed / np.maximum(errors, TOLERANCE / 100 * abs(true))).max(axis=0)
        if relative.max() > worst_error:
            worst_error, worst_point = relative.max(), points[:, relative.argmax()]
        worst_ratio = max(worst_ratio, ratios.max())
        best = points[:, np.argsort(-ratios)[: count // 20]]
        points = np.hstack([mutated(rng, best.repeat(10, axis=1)), draw(rng, count // 2, size, "complex input" in way)])
    name = "log F" if log else "F"
    row(way, name, f"{size:g}", f"{judged:,}", f"{worst_error:.1e}", f"{worst_ratio:.2g}", str(worst_point.tolist()))


@np.errstate(all="ignore")
def search(options: argparse.Namespace) -> None:
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(options.seed)
    table("way", "of", "size", "entries", "worst error", "error over estimate", "worst point")
    for way, count in WAYS.items():
        for size in 10, 300:
            for log in False, True:
                climb(rng, way, log, size, count, options.rounds)


def cost(options: argparse.Namespace) -> None:
    rng, count = np.random.default_rng(options.seed), 10_000
    z, scattered = rng.uniform(-3, 1, count), rng.uniform(0, 5, (3, count))
    m, weeks = 0.2 + rng.geometric(0.4, count), rng.uniform(0, 39, count)
    workloads = {
        "Pareto/NBD": (m, 1.6, m + 1, 8 / (10 + weeks)),
        "(1.2, 2.1; 3), real z": (1.2, 2.1, 3.0, z),
        "scattered, 0 to 5, real z": (*scattered, z),
        "scattered, 0 to 50, real z": (*10 * scattered[:, :1000], z[:1000]),
        "Pareto/NBD with 300 purchases, z = 0.97": (m[:1000] + 300, 1.6, m[:1000] + 301, 0.97),
        "scattered, 0 to 5, complex z": (*scattered, z + 1j * z[::-1]),
        "(1.2, 2.1; 3), complex z": (1.2, 2.1, 3.0, z + 1j * z[::-1]),
    }
    table("work", "gradient of F, ns a point", "its Hessian, over that", "the same for log F")
    for name, arguments in workloads.items():
        calls = [[np.asarray(x) for x in arguments]]
        times = [
            nanoseconds(
                (GRADIENTS[log], calls), (partial(lambda log, *x: hessian(x, PAIRS, log), log), calls), rounds=5
            )
            for log in (False, True)
        ]
        row(name, figure(times[0][0]), *(figure(second / first) for first, second in times))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (search, cost)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=10)
    given = parser.parse_args()
    if not set(given.parts) <= set(parts):
        parser.error(f"the parts are {' and '.join(parts)}")
    for part in given.parts or parts:
        parts[part](given)
