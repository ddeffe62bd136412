"""Every rule on which method is quicker, with its measured constants.

A method's own file says where it is *valid*. Where several are, the rules here say which is worth a try, and
`ladder.py` gives the order. Nothing here can make a result wrong: a method returns its error with its value, and a
point whose error is too large goes on to the next. A poor rule costs time, or sends a point to Arb.

Each rule takes the `Conditions` of a vector of points and gives a mask. It may assume that its method is valid. The
constants were fitted for the least time, retries included; `benchmarks/leave_one_out.py` shows what each line of the
ladder is worth. In outline, with size = max(|a|, |b|, |c|):

    small |z|, terms that do not cancel     the defining series
    a polynomial                            the recurrence in its degree
    size ≤ 48                               the conformal series about 0, 1 or ∞, in float64
    a short form of the power series        that form, in float64
    size up to some hundreds                power series in double-double; contiguous steps
    larger, with c > b > 0 and real z       Euler's integral
    larger                                  the saddle points

A *rate* is the factor by which a series' terms shrink in the limit.
"""

import math
from functools import reduce

from .._kernels.masked_pass import Bands
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, maximum, minimum
from .._methods.conditions import MODEST, Conditions
from .._methods.euler import euler_integral
from .._methods.expansions import conformal, conformal_connection, fourth_root, one_point, three_point, two_point
from .._methods.lone_conditions import LoneConditions
from .._methods.recurrences import any_degree, contiguous, polynomial
from .._methods.saddle import saddle_points
from .._methods.series import long_connection, range_bound, short_series
from .._methods.summation.connection import NEAR_INTEGER
from .._numerics.complex import Complex
from .._numerics.elementary import LN2, nearest_integer, rough_log
from .._numerics.precision import Precision, largest_part, magnitude, narrow, real_part, rough_magnitude

#: Up to this rate a series takes some 50 terms for float64's digits.
_FAIR_RATE = 0.5
#: Up to this rate it takes under 200 terms, and twice as many in double-double.
_SLOW_RATE = 0.8
#: Up to this rate it takes a few thousand, which is still quicker than Arb.
_SLOWEST_RATE = 0.98


# The length of a call, and of a run of points with the same parameters

#: A call of up to this many points is *short*. Most rungs then get no more points than fill a narrow vector, which
#: finishes sooner, and a hard point mostly has a vector to itself.
SHORT_CALL = 16
#: Only a longer call looks for parameter sets that keep coming back. In a shorter one too few come often enough to
#: repay the search and their tables.
DIRECTORY_CALL = 8000
#: From this length on, a run repays the disk and tables.
TABLE_RUN = 32
#: From this length on, it fills the lists of all bands of a table, and repays further tables.
BANDED_RUN = 256
#: From this length on, it repays tables in double-double even if few of its points need them. A second try in float64
#: then costs more than it saves.
WIDE_TABLE_RUN = 2000
#: A shorter run never has enough points in a cell to repay a patch.
PATCH_RUN = 2000
#: From this length on, patches are likely to serve the rim of the disk, so a smaller disk with fewer terms is quicker.
SMALL_DISK_RUN = 4096
#: From this length on, a mesh that is twice as fine saves more terms than its further patches cost, at real z.
FINE_MESH_RUN_REAL = 30_000
#: The same at complex z, where it takes four times as many patches.
FINE_MESH_RUN_COMPLEX = 200_000

# What follows once a run has a mesh, or a call a directory, is tuned where it is built: the size and number of the
# cells in `_patches/planning.py`, and how often a parameter set must recur in `_tables/directory.py`.


# The exact cases


def may_be_trivial(p: Conditions) -> Mask:
    """A cheap test that every nan, z = 0, pole of c, real z on the cut and polynomial of degree 0 passes."""
    return ~p.is_in_reach | p.degree.same(0)


# Zeros of F

#: F(0) = 1, so where F oscillates, a value below this is within a few floats of a zero.
_NEXT_TO_ZERO = 2e-15


