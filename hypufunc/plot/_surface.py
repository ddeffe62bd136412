"""A surface drawn by matplotlib."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from . import _canvas, _relief
from ._grids import WINDOW, Array, Window

_LIGHT = np.array([-0.3, -0.5, 0.8])
#: Half the width of a digit, as a share of the size of its font.
_HALF_DIGIT = 0.33


def _brightness(faces: Array) -> Array:
    """Diffuse light on the faces, as they stand in the box."""
    boxed = faces / np.ptp(faces, axis=(0, 1)).clip(1e-300) * [1, 1, 0.7]
    normals = np.cross(boxed[:, 2] - boxed[:, 0], boxed[:, 3] - boxed[:, 1])
    return 0.6 + 0.45 * (normals @ _LIGHT / np.linalg.norm(normals, axis=1)).clip(0, 1)


def _space_labels(axis: Any, limits: tuple[float, float], reach: float) -> None:
    """Matplotlib centres the ticks' labels and the title of a 3D axis at fixed distances, however wide the labels are.

    `reach` is the share of their width that lies across the axis.
    """
    formatter, ticks = axis.get_major_formatter(), axis.get_majorticklocs()
    formatter.set_useOffset(False)
    # Not by get_ticklabels, which leaves the labels unprojected, where they upset the layout before matplotlib 3.11.
    texts = formatter.format_ticks(ticks[(limits[0] <= ticks) & (ticks <= limits[1])])
    half_width = reach * _HALF_DIGIT * axis.label.get_fontsize() * max(map(len, texts), default=1)
    axis.set_tick_params(pad=half_width - 2)
    axis.labelpad = 1.7 * half_width


def surface(
    a: complex | Sequence[float],
    b: complex | Sequence[float],
    c: complex | Sequence[float],
    z: complex | Sequence[float] | None = None,
    *,
    part: str = "modulus",
    scale: str = "linear",
    window: Window = WINDOW,
    resolution: int = 140,
    ax: Axes | None = None,
) -> Axes:
    """A 3D surface of F over the z-plane, or over two real arguments.

    The colour is the phase of F, unless F is real and the height shows its sign. The cut and the poles in c are left
    as tears, and a singularity is cut off flat so that the rest keeps its relief.

    Parameters
    ----------
    a, b, c : complex or (low, high)
    z : complex or (low, high), optional
        Without it the surface lies over the z-plane. With it, two of the four must be ranges, and the surface lies
        over those. A real z > 1 is taken from above the cut.
    part : {"modulus", "real", "imag"}
        What the height shows. For a real F with its sign, take "real".
    scale : {"linear", "log"}
        With "log" the height is log10 of the size of that part. Either works where F is out of range.
    window : (left, right, bottom, top)
        Of the z-plane.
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
    >>> plot.surface(a=(-6, 1), b=4, c=1.5, z=(0, 0.8)).get_ylabel()
    '$a$'
    """
    if ax is not None and ax.name != "3d":
        raise ValueError("ax must be made with projection='3d'")
    relief = _relief.of(a, b, c, z, part, scale, window, resolution)
    faces = relief.points[relief.faces]
    colours = (relief.colours[relief.faces].mean(axis=1) * _brightness(faces)[:, None]).clip(0, 1)
    axes: Any = _canvas.new_axes(projection="3d", elev=28, azim=-52) if ax is None else ax
    axes.add_collection3d(Poly3DCollection(faces, facecolors=colours, edgecolors=colours, lw=0.3, rasterized=True))
    axes.set_title(relief.title)
    axes.set_box_aspect(None, zoom=0.9)  # or the titles below are cut off
    for letter, label, limits in zip("xyz", relief.labels, relief.limits, strict=True):
        axes.set(**{f"{letter}lim": limits, f"{letter}label": label})
        axis = getattr(axes, f"{letter}axis")
        axis.set_pane_color((1, 1, 1, 0))
        # The last tick of x and the first of y would meet in the front corner.
        axis.set_major_locator(
            MaxNLocator(6 if letter == "z" else 5, steps=[1, 2, 5, 10], prune="lower" if letter == "y" else None)
        )
        _space_labels(axis, limits, reach=1 if letter == "z" else 0.5)
    # A layout engine overlooks the title of the height, so a blank stands in for it.
    overhang = 1.4 * axes.zaxis.labelpad + 25
    axes.annotate(" ", (1, 0.5), (overhang, 0), xycoords="axes fraction", textcoords="offset points")
    if relief.shows_phase:
        pad = 0.02 if axes.figure.get_layout_engine() else 0.15  # with no engine, nothing else makes room
        _canvas.add_phase_bar(axes, height=0.7, clearance=overhang + 4, pad=pad)
    return axes
