"""The slope of F in a parameter, from values in double-double at four points about it (DLMF 3.4.22).

It gives the gradient wherever a method gives the value to twenty digits.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.precision import largest_part, magnitude, real_part
from ..._numerics.scaled import binary_exponent, power_of_two
from ..conditions import HUGE, LARGE_Z, Conditions, degree, is_pole, is_within, offset_from_pole
from ..declaration import Parameters
from ..summation.estimate import Estimate

#: Its square is far below the tolerance, and so is a value's error over it.
_STEP = 2.0**-26
OFFSETS = (1, -1, 2, -2)
#: A slope that is small beside F is tried again with a longer step, which leaves the values' errors this share of it.
_NOISE_SHARE, _MOST_STRETCH = 1e-12, 14
#: A derivative in a parameter exceeds the one before by a logarithm of z or of a parameter, which is less than this.
_STEEPEST = 1000
#: Nearer to a pole than this, a step is too small to add to c exactly.
_LEAST_DISTANCE = 1e-15


def _distance_to_pole(a: Number, b: Number, c: Number) -> Lanes:
    """If each of a and b ends the series before the pole of c, a step in any one parameter does not meet it."""
    is_out_of_reach = is_pole(c) & (maximum(degree(a, a), degree(b, b)) <= -real_part(c))
    return where(is_out_of_reach, 1, magnitude(offset_from_pole(c)))


def applies(p: Conditions) -> Mask:
    has_slopes_at_one = largest_part(1 - p.z).same(0) & (real_part(p.c - p.a - p.b) > where(p.degree < math.inf, 0, 1))
    is_apart = _distance_to_pole(*p.parameters) >= _LEAST_DISTANCE * (1 + p.size)
    return (p.size <= HUGE) & (is_within(p.z, LARGE_Z) | has_slopes_at_one) & is_apart


def steps(parameters: Parameters, stretches: Sequence[Number]) -> list[Number]:
    """For a, b and c. F is entire in the first two, and the last stays as far inside the distance to a pole."""
    shrunk = 0, 0, minimum(binary_exponent(_distance_to_pole(*parameters)), 0)
    return [_STEP * power_of_two(x + y) for x, y in zip(stretches, shrunk, strict=True)]


class Slope(NamedTuple):
    value: Number
    error: Number
    #: The power of two by which the step must grow for the values' errors to be small beside the slope.
    stretch: Lanes


def slope(centre: Estimate, values: Sequence[Estimate], step: Number, stretch: Number) -> Slope:
    """From values at `OFFSETS` steps that share the centre's exponent."""
    up, down, far_up, far_down = (x.value for x in values)
    near, far = (up - down) * (0.5 / step), (far_up - far_down) * (0.25 / step)
    # The correction is the error of the nearer difference, and that of the result is smaller still: h⁴ F⁽⁵⁾/30. Where
    # F‴ happens to vanish, the fourth difference h⁴ F⁽⁴⁾ bounds that.
    correction, noise = (near - far) / 3, sum(x.error for x in values) * (1 / step)
    fourth = magnitude(far_up + far_down - 4 * (up + down) + 6 * centre.value)
    error = magnitude(correction) + fourth * (_STEEPEST / 30 * _STEP) * power_of_two(stretch) / step + noise
    wanted = binary_exponent(noise / (_NOISE_SHARE * magnitude(near))) + 1
    return Slope(
        near + correction,
        error,
        where((wanted > 0) & (noise < math.inf), minimum(stretch + wanted, _MOST_STRETCH), stretch),
    )