def may_be_odd_zero(p: Conditions) -> Mask:
    return real_part(p.z).same(0.5)


def is_off_zeros(p: Conditions) -> Mask:
    """False where a root finder ends: a real point of a short call, whose last estimate is all but 0.

    Only the recurrences may keep enough digits there, and the other lines of the last stage would take twice as long
    as Arb. The rule holds only for points that are sure to have tried a line in float64, and so have an estimate.
    """
    if not p.is_real or p.gradient:
        return Mask.of(True)
    has_estimate = p.fits_double & polynomial.steps_stay_in_range(p) & (p.goal.tolerance > Precision.DOUBLE.unit)
    return ~(p.goal.is_short_call & has_estimate & (abs(p.last_value()) < _NEXT_TO_ZERO))


# The defining series

#: Its rate is judged by the ratio of term n + 1 to term n at this n.
_PROBE = 24
#: It is considered within this |z|; or in the whole unit disk if Re c > `_PROBE`, which makes the early terms fall.
_PLAIN_RADIUS = 0.55
#: A polynomial is considered at any z, up to this degree.
_PLAIN_DEGREE = 100
#: Up to this degree a polynomial's terms are summed even if they alternate.
_LOW_DEGREE = 4
#: For a term's index, the most `Form.turning` there with which the sum seldom loses too many digits.
_MOST_TURNING = {0: 3, 2: 1.3}


def may_be_plain(p: Conditions) -> Mask:
    """A cheap first test of whether the defining series converges quickly or ends soon."""
    squared_radius = where(real_part(p.c) > _PROBE, 1, _PLAIN_RADIUS**2)
    return (Complex.of(p.z).norm() < squared_radius) | ((p.degree <= _PLAIN_DEGREE) & (not p.gradient))


def _plain_rate(p: Conditions) -> Lanes:
    """The rate of the defining series. For a polynomial it is at most a rate that would take as many terms."""
    rate = rough_magnitude(short_series.Form(p.a, p.b, p.z, 0).ratio(p.c, _PROBE))
    return rate if p.gradient else minimum(short_series.rate_of_degree(p.degree), rate)


def plain_series(p: Conditions) -> Mask:
    """The series is short and hardly cancels, or has at most five terms. F = 1 is left to the exact cases."""
    form = short_series.Form(p.a, p.b, p.z, 0)
    is_calm = reduce(Mask.__and__, (form.turning(p.c, n) < most for n, most in _MOST_TURNING.items()))
    # With Re c far below 0, the terms grow again near n = −c.
    is_quick = (_plain_rate(p) <= _FAIR_RATE) & (real_part(p.c) > -_PROBE / 2)
    is_low = polynomial.steps_stay_in_range(p) & (p.degree <= _LOW_DEGREE)
    is_one = p.degree.same(0) | largest_part(p.z).same(0)
    return ((~p.c_is_pole & is_calm & is_quick) | is_low) & ~is_one


PLAIN_BANDS = Bands(_plain_rate, (0.03, 0.12, 0.28))


# Polynomials, by the recurrence in their degree

#: Up to this degree float64 mostly keeps enough digits at a real z.
_DOUBLE_DEGREE_REAL = 27
#: The same at a complex z, which is seldom next to a root.
_DOUBLE_DEGREE_COMPLEX = 48
#: Up to this degree the recurrence in double-double is cheaper than a series that may fail.
_SHORT_DEGREE = 100
#: Up to this degree it is cheaper than Euler's integral.
_MEDIUM_DEGREE = 400
#: More steps of this or any recurrence take over a few milliseconds.
_MOST_STEPS = 200_000


def may_be_polynomial(p: Conditions) -> Mask:
    """A cheap first test: the real part of a, b, c − a or c − b is one of 0, −1, −2, …"""
    a, b, c = p.parameters
    return reduce(Mask.__or__, (minimum(nearest_integer(x), 0).same(x) for x in map(real_part, (a, b, c - a, c - b))))


