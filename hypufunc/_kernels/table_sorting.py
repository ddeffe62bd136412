"""Kernels that deal points to the lists of a table's regions. The argument is a set of the flags below."""

from .._lanes.trees import where
from .._lanes.values import Lanes, Number, minimum
from .._methods import conformal
from .._numerics.precision import Precision
from .conditions import is_within
from .frame import DISCARDED, Frame
from .points import Points, pointwise
from .table import ABOUT_INFINITY, ABOUT_ONE, ABOUT_ZERO, BANDS, REACH, Layout, Table, table_size

#: Each band gets a list of its own; the series about 0 is not to be used.
BY_BAND, AWAY_FROM_ZERO = 1, 2


def _locate(points: Points) -> tuple[Lanes, Lanes]:
    """The region, or nan for a point that is left to the ladder, and the position in it."""
    z = points.z
    size, distance = abs(z), abs(1 - z)
    direct_reach, other_reach = (conformal.eccentricity(REACH[region]) for region in (ABOUT_ZERO, ABOUT_ONE))
    # The eccentricity of a series in u is |u|/(1 + |1 − u|).
    is_direct = (size <= direct_reach * (1 + distance)) & (points.call.argument & AWAY_FROM_ZERO).same(0)
    is_far = distance > 1
    top = where(is_direct, size * (BANDS / direct_reach), minimum(distance, 1) * (BANDS / other_reach))
    position = top / where(is_direct, 1 + distance, size + where(is_far, distance, 1))
    is_served = is_within(z) & (is_direct | (position <= BANDS))
    region = where(is_direct, ABOUT_ZERO, where(is_far, ABOUT_INFINITY, ABOUT_ONE))
    points.write(Frame.position, position)
    points.pass_on(~is_served)
    return where(is_served, region, float("nan")), position


def _deal(points: Points, region: Lanes, place: Number) -> None:
    points.deal(where(region >= 0, region * BANDS + place, DISCARDED))


def _by_band(points: Points) -> None:
    region, position = _locate(points)
    _deal(points, region, where((points.call.argument & BY_BAND) > 0, minimum(position, BANDS - 1).floor(), 0))


def _by_form(points: Points) -> None:
    """For points with tables of their own: the second list of a region has those in the form for near integers."""
    region, _ = _locate(points)
    regions = zip(points.members(), where(region >= 0, region, 0).as_indices(), strict=True)
    tables = [
        points.frame.own_tables[member] + k * table_size(points.call.flavour, Precision.DOUBLE) for member, k in regions
    ]
    _deal(points, region, Table(points.call, Precision.DOUBLE, tables)[Layout.is_near_integer])


SORT_BLOCK = pointwise("sort_block", _by_band, listed=False, vectors=2)
SORT_LISTED = pointwise("sort_listed", _by_band)
SORT_OWN = pointwise("sort_own", _by_form)
