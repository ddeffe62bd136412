"""How `evaluate` computes each point of the plane."""

from collections.abc import Iterable
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .. import Method, evaluate
from . import _canvas, _checks, _colours, _grids, _labels
from ._grids import WINDOW
from ._types import PlaneAxes, Window


def method_map(
    a: complex,
    b: complex,
    c: complex,
    *,
    show: Literal["method", "terms"] = "method",
    methods: str | Iterable[str] | None = None,
    rtol: float = 1e-13,
    window: Window = WINDOW,
    resolution: int = 400,
    colorbar: bool = True,
    ax: Axes | None = None,
) -> PlaneAxes:
    """Which method computed each point, or how many terms it took.

    Parameters
    ----------
    a, b, c : complex
    show : {"method", "terms"}
    methods, rtol
        As for `hypufunc.evaluate`.
    window : (left, right, bottom, top)
    resolution : int
        Points along each side.
    colorbar : bool
        Whether the number of terms gets a bar.
    ax : Axes, optional

    Returns
    -------
    Axes

    Examples
    --------
    >>> from hypufunc import plot
    >>> legend = plot.method_map(1.2, 2.1, 3).get_legend()
    >>> "maclaurin" in [text.get_text() for text in legend.get_texts()]
    True
    """
    _checks.choice("show", show, ("method", "terms"))
    (a, b, c), (x, y) = _checks.numbers(a=a, b=b, c=c), _grids.sides(window, resolution)
    result = evaluate(a, b, c, _grids.plane(x, y), methods=methods, rtol=rtol)
    ax = _canvas.plane_axes(ax, x, y)
    if show == "terms":
        terms = np.ma.masked_where(result.method == Method.NONE, result.terms)
        # A few slow points at the edge of a region would leave all the others one colour.
        top = max(1, min(result.terms.max(), 2 * np.percentile(result.terms, 95)))
        image = _canvas.paint(ax, x, y, terms, cmap="viridis", vmin=0, vmax=top)
        extend = "max" if result.terms.max() > top else "neither"
        if colorbar:
            _canvas.add_bar(ax, image, "terms", ticks=MaxNLocator("auto", integer=True), extend=extend)
    else:
        codes = np.unique(result.method)
        colours = {name: _colours.of_method(name) for name in (Method(code).name.lower() for code in codes)}
        pixels = to_rgba_array(list(colours.values()))[np.searchsorted(codes, result.method)]
        _canvas.paint(ax, x, y, pixels)
        handles = [Patch(facecolor=colour, edgecolor="0.5", label=name) for name, colour in colours.items()]
        _canvas.add_legend(ax, handles=handles)
    ax.set_title(_labels.title(a, b, c, "z"))
    return ax
