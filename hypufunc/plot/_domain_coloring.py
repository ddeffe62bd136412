"""The phase and the modulus of a function, seen from above."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import ScaledTranslation

from . import _canvas, _checks, _colours, _grids, _jumps, _relief, _samples
from ._grids import WINDOW
from ._types import Array, Function, PlaneAxes, Window

#: Grey gets an entry in the legend from this share of the picture on. Less is only specks at the zeros.
_NOTABLE_BLUR = 0.01
#: The radius that a contour's label needs, in points.
_LABEL_RADIUS = 11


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
    """False if F is a polynomial, or a polynomial times an integer power of 1 − z (DLMF 15.8.1)."""

    def is_integer(x: complex) -> bool:
        return abs(x - round(x.real)) <= 4 * np.spacing(abs(a) + abs(b) + abs(c))

    def ends_series(*upper: complex) -> bool:
        return any(is_integer(x) and x.real < 0.5 for x in upper)

    return not (ends_series(a, b) or (ends_series(c - a, c - b) and is_integer(c - a - b)))


def _label_places(contours: Sequence[Path], x: Array, y: Array, radius: float) -> list[Any]:
    """On each contour the point farthest from the edges and from the labels so far, if both are `radius` away."""
    corner, size = np.array([x[0], y[0]]), np.array([x[-1] - x[0], y[-1] - y[0]])
    places: list[Any] = []
    for points in (np.asarray(contour.vertices) for contour in contours):
        room = np.minimum(points - corner, corner + size - points).min(axis=1)
        for place in places:
            room = np.minimum(room, np.hypot(*(points - place).T) / 2)
        if room.max(initial=0) > radius and np.ptp(points, axis=0).max() > 2 * radius:
            places.append(points[room.argmax()])
    return places


def _draw_contours(ax: Axes, samples: _samples.Samples) -> Line2D:
    """Contours of the modulus, none of which runs along a cut. Returns the entry for the legend."""
    decades = samples.logs.real / np.log(10)
    levels, radius = _levels(decades), _LABEL_RADIUS / _canvas.side(ax) * np.ptp(samples.limits, axis=1).max()
    if samples.jumps is not None:  # a cell with a nan at one corner gets no contours
        decades[:-1, :-1][_jumps.torn_cells(samples.jumps)] = np.nan
    for rows, half in zip(samples.up, _grids.split(decades, samples.up), strict=True):
        contours = ax.contour(
            samples.across[0], rows, half, list(levels), colors="0.2", linewidths=0.6, linestyles="-", corner_mask=False
        )
        if rows is max(samples.up, key=len):
            places = _label_places(contours.get_paths(), samples.across[0], rows, radius)
            if places:
                ax.clabel(contours, fmt=levels, manual=places, fontsize="small", colors="k", inline_spacing=2)
    return Line2D([], [], color="0.2", linewidth=0.6, label=f"|{samples.name}|")


def _draw_jumps(ax: Axes, jumps: _jumps.Jumps, grid_size: int) -> list[Line2D]:
    """A stroke across each torn cell. Returns the entry for the legend, if there is any."""
    ends = np.array([(first, last) for first, *_, last in _jumps.polygons(jumps)], int).reshape(-1, 2) - grid_size
    if not ends.size:
        return []
    line = np.column_stack([jumps.places.ravel()[ends], np.full(len(ends), np.nan)]).ravel()
    return ax.plot(line.real, line.imag, "k-", linewidth=2, solid_capstyle="round", label="branch cut")


def domain_coloring(
    a: complex | Function,
    b: complex | None = None,
    c: complex | None = None,
    *,
    window: Window = WINDOW,
    resolution: int = 600,
    cmap: str | Colormap | None = None,
    colorbar: bool = True,
    label: str | None = None,
    ax: Axes | None = None,
) -> PlaneAxes:
    """The z-plane coloured by the phase of F, or of any function of z, with contours of its modulus and its cuts.

    It works also where F is out of range. Where the phase turns too fast for the grid, the hue fades to grey.

    Parameters
    ----------
    a, b, c : complex
        Or, in place of all three, a function that maps an array of complex z to an array of the same shape. It is
        called several times, to find its jumps.
    window : (left, right, bottom, top)
    resolution : int
        Points along each side.
    cmap : str or Colormap, optional
        For the phase, from −π to π.
    colorbar : bool
        Whether the phase gets a bar.
    label : str, optional
        The function's name, for the title and the legend. It may hold mathtext.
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
    hues, (x, y) = _colours.chosen(cmap, _colours.HUES), _grids.sides(window, resolution)
    samples = _samples.of(a, b, c, None, window, resolution, label)
    # A row on the real axis is sampled from both sides; the image takes the upper one, if the window has it.
    rows = np.searchsorted(np.concatenate(samples.up), y, side="right") - 1
    ax = _canvas.plane_axes(ax, x, y)
    _canvas.paint(ax, x, y, _colours.of_logs(samples.logs[rows], samples.blur[rows], hues))
    entries: list[Any] = [_draw_contours(ax, samples)]
    if samples.jumps is not None:
        entries += _draw_jumps(ax, samples.jumps, samples.logs.size)
    elif x[-1] > 1 and y[0] <= 0 <= y[-1] and _has_cut(*_checks.numbers(a=a, b=b, c=c)):
        entries += ax.plot([1, x[-1]], [0, 0], "k-o", linewidth=2, markevery=[0], markersize=4, label="branch cut")
    if samples.blur.mean() > _NOTABLE_BLUR:
        entries.append(Patch(color="0.75", label="phase unresolved"))
    # Below the ticks and the label, by a distance that follows the font and not the size of the axes.
    drop = 3 * float(ax.xaxis.label.get_fontsize()) / 72
    below = ax.transAxes + ScaledTranslation(0, -drop, ax.figure.dpi_scale_trans)
    style: dict[str, Any] = {"frameon": False, "fontsize": "small", "ncols": 3, "columnspacing": 1.2}
    ax.legend(handles=entries, loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below, **style)
    ax.set_title(samples.title)
    if colorbar:
        _canvas.add_phase_bar(ax, hues)
    return ax
