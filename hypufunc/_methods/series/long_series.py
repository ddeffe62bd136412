"""The power series in double-double, in the best of the four forms of `short_series.py` (DLMF 15.8.1):

    F = (1 − z)^exponent Σ (a′)_n (b′)_n/((c)_n n!) x^n,   x = z or z/(z − 1).

Double-double lets the terms cancel by 13 digits. The method takes two steps:

1. `plan` forecasts, for each form, the largest term and the number of terms, from Stirling's formula with rough
   logarithms. Among the forms whose largest term is not too far above F, it takes the cheapest within a budget.
2. `summed` adds the terms of one point at a time, with a chunk of them in each lane.

Region: |z| < 1 or Re z < ½, or any z if a form is a polynomial. Where no form is within the budget, the error is inf.

Error: `summation/chunks.py` counts the roundings of each term and bounds the tail. Its bounds have exponents of their
own, so terms that fall out of range and grow again still count. The forecast only steers.
"""

from __future__ import annotations

import math
from functools import partial, reduce
from typing import NamedTuple

from ..._lanes.across import lane_by_lane, side_by_side
from ..._lanes.control import if_any, subroutine
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex, conjugate
from ..._numerics.elementary import rough_log, sqrt
from ..._numerics.precision import Precision, largest_part, magnitude, narrow, real_part, widen
from ..conditions import MODEST, Conditions, degree
from ..declaration import Declaration
from ..summation.chunks import sum_in_chunks
from ..summation.estimate import Estimate, Job
from .short_series import Form, forms

#: The terms must fall to cutoff × e^−6 of the largest, which allows for their tail and for some cancellation.
_EXTRA_DROP = 6
#: The logarithm of the largest term may exceed that of F by this. Double-double has e^32 to spare.
_MOST_LOSS = 31
#: It may exceed the least among the four forms by this, which also serves where F's own size is not forecast.
_ALLOWANCE = 23
#: The cost of the power in front, in terms.
_POWER_COST = 100
#: From this x/n on, x log(1 + n/x) is n, and its rounding would matter.
_HUGE = 1e9
#: The relative error of `rough_log`.
_ROUGHNESS = 0.003
#: With modest parameters the defining series is valid within this |z|, however small z is.
_SMALL_Z = 0.3
#: A sum is given up after `_PATIENCE` × (forecast + 32) terms.
_PATIENCE = 4


class _Forecast(NamedTuple):
    #: The logarithm of the largest term.
    height: Lanes
    terms: Lanes


class Plan(NamedTuple):
    form: Form
    c: Number
    #: The forecast of its number of terms; inf if no form will do.
    terms: Lanes


def _on_axis(x: Number) -> Lanes:
    """A real parameter whose terms are about as large: |x|, or Re x if x lies within 45° of the negative axis."""
    if not isinstance(x, Complex):
        return x
    return where(abs(x.imag) > -x.real, magnitude(x), x.real)


def _height(a: Lanes, b: Lanes, c: Lanes, n: Number) -> Lanes:
    """log|term n| − n log|ratio at n| ≈ Σ ± x log|(x + n)/x|, with + for x = a, b and − for x = c, 1.

    That is Stirling's formula. Adding ¼ to each modulus keeps the poles out.
    """
    limit = _HUGE * (largest_part(n) + 1)
    limited = (minimum(maximum(x, -limit), limit) for x in (a, b, c))
    of_a, of_b, of_c, of_one = (
        x * rough_log((abs(x + n) + 0.25) * (1 / (abs(x) + 0.25))) for x in (*limited, Lanes.of(1))
    )
    return of_a + of_b - of_c - of_one


def _saddle_height(a: Lanes, b: Lanes, c: Lanes, z: Number) -> Lanes:
    """About log|F|, from above.

    F is about as large as its term at one of the two complex n where the ratio of terms is 1. These are the roots of
    (1 − z) n² + p n + q.
    """
    p, q = c + 1 - z * (a + b), c - z * (a * b)
    root = sqrt(Complex.of(p * p - 4 * (1 - z) * q))
    larger = -0.5 * (p + where(real_part(root * conjugate(p)) < 0, -root, root))
    height, size = maximum(_height(a, b, c, larger / (1 - z)), _height(a, b, c, q / larger)), largest_part((a, b, c))
    return height + _ROUGHNESS * size


