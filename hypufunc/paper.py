"""The system of López and Temme (2013) in ordinary Numba, to be read beside the paper, copied and changed.

The letters and the equation numbers are the paper's. a, b and c are real. No formula here is shared with the rest of
the package, so that each checks the other.

All is plain float64. A sum to a tolerance is nan if it is seen to have lost half of its digits, but that is a test and
no bound: `hypufunc.hyp2f1` is the function with a promise.

The file has the rates of convergence, then the series, their summation, a kernel for each, and the masked pass. A
series is a generator. With each term it yields a size, the sum of the moduli of that term's parts.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numba import guvectorize, njit, vectorize
from numba.extending import register_jitable
from numpy.typing import ArrayLike, NDArray

from ._api import arguments

__all__ = ["buhring", "hyp2f1", "maclaurin", "one_point", "partial_sums", "three_point", "two_point"]

_Series = Iterator[tuple[complex, float]]
_NAN = complex(math.nan, math.nan)
_EPSILON = 2.0**-52
#: Enough for 1e-13 at a rate of 0.997.
_MOST_TERMS = 10_000
#: A sum whose terms are this much larger than itself has lost six digits, and is given up.
_MOST_CANCELLATION = 1e6
#: So is a sum that moves by this share when a and b move by a rounding. It is half of the digits.
_MOST_SENSITIVITY = 1e-8
#: Γ overflows above 171.6.
_LARGEST_GAMMA_ARGUMENT = 170
#: R = 1/max |t (t − 1)(t − ½)| on [0, 1].
_R = 12 * math.sqrt(3)

# Only the kernels are cached, with all that they call: Numba cannot link new code to a cached generator.
_compiled = njit(error_model="numpy")


# The rates: the factor by which the terms shrink in the limit. A series converges where its rate is below 1.


@register_jitable(error_model="numpy")
def _is_pole(x: Any) -> Any:
    """Of Γ: whether x is 0, −1, −2, … For such an a or b, F is a polynomial."""
    return (x <= 0) & (x == np.rint(x))


@register_jitable(error_model="numpy")
def _maclaurin_rate(a: Any, b: Any, z: Any) -> Any:
    """|z|, or 0 for a polynomial."""
    return abs(z) * (1 - (_is_pole(a) | _is_pole(b)))


@register_jitable(error_model="numpy")
def _buhring_rate(z: Any, z0: complex) -> Any:
    return max(abs(z0), abs(z0 - 1)) / abs(z - z0)


@register_jitable(error_model="numpy")
def _one_point_rate(z: Any, w: complex) -> Any:
    return abs(z) * max(abs(w), abs(1 - w)) / abs(1 - w * z)


@register_jitable(error_model="numpy")
def _two_point_rate(z: Any) -> Any:
    return abs(z) ** 2 / (4 * abs(1 - z))


@register_jitable(error_model="numpy")
def _three_point_rate(z: Any) -> Any:
    return abs(z) ** 3 / (_R / 2 * abs((1 - z) * (2 - z)))


# The series.


@_compiled
def _norm(x: complex) -> float:
    """Within √2 of the modulus, without a square root."""
    return abs(x.real) + abs(x.imag)


@_compiled
def _inverse(x: complex) -> complex:
    """Numba's complex division raises at 0, whatever the error model."""
    scale = 1 / abs(x)
    return x.conjugate() * scale * scale


@_compiled
def _f(t: complex, a: float, z: complex) -> complex:
    """f(t) = (1 − zt)^(−a), as in Euler's integral, eq. (5). The sign of a zero in z picks the side of the cut."""
    base = 1 - z * t
    return complex(base.real, base.imag or math.copysign(0, -t.real * z.imag)) ** -a


@_compiled
def _maclaurin_ratio(n: int, a: float, b: float, c: float) -> float:
    return (a + n) * (b + n) / ((c + n) * (n + 1))


