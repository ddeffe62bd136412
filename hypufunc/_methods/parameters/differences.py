"""The slope of F in a parameter, from values in double-double at four points about it (DLMF 3.4.22):

    F′ = (8 [F(h) − F(−h)] − [F(2h) − F(−2h)]) / 12h + h⁴ F⁽⁵⁾/30.

It gives a partial wherever some method gives F to twenty digits. The error has two parts. The values' own errors are
divided by h. The remainder is bounded by |F⁽⁵⁾| ≤ L² |F‴| + L |F⁽⁴⁾|, with the L of `steepness.py`, and with those two
derivatives from the same values and F(0). Where the first part is too large, the next rank takes a longer step.
"""

import math
from collections.abc import Sequence

from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.precision import largest_part, magnitude, real_part
from ..._numerics.scaled import binary_exponent, power_of_two
from ..conditions import HUGE, LARGE_Z, Conditions, degree, is_pole, is_within, offset_from_pole
from ..declaration import Parameters
from ..summation.estimate import Estimate
from .steepness import AT_POLE

#: The first step. Its square is far below the tolerance, and so is a value's error divided by it.
_STEP = 2.0**-26
#: The four points, in steps.
OFFSETS = (1, -1, 2, -2)
#: A longer step is chosen so that the values' errors make this relative error in the slope.
_NOISE_SHARE = 1e-12
#: A step grows by at most 2 to this power. The remainder (hL)⁴/30 is then as large as the tolerance even at L = 20.
_MOST_STRETCH = 14
#: The remainder takes L times this. It comes from an estimate of L, and costs little.
_MARGIN = 2
#: Nearer to a pole than this times the parameters' size, a step in c is not exact in double-double, or off the grid.
_LEAST_DISTANCE = 2.0**-70


def _distance_to_pole(a: Number, b: Number, c: Number) -> Lanes:
    """If each of a and b ends the series before the pole of c, a step in any one parameter does not meet it."""
    is_out_of_reach = is_pole(c) & (maximum(degree(a, a), degree(b, b)) <= -real_part(c))
    return where(is_out_of_reach, 1, magnitude(offset_from_pole(c)))


def applies(p: Conditions) -> Mask:
    has_slopes_at_one = largest_part(1 - p.z).same(0) & (real_part(p.c - p.a - p.b) > where(p.degree < math.inf, 0, 1))
    is_apart = _distance_to_pole(*p.parameters) >= _LEAST_DISTANCE * (1 + p.size)
    return p.goal.may_pose & (p.size <= HUGE) & (is_within(p.z, LARGE_Z) | has_slopes_at_one) & is_apart


def steps(parameters: Parameters, stretches: Sequence[Number]) -> list[Number]:
    """For a, b and c. F is entire in the first two, and the last stays as far inside the distance to a pole."""
    shrunk = 0, 0, minimum(binary_exponent(_distance_to_pole(*parameters)), 0)
    return [_STEP * power_of_two(x + y) for x, y in zip(stretches, shrunk, strict=True)]


def slope(
    centre: Estimate, values: Sequence[Estimate], step: Number, stretch: Number, rate: Lanes
) -> tuple[Estimate, Lanes]:
    """From F(0) and the values at `OFFSETS` steps. Also the stretch that the next rank should take.

    The slope has the exponent of those values, which may be vastly larger than F(0) if that is a polynomial.
    """
    top = Estimate.common_exponent(*values)
    up, down, far_up, far_down = (x.aligned_to(top) for x in values)
    near, far = (up.value - down.value) * (0.5 / step), (far_up.value - far_down.value) * (0.25 / step)
    noise = (8 * (up.error + down.error) + far_up.error + far_down.error) / (12 * step)
    # These are −h² F‴/6 and h⁴ F⁽⁴⁾.
    correction = (near - far) / 3
    fourth = far_up.value + far_down.value - 4 * (up.value + down.value) + 6 * centre.at_exponent(top).value
    # hL. A step in c shrinks with the distance to a pole, which keeps its product with that pole's own rate as it is.
    stride = _MARGIN * (rate + AT_POLE) * _STEP * power_of_two(stretch)
    remainder = magnitude(correction) * (stride * stride / 5) + magnitude(fourth) * stride / (30 * step)
    wanted = binary_exponent(noise / (_NOISE_SHARE * magnitude(near))) + 1
    longer = where((wanted > 0) & (noise < math.inf), minimum(stretch + wanted, _MOST_STRETCH), stretch)
    return Estimate(near + correction, remainder + noise, top, 0), longer
