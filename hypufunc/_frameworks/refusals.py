"""One warning and one time limit for a derivative that is made from several ufunc calls, and from Arb."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from .._proof.refusal import AccuracyWarning, Refusal
from .._routing.last_resort import Part, Whole, in_time, part


@contextmanager
def _within(current: Part) -> Iterator[None]:
    """The ufuncs hand their warnings to `current`. `warnings.catch_warnings` would act on all threads."""
    token = part.set(current)
    try:
        yield
    finally:
        part.reset(token)


@contextmanager
def one_warning() -> Iterator[None]:
    """Of the refusals within, the first is issued as a warning at the end. If it is nested, the outer one decides."""
    if part.get() is not None:
        yield
        return
    with _within(current := Part(Whole())):
        yield
    if current.warnings:
        warnings.warn(current.warnings[0], AccuracyWarning, stacklevel=1)


@contextmanager
def no_warning() -> Iterator[None]:
    """Within `one_warning`, for a step whose refused points go on to another step."""
    with _within(Part(_current().whole)):
        yield


def _current() -> Part:
    current = part.get()
    assert current is not None, "only within `one_warning`"
    return current


def proved(prove: Callable[[Any], Any], point: tuple[complex, ...], name: str) -> Any:
    """Within `one_warning`: `prove(point)`, or nan if Arb refuses. `name` says what was asked for."""
    answer = in_time(prove, point)
    if isinstance(answer, Refusal):
        _current().warnings.append(f"{name}{point} is nan: {answer}. Other points of this call may be nan too.")
        return complex(math.nan, math.nan)
    return answer