@_compiled
def _maclaurin_series(a: float, b: float, c: float, z: complex) -> _Series:
    """Eq. (1). A polynomial ends at its degree, so that a pole of c beyond it is never met."""
    degree = min(-a if _is_pole(a) else math.inf, -b if _is_pole(b) else math.inf)
    term = 1 + 0j
    for n in range(_MOST_TERMS):
        yield term, _norm(term)
        term = term * (_maclaurin_ratio(n, a, b, c) * z) if n < degree else 0j


@_compiled
def _gamma_ratio(c: float, gap: float, p: float, q: float) -> float:
    """Γ(c) Γ(gap)/(Γ(p) Γ(q)), which leads each half of a connection formula."""
    # The halves cancel by the inverse of the gap's distance from an integer.
    is_gap_whole = abs(gap - np.rint(gap)) * _MOST_CANCELLATION < 1
    if is_gap_whole or _is_pole(c) or max(abs(c), abs(gap), abs(p), abs(q)) > _LARGEST_GAMMA_ARGUMENT:
        return math.nan
    if _is_pole(p) or _is_pole(q):
        return 0.0
    return math.gamma(c) / math.gamma(p) * (math.gamma(gap) / math.gamma(q))


@_compiled
def _one_minus_z_series(a: float, b: float, c: float, z: complex) -> _Series:
    """DLMF 15.8.4. The paper's own series all slow to a halt at z = 1."""
    s, u = c - a - b, 1 - z
    first, second = _gamma_ratio(c, s, c - a, c - b) + 0j, _gamma_ratio(c, -s, a, b) * _f(1, -s, z)
    for n in range(_MOST_TERMS):
        yield first + second, _norm(first) + _norm(second)
        first *= _maclaurin_ratio(n, a, b, 1 - s) * u
        second *= _maclaurin_ratio(n, c - a, c - b, 1 + s) * u


@_compiled
def _next_d(n: int, s: float, r: float, c: float, z0: complex, x: complex, d2: complex, d1: complex) -> complex:
    """d_n(s, z0) x^n from the two before it, by the recurrence after eq. (4). r is the other of a and b."""
    braces = z0 * (1 - z0) * (n + s - 2) * x * d2 + ((n + s) * (1 - 2 * z0) + (s + r + 1) * z0 - c) * d1
    return (n + s - 1) / (n * (n + (s - r))) * x * braces


@_compiled
def _buhring_series(a: float, b: float, c: float, z: complex, z0: complex) -> _Series:
    """Eq. (4). A factor (1 − z)^(−s) is split off (z0 − z)^(−s), which then has the cut of F for complex z0 too."""
    x, shift = _inverse(z - z0), (z0 - z) * _inverse(1 - z)
    da_before, da = 0j, _gamma_ratio(c, b - a, b, c - a) * _f(1, a, z) * shift**-a
    db_before, db = 0j, _gamma_ratio(c, a - b, a, c - b) * _f(1, b, z) * shift**-b
    for n in range(1, _MOST_TERMS + 1):
        yield da + db, _norm(da) + _norm(db)
        da_before, da = da, _next_d(n, a, b, c, z0, x, da_before, da)
        db_before, db = db, _next_d(n, b, a, c, z0, x, db_before, db)


@_compiled
def _next_one_point_phi(n: int, b: float, c: float, w: Any, x: Any, before: Any, phi: Any) -> Any:
    """(wx)^(n+1) Φ_(n+1)(b, c, w) from the two before it, by the recurrence after eq. (11). So scaled, w may be 0."""
    return 1 / (c + n) * x * (((2 * n + c) * w - (b + n)) * phi - n * w * (w - 1) * x * before)


