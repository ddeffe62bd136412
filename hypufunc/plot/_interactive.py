"""A surface drawn by plotly, to be turned by hand."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import Colormap, to_hex

from . import _labels, _relief
from ._grids import WINDOW
from ._types import Function, NumberOrRange, Part, Scale, Window

if TYPE_CHECKING:
    from plotly.graph_objects import Figure  # type: ignore[import-untyped, import-not-found, unused-ignore]

_LIGHTING = {
    "ambient": 0.72,
    "diffuse": 0.4,
    "specular": 0.05,
    "fresnel": 0,
    "vertexnormalsepsilon": 0,
    "facenormalsepsilon": 0,
}
#: The side from which `surface` looks.
_CAMERA = {"eye": {"x": 1.15, "y": -1.5, "z": 0.95}, "center": {"x": 0, "y": 0, "z": -0.15}}


def _mesh(relief: _relief.Relief) -> dict[str, Any]:
    """Triangles with a colour at each corner. Plotly's own surface would blend the phases −π and π through 0."""
    x, y, z = np.nan_to_num(relief.points).T
    i, j, k = relief.faces[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3).T.astype(np.uint32)
    readings = ["%{x:.5g}", "%{y:.5g}", "%{customdata[0]:.5g}", "%{customdata[1]:.4f}"]
    labels = map(_labels.as_html, relief.labels)
    lines = [f"{name} = {reading}" for name, reading in zip([*labels, "phase"], readings, strict=True)]
    return {
        "type": "mesh3d",
        **{"x": x, "y": y, "z": z, "i": i, "j": j, "k": k},
        "vertexcolor": [to_hex(colour) for colour in relief.colours.tolist()],
        "customdata": np.stack([relief.heights, relief.phases], axis=1),
        "hovertemplate": "<br>".join(lines) + "<extra></extra>",
        "lighting": _LIGHTING,
    }


def _phase_bar(hues: Colormap) -> dict[str, Any]:
    """A trace without points, since a mesh with its own colours has no bar."""
    bar = {
        "title": {"text": _labels.as_html(_labels.PHASE), "side": "right"},
        "tickvals": list(_labels.PHASE_TICKS),
        "ticktext": list(_labels.PHASE_TICKS.values()),
        "len": 0.6,
        "thickness": 15,
    }
    stops = [to_hex(hue) for hue in hues(np.linspace(0, 1, 33))]
    marker = {"color": [0], "cmin": -1, "cmax": 1, "colorscale": stops, "colorbar": bar}
    return {"type": "scatter3d", "x": [None], "y": [None], "z": [None], "mode": "markers", "marker": marker}


def interactive_surface(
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
) -> "Figure":
    """`surface` as a plotly figure, to turn, zoom and read values from.

    A notebook shows the figure, and its ``write_html(path)`` saves one file that needs no network.

    Parameters
    ----------
    a, b, c, z, part, scale, window, resolution, zlim, cmap, colorbar, label
        As for `surface`. Mathtext in the label is shown as plain text.

    Returns
    -------
    plotly.graph_objects.Figure

    Raises
    ------
    ImportError
        If plotly is not installed.

    Examples
    --------
    >>> from hypufunc import plot
    >>> plot.interactive_surface(1.2, 2.1, 3, scale="log").layout.scene.zaxis.title.text
    'log₁₀ |F|'
    """
    try:
        from plotly.graph_objects import Figure  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError as missing:
        raise ImportError(
            "interactive_surface needs plotly: pip install plotly, or install hypufunc with its extra 'plotly'"
        ) from missing
    relief = _relief.of((a, b, c, z), part, scale, window, resolution, zlim, cmap, label)
    # A floor below the surface keeps its grid from showing through, and the lowest tick from meeting the first of x.
    across, up, (low, high) = relief.limits
    ranges = (across, up, (low - (0.08 * (high - low) if zlim is None else 0), high))
    axes = {
        f"{letter}axis": {"title": {"text": _labels.as_scene_text(text)}, "range": limits, "nticks": 7}
        for letter, text, limits in zip("xyz", relief.labels, ranges, strict=True)
    }
    layout = {
        "title": {"text": _labels.as_html(relief.title), "x": 0.03},
        "scene": {**axes, "camera": _CAMERA, "aspectratio": {"x": 1, "y": 1, "z": 0.75}},
        "template": "plotly_white",
        "margin": {"l": 0, "r": 0, "t": 50, "b": 0},
        "showlegend": False,
    }
    bar = [_phase_bar(relief.hues)] if colorbar and relief.hues is not None else []
    return Figure([_mesh(relief), *bar], layout)
