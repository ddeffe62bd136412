"""A kernel's view of a frame: one vector of points at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from .._lanes.control import either
from .._lanes.listing import listing
from .._lanes.memory import Memory
from .._lanes.statements import only_if, steps
from .._lanes.trees import variables, where, with_variables
from .._lanes.values import Index, Lanes, Mask, Number, lane_numbers
from .._methods.conditions import Conditions, PointGoal
from .._methods.declaration import Parameters
from .._numerics.complex import Complex
from .._numerics.dual import Dual
from .._numerics.precision import Precision, low_part, narrow
from .._numerics.wide import Wide
from .dispatch import workspace_of
from .frame import DISCARDED, LOWS, PARAMETER_ROWS, PARAMETERS, ROW, Field, Frame, Rows, carried_rows
from .kernel import Call, Kernel
from .workspace import Workspace

Phase = Callable[["Points", Any], Any]
#: The floats in a cache line.
_CACHE_LINE = 8


class Points:
    """The points in one vector, through which a kernel reads and writes the rows of its frame.

    `at` is their place in the rows: that of the first if they are consecutive, or else one for each lane. `start` is
    the first one's position in the kernel's list.
    """

    def __init__(self, call: Call, at: Index | Sequence[Index], start: Index, is_padded: bool = False) -> None:
        self.call, self.at, self.start = call, at, start
        #: Whether the vector holds copies of one point, which need no fetching lane by lane; and that point.
        self._lone = ((call.size - start).same(1), call.members[start]) if is_padded else None
        self.frame, (self.field, self.gradient) = call.frame, call.specialization
        self.is_complex = self.field is not Field.REAL

    def read(self, rows: Rows, is_complex: bool = False) -> Number:
        real = rows.read(self.frame.memory).load(self.at)
        return Complex(real, self.read(rows.from_row(1))) if is_complex else real

    def write(self, rows: Rows, x: Number, is_complex: bool = False) -> None:
        for k, part in enumerate(Complex.of(x).parts if is_complex else [x]):
            rows.from_row(k).read(self.frame.memory).store(self.at, part)

    def share(self, *rows: Rows) -> None:
        """Copy what the first point of a run holds for all."""
        for row in rows:
            self.write(row, row.read(self.frame.memory).shared(0))

    def _variable(self, x: Number, position: int) -> Number:
        return Dual.variable(x, position) if self.gradient else x

    @property
    def exact(self) -> Parameters:
        """a, b and c, without derivatives."""
        if self._lone is None:
            return self._exact(self.read)
        is_lone, member = self._lone
        spread = partial(self._exact, lambda rows: rows.read(self.frame.memory).shared(member))
        return either(is_lone, spread, partial(self._exact, self.read))

    def _exact(self, read: Callable[[Rows], Lanes]) -> Parameters:
        is_complex = self.field is Field.COMPLEX

        def parameter(high: Rows, low: Rows) -> Number:
            real = Wide(read(high), read(low))
            return Complex(real, Wide(read(high.from_row(1)), read(low.from_row(1)))) if is_complex else real

        a, b, c = map(parameter, PARAMETERS, LOWS)
        return a, b, c

    def set_exact(self, parameters: Sequence[Number]) -> None:
        for x, high, low in zip(parameters, PARAMETERS, LOWS, strict=True):
            self.write(high, narrow(x), True)
            self.write(low, low_part(x), True)

    @property
    def z(self) -> Number:
        return self.read(Frame.z, self.is_complex)

    def parameters(self) -> Parameters:
        """a, b and c as a method takes them: dual numbers, for a gradient."""
        a, b, c = (self._variable(x, position) for position, x in enumerate(self.exact))
        return a, b, c

    def variable(self, precision: Precision) -> Number:
        """z in the same way."""
        return self._variable(precision.round(self.z), 3)

    def conditions(self) -> Conditions:
        frame = self.frame
        asked = frame.wants_logarithm > 0, frame.tolerance, frame.range_exponent
        goal = PointGoal(self.gradient, *asked, ~frame.inner.same(0), self.is_short_call())
        return Conditions(self.exact, self.z, goal, lambda: self.read(Frame.value))

    def is_short_call(self) -> Mask:
        return workspace_of(self.frame).is_short_call > 0

    def owners(self) -> Points:
        """The points that hold these ones' parameters: in a run that shares them, only the first does."""
        is_own = self.frame.is_shared.same(0).as_index()
        return Points(self.call, [member * is_own for member in self.members()], self.start)

    def in_frame(self, address: Index) -> Points:
        """The same places in another frame, of the same specialization."""
        return Points(self.call._replace(frame=Frame(Memory.at(address))), self.at, self.start)

    def is_present(self) -> Mask:
        """Which lanes hold a point of the list; the last vector is padded with copies."""
        return lane_numbers() < (self.call.size - self.start).as_lanes()

    def members(self) -> Sequence[Index]:
        return self.at if isinstance(self.at, Sequence) else [self.at + k for k in range(listing().width)]

    def fetch_ahead(self) -> None:
        """Prefetch this vector's share of the next z and of the outputs, so that their wait overlaps with sums."""
        upcoming, items = Workspace(self.frame.memory).upcoming, listing().width * (1 + self.is_complex)
        for k in range(2):
            place = Memory.at(upcoming[k])
            for item in range(0, items, _CACHE_LINE):
                (place + item).prefetch()
            upcoming[k] = (place + items).address()

    def pass_on(self, mask: Mask) -> None:
        """Leave the flagged points to a later kernel."""
        frame = self.frame
        with only_if(mask):
            frame.pending_count = frame.pending.append(frame.pending_count, self.members(), mask & self.is_present())

    def sort_into_lists(self, numbers: Lanes) -> None:
        """Add each point to the list that has its number."""
        counts, lists = self.frame.counts, self.frame.lists
        numbers = where(self.is_present(), numbers, DISCARDED)
        indices = numbers.as_indices()

        def one_by_one() -> None:
            # Both counts of a pair are read first, which halves the waits for a count that has just been stored.
            entries = list(zip(indices, self.members(), strict=True))
            for pair in zip(entries[::2], entries[1::2], strict=True):
                (first, _), (second, _) = pair
                lengths = counts[first], counts[second] + first.same(second).as_index()
                for (number, member), length in zip(pair, lengths, strict=True):
                    lists[number * ROW + length], counts[number] = member, length + 1

        if isinstance(self.at, Sequence):
            one_by_one()
            return
        # On a grid, neighbours mostly go together.
        first = indices[0]
        are_alike = numbers.same(first.as_lanes()).all()
        with only_if(are_alike):
            lists.store_range(first * ROW + counts[first], self.at)
            counts[first] = counts[first] + listing().width
        with only_if(~are_alike):
            one_by_one()


