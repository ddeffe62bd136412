"""The associated Legendre functions P and Q of degree ν and order μ, on x > 1 (DLMF 14.3(ii))."""

from .._related.attempts import related_function
from .._related.symbols import MINUS_ONE, ONE_MINUS_X, ONE_PLUS_X, TWO, Linear, X
from .._related.terms import Form, Formulas, Term, gamma
from .ferrers import W1, W2, mu, nu
from .value import STEPS

_X_MINUS_ONE = -ONE_MINUS_X

#: P = ((x + 1)/(x − 1))^(μ/2) F(ν + 1, −ν; 1 − μ; (1 − x)/2)/Γ(1 − μ) (DLMF 14.3.6)
_P = Term(
    (nu + 1, -nu, 1 - mu),
    z=ONE_MINUS_X / 2,
    one_minus_z=ONE_PLUS_X / 2,
    is_regularized=True,
    powers={ONE_PLUS_X / 2: mu / 2, _X_MINUS_ONE / 2: -mu / 2},
)
#: Q = e^(iπμ) √π Γ(ν + μ + 1) (x² − 1)^(μ/2) 2^(−ν−1) x^(−ν−μ−1) F(…; ν + 3/2; 1/x²)/Γ(ν + 3/2) (DLMF 14.3.7)
_Q = Term(
    ((nu + mu) / 2 + 1, (nu + mu + 1) / 2, nu + 3 / 2),
    z=1 / (X * X),
    one_minus_z=_X_MINUS_ONE * ONE_PLUS_X / (X * X),
    is_regularized=True,
    pi_power=1 / 2,
    factors=[gamma(nu + mu + 1)],
    powers={MINUS_ONE: mu, TWO: -nu - 1, _X_MINUS_ONE: mu / 2, ONE_PLUS_X: mu / 2, X: -nu - mu - 1},
)


def _from_ferrers(solution: Term, half_turns: Linear) -> Term:
    """(π/2) e^(iπμ) e^(∓iπ half_turns) times a solution. For Im x ≷ 0, (x − 1)/(1 − x) = e^(±iπ)."""
    powers = {MINUS_ONE: mu, _X_MINUS_ONE: -half_turns, ONE_MINUS_X: half_turns}
    return solution.times(coefficient=1 / 2, pi_power=1, powers=powers)


#: For x next to 0, and for the poles of Γ(ν + μ + 1) that Q does not have: DLMF 14.23.2 with 14.3.11 and 14.3.12.
_Q_IN_SQUARE = Form([_from_ferrers(W1, (nu + 1) / 2), _from_ferrers(W2, nu / 2)])

_ARGUMENTS = """

    Parameters
    ----------
    nu, mu : array_like
        The degree and the order, real or complex.
    x : array_like
        In the plane that is cut along x ≤ 1. On the cut, the sign of a zero imaginary part picks the side. At x = 1 the
        result is the limit from above, and at x = −1 that from below.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hypufunc.hyp2f1`. For real input, nan where the value is not real.
"""

LEGENDRE_P = related_function(
    "legendre_p",
    16,
    "ppz",
    Formulas([Form([_P])], lives_outside=True),
    STEPS,
    path="hypufunc.special:legendre_p",
    doc=f"""The associated Legendre function of the first kind on x > 1 (DLMF 14.3.6).

    The degree −1/2 + iτ gives the conical function, and n − 1/2 the toroidal one.{_ARGUMENTS}
    Examples
    --------
    >>> from hypufunc.special import legendre_p
    >>> print(legendre_p(3, 2, [1, 2]).round(12))  # 15 x (x² − 1)
    [ 0. 90.]
    """,
)
LEGENDRE_Q = related_function(
    "legendre_q",
    17,
    "ppz",
    Formulas([Form([_Q]), _Q_IN_SQUARE], lives_outside=True),
    STEPS,
    path="hypufunc.special:legendre_q",
    doc=f"""The associated Legendre function of the second kind on x > 1 (DLMF 14.3.7).

    It has the factor exp(iπ mu), so an order that is not whole needs complex input. It is inf at its poles, where
    nu + mu is a negative integer.{_ARGUMENTS}
    Examples
    --------
    >>> from hypufunc.special import legendre_q
    >>> print(legendre_q(0, 0, 2).round(12))  # arctanh(1/x)
    0.549306144334
    """,
)
