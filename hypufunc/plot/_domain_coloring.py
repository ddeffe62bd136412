"""The phase and the modulus of F, seen from above."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from . import _canvas, _checks, _colours, _grids, _relief, _samples
from ._grids import WINDOW, Array, Window

#: Grey gets an entry in the legend if it has this share of the picture, and is more than specks at the zeros.
_NOTABLE_BLUR = 0.01
#: The radius that a contour's label needs, as a share of the window.
_LABEL_ROOM = 0.035


def _levels(decades: Array) -> dict[float, str]:
    """log10 of round values of |F|, with their labels."""
    low, high = _relief.height_limits(decades)
    if high - low > 6 or max(-low, high) > 5:
        powers = MaxNLocator(12, steps=[1, 2, 5, 10], integer=True).tick_values(low, high)
        return {power: f"$10^{{{power + 0.0:.10g}}}$" for power in powers}
    if high - low > 1:
        moduli = np.outer(10 ** np.arange(np.floor(low), high), [1, 2, 3, 5] if high - low < 2.5 else [1, 3]).ravel()
    else:
        moduli = np.asarray(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(10**low, 10**high))
    return {np.log10(modulus): f"{modulus:.12g}" for modulus in moduli[moduli > 0]}


def _has_cut(a: complex, b: complex, c: complex) -> bool:
    """Not if F is a polynomial, or by Euler's transformation one times an integer power of 1 − z."""

    def is_integer(x: complex) -> bool:
        return abs(x - round(x.real)) <= 4 * np.spacing(abs(a) + abs(b) + abs(c))

    def ends_series(*upper: complex) -> bool:
        return any(is_integer(x) and x.real < 0.5 for x in upper)

    return not (ends_series(a, b) or (ends_series(c - a, c - b) and is_integer(c - a - b)))


def _label_places(contours: Sequence[Path], x: Array, y: Array) -> list[Any]:
    """On each contour the point farthest from the edges and from the labels so far, if there is room."""
    corner, size = np.array([x[0], y[0]]), np.array([x[-1] - x[0], y[-1] - y[0]])
    places: list[Any] = []
    for points in (np.asarray(contour.vertices) for contour in contours):
        room = np.minimum(points - corner, corner + size - points).min(axis=1)
        for place in places:
            room = np.minimum(room, np.hypot(*(points - place).T) / 2)
        if room.max(initial=0) > _LABEL_ROOM * size.max():
            places.append(points[room.argmax()])
    return places


def _draw_contours(ax: Axes, samples: _samples.Samples) -> Line2D:
    """Each half-plane by itself, so that no contour runs along the cut. Returns the entry for the legend."""
    decades = samples.logs.real / np.log(10)
    levels = _levels(decades)
    for rows, half in zip(samples.up, _grids.split(decades, samples.up), strict=True):
        contours = ax.contour(samples.across[0], rows, half, list(levels), colors="0.2", linewidths=0.6, linestyles="-")
        if rows is max(samples.up, key=len):
            places = _label_places(contours.get_paths(), samples.across[0], rows)
            if places:
                ax.clabel(contours, fmt=levels, manual=places, fontsize="small", colors="k", inline_spacing=2)
    return Line2D([], [], color="0.2", linewidth=0.6, label="$|F|$")


def domain_coloring(
    a: complex, b: complex, c: complex, *, window: Window = WINDOW, resolution: int = 600, ax: Axes | None = None
) -> Axes:
    """The z-plane coloured by the phase of F, with contours of its modulus and the cut marked.

    It works also where F is out of range. Where the phase turns too fast for the grid, the hue fades to grey.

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
    (a, b, c), (x, y) = _checks.numbers(a=a, b=b, c=c), _grids.sides(window, resolution)
    samples = _samples.over_plane(a, b, c, window, resolution)
    # A row on the real axis is sampled from both sides; the image takes the upper one, if the window has it.
    rows = np.searchsorted(np.concatenate(samples.up), y, side="right") - 1
    ax = _canvas.plane_axes(ax, x, y)
    _canvas.paint(ax, x, y, _colours.of_logs(samples.logs[rows], samples.blur[rows]))
    entries: list[Any] = [_draw_contours(ax, samples)]
    if x[-1] > 1 and y[0] <= 0 <= y[-1] and _has_cut(a, b, c):
        entries += ax.plot([1, x[-1]], [0, 0], "k-o", linewidth=2, markevery=[0], markersize=4, label="branch cut")
    if samples.blur.mean() > _NOTABLE_BLUR:
        entries.append(Patch(color="0.75", label="phase unresolved"))
    # Below the ticks and the label, by a distance that follows the font and not the size of the axes.
    drop = 3 * float(ax.xaxis.label.get_fontsize()) / 72
    below = ax.transAxes + ScaledTranslation(0, -drop, ax.figure.dpi_scale_trans)
    style: dict[str, Any] = {"frameon": False, "fontsize": "small", "ncols": 3, "columnspacing": 1.2}
    ax.legend(handles=entries, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below, **style)
    ax.set_title(samples.title)
    _canvas.add_phase_bar(ax)
    return ax
