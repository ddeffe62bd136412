"""Kernels that build the tables of one parameter set. The argument is an offset in the workspace."""

import math
from collections.abc import Callable
from functools import partial

from .._lanes.control import count
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Number, lane_numbers, largest_index, maximum
from .._methods.conformal_table import Column, leading, prefers_euler, prefers_inverse_z, sum_noise, tabulate
from .._methods.connection import Frame
from .._methods.local import Variant
from .._numerics.precision import Precision
from .._numerics.scaled import Factor, Scaled
from .._numerics.secant import Secant
from . import layout
from .layout import ABOUT_ONE, ABOUT_ZERO, RADII
from .points import Call, Kernel, Points, cutoff
from .table import REACH, TAIL_SHARE, Table


def _parameters(call: Call, lanes: int) -> tuple[Number, ...]:
    """Those of the first member."""
    return Points(call, [call.members.index(0)] * lanes, Index.of(0)).parameters()


def _about_zero(precision: Precision, call: Call) -> None:
    table, (a, b, c) = Table(call, precision, [call.argument]), _parameters(call, 1)
    variant = Variant(euler=prefers_euler(c - a - b, leading(a, b)))
    column = Column(*variant.of(a, b, c), c, Factor(Scaled(1), 0))
    table.set_exponent(layout.EULER, variant.exponent(a, b, c))
    table.set_item(layout.LENGTH, tabulate([column], REACH[ABOUT_ZERO], precision, table.set_row))


def _connection(near_integer: bool, precision: Precision, call: Call) -> None:
    """Each of two lanes builds one table. After the member come their regions."""
    regions = [call.members.index(1), call.members.index(2)]
    size = layout.table_size(call.flavour.field, Table(call, precision, call.argument).components)
    table, (a, b, c) = (Table(call, precision, [call.argument + k * size for k in regions]), _parameters(call, 2))
    far = where(lane_numbers() < 1, *(k.as_lanes() for k in regions)) > ABOUT_ONE
    frame, inverted = Frame.of(a, b, c, far), far & prefers_inverse_z(a, b, c)
    frame = frame.as_secant(Precision.WIDE) if near_integer else frame
    weights = frame.weights(c, Precision.WIDE)
    variant = Variant(euler=~far & prefers_euler(1 - c, 0.5 * (leading(a, b) + leading(c - a, c - b))))
    first = variant.of(frame.a, where(inverted, 1 - frame.s - frame.b, frame.b), 1 - frame.s)
    second = variant.of(frame.a_plus_s, where(inverted, 1 - frame.b, frame.b_plus_s), 1 + frame.s)
    columns = Column(*first, 1 - frame.s, weights[0], frame.pole), Column(*second, 1 + frame.s, weights[1])

    def set_row(n: Index, entries: list[tuple[Number, Number]]) -> None:
        if near_integer:
            first, second = ([Secant.of(x) for x in entry] for entry in entries)
            entries = [(x.slope, y.slope) for x, y in (first, second)] + [(second[0].end, second[1].end)]
        table.set_row(n, entries)

    table.set_item(layout.LENGTH, tabulate(columns, REACH[ABOUT_ONE], precision, set_row))
    table.set_item(layout.CENTRE, where(inverted, 0, 1))
    table.set_exponent(layout.EULER, where(variant.euler, 1 - c, 0))
    table.set_exponent(layout.SHIFT, frame.shift)
    table.set_exponent(layout.GAP, frame.s if frame.pole is None else frame.pole.epsilon.end)
    if frame.pole is not None:
        table.set_item(layout.INTEGER_GAP, frame.pole.m)


def _measure(precision: Precision, call: Call) -> None:
    """For each band of |w|, one to a lane, find how many rows are needed. The members: columns and region."""
    table = Table(call, precision, call.argument)
    reach = where(call.members.index(1).as_lanes() > ABOUT_ZERO, REACH[ABOUT_ONE], REACH[ABOUT_ZERO])
    radius, length = (lane_numbers() + 1) * (reach * (1 / RADII)), largest_index(table.item(layout.LENGTH))
    share, inverse = TAIL_SHARE * cutoff(call.work, precision), 1 / radius

    def measure(column: Index, longest: Lanes) -> Lanes:
        def error(n: Index) -> Lanes:
            return table.item(n * table.row_size + column + layout.ROWS)

        total, top = count(length, lambda n, now: (now[0] + error(n) * now[1], now[1] * radius), (0, 1))

        def step_down(k: Index, now: tuple[Number, ...]) -> tuple[Number, ...]:
            n, power = length - k - 1, now[1] * inverse
            tail = now[0] + error(n) * power
            matters = (tail > share * sum_noise(n.as_lanes()) * total) | ~(total < math.inf)
            return tail, power, maximum(now[2], where(matters, n.as_lanes() + 1, 0))

        return count(length, step_down, (0, top, longest))[2]

    lengths = count(call.members.index(0) * table.components, measure, Lanes.of(0))
    call.work.store(call.argument + layout.LENGTHS, lengths)


_WRITERS: list[tuple[str, Callable[[Precision, Call], None], int]] = [
    ("build_about_zero", _about_zero, 1),
    ("build_plain", partial(_connection, False), 2),
    ("build_near", partial(_connection, True), 2),
    ("measure", _measure, RADII),
]
#: Four for each precision: by the number of columns, less one, and then the one that measures.
BUILDERS = tuple(
    Kernel(f"{name}_{precision.name.lower()}", partial(write, precision), width, precision is Precision.DOUBLE)
    for precision in Precision
    for name, write, width in _WRITERS
)