@_compiled
def _one_point_series(a: float, b: float, c: float, z: complex, w: complex) -> _Series:
    """Eq. (11), which at w = ½ is eq. (8)."""
    x, factor = z * _inverse(w * z - 1), _f(w, a, z)
    before, phi = 0j, 1 + 0j
    for n in range(_MOST_TERMS):
        yield factor * phi, _norm(factor * phi)
        factor *= (a + n) / (n + 1)
        before, phi = phi, _next_one_point_phi(n, b, c, w, x, before, phi)


@_compiled
def _two_point_series(a: float, b: float, c: float, z: complex) -> _Series:
    """Eq. (15), by the recurrence (13). To stay in range, 4^n is moved from A_n and B_n to their weight."""
    A, B = 1 + 0j, _f(1, a, z) - 1
    weight, over = 1 / c, _inverse(1 - z)
    for n in range(_MOST_TERMS):
        first, second = weight * (c + 2 * n) * A, weight * (b + n) * B
        yield first + second, _norm(first) + _norm(second)
        next_A = -z * (a + 2 * n) * A + (1 + n * (2 - z)) * B
        next_B = (z * (2 - z) * (a + 2 * n) * A + (z * (a + 2) + n * (6 * z - z * z - 4) - 2) * B) * over
        scale = 1 / (4 * (n + 1))
        A, B = scale * next_A, scale * next_B
        weight *= -4 * (b + n) * (c - b + n) / ((c + 2 * n + 1) * (c + 2 * n + 2))


@_compiled
def _three_point_phi(n: int, b: float, c: float) -> float:
    """R^n Φ_n(b, c) by the closed form after eq. (19), whose 2F1(−n, b + n; c + 2n; 2) is a one-point Φ_n."""
    factor, before, phi = 1.0, 0.0, 1.0
    for k in range(n):
        factor *= -(b + k) * (c - b + k) / ((c + 2 * k) * (c + 2 * k + 1))
        before, phi = phi, _next_one_point_phi(k, b + n, c + 2 * n, 0.5, _R, before, phi)
    return factor * phi


@_compiled
def _next_three_point_phi(n: int, b: float, c: float, before: float, phi: float) -> tuple[float, float]:
    """R^n Φ_n(b, c) and the next, by X_n Φ_(n−1) + Y_n Φ_n + Z_n Φ_(n+1) = 0, after eq. (20)."""
    last_factor = -5 * n * c - 6 * n * n + 10 * n + 4 * b * b - 4 * b * c + 4 * c - 4
    if n == 0 or abs(last_factor) < n * n:  # Z_n can vanish, and here it has lost most of its leading term
        return phi, _three_point_phi(n + 1, b, c)
    p0 = 16 * b * (b - 1) * (b - c + 1) * (b - c)
    p1 = -4 + 21 * c + 40 * b * b - 17 * c * c - 32 * b * b * c + 32 * b * c * c - 40 * b * c
    p2 = 24 * b * c + 24 - 24 * b * b + 15 * c * c - 57 * c
    p3 = 18 * (c - 2)
    X = n * (-c - 2 * n - 5 * n * c - 6 * n * n - 4 * b * c + 4 * b * b) * (-n + b - c + 1) * (n + b - 1)
    Y = 2 * (2 * b - c) * (p0 + p1 * n + p2 * n**2 + p3 * n**3)
    Z = 16 * (3 * n + c) * (3 * n + 1 + c) * (3 * n + 2 + c) * last_factor
    return phi, -_R * (X * _R * before + Y * phi) / Z


