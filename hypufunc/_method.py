"""The codes by which results say how they were computed."""

from enum import IntEnum


class Method(IntEnum):
    """How a point was evaluated. The codes never change; new ones may be added.

    The names from `MACLAURIN` to `CONFORMAL`, in lower case, are those of `hypufunc.expansions`.

    Examples
    --------
    >>> import hypufunc
    >>> hypufunc.Method(hypufunc.evaluate(1.2, 2.1, 3, 0.25).method)
    <Method.CONFORMAL: 12>
    """

    #: No method gave a value.
    NONE = 0
    MACLAURIN = 1
    PFAFF = 2
    ONE_MINUS_Z = 3
    INVERSE_Z = 4
    INVERSE_ONE_MINUS_Z = 5
    ONE_MINUS_INVERSE_Z = 6
    BUHRING = 7
    ONE_POINT = 8
    TWO_POINT = 9
    THREE_POINT = 10
    MULTI_POINT = 11
    CONFORMAL = 12
    #: The connection formula about 1, or about ∞, summed by the conformal series.
    CONFORMAL_AT_ONE = 13
    CONFORMAL_AT_INFINITY = 14
    #: A closed form, a limit or a convention.
    EXACT = 15
    #: Arb's ball arithmetic.
    ARB = 16
