"""Kernels that build the tables of one parameter set.

A table is made in two steps. The first chooses the form of the series that cancels least, and writes its coefficients
f_n and their errors e_n. The second, `_measure`, finds for each band the error of a whole sum and the terms it needs.

A kernel's argument is the offset of the first of the three tables from the frame. The point and the regions are in the
request fields of the `TableState`. Lanes hold halves of formulas, or bands, and not points.
"""

import math
from functools import partial
from typing import NamedTuple

from .._kernels.kernel import Call, Kernel
from .._kernels.points import Points
from .._lanes.control import count
from .._lanes.statements import only_if, steps
from .._lanes.trees import where
from .._lanes.values import Index, Number, lane_numbers, largest_index, maximum
from .._methods.expansions import conformal
from .._methods.summation.connection import Halves
from .._methods.summation.local import Variant
from .._numerics.precision import Precision
from .._numerics.scaled import Factor, Scaled
from .._numerics.secant import Secant
from .coefficients import Column, leading, prefers_euler, prefers_inverse_z, sum_noise, tabulate
from .layout import (
    ABOUT_ONE,
    ABOUT_ZERO,
    BANDS,
    CONNECTION_REACH,
    REACH_ABOUT_ZERO,
    TAIL_SHARE,
    Layout,
    Table,
    cutoff,
    table_size,
)
from .table_state import TableState

#: Two tables times two halves. Lanes 0 and 1 build the first region of the request, and lanes 2 and 3 the last.
_CONNECTION_LANES = 4
#: In the form for near integers, the column with the second half itself. The first two have the divided differences.
_END_COLUMN = 2


def _parameters(call: Call, lanes: int) -> tuple[Number, ...]:
    """Those of the request, in every lane."""
    return Points(call, [TableState(call.frame.memory).member] * lanes, Index.of(0)).parameters()


def _about_zero(precision: Precision, call: Call) -> None:
    """One column: F itself, or F(c − a, c − b; c; z) with the factor (1 − z)^(c − a − b) (DLMF 15.8.1)."""
    table, (a, b, c) = Table(call, precision, [call.argument]), _parameters(call, 1)
    variant = Variant(euler=prefers_euler(c - a - b, leading(a, b)))
    column = Column(*variant.of(a, b, c), c, Factor(Scaled(1), 0))
    table.set_exponent(Layout.euler, variant.exponent(a, b, c))
    length, fails = tabulate(column, REACH_ABOUT_ZERO, precision, partial(table.set_entry, 0))
    table[Layout.length] = where(fails, 0, length.as_lanes())
    table[Layout.is_near_integer] = 0


def _connection(near_integer: bool, precision: Precision, call: Call) -> None:
    """The tables about 1 and ∞. Each lane builds one half of one formula; see `Halves`."""
    request, lane = TableState(call.frame.memory), lane_numbers()
    regions = [request.first_region, request.last_region]
    places = [call.argument + k * table_size(call.specialization, precision) for k in regions for _ in range(2)]
    table, (a, b, c) = Table(call, precision, places), _parameters(call, _CONNECTION_LANES)
    # In this view, column 0 is the lane's own half.
    own = Table(call, precision, [place + k % 2 * table.column_size for k, place in enumerate(places)])
    is_far = where(lane < 2, *(k.as_lanes() for k in regions)) > ABOUT_ONE
    is_second = abs(lane - 2).same(1)

    halves, in_inverse_z = Halves.of(a, b, c, is_far), is_far & prefers_inverse_z(a, b, c)
    halves = halves.as_secant(Precision.WIDE) if near_integer else halves
    (weight,) = halves.weights(c, Precision.WIDE, which=[is_second])
    # About 1, Euler's transformation takes the same factor z^(1 − c) out of both halves, so their mean decides.
    variant = Variant(euler=~is_far & prefers_euler(1 - c, 0.5 * (leading(a, b) + leading(c - a, c - b))))
    # Pfaff's transformation, which replaces b by c − b in each series, turns the variable 1/(1 − z) into 1/z.
    first = variant.of(halves.a, where(in_inverse_z, 1 - halves.s - halves.b, halves.b), 1 - halves.s)
    second = variant.of(halves.a_plus_s, where(in_inverse_z, 1 - halves.b, halves.b_plus_s), 1 + halves.s)
    # Only the first half's series has a pole.
    pole = halves.pole and halves.pole._replace(m=where(is_second, 0, halves.pole.m))
    column = Column._make([*where(is_second, (*second, 1 + halves.s), (*first, 1 - halves.s)), weight, pole])

    def set_entry(n: Index, value: Number, error: Number) -> None:
        if near_integer:
            # Both lanes of a pair write here. That of the second half writes last, so its value stays.
            table.set_entry(_END_COLUMN, n, Secant.of(value).end, Secant.of(error).end)
            value, error = Secant.of(value).slope, Secant.of(error).slope
        own.set_entry(0, n, value, error)

    length, fails = tabulate(column, CONNECTION_REACH, precision, set_entry)
    # A table fails if either of its two lanes does.
    table_fails = where(lane < 2, *((fails.bits() >> first_lane & 0b11) > 0 for first_lane in (0, 2)))
    table[Layout.length] = where(table_fails, 0, length.as_lanes())
    table[Layout.centre], table[Layout.is_near_integer] = where(in_inverse_z, 0, 1), int(near_integer)
    table.set_exponent(Layout.euler, where(variant.euler, 1 - c, 0))
    table.set_exponent(Layout.shift, halves.shift)
    table.set_exponent(Layout.gap, halves.s if halves.pole is None else halves.pole.epsilon.end)
    if halves.pole is not None:
        table[Layout.integer_gap] = halves.pole.m


