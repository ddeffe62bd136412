"""Support for `numba.njit`, or a clear error there if Numba's private parts have changed."""

from typing import Any

import numpy as np

from .importing import after_import

_unsupported: dict[np.ufunc, Exception] = {}


def _refuse_in_numba() -> None:
    import numba
    from numba.extending import typeof_impl

    usual = typeof_impl.dispatch(np.ufunc)

    @typeof_impl.register(np.ufunc)
    def type_of(ufunc: np.ufunc, context: Any) -> Any:
        if ufunc not in _unsupported:
            return usual(ufunc, context)
        raise numba.TypingError(
            f"this release of hypufunc cannot be called inside njit with Numba {numba.__version__} "
            f"({_unsupported[ufunc]!r}). Call {ufunc.__name__} outside, or upgrade hypufunc."
        )


def _register(ufunc: np.ufunc, function: int) -> None:
    try:
        from .numba_api import register

        register(ufunc, function)
    except (ImportError, AttributeError, TypeError) as cause:
        if not _unsupported:
            _refuse_in_numba()
        _unsupported[ufunc] = cause


def support_in_numba(ufunc: np.ufunc, function: int) -> None:
    """Numba takes longer to import than all else, so this waits until the user imports it."""
    after_import("numba", lambda: _register(ufunc, function))
