"""Second derivatives by central differences of values in double-double (DLMF 3.4.23), each with its kernel's error."""

import numpy as np

from .._api.ufuncs import wide
from .entries import TOLERANCE, Entries, Pair, distance_to_pole

#: Shares of a variable's scale. The first suits most entries, larger ones a tiny entry, and smaller ones a steep F.
_STEPS = 2.0**-24, 2.0**-18, 2.0**-30, 2.0**-12, 2.0**-36
_MULTIPLES = np.array([[1], [-1], [2], [-2]])


def by_second_differences(entries: Entries) -> None:
    for step in _STEPS:
        if (at := entries.open_points()).size:
            _try(entries, step, at)


def _try(entries: Entries, step: float, at: np.ndarray) -> None:
    """The error goes like the step's square, so it is a third of the distance from the result of twice the step."""
    a, b, c, z = points = [x[at] for x in entries.points]
    scales = np.array([np.maximum(abs(a), 1), np.maximum(abs(b), 1), distance_to_pole(c), abs(1 - z)])
    steps = step * np.exp2(np.floor(np.log2(scales)))
    is_open = {pair: mask for pair, x in entries.is_open.items() if (mask := x[at]).any()}
    # A mixed entry is what the difference along a diagonal has beyond those along its two axes.
    lines = {
        (i, j): np.any([mask for pair, mask in is_open.items() if {i, j} <= {*pair}], axis=0)
        for i, j in {*is_open, *((k, k) for pair in is_open for k in pair)}
    }
    differences, exponent = _along(lines, points, steps, entries.log)
    for i, j in is_open:
        fine, coarse, noise = differences[i, j]
        if i != j:
            fine, coarse, _ = (differences[i, j] - differences[i, i] - differences[j, j]) / 2
            noise = (noise + differences[i, i][2] + differences[j, j][2]) / 2
        # Steps are powers of two, and their product may be out of range.
        power = exponent - np.log2(steps[i]) - np.log2(steps[j])
        value, error = _scaled(fine, power), abs(coarse - fine) + 2 * noise.real
        overflows = np.isinf(value) & (error < TOLERANCE * abs(fine))
        entries.offer((i, j), value, np.where(overflows, 0, _scaled(error, power)), at)


def _along(
    lines: dict[Pair, np.ndarray], points: list[np.ndarray], steps: np.ndarray, log: bool
) -> tuple[dict[Pair, np.ndarray], np.ndarray]:
    """For each line: h² times the second derivative along it, from steps of h and of 2h, and the noise of the first.

    They are nan where the line is not wanted, and are to be scaled by 2 to the power that comes with them.
    """
    line, point = np.nonzero(list(lines.values()))
    is_moved = np.array([[k in pair for pair in lines] for k in range(4)])[:, line]
    nodes, is_exact = [], True
    for x, step in zip(points, steps[:, point] * is_moved, strict=True):
        nodes.append(node := np.repeat(x[None, point], 4, axis=0))
        node.real += (move := _MULTIPLES * step)  # a complex sum would lose the sign of a zero imaginary part
        is_exact = is_exact & (node.real - x.real[point] == move) & (node.real - move == x.real[point])
    *centre, exponent = wide(*points)
    *around, exponents = wide(*nodes)
    # A logarithm's second difference cancels, so its few operations take the longest float there is.
    kind = np.longdouble if log else np.float64
    rounding = 8 * np.finfo(kind).eps
    high, low, error = (_scaled(x, exponents - exponent[point]).astype(np.result_type(x, kind)) for x in around)
    value, value_low, value_error = (x[point] for x in centre)
    high, rest = _two_sum(high, -value)
    low, error = low - value_low + rest, np.where(is_exact, error + value_error, np.nan)
    even = (high[::2] + high[1::2]) + (low[::2] + low[1::2])
    noise = error.sum(axis=0) + rounding * (abs(even[0]) + abs(low[0]) + abs(low[1]))
    if log:
        # F(x + h) F(x − h)/F(x)² − 1 is the second difference of log F, to within its own square.
        value = value.astype(high.dtype) + value_low
        up, down = (high[::2] + low[::2]) / value, (high[1::2] + low[1::2]) / value
        even = even / value + up * down
        noise = noise / abs(value) * (1 + abs(up[0]) + abs(down[0])) + rounding * abs(up[0] * down[0])
    results = np.full((len(lines), 3, len(points[0])), np.nan, centre[0].dtype)
    results[line, :, point] = np.stack([even[0], even[1] / 4, noise + np.finfo(float).eps * abs(even[0])], axis=1)
    return dict(zip(lines, results, strict=True)), 0 * exponent if log else exponent


def _two_sum(x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sum, and what rounding took from it (Knuth)."""
    total = x + y
    taken = total - x
    return total, (x - (total - taken)) + (y - taken)


def _scaled(x: np.ndarray, power: np.ndarray) -> np.ndarray:
    """x 2^power, for a power of any size."""
    whole = np.fmax(np.fmin(power, 5000), -5000).astype(int)
    result = np.ldexp(x.real, whole).astype(x.dtype, copy=False)
    if np.iscomplexobj(x):
        result.imag = np.ldexp(x.imag, whole)
    return result
