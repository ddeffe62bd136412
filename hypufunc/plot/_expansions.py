"""Pictures of how the function is computed."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from .. import _arguments, _named
from .._evaluation import evaluate
from .._method import Method
from .._methods.catalogue import EXPANSIONS
from ..regions import rate
from . import _canvas
from ._canvas import CORNERS, WINDOW, Window

Methods = str | Iterable[str]
_PAPER = ("buhring", "one_point", "two_point", "three_point")
#: A method keeps its colour in every picture.
_COLOURS = {
    "none": "#ffffff",
    "maclaurin": "#9a9a00",
    "pfaff": "#8c564b",
    "one_minus_z": "#009c9c",
    "inverse_z": "#283593",
    "inverse_one_minus_z": "#d81b7a",
    "one_minus_inverse_z": "#546e7a",
    "buhring": "#d62728",
    "one_point": "#ff7f0e",
    "two_point": "#2ca02c",
    "three_point": "#9467bd",
    "multi_point": "#e377c2",
    "conformal": "#1f77b4",
    "conformal_at_one": "#ffd27f",
    "conformal_at_infinity": "#9edae5",
    "exact": "#b0b0b0",
    "arb": "#000000",
}
_BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "borderaxespad": 0, "frameon": False}
_MAX_TERMS = 1000


def _options_for(names: list[str], options: dict[str, Any]) -> list[dict[str, Any]]:
    own = [EXPANSIONS[name].option for name in names]
    for stray in options.keys() - set(own):
        raise ValueError(f"none of {', '.join(names)} has the option {stray!r}")
    _canvas.numbers(**{key: value for key, value in options.items() if key != "nodes"})
    return [{option: options[option]} if option is not None and option in options else {} for option in own]


def regions(
    methods: Methods = _PAPER,
    *,
    rho: float = 1,
    window: Window = (-14, 10, -12, 12),
    resolution: int = 600,
    ax: Axes | None = None,
    **options: Any,
) -> Axes:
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
    names, (x, y) = _arguments.method_names(methods), _canvas.sides(window, resolution)
    if not (_arguments.reals(rho).ndim == 0 and 0 < _arguments.reals(rho) < np.inf):
        raise ValueError(f"rho must be a positive number, not {rho!r}")
    rates = [
        rate(name, _canvas.grid(x, y), **own) for name, own in zip(names, _options_for(names, options), strict=True)
    ]
    ax, handles = _canvas.plane_axes(ax, x, y), []
    for name, values in zip(names, rates, strict=True):
        colour, bounded = _COLOURS[name], np.fmin(values, 2 * rho)
        shade = to_rgba(colour, 0.45 / len(names) ** 0.75)
        ax.contourf(x, y, bounded, [-1, rho], colors=[shade])
        if bounded.min() < rho < bounded.max():
            ax.contour(x, y, bounded, [rho], colors=[colour], linewidths=1.5)
        handles.append(Patch(facecolor=shade, edgecolor=colour, label=name))
    corners = ax.plot(CORNERS.real, CORNERS.imag, "ko", markersize=3.5, label=r"$e^{\pm i\pi/3}$")
    ax.legend(handles=[*handles, *corners], **_BESIDE)
    ax.set_title("Where the series converge" if rho == 1 else f"Where the rate is below {rho:g}")
    return ax


def method_map(
    a: complex,
    b: complex,
    c: complex,
    *,
    show: str = "method",
    methods: Methods | None = None,
    rtol: float = 1e-13,
    window: Window = WINDOW,
    resolution: int = 400,
    ax: Axes | None = None,
) -> Axes:
    """Which kernel served each point, or how many terms it took.

    Parameters
    ----------
    a, b, c : complex
    show : {"method", "terms"}
    methods, rtol
        As for `hypufunc.evaluate`.
    window : (left, right, bottom, top)
    resolution : int
        Points along each side.
    ax : Axes, optional

    Returns
    -------
    Axes

    Examples
    --------
    >>> from hypufunc import plot
    >>> legend = plot.method_map(1.2, 2.1, 3).get_legend()
    >>> "conformal_at_infinity" in [text.get_text() for text in legend.get_texts()]
    True
    """
    if not (isinstance(show, str) and show in ("method", "terms")):
        raise ValueError(f"show must be method or terms, not {show!r}")
    (a, b, c), (x, y) = _canvas.numbers(a=a, b=b, c=c), _canvas.sides(window, resolution)
    result = evaluate(a, b, c, _canvas.grid(x, y), methods=methods, rtol=rtol)
    ax = _canvas.plane_axes(ax, x, y)
    if show == "terms":
        image = _canvas.paint(ax, x, y, result.terms, cmap="viridis", vmin=0)
        ax.figure.colorbar(image, ax=ax, label="terms", ticks=MaxNLocator(integer=True))
    else:
        _canvas.paint(ax, x, y, to_rgba_array([_COLOURS[method.name.lower()] for method in Method])[result.method])
        names = [Method(code).name.lower() for code in np.unique(result.method)]
        ax.legend(handles=[Patch(facecolor=_COLOURS[name], edgecolor="0.5", label=name) for name in names], **_BESIDE)
    ax.set_title(_canvas.title(a, b, c))
    return ax


def convergence(
    a: complex,
    b: complex,
    c: complex,
    z: complex,
    methods: Methods = _PAPER,
    *,
    terms: int = 40,
    ax: Axes | None = None,
    **options: Any,
) -> Axes:
    """The relative error of expansions at one point, against the number of terms.

    Parameters
    ----------
    a, b, c, z : complex
    methods : str or list of str
        Names from `hypufunc.expansions`; by default the four of the paper.
    terms : int
        The largest number of terms, at most 1000.
    ax : Axes, optional
    **options
        ``w``, ``z0`` or ``nodes``, for the expansions that take them.

    Returns
    -------
    Axes

    Examples
    --------
    >>> from hypufunc import plot
    >>> len(plot.convergence(1.2, 2.1, 3, 0.5 + 0.866j, ["one_point", "two_point"]).lines)
    2
    """
    names, (a, b, c, z) = _arguments.method_names(methods), _canvas.numbers(a=a, b=b, c=c, z=z)
    if not (_arguments.is_integer(terms) and 1 <= terms <= _MAX_TERMS):
        raise ValueError(f"terms must be an integer from 1 to {_MAX_TERMS}, not {terms!r}")
    true, counts = evaluate(a, b, c, complex(z), rtol=_arguments.LEAST_RTOL).value, np.arange(1, terms + 1)
    if not 0 < abs(true) < np.inf:
        raise ValueError(f"F is {true} at this point, so it has no relative error")
    sums = [
        _named.run(name, (a, b, c, z), counts, 1e-13, **own).value
        for name, own in zip(names, _options_for(names, options), strict=True)
    ]
    ax = _canvas.new_axes() if ax is None else ax
    for name, values in zip(names, sums, strict=True):
        errors = np.maximum(abs(values - true) / abs(true), 2.0**-53)  # a log scale has no place for 0
        ax.semilogy(counts, errors, ".-", color=_COLOURS[name], markersize=4, linewidth=1, label=name)
    ax.set(xlabel="terms", ylabel="relative error", title=_canvas.title(a, b, c, _canvas.written(z)))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.grid(alpha=0.3)
    ax.legend()
    return ax
