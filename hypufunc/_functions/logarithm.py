"""The logarithm of F. The routing keeps F's exponent and its low digits, so log F has full precision where F overflows,
underflows or is next to 1."""

import math
from typing import Any

from .._kernels.acceptance import hand_out
from .._kernels.dispatch import run
from .._kernels.frame import Field, Frame
from .._kernels.goal import TOLERANCE, Goal, within
from .._kernels.points import Points, pointwise
from .._kernels.workspace import Workspace
from .._lanes.control import if_any
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Mask, Number
from .._numerics.complex import Complex
from .._numerics.elementary import LN2, log, log1p
from .._numerics.precision import is_nan, largest_part, magnitude
from .._numerics.scaled import Scaled
from .._routing import last_resort
from .._routing.function import Function, Steps, nothing, signatures
from .._routing.route import route

#: Within this distance of 1, log F is taken from F − 1.
_NEAR_ONE = 0.25


def has_no_logarithm(value: Number) -> Mask:
    return is_nan(value) if isinstance(value, Complex) else ~(value >= 0)


def _take_logarithm(points: Points) -> None:
    is_complex = points.field is not Field.REAL
    value, exponent = points.read(Frame.value, is_complex), points.read(Frame.exponent)
    if is_complex:
        # A real F is taken from above the cut of the logarithm.
        value = Complex(value.real, value.imag + Lanes.of(0))
    size, above_one = largest_part(value), (value - 1) + points.read(Frame.value_low, is_complex)
    mantissa, own = Scaled(value).normalised()
    result = log(mantissa) + (own + exponent) * LN2
    is_near = (magnitude(above_one) < _NEAR_ONE) & exponent.same(0)
    result = if_any(is_near, lambda far: where(is_near, log1p(above_one), far), result)
    limit: Number = where(size > 0, math.inf, -math.inf)
    if is_complex:
        limit = Complex(limit, where(value.real < 0, math.pi, 0))
    result = where(size.same(0) | size.same(math.inf), limit, result)
    result = where(size.same(size), result, value) if is_complex else where(value >= 0, result, math.nan)
    hand_out(points, Frame.value, result, has_no_logarithm(value))


_TAKE_LOGARITHM = pointwise("finish_logarithm", _take_logarithm, listed=False, vectors=2, has_gradient=False)


def _goal(_work: Workspace) -> Goal:
    return within(TOLERANCE)._replace(wants_logarithm=1)


def _prove(point: last_resort.Point) -> Any:
    return last_resort.answers().for_logarithm(*point.problem())


def _last_step(work: Workspace, size: Index, _run_length: Index) -> None:
    run(work, _TAKE_LOGARITHM.slot, work.chosen, size)


STEPS = Steps(_goal, nothing, route, last_resort.serving("prove_for_logarithms", _prove), _last_step)

LOGARITHM = Function(
    "log_hyp2f1",
    3,
    STEPS,
    signatures("pppz->z"),
    path="hypufunc:log_hyp2f1",
    doc="""The principal logarithm of 2F1(a, b; c; z).

    It is within 1e-13, relative, also where F overflows, underflows or is next to 1.

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.

    Returns
    -------
    ndarray or scalar
        For real input, nan where F < 0, as from `numpy.log`.

    Examples
    --------
    >>> from hypufunc import log_hyp2f1
    >>> print(log_hyp2f1(900.5, 2, 2, 0.9).round(8))  # −900.5 log(1 − z)
    2073.47787624
    """,
)