def polynomial_in_double(p: Conditions) -> Mask:
    return (polynomial.degree_of(p) <= (_DOUBLE_DEGREE_REAL if p.is_real else _DOUBLE_DEGREE_COMPLEX)) & (
        p.size <= MODEST
    )


def _highest_early_degree(p: Conditions) -> Number:
    """Beyond it, others go before the recurrence.

    At z = 1 that is the closed form. In a short call it is the long series, which spreads the terms of one point over
    all lanes.
    """
    return where(p.goal.is_short_call | largest_part(1 - p.z).same(0), _SHORT_DEGREE, _MEDIUM_DEGREE)


def short_polynomial(p: Conditions) -> Mask:
    return polynomial.degree_of(p) <= _highest_early_degree(p)


def medium_polynomial(p: Conditions) -> Mask:
    degree = polynomial.degree_of(p)
    return (degree > _highest_early_degree(p)) & (degree <= _MEDIUM_DEGREE)


def long_polynomial(p: Conditions) -> Mask:
    degree = polynomial.degree_of(p)
    return (degree > _MEDIUM_DEGREE) & (degree <= _MOST_STEPS)


def _is_endless(p: Conditions) -> Mask:
    """Whether F is no polynomial, even after Euler's transformation."""
    return polynomial.degree_of(p).same(math.inf)


DOUBLE_POLYNOMIAL_BANDS = Bands(polynomial.degree_of, range(4, 28, 4))
SHORT_POLYNOMIAL_BANDS = Bands(polynomial.degree_of, range(8, 400, 12))
LONG_POLYNOMIAL_BANDS = Bands(polynomial.degree_of, (1000, 3000))


# The conformal series about 0, and the connection formulas about 1 and ∞ that it sums

#: Up to this rate the series about 0 is cheaper than a connection formula, and about as accurate.
NEAR_ZERO_RATE = 0.42
#: The same in double-double, where the gamma functions of a connection formula cost more.
_WIDE_NEAR_ZERO_RATE = 0.52
#: Above this size these series cancel more often than not, even in double-double.
_WIDE_SERIES_SIZE = 60
#: Up to this bound on the logarithm of the largest term, a sum in float64 succeeds often enough to repay a try.
_TAME_GROWTH = 6


def is_modest(p: Conditions) -> Mask:
    """Whether these series are tried in float64. A polynomial's value is left to its recurrence."""
    return p.fits_double if p.gradient else p.fits_double & p.degree.same(math.inf)


def _suits_wide_series(p: Conditions) -> Mask:
    return p.fits_wide & (p.size <= _WIDE_SERIES_SIZE)


def near_zero(p: Conditions) -> Mask:
    """The rate about 0 is at most `NEAR_ZERO_RATE`. The eccentricity says so without a square root."""
    return conformal.eccentricity_of(p) <= conformal.eccentricity(NEAR_ZERO_RATE)


def away_from_zero(p: Conditions) -> Mask:
    return ~near_zero(p)


def near_zero_in_wide(p: Conditions) -> Mask:
    return _suits_wide_series(p) & (conformal.rate_of(p) < _WIDE_NEAR_ZERO_RATE)


def second_connection(p: Conditions) -> Mask:
    """The series about 0 was tried first and cancelled. A connection formula then seldom does.

    In a short call the long series costs little more, and is surer.
    """
    return near_zero(p) & (conformal_connection.rate_of(p) < _FAIR_RATE) & (~p.goal.is_short_call | p.gradient)


def conformal_for_gradient(p: Conditions) -> Mask:
    """For a gradient even a slow series in each variant is cheaper than the 14 values that differences need."""
    return p.gradient & (conformal.rate(p.z) < _SLOWEST_RATE)


