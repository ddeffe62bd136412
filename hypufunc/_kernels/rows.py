"""Kernels that copy what the first point of a run holds for all."""

from .frame import LOWS, PARAMETERS, Frame, Rows
from .points import Points, pointwise


def _share(points: Points, *quantities: tuple[Rows, int]) -> None:
    """Each is given by its first row and its number of rows."""
    for rows in (first.from_row(k) for first, count in quantities for k in range(count)):
        points.write(rows, rows.read(points.frame.memory).shared(0))


def _share_parameters(points: Points) -> None:
    _share(points, *((rows, 2) for rows in PARAMETERS), *((rows, 1) for rows in LOWS))


def _share_factor(points: Points) -> None:
    _share(points, (Frame.factor, 2), (Frame.factor_exponent, 1), (Frame.power, 1))


SHARE_PARAMETERS = pointwise("share_parameters", _share_parameters)
SHARE_FACTOR = pointwise("share_factor", _share_factor, listed=False, has_gradient=False)
