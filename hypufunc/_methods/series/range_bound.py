"""Whether a real F certainly overflows or underflows, from the largest term of a series of positive terms.

That term is a lower bound on the sum. No more than some (a + b + c)/(1 − x)² terms come near it, so within a few dozen
binary places it is an upper bound too. The forms are those of `short_series`.
"""

import math
from functools import reduce

from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum
from ..._numerics.elementary import LN2, log
from ..._numerics.precision import narrow, plain
from ..conditions import Conditions
from ..declaration import Declaration
from ..summation.estimate import Estimate, Job
from .short_series import Form, forms

#: F is out of range, with room to spare, if its logarithm is beyond this.
LOG_RANGE = 800
#: Of each logarithm below, relatively.
_ROUNDING = 1e-14


def _log_rising(x: Lanes, n: Lanes) -> tuple[Lanes, Lanes]:
    """log (x)_n by Stirling's formula, and its error: Γ(x + 1) is within e^(1/12) of that (DLMF 5.6.1)."""
    far, near = (x + n + 0.5) * log(x + n + 1), (x + 0.5) * log(x + 1)
    return far - near - n + log(x / (x + n)), 0.2 + _ROUNDING * (abs(far) + abs(near))


def _is_positive(form: Form, c: Number) -> Mask:
    return (plain(form.a) > 0) & (plain(form.b) > 0) & (plain(c) > 0) & (form.x > 0) & (form.x < 1)


def is_valid(p: Conditions) -> Mask:
    is_wanted = p.is_in_reach & (p.goal.range_exponent < math.inf)
    return is_wanted & reduce(Mask.__or__, (_is_positive(form, p.c) for form in forms(p.a, p.b, p.c, p.z)))


def evaluate(a: Number, b: Number, c: Number, z: Number, _job: Job) -> Estimate:
    """±1 for the sign of log F, times a huge power of two; or an infinite error."""
    best, *others = forms(a, b, c, z)
    for form in others:
        best = where(_is_positive(best, c), best, form)
    (a, b, x, exponent), c = map(narrow, best), narrow(c)
    # The terms last rise at the larger root of (a + n)(b + n) x = (c + n)(n + 1).
    p, q = (a + b) * x - c - 1, a * b * x - c
    root = maximum(p * p + 4 * (1 - x) * q, 0) ** 0.5
    n = maximum(where(p > 0, (p + root) / (2 * (1 - x)), 2 * q / (root - p)), 0).floor() + 1
    term, power = n * log(x), exponent * log(1 - z)
    error = _ROUNDING * (abs(term) + n + abs(power) + abs(exponent))
    for parameter, sign in (a, 1), (b, 1), (c, -1), (Lanes.of(1), -1):
        logarithm, its_error = _log_rising(parameter, n)
        term, error = term + sign * logarithm, error + its_error
    lower = power + maximum(term - error, 0)
    upper = power + maximum(term + error, 0) + log(100 * (a + b + c + 1)) - 2 * log(1 - x)
    is_sure = (lower > LOG_RANGE) | (upper < -LOG_RANGE)
    return Estimate(
        Lanes.of(1), where(is_sure, 0, math.inf), (where(lower > LOG_RANGE, lower, upper) * (2 / LN2)).floor(), 0
    )


METHOD = Declaration(
    "range_bound",
    21,
    "#5d4037",
    "A bound which shows that F overflows or underflows.",
    evaluate,
    has_gradient=False,
    is_real=True,
)
