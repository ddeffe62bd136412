"""Kernels that deal points to the lists of a table's regions. The argument is a set of the flags below."""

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
from .layout import ABOUT_INFINITY, ABOUT_ONE, ABOUT_ZERO, BANDS, REACH, Layout, Table, table_size
from .room import TableRoom

#: Each band gets a list of its own; the series about 0 is not to be used.
BY_BAND, AWAY_FROM_ZERO = 1, 2


def _locate(points: Points) -> tuple[Lanes, Lanes]:
    """The region, or nan for a point that is left to the ladder, and the position in it."""
    z = points.z
    size, distance = rough_modulus(z), rough_modulus(1 - z)
    direct_reach, other_reach = (conformal.eccentricity(REACH[region]) for region in (ABOUT_ZERO, ABOUT_ONE))
    # The eccentricity of a series in u is |u|/(1 + |1 − u|).
    is_direct = size <= where((points.call.argument & AWAY_FROM_ZERO).same(0), direct_reach, -1) * (1 + distance)
    is_far = distance > 1
    scale = BANDS * (1 + ROUGHNESS)  # a position that is too far out only makes the error larger
    top = where(is_direct, size * (scale / direct_reach), minimum(distance, 1) * (scale / other_reach))
    position = top / where(is_direct, 1 + distance, size + where(is_far, distance, 1))
    is_served = keeps_away(size, distance) & (is_direct | (position <= BANDS)) & (points.is_complex or z < 1)
    region = where(is_direct, ABOUT_ZERO, where(is_far, ABOUT_INFINITY, ABOUT_ONE))
    points.write(TableRoom.position, position)
    return where(is_served, region, math.nan), position


def _band_list(points: Points, _nothing: Any) -> tuple[Lanes]:
    region, position = _locate(points)
    last = where((points.call.argument & BY_BAND) > 0, BANDS - 1, 0)
    return (region * BANDS + minimum(position, last).floor(),)


def _form_list(points: Points, _nothing: Any) -> tuple[Lanes]:
    """For points with tables of their own: the second list of a region has those in the form for near integers."""
    (region, _), own = _locate(points), TableRoom(points.frame.memory).own_tables
    regions = zip(points.members(), where(region >= 0, region, 0).as_indices(), strict=True)
    tables = [own[member] + k * table_size(points.call.specialization, Precision.DOUBLE) for member, k in regions]
    return (region * BANDS + Table(points.call, Precision.DOUBLE, tables)[Layout.is_near_integer],)


def _deal(points: Points, carried: tuple[Lanes]) -> None:
    (number,) = carried
    is_due = isinstance(points.at, Sequence) or is_left(points)
    points.pass_on(~(number >= 0) & is_due)
    points.deal(where((number >= 0) & is_due, number, DISCARDED))


def _sort(name: str, choose_list: Phase, listed: bool = True) -> Kernel:
    return Kernel(name, lambda call: in_phases(call, choose_list, _deal, listed=listed))


SORT_BLOCK = _sort("sort_block", _band_list, listed=False)
SORT_LISTED = _sort("sort_listed", _band_list)
SORT_OWN = _sort("sort_own", _form_list)
