"""F itself: as `hyp2f1` gives it, with the details of `evaluate`, and in double-double."""

from typing import Any

import numpy as np

from .._kernels import partials
from .._kernels.dispatch import make_all_pending, run, run_listed
from .._kernels.frame import PARTS, Frame
from .._kernels.goal import TOLERANCE, WIDE_GOAL, Goal, within
from .._kernels.inner import give_up
from .._kernels.points import SHARE_PARAMETERS, Points, pointwise
from .._kernels.workspace import FeatureState, Workspace
from .._lanes.records import Real
from .._lanes.statements import only_if
from .._lanes.values import Index, Number
from .._numerics.precision import Precision
from .._numerics.scaled import unscaled_fully
from .._routing import last_resort
from .._routing.climbing import climb
from .._routing.function import POINT, Function, Operands, Steps, nothing, signatures
from .._routing.route import route

#: A float64 with a binary exponent beyond this is inf or 0, and so is a part that is a rounding error of it.
_RANGE_EXPONENT = 1140
#: The outputs of `evaluate`, and the types of the last three.
DETAIL_ROWS = (Frame.value, Frame.error, Frame.terms, Frame.method)
DETAIL_TYPES = f"d{np.dtype(np.int32).char}B"
_DOUBLE_TYPES = ("dd", "dD", "DD")


class DetailsState(FeatureState):
    given_rtol = Real()


def _apply_exponent(points: Points) -> None:
    for rows in PARTS[1:] if points.gradient else PARTS[:1]:
        part = partials.read(points, rows)
        points.write(rows.value, unscaled_fully(part.value, part.exponent), points.is_complex)
        if not points.gradient:
            points.write(rows.error, unscaled_fully(part.error, part.exponent))


_APPLY_EXPONENT = pointwise("finish_value", _apply_exponent, listed=False)


def apply_exponents(work: Workspace, size: Index, _run_length: Index) -> None:
    """The last step of a plain F: only now may it overflow or underflow."""
    with only_if(work.is_scaled > 0):
        run(work, _APPLY_EXPONENT.slot, work.chosen, size)


def _prove(point: last_resort.Point) -> Any:
    return last_resort.answers().value(*point.problem(), 0.0, 0)


prove = last_resort.serving("prove_values", _prove)


def _goal(_work: Workspace) -> Goal:
    return within(TOLERANCE)._replace(range_exponent=_RANGE_EXPONENT)


def _goal_with_details(rtol: Number) -> Goal:
    """The error that is reported counts the rounding of both parts of the value."""
    goal = within(rtol, less=2 * Precision.DOUBLE.unit)
    return goal._replace(range_exponent=_RANGE_EXPONENT, wants_details=1)


def _route_wide(work: Workspace, size: Index, _run_length: Index) -> None:
    """The ladder alone. A point that it does not serve gets an infinite error, and no last resort."""
    make_all_pending(work, size)
    with only_if(work.is_shared > 0):
        run_listed(work, SHARE_PARAMETERS.slot, work.pending, size)
    climb(work)
    give_up(work)
    work.pending_count = 0


STEPS = Steps(_goal, nothing, route, prove, apply_exponents)

VALUE = Function(
    "hyp2f1",
    0,
    STEPS,
    signatures("pppz->z"),
    path="hypufunc:hyp2f1",
    # As for `evaluate`, so that a lone point has the same bits in both.
    direct_goal=lambda: _goal_with_details(TOLERANCE),
    doc="""The Gauss hypergeometric function 2F1(a, b; c; z).

    A result is within 1e-13, relative, of the true value at the given inputs, or else it is nan and an
    `AccuracyWarning` says why. For finite z, and a, b and c up to 10,000 in modulus, there is always a result.

    Parameters
    ----------
    a, b, c : array_like
        The parameters, real or complex.
    z : array_like
        The argument. On the cut z > 1, the sign of a zero imaginary part picks the side.

    Returns
    -------
    ndarray or scalar
        Real if all inputs are. As in SciPy, it is inf at a pole of c, and for real z > 1 unless F is a
        polynomial or a rational function.

    See Also
    --------
    evaluate : The same, with the error, the number of terms and the method.

    Examples
    --------
    >>> import numpy as np
    >>> from hypufunc import hyp2f1
    >>> print(hyp2f1(1, 1, 2, [-1, 0.5]).round(12))  # −log(1 − z)/z
    [0.69314718 1.38629436]
    >>> print(hyp2f1(1.2, 2.1, 3, np.exp(1j * np.pi / 3)).round(10))
    (0.6779757275+0.8212947579j)
    """,
)
DETAILS = Function(
    "details",
    1,
    STEPS._replace(goal=lambda work: _goal_with_details(DetailsState(work.memory).given_rtol)),
    signatures(f"pppzd->z{DETAIL_TYPES}", _DOUBLE_TYPES),
    Operands((*POINT, DetailsState.given_rtol.offset), DETAIL_ROWS),
    alias="evaluate",
    direct_goal=_goal_with_details,
    doc="(a, b, c, z, rtol) -> value, error, terms, method",
)
WIDE = Function(
    "wide",
    9,
    Steps(lambda _work: WIDE_GOAL, nothing, _route_wide, prove, nothing),
    signatures("pppz->zzdd", _DOUBLE_TYPES),
    Operands(POINT, (Frame.value, Frame.value_low, Frame.error, Frame.exponent)),
    doc="(a, b, c, z) -> value, its low part, error or inf, binary exponent",
)
