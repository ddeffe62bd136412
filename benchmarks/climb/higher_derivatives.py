"""Search for the input at which a higher derivative of log F in z, as the frameworks give it, is most wrong.

    python -m benchmarks.climb.higher_derivatives [--orders 2 3 6] [--fields 0 1 2] [--seed N] [--rounds N]

The points with the largest relative error are kept and moved. The judge shares no formula with the library: it takes F
and F′ from Arb, the other Taylor coefficients from the differential equation, and Arb's logarithm of that series.
The exit status is 1 if a result is beyond the tolerance or is nan, or if a search judges no point.
"""

import argparse
import math
import sys
import warnings
from typing import NamedTuple

import numpy as np
from flint import acb, acb_series, ctx

from hypufunc._frameworks.operations import new_derivatives

from . import moves

#: As the manual promises.
TOLERANCE = 1e-9
#: Points tried in a round.
_BROOD = 96
#: Points kept for the next round.
_SURVIVORS = 16
#: Beyond this size of a parameter, the judge is too slow for a search.
_LARGEST = 500
#: Bits. A point that the last does not decide is not judged.
_PRECISIONS = 192, 768, 3072


class Finding(NamedTuple):
    judged: int
    refused: int
    #: The largest relative error of a result that is not nan, and where.
    error: float
    point: tuple[complex, ...]


def _ball(a: acb, b: acb, c: acb, z: acb, order: int) -> acb:
    """By DLMF 15.10.1, for the Taylor coefficients f_n of F about z:

    z (1 − z)(n + 1)(n + 2) f_(n+2) = (a + n)(b + n) f_n − (n + 1)(c + n − (a + b + 1 + 2n) z) f_(n+1).
    """
    f = [z.hypgeom_2f1(a, b, c), a * b / c * z.hypgeom_2f1(a + 1, b + 1, c + 1)]
    for n in range(order - 1):
        right = (a + n) * (b + n) * f[n] - (n + 1) * (c + n - (a + b + 1 + 2 * n) * z) * f[n + 1]
        f.append(right / (z * (1 - z) * (n + 1) * (n + 2)))
    if not (all(x.is_finite() for x in f) and abs(f[0]) > 0):
        return acb("nan")
    return acb_series([1, *(x / f[0] for x in f[1:])], prec=order + 1).log()[order] * math.factorial(order)


def true_value(point: tuple[complex, ...], order: int) -> complex:
    """nan if it is not decided. On the cut, the sign of a zero imaginary part picks the side."""
    if point[3].real > 1 and point[3].imag == 0 and math.copysign(1, point[3].imag) > 0:
        return true_value(tuple(complex(x).conjugate() for x in point), order).conjugate()  # Arb's cut is from below
    for bits in _PRECISIONS:
        with ctx.workprec(bits):
            ball = _ball(*map(acb, point), order)
        if ball.is_finite() and ball.rel_accuracy_bits() >= 53:
            return complex(ball)
    return complex(math.nan)


def _columns(points: moves.Points, field: int) -> list[np.ndarray]:
    a, b, c, z = points[:, :4].T
    return [*(x if field == 2 else x.real for x in (a, b, c)), z if field else z.real]


def _fresh(rng: np.random.Generator, field: int) -> moves.Points:
    """Half of them have parameters of unrelated sizes, and c at a whole distance from a, from b or from a + b.

    At such a tie a dominant solution drops out of F, and the least rounding of a parameter brings it back.
    """
    points, n = moves.fresh(rng, _BROOD, field), _BROOD // 2
    a, b = rng.choice([-1, 1], (2, n)) * _LARGEST ** rng.random((2, n))
    points[:n, :3] = np.c_[a, b, np.choose(rng.integers(3, size=n), [a, b, a + b]) + rng.integers(-4, 5, n)]
    return rng.permutation(points)


def _errors(points: moves.Points, order: int, field: int) -> np.ndarray:
    """inf for a result that is nan. nan for a point that is not judged: log F or its derivative is out of range."""
    columns = _columns(points, field)
    [logarithms], [values] = (new_derivatives(columns, True, ["z" * n]) for n in (0, order))
    errors = np.full(len(points), math.nan)
    for k in np.flatnonzero(np.isfinite(logarithms)):
        true = true_value(tuple(x[k].item() for x in columns), order)
        if 1e-300 < max(abs(true.real), abs(true.imag)) < 1e300:
            errors[k] = math.inf if np.isnan(values[k]) else min(abs(values[k] - true) / abs(true), sys.float_info.max)
    return errors


def climb(order: int, field: int, seed: int, rounds: int) -> Finding:
    """`field` is 0 for real input, 1 for complex z and 2 for complex parameters too."""
    rng = np.random.default_rng([seed, order, field])
    best, scores = moves.fresh(rng, 0, field), np.empty(0)
    judged = refused = 0
    for _ in range(rounds):
        brood = _fresh(rng, field)
        if len(best):
            parents = best[rng.integers(len(best), size=_BROOD // 2)]
            brood[: len(parents)] = moves.moved(rng, parents, field, rng.integers(1, 4))
        brood = brood[(abs(brood[:, :3]) <= _LARGEST).all(axis=1)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # refusals are counted below
            errors = _errors(brood, order, field)
        is_judged = np.isfinite(errors)
        judged, refused = judged + int(is_judged.sum()), refused + int(np.isinf(errors).sum())
        best, scores = np.vstack([best, brood[is_judged]]), np.r_[scores, errors[is_judged]]
        kept = np.argsort(-scores, kind="stable")[:_SURVIVORS]
        best, scores = best[kept], scores[kept]
    if not judged:
        return Finding(0, refused, math.inf, ())
    return Finding(judged, refused, float(scores[0]), tuple(x[0].item() for x in _columns(best, field)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--orders", nargs="+", type=int, default=[2, 3, 6], choices=range(2, ctx.cap))
    parser.add_argument("--fields", nargs="+", type=int, default=range(3), help="real, complex z, complex parameters")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=20, help=f"of up to {_BROOD} points, for each order and field")
    options = parser.parse_args()
    print("| order | field | points judged | refused | worst relative error | at |\n|--:|--:|--:|--:|--:|---|")
    has_fault = False
    for order in options.orders:
        for field in options.fields:
            found = climb(order, field, options.seed, options.rounds)
            cells = order, field, f"{found.judged:,}", found.refused, f"{found.error:.2g}", found.point
            print("|", *(f"{cell} |" for cell in cells), flush=True)
            has_fault |= found.refused > 0 or found.error > TOLERANCE
    return int(has_fault)


if __name__ == "__main__":
    sys.exit(main())
