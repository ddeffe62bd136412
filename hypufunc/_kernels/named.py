"""Kernels for the expansions by name. Each sums its formula as it is written, in float64.

`BEGIN` checks the arguments and puts each point on the list of the allowed expansion with the least rate. That
expansion's kernel sums it. If details are wanted and the error misses rtol, `CHOOSE` picks the next expansion.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial, reduce
from typing import Any, NamedTuple

from .._lanes.control import if_any
from .._lanes.memory import Memory
from .._lanes.records import Array, Integer, Real
from .._lanes.scratch import Memo
from .._lanes.statements import only_if
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, minimum
from .._methods.catalogue import EXPANSIONS, NONE
from .._methods.declaration import LEAST_RTOL, Declaration
from .._methods.expansions import multi_point
from .._methods.expansions.nodes import MAX_NODES, Basis
from .._methods.summation.estimate import Estimate, Job
from .._numerics.complex import Complex
from .._numerics.precision import Precision, largest_part, magnitude, narrow
from .._numerics.scaled import unscaled_fully
from .frame import DISCARDED, SCRATCH, Field, Frame, Rows
from .points import Points, pointwise
from .workspace import FeatureState

#: The share of rtol that a series' tail may take.
_TAIL_SHARE = 1 / 16
#: The gamma functions step through their arguments, so larger parameters would only take long to give nan.
_LARGEST_PARAMETER = 1e4
_pointwise = partial(pointwise, fields=(Field.COMPLEX_Z, Field.COMPLEX), has_gradient=False)
#: An expansion's place in the catalogue is the number of its list of points, and of its bit.
_PLACES = {name: place for place, name in enumerate(EXPANSIONS)}
#: The list of the points that need a limit at z = 1.
AT_LIMIT = len(_PLACES)
if AT_LIMIT >= DISCARDED:
    raise ValueError(f"a frame has lists for {DISCARDED - 1} expansions")


class NamedState(FeatureState):
    #: A bit for each expansion that is allowed: as the float that was given, and as an integer.
    given_methods = Real()
    methods = Integer()
    #: The most terms that all of them can sum.
    most_terms = Real()
    has_bad_argument = Integer()
    #: The nodes of the multi-point expansion are nan unless they are given.
    node_count = Real()
    nodes = Array(MAX_NODES)
    basis = Array(Basis.size)
    wanted_terms = Rows()
    rtol = Rows()
    option = Rows(is_complex=True)


def _state(points: Points) -> NamedState:
    return NamedState(points.frame.memory)


def bits_of(names: Iterable[str]) -> float:
    """What `given_methods` is for these expansions."""
    return sum(2.0 ** _PLACES[name] for name in names)


def is_allowed(state: NamedState, method: Declaration) -> Mask:
    return state.methods.bit(_PLACES[method.name]) > 0


def _option(points: Points, method: Declaration) -> Any:
    """nan stands for the default."""
    if method is multi_point.METHOD:
        return Basis(_state(points).basis)
    if method.option is None:
        return None
    given = points.owners().read(NamedState.option, points.field is Field.COMPLEX)
    return where(given.real.same(given.real), given, method.option.default)


def _write(points: Points, value: Number, error: Number, terms: Number, method: Number) -> None:
    points.write(Frame.value, value, True)
    for rows, x in (Frame.error, error), (Frame.terms, terms), (Frame.method, method):
        points.write(rows, x)


def most_terms(state: NamedState) -> Lanes:
    """The least limit among the expansions that are allowed."""
    return reduce(minimum, (where(is_allowed(state, x), x.most_terms, math.inf) for x in EXPANSIONS.values()))


def _begin(points: Points) -> None:
    """Check the arguments, and make the first choice."""
    terms, rtol = points.read(NamedState.wanted_terms), points.read(NamedState.rtol)
    is_count = (terms >= 0) & (terms <= _state(points).most_terms) & terms.floor().same(terms)
    is_valid = (is_count | terms.same(math.inf)) & (rtol >= LEAST_RTOL) & (rtol < 1)
    with only_if(~is_valid & points.is_present()):
        _state(points).has_bad_argument = 1
    is_in_range = largest_part(points.z) < math.inf
    for x in points.owners().exact:
        is_in_range = is_in_range & (magnitude(x) <= _LARGEST_PARAMETER)
    points.write(
        Frame.untried, where(is_in_range & points.z.imag.same(points.z.imag), _state(points).methods.as_lanes(), 0)
    )
    points.write(Frame.value, Complex(math.nan, math.nan), True)
    with only_if(points.frame.wants_details > 0):
        _write(points, Complex(math.nan, math.nan), math.inf, 0, NONE.code)
    _choose(points)


class _Choice(NamedTuple):
    rate: Number
    place: Number
    bit: Number


def _choose(points: Points) -> None:
    """Put each point on the list of the expansion with the least rate that it has not tried."""
    z, untried, has_terms = points.z, points.read(Frame.untried), points.read(NamedState.wanted_terms) < math.inf

    def compare(method: Declaration, best: _Choice) -> _Choice:
        assert method.rate is not None
        bit, option = bits_of([method.name]), _option(points, method)
        rate = method.rate(z) if option is None else method.rate(z, option)
        is_untried = (untried * (1 / bit)).floor() > 2 * (untried * (0.5 / bit)).floor()
        return where(is_untried & ((rate < best.rate) | has_terms), _Choice(rate, _PLACES[method.name], bit), best)

    best = _Choice(rate=1, place=DISCARDED, bit=0)
    for method in EXPANSIONS.values():
        best = if_any(is_allowed(_state(points), method), partial(compare, method), best)
    rate, place, bit = best
    points.write(Frame.untried, untried - bit)
    # The series about 1 are their first term there, but the powers of 0 in front of them need a limit.
    points.sort_into_lists(where(rate.same(0) & largest_part(1 - z).same(0), AT_LIMIT, place))


def _estimate(method: Declaration, points: Points, wants_error: bool) -> Estimate:
    assert method.evaluate is not None
    frame, wanted, rtol = points.frame, points.read(NamedState.wanted_terms), points.read(NamedState.rtol)
    memo = Memo(Memory.at(frame.scratch), SCRATCH, frame.is_shared > 0)
    job = Job(
        Precision.DOUBLE, rtol * _TAIL_SHARE, wanted, option=_option(points, method), memo=memo, wants_error=wants_error
    )
    estimate = method.evaluate(*points.owners().exact, points.z, job)
    value, error = Complex.of(narrow(estimate.value)), estimate.error
    if isinstance(estimate.exponent, Lanes):
        value, error = unscaled_fully((value, error), estimate.exponent)
    return Estimate(value, error, 0, minimum(estimate.terms, wanted))


def _sum_value(method: Declaration, points: Points) -> None:
    points.write(Frame.value, _estimate(method, points, False).value, True)


def _sum_with_details(method: Declaration, points: Points) -> None:
    """The result is kept if it is better than the point's last."""
    value, error, _, terms = _estimate(method, points, True)
    size = magnitude(value)
    error = where(size.same(size) & (error >= 0), error + Precision.DOUBLE.unit * size, math.inf)
    old = points.read(Frame.value, True), *map(points.read, (Frame.error, Frame.terms, Frame.method))
    old_value, old_error, *_ = old
    is_better = (error < old_error) | ~old_value.real.same(old_value.real)
    _write(points, *where(is_better, (value, error, terms, method.code), old))
    points.pass_on(~(error <= points.read(NamedState.rtol) * size) & (points.read(Frame.untried) > 0))


BEGIN = _pointwise("begin_named", _begin, listed=False, vectors=2)
CHOOSE = _pointwise("choose_named", _choose)
#: By the place of the expansion.
FOR_DETAILS = [_pointwise(f"detailed_{name}", partial(_sum_with_details, x)) for name, x in EXPANSIONS.items()]
FOR_VALUES = [
    _pointwise(f"named_{name}", partial(_sum_value, x)) if x.has_dear_error else FOR_DETAILS[_PLACES[name]]
    for name, x in EXPANSIONS.items()
]
