"""Values together with how they were reached."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .codes import Method
from .elementwise import Elementwise

_NAME_OF_CODE = {method.value: method.name.lower() for method in Method}
#: Indexed by the code.
_NAMES = np.array([_NAME_OF_CODE.get(code, "") for code in range(max(_NAME_OF_CODE) + 1)])


def _names(codes: NDArray[np.uint8]) -> list[NDArray[np.str_]]:
    return [np.asarray(_NAMES[codes])]


def _name_types(_codes: np.dtype[Any]) -> list[DTypeLike]:
    return [_NAMES.dtype]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What `evaluate` returns, and an expansion with ``full_output=True``.

    Each attribute has the broadcast shape of the inputs, and is a scalar if they all are. For xarray, pandas, dask or
    masked input it is of the kind that `hyp2f1` would return: labelled, lazy or masked.

    Attributes
    ----------
    value : ndarray of float64 or complex128
        F, or the sum of the expansion.
    error : ndarray of float64
        An estimate of the absolute error that errs on the high side; inf where there is none.
    terms : ndarray of int32
        How many terms were summed: of the longer series, if there are two. 0 if no series was.
    method : ndarray of uint8
        Codes of `Method`.

    Examples
    --------
    >>> import hypufunc
    >>> result = hypufunc.evaluate(1.2, 2.1, 3, [0.25, -2, 0.5 + 1j], methods=["maclaurin", "pfaff"])
    >>> result.method_name.tolist()
    ['maclaurin', 'pfaff', 'none']
    """

    __module__ = "hypufunc"

    value: NDArray[np.float64] | NDArray[np.complex128]
    error: NDArray[np.float64]
    terms: NDArray[np.int32]
    method: NDArray[np.uint8]

    @property
    def method_name(self) -> NDArray[np.str_]:
        """The names of the methods, in lower case."""
        return Elementwise(_names, 1, 1, _name_types)(self.method)

    def __repr__(self) -> str:
        """One attribute to a line, with the methods by name."""
        lines = []
        for name in "value", "error", "terms", "method_name":
            x, start = getattr(self, name), f"    {name}="
            text = repr(x.item() if isinstance(x, np.generic) else x)
            lines.append(start + text.replace("\n", "\n" + " " * len(start)) + ",")
        return "\n".join(["Result(", *lines, ")"])


def result_types(is_complex: bool) -> list[DTypeLike]:
    """Of the attributes of a `Result`, in their order."""
    return [np.complex128 if is_complex else np.float64, np.float64, np.int32, np.uint8]