def _conformal_growth(a: Number, b: Number, c: Number, rate: Number) -> Number:
    """About the logarithm of the largest term, judged by the first two; inf if the terms grow later."""
    skew, late = 2 * magnitude(2 * b - c) * rate, magnitude(2 * a - c) * rate * rate
    return where(skew + late < magnitude(c), magnitude(a / c) * (skew + late), math.inf)


def tame_conformal(p: Conditions) -> Mask:
    """The parameters are large or the series is slow, and yet its terms hardly grow, as when c is near 2b."""
    (a, b, c), rate = map(narrow, p.parameters), conformal.rate_of(p)
    growth = minimum(_conformal_growth(a, b, c, rate), _conformal_growth(b, a, c, rate))
    is_untried = ~is_modest(p) | away_from_zero(p)
    return is_untried & (growth < _TAME_GROWTH) & (conformal.rate(p.z) < _SLOWEST_RATE) & (real_part(c) > 0)


def quick_connection_in_wide(p: Conditions) -> Mask:
    return _suits_wide_series(p) & (conformal_connection.rate_of(p) < _FAIR_RATE)


def slow_connection_in_wide(p: Conditions) -> Mask:
    return conformal_connection.rate_of(p) < _SLOWEST_RATE


CONFORMAL_BANDS = Bands(conformal.eccentricity_of, (0.24, 0.38, 0.52))
CONNECTION_BANDS = Bands(conformal_connection.eccentricity_of, (0.17, 0.27))


# The power series at any size

#: Up to this size, or this degree, the short series seldom beats the conformal series or the recurrence.
_SHORT_SERIES_SIZE = 12
#: For a value, the short series gives up after this number of terms, and the long series takes over.
SHORT_SERIES_TERMS = 240
#: Up to this size the conformal series seldom fails in double-double, and in a long call beats the long series.
_LONG_SERIES_SIZE = 24
#: The constants of `long_series_budget`, which has the formula.
_LEAST_BUDGET = 200
_BUDGET_PER_SIZE = 5
_MOST_BUDGET = 800
#: Complex parameters make each term dearer, but not the saddle points, which are the quicker from this size on.
_COMPLEX_SADDLE_SIZE = 150
#: The later rungs cost as much for one point as for a vector. The long series does not, so a short call multiplies
#: its budget by this.
_SHORT_CALL_GAIN = 2
#: Beyond this rate of the power series about 1 or ∞, the conformal series about 0 is far shorter.
_LONG_CONNECTION_RATE = 0.9
#: The terms of that series grow up to about n = rate × size. Beyond this n the saddle points are quicker, unless
#: the call is short.
_LONG_CONNECTION_PEAK = 30


def may_need_short_series(p: Conditions) -> Mask:
    return (((p.size > _SHORT_SERIES_SIZE) | ~is_modest(p)) & (p.degree > _SHORT_SERIES_SIZE)) | p.gradient


def long_series_budget(a: Number, b: Number, c: Number, is_short_call: Mask) -> Number:
    """The most terms that a long series may plan: min(200 + 5 size, 800), which is about what the later rungs cost."""
    size, gain = largest_part((a, b, c)), where(is_short_call, _SHORT_CALL_GAIN, 1)
    budget = minimum(_LEAST_BUDGET + _BUDGET_PER_SIZE * size, _MOST_BUDGET)
    return gain * where((size > _COMPLEX_SADDLE_SIZE) & isinstance(c, Complex), _LEAST_BUDGET, budget)


def _has_euler_integral(p: Conditions) -> Mask:
    return euler_integral.is_valid(p) & p.is_real


def long_series_in_wide(p: Conditions) -> Mask:
    """It yields to the conformal series where that hardly cancels, and with huge parameters to Euler's integral.

    There a series that is not short is seldom shorter than the integral's sum.
    """
    yields_to_integral = ~p.fits_wide & _has_euler_integral(p)
    # The seeds of a recurrence do better with the conformal series, whose error is smaller: next to a zero that counts.
    is_hurried = p.goal.is_short_call & (p.goal.tolerance > Precision.DOUBLE.unit)
    return ((p.size > _LONG_SERIES_SIZE) | ~near_zero_in_wide(p) | is_hurried) & ~yields_to_integral


