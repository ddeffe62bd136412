"""Polynomial approximations, made from Taylor series in exact arithmetic when a kernel is compiled."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from itertools import zip_longest

from .._lanes.across import is_lone_point
from .._lanes.values import Number
from .precision import Precision, narrow, tightened
from .wide import loosely

#: Enough Taylor terms for every function here, at 32 digits.
_TAYLOR_TERMS = 56


@cache
def _chebyshev(n: int) -> tuple[int, ...]:
    """The coefficients of T_n, lowest first, by T_n = 2x T_(n−1) − T_(n−2)."""
    if n < 2:
        return (0,) * n + (1,)
    doubled = (0, *(2 * coefficient for coefficient in _chebyshev(n - 1)))
    return tuple(x - y for x, y in zip(doubled, (*_chebyshev(n - 2), 0, 0), strict=True))


@cache
def _economised(taylor: Callable[[int], Fraction], radius: float, tolerance: float) -> list[Fraction]:
    """A short polynomial for the function on [−radius, radius], by Lanczos's economisation.

    With t = x/radius, the leading term is removed by subtracting w T_n(t), which changes the polynomial by at
    most |w|. That is repeated while |w| is within the tolerance. The weights grow quickly, so the last one dominates.
    """
    scale = Fraction(radius).limit_denominator(1000)
    coefficients = [taylor(k) * scale**k for k in range(_TAYLOR_TERMS)]
    while True:
        chebyshev = _chebyshev(len(coefficients) - 1)
        weight = coefficients[-1] / chebyshev[-1]
        if abs(weight) > tolerance:
            return [coefficient / scale**k for k, coefficient in enumerate(coefficients)]
        coefficients = [x - weight * y for x, y in zip(coefficients[:-1], chebyshev[:-1], strict=True)]


def horner(coefficients: Sequence[Fraction], x: Number, radius: float) -> Number:
    """Σ coefficients[k] x^k for |x| ≤ radius.

    Terms below 2^−56 are summed in float64 even if x is a double-double, since their roundings are below its unit.
    """
    total: Number = 0
    for k in reversed(range(len(coefficients))):
        small = all(abs(c) * radius**j < 2.0**-56 for j, c in enumerate(coefficients[k:], k))
        with loosely():
            total = total * (narrow(x) if small else x) + coefficients[k]
    return tightened(total)


def _estrin(coefficients: Sequence[Number], x: Number) -> Number:
    """Σ coefficients[k] x^k as a polynomial in x² of pairs of terms, and so on: a chain of logarithmic length."""
    if len(coefficients) == 1:
        return coefficients[0]
    pairs = zip_longest(coefficients[::2], coefficients[1::2], fillvalue=0)
    return _estrin([even + x * odd for even, odd in pairs], x * x)


def on_interval(taylor: Callable[[int], Fraction], x: Number, radius: float) -> Number:
    """The function whose k-th Taylor coefficient is taylor(k), at a real x with |x| ≤ radius."""
    coefficients = _economised(taylor, radius, Precision.of(x).unit / 8)
    if Precision.of(x) is Precision.WIDE:
        return horner(coefficients, x, radius)
    if is_lone_point():  # it waits for each step, with nothing else to do
        return coefficients[0] + x * _estrin(coefficients[1:], x)
    # Two chains of half the length; the leading term is added last, as it is the largest.
    square = x * x
    odd, even = (horner(coefficients[start::2], square, radius**2) for start in (1, 2))
    return coefficients[0] + x * (odd + x * even)


def on_disk(taylor: Callable[[int], Fraction], x: Number, radius: float) -> Number:
    """The same for any kind of x, by the Taylor polynomial itself: economising holds only on the real interval.

    It has a smaller tolerance and one more term, since derivatives and slopes converge more slowly than values.
    """
    tolerance = Precision.of(x).unit / 64
    needed = max(k for k in range(_TAYLOR_TERMS) if abs(taylor(k)) * radius**k > tolerance)
    return horner([taylor(k) for k in range(needed + 2)], x, radius)
