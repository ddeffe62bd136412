"""The codes by which results say how they were computed."""

from enum import EnumMeta, IntEnum
from typing import TYPE_CHECKING

from .._methods.catalogue import METHODS

_CODES = {method.name.upper(): method.code for method in sorted(METHODS, key=lambda method: method.code)}
if TYPE_CHECKING:  # a checker cannot see members that come from the catalogue

    class _Members(EnumMeta):
        def __getattr__(cls, name: str) -> "Method": ...

    class Method(IntEnum, metaclass=_Members): ...

else:
    Method = IntEnum("Method", _CODES, module="hypufunc")
Method.__doc__ = """How a point was evaluated. The codes never change; new ones may be added.

    The names from `MACLAURIN` to `CONFORMAL`, in lower case, are those of `hypufunc.expansions`.

    Attributes
    ----------
{}

    Examples
    --------
    >>> import hypufunc
    >>> hypufunc.Method(hypufunc.evaluate(1.2, 2.1, 3, 0).method).name
    'EXACT'
    """.format("\n".join(f"    {method.name.upper()}\n        {method.summary}" for method in METHODS))
