"""The n-th derivative of F with respect to z, as a factor times F at raised parameters."""

import math
from typing import Any

import numpy as np

from .._kernels.frame import Frame, Rows
from .._kernels.points import Points
from .._kernels.workspace import FeatureState
from .._lanes.trees import where
from .._methods.parameters.regularization import rising_ratio
from .._numerics.gamma import LARGEST_ARGUMENT
from .._numerics.scaled import Scaled
from .._routing import last_resort
from .._routing.function import Function, Operands, signatures
from .factored import GIVEN, set_problem, steps_of, suits_gamma


class DerivativeState(FeatureState):
    order = Rows()


def _prepare(points: Points) -> None:
    """The n-th derivative is (a)_n (b)_n/(c)_n F(a + n, b + n; c + n; z) (DLMF 15.5.2)."""
    point, n = points.conditions(), points.read(DerivativeState.order)
    a, b, c = points.exact
    is_infinite = point.meets_pole & (n > 0)
    vanishes = (point.degree < n) & ~is_infinite
    is_constant, fits = vanishes | is_infinite, suits_gamma(points) & (n <= LARGEST_ARGUMENT) & (n >= 0)
    factor = rising_ratio(a, b, c, where(fits, n, 0)).scaled
    factor = where(is_constant, Scaled(where(vanishes, 0, math.inf)), factor)
    parameters = where(is_constant, 0, a + n), b + n, c + n
    set_problem(points, parameters, factor, 0, fits | (is_constant & (n >= 0)))


def _prove_factor(point: last_resort.Point) -> Any:
    if (order := point.real(DerivativeState.order)) < 0:
        raise ValueError(f"the order n of a derivative must be 0 or more, not {int(order)}")
    return last_resort.answers().factor([point[rows] for rows in GIVEN], order, True)


DERIVATIVE = Function(
    "hyp2f1_derivative",
    4,
    steps_of("derivative", _prepare, _prove_factor),
    signatures(f"pppz{np.dtype(np.int64).char}->z"),
    Operands((*GIVEN, Frame.z, DerivativeState.order)),
    path="hypufunc:hyp2f1_derivative",
    doc="""The n-th derivative of 2F1(a, b; c; z) with respect to z.

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.
    n : array_like of int
        The order, 0 or more.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hyp2f1`.

    Raises
    ------
    ValueError
        If n is negative.

    Examples
    --------
    >>> from hypufunc import hyp2f1_derivative
    >>> print(hyp2f1_derivative(1, 2, 2, 0.5, [0, 1, 2]).round(12))  # of 1/(1 − z)
    [ 2.  4. 16.]
    """,
)
