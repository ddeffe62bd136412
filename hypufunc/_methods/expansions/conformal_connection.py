"""The connection formula about 1 or about ∞, with both halves summed by the conformal series of `conformal.py`.

    about 1 (DLMF 15.8.4):   u = 1 − z,        s = c − a − b,   where |1 − z| ≤ 1;
    about ∞ (DLMF 15.8.3):   u = 1/(1 − z),    s = b − a,       elsewhere.

F is a sum of two halves, u^0 and u^s times gamma functions and an F at u; `summation/connection.py` has the formula.
They grow like 1/ε and cancel when s is ε away from an integer. With `near_integer`, the same formula is run on divided
differences, which cancel nothing and include ε = 0.

Region: every z but 0 and 1, the cut included.

Error: the sum of the halves' absolute errors, so their cancellation shows. Each has that of its series, of its power
and of its gamma functions.
"""

from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.precision import Precision, largest_part, narrow, plain
from ..conditions import MODEST_Z, Conditions
from ..declaration import Declaration
from ..summation.connection import NEAR_INTEGER, Halves, connect, local_point
from ..summation.estimate import Estimate, Job
from . import conformal

#: From this distance of s to an integer on, the plain formula loses at most 8 bits.
_PLAIN_GAP = 1 / 256
#: From this distance on, it leaves double-double more than the digits of a float64.
_PLAIN_WIDE_GAP = 1e-9


def is_far(z: Number) -> Mask:
    """Whether the formula about ∞ has a smaller variable than that about 1."""
    return Complex.of(1 - plain(z)).norm() > 1


def code(z: Number) -> Number:
    """Of `hypufunc.Method`."""
    return where(is_far(z), AT_INFINITY.code, AT_ONE.code)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job, near_integer: bool = False) -> Estimate:
    far = is_far(z)
    halves = Halves.of(a, b, c, far)
    point = local_point(z, far, any_size=job.precision is Precision.WIDE)
    return connect(conformal.SERIES, halves.as_secant(job.precision) if near_integer else halves, c, point, job)


def eccentricity_of(p: Conditions) -> Lanes:
    """|u|/(1 + |1 − u|); see `conformal.eccentricity`."""
    size, distance = abs(p.z), abs(1 - p.z)
    return minimum(distance, 1) / (size + maximum(distance, 1))


def rate_of(p: Conditions) -> Lanes:
    return where(largest_part(p.z) > MODEST_Z, 0, conformal.rate_at(eccentricity_of(p)))


def _gap(p: Conditions) -> Lanes:
    """How far s is from an integer."""
    a, b, c = narrow(p.parameters)
    return Halves.of(a, b, c, is_far(p.z)).distance_to_integer()


def is_off_integer_in_wide(p: Conditions) -> Mask:
    """A subproblem wants more digits than float64 has, so it has fewer to lose."""
    return _gap(p) >= where(p.goal.tolerance > Precision.DOUBLE.unit, _PLAIN_WIDE_GAP, _PLAIN_GAP)


def is_valid(p: Conditions) -> Mask:
    return p.fits_double & (_gap(p) >= _PLAIN_GAP)


def is_valid_in_wide(p: Conditions) -> Mask:
    return p.fits_wide & is_off_integer_in_wide(p)


def is_valid_near_integer(p: Conditions) -> Mask:
    return p.fits_double & (_gap(p) < NEAR_INTEGER)


def is_valid_near_integer_in_wide(p: Conditions) -> Mask:
    return p.fits_wide & (_gap(p) < NEAR_INTEGER)


AT_ONE = Declaration("conformal_at_one", 13, "#ffd27f", "The conformal series about 1.")
AT_INFINITY = Declaration("conformal_at_infinity", 14, "#9edae5", "The conformal series about ∞.")
