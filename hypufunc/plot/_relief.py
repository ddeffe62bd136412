"""A surface as a coloured mesh, for either library to draw."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps

from . import _checks, _colours, _samples
from ._grids import WINDOW, Array, Window

#: Each part of F as a share of |F|, and its name.
_PARTS: dict[str, tuple[Any, str]] = {
    "modulus": (abs, "$|F|$"),
    "real": (np.real, "Re $F$"),
    "imag": (np.imag, "Im $F$"),
}
#: The height is cut off this far beyond the range of all but the outermost percents, as a share of that range.
_OUTLIERS, _HEADROOM = 2, 0.75
#: A line of poles makes outliers of so many more percents, up to a limit.
_OUTLIERS_PER_POLE, _MOST_OUTLIERS = 3, 20
#: Linear heights outside these powers of ten have the power moved to the label, which keeps the ticks short.
_PLAIN_POWERS = range(-2, 4)
#: Far above the cut-off, and far below overflow.
_LARGEST_POWER = 100
#: A phase this close to 0 or π is that of a real number.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Relief:
    title: str
    labels: tuple[str, str, str]
    limits: tuple[tuple[float, float], ...]
    #: A row for each point: its place with the height cut off, its height before that, its phase, and its colour.
    points: Array
    heights: Array
    phases: Array
    colours: Array
    #: A row for each face: the indices of its four corners.
    faces: Array
    #: Otherwise the colour repeats the height.
    shows_phase: bool


def _bulk(x: Array, poles: int) -> Array:
    """The least and the greatest finite value, but for outliers."""
    finite, outliers = x[np.isfinite(x)], min(_OUTLIERS + _OUTLIERS_PER_POLE * poles, _MOST_OUTLIERS)
    return np.percentile(finite, [outliers, 100 - outliers], method="nearest") if finite.size else np.zeros(2)


def height_limits(heights: Array, poles: int = 0) -> tuple[float, float]:
    """A range that a singularity does not stretch."""
    finite, (low, high) = heights[np.isfinite(heights)], _bulk(heights, poles)
    room = _HEADROOM * (high - low)
    low, high = max(low - room, finite.min()), min(high + room, finite.max())
    return (low, high) if high - low > _ROUNDING * abs(high) else (low - 1, high + 1)


def _heights(samples: _samples.Samples, shares: Array, name: str, scale: str) -> tuple[Array, str]:
    """The heights and their label."""
    with np.errstate(divide="ignore", invalid="ignore"):
        decades = samples.logs.real.ravel() / np.log(10) + np.log10(abs(shares))
    if scale == "log":
        if not np.isfinite(decades).any():
            raise ValueError("this part of F is 0 at every point, so scale='log' has nothing to show")
        return decades, "log$_{10}$ " + (name if "|" in name else f"|{name}|")
    power = int(np.floor(_bulk(decades, samples.poles)[1]))
    if power not in _PLAIN_POWERS:
        decades, name = decades - power, f"{name} / $10^{{{power}}}$"
    return np.sign(shares) * 10 ** np.where(np.isinf(decades), decades, decades.clip(None, _LARGEST_POWER)), name


def _faces(samples: _samples.Samples) -> Array:
    """The cells of the grid, except those across a tear."""
    rows, columns = (
        np.flatnonzero(np.concatenate([piece < piece[-1] for piece in side])) for side in (samples.up, samples.across)
    )
    width = samples.logs.shape[1]
    return (rows[:, None] * width + columns).reshape(-1, 1) + np.array([0, 1, width + 1, width])


def of(a: Any, b: Any, c: Any, z: Any, part: str, scale: str, window: Window, resolution: int) -> Relief:
    """From the arguments of `surface`."""
    _checks.choice("scale", scale, ("linear", "log"))
    _checks.choice("part", part, _PARTS)
    if z is None:
        samples = _samples.over_plane(a, b, c, window, resolution)
    elif window is WINDOW:
        samples = _samples.over_ranges(a, b, c, z, resolution)
    else:
        raise ValueError("window is for the complex plane; with z given, the two ranges take its place")

    logs, (share_of, name) = samples.logs.ravel(), _PARTS[part]
    directions = np.exp(1j * np.nan_to_num(logs.imag))
    directions.imag[abs(logs.imag) == np.pi] = 0  # which the rounding of π would spoil
    is_real = z is not None and not (abs(directions.imag) > _ROUNDING).any()
    heights, label = _heights(samples, share_of(directions), "$F$" if is_real and part == "real" else name, scale)
    low, high = height_limits(heights, samples.poles)
    x, y = np.meshgrid(np.concatenate(samples.across), np.concatenate(samples.up))
    points, faces = np.stack([x.ravel(), y.ravel(), heights.clip(low, high)], axis=1), _faces(samples)

    shows_phase = not (is_real and ((part, scale) == ("real", "linear") or (directions.real > 0).all()))
    if shows_phase:
        colours = _colours.of_logs(logs, samples.blur.ravel())
    else:
        colours = colormaps["viridis"](np.interp(points[:, 2], (low, high), (0.15, 1)))[:, :3]
    return Relief(
        title=samples.title,
        labels=(*samples.labels, label),
        limits=tuple((float(start), float(end)) for start, end in (*samples.limits, (low, high))),
        points=points,
        heights=heights,
        phases=logs.imag,
        colours=colours,
        faces=faces[~np.isnan(heights[faces]).any(axis=1)],
        shows_phase=shows_phase,
    )
