"""XLA has the processor flush subnormal numbers to zero, in its callbacks too.

The error estimates count on gradual underflow, and so do the constants of a kernel that is compiled on first use and
then cached.
"""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_LIBC = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
#: 256 bytes for C's opaque `fenv_t`, which has 32 on x86-64.
_Environment = ctypes.c_uint64 * 32


def _environment() -> ctypes.Array:
    environment = _Environment()
    _LIBC.fegetenv(environment)
    return environment


#: In place of `FE_DFL_ENV`, a macro that differs between C libraries.
_AT_IMPORT = _environment()


@contextmanager
def gradual_underflow() -> Iterator[None]:
    """Run with the floating-point settings that the process had at import, and then restore the caller's."""
    callers = _environment()
    _LIBC.fesetenv(_AT_IMPORT)
    try:
        yield
    finally:
        _LIBC.fesetenv(callers)
