"""Locks that a forked child can use.

A child has only the thread that forked, so a lock that another thread held would stay held for ever. Each lock here is
therefore taken before a fork, and released after it in both processes.
"""

import os
import sys
import threading
from collections.abc import Callable
from typing import Any

_held = threading.local()


def _around_forks(before: Callable[[], Any], after: Callable[[], Any]) -> None:
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=before, after_in_parent=after, after_in_child=after)


def fork_safe_lock() -> threading.RLock:
    """A fork waits for it, so that no child inherits work that is half done."""
    lock = threading.RLock()
    _around_forks(lock.acquire, lock.release)
    return lock


def _take_llvms_lock() -> None:
    """Every call of llvmlite takes this lock, Numba's too. It is private, and is left alone if it is not there."""
    lock: Any = sys.modules.get("llvmlite.binding.ffi")
    for name in ("lib", "_lock", "_lock"):
        lock = getattr(lock, name, None)
    _held.lock = lock if lock and lock.acquire() else None


def _release_llvms_lock() -> None:
    if lock := vars(_held).pop("lock", None):
        lock.release()


# A fork takes the locks in the reverse order of this registration. So this one comes last, as it does in a compile.
_around_forks(_take_llvms_lock, _release_llvms_lock)
