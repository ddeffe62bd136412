"""Pfaff's transformation (DLMF 15.8.1), with the defining series on its right side:

    F = (1 − z)^(−a) F(a, c − b; c; z/(z − 1)).

Region: Re z < ½, where |z/(z − 1)| < 1.

Error: that of the series (`summation/recurrence.py`), and that of the power, in proportion to |a log(1 − z)|.
"""

from functools import partial

from ..._lanes.values import Number
from ..._numerics.elementary import log_and_reciprocal
from ..declaration import Declaration
from ..summation.local import LocalSeries, about_zero
from ..summation.recurrence import gaussian


def rate(z: Number) -> Number:
    return abs(z) / abs(1 - z)


def _variable(u: Number, complement: Number) -> tuple[Number, Number]:
    """u/(u − 1), and the logarithm of the base 1/(1 − u)."""
    logarithm, inverse = log_and_reciprocal(complement)
    return -u * inverse, -logarithm


SERIES = LocalSeries(lambda a, b, c: gaussian(a, c - b, c), _variable)
METHOD = Declaration(
    "pfaff", 2, "#8c564b", "The series in z/(z − 1) (DLMF 15.8.1), for Re z < ½.", partial(about_zero, SERIES), rate
)