def long_connection_in_wide(p: Conditions) -> Mask:
    rate = long_connection.rate_of(p)
    is_short = (rate * p.size < _LONG_CONNECTION_PEAK) | p.goal.is_short_call | ~_saddles_are_quickest_in_wide(p)
    return _is_endless(p) & (rate < _LONG_CONNECTION_RATE) & is_short


def may_leave_range(p: Conditions) -> Mask:
    """The logarithm of a series of positive terms is at most about (|a| + |b|)(|log(1 − z)| + log 4)."""
    return rough_magnitude(p.a) + rough_magnitude(p.b) > range_bound.LOG_RANGE / (abs(rough_log(1 - p.z)) + 2 * LN2)


# Recurrences for an F that is no polynomial

#: A shorter walk by contiguous steps starts from values that are as hard as F itself.
_FEWEST_STEPS = 4


def any_degree_recurrence(p: Conditions) -> Mask:
    """Where its two starting values are slow to sum, a connection formula is quicker."""
    is_near = abs(p.z) < _SLOW_RATE * maximum(abs(1 - p.z), 1)
    return is_near & _is_endless(p) & (p.size > _LONG_SERIES_SIZE)


def contiguous_steps(p: Conditions) -> Mask:
    rounds = contiguous.rounds_of(p)
    return (rounds >= _FEWEST_STEPS) & (rounds <= _MOST_STEPS)


ANY_DEGREE_BANDS = Bands(any_degree.degree_of, (50, 150, 400))


# Integrals, whose cost does not grow with the parameters

#: What the saddle points cost in float64. This and the next four are counted in contiguous steps.
_SADDLE_COST = 150
#: What they cost in double-double.
_WIDE_SADDLE_COST = 300
#: What a unit of a parameter's imaginary part adds to the series from which contiguous steps start.
_COST_PER_IMAGINARY_UNIT = 10
#: What a degree of a polynomial costs at a real z.
_COST_PER_DEGREE_REAL = 0.05
#: What it costs at a complex z.
_COST_PER_DEGREE_COMPLEX = 0.15


def euler_integral_in_double(p: Conditions) -> Mask:
    return ~is_modest(p)


#: Below this |ab|, F − 1 has too few digits in double-double for a logarithm, or for differences in c.
_LEAST_EXCESS = 1e-8


def excess_over_one(p: Conditions) -> Mask:
    """F itself never needs the digits of F − 1."""
    return (p.goal.is_for_logarithm | p.gradient) & (largest_part(p.a * p.b) < _LEAST_EXCESS)


def _cost_of_steps(p: Conditions) -> Lanes:
    """That of the cheaper recurrence, in contiguous steps."""
    height = reduce(maximum, (Lanes.of(abs(Complex.of(narrow(x)).imag)) for x in p.parameters))
    per_degree = _COST_PER_DEGREE_REAL if p.is_real else _COST_PER_DEGREE_COMPLEX
    return minimum(maximum(p.size, _COST_PER_IMAGINARY_UNIT * height), per_degree * polynomial.degree_of(p))


def saddles_in_double(p: Conditions) -> Mask:
    return _cost_of_steps(p) > _SADDLE_COST


def saddles_in_wide(p: Conditions) -> Mask:
    return _cost_of_steps(p) > _WIDE_SADDLE_COST


def _saddles_are_quickest_in_wide(p: Conditions) -> Mask:
    return saddle_points.is_valid_in_wide(p) & saddles_in_wide(p)


def saddles_at_last(p: Conditions) -> Mask:
    """The points that were left to the recurrences, which have failed."""
    return ~saddles_in_wide(p)


SADDLE_BANDS = Bands(saddle_points.least_exponent, (5, 20))


