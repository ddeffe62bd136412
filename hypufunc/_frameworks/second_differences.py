"""Second derivatives by central differences (DLMF 3.4.23) of values in double-double. Along a line x + t v,

    D(v) = F(x + v) − 2 F(x) + F(x − v) = vᵀ H v + O(|v|⁴).

A step h_i along an axis gives H_ii h_i². A mixed entry comes from the diagonal of two axes:

    2 H_ij h_i h_j = D(h_i e_i + h_j e_j) − D(h_i e_i) − D(h_j e_j).

The truncation error goes like h², so it is a third of the distance to the result of twice the step; the whole distance
is counted. The values' own errors are added. Steps are powers of two, and a point where x ± v is rounded stays open.
"""

from typing import NamedTuple

import numpy as np

from .._api.ufuncs import wide
from .entries import TOLERANCE, Entries, Pair, distance_to_pole

#: Steps, relative to a variable's scale, in the order in which they are tried. The first suits most entries, the larger
#: ones a tiny entry, and the smaller ones a steep F.
_STEPS = 2.0**-24, 2.0**-18, 2.0**-30, 2.0**-12, 2.0**-36
#: The nodes on a line, in steps. Even rows go up and odd rows down.
_MULTIPLES = np.array([[1], [-1], [2], [-2]])
#: With a binary exponent beyond this, any float64 becomes inf or 0.
_FAR_OUT_OF_RANGE = 5000


class _Difference(NamedTuple):
    """Along one line, at each point. It is nan where the line is not wanted."""

    #: D(v).
    fine: np.ndarray
    #: D(2v)/4.
    coarse: np.ndarray
    #: What the errors of the values, and the roundings, add to D(v).
    noise: np.ndarray


def by_second_differences(entries: Entries) -> None:
    for step in _STEPS:
        if (at := entries.open_points()).size:
            _try(entries, step, at)


def _try(entries: Entries, step: float, at: np.ndarray) -> None:
    """Offer the open entries of the points `at`, from one relative step."""
    a, b, c, z = points = [x[at] for x in entries.points]
    scales = np.array([np.maximum(abs(a), 1), np.maximum(abs(b), 1), distance_to_pole(c), abs(1 - z)])
    steps = step * np.exp2(np.floor(np.log2(scales)))
    is_open = {pair: mask for pair, x in entries.is_open.items() if (mask := x[at]).any()}
    # The line (i, i) is an axis, and (i, j) a diagonal. Each is wanted where an open entry needs it.
    lines = {
        (i, j): np.any([mask for pair, mask in is_open.items() if {i, j} <= {*pair}], axis=0)
        for i, j in {*is_open, *((k, k) for pair in is_open for k in pair)}
    }
    differences, exponent = _along(lines, points, steps, entries.log)
    for i, j in is_open:
        fine, coarse, noise = differences[i, j]
        if i != j:
            first, second = differences[i, i], differences[j, j]
            fine, coarse = (fine - first.fine - second.fine) / 2, (coarse - first.coarse - second.coarse) / 2
            noise = (noise + first.noise + second.noise) / 2
        # The product of the steps may be out of range, so only their exponents are used.
        power = exponent - np.log2(steps[i]) - np.log2(steps[j])
        value, error = _scaled(fine, power), abs(coarse - fine) + 2 * noise.real
        overflows = np.isinf(value) & (error < TOLERANCE * abs(fine))
        entries.offer((i, j), value, np.where(overflows, 0, _scaled(error, power)), at)


def _along(
    lines: dict[Pair, np.ndarray], points: list[np.ndarray], steps: np.ndarray, log: bool
) -> tuple[dict[Pair, _Difference], np.ndarray]:
    """The difference of F or of log F along each line, and the binary exponent by which all are to be scaled."""
    line, point = np.nonzero(list(lines.values()))
    is_moved = np.array([[k in pair for pair in lines] for k in range(4)])[:, line]
    nodes, is_exact = [], True
    for x, step in zip(points, steps[:, point] * is_moved, strict=True):
        nodes.append(node := np.repeat(x[None, point], 4, axis=0))
        node.real += (move := _MULTIPLES * step)  # a complex sum would lose the sign of a zero imaginary part
        is_exact = is_exact & (node.real - x.real[point] == move) & (node.real - move == x.real[point])
    # Each of `centre` and `around` is a high part, a low part and an error.
    *centre, exponent = wide(*points)
    *around, exponents = wide(*nodes)
    # A logarithm's second difference cancels, so its few operations take the longest float there is.
    kind = np.longdouble if log else np.float64
    rounding = 8 * np.finfo(kind).eps
    high, low, error = (_scaled(x, exponents - exponent[point]).astype(np.result_type(x, kind)) for x in around)
    value, value_low, value_error = (x[point] for x in centre)
    # From here on, high + low is F at a node less F at the centre.
    high, rest = _two_sum(high, -value)
    low, error = low - value_low + rest, np.where(is_exact, error + value_error, np.nan)
    fine, doubled = (high[::2] + high[1::2]) + (low[::2] + low[1::2])
    noise = error.sum(axis=0) + rounding * (abs(fine) + abs(low[0]) + abs(low[1]))
    if log:
        # F(x + h) F(x − h)/F(x)² − 1 is the second difference of log F, to within its own square.
        value = value.astype(high.dtype) + value_low
        up, down, far_up, far_down = (high + low) / value
        fine, doubled = fine / value + up * down, doubled / value + far_up * far_down
        noise = noise / abs(value) * (1 + abs(up) + abs(down)) + rounding * abs(up * down)
    results = np.full((len(lines), 3, len(points[0])), np.nan, centre[0].dtype)
    results[line, :, point] = np.stack([fine, doubled / 4, noise + np.finfo(float).eps * abs(fine)], axis=1)
    differences = {pair: _Difference(*rows) for pair, rows in zip(lines, results, strict=True)}
    return differences, 0 * exponent if log else exponent


def _two_sum(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sum, and what rounding took from it (Knuth)."""
    total = x + y
    taken = total - x
    return total, (x - (total - taken)) + (y - taken)


def _scaled(x: np.ndarray, power: np.ndarray) -> np.ndarray:
    """x 2^power, for a power of any size."""
    whole = np.fmax(np.fmin(power, _FAR_OUT_OF_RANGE), -_FAR_OUT_OF_RANGE).astype(int)
    result = np.ldexp(x.real, whole).astype(x.dtype, copy=False)
    if np.iscomplexobj(x):
        result.imag = np.ldexp(x.imag, whole)
    return result
