"""The colours of phases and of methods, the same in every picture."""

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, ListedColormap

from .._methods.catalogue import METHODS
from ._types import Array

_BY_NAME = {method.name: method.colour for method in METHODS}
#: Where there is no phase to show, the lightness of the least and of the greatest modulus.
_GREYS = (0.5, 0.92)


def of_method(name: str) -> str:
    return _BY_NAME[name]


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


HUES = _hue_circle()
#: Viridis without its darkest part, in which shading would not show.
HEIGHTS = ListedColormap(colormaps["viridis"](np.linspace(0.15, 1, 256)), "height")


def chosen(cmap: str | Colormap | None, default: Colormap) -> Colormap:
    if not isinstance(cmap, str | Colormap | None) or (isinstance(cmap, str) and cmap not in colormaps):
        raise ValueError(f"cmap must be a matplotlib colormap or the name of one, not {cmap!r}")
    return default if cmap is None else colormaps.get_cmap(cmap)


def of_logs(logs: Array, blur: Array, hues: Colormap) -> Array:
    """Red, green and blue along a last axis: the hue of the phase, faded by `blur` to the grey of the modulus."""
    colours, sizes = hues(np.nan_to_num(logs.imag) / (2 * np.pi) + 0.5)[..., :3], logs.real[np.isfinite(logs)]
    greys = np.interp(logs.real, (sizes.min(), sizes.max()), _GREYS)
    return np.nan_to_num(colours + blur[..., None] * (greys[..., None] - colours), nan=1)  # a nan is white
