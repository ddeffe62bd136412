"""The slope of F in a parameter, from values in double-double at four points about it (DLMF 3.4.22).

It gives the gradient wherever a method gives the value to twenty digits.
"""

from collections.abc import Sequence

from .._lanes.values import Number
from .._numerics.precision import magnitude
from .estimate import Estimate

#: Its square is far below the tolerance, and so is a value's error over it.
STEP = 2.0**-26
OFFSETS = (1, -1, 2, -2)
#: F has poles in c. From this far away they cannot hide between the points.
LEAST_DISTANCE = 1e-3


def slope(values: Sequence[Estimate]) -> tuple[Number, Number]:
    """And its error, from values at `OFFSETS` that share an exponent."""
    near, far = (values[0].value - values[1].value) * (0.5 / STEP), (values[2].value - values[3].value) * (0.25 / STEP)
    # The correction is the error of the nearer difference, and that of the result is smaller by another STEP².
    correction = (near - far) / 3
    return near + correction, magnitude(correction) + sum(value.error for value in values) * (1 / STEP)
