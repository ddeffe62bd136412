"""The paper's three-point expansion about t = 0, ½ and 1 (`expantres`), for |z|³ < 6√3 |(1 − z)(2 − z)|:

    F = Σ E[(A_n + B_n t + C_n t²) P^n],   P = t (t − 1)(t − ½),

where E is the mean under the Beta(b, c − b) weight. The paper's recurrence for these means divides by a Z_n
that can vanish. They come here from S(n, k) = E[(1 − x²)^n x^k] with x = 2t − 1, which has no such hole:

    (c + 2n + k) S(n, k+1) = (2b − c) S(n, k) + k S(n, k−1),   S(n+1, k) = S(n, k) − S(n, k+2)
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

#: About 1/max|P|; it is moved from the coefficients to the means to keep both in range.
_SCALE = 20


def rate(z: Number) -> Number:
    return abs(z) ** 3 / (6 * math.sqrt(3) * abs((1 - z) * (2 - z)))


def _coefficient_matrices(a: Number, z: Number) -> tuple[Matrix, Matrix, Lanes]:
    """`recutres`: the intercepts, the slopes in n, and the size of the terms that cancel in their entries."""
    scale = Fraction(1, 2 * _SCALE)
    powers = list(accumulate([z] * 3, mul, initial=4 * scale / ((1 - z) * (2 - z))))

    def over_nodes(*coefficients: Number) -> Number:
        """4 scale/((1 − z)(2 − z)) times a polynomial in z."""
        return sum(coefficient * power for coefficient, power in zip(coefficients, powers, strict=False))

    first = z * (4 * scale), over_nodes(0, -24, 26, -3), over_nodes(0, 24, -24, 2)
    intercepts = (
        (first[0] * a, -4 * scale, 0),
        (first[1] * a, over_nodes(24, -36 - 10 * a, 12 + 9 * a), over_nodes(20, -30 - 6 * a, 10 + 5 * a)),
        (first[2] * a, over_nodes(-24, 36 + 12 * a, -12 - 10 * a), over_nodes(-24, 36 + 8 * a, -12 - 6 * a)),
    )
    slopes = (
        (3 * first[0], (z - 2) * (6 * scale), (5 * z - 6) * scale),
        (3 * first[1], over_nodes(72, -144, 75, -4.5), over_nodes(66, -129, 65.5, -3.75)),
        (3 * first[2], over_nodes(-72, 144, -72, 3), over_nodes(-72, 138, -66, 2.5)),
    )
    return intercepts, slopes, (72 + 6 * magnitude(a)) * maximum(magnitude(powers[0]), magnitude(powers[2]))


def expansion(a: Number, b: Number, c: Number, z: Number, precision: Precision) -> Interpolation:
    at_half, half_error = node_value(a, 1 - z / 2, precision)
    at_one, one_error = node_value(a, 1 - z, precision)
    skew = precision.round(2 * b - c)

    def moment_matrices(n: Lanes) -> tuple[Matrix, Matrix, Number]:
        # S(n, n + j) as a combination of the two moments that are carried, S(n, n) and S(n, n + 1)
        s: list[tuple[Number, ...]] = [(1, 0), (0, 1)]
        sizes: list[Number] = [1, 1]
        for j in (1, 2, 3):
            inverse = 1 / precision.sum(c, 3 * n + j)
            s.append(tuple((skew * x + (n + j) * y) * inverse for x, y in zip(s[j], s[j - 1], strict=True)))
            sizes.append((magnitude(skew) * sizes[j] + (n + j) * sizes[j - 1]) * magnitude(inverse))
        moments = tuple(tuple(_SCALE / 8 * (s[j + 2][k] - s[j][k]) for k in (0, 1)) for j in (1, 2))
        readout = (1, 0), (0.5, 0.5), ((s[2][0] + 1) * 0.25, (s[2][1] + 2) * 0.25)
        return moments, readout, 2 * maximum(maximum(sizes[3], sizes[4]), 1)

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
