"""Search for the input at which a related function is most wrong, with Arb's own formulas as the judge.

    python -m benchmarks.climb.related [NAME ...] [--seed N] [--rounds N]

The points with the largest relative error are kept and moved: towards whole and half-whole parameters and their sums,
towards x = 0, ±1 and ∞, and towards the function's zeros. Each is evaluated alone or in a run, which takes tables or
patches. The exit status is 1 if a result misses 1e-13 or is refused, or if a search judges no point.
"""

import argparse
import sys
import warnings
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from hypufunc import AccuracyWarning, special

from .arbs_own import FORMULAS, in_a_run, place_of_x, proved

TOLERANCE = 1e-13
#: Points tried in a round.
_BROOD = 40
#: Points kept for the next round.
_SURVIVORS = 10
#: Beyond this size of a parameter, the judge is too slow for a search.
_LARGEST = 400
#: The lengths of a call: a lone point, and runs that get tables and patches.
_LENGTHS = 1, 1, 40, 300, 4000


class Trial(NamedTuple):
    error: float
    point: tuple[complex, ...]
    length: int


def _small(rng: Generator) -> float:
    return float(rng.choice([-1, 1]) * 10 ** -rng.uniform(0, rng.choice([3, 16, 16, 60])))


def _fresh(rng: Generator, function: np.ufunc, is_complex: bool) -> list[complex]:
    parts = rng.uniform(-0.4, 1, (2, function.nin)) * rng.choice([3, 12, 60, 300], function.nin)
    point = list(parts[0] + 1j * parts[1] * (rng.random(function.nin) < 0.5) * is_complex)
    point[place_of_x(function)] = complex(
        *rng.uniform(-1, 1, 2) * [rng.choice([1, 3]), rng.choice([0, 2]) * is_complex]
    )
    return point


def _towards_a_zero(function: np.ufunc, point: list[complex]) -> complex:
    """x after three steps of Newton's method."""
    place = place_of_x(function)
    x = point[place]
    for _ in range(3):
        h = 1e-7 * min(abs(x), abs(1 - x), abs(1 + x))
        here, there = function(*_typed(function, [*point[:place], np.array([x, x + h]), *point[place + 1 :]]))
        x -= h * here / (there - here)
    return x


def _moved(rng: Generator, function: np.ufunc, given: list[complex], is_complex: bool) -> list[complex]:
    point, place = list(given), place_of_x(function)
    k, other = rng.choice([j for j in range(function.nin) if j != place], 2, replace=False)
    direction, end = np.exp(2j * np.pi * rng.random()) if is_complex and rng.random() < 0.4 else 1, rng.integers(-1, 2)
    match rng.integers(7):
        case 0:
            point[k] += _small(rng) * direction * max(abs(point[k]), 1)
        case 1:
            point[k] = round(2 * point[k].real) / 2 * rng.integers(2) + _small(rng) * direction * rng.integers(2)
        case 2:
            tied = point[k] + rng.choice([-1, 1, 2]) * point[other]
            point[k] += round(tied.real) - tied + _small(rng) * rng.integers(2)
        case 3:
            point[place] = end + (point[place] - end) * (1 + _small(rng) * direction)
        case 4:
            point[place] = end + _small(rng) ** rng.choice([1, 1, 1, -1]) * direction
        case _:
            point[place] = _towards_a_zero(function, point)
    return point


def _typed(function: np.ufunc, point: list) -> list:
    """Real where that is possible, and for log_betainc within its domain."""
    if function is special.log_betainc:
        return [abs(point[0]), abs(point[1]), np.minimum(abs(point[2]), 1 / abs(point[2]))]
    return [x if np.any(np.imag(x)) else np.real(x) for x in point]


def _trial(rng: Generator, function: np.ufunc, given: list[complex]) -> Trial | None:
    """None if it is not judged. A refusal has an infinite error."""
    point = tuple(np.asarray(x).item() for x in _typed(function, given))
    place, length = place_of_x(function), int(rng.choice(_LENGTHS))
    if not np.isfinite(point).all() or max(abs(x) for k, x in enumerate(point) if k != place) > _LARGEST:
        return None
    if point[place] in (0, 1, -1):  # limits, which the judge does not take
        return None
    on_side = (*point[:place], complex(point[place]), *point[place + 1 :])
    true = proved(function, *(point if function is special.log_betainc else on_side), precisions=(192, 768, 2400))
    if true is None or not 1e-300 < max(abs(true.real), abs(true.imag)) < 1e300:
        return None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        found = in_a_run(function, point, length)
    if np.isnan(found):
        # Real input is due a nan if the value is not real. At this precision, a real value's imaginary part is only
        # that of the judge's step off the axis, and of its roundings.
        true = proved(function, *on_side, precisions=(2400,)) or true
        is_real_input = not any(isinstance(x, complex) for x in point)
        is_due = is_real_input and not caught and abs(true.imag) > 1e-250 * abs(true)
        return None if is_due else Trial(np.inf, point, length)
    return Trial(abs(found - true) / abs(true), point, length)


def climb(function: np.ufunc, is_complex: bool, seed: int, rounds: int) -> tuple[int, Trial]:
    """The number of points that were judged, and the worst."""
    rng, judged = np.random.default_rng([seed, is_complex, *function.__name__.encode()]), 0
    best: list[Trial] = []
    for _ in range(rounds):
        for k in range(_BROOD):
            point = list(best[rng.integers(len(best))].point) if best and k % 2 else _fresh(rng, function, is_complex)
            with np.errstate(all="ignore"), warnings.catch_warnings():
                warnings.simplefilter("ignore")
                for _ in range(rng.integers(1, 4)):
                    moved = _moved(rng, function, [complex(x) for x in point], is_complex)
                    point = moved if np.isfinite(moved).all() else point
                trial = _trial(rng, function, point)
            judged, best = judged + (trial is not None), [*best, *([trial] if trial else [])]
        best = sorted(best, key=lambda trial: -trial.error)[:_SURVIVORS]
    return judged, best[0] if best else Trial(np.inf, (), 0)


def main() -> int:
    functions = {function.__name__: function for function in FORMULAS}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(functions), help=", ".join(functions))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=30, help=f"of {_BROOD} points, for each function and field")
    options = parser.parse_args()
    print("| function | complex | judged | worst relative error | at | in a call of |\n|---|---|--:|--:|---|--:|")
    has_fault = False
    for name in options.names:
        for is_complex in [False] if name == "log_betainc" else [False, True]:
            judged, worst = climb(functions[name], is_complex, options.seed, options.rounds)
            print(
                f"| {name} | {is_complex} | {judged:,} | {worst.error:.2g} | {worst.point} | {worst.length} |",
                flush=True,
            )
            has_fault |= not worst.error <= TOLERANCE
    return int(has_fault)


if __name__ == "__main__":
    sys.exit(main())
