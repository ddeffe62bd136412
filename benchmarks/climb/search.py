"""The climb itself: keep the points with the largest ratio of true to estimated error, move them, and go on."""

import math
import sys
import warnings
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

import hypufunc
from hypufunc._routing import judging, watching
from hypufunc._routing.watching import Results

from . import judges, moves
from .moves import OPTION, Points, Z
from .subjects import Sample, Subject, arguments

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
import coincidences

#: The points that are tried in a round, the best that go on, and the others that get Arb's opinion.
_BROOD, _SURVIVORS, _APPEALS = 512, 48, 2
#: No other rung takes a tiny part, so Arb judges this many in a round for the one that does.
_APPEALS_OF_REDUCTION = 24
#: The points of a run that share their parameters.
_TOGETHER = 16
#: Up to this size of the parameters, Arb can check a whole ufunc by formulas of its own.
_CHECKED_SIZE = 300


class Finding(NamedTuple):
    judged: int = 0
    #: The largest true error over its estimate, and where.
    ratio: float = 0
    point: tuple[complex, ...] = ()
    #: The largest true error of a ufunc's result over its tolerance, and where.
    miss: float = 0
    missed: tuple[complex, ...] = ()


def _part(sample: Sample, chosen: NDArray[np.int64]) -> Sample:
    return Sample(sample.points[chosen], sample.problems[chosen], Results(*(x[chosen] for x in sample.results)))


def _judged(subject: Subject, sample: Sample, by_arb: bool) -> NDArray[np.float64]:
    is_gradient = subject.function.endswith("gradient")
    if by_arb:
        judge = judging.by_arb(sample.problems, is_gradient)
    else:
        with watching.closed(subject.slots if subject.length == 1 else ()):
            judge = judges.by_ladder(sample.problems, subject.field, is_gradient)
    return judging.ratios(sample.results, judge, subject.function == "hyp2f1")


def _brood(rng: Generator, subject: Subject, parents: Points) -> Points:
    points = moves.fresh(rng, _BROOD, subject.field)
    if subject.name in moves.INTO_DOMAIN:
        points = moves.INTO_DOMAIN[subject.name](rng, points, subject.field)
    if len(parents):
        children = parents[(rng.random(_BROOD) ** 2 * len(parents)).astype(int)]
        points[_BROOD // 8 :] = moves.moved(rng, children, subject.field, rng.integers(1, 4))[_BROOD // 8 :]
    if subject.length > 1:
        first = np.repeat(points[:: _TOGETHER * (4 if subject.length > 1000 else 1)], _TOGETHER, axis=0)
        others = rng.permutation(points)[: len(first)]
        first[:, Z] = np.where(
            rng.random(len(first)) < 0.5, moves.moved(rng, first, subject.field, 3)[:, Z], others[:, Z]
        )
        return first
    return rng.permutation(points)


def _point(subject: Subject, row: Points) -> tuple[complex, ...]:
    own = [complex(row[OPTION])] if subject.function == "by_name" else []
    return *(x.item() for x in arguments(row, subject.field)), *own


def _miss(subject: Subject, row: Points) -> float:
    """Of the ufunc itself, with its first and last steps."""
    a, b, c, z = point = _point(subject, row)
    is_at_limit = (z.imag == 0 and z.real >= 1) or (c.imag == 0 and c.real <= 0 and c.real == round(c.real))
    if max(abs(a), abs(b), abs(c)) > _CHECKED_SIZE or is_at_limit:
        return 0
    with subject.alone():
        error = coincidences.worst_error(getattr(hypufunc, subject.function), point, [subject.length])
    return 0 if math.isnan(error) else error / coincidences.TOLERANCES[subject.function]


def climb(subject: Subject, seed: int, rounds: int, checks: int = 3) -> Finding:
    """The best few are judged again by Arb at the end."""
    rng = np.random.default_rng([seed, zlib.crc32(repr((*subject[:3], *subject[4:])).encode())])
    best, scores, judged = None, np.empty(0), 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # refusals, and arithmetic on what no rung served
        for _ in range(rounds):
            sample = subject.sample(_brood(rng, subject, best.points if best else np.empty((0, 5), complex)))
            if sample is None:
                continue
            ratios = _judged(subject, sample, by_arb=False)
            unjudged = np.flatnonzero(np.isnan(ratios))[
                : _APPEALS_OF_REDUCTION if subject.name == "reduction" else _APPEALS
            ]
            ratios[unjudged] = _judged(subject, _part(sample, unjudged), by_arb=True)
            judged += int((ratios >= 0).sum())
            if best:
                pairs = zip(best.results, sample.results, strict=True)
                sample = Sample(
                    *map(np.vstack, zip(best[:2], sample[:2], strict=True)), Results(*map(np.vstack, pairs))
                )
            # A point that had no judge still shows where the rung applies.
            scores = np.r_[scores, np.nan_to_num(ratios, nan=-1, posinf=1e300)]
            order = np.argsort(-scores, kind="stable")
            order = order[np.sort(np.unique(sample.points[order, :OPTION], axis=0, return_index=True)[1])][:_SURVIVORS]
            best, scores = _part(sample, order), scores[order]
        if best is None:
            return Finding()
        top = _part(best, np.arange(min(checks, len(scores))))
        again = _judged(subject, top, by_arb=True)
        ratios = np.where(np.isnan(again), scores[: len(again)], again)
        misses = [_miss(subject, row) if subject.function in coincidences.TOLERANCES else 0 for row in top.points]
    worst, missed = (_point(subject, top.points[np.argmax(x)]) for x in (ratios, misses))
    return Finding(judged, max(float(ratios.max()), 0), worst, max(misses), missed)
