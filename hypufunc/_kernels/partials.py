"""How a rung hands in a gradient: F and each partial with its own exponent, and each accepted on its own.

One partial may overflow, vanish or cancel while the others are easy. So a point keeps every part that some rung has
given within the tolerance, and climbs on until it has them all. Arb proves only those that are still missing. On the
ladder, a part is missing if its error is inf.
"""

import math
from collections.abc import Sequence
from functools import reduce

from .._lanes.control import if_any
from .._lanes.statements import only_if, steps
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, maximum
from .._methods.summation.estimate import Estimate
from .._numerics.dual import Dual
from .._numerics.precision import Precision, largest_part, narrow, rough_magnitude
from .._numerics.scaled import VAST_EXPONENT
from .acceptance import is_within, least_partial, record_gradient_error, with_plain_exponent
from .frame import PARTS, Frame, PartRows
from .points import Points


def mark_missing(frame: Frame) -> None:
    """All parts of the pending points, as they enter the ladder."""
    for k in steps(0, frame.pending_count):
        for rows in PARTS:
            rows.error.read(frame.memory).set_shared(frame.pending[k], math.inf)


def is_missing(points: Points, rows: PartRows) -> Mask:
    return points.read(rows.error).same(math.inf)


def read(points: Points, rows: PartRows) -> Estimate:
    return Estimate(points.read(rows.value, points.is_complex), points.read(rows.error), points.read(rows.exponent), 0)


def _rounded(estimate: Estimate) -> Estimate:
    """To float64. The error counts that rounding, since a gradient may be the seed of a patch or a node."""
    value = narrow(estimate.value)
    if Precision.of(estimate.value) is Precision.DOUBLE:
        return estimate
    return estimate._replace(value=value, error=estimate.error + Precision.DOUBLE.unit * rough_magnitude(value))


def split(estimate: Estimate) -> list[Estimate]:
    """F and the partials of a dual number. One that is too small beside the others gets an infinite error."""
    value, error = Dual.of(estimate.value), Dual.of(estimate.error)
    least = least_partial(value)
    return [
        Estimate(part, where(largest_part(Lanes.of(0) + part) >= least, its_error, math.inf), estimate.exponent, 0)
        for part, its_error in zip(value.parts, error.parts, strict=True)
    ]


def _are_zero(points: Points) -> tuple[Mask | bool, ...]:
    """Which parts are exactly 0, since F = 1 wherever a or b is. No estimate could show that."""
    a_is_zero, b_is_zero = (largest_part(x).same(0) for x in points.exact[:2])
    return False, b_is_zero, a_is_zero, a_is_zero | b_is_zero, a_is_zero | b_is_zero


def _has_all(points: Points, flags: Sequence[Mask]) -> Mask:
    """F itself is needed only for the logarithm."""
    return reduce(Mask.__and__, flags[1:], flags[0] | points.frame.wants_logarithm.same(0))


def deliver(points: Points, estimates: Sequence[Estimate], method: Number) -> None:
    """Keep those of F and its partials that are good, and pass on the points that still lack one."""
    frame, parts, are_good = points.frame, [], []
    for estimate, is_zero in zip(map(_rounded, estimates), _are_zero(points), strict=True):
        # A vast exponent has been rounded. It is left as it is, so that it cancels exactly in a quotient.
        part = where(abs(Lanes.of(estimate.exponent)) < VAST_EXPONENT, with_plain_exponent(estimate), estimate)
        is_good = is_within(estimate.value, estimate.error, frame.tolerance) & (abs(part.exponent) < math.inf)
        parts.append(where(is_zero, Estimate(0, 0, 0, 0), part))
        are_good.append(is_good | is_zero)
    # For the same reason, such parts must all come from one rung.
    has_all = _has_all(points, are_good)
    are_good = [x & (has_all | (abs(part.exponent) < VAST_EXPONENT)) for x, part in zip(are_good, parts, strict=True)]

    def with_earlier(own: tuple[Estimate, ...]) -> tuple[Estimate, ...]:
        return tuple(where(x, part, read(points, rows)) for x, part, rows in zip(are_good, own, PARTS, strict=True))

    kept = if_any(~reduce(Mask.__and__, are_good), with_earlier, tuple(parts))
    is_left = ~_has_all(points, [Lanes.of(part.error) < math.inf for part in kept])
    for rows, part in zip(PARTS, kept, strict=True):
        points.write(rows.value, part.value, points.is_complex)
    # Most points need neither of these, and a store goes lane by lane. Until a frame is scaled, its exponents are 0.
    with only_if(is_left | (frame.wants_details > 0)):
        for rows, part in zip(PARTS, kept, strict=True):
            points.write(rows.error, part.error)
    with only_if((reduce(maximum, (abs(part.exponent) for part in kept)) > 0) | (frame.is_scaled > 0)):
        frame.is_scaled = 1
        for rows, part in zip(PARTS, kept, strict=True):
            points.write(rows.exponent, part.exponent)
    with only_if(frame.wants_details > 0):
        points.write(Frame.method, method)
        record_gradient_error(points, [part.value for part in kept], [part.error for part in kept])
    points.pass_on(is_left)
