"""Calls of random shape, size and place, timed against each compiled peer that gets them right."""

import warnings
from typing import Any

import numpy as np
import scipy.special
from peers import cfsem_hyp2f1, in_complex
from timing import figure, nanoseconds, row, table

import hypufunc

_LENGTHS, _CALLS = (1, 3, 10, 30, 300, 3000), 500
#: A peer may miss the promise by this error, and still count.
_FAIR_ERROR = 1e-10
#: A short call is repeated until it has this number of points, since the clock is too coarse for one.
_TIMED_POINTS = 200


def _random_call(rng: np.random.Generator, length: int) -> tuple[Any, ...]:
    abc = rng.uniform(rng.choice([-1, 0, 0, 0]), 1, (3, length)) * 10 ** rng.uniform(0.3, 2.8)
    if rng.random() < 0.25:
        abc = np.ceil(2 * abc) / 2
    if rng.random() < 0.25:
        abc[0] = -np.ceil(abs(abc[0]))
    x, y = rng.uniform(-1, 1, (2, length))
    z = [0.2 * x, abs(x), -3 * 30**x, 3 * (x + 1j * y)][rng.integers(4)]
    varies = [(0, 0, 0, 1), (0, 0, 0, 1), (1, 0, 0, 0), (1, 1, 1, 1)][rng.integers(4)]
    return tuple(p if does and length > 1 else p[0].item() for p, does in zip((*abc, z), varies, strict=True))


def _lead(call: tuple[Any, ...], peer: Any, peers_call: tuple[Any, ...]) -> float:
    """How many times as fast hypufunc is, or nan if the peer is wrong."""
    values = hypufunc.hyp2f1(*call)
    if not np.allclose(peer(*peers_call), values, rtol=_FAIR_ERROR, atol=0):
        return np.nan
    repeats = -(-_TIMED_POINTS // np.size(values))
    ours, theirs = nanoseconds((hypufunc.hyp2f1, [call] * repeats), (peer, [peers_call] * repeats), rounds=4)
    return theirs / ours


def _summary(leads: np.ndarray) -> list[str]:
    right = leads[~np.isnan(leads)]
    mean = np.exp(np.log(right).mean())
    return [f"{right.size / leads.size:.0%}", figure(mean), f"{(right < 1).mean():.0%}", figure(right.min())]


def race() -> None:
    rng = np.random.default_rng(2013)
    columns = "{} right", "× {}", "lost", "worst"
    table("points in a call", *(column.format(peer) for peer in ("SciPy", "cfsem") for column in columns))
    for length in _LENGTHS:
        calls = [_random_call(rng, length) for _ in range(_CALLS)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)
            scipys = [_lead(call, scipy.special.hyp2f1, call) for call in calls]
            cfsems = [_lead(call, cfsem_hyp2f1, other) for call, other in zip(calls, in_complex(calls), strict=True)]
        row(f"{length:,}", *_summary(np.array(scipys)), *_summary(np.array(cfsems)))
