"""Kernels that build the tables of one parameter set. The argument is the offset of the first from the frame."""

import math
from functools import partial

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
from .layout import ABOUT_ONE, ABOUT_ZERO, BANDS, REACH, TAIL_SHARE, Layout, Table, cutoff, table_size
from .room import TableRoom


def _parameters(call: Call, lanes: int) -> tuple[Number, ...]:
    return Points(call, [TableRoom(call.frame.memory).member] * lanes, Index.of(0)).parameters()


def _about_zero(precision: Precision, call: Call) -> None:
    table, (a, b, c) = Table(call, precision, [call.argument]), _parameters(call, 1)
    variant = Variant(euler=prefers_euler(c - a - b, leading(a, b)))
    column = Column(*variant.of(a, b, c), c, Factor(Scaled(1), 0))
    table.set_exponent(Layout.euler, variant.exponent(a, b, c))
    length, fails = tabulate(column, REACH[ABOUT_ZERO], precision, partial(table.set_entry, 0))
    table[Layout.length] = where(fails, 0, length.as_lanes())
    table[Layout.is_near_integer] = 0


def _connection(near_integer: bool, precision: Precision, call: Call) -> None:
    """Each of two pairs of lanes builds one table, and each lane one half of its formula."""
    request, lane = TableRoom(call.frame.memory), lane_numbers()
    regions = [request.first_region, request.last_region]
    places = [call.argument + k * table_size(call.specialization, precision) for k in regions for _ in range(2)]
    table, (a, b, c) = Table(call, precision, places), _parameters(call, 4)
    own = Table(call, precision, [place + k % 2 * table.column_size for k, place in enumerate(places)])
    far, is_second = where(lane < 2, *(k.as_lanes() for k in regions)) > ABOUT_ONE, abs(lane - 2).same(1)
    halves, inverted = Halves.of(a, b, c, far), far & prefers_inverse_z(a, b, c)
    halves = halves.as_secant(Precision.WIDE) if near_integer else halves
    (weight,) = halves.weights(c, Precision.WIDE, which=[is_second])
    variant = Variant(euler=~far & prefers_euler(1 - c, 0.5 * (leading(a, b) + leading(c - a, c - b))))
    first = variant.of(halves.a, where(inverted, 1 - halves.s - halves.b, halves.b), 1 - halves.s)
    second = variant.of(halves.a_plus_s, where(inverted, 1 - halves.b, halves.b_plus_s), 1 + halves.s)
    pole = halves.pole and halves.pole._replace(m=where(is_second, 0, halves.pole.m))
    column = Column._make([*where(is_second, (*second, 1 + halves.s), (*first, 1 - halves.s)), weight, pole])

    def set_entry(n: Index, value: Number, error: Number) -> None:
        if near_integer:
            # The third column is the end of the second half, whose lane writes last.
            table.set_entry(2, n, Secant.of(value).end, Secant.of(error).end)
            value, error = Secant.of(value).slope, Secant.of(error).slope
        own.set_entry(0, n, value, error)

    length, fails = tabulate(column, REACH[ABOUT_ONE], precision, set_entry)
    table_fails = where(lane < 2, *((fails.bits() >> k & 3) > 0 for k in (0, 2)))
    table[Layout.length] = where(table_fails, 0, length.as_lanes())
    table[Layout.centre], table[Layout.is_near_integer] = where(inverted, 0, 1), int(near_integer)
    table.set_exponent(Layout.euler, where(variant.euler, 1 - c, 0))
    table.set_exponent(Layout.shift, halves.shift)
    table.set_exponent(Layout.gap, halves.s if halves.pole is None else halves.pole.epsilon.end)
    if halves.pole is not None:
        table[Layout.integer_gap] = halves.pole.m


def _measure(precision: Precision, call: Call) -> None:
    """For each band of one table, one to a lane: the error of each sum, and how many rows are needed."""
    request = TableRoom(call.frame.memory)
    offset, is_direct = (
        call.argument + request.first_region * table_size(call.specialization, precision),
        request.first_region.same(ABOUT_ZERO),
    )
    table, layout = Table(call, precision, offset), Layout(call.frame.memory + offset)
    reach = where(is_direct, *(conformal.eccentricity(REACH[region]) for region in (ABOUT_ZERO, ABOUT_ONE)))
    radius, length = conformal.rate_at((lane_numbers() + 1) * reach * (1 / BANDS)), largest_index(layout.length)
    share, inverse = TAIL_SHARE * cutoff(call.frame, precision), 1 / radius
    columns = largest_index(where(is_direct, 1, 2 + layout.is_near_integer))
    layout.is_banded = request.is_banded.as_lanes()
    layout.lengths.store(0, where(request.is_banded > 0, 0, layout.length))

    def add_term(series: Index, n: Index, now: tuple[Number, ...]) -> tuple[Number, ...]:
        return now[0] + table.term_error(n, series) * now[1], now[1] * radius

    def step_down(series: Index, total: Number, k: Index, now: tuple[Number, ...]) -> tuple[Number, ...]:
        n, power = length - k - 1, now[1] * inverse
        tail = now[0] + table.term_error(n, series) * power
        matters = (tail > share * sum_noise(n.as_lanes()) * total) | ~(total < math.inf)
        return tail, power, maximum(now[2], where(matters, (n | 1).as_lanes() + 1, 0))

    for series in steps(0, columns * table.components):
        total, top = count(length, partial(add_term, series), (0, 1))
        edges = layout.edge_errors + series * (BANDS + 1)
        edges.set_shared(0, table.term_error(Index.of(0), series))
        edges.store(1, total)
        with only_if(request.is_banded > 0):
            start = (0, top, layout.lengths.load(0))
            layout.lengths.store(0, count(length, partial(step_down, series, total), start)[2])


class Builders:
    """The kernels for tables of one precision."""

    def __init__(self, precision: Precision) -> None:
        label, has_gradient = precision.name.lower(), precision is Precision.DOUBLE
        self.about_zero, self.plain, self.near, self.measure = (
            Kernel(f"{name}_{label}", write, lanes=lanes, has_gradient=has_gradient)
            for name, write, lanes in [
                ("build_about_zero", partial(_about_zero, precision), 1),
                ("build_plain", partial(_connection, False, precision), 4),
                ("build_near", partial(_connection, True, precision), 4),
                ("measure", partial(_measure, precision), BANDS),
            ]
        )


BUILDERS = {precision: Builders(precision) for precision in Precision}
