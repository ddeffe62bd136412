"""Matplotlib's axes, images, legends and bars."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Normalize
from matplotlib.transforms import Bbox

from . import _colours, _labels
from ._grids import Array


def new_axes(layout: str = "constrained", **options: Any) -> Axes:
    return plt.figure(figsize=(6.4, 5.0), layout=layout).add_subplot(**options)


def plane_axes(ax: Axes | None, x: Array, y: Array) -> Axes:
    ax = new_axes("compressed") if ax is None else ax
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), xlabel=_labels.PLANE[0], ylabel=_labels.PLANE[1], aspect="equal")
    return ax


def paint(ax: Axes, x: Array, y: Array, pixels: Array, **style: Any) -> Any:
    """An image whose pixels are centred on the grid."""
    across, up = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    extent = (x[0] - across, x[-1] + across, y[0] - up, y[-1] + up)
    return ax.imshow(pixels, origin="lower", extent=extent, **style)


def add_legend(ax: Axes, **entries: Any) -> None:
    """Beside the axes, where it covers nothing."""
    ax.legend(loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0, frameon=False, **entries)


class _BarLocator:
    """Keeps a colour bar level with its axes as they are drawn, and at least `clearance` points to their right.

    Matplotlib places it by the axes' cell, which axes of a fixed aspect do not fill, and by a share of its width.
    """

    def __init__(self, ax: Axes, usual: Any, height: float, clearance: float) -> None:
        self.ax, self.usual, self.height, self.clearance = ax, usual, height, clearance

    def __call__(self, bar_axes: Any, renderer: Any) -> Bbox:
        box, cell = self.usual(bar_axes, renderer), bar_axes.get_position(original=True)
        drawn, figure = self.ax.get_position(), self.ax.figure
        left = max(box.x0, drawn.x1 + self.clearance / 72 * figure.dpi / figure.bbox.width)
        bottom = drawn.y0 + drawn.height * (1 - self.height) / 2
        # The usual box is the cell less the room for an arrow at the top.
        return Bbox.from_bounds(left, bottom, box.width, drawn.height * self.height * box.height / cell.height)

    def get_subplotspec(self) -> Any:
        """`tight_layout` asks a locator for this."""
        return self.usual.get_subplotspec()


def add_bar(ax: Axes, colours: ScalarMappable, height: float = 1, clearance: float = 7, **style: Any) -> Colorbar:
    """`height` is a share of the axes' own."""
    bar = ax.figure.colorbar(colours, ax=ax, shrink=height, **style)
    bar.ax.set_axes_locator(_BarLocator(ax, bar.ax.get_axes_locator(), height, clearance))
    return bar


def add_phase_bar(ax: Axes, **placement: Any) -> None:
    bar = add_bar(ax, ScalarMappable(Normalize(-np.pi, np.pi), _colours.HUES), label=_labels.PHASE, **placement)
    bar.set_ticks([np.pi * tick for tick in _labels.PHASE_TICKS], labels=list(_labels.PHASE_TICKS.values()))
