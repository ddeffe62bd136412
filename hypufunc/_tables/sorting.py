"""Kernels that find each point's region and band, and sort the points into lists by them.

The eccentricity |u|/(1 + |1 − u|) = 2|w|/(1 + |w|²) of a series in u grows with |w|, and needs only |z| and |1 − z|:

    about 0: |z|/(1 + |1 − z|)        about 1: |1 − z|/(1 + |z|)        about ∞: 1/(|z| + |1 − z|)

A point goes to the region about 0 if that reaches it, and else to the better of the other two. Its *position* is
BANDS × its eccentricity/that of the region's edge, and the integer part of that is its band. List number
region × BANDS + band collects the points of a band. A point in no region is left pending.

A kernel's argument is a sum of the flags below.
"""

import math
from collections.abc import Sequence
from typing import Any

from .._kernels.frame import DISCARDED
from .._kernels.kernel import Kernel
from .._kernels.points import Phase, Points, in_phases
from .._lanes.trees import where
from .._lanes.values import Lanes, minimum
from .._methods.conditions import keeps_away
from .._methods.expansions import conformal
from .._numerics.precision import Precision
from .._numerics.roots import ROUGHNESS, rough_modulus
from .disk import is_left
from .layout import (
    ABOUT_INFINITY,
    ABOUT_ONE,
    ABOUT_ZERO,
    BANDS,
    CONNECTION_REACH,
    REACH_ABOUT_ZERO,
    Layout,
    Table,
    table_size,
)
from .table_state import TableState

#: Each band gets a list of its own. Without this flag a region's first list takes all its points.
BY_BAND = 1
#: The region about 0 is not to be used, because its table has failed these points.
AWAY_FROM_ZERO = 2


def _locate(points: Points) -> tuple[Lanes, Lanes]:
    """The region, or nan for a point that is left to the ladder; and the position, which is also stored."""
    z = points.z
    size, distance = rough_modulus(z), rough_modulus(1 - z)
    zero_edge, other_edge = conformal.eccentricity(REACH_ABOUT_ZERO), conformal.eccentricity(CONNECTION_REACH)
    is_about_zero = size <= where((points.call.argument & AWAY_FROM_ZERO).same(0), zero_edge, -1) * (1 + distance)
    is_far = distance > 1
    # The moduli are rough, so the position is rounded outwards. That only makes the point's error bound larger.
    scale = BANDS * (1 + ROUGHNESS)
    numerator = where(is_about_zero, size * (scale / zero_edge), minimum(distance, 1) * (scale / other_edge))
    position = numerator / where(is_about_zero, 1 + distance, size + where(is_far, distance, 1))
    has_region = keeps_away(size, distance) & (is_about_zero | (position <= BANDS)) & (points.is_complex or z < 1)
    region = where(is_about_zero, ABOUT_ZERO, where(is_far, ABOUT_INFINITY, ABOUT_ONE))
    points.write(TableState.position, position)
    return where(has_region, region, math.nan), position


def _band_list(points: Points, _nothing: Any) -> tuple[Lanes]:
    """The number of the list for a point of a run."""
    region, position = _locate(points)
    last = where((points.call.argument & BY_BAND) > 0, BANDS - 1, 0)
    return (region * BANDS + minimum(position, last).floor(),)


def _form_list(points: Points, _nothing: Any) -> tuple[Lanes]:
    """That for a point with tables of its own: region × BANDS, plus 1 if its table has the form for near integers."""
    (region, _), own = _locate(points), TableState(points.frame.memory).own_tables
    regions = zip(points.members(), where(region >= 0, region, 0).as_indices(), strict=True)
    tables = [own[member] + k * table_size(points.call.specialization, Precision.DOUBLE) for member, k in regions]
    return (region * BANDS + Table(points.call, Precision.DOUBLE, tables)[Layout.is_near_integer],)


def _add_to_lists(points: Points, carried: tuple[Lanes]) -> None:
    (number,) = carried
    # A list holds only points that need serving. A whole block also holds those that the disk has served.
    is_due = isinstance(points.at, Sequence) or is_left(points)
    points.pass_on(~(number >= 0) & is_due)
    points.sort_into_lists(where((number >= 0) & is_due, number, DISCARDED))


def _sort(name: str, choose_list: Phase, listed: bool = True) -> Kernel:
    return Kernel(name, lambda call: in_phases(call, choose_list, _add_to_lists, listed=listed))


#: For the points of a run's block that the disk has left.
SORT_BLOCK = _sort("sort_block", _band_list, listed=False)
#: For a list of a run's points.
SORT_LISTED = _sort("sort_listed", _band_list)
#: For a list of points that have tables in the directory.
SORT_OWN = _sort("sort_own", _form_list)
