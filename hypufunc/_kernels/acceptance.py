"""Whether an estimate meets the frame's goal, and how it is written to the frame.

A value is accepted if error ≤ tolerance · |value|. For log F the tolerance is multiplied by |log F|, since the relative
error of F is the absolute error of its logarithm. A value that certainly overflows or underflows needs only its signs.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

from .._lanes.control import if_any
from .._lanes.statements import only_if
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, maximum, minimum
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.dual import Dual
from .._numerics.elementary import LN2
from .._numerics.precision import Precision, is_nan, largest_part, low_part, narrow, rough_magnitude
from .._numerics.scaled import VAST_EXPONENT, binary_exponent, shifted
from .frame import GRADIENT_ERROR, PARTS, Field, Frame, Rows
from .points import Points

#: Results with a binary exponent beyond this keep it apart, until the last step.
_PLAIN_EXPONENT = 400
#: A smaller number may have come through the subnormal range, where it and its error lose their digits.
_LEAST_SIZE = 2.0**-900
#: The same for a partial derivative beside the largest, with which it shares an exponent.
_LEAST_SHARE = 2.0**-600
#: Error estimates are of first order, and are trusted up to this relative size.
_FIRST_ORDER = 1e-3
#: Within this angle of the negative real axis, either side of the logarithm's cut is right to the tolerance.
_ON_THE_AXIS = 0.5e-13


def _least_modulus(x: Number) -> Lanes:
    """At most |x|, and within 8 % of it, with no root or square."""
    x = Complex.of(narrow(x))
    if not isinstance(x.imag, Lanes):
        return Lanes.of(abs(x.real))
    return maximum(math.sqrt(0.5) * (abs(x.real) + abs(x.imag)), largest_part(x))


def is_within(x: Number, error: Number, tolerance: Number, least: Number = _LEAST_SIZE) -> Mask:
    size = _least_modulus(x)
    return (size >= least) & (size < math.inf) & (Lanes.of(error) <= tolerance * size)


def _suits_logarithm(points: Points, estimate: Estimate) -> Mask:
    """The error of log F is the relative error of F, and is measured against |log F|."""
    value, error = Complex.of(narrow(estimate.value)), Lanes.of(estimate.error)
    size, exponent = _least_modulus(value), Lanes.of(estimate.exponent)
    # Two lower bounds on |log F|. With 2^e ≤ size < 2^(e+1) and size ≤ |F| ≤ 1.09 size, log2 |F| is within 0.7 of
    # e + ½. And |log F| ≥ |F − 1| / max(1, |F|).
    by_size = (abs(binary_exponent(size) + exponent + 0.5) - 0.7) * LN2
    by_distance = where(exponent.same(0), _least_modulus(estimate.value - 1) / maximum(1.1 * size, 1), 0)
    tolerance = minimum(points.frame.tolerance * maximum(by_size, by_distance), _FIRST_ORDER)
    if points.field is Field.REAL:
        return is_within(value, error, where(value.real < 0, _FIRST_ORDER, tolerance))
    off_axis = abs(Lanes.of(value.imag))
    is_real = points.z.imag.same(0) & off_axis.same(0) if points.field is Field.COMPLEX_Z else False
    has_side = (value.real > 0) | (off_axis > error) | (off_axis + error <= _ON_THE_AXIS * size) | is_real
    return is_within(value, error, tolerance) & has_side


def least_partial(value: Dual) -> Lanes:
    """A smaller part of a dual number may have underflowed on the way, since all parts are scaled together."""
    return maximum(largest_part(value) * _LEAST_SHARE, _LEAST_SIZE)


def _gradient_is_good(points: Points, estimate: Estimate) -> Mask:
    """Tables and patches give all partials or none. F itself is needed only for the logarithm."""
    value, error, tolerance = Dual.of(estimate.value), Dual.of(estimate.error), points.frame.tolerance
    least = least_partial(value)
    good = is_within(value.value, error.value, tolerance, least) | points.frame.wants_logarithm.same(0)
    for part, its_error in zip(value.partials, error.partials, strict=True):
        good = good & is_within(part, its_error, tolerance, least)
    return good


def is_good(points: Points, estimate: Estimate) -> Mask:
    if points.gradient:
        return _gradient_is_good(points, estimate)
    good = is_within(estimate.value, estimate.error, points.frame.tolerance)
    return if_any(points.frame.wants_logarithm > 0, lambda _: _suits_logarithm(points, estimate), good)


def _is_out_of_range(points: Points, estimate: Estimate) -> Mask:
    """Whether each part of F certainly overflows with the sign that it has here, or underflows."""
    value, error = Complex.of(narrow(estimate.value)), Lanes.of(estimate.error)
    has_signs = is_within(value, error, _FIRST_ORDER)
    for part in value.parts[: 1 + points.is_complex]:
        has_signs = has_signs & (abs(Lanes.of(part)) > maximum(2 * error, Precision.DOUBLE.unit))
    return has_signs & (abs(estimate.exponent) > points.frame.range_exponent)


def _exponent_serves(points: Points, exponent: Lanes) -> Mask:
    """A vast exponent may have been rounded. It still gives a logarithm or an overflow, but no digit of F itself."""
    frame = points.frame
    may_be_rounded = (frame.wants_logarithm > 0) | (frame.range_exponent < math.inf)
    return abs(exponent) < where(may_be_rounded, math.inf, VAST_EXPONENT)


def record_gradient_error(points: Points, values: Sequence[Number], errors: Sequence[Number]) -> None:
    """From F and its partials: the largest relative error of a partial of F, or of log F."""
    pairs = zip(values, errors, strict=True)
    of_value, *shares = (error / maximum(_least_modulus(part), _LEAST_SIZE) for part, error in pairs)
    points.write(GRADIENT_ERROR, reduce(maximum, shares) + where(points.frame.wants_logarithm > 0, of_value, 0))


def _record_gradient(points: Points, estimate: Estimate, method: Number) -> None:
    values, errors = Dual.of(narrow(estimate.value)).parts, Dual.of(estimate.error).parts
    for rows, value in zip(PARTS, values, strict=True):
        points.write(rows.value, value, points.is_complex)
    with only_if(points.frame.wants_details > 0):
        for rows, error in zip(PARTS, errors, strict=True):
            points.write(rows.error, error)
        points.write(Frame.method, method)
        record_gradient_error(points, values, errors)


def record(points: Points, estimate: Estimate, method: Number) -> None:
    """Write an estimate to the frame, all but its exponent."""
    if points.gradient:
        _record_gradient(points, estimate, method)
        return
    frame, value = points.frame, narrow(estimate.value)
    value = Complex.of(value) if points.is_complex else value
    points.write(Frame.value, value, points.is_complex)
    with only_if((frame.wants_details | frame.wants_logarithm) > 0):
        dropped: Number = 0
        if points.is_complex:
            # A negative F that may be real is taken from above the cut of the logarithm.
            height = abs(Lanes.of(value.imag))
            is_on_axis = (frame.wants_logarithm > 0) & (Lanes.of(value.real) < 0) & (height <= estimate.error)
            points.write(Frame.value.from_row(1), where(is_on_axis, 0, value.imag))
            dropped = where(is_on_axis, height, 0)
        points.write(Frame.value_low, low_part(estimate.value), points.is_complex)
        with only_if(frame.wants_details > 0):
            # A goal in double-double or for the logarithm keeps the low digits. Any other result is rounded after its
            # error was estimated.
            is_rounded = (frame.tolerance > Precision.DOUBLE.unit) & frame.wants_logarithm.same(0)
            unit = where(is_rounded, Precision.DOUBLE.unit, 0)
            error = estimate.error + dropped + unit * sum(abs(part) for part in Complex.of(value).parts)
            # Those digits are rounded too. In 1 + 1e-36 that outweighs the error of the sum, and differences show it.
            error = error + 2 * Precision.DOUBLE.unit * rough_magnitude(low_part(estimate.value))
            for rows, x in (Frame.error, error), (Frame.terms, estimate.terms), (Frame.method, method):
                points.write(rows, x)


def deliver(points: Points, estimate: Estimate, method: Number) -> None:
    """Record an estimate with no exponent, and pass on the points where it is not good enough."""
    record(points, estimate, method)
    points.pass_on(~is_good(points, estimate))


def with_plain_exponent(estimate: Estimate) -> Estimate:
    """With an exponent of 0 where the value is well within range, and else with a mantissa from 1 to 2."""
    own = binary_exponent(largest_part(estimate.value))
    total = own + estimate.exponent
    is_plain = abs(total) < _PLAIN_EXPONENT
    # In two steps, since their sum may be out of range.
    value, error = shifted(shifted((estimate.value, estimate.error), -own), where(is_plain, total, 0))
    return Estimate(value, error, where(is_plain, 0, total), estimate.terms)


def deliver_scaled(points: Points, estimate: Estimate, method: Number, is_zero: Mask | bool = False) -> None:
    """The same for a value with any exponent. Only a point that is served keeps one. For a gradient, see `partials`.

    No estimate can show that F is exactly 0, since it may have underflowed. A closed form can, and says `is_zero`.
    """
    result = with_plain_exponent(estimate)
    is_plain = result.exponent.same(0)
    good = if_any(~is_plain, lambda good: good | _is_out_of_range(points, result), is_good(points, result))
    good = good & (largest_part(estimate.value) >= _LEAST_SIZE) & _exponent_serves(points, result.exponent)
    result, good = where(is_zero, Estimate(0, 0, 0, estimate.terms), result), good | is_zero
    with only_if(good & ~is_plain):
        points.write(Frame.exponent, where(good, result.exponent, 0))
        points.frame.is_scaled = 1
    record(points, result, method)
    points.pass_on(~good)


def hand_out(points: Points, rows: Rows, result: Number, may_be_nan: Mask) -> None:
    """Write an output in a ufunc's last step. An unexpected nan is left pending, and the driver then warns of it."""
    points.write(rows, result, points.is_complex)
    points.pass_on(is_nan(result) & ~may_be_nan)
