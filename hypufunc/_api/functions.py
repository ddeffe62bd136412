"""hyp2f1 and its relatives: their signatures and docstrings."""

from .._kernels.workspace import Function
from .ufuncs import make

hyp2f1 = make(
    Function.VALUE,
    """The Gauss hypergeometric function 2F1(a, b; c; z).

    A result is within 1e-13, relative, of the true value at the given inputs, or else it is nan and an
    `AccuracyWarning` says why. For \\|a\\|, \\|b\\|, \\|c\\| ≤ 10,000 and finite z there is always a result.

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

hyp2f1_regularized = make(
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

log_hyp2f1 = make(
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

hyp2f1_derivative = make(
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
)

hyp2f1_gradient = make(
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
)

log_hyp2f1_gradient = make(
    Function.LOG_GRADIENT,
    """The partial derivatives of the logarithm of 2F1(a, b; c; z), also where F overflows or underflows.

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.

    Returns
    -------
    da, db, dc, dz : ndarray or scalar
        As for `hyp2f1_gradient`. For real input they are nan where F < 0, as `log_hyp2f1` is.

    Examples
    --------
    >>> from hypufunc import log_hyp2f1_gradient
    >>> da, db, dc, dz = log_hyp2f1_gradient(900.5, 2, 2, 0.9)
    >>> print(da.round(10), dz.round(7))  # of −a log(1 − z)
    2.302585093 9005.0
    """,
)