@_compiled
def _three_point_series(a: float, b: float, c: float, z: complex) -> _Series:
    """Eq. (19), by the recurrence (18). Eq. (20) is in error.

    (−1)^n goes into A_n, B_n and C_n, and R^n is moved from them to Φ_n. phi0, phi1 and phi2 are Φ_n at (b, c),
    (b + 1, c + 1) and (b + 2, c + 2).
    """
    at_half, at_one = _f(0.5, a, z), _f(1, a, z)
    A, B, C = 1 + 0j, 4 * at_half - at_one - 3, 2 + 2 * at_one - 4 * at_half
    z2, z3, over = z * z, z * z * z, _inverse((z - 1) * (z - 2))
    before0 = before1 = before2 = 0.0
    phi0 = phi1 = phi2 = 1.0
    for n in range(_MOST_TERMS):
        first, second, third = phi0 * A, b / c * phi1 * B, b * (b + 1) / (c * (c + 1)) * phi2 * C
        yield first + second + third, _norm(first) + _norm(second) + _norm(third)
        common = 4 * z * (3 * n + a) * A
        next_A = common + 2 * (3 * n * (z - 2) - 2) * B + n * (5 * z - 6) * C
        next_B = (
            common * (26 * z - 3 * z2 - 24)
            + 2 * (48 - 4 * z * (18 + 5 * a) + 6 * z2 * (4 + 3 * a) + 3 * n * (48 - 96 * z + 50 * z2 - 3 * z3)) * B
            + (4 * (20 - 6 * z * (5 + a) + 5 * z2 * (2 + a)) + n * (264 - 516 * z + 262 * z2 - 15 * z3)) * C
        )
        next_C = (
            common * (12 - 12 * z + z2)
            + 2 * (2 * (6 * (3 + a) * z - (6 + 5 * a) * z2 - 12) + 3 * n * (z3 - 24 * z2 + 48 * z - 24)) * B
            + (4 * (2 * z * (9 + 2 * a) - 3 * z2 * (2 + a) - 12) + n * (5 * z3 - 132 * z2 + 276 * z - 144)) * C
        )
        scale = -1 / (_R * (n + 1))
        A, B, C = scale / 2 * next_A, scale / 2 * over * next_B, scale * over * next_C
        before0, phi0 = _next_three_point_phi(n, b, c, before0, phi0)
        before1, phi1 = _next_three_point_phi(n, b + 1, c + 1, before1, phi1)
        before2, phi2 = _next_three_point_phi(n, b + 2, c + 2, before2, phi2)


# The summation.


@_compiled
def _sum(series: _Series, rate: float, a: float, b: float, c: float, terms: float, rtol: float) -> complex:
    """Exactly `terms` terms; or for terms = inf, as many as leave a relative tail below rtol."""
    total = 0j
    if terms != math.inf:
        if not (0 <= terms <= _MOST_TERMS and terms == np.rint(terms)):
            return _NAN
        for _ in range(int(terms)):
            total += next(series)[0]
        return total
    if not (rate < 1 and 0 < rtol < 1):
        return _NAN
    reach = abs(a) + abs(b) + abs(c) + 1
    mass = 0.0  # the sum of the sizes
    size_before = 0.0
    decay = 1.0  # the product of the bounds on the ratio of terms
    for n in range(1, _MOST_TERMS + 1):
        term, size = next(series)
        total, mass = total + term, mass + size
        if not math.isfinite(mass):
            break
        # Up to n = reach a divisor may be nearly 0, and small terms grow again. Beyond it this ratio bounds that of
        # the power series' terms, and in the limit that of the others, which go like n^p rate^n with p < reach.
        ratio = rate * n / (n - reach) if n > reach else 1.0
        if ratio < 1:
            decay *= ratio
            # The tail is below a geometric one. Two terms count, as every other one may be 0.
            has_converged = (size + size_before * ratio) * ratio <= (1 - ratio) * rtol * _norm(total)
            # Terms that outlast the decay are the rounding of a recurrence, and will not shrink.
            if has_converged or decay <= (1 - ratio) * _EPSILON:
                rounding = _EPSILON * mass + (0.0 if has_converged else size)
                return total if rounding <= _MOST_CANCELLATION * _EPSILON * _norm(total) else _NAN
        size_before = size
    return _NAN


@_compiled
def _nudged(a: float, b: float, c: float) -> tuple[float, float]:
    """a and b, moved by more than the rounding of a sum such as c − a − b. The moves differ, so b − a moves too."""
    rounding = _EPSILON * (abs(a) + abs(b) + abs(c) + 1)
    return a + 2 * rounding, b - 3 * rounding