class _ErrorSum(NamedTuple):
    """A partial sum of e_n r^n."""

    total: Number
    #: r^n for the next term.
    power: Number


class _Tail(NamedTuple):
    """The sum of e_j r^j over j ≥ n, as n falls."""

    total: Number
    #: r^n.
    power: Number
    #: The terms that must be kept, as far as is known.
    needed: Number


def _measure(precision: Precision, call: Call) -> None:
    """Fill in `edge_errors` and `lengths` of one table. Each lane takes one band, with r the |w| at its outer edge.

    The error of a sum there is E = Σ e_n r^n. The terms from n on are dropped if, in every series,

        Σ_{j ≥ n} e_j r^j ≤ TAIL_SHARE cutoff sum_noise(n) E.

    Since e_j ≥ unit sum_noise(n) |f_j| for j ≥ n, those terms add up to at most (TAIL_SHARE cutoff/unit) E, which
    `Table.sums` adds to the error.
    """
    request = TableState(call.frame.memory)
    offset = call.argument + request.first_region * table_size(call.specialization, precision)
    is_about_zero = request.first_region.same(ABOUT_ZERO)
    table, layout = Table(call, precision, offset), Layout(call.frame.memory + offset)
    reach = where(is_about_zero, conformal.eccentricity(REACH_ABOUT_ZERO), conformal.eccentricity(CONNECTION_REACH))
    radius, length = conformal.rate_at((lane_numbers() + 1) * reach * (1 / BANDS)), largest_index(layout.length)
    share, inverse = TAIL_SHARE * cutoff(call.frame, precision), 1 / radius
    columns = largest_index(where(is_about_zero, 1, 2 + layout.is_near_integer))
    layout.is_banded = request.is_banded.as_lanes()
    layout.lengths.store(0, where(request.is_banded > 0, 0, layout.length))

    def add_term(series: Index, n: Index, now: _ErrorSum) -> _ErrorSum:
        return _ErrorSum(now.total + table.term_error(n, series) * now.power, now.power * radius)

    def step_down(series: Index, error: Number, k: Index, now: _Tail) -> _Tail:
        n, power = length - k - 1, now.power * inverse
        tail = now.total + table.term_error(n, series) * power
        matters = (tail > share * sum_noise(n.as_lanes()) * error) | ~(error < math.inf)
        # (n | 1) + 1 is the least even length that includes term n.
        return _Tail(tail, power, maximum(now.needed, where(matters, (n | 1).as_lanes() + 1, 0)))

    for series in steps(0, columns * table.components):
        error, last_power = count(length, partial(add_term, series), _ErrorSum(0, 1))
        edges = layout.edge_errors + series * (BANDS + 1)
        edges.set_shared(0, table.term_error(Index.of(0), series))
        edges.store(1, error)
        with only_if(request.is_banded > 0):
            start = _Tail(0, last_power, layout.lengths.load(0))
            layout.lengths.store(0, count(length, partial(step_down, series, error), start).needed)


class Builders:
    """The kernels for tables of one precision. The gradient has no tables in double-double."""

    def __init__(self, precision: Precision) -> None:
        label, has_gradient = precision.name.lower(), precision is Precision.DOUBLE
        self.about_zero, self.plain, self.near, self.measure = (
            Kernel(f"{name}_{label}", write, lanes=lanes, has_gradient=has_gradient)
            for name, write, lanes in [
                ("build_about_zero", partial(_about_zero, precision), 1),
                ("build_plain", partial(_connection, False, precision), _CONNECTION_LANES),
                ("build_near", partial(_connection, True, precision), _CONNECTION_LANES),
                ("measure", partial(_measure, precision), BANDS),
            ]
        )


BUILDERS = {precision: Builders(precision) for precision in Precision}
