"""The slope of F in a parameter, from values in double-double at four points about it (DLMF 3.4.22).

It gives the gradient wherever a method gives the value to twenty digits.
"""

from collections.abc import Sequence

from ..._lanes.values import Lanes, Mask, Number, minimum
from ..._numerics.elementary import nearest_integer
from ..._numerics.precision import magnitude, real_part
from ..._numerics.scaled import binary_exponent, power_of_two
from ..conditions import HUGE, LARGE_Z, Conditions, is_within
from ..summation.estimate import Estimate

#: Its square is far below the tolerance, and so is a value's error over it.
_STEP = 2.0**-26
OFFSETS = (1, -1, 2, -2)
#: Nearer to a pole than this, a step is too small to add to c exactly.
_LEAST_DISTANCE = 1e-15


def _distance_to_pole(c: Number) -> Lanes:
    return magnitude(c - minimum(nearest_integer(real_part(c)), 0))


def applies(p: Conditions) -> Mask:
    return (p.size <= HUGE) & is_within(p.z, LARGE_Z) & (_distance_to_pole(p.c) >= _LEAST_DISTANCE * (1 + p.size))


def steps(c: Number) -> tuple[Number, ...]:
    """For a, b and c. F is entire in the first two, and the last stays as far inside the distance to a pole."""
    return _STEP, _STEP, _STEP * power_of_two(minimum(binary_exponent(_distance_to_pole(c)), 0))


def slope(values: Sequence[Estimate], step: Number) -> tuple[Number, Number]:
    """And its error, from values at `OFFSETS` steps that share an exponent."""
    near, far = (values[0].value - values[1].value) * (0.5 / step), (values[2].value - values[3].value) * (0.25 / step)
    # The correction is the error of the nearer difference, and that of the result is smaller still.
    correction = (near - far) / 3
    return near + correction, magnitude(correction) + sum(value.error for value in values) * (1 / step)