@_compiled
def _checked_sum(
    series: _Series, nudged: _Series, rate: float, a: float, b: float, c: float, terms: float, rtol: float
) -> complex:
    """`_sum`; but for a tolerance, nan unless the same series at `_nudged(a, b, c)` agrees with it.

    The terms do not show a rounding that is magnified inside a recurrence, as by a divisor c + n near 0, or by a Γ next
    to its pole. Such a rounding acts as a change of a or b does.
    """
    total = _sum(series, rate, a, b, c, terms, rtol)
    if terms != math.inf or math.isnan(total.real):
        return total
    change = _norm(_sum(nudged, rate, a, b, c, terms, rtol) - total)
    return total if change <= (_MOST_SENSITIVITY + 2 * rtol) * _norm(total) else _NAN


# The kernels. Each converts its operands, so that its series is compiled once whatever their types.


@vectorize(cache=True)
def maclaurin(a: float, b: float, c: float, z: complex, terms: float, rtol: float) -> complex:
    """maclaurin(a, b, c, z, terms, rtol): the power series, eq. (1), for ``|z| < 1`` or a polynomial.

    >>> from hypufunc import paper
    >>> print(paper.maclaurin(1, 1, 2, 0.5, 2, 1e-13))  # 1 + z/2
    (1.25+0j)
    """
    a, b, c, z = float(a), float(b), float(c), complex(z)
    return _sum(_maclaurin_series(a, b, c, z), _maclaurin_rate(a, b, z), a, b, c, float(terms), float(rtol))


@vectorize(cache=True)
def _one_minus_z(a: float, b: float, c: float, z: complex, terms: float, rtol: float) -> complex:
    p, q = _nudged(a, b, c)
    series, nudged = _one_minus_z_series(a, b, c, z), _one_minus_z_series(p, q, c, z)
    return _checked_sum(series, nudged, abs(1 - z), a, b, c, terms, rtol)


@vectorize(cache=True)
def buhring(a: float, b: float, c: float, z: complex, terms: float, rtol: float, z0: complex) -> complex:
    """buhring(a, b, c, z, terms, rtol, z0): Bühring's series, eq. (4).

    It needs ``|z − z0| > max(|z0|, |z0 − 1|)``, and b − a no integer.

    >>> from hypufunc import paper
    >>> print(paper.buhring(0.5, 1, 1.5, -9, float("inf"), 1e-13, 0.5).real.round(10))  # arctan(3)/3
    0.4163485908
    """
    a, b, c, z, z0 = float(a), float(b), float(c), complex(z), complex(z0)
    p, q = _nudged(a, b, c)
    series, nudged = _buhring_series(a, b, c, z, z0), _buhring_series(p, q, c, z, z0)
    return _checked_sum(series, nudged, _buhring_rate(z, z0), a, b, c, float(terms), float(rtol))


@vectorize(cache=True)
def one_point(a: float, b: float, c: float, z: complex, terms: float, rtol: float, w: complex) -> complex:
    """one_point(a, b, c, z, terms, rtol, w): the expansion about t = w, eq. (11).

    It needs ``|1 − wz| > |z| max(|w|, |1 − w|)``.

    >>> from hypufunc import paper
    >>> print(paper.one_point(1, 1, 2, -1, float("inf"), 1e-13, 0.5).real.round(10))  # log 2
    0.6931471806
    """
    a, b, c, z, w = float(a), float(b), float(c), complex(z), complex(w)
    p, q = _nudged(a, b, c)
    series, nudged = _one_point_series(a, b, c, z, w), _one_point_series(p, q, c, z, w)
    return _checked_sum(series, nudged, _one_point_rate(z, w), a, b, c, float(terms), float(rtol))


