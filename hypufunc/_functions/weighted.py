"""F times powers of z and 1 − z, and F at an argument that is given by its distance from 1."""

from .._related.attempts import related_function
from .._related.symbols import ONE_MINUS_X, X, parameters
from .._related.terms import Form, Formulas, Term
from .value import STEPS

a, b, c, p, q = parameters(5)

#: z^p (1 − z)^q F(a, b; c; z)
_WEIGHTED = Term((a, b, c), z=X, one_minus_z=ONE_MINUS_X, powers={X: p, ONE_MINUS_X: q}, may_end_before_pole=True)
#: F(a, b; c; 1 − u)
_AT_ONE_MINUS = Term((a, b, c), z=ONE_MINUS_X, one_minus_z=X, may_end_before_pole=True)

WEIGHTED = related_function(
    "hyp2f1_weighted",
    12,
    "pppzpp",
    Formulas([Form([_WEIGHTED])]),
    STEPS,
    path="hypufunc:hyp2f1_weighted",
    doc="""z^p (1 − z)^q 2F1(a, b; c; z), also where one of the three factors overflows or underflows.

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.
    p, q : array_like
        Real or complex exponents. The powers are principal, and on a cut the sign of a zero imaginary part of z picks
        the side. At z = 0 and z = 1 the result is the limit from between them.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hyp2f1`. For real input, nan where the value is not real.

    Examples
    --------
    >>> from hypufunc import hyp2f1_weighted
    >>> print(f"{hyp2f1_weighted(2000, 1, 1, 0.9, 0, 1999):.12g}")  # (1 − z)^1999 (1 − z)^(−2000)
    10
    """,
)
AT_ONE_MINUS = related_function(
    "hyp2f1_at_one_minus",
    13,
    "pppz",
    Formulas([Form([_AT_ONE_MINUS])]),
    STEPS,
    path="hypufunc:hyp2f1_at_one_minus",
    doc="""2F1(a, b; c; 1 − u), with none of the digits of u lost in 1 − u.

    Parameters
    ----------
    a, b, c : array_like
        As for `hyp2f1`.
    u : array_like
        Real or complex. On the cut u < 0, the sign of a zero imaginary part picks the side.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hyp2f1`. For real input, nan where the value is not real.

    Examples
    --------
    >>> from hypufunc import hyp2f1_at_one_minus
    >>> print(hyp2f1_at_one_minus(1, 1, 2, 1e-30).round(10))  # −log(u)/(1 − u)
    69.0775527898
    """,
)
