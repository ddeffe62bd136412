"""The points at which pictures sample a function."""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._types import Array, Window

WINDOW = (-3.0, 3.0, -3.0, 3.0)


def spaced(low: float, high: float, resolution: int) -> Array:
    """Like linspace, but exactly symmetric if its ends are."""
    share = np.arange(_checks.resolution(resolution)) / (resolution - 1)
    return low * share[::-1] + high * share


def sides(window: Window, resolution: int) -> tuple[Array, Array]:
    """The real and the imaginary parts of a grid."""
    across, up = _checks.intervals("window", window, ("left", "right", "bottom", "top"))
    return spaced(*across, resolution), spaced(*up, resolution)


def plane(x: Array, y: Array) -> Array:
    """x + iy, with the sign of a zero in y kept."""
    z = np.empty((len(y), len(x)), complex)
    z.real, z.imag = x, y[:, None]
    return z


def torn(side: Array, tears: ArrayLike, gap: float) -> list[Array]:
    """The side in pieces that end `gap` short of each tear. A piece that ends at 0 from below ends in −0."""
    pieces, rest = [], side
    for tear in np.atleast_1d(tears):
        if side[0] <= tear <= side[-1]:
            end, start = -(gap - tear), tear + gap
            pieces.append(np.r_[rest[rest < end], end])
            rest = np.r_[start, rest[rest > start]]
    return [piece for piece in (*pieces, rest) if len(piece) > 1]


def split(values: Array, pieces: list[Array]) -> list[Array]:
    """The rows of `values` that belong to each piece of a side."""
    return np.split(values, np.cumsum([len(piece) for piece in pieces])[:-1])
