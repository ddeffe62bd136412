"""Second derivatives of F and of log F, to `entries.TOLERANCE`.

Each way gives estimates with errors, and an entry goes on to the next way until it is within the tolerance: formulas,
complex steps for real input, differences in double-double, and Arb.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from importlib import import_module

import numpy as np

from .. import hyp2f1_derivative
from .._proof.refusal import AccuracyWarning, Refusal, lock
from .._routing.last_resort import Part, Whole, in_time, part
from .complex_steps import by_complex_steps
from .entries import TINY, A, B, Entries, Pair, Z
from .second_differences import by_second_differences

#: Points taken at once: enough for tables to pay, and few enough for the work to stay in the processor's cache.
_BATCH = 8192
#: The promise of `hyp2f1_derivative`.
_VALUE_ERROR = 1e-13


@np.errstate(all="ignore")
def hessian(arguments: Sequence[np.ndarray], pairs: Sequence[Pair], log: bool) -> np.ndarray:
    """For each pair i ≤ j of the variables, an array of the broadcast shape in double precision."""
    shape = np.broadcast_shapes(*(x.shape for x in arguments))
    flat = [np.broadcast_to(x.astype(np.result_type(x, float), copy=False), shape).reshape(-1) for x in arguments]
    result = np.empty((len(pairs), flat[0].size), np.result_type(*flat))
    with _collected_warnings(whole := Whole()) as messages:
        for start in range(0, flat[0].size, _BATCH):
            batch = slice(start, start + _BATCH)
            result[:, batch] = _of_batch([x[batch] for x in flat], pairs, log, whole, messages)
    if messages:
        warnings.warn(messages[0], AccuracyWarning, stacklevel=1)
    return result.reshape(len(pairs), *shape)


@contextmanager
def _collected_warnings(whole: Whole) -> Iterator[list[str]]:
    """`warnings.catch_warnings` would not do, since it acts on all threads."""
    token = part.set(current := Part(whole))
    try:
        yield current.warnings
    finally:
        part.reset(token)


def _of_batch(
    points: list[np.ndarray], pairs: Sequence[Pair], log: bool, whole: Whole, messages: list[str]
) -> list[np.ndarray]:
    entries = Entries(points, pairs, log)
    # A point that is refused on the way is not the user's, and the next way takes over.
    with _collected_warnings(whole):
        if (Z, Z) in pairs:
            entries.offer((Z, Z), *_twice_in_z(points, log))
        _where_constant(entries)
        if entries.is_real:
            by_complex_steps(entries)
    by_second_differences(entries)
    _by_arb(entries, messages)
    return [entries.values[pair] for pair in pairs]


def _where_constant(entries: Entries) -> None:
    """Where a, b or z is 0, F is 1 whatever the others are. No estimate could show that an entry is exactly 0."""
    for k in A, B, Z:
        if (at := np.flatnonzero(entries.points[k] == 0)).size:
            for pair in (pair for pair in entries.is_open if k not in pair):
                entries.offer(pair, np.zeros(at.size), np.zeros(at.size), at)


def _twice_in_z(points: list[np.ndarray], log: bool) -> tuple[np.ndarray, np.ndarray]:
    second = hyp2f1_derivative(*points, 2)
    if not log:
        return second, np.zeros(second.shape)
    value, first = (hyp2f1_derivative(*points, n) for n in (0, 1))
    ratio, square = second / value, (first / value) ** 2
    # A derivative that underflows has an absolute error.
    error = 4 * _VALUE_ERROR * (abs(ratio) + abs(square)) + np.spacing(0) * (1 + 2 * abs(first / value)) / abs(value)
    error[(points[Z] == 1) & np.isinf(second) & np.isfinite(first)] = 0
    return ratio - square, np.where((abs(value) >= TINY) & np.isfinite(value), error, np.inf)


def _by_arb(entries: Entries, messages: list[str]) -> None:
    """Equal points are proved once."""
    known: dict[str, list[complex] | Refusal] = {}
    for k in entries.open_points():
        with lock:  # Arb is imported only when a point needs it
            proof = import_module(".._proof.second_partials", __package__)
        point, pairs = tuple(x[k].item() for x in entries.points), [p for p, x in entries.is_open.items() if x[k]]
        if (key := repr((point, pairs))) not in known:
            known[key] = in_time(partial(proof.entries, pairs=pairs, is_real=entries.is_real, log=entries.log), point)
        if isinstance(values := known[key], Refusal):
            message = f"a second derivative of {'log_' * entries.log}hyp2f1{point} is nan: {values}"
            messages.append(f"{message}. Other points of this call may be nan too.")
            values = [complex(np.nan, np.nan)] * len(pairs)
        for pair, value in zip(pairs, values, strict=True):
            entries.values[pair][k] = value.real if entries.is_real else value
