from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, maximum
from .._methods.expansions import fourth_root
from .._methods.lone_conditions import LoneConditions
from .._methods.summation.connection import NEAR_INTEGER
from .._numerics.complex import Complex
from .._numerics.precision import narrow

# The direct path. Its rules take one point.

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
