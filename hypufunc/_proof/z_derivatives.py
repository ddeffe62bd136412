"""The derivatives of F in z as Arb's balls, for a formula that combines them:

    F⁽ᵏ⁾ = (a)_k (b)_k/(c)_k · F(a + k, b + k; c + k; z)    (DLMF 15.5.2)

The sums a + k are exact. A rounded one can switch on a solution that is vastly larger than F.
"""

from collections.abc import Callable, Sequence

from flint import acb

from . import limits
from .arb import EXACT, Point, is_accurate, precision, refine

Formula = Callable[[Sequence[acb]], acb]
#: 2^−40 is 1e-12: more than the frameworks promise, and little enough to leave most of the first precision to cancel.
_WANTED_BITS = 40


def _raised(point: Point, k: int) -> Point:
    with precision(EXACT):
        return point._replace(a=point.a + k, b=point.b + k, c=point.c + k)


def _derivative(point: Point, k: int, raised: Callable[[int], acb]) -> acb:
    """`raised(k)` is F(a + k, b + k; c + k; z). Beyond the degree of a polynomial it may not exist."""
    if k > point.degree():
        return acb(0)
    return point.a.rising(k) * point.b.rising(k) / point.c.rising(k) * raised(k)


def _is_known(ball: acb) -> bool:
    return is_accurate(ball) or (ball.is_finite() and ball.rel_accuracy_bits() >= _WANTED_BITS)


def combined(arguments: Sequence[complex], order: int, formula: Formula) -> complex:
    """formula([F, F′, …, F⁽ⁿ⁾]), for a finite F that is not 0.

    At z = 1, F⁽ⁿ⁾ may diverge. It then outgrows every product of lower derivatives whose orders add up to n, so the
    formula must be F⁽ⁿ⁾/F plus such products, as the derivatives of log F are.
    """
    point = Point.of([(complex(x), 0) for x in arguments[:3]], complex(arguments[3]))
    infinity = limits.at_one(_raised(point, order)) if point.z == 1 and order <= point.degree() else None

    def attempt() -> list[acb] | None:
        if infinity is None:
            ball = formula([_derivative(point, k, lambda k: _raised(point, k).ball()) for k in range(order + 1)])
        else:
            ball = _derivative(point, order, lambda _: acb(1)) / point.ball()
        return [ball] if _is_known(ball) else None

    [ball] = refine(point, attempt)
    if infinity is None:
        return complex(ball.mid())
    return -infinity if ball.imag.is_zero() and ball.real < 0 else infinity
