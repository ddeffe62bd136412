"""What the last resort hands back for a point, as floats.

Each function first looks for a limit, at an infinite argument or at z = 1. Otherwise it has `arb` prove a ball, and
splits that into a mantissa and an exponent, so that nothing overflows before the ufunc's last step.
"""

import cmath
import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from flint import acb

from . import arb, balls, gradient, limits
from .arb import Point
from .refusal import Refusal

NAN = complex(math.nan, math.nan)
#: Up to this binary exponent a logarithm's argument is handed back with no exponent, as the kernels do.
_PLAIN_EXPONENT = 400
#: a, b and c, each as (high, low). The low part is 0 unless the parameter is a sum, such as a + n.
Parameters = Sequence[tuple[complex, complex]]


class Answer(NamedTuple):
    """(value + low) 2^exponent."""

    value: complex
    exponent: float = 0
    low: complex = 0
    partials: Sequence[complex] = ()
    #: Whether it is a limit or a convention, and not a ball.
    is_exact: bool = False


def _limit(parameters: Parameters, z: complex, is_real: bool, power: float = 0) -> Answer | None:
    """None at a point where F is finite, and needs a ball."""
    a, b, c = (high for high, _ in parameters)
    if not all(map(cmath.isfinite, (a, b, c))):
        return Answer(limits.at_infinite_parameter(a, b, c, z), is_exact=True)
    point = Point.of(parameters, z)
    if not cmath.isfinite(z):
        return Answer(limits.at_infinite_z(point, is_real, power), is_exact=True)
    infinity = limits.at_one(point) if z == 1 else None
    return None if infinity is None else Answer(infinity, is_exact=True)


def value(parameters: Parameters, z: complex, is_real: bool, headroom: float, power: float) -> Answer:
    """F. It will be multiplied by at most 2^headroom, so it is 0 if even that product would underflow.

    At an infinite z, the answer is the limit of |z|^power F.
    """
    return _limit(parameters, z, is_real, power) or Answer(
        *balls.split(arb.value(Point.of(parameters, z), balls.UNDERFLOW - headroom))
    )


def for_logarithm(parameters: Parameters, z: complex, is_real: bool) -> Answer:
    """F with the digits that its logarithm needs."""
    if limit := _limit(parameters, z, is_real):
        return limit
    point = Point.of(parameters, z)
    return with_low_digits(arb.value_for_logarithm(point, is_real or point.is_real()))


def with_low_digits(ball: acb) -> Answer:
    """The argument of a logarithm: in double-double, or else with an exponent, and then it is far from 1."""
    mantissa, exponent = balls.split(ball)
    if abs(exponent) == balls.LAST_EXPONENT:
        raise Refusal("the logarithm is at the end of the range of float64, or beyond it")
    if abs(exponent) > _PLAIN_EXPONENT:
        return Answer(mantissa, exponent)
    high, low = balls.double_double(ball)
    return Answer(high, 0, low)


def partials(
    parameters: Parameters, z: complex, is_real: bool, of_logarithm: bool, wanted: Collection[int] = gradient.VARIABLES
) -> Answer:
    """Of F or of log F, in the wanted ones of a, b, c and z, numbered from 0. The others are left at 0.

    The value is only a sign: 1, or for a logarithm 0 if F is 0 and −1 if a real F is negative.
    """
    if not all(map(cmath.isfinite, (*(high for high, _ in parameters), z))):
        return Answer(NAN, partials=[NAN] * 4, is_exact=True)
    if limit := _limit(parameters, z, is_real):
        return limit._replace(partials=[limit.value] * 4)
    ball, found = gradient.value_and_partials(Point.of(parameters, z), is_real, of_logarithm, wanted)
    if ball is not None and ball.is_zero():
        return Answer(0, partials=found)
    is_negative = ball is not None and is_real and ball.real < 0 and ball.imag.contains(0)
    return Answer(-1 if is_negative else 1, partials=found)


def factor(given: Sequence[complex], order: float, is_derivative: bool) -> Answer:
    """The factor of a derivative, or of the regularized function, whose order is 1 − c at a pole of c."""
    if not all(map(cmath.isfinite, given)):
        has_limit = limits.at_infinite_parameter(given[0], given[1], given[2], 0) == 1
        return Answer(complex(is_derivative and order == 0) if has_limit else NAN)
    return Answer(*balls.split(arb.factor(Point.of([(x, 0) for x in given], 0), order, is_derivative)))
