"""`help` and `inspect.signature` call a ufunc's inputs x1, x2, … Here they get the names that its docstring uses."""

import re
from inspect import Parameter, Signature

import numpy as np

#: NumPy's own keywords, with their defaults.
_KEYWORDS = {"where": True, "casting": "same_kind", "order": "K", "dtype": None, "subok": True, "signature": None}


def name_inputs(ufunc: np.ufunc, doc: str) -> None:
    """The names are the first that `doc` declares, in lines such as ``a, b, c : array_like``.

    Before NumPy 2.2 a ufunc takes no attributes, and keeps NumPy's names. So does one whose `doc` declares none.
    """
    names = ", ".join(re.findall(r"^(\w+(?:, \w+)*) : ", doc, re.MULTILINE)).split(", ")[: ufunc.nin]
    if len(names) < ufunc.nin or not hasattr(ufunc, "__dict__"):
        return
    signature = Signature(
        [
            *(Parameter(name, Parameter.POSITIONAL_ONLY) for name in names),
            Parameter("out", Parameter.POSITIONAL_OR_KEYWORD, default=(None,) * ufunc.nout if ufunc.nout > 1 else None),
            *(Parameter(name, Parameter.KEYWORD_ONLY, default=default) for name, default in _KEYWORDS.items()),
        ]
    )
    vars(ufunc).update(__signature__=signature, __doc__=f"{ufunc.__name__}{signature}\n\n{doc}")
