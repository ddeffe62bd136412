"""The logarithm of a function on a grid. It holds the modulus and the phase, also where F itself is out of range.

There are three kinds of grid: F over the z-plane, F over two real arguments, and a user's function over the z-plane.
The first two are torn where F is known to jump. The jumps of the third are found from its values.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .. import log_hyp2f1
from . import _checks, _grids, _jumps, _labels
from ._grids import WINDOW
from ._types import Array, Function, Window

#: The hue starts to fade when the phase turns by this many radians from one point to the next.
_BLUR_START = 1.2
#: At this turn it is all grey. From π on, the hues would alias.
_BLUR_END = 2.6
#: How close a real axis comes to a pole, as a share of its step.
_POLE_GAP = 1e-3
#: A phase this close to 0 or π is that of a real number.
_REAL_PHASE = 1e-12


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
    #: What labels call the function.
    name: str = "$F$"
    is_real: bool = False
    #: How many lines of poles the grid comes close to.
    poles: int = 0
    #: Those of a user's function.
    jumps: _jumps.Jumps | None = None


def _slope(log_moduli: Array, x: Array, is_torn: Any) -> Array:
    """The derivative along rows: the mean over the edges on both sides of a point, without those that are torn."""
    weights = np.pad(~np.broadcast_to(is_torn, log_moduli[:, 1:].shape), [(0, 0), (1, 1)]).astype(int)
    slopes = np.where(weights, np.pad(np.diff(log_moduli) / np.diff(x), [(0, 0), (1, 1)]), 0)
    return (slopes[:, 1:] + slopes[:, :-1]) / np.maximum(weights[:, 1:] + weights[:, :-1], 1)


def _blur(log_moduli: Array, x: Array, y: Array, torn_rightwards: Any, torn_upwards: Any) -> Array:
    """How far each hue fades, by the turn of the phase over one cell.

    Differences of the phase wrap at 2π, but those of log |f| do not, and by the Cauchy–Riemann equations
    ∂ arg f/∂x = −∂ log |f|/∂y and ∂ arg f/∂y = ∂ log |f|/∂x.
    """
    with np.errstate(all="ignore"):
        along_x, along_y = _slope(log_moduli, x, torn_rightwards), _slope(log_moduli.T, y, torn_upwards.T).T
        turns = np.hypot(along_y * np.diff(x).max(), along_x * np.diff(y).max())
    return np.interp(np.nan_to_num(turns), (_BLUR_START, _BLUR_END), (0, 1))


def _over_function(function: Function, window: Window, resolution: int) -> Samples:
    (x, y), values_at = _grids.sides(window, resolution), partial(_checks.values_of, function)
    z = _grids.plane(x, y)
    values = values_at(z)
    jumps, is_real = _jumps.find(values_at, z, values), np.isrealobj(values)
    with np.errstate(all="ignore"):
        logs = np.log(values.astype(complex))
    blur = np.zeros(z.shape) if is_real else _blur(logs.real, x, y, jumps.rightwards >= 0, jumps.upwards >= 0)
    limits = x[[0, -1]], y[[0, -1]]
    return Samples("$f(z)$", _labels.PLANE, limits, [x], [y], logs, blur, "$f$", is_real, jumps=jumps)


def _over_plane(a: Any, b: Any, c: Any, window: Window, resolution: int) -> Samples:
    """Over complex z, with a row for each side of the real axis."""
    parameters, (x, y) = _checks.numbers(a=a, b=b, c=c), _grids.sides(window, resolution)
    a, b, c = parameters
    halves = _grids.torn(y, 0.0, gap=0.0)
    rows = np.concatenate(halves)
    if np.isrealobj(parameters):  # then F(conj z) = conj F(z), which halves the work
        distances, index = np.unique(abs(rows), return_inverse=True)
        logs = log_hyp2f1(a, b, c, _grids.plane(x, distances))[index]
        logs.imag[np.signbit(rows)] *= -1
    else:
        logs = log_hyp2f1(a, b, c, _grids.plane(x, rows))
    blur = _blur(logs.real, x, rows, False, np.diff(rows)[:, None] == 0)
    return Samples(_labels.title(*parameters, "z"), _labels.PLANE, (x[[0, -1]], y[[0, -1]]), [x], halves, logs, blur)


def _real_axis(name: str, span: Any, resolution: int) -> list[Array]:
    """Torn where F may pass through infinity: at z = 1, and at c = 0, −1, …"""
    [(low, high)] = _checks.intervals(name, span, ("low", "high"))
    side, poles = _grids.spaced(low, high, resolution), np.array([1.0] if name == "z" else [])
    if name == "c" and low <= 0:
        if min(high, 0) - low > resolution:
            raise ValueError(f"c = {span!r} spans more poles than a resolution of {resolution} can show")
        poles = np.arange(np.ceil(low), np.floor(min(high, 0)) + 1)
    return _grids.torn(side, poles, _POLE_GAP * min(side[1] - side[0], 1))


def _over_ranges(a: Any, b: Any, c: Any, z: Any, resolution: int) -> Samples:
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
    limits, is_real = (given[ranges[1]], given[ranges[0]]), not (abs(np.sin(logs.imag)) > _REAL_PHASE).any()
    return Samples(title, labels, limits, across, up, logs, np.zeros(logs.shape), is_real=is_real, poles=poles)


def of(a: Any, b: Any, c: Any, z: Any, window: Window, resolution: int, label: str | None) -> Samples:
    """From the arguments of a public function."""
    name = None if label is None else _labels.of_user(label)
    if _checks.is_function(a, b=b, c=c, z=z):
        samples = _over_function(a, window, resolution)
    elif z is None:
        samples = _over_plane(a, b, c, window, resolution)
    elif window is WINDOW:
        samples = _over_ranges(a, b, c, z, resolution)
    else:
        raise ValueError("window is for the complex plane; with z given, the two ranges take its place")
    if not np.isfinite(samples.logs).any():
        raise ValueError("the function is zero, infinite or nan at every point of the picture")
    return samples if name is None else replace(samples, title=name, name=name)
