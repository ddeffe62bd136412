"""Ferrers' functions P and Q of degree ν and order μ: Legendre's functions on −1 < x < 1 (DLMF 14.3(i))."""

from .._related.attempts import related_function
from .._related.symbols import ONE_MINUS_X, ONE_PLUS_X, TWO, Linear, X, parameters
from .._related.terms import Form, Formulas, Term, cos_over_pi, gamma, over_gamma, pi_over_sin, rising, sin_over_pi
from .value import STEPS

nu, mu = parameters(2)


def _p(order: Linear, is_reflected: bool = False) -> Term:
    """P(x) = ((1 + x)/(1 − x))^(μ/2) F(ν + 1, −ν; 1 − μ; (1 − x)/2)/Γ(1 − μ) (DLMF 14.3.1); or P(−x)."""
    below, above = (ONE_PLUS_X, ONE_MINUS_X) if is_reflected else (ONE_MINUS_X, ONE_PLUS_X)
    powers = {above / 2: order / 2, below / 2: -order / 2}
    return Term((nu + 1, -nu, 1 - order), z=below / 2, one_minus_z=above / 2, is_regularized=True, powers=powers)


def _series_in_square(a: Linear, b: Linear, c: float) -> Term:
    """2^μ (1 − x²)^(−μ/2) F(a, b; c; x²)."""
    one_minus_square = ONE_MINUS_X * ONE_PLUS_X
    return Term((a, b, c), z=X * X, one_minus_z=one_minus_square, powers={TWO: mu, one_minus_square: -mu / 2})


#: The even and the odd solution, without the ratios of gamma functions in DLMF 14.3.13 and 14.3.14.
_EVEN = _series_in_square(-(nu + mu) / 2, (nu - mu + 1) / 2, 1 / 2).times(pi_power=-1 / 2)
_ODD = _series_in_square((1 - nu - mu) / 2, (nu - mu) / 2 + 1, 3 / 2).times(
    coefficient=2, pi_power=-1 / 2, powers={X: 1}
)
#: And with them.
W1, W2 = _EVEN.times(rising((nu - mu) / 2 + 1, mu - 1 / 2)), _ODD.times(rising((nu - mu + 1) / 2, mu + 1 / 2))

_P_FORMS = [
    Form([_p(mu)]),
    # For an odd P next to x = 0: DLMF 14.3.11, in which the reflection formula has removed the poles.
    Form(
        [
            _EVEN.times(over_gamma((1 - nu - mu) / 2), over_gamma((nu - mu) / 2 + 1), pi_power=1),
            _ODD.times(over_gamma(-(nu + mu) / 2), over_gamma((nu - mu + 1) / 2), coefficient=-1, pi_power=1),
        ]
    ),
]
# Two solutions cancel where both are much larger than Q. The first form has no such trouble unless Q is the smaller
# solution at an end, which takes a half-whole μ at x = 1 or a half-whole ν at x = −1. The others cover those.
_Q_FORMS = [
    # DLMF 14.3.12
    Form(
        [
            W1.times(sin_over_pi((nu + mu) / 2), coefficient=-1 / 2, pi_power=2),
            W2.times(cos_over_pi((nu + mu) / 2), coefficient=1 / 2, pi_power=2),
        ]
    ),
    # DLMF 14.3.2
    Form(
        [
            _p(mu).times(*pi_over_sin(mu), cos_over_pi(mu), coefficient=1 / 2, pi_power=1),
            _p(-mu).times(*pi_over_sin(mu), rising(nu - mu + 1, 2 * mu), coefficient=-1 / 2),
        ]
    ),
    # DLMF 14.9.9, for Re μ ≥ 0
    Form(
        [
            _p(-mu).times(gamma(nu + mu + 1), gamma(mu - nu), cos_over_pi(nu), coefficient=-1 / 2, pi_power=1),
            _p(-mu, True).times(gamma(nu + mu + 1), gamma(mu - nu), cos_over_pi(mu), coefficient=1 / 2, pi_power=1),
        ]
    ),
    # DLMF 14.9.10, for Re μ ≤ 0
    Form(
        [
            _p(mu).times(*pi_over_sin(nu + mu), cos_over_pi(nu + mu), coefficient=1 / 2, pi_power=1),
            _p(mu, True).times(*pi_over_sin(nu + mu), coefficient=-1 / 2),
        ]
    ),
]

_ARGUMENTS = """

    Parameters
    ----------
    nu, mu : array_like
        The degree and the order, real or complex.
    x : array_like
        In the plane that is cut along x ≤ −1 and x ≥ 1. On a cut, the sign of a zero imaginary part picks the side.
        At x = ±1 the result is the limit from between them.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hypufunc.hyp2f1`. For real input, nan where the value is not real.
"""

FERRERS_P = related_function(
    "ferrers_p",
    14,
    "ppz",
    Formulas(_P_FORMS),
    STEPS,
    path="hypufunc.special:ferrers_p",
    doc=f"""Ferrers' function of the first kind (DLMF 14.3.1): the associated Legendre function P on −1 < x < 1.

    It has the Condon–Shortley phase, and equals ``scipy.special.lpmv(mu, nu, x)``.{_ARGUMENTS}
    Examples
    --------
    >>> from hypufunc.special import ferrers_p
    >>> print(ferrers_p(2, [0, 1, 2], 0.6).round(12))
    [ 0.04 -1.44  1.92]
    """,
)
FERRERS_Q = related_function(
    "ferrers_q",
    15,
    "ppz",
    Formulas(_Q_FORMS),
    STEPS,
    path="hypufunc.special:ferrers_q",
    doc=f"""Ferrers' function of the second kind (DLMF 14.3.2): the associated Legendre function Q on −1 < x < 1.

    It is inf at its poles, where nu + mu is a negative integer.{_ARGUMENTS}
    Examples
    --------
    >>> from hypufunc.special import ferrers_q
    >>> print(ferrers_q(0, 0, 0.5).round(12))  # arctanh x
    0.549306144334
    """,
)
