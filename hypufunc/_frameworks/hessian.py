"""Second derivatives of F and of log F, each within `entries.TOLERANCE`, relative.

There are four ways, from the cheapest up. Each gives estimates with errors, and an entry goes on to the next way until
it is within the tolerance.

| way                                | serves                                       | its error comes from             |
|------------------------------------|----------------------------------------------|----------------------------------|
| formulas, in this file             | z twice; the zeros where a, b or z is 0      | the promise of the ufuncs        |
| `complex_steps`, on the gradient   | real input                                   | the kernel's error, and a check  |
| `second_differences`, of values    | complex input; small entries                 | the values' errors, and two steps|
| Arb, in `_proof.second_partials`   | the rest, such as an entry that is exactly 0 | balls, and two steps             |
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from .. import hyp2f1_derivative
from .._proof.refusal import lock
from .complex_steps import by_complex_steps
from .entries import A, B, Entries, Pair, Z
from .log_derivative import log_derivative
from .refusals import no_warning, one_warning, proved
from .second_differences import by_second_differences

#: Points taken at once: enough for tables to pay, and few enough for the work to stay in the processor's cache.
_BATCH = 8192


@np.errstate(all="ignore")
def hessian(arguments: Sequence[np.ndarray], pairs: Sequence[Pair], log: bool) -> np.ndarray:
    """For each pair i ≤ j of the variables, an array of the broadcast shape in double precision."""
    shape = np.broadcast_shapes(*(x.shape for x in arguments))
    flat = [np.broadcast_to(x.astype(np.result_type(x, float), copy=False), shape).reshape(-1) for x in arguments]
    result = np.empty((len(pairs), flat[0].size), np.result_type(*flat))
    with one_warning():
        for start in range(0, flat[0].size, _BATCH):
            batch = slice(start, start + _BATCH)
            result[:, batch] = _of_batch([x[batch] for x in flat], pairs, log)
    return result.reshape(len(pairs), *shape)


def _of_batch(points: list[np.ndarray], pairs: Sequence[Pair], log: bool) -> list[np.ndarray]:
    a, b, c, z = points
    entries = Entries(points, pairs, log)
    with no_warning():
        if (Z, Z) in pairs:
            # Each keeps a promise that is tighter than the tolerance, or is nan.
            twice_in_z = log_derivative(2, points) if log else hyp2f1_derivative(a, b, c, z, 2)
            entries.offer((Z, Z), twice_in_z, np.zeros(twice_in_z.shape))
        _where_constant(entries)
        if entries.is_real:
            by_complex_steps(entries)
    by_second_differences(entries)
    _by_arb(entries)
    return [entries.values[pair] for pair in pairs]


def _where_constant(entries: Entries) -> None:
    """Where a, b or z is 0, F is 1 whatever the others are. No estimate could show that an entry is exactly 0."""
    for k in A, B, Z:
        if (at := np.flatnonzero(entries.points[k] == 0)).size:
            for pair in (pair for pair in entries.is_open if k not in pair):
                entries.offer(pair, np.zeros(at.size), np.zeros(at.size), at)


def _by_arb(entries: Entries) -> None:
    """Equal points are proved once."""
    known: dict[str, np.ndarray] = {}
    name = f"a second derivative of {'log_' * entries.log}hyp2f1"
    for k in entries.open_points():
        with lock:  # Arb is imported only when a point needs it
            from .._proof import second_partials
        point = tuple(x[k].item() for x in entries.points)
        pairs = [pair for pair, is_open in entries.is_open.items() if is_open[k]]
        if (key := repr((point, pairs))) not in known:
            prove = partial(second_partials.entries, pairs=pairs, is_real=entries.is_real, log=entries.log)
            known[key] = np.broadcast_to(proved(prove, point, name), len(pairs))
        for pair, value in zip(pairs, known[key], strict=True):
            entries.values[pair][k] = value.real if entries.is_real else value
