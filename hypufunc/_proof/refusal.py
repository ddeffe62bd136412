"""The parts of the last resort that callers need before Arb is imported: its errors, its lock and its deadline."""

import math
from contextvars import ContextVar

from .._native.forking import fork_safe_lock

#: Arb's precision is one setting for the whole process, so one thread works with it at a time. The lock is also held
#: while Arb is imported: a child that was forked just then would wait for that import for ever.
lock = fork_safe_lock()
#: A reading of `time.thread_time`. After it, no work is begun on a point that is outside the promised range.
deadline = ContextVar("deadline", default=math.inf)


class Refusal(Exception):
    """The message says why there is no result."""


class AccuracyWarning(RuntimeWarning):
    """A result could not be proved accurate, and is nan.

    A call issues at most one. It names the first such input and the cause.

    Examples
    --------
    >>> import warnings, hypufunc
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     print(hypufunc.hyp2f1(1e15 + 0.5, -1e15 + 0.25, 0.7, 0.5 + 0.8j))
    (nan+nanj)
    >>> caught[0].category is hypufunc.AccuracyWarning
    True
    """

    __module__ = "hypufunc"
