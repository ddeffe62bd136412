"""`operations.derivatives` as a function that Numba can compile, for PyTensor's Numba back end."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

from .. import hyp2f1, hyp2f1_derivative, hyp2f1_gradient, log_hyp2f1, log_hyp2f1_gradient
from .operations import VARIABLES, is_in_z_alone, new_derivatives


def derivatives(log: bool, names: tuple[str, ...], result: Any) -> Callable[..., Any]:
    """A function of (a, b, c, z) that returns an array of the Numba type `result` for each name; several in a tuple.

    Of the first derivatives, either one or all four must be named.
    """
    order, joined, position = len(names[0]), ",".join(names), VARIABLES.find(names[0])
    value, gradient = (log_hyp2f1, log_hyp2f1_gradient) if log else (hyp2f1, hyp2f1_gradient)
    returned = numba.types.UniTuple(result, len(names)) if len(names) > 1 else result

    def plain(a: Any, b: Any, c: Any, z: Any) -> Any:
        return np.asarray(value(a, b, c, z))

    def in_z(a: Any, b: Any, c: Any, z: Any) -> Any:
        return np.asarray(hyp2f1_derivative(a, b, c, z, order))

    def one_slope(a: Any, b: Any, c: Any, z: Any) -> Any:
        return np.asarray(gradient(a, b, c, z)[position])

    def all_slopes(a: Any, b: Any, c: Any, z: Any) -> Any:
        da, db, dc, dz = gradient(a, b, c, z)
        return np.asarray(da), np.asarray(db), np.asarray(dc), np.asarray(dz)

    def higher(a: Any, b: Any, c: Any, z: Any) -> Any:
        """These are made with NumPy and Arb, in one call of Python for the whole array."""
        with numba.objmode(out=returned):
            out = _in_python((a, b, c, z), log, joined)
        return out

    if order == 0:
        return plain
    if is_in_z_alone(names) and not log:
        return in_z
    if order == 1:
        return one_slope if len(names) == 1 else all_slopes
    return higher


def _in_python(arguments: tuple[np.ndarray, ...], log: bool, names: str) -> Any:
    out = new_derivatives(arguments, log, names.split(","))
    return out if len(out) > 1 else out[0]
