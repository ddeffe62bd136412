"""A surface drawn by matplotlib."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from . import _box, _canvas, _relief
from ._grids import WINDOW
from ._types import Array, Function, NumberOrRange, Part, Scale, SurfaceAxes, Window

#: Towards the light.
_LIGHT = np.array([-0.3, -0.5, 0.8])
#: The brightness of a face that is turned away from the light.
_AMBIENT = 0.6
#: What a face gains by facing the light.
_DIFFUSE = 0.45


class _Faces(Poly3DCollection):
    """All the surfaces of one axes. Matplotlib sorts faces by depth only within a collection."""

    def __init__(self, corners: Array, colours: Array) -> None:
        # An edge in the colour of its face hides the seams that antialiasing leaves.
        super().__init__(corners, facecolors=colours, edgecolors=colours, linewidths=0.3)
        self.corners, self.colours = corners, colours


def _brightness(corners: Array, limits: Any) -> Array:
    """Lambert's law, for the faces as they stand in a box of sides 1, 1 and 0.7."""
    low, high = np.transpose(limits)
    boxed = (corners - low) / (high - low) * [1, 1, 0.7]
    normals = np.cross(boxed[:, 2] - boxed[:, 0], boxed[:, 3] - boxed[:, 1])
    lengths = np.linalg.norm(normals, axis=1).clip(1e-300)  # a face beside a cut may have no area
    return _AMBIENT + _DIFFUSE * (normals @ _LIGHT / lengths).clip(0, 1)


def _add_faces(ax: Any, relief: _relief.Relief) -> None:
    corners = relief.points[relief.faces]
    colours = (relief.colours[relief.faces].mean(axis=1) * _brightness(corners, relief.limits)[:, None]).clip(0, 1)
    for earlier in [faces for faces in ax.collections if isinstance(faces, _Faces)]:
        corners, colours = np.concatenate([earlier.corners, corners]), np.concatenate([earlier.colours, colours])
        earlier.remove()
    ax.add_collection3d(_Faces(corners, colours))


def surface(
    a: NumberOrRange | Function,
    b: NumberOrRange | None = None,
    c: NumberOrRange | None = None,
    z: NumberOrRange | None = None,
    *,
    part: Part = "modulus",
    scale: Scale = "linear",
    window: Window = WINDOW,
    resolution: int = 140,
    zlim: Sequence[float] | None = None,
    cmap: str | Colormap | None = None,
    colorbar: bool = True,
    label: str | None = None,
    ax: Axes | None = None,
) -> SurfaceAxes:
    """A 3D surface of F over the z-plane or over two real arguments, or of any function of z.

    The colour is the phase, unless the function is real and the height shows its sign. Cuts and the poles in c are
    left as tears, and a singularity is cut off flat so that the rest keeps its relief. Surfaces that are drawn on the
    same axes hide each other correctly; give them one `zlim`.

    Parameters
    ----------
    a, b, c : complex or (low, high)
        Or, in place of all three, a function that maps an array of complex z to an array of the same shape. It is
        called several times, to find its jumps.
    z : complex or (low, high), optional
        Without it the surface lies over the z-plane. With it, two of the four must be ranges, and the surface lies
        over those. A real z > 1 is taken from above the cut.
    part : {"modulus", "real", "imag"}
        What the height shows. For a real F with its sign, take "real".
    scale : {"linear", "log", "symlog"}
        The height of a part p is p, ``log10(abs(p))`` or ``sign(p) * log10(1 + abs(p))``. Each works where F is out of
        range.
    window : (left, right, bottom, top)
        Of the z-plane.
    resolution : int
        Points along each side.
    zlim : (low, high), optional
        The ends of the vertical axis, where the height is cut off. On the logarithmic scales these are logarithms.
    cmap : str or Colormap, optional
        For the phase, from −π to π, or for the height if that is what the colour shows.
    colorbar : bool
        Whether the phase gets a bar.
    label : str, optional
        The function's name, for the title and the vertical axis. It may hold mathtext.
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
    >>> plot.surface(lambda z: z**0.5, part="real", label="√z").get_zlabel()
    'Re √z'
    """
    if ax is not None and ax.name != "3d":
        raise ValueError("ax must be made with projection='3d'")
    relief = _relief.of((a, b, c, z), part, scale, window, resolution, zlim, cmap, label)
    axes: Any = _canvas.new_axes(projection="3d", elev=28, azim=-52) if ax is None else ax
    _add_faces(axes, relief)
    _box.label(axes, relief)
    if colorbar and relief.hues is not None:
        _canvas.add_phase_bar(axes, relief.hues, height=0.6)
    return axes
