"""F − 1 where a and b are both small, by Euler's integral (DLMF 15.6.1) less its value at a = 0.

There log F and the partial in c are of the order of ab, and every other formula has terms of the order of 1. With
t = 1/(1 + e^(−u)) and ℓ = log(1 − zt),

    F − 1 = Γ(c)/(Γ(b) Γ(c − b)) ∫ g du,   g = t^b (1 − t)^(c−b) (e^(−aℓ) − 1).

The subtraction makes the integral converge for b > −1. Region: real parameters, real z < 1, small a and b, and c > 0.
g has one sign and the factor a, and 1/Γ(b) has the factor b, so nothing cancels. The partials are integrals of g or of
t^b (1 − t)^(c−b) e^(−aℓ), times u, log(1 − t), ℓ or t/(1 − zt).

Error: the trapezoidal rule with step h is off by at most 2M/(e^(2πd/h) − 1), where M bounds the integral of the modulus
along Im u = ±d. At that height, |1 + s e^u| shrinks by at most cos(d/2) for any s > 0. The logarithms are integrals of
e^u/(1 + s e^u) over s, so they grow by at most its reciprocal, and each integrand by 1.3 sec(d/2)^(c+2). Beyond the
last nodes the integrands fall exponentially.
"""

import math
from typing import NamedTuple

from ..._lanes.control import repeat
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.dual import Dual
from ..._numerics.elementary import exp_and_excess, log_of_sum, rough_log
from ..._numerics.gamma import reciprocal_gamma
from ..._numerics.precision import Precision, has_no_part_below, magnitude, narrow, plain, widen
from ..conditions import Conditions
from ..declaration import Declaration
from ..summation.estimate import Estimate, Job

DOUBLE = Precision.DOUBLE
#: The most that |b| and |a log(1 − z)| may be. Off the axis, e^(−aℓ) then makes the factor 1.3 above.
_SMALL = 1 / 16
#: The least c − b. The right tail falls like e^(−(c−b) u), and e^u must stay in range.
_LEAST_DECAY = 1 / 4
#: a and b need not be on the grid, since no difference is taken. From this size on, a·b·z and a·b/z stay above 1e-280.
_LEAST_PARAMETER = 1e-90
#: The height d. The singularities lie at π.
_HEIGHT = 2.4
#: The step makes sec(d/2)^(c+2) e^(−2πd/h) at most e to minus this power, and the tails are followed as far down.
_DIGITS = 37
#: The rule's error over Σ |g| h: 2 from its bound, 1.3 from the growth, and 2 for taking that sum as M.
_RULE_ERROR = 2 * 1.3 * 2 * math.exp(-_DIGITS)
#: The step is a multiple of this, so that every node is exact.
_STEP_UNIT = 2.0**-10
#: From this far beyond the last bend on, t and ℓ are within 2 % of their limits.
_SETTLED = 4
#: A density below e to this power is taken as that, which keeps exp in range. Its share is far below a rounding.
_LEAST_EXPONENT = -500
#: The error of a node, in units: a dozen roundings in ℓ, and as many in the exponentials and the products.
_NODE_NOISE = 24
#: The error of the density's logarithm, in units and over the size of its terms.
_EXPONENT_NOISE = 8


class _Sums(NamedTuple):
    u: Lanes
    total: Number = 0
    #: The sums of bounds on the terms, and of their rounding errors in units.
    gross: Number = 0
    noise: Number = 0


def _node(point: tuple[Lanes, ...], u: Lanes, has_partials: bool) -> tuple[Number, Number, Lanes]:
    """g, a bound on it for the rule's error, and its relative error in units."""
    a, b, c, z = point
    e, _ = exp_and_excess(u)
    rest = 1 / (1 + e)
    t, log_rest = e * rest, -log_of_sum(e, 1 + e)
    base = rest + (1 - z) * t
    log_base = log_of_sum(-z * t, base)
    density, _ = exp_and_excess(maximum(b * u + c * log_rest, _LEAST_EXPONENT))
    power, excess = exp_and_excess(-a * log_base)
    g, noise = density * excess, _NODE_NOISE + _EXPONENT_NOISE * (abs(b * u) - c * log_rest)
    if not has_partials:
        return g, abs(g), noise
    in_a, in_c, in_z = -log_base * density * power, log_rest * g, a * t / base * density * power
    bound = magnitude(Dual(g, in_a, (abs(u) + _HEIGHT) * g, in_c, in_z))
    return Dual(g, in_a, u * g, in_c, in_z), bound, noise


def _integral(point: tuple[Lanes, ...], has_partials: bool) -> Estimate:
    _, b, c, z = point
    longest = 2 * math.pi * _HEIGHT / (_DIGITS - (c + 2) * math.log(math.cos(_HEIGHT / 2)))
    step = (longest * (1 / _STEP_UNIT)).floor() * _STEP_UNIT
    # g has bends at u = 0, −log c and −log(1 − z). Beyond them it falls like e^((1+b) u) and like e^(−(c−b) u).
    bend = -rough_log(1 - z)
    left = minimum(bend, 0) - rough_log(c + 1) - _SETTLED - _DIGITS / (1 + b)
    first, last = (left / step).floor() * step, maximum(bend, 0) + _SETTLED + _DIGITS / (c - b)

    def add_node(now: _Sums) -> _Sums:
        g, bound, noise = _node(point, now.u, has_partials)
        return _Sums(
            now.u + step, now.total + (g if has_partials else widen(g)), now.gross + bound, now.noise + bound * noise
        )

    end = repeat(lambda now: now.u < last, add_node, _Sums(first))
    (_, at_left, _), (_, at_right, _) = (_node(point, u, has_partials) for u in (first, end.u))
    # With their logarithms and powers of u, the tails still fall at more than half of those rates.
    tails = 2 * at_left + at_right * (step + 2 / (c - b))
    nodes = (end.u - first) / step
    # Each addition in float64 rounds by at most a unit of the sum. A value's are in double-double.
    additions = nodes if has_partials else 2
    error = (DOUBLE.unit * (end.noise + end.gross * additions) + _RULE_ERROR * end.gross) * step + tails
    return Estimate(narrow(end.total) * step, error, 0, nodes)


def evaluate(a: Number, b: Number, c: Number, z: Number, _job: Job) -> Estimate:
    over_b, over_rest, over_c = (reciprocal_gamma(x, DOUBLE) for x in (b, c - b, c))
    total = _integral(tuple(map(plain, (a, b, c, z))), isinstance(a, Dual))
    factor = over_b.times(over_rest).times(over_c.reciprocal())
    # In c, the factor's slope ψ(c) − ψ(c − b) cancels down to the order of b. Its own rounding is relative to the two
    # ψ, but the integral's error is multiplied only by what is left.
    product = total._replace(error=0).times(factor, DOUBLE)
    excess = product._replace(error=product.error + total.error * magnitude(factor.scaled.mantissa)).at_exponent(0)
    # The low part of the sum holds F − 1 as a float64 does.
    return excess._replace(value=widen(excess.value) + 1, error=excess.error + DOUBLE.unit * magnitude(excess.value))


def is_valid(p: Conditions) -> Mask:
    a, b, c = narrow(p.parameters)
    are_small = maximum(abs(b), abs(a) * maximum(abs(rough_log(1 - p.z)), 1)) <= _SMALL
    return p.fits_double & are_small & (c - b >= _LEAST_DECAY) & has_no_part_below((a, b), _LEAST_PARAMETER)


METHOD = Declaration(
    "small_pair", 30, "#4db6ac", "Euler's integral for F − 1, where a and b are small.", evaluate, is_real=True
)
