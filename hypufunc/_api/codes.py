"""The codes by which results say how they were computed."""

from enum import IntEnum
from typing import Any, cast

from .._methods.catalogue import METHODS

_CODES = {method.name.upper(): method.code for method in sorted(METHODS, key=lambda method: method.code)}
Method: Any = cast(Any, IntEnum)("Method", _CODES, module="hypufunc")
Method.__doc__ = """How a point was evaluated. The codes never change; new ones may be added.

    The names from `MACLAURIN` to `CONFORMAL`, in lower case, are those of `hypufunc.expansions`.

    Attributes
    ----------
{}

    Examples
    --------
    >>> import hypufunc
    >>> hypufunc.Method(hypufunc.evaluate(1.2, 2.1, 3, 0.6j).method)
    <Method.CONFORMAL: 12>
    """.format("\n".join(f"    {method.name.upper()}\n        {method.summary}" for method in METHODS))