@vectorize(cache=True)
def two_point(a: float, b: float, c: float, z: complex, terms: float, rtol: float) -> complex:
    """two_point(a, b, c, z, terms, rtol): the expansion about t = 0 and 1, eq. (15), for ``|z|² < 4 |1 − z|``.

    >>> from hypufunc import paper
    >>> print(paper.two_point(1, 1, 2, -1, float("inf"), 1e-13).real.round(10))  # log 2
    0.6931471806
    """
    a, b, c, z = float(a), float(b), float(c), complex(z)
    p, q = _nudged(a, b, c)
    series, nudged = _two_point_series(a, b, c, z), _two_point_series(p, q, c, z)
    return _checked_sum(series, nudged, _two_point_rate(z), a, b, c, float(terms), float(rtol))


@vectorize(cache=True)
def three_point(a: float, b: float, c: float, z: complex, terms: float, rtol: float) -> complex:
    """three_point(a, b, c, z, terms, rtol): the expansion about t = 0, ½ and 1, eq. (19).

    It needs ``|z|³ < 6√3 |(1 − z)(2 − z)|``.

    >>> from hypufunc import paper
    >>> print(paper.three_point(1, 1, 2, -1, float("inf"), 1e-13).real.round(10))  # log 2
    0.6931471806
    """
    a, b, c, z = float(a), float(b), float(c), complex(z)
    p, q = _nudged(a, b, c)
    series, nudged = _three_point_series(a, b, c, z), _three_point_series(p, q, c, z)
    return _checked_sum(series, nudged, _three_point_rate(z), a, b, c, float(terms), float(rtol))


_NAMES = ("maclaurin", "buhring", "one_point", "two_point", "three_point")


@_compiled
def _accumulate(series: _Series, sums: NDArray[np.complex128]) -> None:
    total = 0j
    for n in range(len(sums)):
        total += next(series)[0]
        sums[n] = total


@njit(error_model="numpy", cache=True)
def _accumulate_series(which: int, a: float, b: float, c: float, z: complex, centre: complex, sums: Any) -> None:
    if which == 0:
        _accumulate(_maclaurin_series(a, b, c, z), sums)
    elif which == 1:
        _accumulate(_buhring_series(a, b, c, z, centre), sums)
    elif which == 2:
        _accumulate(_one_point_series(a, b, c, z, centre), sums)
    elif which == 3:
        _accumulate(_two_point_series(a, b, c, z), sums)
    else:
        _accumulate(_three_point_series(a, b, c, z), sums)


# Numba wants the length of an output on an input too, which is all that `_like` is for. It is not cached: Numba would
# keep its loop and its body in two files, and crash on a pair that two processes wrote at once.
@guvectorize("(),(),(),(),(),(),(n)->(n)")
def _partial_sums(which: int, a: float, b: float, c: float, z: complex, centre: complex, _like: Any, sums: Any) -> None:
    _accumulate_series(which, a, b, c, z, centre, sums)


def _point(a: ArrayLike, b: ArrayLike, c: ArrayLike, z: ArrayLike) -> list[NDArray[Any]]:
    parameters = [arguments.numeric(letter, x) for letter, x in zip("abc", (a, b, c), strict=True)]
    if any(map(np.iscomplexobj, parameters)):
        raise TypeError("a, b and c must be real here; hypufunc.hyp2f1 and hypufunc.expansions take complex ones")
    return [*(x.astype(float) for x in parameters), arguments.numeric("z", z).astype(complex)]


