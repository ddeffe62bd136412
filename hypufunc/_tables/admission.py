"""Which parameter sets get tables, which form each table takes, and the calls of the kernels that build them.

The halves of a connection formula have poles where their exponents differ by an integer. That difference is
s = c − a − b about 1, and s = b − a about ∞. At a distance ε from an integer the plain form loses a factor of about
1/ε, so below a limit that depends on the kind of table the form for near integers is built instead.
"""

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
from .table_state import TableKind, TableState

#: Double-double can spare the six digits that the plain form loses at this distance from an integer.
_NEAR_INTEGER_IN_WIDE = 1e-6
#: The distance from an integer below which a table takes the form for near integers.
_NEAR_LIMITS = {TableKind.PLAIN: NEAR_INTEGER, TableKind.CAREFUL: WIDEST_STEP, TableKind.WIDE: _NEAR_INTEGER_IN_WIDE}


def _distance_to_integer(x: Complex) -> Lanes:
    """In the maximum norm."""
    return maximum(abs(x.real - nearest_integer(x.real)), abs(x.imag))


def suits_tables(work: TableState, member: Index) -> Mask:
    """Whether a point's c is no pole, each of its parameters has 0 < |Re| + |Im| ≤ `MODEST`, and F is no polynomial.

    A polynomial's terms cancel among its roots, so it is left to the recurrence in its degree, which does not. Its
    gradient is no polynomial, and may have tables.
    """
    a, b, c = work.parameters_of(member)
    suits = (c.real > 0) | (_distance_to_integer(c) > 0)
    for x in (a, b, c):
        suits = suits & (largest_part(x) > 0) & (abs(x.real) + abs(x.imag) <= MODEST)
    return suits & ~(work.wants_gradient.same(0) & (degree(a, b) < math.inf))


@procedure
def near_regions(work: TableState, member: Index, kind: Index) -> Index:
    """A set of bits: bit k says that the table of region k takes the form for near integers."""
    a, b, c = work.parameters_of(member)
    distances = {ABOUT_ONE: _distance_to_integer(c - a - b), ABOUT_INFINITY: _distance_to_integer(b - a)}
    found = Index.of(0)
    for its_kind, limit in _NEAR_LIMITS.items():
        for region, distance in distances.items():
            found = found | (kind.same(its_kind) & (distance < limit)).as_index() << region
    return found


def size_of_table(work: TableState, kind: Index | int) -> Index:
    """`table_size`, for code that learns the specialization and the kind only when it runs."""
    sizes = constants(
        [table_size(specialization, precision) for precision in Precision for specialization in SPECIALIZATIONS]
    )
    return sizes[Index.of(kind).same(TableKind.WIDE).as_index() * len(SPECIALIZATIONS) + specialization_number(work)]


@procedure
def build(work: TableState, member: Index, tables: Index, kind: Index, is_about_zero: Index, is_banded: Index) -> None:
    """Build and measure the table about 0, or else those about 1 and ∞, for a point's parameters.

    `tables` is the offset of the first of the three from the workspace.
    """
    near = near_regions(work, member, kind)
    work.member, work.is_banded = member, is_banded

    def slot(name: str) -> Index:
        double, wide = (getattr(BUILDERS[precision], name).slot for precision in Precision)
        return choose_index(kind.same(TableKind.WIDE), wide, double)

    def run_on(kernel: Index, first: int, last: Index | int) -> None:
        work.first_region, work.last_region = first, last
        run(work, kernel, work.chosen, 1, tables)

    with only_if(is_about_zero > 0):
        run_on(slot("about_zero"), ABOUT_ZERO, ABOUT_ZERO)
        run_on(slot("measure"), ABOUT_ZERO, ABOUT_ZERO)
    with only_if(is_about_zero.same(0)):
        at_one, far = (choose_index(near.bit(k) > 0, slot("near"), slot("plain")) for k in (ABOUT_ONE, ABOUT_INFINITY))
        # If both take the same form, one call builds them side by side.
        run_on(at_one, ABOUT_ONE, choose_index(at_one.same(far), ABOUT_INFINITY, ABOUT_ONE))
        with only_if(~at_one.same(far)):
            run_on(far, ABOUT_INFINITY, ABOUT_INFINITY)
        for region in (ABOUT_ONE, ABOUT_INFINITY):
            run_on(slot("measure"), region, region)
