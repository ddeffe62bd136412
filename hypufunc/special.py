"""Functions that are a factor times 2F1, with its promise: within 1e-13 at the given inputs, or nan with a warning.

All are NumPy ufuncs, and can be called in `numba.njit`.
"""

from ._api.ufuncs import UFUNCS as _UFUNCS

__all__ = ["eval_gegenbauer", "eval_jacobi", "ferrers_p", "ferrers_q", "legendre_p", "legendre_q", "log_betainc"]

ferrers_p = _UFUNCS["ferrers_p"]
ferrers_q = _UFUNCS["ferrers_q"]
legendre_p = _UFUNCS["legendre_p"]
legendre_q = _UFUNCS["legendre_q"]
eval_jacobi = _UFUNCS["eval_jacobi"]
eval_gegenbauer = _UFUNCS["eval_gegenbauer"]
log_betainc = _UFUNCS["log_betainc"]
