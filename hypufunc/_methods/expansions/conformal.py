"""The series in w = z/(1 + √(1 − z))², a variable that maps the cut plane onto the unit disk:

    F = (1 + w)^(2a) Σ g_n w^n,   g_0 = 1,

    (n + 1)(n + c) g[n+1] = 2 (2b − c)(n + a) g[n] + (n + 2a − 1)(n + 2a − c) g[n−1].

The recurrence follows from the hypergeometric equation (DLMF 15.10.1) with z = 4w/(1 + w)².

Region: the whole plane but the cut, at the rate |w|. Used about 0, 1 and ∞ (see `conformal_connection.py`), it covers
the plane at a rate of at most 2 − √3 = 0.268, which it has at e^(±iπ/3).

Error: `summation/recurrence.py` runs the recurrence on magnitudes, which bounds the roundings and the tail. It never
stops at one small term, since at c = 2b every other term is 0.
"""

from functools import partial

from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum
from ..._numerics.dual import with_slope
from ..._numerics.elementary import log1p, sqrt
from ..._numerics.precision import largest_part, real_part, rough_magnitude
from ..conditions import MODEST_Z, Conditions
from ..declaration import Declaration
from ..summation.local import LocalSeries, about_zero
from ..summation.recurrence import Linear, Product, Recurrence

#: The sum is not tested before this many terms. Fewer would do only at a rate below 0.05.
_LEAST_TERMS = 12


def rate(z: Number) -> Number:
    # |1 + √(1 − z)|² = 1 + |1 − z| + 2 Re √(1 − z)
    distance = abs(1 - z)
    return abs(z) / (1 + distance + (2 * abs(distance + (1 - z).real)) ** 0.5)


def eccentricity(rate: float) -> float:
    """|z|/(1 + |1 − z|) where the rate is this.

    The curves of equal rate are ellipses in 1/z with the foci 0 and 1, and this is their eccentricity.
    """
    return 2 * rate / (1 + rate * rate)


def rate_at(eccentricity: Number) -> Number:
    """The inverse of `eccentricity`."""
    return eccentricity / (1 + (1 - eccentricity * eccentricity) ** 0.5)


def recurrence(a: Number, b: Number, c: Number) -> Recurrence:
    p = Product(2 * (2 * b - c), (Linear(a),))
    return Recurrence(c, p, Product(1, (Linear(2 * a - 1), Linear(2 * a - c))), least_terms=_LEAST_TERMS)


def disk_variable(u: Number, complement: Number, root: Number) -> Number:
    """w = u/(1 + √(1 − u))², from u, 1 − u and √(1 − u)."""
    divisor = 1 + complement + 2 * root
    return with_slope(u, u / divisor, 1 / (divisor * root))


def _variable(u: Number, complement: Number) -> tuple[Number, Number]:
    """w and log (1 + w)².

    The sum 1 + w would lose its digits next to w = −1. So this takes 1/(1 + w) = 1 − w (1 + √(1 − u))/2.
    """
    w = disk_variable(u, complement, root := sqrt(complement))
    return w, -2 * log1p(-0.5 * w * (1 + root))


def _steepness(a: Number, b: Number, c: Number) -> Number:
    """A k such that the terms grow about like exp(k |w|). It ranks the variants of the series.

    The singularities at w = ±1 make late coefficients go like n^(power − 1), which costs terms and digits. The weights
    are fitted on random parameters, for the least time with retries counted.
    """
    power = real_part(2 * a - c) + abs(real_part(2 * b - c))
    return 5 * rough_magnitude(a) + 2.7 * maximum(power, 0)


def rate_of(p: Conditions) -> Lanes:
    """Also where |z|² overflows."""
    return where(largest_part(p.z) > MODEST_Z, 1, rate(p.z))


def eccentricity_of(p: Conditions) -> Lanes:
    """It grows with the rate, and takes one square root less."""
    return abs(p.z) / (1 + abs(1 - p.z))


def is_valid(p: Conditions) -> Mask:
    return p.is_in_reach


def is_valid_in_wide(p: Conditions) -> Mask:
    return p.fits_wide


SERIES = LocalSeries(recurrence, _variable, _steepness)
METHOD = Declaration(
    "conformal",
    12,
    "#1f77b4",
    "The series in z/(1 + √(1 − z))², for the whole cut plane.",
    partial(about_zero, SERIES),
    rate,
    example=-4,
)
