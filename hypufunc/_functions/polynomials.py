"""Jacobi's and Gegenbauer's functions of any degree n. For a whole n ≥ 0 they are the polynomials."""

from dataclasses import replace

from .._lanes.values import Mask, Number
from .._methods.conditions import is_pole
from .._numerics.precision import real_part
from .._related.attempts import related_function
from .._related.symbols import ONE_MINUS_X, ONE_PLUS_X, TWO, Linear, X, parameters
from .._related.terms import Form, Formulas, Term, cos_over_pi, over_gamma, rising, sin_over_pi
from .value import STEPS

n, alpha, beta = parameters(3)


def _about_one(b: Linear, c: Linear) -> Term:
    """F(−n, b; c; (1 − x)/2)/Γ(c)."""
    return Term((-n, b, c), z=ONE_MINUS_X / 2, one_minus_z=ONE_PLUS_X / 2, is_regularized=True)


def _in_square(a: Linear, b: Linear, c: float, absent_if_whole: Linear) -> Term:
    """π F(a, b; c; x²)."""
    return Term((a, b, c), z=X * X, one_minus_z=ONE_MINUS_X * ONE_PLUS_X, pi_power=1, absent_if_whole=absent_if_whole)


#: P = Γ(n + α + 1)/Γ(n + 1) · F(−n, n + α + β + 1; α + 1; (1 − x)/2)/Γ(α + 1) (DLMF 15.9.15, 18.5.7)
_JACOBI = _about_one(n + alpha + beta + 1, alpha + 1)
_JACOBI_FORMS = [
    Form([_JACOBI.times(rising(n + 1, alpha))]),
    # For a polynomial with a whole α < −n, whose series ends before its pole: (α + 1)_n/n! · F.
    Form(
        [
            replace(_JACOBI, is_regularized=False, may_end_before_pole=True).times(
                rising(alpha + 1, n), over_gamma(n + 1)
            )
        ]
    ),
]

#: C = (2α)_n/Γ(n + 1) · F(−n, n + 2α; α + 1/2; (1 − x)/2) (DLMF 15.9.15), with Γ(2α) by the duplication formula 5.5.5.
_GEGENBAUER = _about_one(n + 2 * alpha, alpha + 1 / 2).times(
    rising(n + 1, 2 * alpha - 1), over_gamma(alpha), pi_power=1 / 2, powers={TWO: 1 - 2 * alpha}
)
#: Its even and its odd part (DLMF 14.3.21 with 14.3.11). These hold for a polynomial at every α, and next to x = 0.
_EVEN = _in_square(-n / 2, n / 2 + alpha, 1 / 2, absent_if_whole=(n + 1) / 2).times(
    cos_over_pi(n / 2), rising(alpha, n / 2), over_gamma(n / 2 + 1)
)
_ODD = _in_square((1 - n) / 2, (n + 1) / 2 + alpha, 3 / 2, absent_if_whole=n / 2).times(
    sin_over_pi(n / 2), rising(alpha, (n + 1) / 2), over_gamma((n + 1) / 2), coefficient=2, powers={X: 1}
)


def _at_negative_degree(degree: Number, *_others: Number) -> tuple[Mask, Number]:
    """1/Γ(n + 1) makes both 0 at n = −1, −2, …, as their recurrences assume, whatever the other parameters are."""
    return is_pole(degree) & (real_part(degree) < 0), 0


_RESULT = """x : array_like
        Unless n is whole, the plane is cut along x ≤ −1, where the sign of a zero imaginary part picks the side.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hypufunc.hyp2f1`. For real input, nan where the value is not real."""

JACOBI = related_function(
    "eval_jacobi",
    18,
    "pppz",
    Formulas(_JACOBI_FORMS, _at_negative_degree),
    STEPS,
    path="hypufunc.special:eval_jacobi",
    doc=f"""The Jacobi function P of any degree, as `scipy.special.eval_jacobi` defines it.

    Parameters
    ----------
    n : array_like
        Real or complex. A whole n ≥ 0 gives the polynomial at every alpha and beta, and a whole n < 0 gives 0.
    alpha, beta : array_like
        Real or complex.
    {_RESULT}

    Examples
    --------
    >>> from hypufunc.special import eval_jacobi
    >>> print(eval_jacobi(5, -2, -2, 0.5).round(12))
    0.052734375
    """,
)
GEGENBAUER = related_function(
    "eval_gegenbauer",
    19,
    "ppz",
    Formulas([Form([_GEGENBAUER]), Form([_EVEN, _ODD])], _at_negative_degree),
    STEPS,
    path="hypufunc.special:eval_gegenbauer",
    doc=f"""The Gegenbauer function C of any degree, as `scipy.special.eval_gegenbauer` defines it.

    Parameters
    ----------
    n : array_like
        Real or complex. A whole n ≥ 0 gives the polynomial at every alpha, and a whole n < 0 gives 0.
    alpha : array_like
        Real or complex.
    {_RESULT}

    Examples
    --------
    >>> from hypufunc.special import eval_gegenbauer
    >>> print(eval_gegenbauer(2, -3, 0.7).round(12))
    8.88
    """,
)
