"""log F on a grid, which holds the modulus and the phase also where F is out of range."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import log_hyp2f1
from . import _checks, _grids, _labels
from ._grids import Array, Window

#: A hue starts to fade, and is gone, at these turns of the phase from one point to the next. From π on it would alias.
_BLURRED_TURNS = (1.2, 2.6)
#: How close a real axis comes to a pole, as a share of its step.
_POLE_GAP = 1e-3


@dataclass(frozen=True)
class Samples:
    title: str
    #: The titles and the ends of the axes across and up.
    labels: tuple[str, str]
    limits: tuple[Any, Any]
    #: Each axis, in pieces that a picture must not join.
    across: list[Array]
    up: list[Array]
    #: A row for each point up, and a column for each point across.
    logs: Array
    #: From 0 where the grid resolves the phase to 1 where it does not.
    blur: Array
    #: How many lines of poles the grid comes close to.
    poles: int = 0


def _blur(log_moduli: Array, across: Array, up: list[Array], aspect: float) -> Array:
    """By Cauchy and Riemann the phase is as steep as log |F|, whose differences, unlike its own, do not wrap."""
    turns = []
    with np.errstate(all="ignore"):
        for rows, half in zip(up, _grids.split(log_moduli, up), strict=True):
            along_y, along_x = np.gradient(half, rows, across)
            turns.append(np.hypot(along_y, along_x * aspect) * (across[1] - across[0]))
    return np.interp(np.nan_to_num(np.concatenate(turns)), _BLURRED_TURNS, (0, 1))


def _checked(samples: Samples) -> Samples:
    if not np.isfinite(samples.logs).any():
        raise ValueError("F is zero, infinite or nan at every point of the picture")
    return samples


def over_plane(a: Any, b: Any, c: Any, window: Window, resolution: int) -> Samples:
    """Over complex z, with a row for each side of the real axis."""
    parameters, (x, y) = _checks.numbers(a=a, b=b, c=c), _grids.sides(window, resolution)
    halves = _grids.torn(y, 0.0, gap=0.0)
    rows = np.concatenate(halves)
    if np.isrealobj(parameters):  # then F(conj z) = conj F(z), which halves the work
        distances, index = np.unique(abs(rows), return_inverse=True)
        logs = log_hyp2f1(*parameters, _grids.plane(x, distances))[index]
        logs.imag[np.signbit(rows)] *= -1
    else:
        logs = log_hyp2f1(*parameters, _grids.plane(x, rows))
    blur = _blur(logs.real, x, halves, aspect=(y[1] - y[0]) / (x[1] - x[0]))
    return _checked(
        Samples(_labels.title(*parameters, "z"), _labels.PLANE, (x[[0, -1]], y[[0, -1]]), [x], halves, logs, blur)
    )


def _real_axis(name: str, span: Any, resolution: int) -> list[Array]:
    """Torn where F may pass through infinity: at z = 1, and at c = 0, −1, …"""
    [(low, high)] = _checks.intervals(name, span, ("low", "high"))
    side, poles = _grids.spaced(low, high, resolution), np.array([1.0] if name == "z" else [])
    if name == "c" and low <= 0:
        if min(high, 0) - low > resolution:
            raise ValueError(f"c = {span!r} spans more poles than a resolution of {resolution} can show")
        poles = np.arange(np.ceil(low), np.floor(min(high, 0)) + 1)
    return _grids.torn(side, poles, _POLE_GAP * min(side[1] - side[0], 1))


def over_ranges(a: Any, b: Any, c: Any, z: Any, resolution: int) -> Samples:
    """Over the two arguments that are ranges. A real z > 1 is taken from above the cut."""
    given = {"a": a, "b": b, "c": c, "z": z}
    ranges = [name for name, x in given.items() if _checks.is_range(x)]
    if len(ranges) != 2:
        raise ValueError(f"with z given, two of a, b, c and z must be ranges (low, high), not {len(ranges)}")
    fixed = {name: _checks.number(name, x) for name, x in given.items() if name not in ranges}
    # The later argument runs along the rows, since a run of z with the same parameters is the fastest.
    up, across = (_real_axis(name, given[name], resolution) for name in ranges)
    at: dict[str, Any] = {**fixed, ranges[0]: np.concatenate(up)[:, None], ranges[1]: np.concatenate(across)}
    logs = log_hyp2f1(at["a"], at["b"], at["c"], np.asarray(at["z"] if "z" in ranges else z, complex))
    title = _labels.title(*(fixed.get(name, name) for name in given))
    labels, poles = (f"${ranges[1]}$", f"${ranges[0]}$"), len(across) + len(up) - 2
    return _checked(
        Samples(title, labels, (given[ranges[1]], given[ranges[0]]), across, up, logs, np.zeros(logs.shape), poles)
    )
