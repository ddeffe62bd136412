"""The conformal series in w = (1 − r)/(1 + r), where r = (1 − z)^(1/4):

    F = (1 + w)^(4a) Σ g_n w^n,   g_0 = 1,

    (n + 1)(n + c) g[n+1] = 4 (2b − c) ((n + a) g[n] + (n + 3a − 2) g[n−2])
                          + 2 (4a − 3c + 1)(n + 2a − 1) g[n−1] + (n + 4a − 3)(n + 4a − c − 2) g[n−3].

The recurrence follows from the hypergeometric equation (DLMF 15.10.1), whose singular points lie at w = 0, ±1, ±i
and ∞. The cut plane maps into |w| < 1. The rate |w| is 0.13 at e^(±iπ/3), where that of `conformal.py` is 0.27, and
it is below ½ for 1/81 < 1 − z < 81. There is no gamma function, so a whole b − a or c − a − b does no harm.

The sum's error is bounded as in `summation/lags.py`.
"""

from collections.abc import Callable

from ..._lanes.across import is_lone_point, side_by_side
from ..._lanes.values import Number, equals, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import log, sqrt
from ..._numerics.precision import Precision, real_part, rough_magnitude
from ..declaration import Declaration
from ..summation.estimate import Estimate, Job, powers
from ..summation.lags import LaggedRecurrence, sum_lagged
from ..summation.local import Variant
from ..summation.lone import sum_lone
from ..summation.recurrence import Linear, Product

#: The roundings of w, by whether z is complex. A root halves its argument's error and adds 1 unit, or 3.5 if it is
#: complex. So r is off by 1.75 or 5.5, (1 + r)² by 3.5 or 8.8 since |arg r| ≤ π/4, and 1 + r² by 2.5 or 5.
_VARIABLE_NOISE = {False: 8, True: 23}
#: Those of (1 + r)/2 and of its squared modulus, beyond the two that `powers` counts.
_BASE_NOISE = {False: 1, True: 5.5}


def rate(z: Number) -> Number:
    # Re √u = √((|u| + Re u)/2), twice; and |1 − r|²/|1 + r|² = |z|²/(|1 + r|⁴ |1 + r²|²).
    distance = abs(1 - z)
    square_real, square_size = (0.5 * abs(distance + (1 - z).real)) ** 0.5, distance**0.5
    root_real = (0.5 * (square_size + square_real)) ** 0.5
    return abs(z) / ((1 + square_size + 2 * root_real) * (1 + distance + 2 * square_real) ** 0.5)


def recurrence(a: Number, b: Number, c: Number) -> LaggedRecurrence:
    odd = 4 * (2 * b - c)
    products = (
        Product(odd, (Linear(a),)),
        Product(2 * (4 * a - 3 * c + 1), (Linear(2 * a - 1),)),
        Product(odd, (Linear(3 * a - 2),)),
        Product(1, (Linear(4 * a - 3), Linear(4 * a - c - 2))),
    )
    return LaggedRecurrence(c, products)


def _variant(a: Number, b: Number, c: Number) -> Variant:
    """The one whose first parameter is least, since late sizes grow like a power of n that rises with it."""
    a, b, c = map(real_part, (a, b, c))
    euler = minimum(c - a, c - b) < minimum(a, b)
    return Variant((b < a) ^ euler, euler)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    """With a rank, in its most promising variant."""
    variant = Variant() if job.rank is None else _variant(a, b, c)
    (first, second), euler, is_complex = variant.of(a, b, c), variant.exponent(a, b, c), isinstance(z, Complex)
    square = sqrt(1 - z)
    root = sqrt(square)
    # (1 − r)(1 + r)(1 + r²) = z, and 1 + w = 2/(1 + r).
    w, base = z / (((1 + square) + 2 * root) * (1 + square)), 0.5 + 0.5 * root
    log_base, log_complement = (log(base), 0) if equals(euler, 0) else side_by_side(log, (base,), (1 - z,))
    summed: Callable[..., Estimate] = sum_lone if is_lone_point() else sum_lagged
    total = summed(recurrence(first, second, c), w, _VARIABLE_NOISE[is_complex], job)
    pairs = (-4 * first, log_base), (euler, log_complement)
    inherited = 4 * rough_magnitude(first) * _BASE_NOISE[is_complex]
    return total.times(powers(Precision.DOUBLE, *pairs, inherited=inherited), Precision.DOUBLE)


METHOD = Declaration(
    "fourth_root",
    29,
    "#f5e04a",
    "The series in (1 − r)/(1 + r), where r⁴ = 1 − z, for the whole cut plane.",
    evaluate,
    rate,
    example=-4,
    has_gradient=False,
)
