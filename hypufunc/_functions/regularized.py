"""The regularized function F/Γ(c) (DLMF 15.1.2)."""

from typing import Any

from .._kernels.frame import Frame
from .._kernels.points import Points
from .._methods.parameters.regularization import regularized
from .._routing import last_resort
from .._routing.function import Function, Operands, signatures
from .factored import GIVEN, FactorState, set_problem, steps_of, suits_gamma


def _prepare(points: Points) -> None:
    fits = suits_gamma(points)
    factor, power, parameters = regularized(*points.exact, fits)
    set_problem(points, parameters, factor.scaled, power, fits)


def _prove_factor(point: last_resort.Point) -> Any:
    return last_resort.answers().factor([point[rows] for rows in GIVEN], point.real(FactorState.power), False)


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
