"""What is asked of the points of a frame. A ufunc sets the goal of its call, and gives each inner problem its own."""

import math
from typing import NamedTuple

from .._lanes.values import Index, Number
from .frame import Frame

#: The promise for F and for the functions that are made from it, and that for each partial derivative.
TOLERANCE = 1e-13
GRADIENT_TOLERANCE = 1e-11
#: The share of a promise that goes to F. The rest, 18 roundings at the least, is left for a ufunc's last step.
_SHARE_OF_F = 0.98
#: The share of the tolerance that the tail of a series may take: small, since the sum may yet cancel.
_TAIL_SHARE = 1 / 256


class Goal(NamedTuple):
    """The fields of these names in `Frame` explain them."""

    tolerance: Number
    cutoff: Number
    range_exponent: Number = math.inf
    wants_gradient: Index | int = 0
    wants_logarithm: Index | int = 0
    wants_details: Index | int = 0

    def give_to(self, frame: Frame) -> None:
        for name, value in self._asdict().items():
            setattr(frame, name, value)


def within(promise: Number, less: float = 0) -> Goal:
    """For a result within this relative error; `less` is an error that will be added to F's own."""
    tolerance = _SHARE_OF_F * promise - less
    return Goal(tolerance, tolerance * _TAIL_SHARE)


#: F in double-double. Results are seldom near this tolerance, and each comes with its own error. Tails are made as
#: small as the roundings.
WIDE_GOAL = Goal(tolerance=1e-21, cutoff=1e-27, wants_details=1)