def partial_sums(
    name: str, a: ArrayLike, b: ArrayLike, c: ArrayLike, z: ArrayLike, *, terms: int, **options: ArrayLike
) -> NDArray[np.complex128]:
    """The sums of 1, 2, … `terms` terms of a series, along a last axis. Entry n is the column n of the paper's tables.

    Parameters
    ----------
    name : {"maclaurin", "buhring", "one_point", "two_point", "three_point"}
        The series.
    a, b, c, z : array_like
        a, b and c are real. z may lie outside the region.
    terms : int
        At most 10,000.
    **options
        ``z0`` for "buhring" or ``w`` for "one_point", by default ½.

    Returns
    -------
    ndarray of complex128
        Of the broadcast shape, with one more axis of length `terms`. Nothing is tested, so rounding shows as it is.

    Examples
    --------
    >>> from hypufunc import paper
    >>> print(paper.partial_sums("two_point", 1, 1, 2, -1, terms=4).real.round(5))  # towards log 2
    [0.75    0.6875  0.69375 0.69308]
    """
    if not (isinstance(name, str) and name in _NAMES):
        raise ValueError(f"name must be among {', '.join(_NAMES)}; {name!r} is not")
    if not (arguments.is_integer(terms) and 0 <= terms <= _MOST_TERMS):
        raise ValueError(f"terms must be one integer from 0 to {_MOST_TERMS}, not {terms!r}")
    [centre] = arguments.expansion_options(name, options) or [np.array(0)]
    operands = *_point(a, b, c, z), centre.astype(complex)
    sums = np.empty((*np.broadcast(*operands).shape, terms), complex)
    with np.errstate(all="ignore"):
        _partial_sums(_NAMES.index(name), *operands, np.empty(terms), sums)
    return sums


def hyp2f1(
    a: ArrayLike, b: ArrayLike, c: ArrayLike, z: ArrayLike, *, terms: ArrayLike | None = None, rtol: ArrayLike = 1e-13
) -> NDArray[np.complex128]:
    """F by a masked pass: each kernel gets the points at which its rate is least, and a nan goes on to the next best.

    What none can serve is nan, without a warning. Rounding is tested but not bounded, and may take half of the digits.
    `hypufunc.hyp2f1` is the function with a promise.

    Parameters
    ----------
    a, b, c, z : array_like
        a, b and c are real. A real z > 1 is taken from above the cut.
    terms : array_like of int, optional
        Sum exactly this many terms, at most 10,000. By default a sum stops at the tolerance.
    rtol : array_like
        The relative tolerance for the tail, from 1e-15 to below 1.

    Returns
    -------
    ndarray of complex128
        Of the broadcast shape.

    Examples
    --------
    >>> from hypufunc import paper
    >>> print(paper.hyp2f1(0.5, 1, 1.5, [-1, -9]).real.round(10))  # π/4 and arctan(3)/3
    [0.78539816 0.41634859]
    """
    given = np.broadcast_arrays(
        *_point(a, b, c, z), arguments.term_counts(terms, _MOST_TERMS), arguments.tolerances(rtol)
    )
    operands = [x.reshape(-1) for x in given]
    flat_a, flat_b, _, points, *_ = operands
    with np.errstate(all="ignore"):
        system = [
            (maclaurin, (), _maclaurin_rate(flat_a, flat_b, points)),
            (_one_minus_z, (), abs(1 - points)),
            (buhring, (0.5 + 0j,), _buhring_rate(points, 0.5)),
            (one_point, (0.5 + 0j,), _one_point_rate(points, 0.5)),
            (two_point, (), _two_point_rate(points)),
            (three_point, (), _three_point_rate(points)),
        ]
        rates = np.fmin([rate for _, _, rate in system], 1)  # 1 stands for "not this one"
        values, waiting = np.full(points.size, _NAN), np.arange(points.size)
        while (waiting := waiting[rates[:, waiting].min(axis=0) < 1]).size:
            best = rates[:, waiting].argmin(axis=0)
            for k in np.unique(best):
                (kernel, centre, _), chosen = system[k], waiting[best == k]
                values[chosen] = kernel(*(x[chosen] for x in operands), *centre)
            rates[best, waiting] = 1
            waiting = waiting[~np.isfinite(values[waiting])]
    return np.where(np.isfinite(values), values, _NAN).reshape(given[0].shape)[()]
