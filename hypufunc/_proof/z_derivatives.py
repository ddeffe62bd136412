"""The derivatives of F in z as Arb's balls, for a formula that combines them:

    F⁽ᵏ⁾ = (a)_k (b)_k/(c)_k · F(a + k, b + k; c + k; z)    (DLMF 15.5.2)

The sums a + k are exact. A rounded one can switch on a solution that is vastly larger than F.
"""

import cmath
from collections.abc import Callable, Sequence

from flint import acb, arb

from . import limits
from .arb import Point, refine
from .balls import is_accurate, precision

Formula = Callable[[Sequence[acb]], acb]
#: A value in double-double, (high + low) 2^exponent, as (high, low, the error of their sum, exponent).
Estimate = tuple[complex, complex, float, float]
#: With the rounding to float64, 2^−31 in each part is within the 1e-9 that the frameworks promise.
_WANTED_BITS = 31
#: More than a double-double has, so that the arithmetic adds nothing to the estimates' errors.
_ESTIMATE_BITS = 128


def _weighted(point: Point, raised: Sequence[acb]) -> list[acb]:
    """F, F′, … from F(a + k, b + k; c + k; z) for k = 0, 1, … Beyond the degree of a polynomial they are 0."""
    weight, degree, derivatives = acb(1), point.degree(), []
    for k, value in enumerate(raised):
        derivatives.append(weight * value if k <= degree else acb(0))
        weight *= (point.a + k) * (point.b + k) / (point.c + k)
    return derivatives


def _is_known(ball: acb) -> bool:
    return is_accurate(ball, bits=_WANTED_BITS)


def _ball_of(estimate: Estimate) -> acb:
    high, low, error, exponent = estimate
    radius = arb(0, error)
    return (acb(high) + acb(low) + acb(radius, radius)) * arb((1, int(exponent)))


def combined(arguments: Sequence[complex], formula: Formula, estimates: Sequence[Estimate]) -> complex:
    """formula([F, F′, …, F⁽ⁿ⁾]), for a finite F that is not 0.

    The n + 1 estimates of F(a + k, b + k; c + k; z) are tried first, and Arb's own values if they are too coarse.

    At z = 1, F⁽ⁿ⁾ may diverge. It then outgrows every product of lower derivatives whose orders add up to n, so the
    formula must be F⁽ⁿ⁾/F plus such products, as the derivatives of log F are.
    """
    point, order = Point.of([(complex(x), 0) for x in arguments[:3]], complex(arguments[3])), len(estimates) - 1
    if all(cmath.isfinite(x) for estimate in estimates for x in estimate):
        with precision(_ESTIMATE_BITS):
            ball = formula(_weighted(point, [_ball_of(x) for x in estimates]))
            if _is_known(ball):
                return complex(ball.mid())
    infinity = limits.at_one(point.moved(order, order, order)) if point.z == 1 and order <= point.degree() else None

    def attempt() -> acb | None:
        if infinity is None:
            raised = [point.moved(k, k, k).ball() if k <= point.degree() else acb(0) for k in range(order + 1)]
            ball = formula(_weighted(point, raised))
        else:
            ball = _weighted(point, [acb(1)] * (order + 1))[order] / point.ball()
        return ball if _is_known(ball) else None

    ball = refine(point, attempt)
    if infinity is None:
        return complex(ball.mid())
    return -infinity if ball.imag.is_zero() and ball.real < 0 else infinity
