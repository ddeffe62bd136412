"""One point at a time, against SciPy: loops in Numba in which each point waits for the last, and root finding.

python benchmarks/one_point.py

In the loops the peer is the C function of `scipy.special.cython_special`. Cython and Numba reach hypufunc through the
same C function, so one column stands for both. A random loop counts only if SciPy gets it right.
"""

import ctypes
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numba
import numpy as np
import scipy.special
from numba.extending import get_cython_function_address
from scipy.optimize import brentq
from timing import figure, nanoseconds, row, table

import hypufunc

#: The real member of SciPy's fused function. Its last argument is Cython's flag against overriding.
_SCIPY = ctypes.CFUNCTYPE(*[ctypes.c_double] * 5, ctypes.c_int)(
    get_cython_function_address("scipy.special.cython_special", "__pyx_fuse_1hyp2f1")
)
#: Too many points for the processor to learn their branches.
_POINTS = 4000
_RANDOM_LOOPS = 100
#: SciPy may miss the promise by this error, and still count.
_FAIR_ERROR = 1e-10

#: a, b, c and an array of z.
Loop = tuple[float, float, float, np.ndarray]


def _in_sequence(function: Callable[..., float]) -> Callable[..., np.ndarray]:
    @numba.njit
    def loop(a: float, b: float, c: float, z: np.ndarray) -> np.ndarray:
        values, last = np.empty(len(z)), 0.0
        for k in range(len(z)):
            values[k] = last = function(a, b, c, z[k] + 0 * last)
        return values

    return loop


_OURS, _THEIRS = _in_sequence(hypufunc.hyp2f1), _in_sequence(numba.njit(lambda a, b, c, z: _SCIPY(a, b, c, z, 0)))


def _applications(rng: np.random.Generator) -> dict[str, Loop]:
    share = rng.random(_POINTS)
    return {
        "the elliptic integral K(m)": (0.5, 0.5, 1.0, share),
        "comoving distance, to a redshift of 5": (1 / 3, 0.5, 4 / 3, -0.43 * (1 + 5 * share) ** 3),
        "growth of structure, to a redshift of 5": (1 / 3, 1.0, 11 / 6, -2.3 / (1 + 5 * share) ** 3),
        "Student's t with 7 degrees, to 4σ": (0.5, 4.0, 1.5, -((4 * share) ** 2) / 7),
        "an incomplete beta function": (2.3, -3.1, 3.3, share),
    }


def _random_loop(rng: np.random.Generator, z: np.ndarray) -> Loop:
    parameters = rng.uniform(rng.choice([-1, 0, 0]), 1, 3) * 2 * 10 ** rng.random()
    a, b, c = (np.ceil(2 * parameters) / 2 if rng.random() < 1 / 3 else parameters).tolist()
    return a, b, c, z


def _times(loop: Loop) -> np.ndarray:
    """hypufunc's and SciPy's nanoseconds a point; nan if SciPy is wrong."""
    values = _OURS(*loop)
    if not (np.isfinite(values).all() and np.allclose(_THEIRS(*loop), values, rtol=_FAIR_ERROR, atol=0)):
        return np.full(2, np.nan)
    return nanoseconds((_OURS, [loop]), (_THEIRS, [loop]), rounds=5)


def compiled_loops() -> None:
    rng = np.random.default_rng(2013)
    found = {name: _times(loop) for name, loop in _applications(rng).items()}
    x = rng.uniform(-1, 1, _POINTS)
    for name, z in ("−0.2 < z < 0.2", 0.2 * x), ("0 < z < 1", abs(x)), ("−100 < z < −0.1", -(10 ** (0.5 + 1.5 * x))):
        times = [_times(_random_loop(rng, z)) for _ in range(_RANDOM_LOOPS)]
        found[f"random parameters up to 20, {name}"] = np.exp(np.nanmean(np.log(times), axis=0))
    table("compiled loop", "ns a point", "SciPy", "× SciPy")
    for name, (ours, theirs) in found.items():
        row(name, figure(ours), figure(theirs), figure(theirs / ours))


def _solve(function: Callable[..., Any], point: Callable[[float], tuple], level: float, ends: np.ndarray) -> None:
    for left, right in zip(*ends, strict=True):
        brentq(lambda x: function(*point(x)) - level, left, right)


def roots() -> None:
    """Next to a zero of F itself, 1e-13 of F takes more digits than float64 has. SciPy does not try."""
    unit = np.linspace(0.001, 0.999, 400)
    problems = {
        "F(0.5, 0.5; 1; z) = 1.5": (lambda z: (0.5, 0.5, 1, z), 1.5, unit),
        "F(1.2, 2.1; c; −3) = 0.4": (lambda c: (1.2, 2.1, c, -3), 0.4, 20 * unit),
        "zeros of F(−4.3, 5.6; 1.2; z)": (lambda z: (-4.3, 5.6, 1.2, z), 0, unit),
        "zeros of the Legendre polynomial of degree 16": (lambda z: (-16, 17, 1, z), 0, unit),
        "zeros of F(−ν, ν + 1; 1; 0.3), ν < 20": (lambda nu: (-nu, nu + 1, 1, 0.3), 0, 20 * unit),
    }
    table("`brentq` from Python", "µs a root", "SciPy", "× SciPy")
    for name, (point, level, grid) in problems.items():
        changes = np.flatnonzero(np.diff(np.sign(hypufunc.hyp2f1(*point(grid)) - level)))
        call = (point, level, np.array([grid[changes], grid[changes + 1]]))
        contenders = [(partial(_solve, f, *call), [(), ()]) for f in (hypufunc.hyp2f1, scipy.special.hyp2f1)]
        ours, theirs = nanoseconds(*contenders, rounds=15) / 1000 / len(changes)
        row(name, figure(ours), figure(theirs), figure(theirs / ours))


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)
    compiled_loops()
    roots()
