"""Where the expansions converge."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.patches import Patch

from .._api import arguments
from ..regions import rate
from . import _canvas, _checks, _colours, _grids
from ._types import PlaneAxes, Window

#: The four expansions that López and Temme compare.
PAPER = ("buhring", "one_point", "two_point", "three_point")
_CORNERS = np.exp(np.array([1j, -1j]) * np.pi / 3)


def regions(
    methods: str | Iterable[str] = PAPER,
    *,
    rho: float = 1,
    window: Window = (-14, 10, -12, 12),
    resolution: int = 600,
    ax: Axes | None = None,
    **options: Any,
) -> PlaneAxes:
    """The regions where expansions converge, with e^(±iπ/3) marked.

    Parameters
    ----------
    methods : str or list of str
        Names from `hypufunc.expansions`; by default the four of the paper.
    rho : float
        Shade where the rate is below this.
    window : (left, right, bottom, top)
    resolution : int
        Points along each side.
    ax : Axes, optional
    **options
        ``w``, ``z0`` or ``nodes``, for the expansions that take them.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from hypufunc import plot
    >>> plot.regions(["maclaurin", "two_point"], rho=0.8).get_title()
    'Where the rate is below 0.8'
    """
    chosen, (x, y) = _checks.options_by_method(methods, options), _grids.sides(window, resolution)
    bound, z = arguments.reals(rho), _grids.plane(x, y)
    if not (bound.ndim == 0 and 0 < bound < np.inf):
        raise ValueError(f"rho must be a positive number, not {rho!r}")
    rho = float(bound)
    rates = {name: np.fmin(rate(name, z, **own), 2 * rho) for name, own in chosen.items()}
    ax, handles = _canvas.plane_axes(ax, x, y), []
    for name, values in rates.items():
        colour = _colours.of_method(name)
        shade = to_rgba(colour, 0.45 / len(rates) ** 0.75)
        ax.contourf(x, y, values, [-1, rho], colors=[shade])
        if values.min() < rho < values.max():
            ax.contour(x, y, values, [rho], colors=[colour], linewidths=1.5)
        handles.append(Patch(facecolor=shade, edgecolor=colour, label=name))
    corners = ax.plot(_CORNERS.real, _CORNERS.imag, "ko", markersize=3.5, label=r"$e^{\pm i\pi/3}$")
    _canvas.add_legend(ax, handles=[*handles, *corners])
    ax.set_title("Where the series converge" if rho == 1 else f"Where the rate is below {rho:g}")
    return ax
