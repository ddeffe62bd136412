"""Which parameter sets get tables, and having them built."""

import math

from .._kernels.dispatch import run
from .._kernels.kernel import SPECIALIZATIONS, specialization_number
from .._lanes.calls import procedure
from .._lanes.memory import constants
from .._lanes.statements import only_if
from .._lanes.values import Index, Lanes, Mask, choose_index, maximum
from .._methods.conditions import MODEST, degree
from .._methods.summation.connection import NEAR_INTEGER, WIDEST_STEP
from .._numerics.complex import Complex
from .._numerics.elementary import nearest_integer
from .._numerics.precision import Precision, largest_part
from .building import BUILDERS
from .layout import ABOUT_INFINITY, ABOUT_ONE, ABOUT_ZERO, table_size
from .room import TableKind, TableRoom

#: In double-double the plain form serves this near to an integer.
_WIDE_STEP = 1e-6
_STEPS = {TableKind.PLAIN: NEAR_INTEGER, TableKind.CAREFUL: WIDEST_STEP, TableKind.WIDE: _WIDE_STEP}


def _off_integer(x: Complex) -> Lanes:
    return maximum(abs(x.real - nearest_integer(x.real)), abs(x.imag))


def suits_tables(work: TableRoom, member: Index) -> Mask:
    *_, c = parameters = work.parameters_of(member)
    suits = (c.real > 0) | (_off_integer(c) > 0)
    for x in parameters:
        suits = suits & (largest_part(x) > 0) & (abs(x.real) + abs(x.imag) <= MODEST)
    # A polynomial cancels among its roots, and its recurrence does not.
    return suits & ~(work.wants_gradient.same(0) & (degree(*parameters[:2]) < math.inf))


@procedure
def near_regions(work: TableRoom, member: Index, kind: Index) -> Index:
    """A bit for each region whose table takes the form for near integers."""
    a, b, c = work.parameters_of(member)
    gaps, found = {ABOUT_ONE: _off_integer(c - a - b), ABOUT_INFINITY: _off_integer(b - a)}, Index.of(0)
    for its_kind, step in _STEPS.items():
        for region, gap in gaps.items():
            found = found | (kind.same(its_kind) & (gap < step)).as_index() << region
    return found


def size_of_table(work: TableRoom, kind: Index | int) -> Index:
    sizes = constants(
        [table_size(specialization, precision) for precision in Precision for specialization in SPECIALIZATIONS]
    )
    return sizes[Index.of(kind).same(TableKind.WIDE).as_index() * len(SPECIALIZATIONS) + specialization_number(work)]


@procedure
def build(work: TableRoom, member: Index, tables: Index, kind: Index, is_direct: Index, is_banded: Index) -> None:
    """The table about 0, or else the two for the connection formulas, at an offset from the workspace."""
    near = near_regions(work, member, kind)
    work.member, work.is_banded = member, is_banded

    def slot(name: str) -> Index:
        double, wide = (getattr(BUILDERS[precision], name).slot for precision in Precision)
        return choose_index(kind.same(TableKind.WIDE), wide, double)

    def run_on(kernel: Index, first: int, last: Index | int) -> None:
        work.first_region, work.last_region = first, last
        run(work, kernel, work.chosen, 1, tables)

    with only_if(is_direct > 0):
        run_on(slot("about_zero"), ABOUT_ZERO, ABOUT_ZERO)
        run_on(slot("measure"), ABOUT_ZERO, ABOUT_ZERO)
    with only_if(is_direct.same(0)):
        at_one, far = (choose_index(near.bit(k) > 0, slot("near"), slot("plain")) for k in (ABOUT_ONE, ABOUT_INFINITY))
        run_on(at_one, ABOUT_ONE, choose_index(at_one.same(far), ABOUT_INFINITY, ABOUT_ONE))
        with only_if(~at_one.same(far)):
            run_on(far, ABOUT_INFINITY, ABOUT_INFINITY)
        for region in (ABOUT_ONE, ABOUT_INFINITY):
            run_on(slot("measure"), region, region)
