"""The functions that are reached through F, timed beside SciPy's and Arb's. Prints a table of docs/performance.md."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy.special as sp
from climb.arbs_own import proved
from timing import figure, nanoseconds, row, table

import hypufunc
from hypufunc import special

_POINTS, _SINGLE_POINTS = 20_000, 100
_SCIPYS: dict[Any, Callable[..., Any]] = {
    special.ferrers_p: lambda nu, mu, x: sp.lpmv(mu, nu, x),
    special.eval_jacobi: sp.eval_jacobi,
    special.eval_gegenbauer: sp.eval_gegenbauer,
    special.log_betainc: lambda a, b, x: np.log(sp.betainc(a, b, x)),
}


def _calls(rng: np.random.Generator, degree: Any) -> dict[str, tuple[Any, tuple[Any, ...]]]:
    """x = cos θ has all its digits, so most of the arguments of F are rounded."""
    inside, outside = np.cos(rng.uniform(0, np.pi, _POINTS)), 1 + 10 ** rng.uniform(-2, 1, _POINTS)
    return {
        "hyp2f1_weighted": (hypufunc.hyp2f1_weighted, (degree, degree, 2 * degree, abs(inside), degree, 0.3)),
        "hyp2f1_at_one_minus": (hypufunc.hyp2f1_at_one_minus, (degree, 0.5, 2.1, abs(inside))),
        "ferrers_p": (special.ferrers_p, (degree, 2.0, inside)),
        "ferrers_q": (special.ferrers_q, (degree, 0.6, inside)),
        "legendre_p, conical": (special.legendre_p, (-0.5 + 1j * degree, 1.0, outside)),
        "legendre_q": (special.legendre_q, (degree, 2.0, outside)),
        "eval_jacobi": (special.eval_jacobi, (degree, 1.5, 0.7, inside)),
        "eval_jacobi, whole degree": (special.eval_jacobi, (np.floor(degree).astype(int), 1.5, 0.7, inside)),
        "eval_gegenbauer": (special.eval_gegenbauer, (degree, 1.7, inside)),
        "eval_gegenbauer, whole degree": (special.eval_gegenbauer, (np.floor(degree).astype(int), 1.7, inside)),
        "log_betainc": (special.log_betainc, (degree + 0.5, 12.5, abs(inside))),
    }


def main() -> None:
    rng = np.random.default_rng(14)
    shared, own = _calls(rng, 7.3), _calls(rng, rng.uniform(0, 30, _POINTS))
    table("ns a point", "one degree", "SciPy", "a degree each", "SciPy", "one point", "SciPy", "Arb")
    for name, (function, call) in own.items():
        scipys = _SCIPYS.get(function)
        points = list(zip(*(x[:_SINGLE_POINTS].tolist() for x in np.broadcast_arrays(*call)), strict=True))
        times = []
        for calls in [shared[name][1]], [call], points:
            found = nanoseconds(*((f, calls) for f in (function, scipys) if f))
            times += [*found, np.nan][:2]
        (arbs,) = nanoseconds((partial(proved, function), points), rounds=2)
        row(name, *map(figure, [*times, arbs]))


if __name__ == "__main__":
    main()
