"""Matplotlib's axes, images, legends and colour bars.

A colour bar is a child of its axes, so `ax.clear()` removes it, and a layout engine makes room for it as for a label.
"""

from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Colormap, Normalize
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.transforms import Bbox

from . import _labels
from ._types import Array, PlaneAxes

_POINTS_PER_INCH = 72
#: Marks the bars that were made here.
_BAR_ID = "hypufunc-colorbar"
#: The width of a bar, in units of the font's size.
_BAR_WIDTH = 0.9
#: The width of a bar with its ticks and its label, in the same units.
_LABELLED_BAR_WIDTH = 4.2
#: Between a bar and what is on its left, in the same units.
_BAR_GAP = 0.7


def new_axes(layout: str = "constrained", **options: Any) -> Axes:
    return plt.figure(figsize=(6.4, 5.0), layout=layout).add_subplot(**options)


def plane_axes(ax: Axes | None, x: Array, y: Array) -> PlaneAxes:
    ax = new_axes("compressed") if ax is None else ax
    xlabel, ylabel = _labels.PLANE
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), xlabel=xlabel, ylabel=ylabel, aspect="equal")
    return cast(PlaneAxes, ax)


def paint(ax: Axes, x: Array, y: Array, pixels: Array, **style: Any) -> Any:
    """An image whose pixels are centred on the grid. With no interpolation, a PDF gets them all, whatever its dpi."""
    across, up = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    extent = (x[0] - across, x[-1] + across, y[0] - up, y[-1] + up)
    return ax.imshow(pixels, origin="lower", extent=extent, interpolation="none", **style)


def add_legend(ax: Axes, **entries: Any) -> None:
    """Beside the axes, where it covers nothing."""
    ax.legend(loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0, frameon=False, **entries)


def _one_point(ax: Axes) -> float:
    """A typographic point, as a share of the figure's width."""
    return ax.figure.dpi / _POINTS_PER_INCH / ax.figure.bbox.width


def _cell(ax: Any) -> Bbox:
    """The space that the axes were given, as a share of the figure. Neither `reserve` nor their aspect changes it."""
    spec = ax.get_subplotspec()
    return spec.get_position(ax.figure) if spec else ax.get_position(original=True)


def side(ax: Axes) -> float:
    """The shorter side of that space, in points."""
    return min(np.multiply(_cell(ax).size, ax.figure.bbox.size)) / ax.figure.dpi * _POINTS_PER_INCH


def _labelled_box(ax: Any) -> Bbox:
    """The extent of 3D axes with their labels, in pixels. An axis places its labels only when it is drawn."""
    ax.apply_aspect()
    ax.M = ax.get_proj()
    ax.invM = np.linalg.inv(ax.M)
    scrap, boxes = RendererAgg(1, 1, ax.figure.dpi), [ax.bbox]
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        if axis.get_visible():
            axis.draw(scrap)
            boxes.append(axis.get_tightbbox(scrap))
    return Bbox.union([box for box in boxes if box is not None])


def _overhang(ax: Axes) -> float:
    """How far the labels reach beyond the right edge of the axes, as a share of the figure's width."""
    return (_labelled_box(ax).x1 - ax.bbox.x1) / ax.figure.bbox.width if ax.name == "3d" else 0


def _bars(ax: Any) -> list[Axes]:
    return [child for child in ax.child_axes if child.get_gid() == _BAR_ID]


class _Extent(Artist):
    """Draws nothing, but tells a layout engine how much room the labels and the bar need.

    An engine overlooks the titles of 3D axes. It also counts on the slack beside axes of a fixed aspect, and then takes
    that slack away, so here the slack is added to what is needed.
    """

    def get_tightbbox(self, renderer: Any = None) -> Bbox:
        ax: Any = self.axes
        labelled = _labelled_box(ax) if ax.name == "3d" else ax.bbox
        box = Bbox.union([labelled, *filter(None, (bar.get_tightbbox(renderer) for bar in _bars(ax)))])
        engine = ax.figure.get_layout_engine()
        if not isinstance(engine, ConstrainedLayoutEngine | TightLayoutEngine):
            return box
        # The edge from which the engine measures its margin.
        edge = (_cell(ax) if isinstance(engine, TightLayoutEngine) else ax.get_position(original=True)).x1
        extra = np.clip((edge - ax.get_position().x1) * ax.figure.bbox.width, 0, box.x1 - ax.bbox.x1)
        return Bbox.from_extents(box.x0, box.y0, box.x1 + extra, box.y1)


def reserve(ax: Axes, points: float) -> None:
    """Leave it to the layout engine, or else narrow the axes until `points` are free to the right of their labels.

    Axes that have the room are left alone, so redrawing does not shrink them.
    """
    if not any(isinstance(artist, _Extent) for artist in ax.artists):
        ax.add_artist(_Extent()).set_clip_on(False)
    if ax.figure.get_layout_engine():
        return
    box, spec = ax.get_position(original=True), ax.get_subplotspec()
    is_last = spec is None or (spec.is_last_col() and spec.get_topmost_subplotspec().is_last_col())
    edge = 1 if is_last else _cell(ax).x1
    width, in_layout = edge - _overhang(ax) - points * _one_point(ax) - box.x0, ax.get_in_layout()
    if 0 < width < box.width - _one_point(ax):
        ax.set_position((box.x0, box.y0, width, box.height))
        ax.set_in_layout(in_layout)  # which `set_position` turns off


class _BarLocator:
    """Keeps a bar beside its axes as they are drawn. `height` is a share of theirs; `gap` and `width` are in points."""

    def __init__(self, ax: Axes, height: float, gap: float, width: float) -> None:
        self.ax, self.height, self.gap, self.width = ax, height, gap, width

    def __call__(self, bar_axes: Any, renderer: Any) -> Bbox:
        box, point = self.ax.get_position(), _one_point(self.ax)
        left = box.x1 + _overhang(self.ax) + self.gap * point
        bottom = box.y0 + box.height * (1 - self.height) / 2
        return Bbox.from_bounds(left, bottom, self.width * point, box.height * self.height)


def add_bar(ax: Axes, colours: ScalarMappable, label: str, height: float = 1, **style: Any) -> Colorbar:
    """A bar in place of any earlier one, in the font of the axes' labels."""
    for earlier in _bars(ax):
        earlier.remove()
    font = float(ax.xaxis.label.get_fontsize())
    reserve(ax, (_BAR_GAP + _LABELLED_BAR_WIDTH) * font)
    bar_axes = ax.inset_axes((1, 0, 1, 1), gid=_BAR_ID)
    bar_axes.set_axes_locator(_BarLocator(ax, height, _BAR_GAP * font, _BAR_WIDTH * font))
    bar = Colorbar(bar_axes, colours, **style)
    bar.set_label(label, fontsize=font)
    bar_axes.tick_params(labelsize=font, pad=2)
    return bar


def add_phase_bar(ax: Axes, hues: Colormap, height: float = 1) -> None:
    bar = add_bar(ax, ScalarMappable(Normalize(-np.pi, np.pi), hues), _labels.PHASE, height)
    bar.set_ticks([np.pi * tick for tick in _labels.PHASE_TICKS], labels=list(_labels.PHASE_TICKS.values()))
    bar.ax.yaxis.labelpad = -2  # the tick beside the label is narrower than those at the ends
