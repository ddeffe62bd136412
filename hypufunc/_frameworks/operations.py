"""The two operations from which a framework builds every derivative. Each fills the framework's own memory."""

from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np

from .. import hyp2f1, hyp2f1_derivative, hyp2f1_gradient, log_hyp2f1, log_hyp2f1_gradient
from .log_derivative import log_derivative
from .subnormals import gradual_underflow


@gradual_underflow()
def derivative(arguments: Sequence[np.ndarray], out: Sequence[np.ndarray], log: bool, order: int) -> None:
    """The derivative in z of F or of log F. Order 0 is the value."""
    if order == 0:
        (log_hyp2f1 if log else hyp2f1)(*arguments, out=out[0])
    elif log:
        out[0][...] = log_derivative(order, arguments).reshape(out[0].shape)
    else:
        hyp2f1_derivative(*arguments, order, out=out[0])


@gradual_underflow()
def gradient(arguments: Sequence[np.ndarray], out: Sequence[np.ndarray], log: bool) -> None:
    """The four partial derivatives of F or of log F."""
    (log_hyp2f1_gradient if log else hyp2f1_gradient)(*arguments, out=tuple(out))


def refuse_second_derivative(*_: Any, **__: Any) -> NoReturn:
    """The rule of differentiation for whatever these two cannot give."""
    raise NotImplementedError(
        "hypufunc has no second derivative of 2F1 that involves a, b or c: only those in z alone go beyond the first"
    )