def each_vector(call: Call, listed: bool = True) -> Iterator[Points]:
    """The listed members, or else the first points of the block."""
    width = listing().width
    for start in steps(0, call.size, width):
        yield Points(call, [call.members[start + lane] for lane in range(width)] if listed else start, start, listed)


def in_phases(call: Call, *phases: Phase, carried: Any = (), listed: bool = True) -> Any:
    """Go through the members once for each phase, which gets what the one before returned.

    The processor overlaps the rounds of a short loop, but cannot look past one long chain of steps. The result is
    the `carried` of a later call that goes on from here.
    """

    def rows(tree: Any) -> list[Memory]:
        count = len(variables(tree))
        return [carried_rows(call.frame, count) + k * ROW for k in range(count)]

    for phase in phases:
        for points in each_vector(call, listed):
            loaded = [row.load(points.start).name for row in rows(carried)]
            carried = phase(points, with_variables(carried, loaded)) or ()
            for row, leaf in zip(rows(carried), variables(carried), strict=True):
                row.store(points.start, leaf)
    return carried


def pointwise(name: str, action: Callable[[Points], None], listed: bool = True, **options: Any) -> Kernel:
    """A kernel that does the same to each vector."""

    def write(call: Call) -> None:
        for points in each_vector(call, listed):
            action(points)

    return Kernel(name, write, **options)


SHARE_PARAMETERS = pointwise("share_parameters", lambda points: points.share(*PARAMETER_ROWS))
