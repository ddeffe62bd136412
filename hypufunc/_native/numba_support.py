"""Support for `numba.njit`, or a clear error there if Numba's private parts have changed."""

from typing import Any

import numba
import numpy as np
from numba.extending import typeof_impl

_unsupported: dict[np.ufunc, Exception] = {}


def _refuse_in_numba() -> None:
    usual = typeof_impl.dispatch(np.ufunc)

    @typeof_impl.register(np.ufunc)
    def type_of(ufunc: np.ufunc, context: Any) -> Any:
        if ufunc not in _unsupported:
            return usual(ufunc, context)
        raise numba.TypingError(
            f"this release of hypufunc cannot be called inside njit with Numba {numba.__version__} "
            f"({_unsupported[ufunc]!r}). Call {ufunc.__name__} outside, or upgrade hypufunc."
        )


def support_in_numba(ufunc: np.ufunc, function: int) -> None:
    try:
        from .numba_api import register

        register(ufunc, function)
    except (ImportError, AttributeError, TypeError) as cause:
        if not _unsupported:
            _refuse_in_numba()
        _unsupported[ufunc] = cause
