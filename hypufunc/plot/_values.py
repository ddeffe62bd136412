"""Pictures of the function itself."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from .._functions import hyp2f1, log_hyp2f1
from . import _canvas
from ._canvas import PHASES, WINDOW, Array, Window

_PARTS = {"modulus": (np.abs, "$|F|$"), "real": (np.real, "Re $F$"), "imag": (np.imag, "Im $F$")}
#: The height is cut off this far beyond the range of all but the outermost percents, as a share of that range.
_OUTLIERS, _HEADROOM = 2, 0.75
_LIGHT = np.array([-0.3, -0.5, 0.8])


def _height_limits(heights: Array) -> tuple[float, float]:
    finite = heights[np.isfinite(heights)]
    if not finite.size:
        raise ValueError("F is not finite anywhere in the window")
    low, high = np.percentile(finite, [_OUTLIERS, 100 - _OUTLIERS])
    room = _HEADROOM * (high - low)
    low, high = max(low - room, finite.min()), min(high + room, finite.max())
    return (low, high) if high - low > 1e-12 * abs(high) else (low - 1, high + 1)


def _corners(x: Array) -> Array:
    """The values at the four corners of each cell of a grid."""
    return np.stack([x[:-1, :-1], x[:-1, 1:], x[1:, 1:], x[1:, :-1]], axis=-1).reshape(-1, 4)


def _brightness(faces: Array) -> Array:
    """Diffuse light on the faces, as they stand in the box."""
    boxed = faces / np.ptp(faces, axis=(0, 1)).clip(1e-300) * [1, 1, 0.7]
    normals = np.cross(boxed[:, 2] - boxed[:, 0], boxed[:, 3] - boxed[:, 1])
    return 0.6 + 0.45 * (normals @ _LIGHT / np.linalg.norm(normals, axis=1)).clip(0, 1)


def surface(
    a: complex,
    b: complex,
    c: complex,
    *,
    part: str = "modulus",
    window: Window = WINDOW,
    resolution: int = 140,
    ax: Axes | None = None,
) -> Axes:
    """A 3D surface over the z-plane, coloured by the phase of F.

    The cut is left as a tear, and a singularity is cut off flat so that the rest keeps its relief.

    Parameters
    ----------
    a, b, c : complex
    part : {"modulus", "real", "imag"}
        What the height shows.
    window : (left, right, bottom, top)
    resolution : int
        Points along each side.
    ax : Axes3D, optional

    Returns
    -------
    Axes3D

    Examples
    --------
    >>> from hypufunc import plot
    >>> plot.surface(1.2, 2.1, 3, part="imag").get_zlabel()
    'Im $F$'
    """
    if not (isinstance(part, str) and part in _PARTS):
        raise ValueError(f"part must be one of {', '.join(_PARTS)}, not {part!r}")
    if ax is not None and ax.name != "3d":
        raise ValueError("ax must be made with projection='3d'")
    (a, b, c), (x, y) = _canvas.numbers(a=a, b=b, c=c), _canvas.sides(window, resolution)
    halves, (height_of, label) = _canvas.half_planes(x, y), _PARTS[part]
    z = np.concatenate([_corners(half) for half in halves])
    values = np.concatenate([_corners(hyp2f1(a, b, c, half)) for half in halves])
    heights: Array = height_of(values)  # type: ignore[operator]
    limits, is_known = _height_limits(heights), ~np.isnan(heights).any(axis=1)
    faces = np.stack([z.real, z.imag, heights.clip(*limits)], axis=-1)[is_known]
    colours = PHASES.to_rgba(np.angle(np.exp(1j * np.angle(values[is_known])).sum(axis=1)))
    colours[:, :3] = (colours[:, :3] * _brightness(faces)[:, None]).clip(0, 1)
    axes: Any = _canvas.new_axes(projection="3d", elev=28, azim=-52) if ax is None else ax
    axes.add_collection3d(Poly3DCollection(faces, facecolors=colours, edgecolors=colours, lw=0.3, rasterized=True))
    axes.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), zlim=limits, title=_canvas.title(a, b, c))
    axes.set(xlabel="Re $z$", ylabel="Im $z$", zlabel=label)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
        axis.set_pane_color((1, 1, 1, 0))
    _canvas.add_phase_bar(axes, shrink=0.6, pad=0.1)
    return axes


def _modulus_levels(log_moduli: Array) -> Array:
    """About a dozen levels of log2 |F|, evenly spaced."""
    low, high = _height_limits(log_moduli)
    return np.asarray(MaxNLocator(14, steps=[1, 2, 5, 10]).tick_values(low, high))


def domain_coloring(
    a: complex, b: complex, c: complex, *, window: Window = WINDOW, resolution: int = 600, ax: Axes | None = None
) -> Axes:
    """The z-plane coloured by the phase of F, with contours of its modulus and the cut marked.

    Parameters
    ----------
    a, b, c : complex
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
    >>> plot.domain_coloring(-4.5, 3.2, 1.1).get_xlabel()
    'Re $z$'
    """
    (a, b, c), (x, y) = _canvas.numbers(a=a, b=b, c=c), _canvas.sides(window, resolution)
    # The logarithm has the phase and the modulus also where F overflows.
    halves = [(half, log_hyp2f1(a, b, c, half).real / np.log(2)) for half in _canvas.half_planes(x, y)]
    levels = _modulus_levels(np.concatenate([sizes for _, sizes in halves]))
    ax = _canvas.plane_axes(ax, x, y)
    _canvas.paint(ax, x, y, log_hyp2f1(a, b, c, _canvas.grid(x, y)).imag, cmap=PHASES.cmap, vmin=-np.pi, vmax=np.pi)
    style: dict[str, Any] = {"color": "0.15", "alpha": 0.6, "linewidth": 0.6}
    for half, sizes in halves:
        ax.contour(half.real, half.imag, sizes, levels, colors="0.15", alpha=0.6, linewidths=0.6, linestyles="-")
    step = levels[1] - levels[0]
    ratio = f"{2**step:.3g}" if step < 10 else f"$2^{{{step:g}}}$"
    ax.plot([], [], label=f"$|F|$, in steps of ×{ratio}", **style)
    above, below = log_hyp2f1(a, b, c, [complex(2.1, 0.0), complex(2.1, -0.0)])
    if x[-1] > 1 and y[0] <= 0 <= y[-1] and abs(np.exp(above - below) - 1) > 1e-12:
        ax.plot([1, x[-1]], [0, 0], "k", linewidth=2, marker="o", markevery=[0], markersize=4, label="branch cut")
    ax.legend(loc="upper left", fontsize="small", framealpha=0.85)
    ax.set_title(_canvas.title(a, b, c))
    _canvas.add_phase_bar(ax)
    return ax
