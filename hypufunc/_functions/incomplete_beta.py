"""The logarithm of the regularized incomplete beta function I_x(a, b).

Either tail is a series of positive terms, and I_x(a, b) = 1 − I_(1−x)(b, a) (DLMF 8.17.4). The tail on x's side of
(a + 1)/(a + b + 2) converges faster, and is tried first. If that tail is next to 1, as it is for a tiny shape, its
logarithm misses the tolerance and the other tail serves.
"""

import math

from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number
from .._related.attempts import related_function
from .._related.symbols import ONE_MINUS_X, Linear, Monomial, X, parameters
from .._related.terms import Form, Formulas, Term, gamma, over_gamma
from .logarithm import STEPS

a, b = parameters(2)


def _tail(near: Linear, far: Linear, x: Monomial, one_minus_x: Monomial) -> Term:
    """I_x(a, b) = x^a (1 − x)^b Γ(a + b)/(Γ(a + 1) Γ(b)) · F(1, a + b; a + 1; x) (DLMF 8.17.8).

    Pfaff's transformation keeps the first parameter. With the 1 there, its F changes slowly however large a and b are.
    """
    factors = gamma(near + far), over_gamma(near + 1), over_gamma(far)
    return Term((1, near + far, near + 1), x, one_minus_x, factors=factors, powers={x: near, one_minus_x: far})


def _is_low(a: Lanes, b: Lanes, x: Lanes) -> Mask:
    return x * (a + b + 2) <= a + 1


def _is_high(a: Lanes, b: Lanes, x: Lanes) -> Mask:
    return ~_is_low(a, b, x)


def _as_in_scipy(a: Lanes, b: Lanes, x: Lanes) -> tuple[Mask, Number]:
    """I itself, at the edges of its domain and outside it. A shape of 0 or inf puts all the mass at one end."""
    at_zero, at_one = a.same(0) | b.same(math.inf), b.same(0) | a.same(math.inf)
    is_undefined = (a < 0) | (b < 0) | (x < 0) | (x > 1) | (at_zero & at_one)
    value = where(is_undefined, math.nan, where(x.same(1) | (at_zero & (x > 0)), 1, 0))
    return is_undefined | at_zero | at_one | x.same(0) | x.same(1), value


_LOWER, _UPPER = [_tail(a, b, X, ONE_MINUS_X)], [_tail(b, a, ONE_MINUS_X, X).times(coefficient=-1)]
_FORMS = [Form(_LOWER, is_preferred=_is_low), Form(_UPPER, offset=1), Form(_LOWER, is_preferred=_is_high)]

LOG_BETAINC = related_function(
    "log_betainc",
    20,
    "ppz",
    Formulas(_FORMS, _as_in_scipy),
    STEPS,
    is_real=True,
    path="hypufunc.special:log_betainc",
    doc="""The logarithm of the regularized incomplete beta function, `scipy.special.betainc`, in both of its tails.

    Parameters
    ----------
    a, b : array_like
        Real shapes, from 0 to 1e9.
    x : array_like
        From 0 to 1.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hypufunc.hyp2f1`. As in SciPy, it is nan outside the domain.

    Examples
    --------
    >>> from hypufunc.special import log_betainc
    >>> print(log_betainc(200, 6, 0.01).round(9))  # the function itself underflows
    -899.305620775
    """,
)
