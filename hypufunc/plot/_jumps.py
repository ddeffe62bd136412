"""Where a function of z jumps, found from its values.

1. Along each line of the grid, let d[k] be the change across edge k. A jump J on that edge adds −2J to
   d[k−1] − 2 d[k] + d[k+1], which for a smooth function is only O(h³). Edges where this is large are suspects.
2. A suspect is divided, and the piece whose change is farthest from the median is divided again. The change across
   ever shorter pieces tends to 0 if the function is continuous, and to J if it is not. So a steep slope is not torn.
3. A cell with a jump on its edges is split there into polygons, as in marching squares. Each takes the limits from its
   own side, so that a tear follows the cut and not the grid.

At most one jump is found on each edge.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ._types import Array

#: A jump below this share of the change across its edge would not show.
_VISIBLE = 0.01
#: A jump below this share of the value is taken for the function's rounding error.
_ROUNDING = 1e-10
#: Each division of an edge makes this many pieces.
_PIECES = 8
#: The divisions locate a jump to 8⁻⁴ of a cell.
_DIVISIONS = 4
#: The last division leaves all of a jump, 1/8 of the change along a slope, and 1/√8 of that at a square root's zero.
_LEAST_SHARE_LEFT = 0.5


class Jumps(NamedTuple):
    #: For each edge of the grid to the right, and each edge upwards, the index of its jump, or −1.
    rightwards: Array
    upwards: Array
    #: A row for each jump: z just before it and just after it, and the function there.
    places: Array
    values: Array


def _along_rows(function: Callable[[Array], Array], z: Array, values: Array) -> tuple[Array, Array, Array]:
    """Which edges jump, and the places and the values on both sides of those jumps."""
    changes = np.diff(values)
    least = np.fmax(_VISIBLE * abs(changes), _ROUNDING * abs(values[:, 1:]))
    bends = np.diff(np.pad(changes, [(0, 0), (1, 1)]), 2)  # the padding makes suspects of the first and the last
    row, column = np.nonzero(np.isfinite(changes) & ~(abs(bends) <= 2 * least))
    ends = row[:, None], column[:, None] + np.arange(2)
    places, limits = z[ends], values[ends]
    for division in range(1, _DIVISIONS + 1):
        if not row.size:
            break
        start, end = places.T
        points = np.linspace(start, end, _PIECES + 1, axis=1)
        found = np.column_stack([limits[:, 0], function(points[:, 1:-1]), limits[:, 1]])
        steps, before = np.diff(found), abs(limits[:, 1] - limits[:, 0])
        median = np.median(steps.real, axis=1) + 1j * np.median(steps.imag, axis=1)
        excess = abs(steps - median[:, None])
        piece = np.arange(row.size)[:, None], excess.argmax(axis=1)[:, None] + np.arange(2)
        places, limits = points[piece], found[piece]
        kept = np.isfinite(steps).all(axis=1) & (excess.max(axis=1) > least[row, column])
        if division == _DIVISIONS:
            kept &= abs(limits[:, 1] - limits[:, 0]) > _LEAST_SHARE_LEFT * before
        row, column, places, limits = row[kept], column[kept], places[kept], limits[kept]
    index = np.full(changes.shape, -1)
    index[row, column] = np.arange(row.size)
    return index, places, limits


def find(function: Callable[[Array], Array], z: Array, values: Array) -> Jumps:
    """The jumps on the edges of the grid z, where the function has these values."""
    with np.errstate(all="ignore"):
        rightwards, places, limits = _along_rows(function, z, values)
        upwards, more_places, more_limits = _along_rows(function, z.T, values.T)
    upwards[upwards >= 0] += len(places)
    return Jumps(rightwards, upwards.T, np.concatenate([places, more_places]), np.concatenate([limits, more_limits]))


def _around_cells(jumps: Jumps) -> list[Array]:
    """The jumps on the bottom, right, top and left edge of each cell."""
    return [jumps.rightwards[:-1], jumps.upwards[:, 1:], jumps.rightwards[1:], jumps.upwards[:, :-1]]


def torn_cells(jumps: Jumps) -> Array:
    return np.any([edge >= 0 for edge in _around_cells(jumps)], axis=0)


def polygons(jumps: Jumps) -> Iterator[list[int]]:
    """The pieces of the torn cells. Each runs anticlockwise from a jump, past one to three corners, to the next jump.

    The vertices are indices into the flattened grid followed by the flattened `places`. A cell with one jump holds a
    branch point, and is left out.
    """
    edges, height, width = _around_cells(jumps), len(jumps.rightwards), jumps.upwards.shape[1]
    for row, column in np.argwhere(torn_cells(jumps)).tolist():
        chains: list[list[int]] = [[]]
        for side, corner in enumerate([0, 1, width + 1, width]):
            chains[-1].append(row * width + column + corner)
            if (jump := int(edges[side][row, column])) >= 0:
                before = height * width + 2 * jump
                near, far = (before, before + 1) if side < 2 else (before + 1, before)  # top and left run backwards
                chains[-1].append(near)
                chains.append([far])
        first, *middle, last = chains
        if middle:
            yield from [last + first, *middle]
