"""Values together with how they were reached."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .codes import Method

_NAMES = np.array([method.name.lower() for method in Method])


@dataclass(frozen=True, eq=False)
class Result:
    """What `evaluate` returns, and an expansion with ``full_output=True``.

    Each attribute has the broadcast shape of the inputs, and is a scalar if they all are.

    Attributes
    ----------
    value : ndarray of float64 or complex128
    error : ndarray of float64
        An estimate of the absolute error that errs on the high side; inf where there is none.
    terms : ndarray of int32
        How many terms were summed: of the longer series, if there are two. 0 if no series was.
    method : ndarray of uint8
        Codes of `Method`.

    Examples
    --------
    >>> import hypufunc
    >>> result = hypufunc.evaluate(1.2, 2.1, 3, [0, 0.25, -30])
    >>> result.method_name.tolist()
    ['exact', 'maclaurin', 'conformal_at_infinity']
    """

    __module__ = "hypufunc"

    value: NDArray[Any]
    error: NDArray[np.float64]
    terms: NDArray[np.int32]
    method: NDArray[np.uint8]

    @property
    def method_name(self) -> NDArray[np.str_]:
        """The names of the methods, in lower case."""
        return _NAMES[self.method]


def result_of(*arrays: NDArray[Any]) -> Result:
    return Result(*(array[()] for array in arrays))