# The paper's expansions in double-double, as the last try before Arb


def one_point_in_wide(p: Conditions) -> Mask:
    return one_point.rate(p.z) < _SLOW_RATE


def two_point_in_wide(p: Conditions) -> Mask:
    return two_point.rate(p.z) < _SLOW_RATE


def three_point_in_wide(p: Conditions) -> Mask:
    return three_point.rate(p.z) < _SLOW_RATE


# The direct path. Its rules take the `LoneConditions` of one point

#: A call of up to this many points takes it, by whether z is complex. Longer ones fill the ladder's vectors.
LONGEST_DIRECT_CALL = {False: 8, True: 2}
#: Up to this |z| a power series beats a connection formula, by whether z is complex.
_DIRECT_RADIUS = {False: 0.75, True: 0.6}
#: The same for |z/(z − 1)|.
_DIRECT_PFAFF_RADIUS = {False: 0.75, True: 0.65}
#: Where Pfaff's variable is the smaller, saving that power is worth it up to this |z|.
_DIRECT_LEFT_RADIUS = 0.5
#: There the terms alternate, and the first may be up to this.
_DIRECT_FIRST_TERM = 1.5
#: Up to this rate the fourth-root series beats a connection formula. For real z Pfaff's series beats both there.
_FOURTH_ROOT_RATE = 0.21
#: Up to this rate it beats the connection formula for near integers.
_FOURTH_ROOT_RATE_NEAR_INTEGER = 0.45
#: From this distance of the exponent difference to an integer on, the plain connection formula mostly serves.
_DIRECT_GAP = 1 / 64
#: With larger parameters the form for near integers fails too often to repay a try.
_DIRECT_NEAR_INTEGER_SIZE = 12
#: Within this |z| the halves of a connection formula are long and cancel.
_DIRECT_CONNECTION_RADIUS = 0.5


def _norm(x: Number) -> Lanes:
    return Complex.of(x).norm()


def is_direct_plain(p: LoneConditions) -> Mask:
    a, b, c = narrow(p.parameters)
    norm = _norm(p.z)
    is_calm = norm * (a * b) ** 2 < (_DIRECT_FIRST_TERM * maximum(c, 1)) ** 2
    return where(p.is_far, (norm < _DIRECT_LEFT_RADIUS**2) & is_calm, norm < _DIRECT_RADIUS[not p.is_real] ** 2)


def is_direct_pfaff(p: LoneConditions) -> Mask:
    return p.is_far & (_norm(p.z) < _DIRECT_PFAFF_RADIUS[not p.is_real] ** 2 * _norm(1 - p.z))


def _has_fourth_root_rate(p: LoneConditions, rate: float) -> Mask:
    """Whether that series has at most this rate. For real z, that is |1 − r| ≤ rate (1 + r) solved for r⁴ = 1 − z."""
    if not p.is_real:
        return fourth_root.rate(p.z) <= rate
    widest = ((1 + rate) / (1 - rate)) ** 4
    return (p.z >= 1 - widest) & (p.z <= 1 - 1 / widest)


def is_direct_fourth_root(p: LoneConditions) -> Mask:
    is_quick = False if p.is_real else _has_fourth_root_rate(p, _FOURTH_ROOT_RATE)
    return (_has_fourth_root_rate(p, _FOURTH_ROOT_RATE_NEAR_INTEGER) & (p.gap < _DIRECT_GAP)) | is_quick


def _is_away_from_zero(p: LoneConditions) -> Mask:
    return _norm(p.z) > _DIRECT_CONNECTION_RADIUS**2


def is_direct_connection(p: LoneConditions) -> Mask:
    return _is_away_from_zero(p) & (p.gap >= _DIRECT_GAP)


def is_direct_near_integer(p: LoneConditions) -> Mask:
    return _is_away_from_zero(p) & (p.gap < NEAR_INTEGER) & (p.size <= _DIRECT_NEAR_INTEGER_SIZE)
