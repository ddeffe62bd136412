"""The paper's three-point expansion about t = 0, ½ and 1 (`expantres`), for |z|³ < 6√3 |(1 − z)(2 − z)|:

    F = Σ E[(A_n + B_n t + C_n t²) P^n],   P = t (t − 1)(t − ½),

where E is the mean under the Beta(b, c − b) weight. The paper's recurrence for these means divides by a Z_n
that can vanish. They come here from S(n, k) = E[(1 − x²)^n x^k] with x = 2t − 1, which has no such hole:

    (c + 2n + k) S(n, k+1) = (2b − c) S(n, k) + k S(n, k−1),   S(n+1, k) = S(n, k) − S(n, k+2)
"""

import math
from fractions import Fraction
from functools import partial

from .._lanes.values import Lanes, Number
from .._numerics.precision import Precision, magnitude, narrow
from .declaration import Declaration
from .interpolation import Interpolation, Matrix, Noisy, node_value, sum_interpolation

#: About 1/max|P|; it is moved from the coefficients to the means to keep both in range.
_SCALE = 20


def rate(z: Number) -> Number:
    return abs(z) ** 3 / (6 * math.sqrt(3) * abs(1 - z) * abs(2 - z))


def _polynomial(z: Number, *coefficients: Number) -> Number:
    return coefficients[0] + z * _polynomial(z, *coefficients[1:]) if coefficients else 0


def _coefficient_matrices(a: Number, z: Number) -> tuple[Matrix, ...]:
    """`recutres`: the intercepts and the slopes in n."""
    for_b, for_c = 4 * z * _polynomial(z, -24, 26, -3), 4 * z * _polynomial(z, 12, -12, 1)
    intercepts = (
        (4 * z * a, -4, 0),
        (
            for_b * a,
            4 * _polynomial(z, 24, -2 * (18 + 5 * a), 3 * (4 + 3 * a)),
            4 * _polynomial(z, 20, -6 * (5 + a), 5 * (2 + a)),
        ),
        (
            for_c * a,
            4 * _polynomial(z, -12, 6 * (3 + a), -(6 + 5 * a)),
            4 * _polynomial(z, -12, 2 * (9 + 2 * a), -3 * (2 + a)),
        ),
    )
    slopes = (
        (12 * z, 6 * (z - 2), 5 * z - 6),
        (3 * for_b, 6 * _polynomial(z, 48, -96, 50, -3), _polynomial(z, 264, -516, 262, -15)),
        (3 * for_c, 6 * _polynomial(z, -24, 48, -24, 1), _polynomial(z, -144, 276, -132, 5)),
    )
    scale = Fraction(1, 2 * _SCALE)
    over_nodes = scale / ((1 - z) * (2 - z))
    return tuple(
        tuple(
            tuple(entry * factor for entry in row)
            for row, factor in zip(matrix, (scale, over_nodes, 2 * over_nodes), strict=True)
        )
        for matrix in (intercepts, slopes)
    )


def expansion(a: Number, b: Number, c: Number, z: Number, precision: Precision) -> Interpolation:
    at_half, half_error = node_value(a, 1 - z / 2, precision)
    at_one, one_error = node_value(a, 1 - z, precision)
    skew = precision.round(2 * b - c)

    def moment_matrices(n: Lanes) -> tuple[Matrix, Matrix]:
        # S(n, n + j) as a combination of the two moments that are carried, S(n, n) and S(n, n + 1)
        s: list[tuple[Number, ...]] = [(1, 0), (0, 1)]
        for j in (1, 2, 3):
            inverse = 1 / precision.sum(c, 3 * n + j)
            s.append(tuple((skew * x + (n + j) * y) * inverse for x, y in zip(s[j], s[j - 1], strict=True)))
        moments = tuple(tuple(_SCALE / 8 * (s[j + 2][k] - s[j][k]) for k in (0, 1)) for j in (1, 2))
        readout = (1, 0), (0.5, 0.5), ((s[2][0] + 1) * 0.25, (s[2][1] + 2) * 0.25)
        return moments, readout

    error = 4 * half_error + 2 * one_error + 4
    start = Noisy.of((1, 4 * at_half - at_one - 3, 2 + 2 * at_one - 4 * at_half), (0, error, error))
    mean = skew / precision.round(c)
    moments, (intercepts, slopes) = (
        Noisy.of((1, mean), (0, 2 * magnitude(mean))),
        _coefficient_matrices(precision.round(a), z),
    )
    return Interpolation(start, intercepts, slopes, moments, moment_matrices, (4, 2), rate(narrow(z)))


METHOD = Declaration(
    "three_point",
    10,
    "#9467bd",
    "López and Temme's three-point expansion, for ``|z|³ < 6√3 |(1 − z)(2 − z)|``.",
    partial(sum_interpolation, expansion),
    rate,
    has_gradient=False,
)
