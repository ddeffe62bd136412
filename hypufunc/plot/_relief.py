"""A surface as a coloured mesh, for either library to draw.

The heights come from the logarithms of the samples, and are cut off at limits that ignore outliers. The faces are the
cells of the grid, except across a tear.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
from matplotlib.colors import Colormap

from . import _checks, _colours, _jumps, _samples
from ._types import Array, Part, Scale, Window

#: Each part, as a function of f/|f|, and its label.
_PARTS: dict[str, tuple[Any, str]] = {"modulus": (abs, "|{}|"), "real": (np.real, "Re {}"), "imag": (np.imag, "Im {}")}
#: The percentage of the heights, at each end, that are outliers. The others are the bulk.
_OUTLIERS = 2
#: Each line of poles adds this to the percentage.
_OUTLIERS_PER_POLE = 3
#: However many poles there are, the bulk keeps the middle 60%.
_MOST_OUTLIERS = 20
#: The height is cut off this far beyond the bulk, as a share of the bulk's range.
_HEADROOM = 0.75
#: Linear heights outside these powers of ten have the power moved to the label, which keeps the ticks short.
PLAIN_POWERS = range(-2, 4)
#: Linear heights stop at this power of ten, so that their differences do not overflow.
_LARGEST_POWER = 307
#: Heights that differ by less than this, relatively, are a constant with rounding errors.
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
    #: The colours of the phase, or None if the colour repeats the height.
    hues: Colormap | None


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


def _heights(decades: Array, signs: Array, part: Part, name: str, scale: Scale, power: int) -> tuple[Array, str]:
    """The heights of the values signs × 10^decades, and their label. A linear height is in units of 10^power."""
    size = name if part == "modulus" else f"|{name}|"
    if scale == "log":
        if not np.isfinite(decades).any():
            raise ValueError("this part of the function is 0 at every point, so scale='log' has nothing to show")
        return decades, f"log$_{{10}}$ {size}"
    if scale == "symlog":
        heights = signs * np.logaddexp(0, decades * np.log(10)) / np.log(10)
        return heights, f"{'' if part == 'modulus' else '±'}log$_{{10}}$(1 + {size})"
    exponents = np.where(np.isinf(decades), decades, (decades - power).clip(None, _LARGEST_POWER))
    return signs * 10**exponents, f"{name} / $10^{{{power}}}$" if power else name


def _mesh(samples: _samples.Samples) -> tuple[Array, Array, Array, Array, Array]:
    """x, y, the logarithm and the blur of each point, and the faces."""
    x, y = (side.ravel() for side in np.meshgrid(np.concatenate(samples.across), np.concatenate(samples.up)))
    logs, blur, width = samples.logs.ravel(), samples.blur.ravel(), samples.logs.shape[1]
    rows, columns = (
        np.flatnonzero(np.concatenate([piece < piece[-1] for piece in side])) for side in (samples.up, samples.across)
    )
    faces = (rows[:, None] * width + columns).reshape(-1, 1) + np.array([0, 1, width + 1, width])
    if samples.jumps is None:
        return x, y, logs, blur, faces
    places, values = samples.jumps.places.ravel(), samples.jumps.values.ravel()
    # A fan of quadrilaterals covers each polygon. A triangle repeats its last corner.
    fans = [
        [first, *(rest + rest[-1:])[start : start + 3]]
        for first, *rest in _jumps.polygons(samples.jumps)
        for start in range(0, len(rest) - 1, 2)
    ]
    faces = np.concatenate([faces[~_jumps.torn_cells(samples.jumps).ravel()], np.array(fans, int).reshape(-1, 4)])
    logs, blur = np.r_[logs, np.log(values.astype(complex))], np.pad(blur, (0, places.size))
    return np.r_[x, places.real], np.r_[y, places.imag], logs, blur, faces


def of(
    arguments: tuple[Any, Any, Any, Any],
    part: Part,
    scale: Scale,
    window: Window,
    resolution: int,
    zlim: Sequence[float] | None,
    cmap: str | Colormap | None,
    label: str | None,
) -> Relief:
    """From the arguments of `surface`, the first four of which come as one."""
    _checks.choice("scale", scale, get_args(Scale))
    _checks.choice("part", part, _PARTS)
    given_limits = None if zlim is None else _checks.intervals("zlim", zlim, ("low", "high"))[0]
    hues, samples = _colours.chosen(cmap, _colours.HUES), _samples.of(*arguments, window, resolution, label)

    share_of, template = _PARTS[part]
    name = samples.name if samples.is_real and part == "real" else template.format(samples.name)
    with np.errstate(divide="ignore", invalid="ignore"):
        x, y, logs, blur, faces = _mesh(samples)
        directions = np.exp(1j * np.nan_to_num(logs.imag))
        directions.imag[abs(logs.imag) == np.pi] = 0  # which the rounding of π would spoil
        shares = share_of(directions)
        decades = logs.real / np.log(10) + np.log10(abs(shares))
        power = int(np.floor(_bulk(decades, samples.poles)[1]))
        power = 0 if given_limits or power in PLAIN_POWERS else power
        heights, height_label = _heights(decades, np.sign(shares), part, name, scale, power)
    faces = faces[~np.isnan(heights[faces]).any(axis=1)]
    if not faces.size:
        raise ValueError("the function is nan or jumps in every cell of the grid, so there is no surface to draw")
    low, high = given_limits or height_limits(heights, samples.poles)

    height_shows_sign = (part == "real" and scale != "log") or (directions.real > 0).all()
    shows_phase = not (samples.is_real and height_shows_sign)
    if shows_phase:
        colours = _colours.of_logs(logs, blur, hues)
    else:
        colours = _colours.chosen(cmap, _colours.HEIGHTS)(np.interp(heights, (low, high), (0, 1)))[:, :3]
    return Relief(
        title=samples.title,
        labels=(*samples.labels, height_label),
        limits=tuple((float(start), float(end)) for start, end in (*samples.limits, (low, high))),
        points=np.stack([x, y, heights.clip(low, high)], axis=1),
        heights=heights,
        phases=logs.imag,
        colours=colours,
        faces=faces,
        hues=hues if shows_phase else None,
    )
