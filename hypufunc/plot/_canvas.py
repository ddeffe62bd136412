"""Matplotlib's axes, images, legends and bars."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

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


def add_phase_bar(ax: Axes, **placement: Any) -> None:
    hues = ScalarMappable(Normalize(-np.pi, np.pi), _colours.HUES)
    bar = ax.figure.colorbar(hues, ax=ax, label=_labels.PHASE, **placement)
    bar.set_ticks([np.pi * tick for tick in _labels.PHASE_TICKS], labels=list(_labels.PHASE_TICKS.values()))
