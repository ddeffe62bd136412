"""The four partial derivatives of F and of log F. The methods give them as dual numbers, or by differences."""

import math
from functools import partial
from typing import Any

from .._kernels import partials
from .._kernels.acceptance import hand_out
from .._kernels.dispatch import run
from .._kernels.frame import GRADIENT_ERROR, PARTIALS, PARTS, Field, PartRows
from .._kernels.goal import GRADIENT_TOLERANCE, Goal, within
from .._kernels.points import Points, pointwise
from .._kernels.workspace import Workspace
from .._lanes.trees import where
from .._lanes.values import Index, Mask
from .._numerics.precision import is_nan, largest_part
from .._numerics.scaled import Scaled, unscaled_fully
from .._routing import last_resort
from .._routing.function import POINT, Function, Operands, Steps, nothing, signatures
from .._routing.route import route
from .logarithm import has_no_logarithm
from .value import apply_exponents


def _divide_by_value(points: Points) -> None:
    value, _, exponent, _ = partials.read(points, PARTS[0])
    size, (mantissa, own) = largest_part(value), Scaled(value).normalised()
    is_first = Mask.of(True)  # a point is listed once
    for rows in PARTS[1:]:
        part = partials.read(points, rows)
        # The two exponents go first: if they are vast, they are equal.
        slope = unscaled_fully(part.value / mantissa, (part.exponent - exponent) - own)
        # Only the last resort gives an infinite partial, and it has divided by F already.
        slope = where(largest_part(part.value).same(math.inf), part.value, slope)
        slope = where(size.same(0) | size.same(math.inf), math.inf, slope)
        slope = slope if points.is_complex else where(value < 0, math.nan, slope)
        hand_out(points, rows.value, slope, has_no_logarithm(value) | ~is_first)
        is_first = is_first & ~is_nan(slope)


_DIVIDE_BY_VALUE = pointwise("finish_log_gradient", _divide_by_value, listed=False, has_value=False)


def _take_quotients(work: Workspace, size: Index, _run_length: Index) -> None:
    """∂ log F = ∂F / F."""
    run(work, _DIVIDE_BY_VALUE.slot, work.chosen, size)


def _missing(point: last_resort.Point) -> list[int]:
    """The numbers of the partials that no rung has given. Without F, a logarithm can use none."""
    lacks_value, *lacks = (point.real(rows.error) == math.inf for rows in PARTS)
    return [k for k, is_missing in enumerate(lacks) if is_missing or (lacks_value and point.work.wants_logarithm)]


def _prove(point: last_resort.Point) -> Any:
    return last_resort.answers().partials(*point.problem(), bool(point.work.wants_logarithm), _missing(point))


def _store(point: last_resort.Point, answer: Any) -> None:
    """Arb gives the partials of log F themselves, and a sign in the place of F. So those that are kept are divided."""
    missing, is_real, of_logarithm = _missing(point), point.work.field == Field.REAL, point.work.wants_logarithm
    of_value, *of_partials = PARTS

    def kept(rows: PartRows) -> complex:
        return point.real(rows.value) if is_real else point[rows.value]

    def relative_error(rows: PartRows) -> float:
        return point.real(rows.error) / abs(kept(rows)) if kept(rows) else 0

    sign, worst = answer.value if answer else last_resort.NAN, 0.0
    for k, rows in enumerate(of_partials):
        if k in missing:
            point[rows.value] = answer.partials[k] if answer else last_resort.NAN
            point.set_real(rows.exponent, 0)
        elif of_logarithm:
            worst = max(worst, relative_error(rows) + relative_error(of_value))
            point[rows.value] = kept(rows) / kept(of_value)
            point.set_real(rows.exponent, point.real(rows.exponent) - point.real(of_value.exponent))
            sign = -1 if is_real and kept(of_value).real < 0 else 1
        else:
            worst = max(worst, relative_error(rows))
    point[of_value.value] = sign
    point.set_real(of_value.exponent, 0)
    point.set_real(GRADIENT_ERROR, worst)


def _goal(of_logarithm: bool, has_details: bool, _work: Workspace) -> Goal:
    """A partial of log F is a quotient of two results, and each gets half of the tolerance."""
    goal = within(GRADIENT_TOLERANCE / 2 if of_logarithm else GRADIENT_TOLERANCE)
    return goal._replace(wants_gradient=1, wants_logarithm=int(of_logarithm), wants_details=int(has_details))


_PROVE = last_resort.serving("prove_partials", _prove, _store)


def _steps(of_logarithm: bool, has_details: bool = False) -> Steps:
    last_step = _take_quotients if of_logarithm else apply_exponents
    return Steps(partial(_goal, of_logarithm, has_details), nothing, route, _PROVE, last_step)


def _with_details(name: str, number: int, of_logarithm: bool) -> Function:
    return Function(
        name,
        number,
        _steps(of_logarithm, has_details=True),
        ["DDDD->DDDDd"],
        Operands(POINT, (*PARTIALS, GRADIENT_ERROR)),
        alias="hyp2f1",
        doc="(a, b, c, z) -> the four partials, and the largest of their relative errors",
    )


GRADIENT = Function(
    "hyp2f1_gradient",
    5,
    _steps(of_logarithm=False),
    signatures("pppz->zzzz"),
    Operands(POINT, PARTIALS),
    path="hypufunc:hyp2f1_gradient",
    doc="""The partial derivatives of 2F1(a, b; c; z).

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.

    Returns
    -------
    da, db, dc, dz : ndarray or scalar
        Each within 1e-11, relative, or nan with an `AccuracyWarning`. One that does not exist, or is not
        real although the input is, is inf.

    Examples
    --------
    >>> from hypufunc import hyp2f1_gradient
    >>> da, db, dc, dz = hyp2f1_gradient(1, 2, 2, 0.5)
    >>> print(da.round(10), dz.round(10))  # of (1 − z)^(−a)
    1.3862943611 4.0
    """,
)
LOG_GRADIENT = Function(
    "log_hyp2f1_gradient",
    6,
    _steps(of_logarithm=True),
    signatures("pppz->zzzz"),
    Operands(POINT, PARTIALS),
    path="hypufunc:log_hyp2f1_gradient",
    doc="""The partial derivatives of the logarithm of 2F1(a, b; c; z), also where F overflows or underflows.

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`.

    Returns
    -------
    da, db, dc, dz : ndarray or scalar
        As for `hyp2f1_gradient`. For real input they are nan where F < 0, as `log_hyp2f1` is.

    Examples
    --------
    >>> from hypufunc import log_hyp2f1_gradient
    >>> da, db, dc, dz = log_hyp2f1_gradient(900.5, 2, 2, 0.9)
    >>> print(da.round(10), dz.round(7))  # of −a log(1 − z)
    2.302585093 9005.0
    """,
)
GRADIENT_DETAILS = _with_details("gradient_details", 10, of_logarithm=False)
LOG_GRADIENT_DETAILS = _with_details("log_gradient_details", 11, of_logarithm=True)