def _forecast(a: Lanes, b: Lanes, c: Lanes, radius: Lanes, last: Lanes, drop: Lanes) -> _Forecast:
    """For |x| = radius, and a sum that goes on until its terms have fallen by e^drop or reach the index `last`."""

    def height_and_slope(n: Lanes) -> tuple[Lanes, Lanes]:
        """The logarithms of term n and of its ratio to the next."""
        of_a, of_b, of_c, of_one = (abs(x + n) + 0.25 for x in (a, b, c, Lanes.of(1)))
        slope = rough_log(of_a * of_b * radius / (of_c * of_one))
        return n * slope + _height(a, b, c, n), slope

    def with_peaks(branch: int, found: _Forecast) -> _Forecast:
        """The greater height and the later index, among `found` and the peaks on one branch of the root.

        The terms stop growing where ±radius (a + n)(b + n) = (c + n)(n + 1). The branch −1 has the peaks before n = −c.
        """
        for x in radius, -radius:
            p, q = c + 1 - x * (a + b), c - x * a * b
            root = branch * maximum(p * p - 4 * (1 - x) * q, 0) ** 0.5
            top, bottom = where(branch * p > 0, (-2 * q, p + root), (root - p, 2 * (1 - x)))
            n = minimum(maximum(0, top / bottom), last)
            height, _ = height_and_slope(n)
            found = _Forecast(maximum(found.height, height), maximum(found.terms, n))
        return found

    start = _Forecast(Lanes.of(0), maximum(-c, 0))
    height, peak = if_any(c < 0, partial(with_peaks, -1), with_peaks(1, start))
    # Solve log|term n| = height − drop by one step of Newton's method, from well beyond the last peak.
    guess = peak + 12 + (drop * (peak + 4) / maximum(1 - radius, 1e-3)) ** 0.5
    there, slope = height_and_slope(guess)
    terms = maximum(guess + (there - height + drop) / maximum(-slope, 1e-9), peak + 4)
    return _Forecast(height, where(radius < 1, minimum(terms, last), last))


@subroutine
def _choose(a: Number, b: Number, c: Number, z: Number, budget: Lanes, drop: Lanes) -> Plan:
    candidates, log_distance = forms(a, b, c, z), rough_log(magnitude(1 - z))

    def arguments(form: Form) -> tuple[Lanes, ...]:
        return *(_on_axis(narrow(x)) for x in (form.a, form.b, c)), magnitude(form.x), degree(form.a, form.b), drop

    def with_power(form: Form, own: _Forecast) -> _Forecast:
        power = where(own.terms < math.inf, real_part(form.exponent) * log_distance, math.inf)
        # A form whose large logarithms cancel must not outbid the others by its error.
        power = power + _ROUGHNESS * (abs(power) + abs(own.height))
        return _Forecast(own.height + power, own.terms)

    forecasts = list(map(with_power, candidates, side_by_side(_forecast, *map(arguments, candidates))))
    highest = reduce(minimum, (x.height for x in forecasts), Lanes.of(math.inf)) + _ALLOWANCE
    if not isinstance(c, Complex):
        highest = minimum(highest, _saddle_height(*narrow((a, b, c, z))) + _MOST_LOSS)
    defining, *_ = candidates
    best, least, best_terms = defining, math.inf, math.inf
    for form, (height, terms) in zip(candidates, forecasts, strict=True):
        cost = terms + (form is not defining) * _POWER_COST
        is_better = (height <= highest) & (terms <= budget) & (cost < least)
        best, least, best_terms = where(is_better, (form, cost, terms), (best, least, best_terms))
    return Plan(best, c, Lanes.of(best_terms))


def plan(a: Number, b: Number, c: Number, z: Number, job: Job) -> Plan:
    """The job's option gives the most terms that a form may need, from a, b, c and whether the call is short."""
    budget = job.option(a, b, c, job.is_short_call)
    return _choose(a, b, c, z, budget, _EXTRA_DROP - rough_log(job.cutoff))


def summed(chosen: Plan, is_wanted: Mask, job: Job) -> Estimate:
    """The planned series, without the power in front."""
    form, c, terms = chosen
    arguments = form.a, form.b, c, form.x, terms, _PATIENCE * (terms + 32), job.cutoff
    return lane_by_lane(is_wanted, sum_in_chunks, arguments, Estimate(1, math.inf, 0, 0))


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    chosen = plan(a, b, c, z := widen(z), job)
    form, total = chosen.form, summed(chosen, chosen.terms < math.inf, job)

    def with_power(total: Estimate) -> Estimate:
        return total.times(job.power(form.exponent, z), Precision.WIDE)

    return if_any(largest_part(form.exponent) > 0, with_power, total)


def is_valid(p: Conditions) -> Mask:
    """Whether any form converges or ends."""
    a, b, c = p.parameters
    converges = (Complex.of(p.z).norm() < 1) | (real_part(p.z) < 0.5)
    ends = minimum(p.degree, degree(c - a, c - b)) < math.inf
    is_tiny = (largest_part(p.z) < _SMALL_Z) & (p.size <= MODEST) & ~p.c_is_pole
    return (p.is_in_reach & (converges | ends)) | is_tiny


METHOD = Declaration("long_series", 25, "#33691e", "The power series in its best form, in double-double.", evaluate)
