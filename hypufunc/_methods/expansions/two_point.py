"""The paper's two-point expansion about t = 0 and t = 1 (its eq. (15), with the recurrence (13)).

F is the mean of (1 − zt)^(−a) = Σ (A_n + B_n t) (t (t − 1))^n under the Beta(b, c − b) weight on [0, 1]:

    F = Σ (−1)^n (b)_n (c − b)_n/(c)_(2n+1) · [(c + 2n) A_n + (b + n) B_n],   A_0 = 1,   B_0 = (1 − z)^(−a) − 1,

    (n + 1) A[n+1]         = −z (a + 2n) A[n] + [1 + n (2 − z)] B[n],
    (n + 1)(1 − z) B[n+1]  = z (2 − z)(a + 2n) A[n] + [z (a + 2) + n (6z − z² − 4) − 2] B[n].

Region: |z|² < 4 |1 − z|.

Error: the recurrence's entries cancel, so magnitudes would diverge. `summation/interpolation.py` carries the covariance
of the rounding errors instead. They grow as fast as the weight shrinks, so the terms level off near one rounding.
"""

from functools import partial

from ..._lanes.values import Lanes, Mask, Number
from ..._numerics.precision import Precision, narrow
from ..conditions import Conditions
from ..declaration import Declaration
from ..summation.covariance import Matrix, Noisy
from ..summation.interpolation import UNSCALED_SIZE, Interpolation, node_value, sum_interpolation

#: Rounding makes A_n and B_n grow like 4^n, and their weight shrinks so. They are kept as A_n/4^n and B_n/4^n, and the
#: weight times 4^n, so that all stay in range.
_SCALE = 4


def rate(z: Number) -> Number:
    return abs(z) ** 2 / (4 * abs(1 - z))


def expansion(a: Number, b: Number, c: Number, z: Number, precision: Precision) -> Interpolation:
    at_one, error = node_value(a, 1 - z, precision)
    inverse, power = 1 / (1 - z), precision.round(a)

    # The matrix of eq. (13) is (intercepts + n slopes)/(n + 1).
    lead, over = z * power, inverse * (1 / _SCALE)
    intercepts = (lead * (-1 / _SCALE), 1 / _SCALE), ((2 - z) * lead * over, (lead + 2 * z - 2) * over)
    slopes = (z * (-2 / _SCALE), (2 - z) * (1 / _SCALE)), (2 * z * (2 - z) * over, ((6 - z) * z - 4) * over)

    def moment_matrices(n: Lanes) -> tuple[Matrix, Matrix, Number]:
        """Term n is m_n (A_n + (b + n)/(c + 2n) B_n), with m_n = (−4)^n (b)_n (c − b)_n/(c)_(2n)."""
        mean = precision.sum(b, n) / precision.sum(c, 2 * n)
        weight = -_SCALE * mean * precision.sum(c - b, n) / precision.sum(c, 2 * n + 1)
        return ((weight,),), ((1,), (mean,)), 0

    start = Noisy.of((1, at_one - 1), (0, error + 1))
    return Interpolation(start, intercepts, slopes, 0.5, Noisy.of((1,), (0,)), moment_matrices, rate(narrow(z)))


def is_valid_in_wide(p: Conditions) -> Mask:
    return p.fits_wide & (p.size < UNSCALED_SIZE) & (rate(p.z) < 1)


METHOD = Declaration(
    "two_point",
    9,
    "#2ca02c",
    "López and Temme's two-point expansion, for ``|z|² < 4 |1 − z|``.",
    partial(sum_interpolation, expansion),
    rate,
    has_gradient=False,
    has_dear_error=True,
)
