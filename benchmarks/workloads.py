"""Shapes of work. Each is a list of calls (a, b, c, z)."""

from collections.abc import Callable
from typing import Any

import numpy as np

Calls = list[tuple[Any, ...]]
_rng = np.random.default_rng(2013)
_side = np.linspace(-3, 3, 316)
GRID = _side + 1j * _side[:, None]


def _points(n: int) -> np.ndarray:
    return _rng.uniform(-3, 3, (n, 2)) @ [1, 1j]


def _parameters(size: float, n: int) -> np.ndarray:
    return _rng.uniform(-size, size, (3, n))


_sweep, _counts = np.linspace(0.1, 4.9, 100), _rng.poisson(4, 100_000)
WORKLOADS: dict[str, Calls] = {
    "grid, (1.2, 2.1; 3)": [(1.2, 2.1, 3.0, GRID)],
    "within 0.3 of e^(iπ/3)": [(1.2, 2.1, 3.0, np.exp(1j * np.pi / 3) + GRID / 14)],
    "grid, integer b − a": [(1.0, 2.0, 3.5, GRID)],
    "grid, elliptic K": [(0.5, 0.5, 1.0, GRID)],
    "20 grids, parameters ±5": [(*abc, GRID[::4, ::4]) for abc in _parameters(5, 20).T],
    "20 grids, parameters ±20": [(*abc, GRID[::4, ::4]) for abc in _parameters(20, 20).T],
    "grid, complex parameters": [(0.5 + 2j, 1.3 - 1j, 2.1 + 0.5j, GRID)],
    "real line": [(1.2, 2.1, 3.0, np.linspace(-10, 0.999, 100_000))],
    "sweep of a, outer axis": [(_sweep[:, None], 2.1, 3.0, _points(1000))],
    "sweep of a, inner axis": [(_sweep, 2.1, 3.0, _points(1000)[:, None])],
    "a few sets, shuffled, real": [(0.3 + _counts, 2.4 + _counts, 2.2 + _counts, _rng.uniform(0.4, 0.9, 100_000))],
    "scattered, ±5": [(*_parameters(5, 100_000), _points(100_000))],
    "scattered, ±5, real": [(*_parameters(5, 100_000), _rng.uniform(-3, 1, 100_000))],
    "scattered, ±20": [(*_parameters(20, 20_000), _points(20_000))],
    "scattered, ±50": [(*_parameters(50, 10_000), _points(10_000))],
    "scattered, ±300": [(*_parameters(300, 2000), _points(2000))],
    "scattered, ±5, complex": [(*_parameters(5, 20_000) + 1j * _parameters(5, 20_000), _points(20_000))],
    "100 points a call": [(*abc, _points(100)) for abc in abs(_parameters(4, 300)).T],
    "one point a call": list(zip(*abs(_parameters(4, 4000)).tolist(), _points(4000).tolist(), strict=True)),
    "one real point a call": list(zip(*abs(_parameters(4, 4000)).tolist(), np.linspace(-3, 0.9, 4000), strict=True)),
}
_unit, _t, _spread = _rng.random(10_000), _rng.normal(0, 2, 10_000), _rng.uniform(-1, 1, (3, 2000))
_plane = _points(2000)
#: name -> the largest size, and the arguments at a size
FAMILIES: dict[str, tuple[float, Callable[[float], tuple[Any, ...]]]] = {
    "correlation: F(½, ½; n − ½; x)": (1e7, lambda n: (0.5, 0.5, n - 0.5, _unit)),
    "Student: F(½, (n + 1)/2; 3/2; −t²/n)": (1e7, lambda n: (0.5, (n + 1) / 2, 1.5, -_t * _t / n)),
    "beta: F(2.5 n, 1; n + 1; x ≈ 0.4)": (1e7, lambda n: (2.5 * n, 1.0, n + 1, 0.4 + _t / 20 / n**0.5)),
    "Legendre: F(−n, n + 1; 1; x)": (1e7, lambda n: (-n, n + 1, 1.0, _unit)),
    "Legendre, degree n + 0.3": (1e7, lambda n: (-n - 0.3, n + 1.3, 1.0, _unit)),
    "conical: F(½ + in, ½ − in; 1; −10 x)": (1e7, lambda n: (0.5 + 1j * n, 0.5 - 1j * n, 1.0, -10 * _unit)),
    "one small: F(in, −½; ½; −x)": (1e7, lambda n: (1j * n, -0.5, 0.5, -_unit)),
    "scattered within ±n, real": (1e6, lambda n: (*n * _spread, 1 - 4 * _unit[:2000])),
    "scattered within ±n, complex": (1e6, lambda n: (*n * (_spread + 1j * _spread[:, ::-1]), _plane)),
}


def size_of(calls: Calls) -> int:
    return sum(np.broadcast(*call).size for call in calls)


def sample(calls: Calls, count: int) -> Calls:
    """Single points, evenly spread over the work."""
    columns = np.concatenate([[x.ravel() for x in np.broadcast_arrays(*call)] for call in calls], axis=1)
    rows = columns[:, _rng.choice(columns.shape[1], count, replace=False)].T.tolist()
    return [tuple(x if x.imag else x.real for x in row) for row in rows]
