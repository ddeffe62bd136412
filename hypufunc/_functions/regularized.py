"""The regularized function F/Γ(c) (DLMF 15.1.2)."""

import math
from typing import Any

from .._kernels.frame import Frame
from .._kernels.points import Points
from .._lanes.trees import where
from .._numerics.gamma import reciprocal_gamma
from .._numerics.precision import Precision, largest_part, real_part
from .._routing import last_resort
from .._routing.function import Function, Operands, signatures
from .factored import GIVEN, FactorRoom, rising_ratio, set_problem, steps_of, suits_gamma


def _prepare(points: Points) -> None:
    """At c = 1 − n ≤ 0, F/Γ(c) = (a)_n (b)_n/n! z^n F(a + n, b + n; n + 1; z) (DLMF 15.2.3_5)."""
    point, fits = points.conditions(), suits_gamma(points)
    a, b, c = points.exact
    n = where(point.c_is_pole & (largest_part(c) < math.inf), 1 - real_part(c), 0)
    factor = reciprocal_gamma(where(fits, c, 1), Precision.WIDE).scaled
    # The 1 of n! = (1)_n takes the kind of c, so that all three share one subroutine.
    at_pole = rising_ratio(a, b, where(n > 0, 1, c), where(fits, n, 0))
    vanishes = point.degree < n
    shifted_parameters = where(vanishes, 0, a + n), b + n, where(n > 0, 2 - c, c)
    set_problem(points, shifted_parameters, where(n > 0, at_pole, factor), where(vanishes, 0, n), fits)


def _prove_factor(point: last_resort.Point) -> Any:
    return last_resort.answers().factor([point[rows] for rows in GIVEN], point.real(FactorRoom.power), False)


REGULARIZED = Function(
    "hyp2f1_regularized",
    2,
    steps_of("regularized", _prepare, _prove_factor),
    signatures("pppz->z"),
    Operands((*GIVEN, Frame.z)),
    path="hypufunc:hyp2f1_regularized",
    doc="""2F1(a, b; c; z)/Γ(c), which is finite and smooth through c = 0, −1, −2, …

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.

    Returns
    -------
    ndarray or scalar
        With the accuracy and the warning of `hyp2f1`.

    Examples
    --------
    >>> from hypufunc import hyp2f1_regularized
    >>> print(hyp2f1_regularized(1, 1, 0, 0.5).round(12))  # z/(1 − z)²
    2.0
    """,
)
