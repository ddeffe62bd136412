"""What the pictures share: the window, the axes, titles and colours."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from numpy.typing import NDArray

from .. import _arguments

Array = NDArray[Any]
Window = Sequence[float]
WINDOW = (-3.0, 3.0, -3.0, 3.0)
MAX_RESOLUTION = 4000
CORNERS = np.exp(np.array([1j, -1j]) * np.pi / 3)


def _hue_circle(lightness: float = 0.75, chroma: float = 0.125) -> ListedColormap:
    """A circle in Ottosson's Oklab space, where equal steps look equal. Phase 0 is red."""
    hue = np.linspace(-np.pi, np.pi, 256) + 0.45
    oklab = np.stack([np.full_like(hue, lightness), chroma * np.cos(hue), chroma * np.sin(hue)])
    to_cones = [[1, 0.39633778, 0.21580376], [1, -0.10556135, -0.06385417], [1, -0.08948418, -1.29148555]]
    to_light = [
        [4.07674166, -3.30771159, 0.23096993],
        [-1.26843800, 2.60975740, -0.34131940],
        [-0.00419609, -0.70341861, 1.70761470],
    ]
    light = (to_light @ (to_cones @ oklab) ** 3).clip(0, 1)
    return ListedColormap(np.where(light < 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055).T, "phase")


PHASES = ScalarMappable(Normalize(-np.pi, np.pi), _hue_circle())


def add_phase_bar(ax: Axes, **placement: Any) -> None:
    mappable = ScalarMappable(PHASES.norm, PHASES.cmap)
    bar = ax.figure.colorbar(mappable, ax=ax, label="phase of $F$", **placement)
    bar.set_ticks(np.linspace(-np.pi, np.pi, 5).tolist(), labels=["$-π$", "$-π/2$", "0", "$π/2$", "$π$"])


def numbers(**named: Any) -> list[Any]:
    for name, x in named.items():
        array = _arguments.numeric(name, x)
        if array.ndim or not np.isfinite(array):
            raise ValueError(f"{name} must be one finite number, not {x!r}")
    return [np.asarray(x).item() for x in named.values()]


def written(x: complex) -> str:
    if x.imag == 0:
        return f"{x.real:.4g}".replace("-", "−")
    return f"{x.real:.4g}{x.imag:+.4g}i".replace("-", "−")


def title(a: complex, b: complex, c: complex, z: str = "$z$") -> str:
    return f"$_2F_1$({written(a)}, {written(b)}; {written(c)}; {z})"


def sides(window: Window, resolution: int) -> tuple[Array, Array]:
    """The real and the imaginary parts of a grid."""
    edges = _arguments.reals(window)
    if not (edges.shape == (4,) and np.isfinite(edges).all() and (edges[::2] < edges[1::2]).all()):
        raise ValueError(f"window must be (left, right, bottom, top), finite and increasing, not {window!r}")
    if not (_arguments.is_integer(resolution) and 4 <= resolution <= MAX_RESOLUTION):
        raise ValueError(f"resolution must be an integer from 4 to {MAX_RESOLUTION}, not {resolution!r}")
    left, right, bottom, top = edges
    return np.linspace(left, right, resolution), np.linspace(bottom, top, resolution)


def grid(x: Array, y: Array) -> Array:
    """x + iy, with the sign of a zero in y kept."""
    z = np.empty((len(y), len(x)), complex)
    z.real, z.imag = x, y[:, None]
    return z


def half_planes(x: Array, y: Array) -> list[Array]:
    """The grid in pieces that each keep to one side of the cut, and reach it."""
    below = np.r_[y[y < 0], [-0.0] if y[-1] >= 0 else []]
    above = np.r_[[0.0] if y[0] <= 0 else [], y[y > 0]]
    return [grid(x, rows) for rows in (below, above) if len(rows) > 1]


def new_axes(**options: Any) -> Axes:
    return plt.figure(figsize=(6.4, 5.0), layout="constrained").add_subplot(**options)


def plane_axes(ax: Axes | None, x: Array, y: Array) -> Axes:
    ax = new_axes() if ax is None else ax
    ax.set(xlim=(x[0], x[-1]), ylim=(y[0], y[-1]), xlabel="Re $z$", ylabel="Im $z$", aspect="equal")
    return ax


def paint(ax: Axes, x: Array, y: Array, pixels: Array, **style: Any) -> Any:
    """An image whose pixels are centred on the grid."""
    across, up = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    extent = (x[0] - across, x[-1] + across, y[0] - up, y[-1] + up)
    return ax.imshow(pixels, origin="lower", extent=extent, interpolation="nearest", **style)
