"""Arb's precision is one setting for the whole process, so one thread works with it at a time."""

from .._ufunc.locks import fork_safe_lock

#: Also held while Arb is imported: a child that was forked just then would wait for that import for ever.
lock = fork_safe_lock()


class Refusal(Exception):
    """The message says why there is no result."""
