"""The paper's three-point expansion about t = 0, ½ and 1 (its eq. (19), with the recurrence (18)):

    F = Σ E[(A_n + B_n t + C_n t²) P^n],   P = t (t − 1)(t − ½).

The sum under E is the three-point Taylor series of (1 − zt)^(−a) (eq. (16)), and E is the mean under the
Beta(b, c − b) weight on [0, 1]. The paper's final eq. (20) is in error, and its recurrence for the means divides by a
Z_n that can vanish. They come here from S(n, k) = E[(1 − x²)^n x^k] with x = 2t − 1, for which P = −x (1 − x²)/8:

    (c + 2n + k) S(n, k+1) = (2b − c) S(n, k) + k S(n, k−1),   S(n+1, k) = S(n, k) − S(n, k+2).

Region: |z|³ < 6√3 |(1 − z)(2 − z)|.

Error: both recurrences cancel, so magnitudes would diverge. `summation/interpolation.py` carries the covariance of
their rounding errors instead.
"""

import math
from fractions import Fraction
from functools import partial
from itertools import accumulate
from operator import mul

from ..._lanes.values import Lanes, Mask, Number, maximum
from ..._numerics.precision import Precision, magnitude, narrow
from ..conditions import Conditions
from ..declaration import Declaration
from ..summation.covariance import Matrix, Noisy
from ..summation.interpolation import UNSCALED_SIZE, Interpolation, node_value, sum_interpolation

#: About 1/max|P| = 12√3. The coefficients are divided by its n-th power and the means multiplied, to stay in range.
_SCALE = 20


def rate(z: Number) -> Number:
    return abs(z) ** 3 / (6 * math.sqrt(3) * abs((1 - z) * (2 - z)))


def _coefficient_matrices(a: Number, z: Number) -> tuple[Matrix, Matrix, Lanes]:
    """The matrix of eq. (18) as (intercepts + n slopes)/(n + 1), and the size of the terms that cancel in it."""
    scale = Fraction(1, 2 * _SCALE)
    powers = list(accumulate([z] * 3, mul, initial=4 * scale / ((1 - z) * (2 - z))))

    def over_nodes(*coefficients: Number) -> Number:
        """4 scale/((1 − z)(2 − z)) times the polynomial in z with these coefficients, from the constant up."""
        return sum(coefficient * power for coefficient, power in zip(coefficients, powers, strict=False))

    # A_n enters each of the three equations with the factor a + 3n times this.
    into_a, into_b, into_c = z * (4 * scale), over_nodes(0, -24, 26, -3), over_nodes(0, 24, -24, 2)
    intercepts = (
        (into_a * a, -4 * scale, 0),
        (into_b * a, over_nodes(24, -36 - 10 * a, 12 + 9 * a), over_nodes(20, -30 - 6 * a, 10 + 5 * a)),
        (into_c * a, over_nodes(-24, 36 + 12 * a, -12 - 10 * a), over_nodes(-24, 36 + 8 * a, -12 - 6 * a)),
    )
    slopes = (
        (3 * into_a, (z - 2) * (6 * scale), (5 * z - 6) * scale),
        (3 * into_b, over_nodes(72, -144, 75, -4.5), over_nodes(66, -129, 65.5, -3.75)),
        (3 * into_c, over_nodes(-72, 144, -72, 3), over_nodes(-72, 138, -66, 2.5)),
    )
    return intercepts, slopes, (72 + 6 * magnitude(a)) * maximum(magnitude(powers[0]), magnitude(powers[2]))


def expansion(a: Number, b: Number, c: Number, z: Number, precision: Precision) -> Interpolation:
    at_half, half_error = node_value(a, 1 - z / 2, precision)
    at_one, one_error = node_value(a, 1 - z, precision)
    skew = precision.round(2 * b - c)

    def moment_matrices(n: Lanes) -> tuple[Matrix, Matrix, Number]:
        """Two moments are carried, S(n, n) and S(n, n + 1). s[j] has the weights by which they give S(n, n + j)."""
        s: list[tuple[Number, ...]] = [(1, 0), (0, 1)]
        sizes: list[Number] = [1, 1]
        for j in (1, 2, 3):
            inverse = 1 / precision.sum(c, 3 * n + j)
            s.append(tuple((skew * x + (n + j) * y) * inverse for x, y in zip(s[j], s[j - 1], strict=True)))
            sizes.append((magnitude(skew) * sizes[j] + (n + j) * sizes[j - 1]) * magnitude(inverse))
        moments = tuple(tuple(_SCALE / 8 * (s[j + 2][k] - s[j][k]) for k in (0, 1)) for j in (1, 2))
        # The means with the factors 1, t = (1 + x)/2 and t² = (1 + 2x + x²)/4.
        of_first, of_second = s[2]
        readout = (1, 0), (0.5, 0.5), ((of_first + 1) * 0.25, (of_second + 2) * 0.25)
        return moments, readout, 2 * maximum(maximum(sizes[3], sizes[4]), 1)

    # A_0 + B_0 t + C_0 t² is the parabola through the values at the three points.
    error = 4 * half_error + 2 * one_error + 4
    start = Noisy.of((1, 4 * at_half - at_one - 3, 2 + 2 * at_one - 4 * at_half), (0, error, error))
    mean = skew / precision.round(c)
    moments = Noisy.of((1, mean), (0, 2 * magnitude(mean)))
    intercepts, slopes, hidden = _coefficient_matrices(precision.round(a), z)
    return Interpolation(start, intercepts, slopes, hidden, moments, moment_matrices, rate(narrow(z)))


def is_valid_in_wide(p: Conditions) -> Mask:
    return p.fits_wide & (p.size < UNSCALED_SIZE) & (rate(p.z) < 1)


METHOD = Declaration(
    "three_point",
    10,
    "#9467bd",
    "López and Temme's three-point expansion, for ``|z|³ < 6√3 |(1 − z)(2 − z)|``.",
    partial(sum_interpolation, expansion),
    rate,
    has_gradient=False,
    has_dear_error=True,
)
