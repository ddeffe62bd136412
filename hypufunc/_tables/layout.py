"""Tables of the conformal series for one parameter set: their layout, and a kernel's view of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from .._kernels.frame import Field, Frame
from .._kernels.kernel import Call, Specialization
from .._lanes.control import State, either
from .._lanes.listing import listing
from .._lanes.records import Array, Real, Record
from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Number, largest_index, minimum
from .._methods.summation.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.dual import PARTIALS, Dual
from .._numerics.precision import Precision, join, low_part, magnitude, narrow
from .coefficients import MAX_LENGTH, sum_table

#: One parameter set has three tables, one for each region.
REGIONS = ABOUT_ZERO, ABOUT_ONE, ABOUT_INFINITY = range(3)
#: The largest |w| in each region. About 0 there is no power to take, which pays for more terms.
REACH = (0.38, 0.3, 0.3)
#: A region is cut into so many bands, equal in `conformal.eccentricity`. Each has its own number of terms.
BANDS = 8
#: The tail that a table's lengths leave, over its rounding error, is this times the cutoff in units.
TAIL_SHARE = 0.1
#: A table has up to so many series, and so many numbers stand for one coefficient at most.
COLUMNS, _MOST_COMPONENTS = 3, 1 + PARTIALS
#: Floats in a complex dual.
_EXPONENT_SIZE = 2 * _MOST_COMPONENTS


class Layout(Record):
    length = Real()
    is_near_integer = Real()
    integer_gap = Real()
    #: 1 if the series about ∞ are in 1/(1 − z), and 0 if in 1/z.
    centre = Real()
    #: Whether the points of a list are in the order of their bands.
    is_banded = Real()
    lengths = Array(BANDS)
    #: Of the powers in front of the series.
    shift = Array(_EXPONENT_SIZE)
    gap = Array(_EXPONENT_SIZE)
    euler = Array(_EXPONENT_SIZE)
    #: For each component of each column, the error of its sum at the edges of the bands.
    edge_errors = Array(COLUMNS * _MOST_COMPONENTS * (BANDS + 1))
    #: For each component of each column, its coefficients and then their errors.
    series = Array(MAX_LENGTH * COLUMNS * _MOST_COMPONENTS * 3)


def cutoff(frame: Frame, precision: Precision) -> Lanes:
    """A sum that needs double-double is one that cancels, so its tail is made much smaller."""
    return frame.cutoff * (1e-10 if precision is Precision.WIDE else 1)


def _components(specialization: Specialization, precision: Precision) -> int:
    return _MOST_COMPONENTS if specialization.gradient else 1 + (precision is Precision.WIDE)


def _series_size(specialization: Specialization) -> int:
    return MAX_LENGTH * (3 if specialization.field is Field.COMPLEX else 2)


def table_size(specialization: Specialization, precision: Precision) -> int:
    """At most `Layout.size`."""
    return Layout.series.offset + COLUMNS * _components(specialization, precision) * _series_size(specialization)


class Table:
    """One table for all lanes, or one for each, at offsets from the frame.

    A number is stored as components: itself alone, its high and its low part, or itself and four partials.
    """

    def __init__(self, call: Call, precision: Precision, at: Index | Sequence[Index]) -> None:
        self.frame, self.precision, self.at = call.frame, precision, at
        self.gradient, self.is_complex = call.specialization.gradient, call.specialization.field is Field.COMPLEX
        self.components, self.series_size = (
            _components(call.specialization, precision),
            _series_size(call.specialization),
        )
        self.column_size = self.components * self.series_size

    def _item(self, offset: Index | int) -> Lanes:
        memory = self.frame.memory + offset
        return memory.load(self.at) if isinstance(self.at, Sequence) else memory.shared(self.at)

    def _gathered(self, offset: int, places: Sequence[Index]) -> Lanes:
        tables = self.at if isinstance(self.at, Sequence) else [self.at] * len(places)
        return (self.frame.memory + offset).load([x + y for x, y in zip(tables, places, strict=True)])

    def __getitem__(self, field: Real) -> Lanes:
        return self._item(field.offset)

    def __setitem__(self, field: Real, x: Number) -> None:
        self._set(field.offset, [x], False)

    def _items(self, offset: Index | int, length: int) -> list[Lanes]:
        if isinstance(self.at, Sequence):
            return (self.frame.memory + offset).load_runs(self.at, length)
        return [self._item(offset + k) for k in range(length)]

    def _number(self, offset: int, component: int) -> Number:
        def part(k: int) -> Number:
            return Complex(*self._items(offset + 2 * k, 2)) if self.is_complex else self._item(offset + k)

        return part(component) if self.precision is Precision.DOUBLE else join(part(0), part(1))

    def _set(self, offset: Index | int, parts: Sequence[Number], is_complex: bool) -> None:
        for k, item in enumerate(item for x in parts for item in Complex.of(x).parts[: 1 + is_complex]):
            (self.frame.memory + (offset + k)).store(self.at, item)

    def _components(self, x: Number) -> Sequence[Number]:
        return Dual.of(narrow(x)).parts if self.gradient else (narrow(x), low_part(x))[: self.components]

    def exponent(self, field: Array) -> Number:
        if self.gradient:
            return Dual(*(self._number(field.offset, k) for k in range(4)), 0)
        return self._number(field.offset, 0)

    def set_exponent(self, field: Array, x: Number) -> None:
        self._set(field.offset, self._components(x), self.is_complex)

    def _coefficient_at(self, n: Index, series: Index | int) -> Index:
        """`series` counts the components of all columns."""
        return n * (1 + self.is_complex) + (series * self.series_size + Layout.series.offset)

    def _error_at(self, n: Index, series: Index | int) -> Index:
        return n + ((series + 1) * self.series_size + (Layout.series.offset - MAX_LENGTH))

    def set_entry(self, column: int, n: Index, value: Number, error: Number) -> None:
        for place, x, is_complex in (self._coefficient_at, value, self.is_complex), (self._error_at, error, False):
            # The place of the derivative in z holds that in log w.
            x = Dual(*Dual.of(x).parts[:4], Dual.of(x).value * n.as_lanes()) if self.gradient else x
            for k, component in enumerate(self._components(x)):
                self._set(place(n, column * self.components + k), [component], is_complex)

    def term_error(self, n: Index, series: Index) -> Lanes:
        return self._item(self._error_at(n, series))

    def _coefficients(self, n: Index, series: int, length: int) -> tuple[Number, ...]:
        """So many from the n-th on."""

        def stored(series: int) -> tuple[Number, ...]:
            items = self._items(self._coefficient_at(n, series), length * (1 + self.is_complex))
            return tuple(map(Complex, items[::2], items[1::2]) if self.is_complex else items)

        return (
            stored(series)
            if self.precision is Precision.DOUBLE
            else tuple(map(join, stored(series), stored(series + 1)))
        )

    def _by_band(self, offsets: Sequence[int], band: Lanes) -> tuple[Lanes, ...]:
        """From the arrays at these offsets, the item of each lane's band."""

        def gathered() -> tuple[Lanes, ...]:
            return tuple(self._gathered(offset, band.as_indices()) for offset in offsets)

        return self._unless_mixed(band, lambda first: tuple(self._item(first + offset) for offset in offsets), gathered)

    def _unless_mixed(self, band: Lanes, of_band: Callable[[Index], State], otherwise: Callable[[], State]) -> State:
        """A list in the order of the bands mostly has one band, and one table, for a whole vector."""
        if isinstance(self.at, Sequence):
            return otherwise()
        first, last = band.as_indices([0, listing().width - 1])
        return either(self[Layout.is_banded].same(0).any() | ~first.same(last), otherwise, lambda: of_band(first))

    def _errors(self, series: Sequence[int], position: Lanes, band: Lanes) -> tuple[Lanes, ...]:
        """A sum of |w|^n with positive weights is convex in the position, so its chord across a band bounds it."""
        edges = [Layout.edge_errors.offset + k * (BANDS + 1) + side for k in series for side in (0, 1)]
        ends, across = self._by_band(edges, band), position - band.floor()
        return tuple(inner + across * (outer - inner) for inner, outer in zip(ends[::2], ends[1::2], strict=True))

    def sums(self, columns: int, w: Number, position: Lanes) -> tuple[Estimate, ...]:
        """A point's own band sets the number of its terms, whatever its neighbours are."""
        band = minimum(position, BANDS - 1)
        (lengths,) = self._by_band([Layout.lengths.offset], band)
        tail = cutoff(self.frame, self.precision) * (TAIL_SHARE / self.precision.unit)
        margin = where(lengths > 0, 1 + tail, math.nan)
        # Lanes with tables of their own fetch four items with a load.
        by = 4 if isinstance(self.at, Sequence) and not self.is_complex else 2
        longest, shortest = self._unless_mixed(
            band,
            lambda first: (*self._item(first + Layout.lengths.offset).as_indices([0]),) * 2,
            lambda: (largest_index(lengths), Index.of(0) - largest_index(-lengths)),
        )
        is_plain = not self.gradient and self.precision is Precision.DOUBLE

        def sum_columns(series: Sequence[int]) -> tuple[Number, ...]:
            def rows(n: Index, by: int = 4) -> tuple[tuple[Number, ...], ...]:
                """After four terms each of the chains' numbers is back in its register."""
                return tuple(self._coefficients(n, k, by) for k in series)

            def own_rows(n: Index) -> tuple[tuple[Number, ...], ...]:
                are_due = [(n + j // 2 * 2).as_lanes() < lengths for j in range(by)]
                return tuple(tuple(map(where, are_due, row, [0] * by)) for row in rows(n, by))

            # Only the terms that some lanes lack need masks, but a second loop is not always worth its code.
            stages = [(own_rows, longest + (by - 1) & -by), (rows, shortest & -4)][: 1 + is_plain]
            return sum_table(stages, w.value if self.gradient else w)

        def sum_component(k: int) -> list[tuple[Number, Number]]:
            series = [column * self.components + k for column in range(columns)]
            # One column at two vectors of complex points keeps the multipliers busy, and more would spill.
            is_full = is_plain and isinstance(w, Complex) and not isinstance(self.at, Sequence)
            values = [x for group in ([[j] for j in series] if is_full else [series]) for x in sum_columns(group)]
            return list(zip(values, self._errors(series, position, band), strict=True))

        def with_partials(*parts: tuple[Number, Number]) -> tuple[Dual, Dual]:
            (values, errors), chain = zip(*parts, strict=True), w.partials[3] / w.value
            return Dual(*values[:4], values[4] * chain), Dual(*errors[:4], errors[4] * magnitude(chain))

        totals = map(with_partials, *map(sum_component, range(_MOST_COMPONENTS))) if self.gradient else sum_component(0)
        return tuple(Estimate(value, error * margin, 0, lengths) for value, error in totals)
