"""hyp2f1 and its relatives: their signatures and docstrings."""

import inspect

import numpy as np

from ._kernels import layout
from ._kernels.layout import Function
from ._routing import kernels, last_resort
from ._ufunc import workspace
from ._ufunc.numba_api import support_in_numba
from ._ufunc.numpy_api import make_ufunc

workspace.fill_slots_by(kernels.address_of)
last_resort.provide()

#: SciPy's four come first and in its order, which makes the type promotion the same.
_LOOPS = ("dddd", "dddD", "ffff", "fffF", "FFFF", "DDDD")


def _ufunc(name: str, function: Function, doc: str, extra: str = "", outputs: int = 1) -> np.ufunc:
    signatures = [f"{loop}{extra}->{loop[3] * outputs}" for loop in _LOOPS]
    ufunc = make_ufunc(name, inspect.cleandoc(doc), signatures, layout.SIZE, function)
    support_in_numba(ufunc, layout.SIZE, function)
    return ufunc


hyp2f1 = _ufunc(
    "hyp2f1",
    Function.VALUE,
    """The Gauss hypergeometric function 2F1(a, b; c; z).

    A result is within 1e-13, relative, of the true value at the given inputs, or else it is nan and an
    `AccuracyWarning` says why. For \\|a\\|, \\|b\\|, \\|c\\| ≤ 1000 and finite z there is always a result.

    Parameters
    ----------
    a, b, c : array_like
        The parameters, real or complex.
    z : array_like
        The argument. On the cut z > 1, the sign of a zero imaginary part picks the side.

    Returns
    -------
    ndarray or scalar
        Real if all inputs are. As in SciPy, it is inf at a pole of c, and for real z > 1 unless F is a
        polynomial or a rational function.

    See Also
    --------
    evaluate : The same, with the error, the number of terms and the method.

    Examples
    --------
    >>> import numpy as np
    >>> from hypufunc import hyp2f1
    >>> print(hyp2f1(1, 1, 2, [-1, 0.5]).round(12))  # −log(1 − z)/z
    [0.69314718 1.38629436]
    >>> print(hyp2f1(1.2, 2.1, 3, np.exp(1j * np.pi / 3)).round(10))
    (0.6779757275+0.8212947579j)
    """,
)

hyp2f1_regularized = _ufunc(
    "hyp2f1_regularized",
    Function.REGULARIZED,
    """2F1(a, b; c; z)/Γ(c), which is finite and smooth through c = 0, −1, −2, …

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hyp2f1`.

    Examples
    --------
    >>> from hypufunc import hyp2f1_regularized
    >>> print(hyp2f1_regularized(1, 1, 0, 0.5).round(12))  # z/(1 − z)²
    2.0
    """,
)

log_hyp2f1 = _ufunc(
    "log_hyp2f1",
    Function.LOGARITHM,
    """The principal logarithm of 2F1(a, b; c; z).

    It is within 1e-13, relative, also where F overflows, underflows or is next to 1.

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.

    Returns
    -------
    ndarray or scalar
        For real input, nan where F < 0, as from `numpy.log`.

    Examples
    --------
    >>> from hypufunc import log_hyp2f1
    >>> print(log_hyp2f1(900.5, 2, 2, 0.9).round(8))  # −900.5 log(1 − z)
    2073.47787624
    """,
)

hyp2f1_derivative = _ufunc(
    "hyp2f1_derivative",
    Function.DERIVATIVE,
    """The n-th derivative of 2F1(a, b; c; z) with respect to z.

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.
    n : array_like of int
        The order, 0 or more.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hyp2f1`.

    Raises
    ------
    ValueError
        If n is negative.

    Examples
    --------
    >>> from hypufunc import hyp2f1_derivative
    >>> print(hyp2f1_derivative(1, 2, 2, 0.5, [0, 1, 2]).round(12))  # of 1/(1 − z)
    [ 2.  4. 16.]
    """,
    extra=np.dtype(np.int64).char,
)

hyp2f1_gradient = _ufunc(
    "hyp2f1_gradient",
    Function.GRADIENT,
    """The partial derivatives of 2F1(a, b; c; z).

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.

    Returns
    -------
    da, db, dc, dz : ndarray or scalar
        Each within 1e-11, relative, or nan with an `AccuracyWarning`. One that does not exist, or is not
        real although the input is, is inf.

    Examples
    --------
    >>> from hypufunc import hyp2f1_gradient
    >>> da, db, dc, dz = hyp2f1_gradient(1, 2, 2, 0.5)
    >>> print(da.round(10), dz.round(10))  # of (1 − z)^(−a)
    1.3862943611 4.0
    """,
    outputs=4,
)

#: (a, b, c, z, rtol) -> value, error, terms, method. One rtol holds for a whole call.
details = make_ufunc("evaluate", "", ["ddddd->ddiB", "dddDd->DdiB", "DDDDd->DdiB"], layout.SIZE, Function.DETAILS)
