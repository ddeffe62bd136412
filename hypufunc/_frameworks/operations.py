"""The one operation from which a framework builds every derivative, and its rule of differentiation.

A derivative is named by its variables in alphabetical order: "" is the value, "b" a slope, and "bz" or "zzz" higher
ones. An operation gives several of one order, since they share their work.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .. import hyp2f1, hyp2f1_derivative, hyp2f1_gradient, log_hyp2f1, log_hyp2f1_gradient
from .hessian import hessian
from .log_derivative import log_derivative
from .subnormals import gradual_underflow

VARIABLES = "abcz"
#: The names that ask for the value alone.
VALUE = ("",)
NO_THIRD_DERIVATIVE = (
    "hypufunc has no third derivative of 2F1 that involves a, b or c: only those in z alone go beyond the second"
)


@gradual_underflow()
def derivatives(arguments: Sequence[np.ndarray], out: Sequence[np.ndarray], log: bool, names: Sequence[str]) -> None:
    """Write the named derivatives of F, or of log F, into `out`, which is the framework's own memory."""
    a, b, c, z = arguments
    order = len(names[0])
    if order == 0:
        (log_hyp2f1 if log else hyp2f1)(a, b, c, z, out=out[0])
    elif is_in_z_alone(names) and log:
        out[0][...] = log_derivative(order, arguments).reshape(out[0].shape)
    elif is_in_z_alone(names):
        hyp2f1_derivative(a, b, c, z, order, out=out[0])
    elif order == 1:
        places = dict(zip(names, out, strict=True))
        (log_hyp2f1_gradient if log else hyp2f1_gradient)(a, b, c, z, out=tuple(map(places.get, VARIABLES)))
    else:
        pairs = [(VARIABLES.index(name[0]), VARIABLES.index(name[1])) for name in names]
        for place, entry in zip(out, hessian(arguments, pairs, log), strict=True):
            place[...] = entry


def new_derivatives(arguments: Sequence[Any], log: bool, names: Sequence[str]) -> tuple[np.ndarray, ...]:
    """The same in new arrays, of the type of z."""
    arrays = [np.asarray(x) for x in arguments]
    out = tuple(np.empty(np.broadcast(*arrays).shape, arrays[3].dtype) for _ in names)
    derivatives(arrays, out, log, names)
    return out


def is_in_z_alone(names: Iterable[str]) -> bool:
    return set("".join(names)) <= {"z"}


def exists(name: str) -> bool:
    """Whether hypufunc has this derivative."""
    return len(name) <= 2 or is_in_z_alone([name])


def slope_of(name: str, k: int) -> str:
    """The name of a derivative's slope in the k-th argument."""
    return "".join(sorted(name + VARIABLES[k]))


def slopes_of(names: Iterable[str], asked: Sequence[int]) -> tuple[str, ...]:
    """The names of the derivatives' slopes in the arguments that are asked for.

    No other slope is taken. It would cost time, and if it were inf, its tangent of 0 would turn the sum into nan.
    """
    slopes = sorted({slope_of(name, k) for name in names for k in asked})
    if not all(map(exists, slopes)):
        raise NotImplementedError(NO_THIRD_DERIVATIVE)
    return tuple(slopes)


def loop_types(result: np.dtype, has_complex_parameter: bool) -> tuple[np.dtype, ...]:
    """The types of a, b, c and z. Real parameters stay real beside a complex z, which is the faster loop."""
    parameter = result if has_complex_parameter else np.finfo(result).dtype
    return parameter, parameter, parameter, result
