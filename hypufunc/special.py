"""Functions that are a factor times 2F1, with its promise: within 1e-13 at the given inputs, or nan with a warning.

All are NumPy ufuncs, and can be called in `numba.njit`.
"""

import typing as _typing

from ._api.ufuncs import UFUNCS as _UFUNCS

if _typing.TYPE_CHECKING:
    from ._api.ufunc_types import Ufunc3, Ufunc4

__all__ = ["eval_gegenbauer", "eval_jacobi", "ferrers_p", "ferrers_q", "legendre_p", "legendre_q", "log_betainc"]

ferrers_p = _typing.cast("Ufunc3", _UFUNCS["ferrers_p"])
ferrers_q = _typing.cast("Ufunc3", _UFUNCS["ferrers_q"])
legendre_p = _typing.cast("Ufunc3", _UFUNCS["legendre_p"])
legendre_q = _typing.cast("Ufunc3", _UFUNCS["legendre_q"])
eval_jacobi = _typing.cast("Ufunc4", _UFUNCS["eval_jacobi"])
eval_gegenbauer = _typing.cast("Ufunc3", _UFUNCS["eval_gegenbauer"])
log_betainc = _typing.cast("Ufunc3", _UFUNCS["log_betainc"])
