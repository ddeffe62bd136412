"""The clock, and Markdown tables."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
from workloads import Calls, size_of


def nanoseconds(*contenders: tuple[Callable[..., Any], Calls], rounds: int = 7) -> np.ndarray:
    """The best time per point of each. They take turns, so that a slow spell of the machine hits all."""
    best = np.full(len(contenders), np.inf)
    for _ in range(rounds):
        for k, (function, calls) in enumerate(contenders):
            start = time.perf_counter()
            for call in calls:
                function(*call)
            best[k] = min(best[k], time.perf_counter() - start)
    return best * 1e9 / [size_of(calls) for _, calls in contenders]


def table(*headings: str) -> None:
    print("\n| " + " | ".join(headings) + " |\n|---|" + "--:|" * (len(headings) - 1))


def row(*cells: Any) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def figure(x: float) -> str:
    return "–" if np.isnan(x) else f"{float(f'{x:.2g}'):,g}" if x < 1e6 else f"{float(f'{x:.2g}'):,.0f}"
