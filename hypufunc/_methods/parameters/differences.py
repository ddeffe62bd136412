"""The slope of F in a parameter, from values in double-double at four points about it (DLMF 3.4.22):

    F′ = (8 [F(h) − F(−h)] − [F(2h) − F(−2h)]) / 12h + h⁴ F⁽⁵⁾/30.

It gives a partial wherever some method gives F to twenty digits. F is entire in a and b. Next to a pole of c, at the
distance t, the formula is applied to F − R/t, with the R of `residue.py`, so that the step need not shrink with t.

The error has two parts. The values' own errors are divided by h. The remainder is bounded by
|F⁽⁵⁾| ≤ 2L |F⁽⁴⁾| + 4L² |F‴|, as in `steepness.py`, with those two derivatives from the same values and F(0).
Where the first part is too large, the next rank takes a longer step.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..._lanes.control import if_any
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, minimum
from ..._numerics.precision import Precision, largest_part, magnitude, real_part, widen
from ..._numerics.scaled import Factor, Scaled, binary_exponent, power_of_two
from ..conditions import HUGE, LARGE_Z, Conditions, is_within, offset_from_pole
from ..declaration import Parameters
from ..summation.estimate import Estimate
from . import residue
from .steepness import AT_POLE, steepness

#: The first step. Its square is far below the tolerance, and so is a value's error divided by it. It is no power of
#: two, as the distance from a pole is at the nodes of `reduction.py`: a point must not fall on the pole.
_STEP = 3 * 2.0**-28
#: The four points, in steps.
OFFSETS = (1, -1, 2, -2)
#: A longer step is chosen so that the values' errors make this relative error in the slope.
_NOISE_SHARE = 1e-12
#: A step grows by at most 2 to this power. The remainder (hL)⁴/30 is then as large as the tolerance at L = 20.
_MOST_STRETCH = 14
#: Within this distance the pole of c is subtracted. Further out it adds less than 200 to L, which is cheaper.
_NEAR_POLE = 1 / 64
#: Of a reciprocal or of ab/c, and of its product with a value, in units of double-double.
_WEIGHT_NOISE = 16


class Slope(NamedTuple):
    estimate: Estimate
    #: The power of two by which the next rank should lengthen the first step.
    stretch: Lanes


def applies(p: Conditions) -> Mask:
    has_slopes_at_one = largest_part(1 - p.z).same(0) & (real_part(p.c - p.a - p.b) > where(p.degree < math.inf, 0, 1))
    return p.goal.allows_subproblems & (p.size <= HUGE) & (is_within(p.z, LARGE_Z) | has_slopes_at_one) & ~p.meets_pole


def step(stretch: Number) -> Lanes:
    return _STEP * power_of_two(stretch)


def is_near_pole(c: Number) -> Mask:
    return largest_part(offset_from_pole(c)) < _NEAR_POLE


def at_pole(parameters: Parameters) -> Parameters:
    """With c moved to its pole. A point that is not near one gets parameters whose residue takes no time."""
    a, b, c = parameters
    return where(is_near_pole(c), (a, b, c - offset_from_pole(c)), (1, 1, 0))


def slope(centre: Estimate, values: Sequence[Estimate], stretch: Number, rate: Lanes) -> Slope:
    """From F(0) and the values at `OFFSETS` steps, where L = rate.

    The slope has the exponent of those values, which may be vastly larger than F(0) if that is a polynomial.
    """
    h, top = step(stretch), Estimate.common_exponent(*values)
    up, down, far_up, far_down = (x.aligned_to(top) for x in values)
    over_step = 1 / widen(h)
    near, far = (up.value - down.value) * (0.5 * over_step), (far_up.value - far_down.value) * (0.25 * over_step)
    noise = (8 * (up.error + down.error) + far_up.error + far_down.error) / (12 * h)
    # These are −h² F‴/6 and h⁴ F⁽⁴⁾.
    correction = (near - far) / 3
    fourth = far_up.value + far_down.value - 4 * (up.value + down.value) + 6 * centre.at_exponent(top).value
    stride = 2 * rate * h
    remainder = magnitude(correction) * (stride * stride / 5) + magnitude(fourth) * stride / (30 * h)
    wanted = binary_exponent(noise / (_NOISE_SHARE * magnitude(near))) + 1
    longer = where((wanted > 0) & (noise < math.inf), minimum(stretch + wanted, _MOST_STRETCH), stretch)
    return Slope(Estimate(near + correction, remainder + noise, top, 0), longer)


def _over(x: Estimate, t: Number) -> Estimate:
    """−x/t. A residue of 0 has no pole, even at t = 0."""
    quotient = x.times(Factor(Scaled(-1 / t).normalised(), _WEIGHT_NOISE), Precision.WIDE)
    return where(x.is_exact_zero(), x, quotient)


def slope_in_c(
    parameters: Parameters, z: Number, values: Sequence[Estimate], for_residue: Estimate, stretch: Number
) -> Slope:
    """`values` are F(0) and those at `OFFSETS` steps. `for_residue` is that of the residue's subproblem `at_pole`."""
    t, is_near = offset_from_pole(parameters[2]), is_near_pole(parameters[2])

    def without_pole(given: tuple[Estimate, ...]) -> tuple[Estimate, ...]:
        """And last the pole's own slope, −R/t²."""
        (weight,) = residue.residues(at_pole(parameters), z, [for_residue])
        places = (t + k * step(stretch) for k in (0, *OFFSETS))
        smooth = (x.plus(_over(weight, place)) for x, place in zip(given, places, strict=False))
        return *smooth, _over(_over(weight, t), -t)

    centre, *around, of_pole = if_any(is_near, without_pole, (*values, Estimate(0, 0, 0, 0)))
    rate = steepness(parameters, z) + where(is_near, AT_POLE, AT_POLE / magnitude(t))
    found = slope(centre, around, stretch, rate)
    return found._replace(estimate=found.estimate.plus(of_pole))


def slope_in_z(parameters: Parameters, raised: Estimate) -> Estimate:
    """(ab/c) F(a + 1, b + 1; c + 1; z) (DLMF 15.5.1)."""
    a, b, c = parameters
    return raised.times(Factor(Scaled(a * b / c).normalised(), _WEIGHT_NOISE), Precision.WIDE)
