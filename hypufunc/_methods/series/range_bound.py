"""A proof that a real F overflows or underflows, at a cost that does not depend on the parameters.

If a form of `short_series.py` has a′, b′, c > 0 and 0 < x < 1, all its terms are positive. Let T be the largest. From
n = 2 (a′ + b′)/(1 − x) on, their ratio is at most x e^((a′ + b′)/n) ≤ 1 − (1 − x)/3. So they add up to at most
T (2a′ + 2b′ + 4)/(1 − x), and with room to spare

    T ≤ F/(1 − z)^exponent ≤ T · 100 (a′ + b′ + c + 1)/(1 − x)².

log T comes from Stirling's formula, with the bounds of DLMF 5.6.1.

Region: real arguments that have such a form, and a caller who needs only inf or 0 beyond the range of float64.

Error: 0 if the bounds, widened by their own roundings, put |log F| above 800. Otherwise it is inf.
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

#: F is out of range if |log F| is above this. The range of float64 ends at e^710 and e^−745.
LOG_RANGE = 800
#: A generous relative error for each logarithm and product below.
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
    """A power of two that is out of range on the same side as F; or an infinite error."""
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
    # Twice the bound, so that the exponent is beyond the goal's `range_exponent` as well.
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
