"""A table in memory, and `Table`, through which kernels write, read and sum it.

A table is a head of exponents and lengths, followed by up to three columns. A coefficient of a column is stored as
*components*: itself alone, its high and its low part in double-double, or itself and four partials for the gradient.
One component of one column is a *series*: `MAX_LENGTH` coefficients f_n, real or complex, and then their errors e_n.

A region is cut into *bands* by |w|. The head has the number of terms for each band, and the error Σ e_n |w|^n of each
series at the bands' edges, so a point gets its error by interpolation instead of a second sum.
"""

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
from .coefficients import MAX_LENGTH, Stretch, sum_table

#: One parameter set has three tables, one for each region.
REGIONS = ABOUT_ZERO, ABOUT_ONE, ABOUT_INFINITY = range(3)
#: The largest |w| about 1 and about ∞. The three regions cover the plane once it exceeds 2 − √3 = 0.268.
CONNECTION_REACH = 0.3
#: The largest |w| about 0. There is only one column and mostly no power to take, which pays for more terms.
REACH_ABOUT_ZERO = 0.38
#: The bands of a region. They have equal widths in `conformal.eccentricity`, which is cheaper to find than |w|.
BANDS = 8
#: The terms that a band drops add up to at most (TAIL_SHARE cutoff/unit) times the rounding error of its sum.
TAIL_SHARE = 0.1
#: A sum needs double-double because it cancels, so its cutoff is smaller than the frame's by this factor.
_WIDE_CUTOFF_FACTOR = 1e-10
#: Two halves, and a third column in the form for near integers.
_MOST_COLUMNS = 3
#: Those of the gradient.
_MOST_COMPONENTS = 1 + PARTIALS
#: A complex coefficient and its error.
_MOST_FLOATS_PER_TERM = 3
#: The floats of a complex dual number.
_EXPONENT_SIZE = 2 * _MOST_COMPONENTS
#: The terms in one round of a sum's loop. After four, each number of the two chains is back in its register.
_UNROLLED = 4


class Layout(Record):
    """The letters are those of the package's formulas."""

    #: The number of terms in each column, or 0 if the table has failed.
    length = Real()
    #: 1 if s = m + ε is near an integer, and the columns hold divided differences in ε.
    is_near_integer = Real()
    #: That m.
    integer_gap = Real()
    #: About ∞, v = 1/(centre − z): 1 if the series are in 1/(1 − z), and 0 if they are in 1/z.
    centre = Real()
    #: Whether the points come in the order of their bands. If not, each band has the whole length.
    is_banded = Real()
    #: The number of terms for each band.
    lengths = Array(BANDS)
    #: The exponent p of the power in front of both halves.
    shift = Array(_EXPONENT_SIZE)
    #: The exponent s of the second half; or ε, near an integer.
    gap = Array(_EXPONENT_SIZE)
    #: The exponent e of Euler's factor, or 0.
    euler = Array(_EXPONENT_SIZE)
    #: For each series, the error of its sum at the edges of the bands, from w = 0 outwards.
    edge_errors = Array(_MOST_COLUMNS * _MOST_COMPONENTS * (BANDS + 1))
    series = Array(MAX_LENGTH * _MOST_COLUMNS * _MOST_COMPONENTS * _MOST_FLOATS_PER_TERM)


def cutoff(frame: Frame, precision: Precision) -> Lanes:
    """How small the tail of a sum in this precision is made, relatively."""
    return frame.cutoff * (_WIDE_CUTOFF_FACTOR if precision is Precision.WIDE else 1)


def _components(specialization: Specialization, precision: Precision) -> int:
    return _MOST_COMPONENTS if specialization.gradient else 1 + (precision is Precision.WIDE)


def _series_size(specialization: Specialization) -> int:
    floats_per_coefficient = 2 if specialization.field is Field.COMPLEX else 1
    return MAX_LENGTH * (floats_per_coefficient + 1)


def table_size(specialization: Specialization, precision: Precision) -> int:
    """In floats. It is at most `Layout.size`."""
    column_size = _components(specialization, precision) * _series_size(specialization)
    return Layout.series.offset + _MOST_COLUMNS * column_size


class Table:
    """A kernel's view of one table for all lanes, or of one for each lane. `at` is its offset from the frame."""

    def __init__(self, call: Call, precision: Precision, at: Index | Sequence[Index]) -> None:
        self.frame, self.precision, self.at = call.frame, precision, at
        self.gradient = call.specialization.gradient
        #: Whether the coefficients are complex. They are real for real parameters, whatever z is.
        self.is_complex = call.specialization.field is Field.COMPLEX
        self.components = _components(call.specialization, precision)
        self.series_size = _series_size(call.specialization)
        self.column_size = self.components * self.series_size

    # Floats and numbers, by their offset in the table

    def _item(self, offset: Index | int) -> Lanes:
        memory = self.frame.memory + offset
        return memory.load(self.at) if isinstance(self.at, Sequence) else memory.shared(self.at)

    def _items(self, offset: Index | int, length: int) -> list[Lanes]:
        if isinstance(self.at, Sequence):
            return (self.frame.memory + offset).load_runs(self.at, length)
        return [self._item(offset + k) for k in range(length)]

    def _gathered(self, offset: int, places: Sequence[Index]) -> Lanes:
        """From the array at this offset, the item at each lane's place."""
        tables = self.at if isinstance(self.at, Sequence) else [self.at] * len(places)
        return (self.frame.memory + offset).load([x + y for x, y in zip(tables, places, strict=True)])

    def _number(self, offset: int, component: int) -> Number:
        """One component of the number at this offset; in double-double, both of its components joined."""

        def part(k: int) -> Number:
            return Complex(*self._items(offset + 2 * k, 2)) if self.is_complex else self._item(offset + k)

        return part(component) if self.precision is Precision.DOUBLE else join(part(0), part(1))

    def _set(self, offset: Index | int, numbers: Sequence[Number], is_complex: bool) -> None:
        for k, item in enumerate(item for x in numbers for item in Complex.of(x).parts[: 1 + is_complex]):
            (self.frame.memory + (offset + k)).store(self.at, item)

    def _components(self, x: Number) -> Sequence[Number]:
        return Dual.of(narrow(x)).parts if self.gradient else (narrow(x), low_part(x))[: self.components]

    # The head

    def __getitem__(self, field: Real) -> Lanes:
        return self._item(field.offset)

    def __setitem__(self, field: Real, x: Number) -> None:
        self._set(field.offset, [x], False)

    def exponent(self, field: Array) -> Number:
        if self.gradient:
            # The last partial is that in z, on which no exponent depends.
            return Dual(*(self._number(field.offset, k) for k in range(_MOST_COMPONENTS - 1)), 0)
        return self._number(field.offset, 0)

    def set_exponent(self, field: Array, x: Number) -> None:
        self._set(field.offset, self._components(x), self.is_complex)

    # The series, numbered column × components + component

    def _coefficient_at(self, n: Index, series: Index | int) -> Index:
        return n * (1 + self.is_complex) + (series * self.series_size + Layout.series.offset)

    def _error_at(self, n: Index, series: Index | int) -> Index:
        return n + ((series + 1) * self.series_size + (Layout.series.offset - MAX_LENGTH))

    def set_entry(self, column: int, n: Index, value: Number, error: Number) -> None:
        """Write f_n and e_n. For the gradient the last component is n f_n, which sums to the derivative in log w."""
        for place, x, is_complex in (self._coefficient_at, value, self.is_complex), (self._error_at, error, False):
            if self.gradient:
                own, by_a, by_b, by_c, _ = Dual.of(x).parts
                x = Dual(own, by_a, by_b, by_c, own * n.as_lanes())
            for k, component in enumerate(self._components(x)):
                self._set(place(n, column * self.components + k), [component], is_complex)

    def term_error(self, n: Index, series: Index) -> Lanes:
        """e_n."""
        return self._item(self._error_at(n, series))

    def _coefficients(self, n: Index, series: int, length: int) -> tuple[Number, ...]:
        """f_n, …, f_(n + length − 1). In double-double the next series has their low parts."""

        def stored(series: int) -> tuple[Number, ...]:
            items = self._items(self._coefficient_at(n, series), length * (1 + self.is_complex))
            return tuple(map(Complex, items[::2], items[1::2]) if self.is_complex else items)

        if self.precision is Precision.DOUBLE:
            return stored(series)
        return tuple(map(join, stored(series), stored(series + 1)))

    # Sums

    def _unless_mixed(self, band: Lanes, of_band: Callable[[Index], State], otherwise: Callable[[], State]) -> State:
        """`of_band` if all lanes have one table and one band, which spares gathering; and else `otherwise`.

        In a list in the order of the bands that is the rule, and the first and the last lane suffice to tell.
        """
        if isinstance(self.at, Sequence):
            return otherwise()
        first, last = band.as_indices([0, listing().width - 1])
        return either(self[Layout.is_banded].same(0).any() | ~first.same(last), otherwise, lambda: of_band(first))

    def _by_band(self, offsets: Sequence[int], band: Lanes) -> tuple[Lanes, ...]:
        """From the arrays at these offsets, the item of each lane's band."""

        def gathered() -> tuple[Lanes, ...]:
            return tuple(self._gathered(offset, band.as_indices()) for offset in offsets)

        return self._unless_mixed(band, lambda first: tuple(self._item(first + offset) for offset in offsets), gathered)

    def _errors(self, series: Sequence[int], position: Lanes, band: Lanes) -> tuple[Lanes, ...]:
        """Bounds on Σ e_n |w|^n. That is a convex function of the position, so it lies below its chord in a band."""
        edges = [Layout.edge_errors.offset + k * (BANDS + 1) + side for k in series for side in (0, 1)]
        ends, across = self._by_band(edges, band), position - band.floor()
        return tuple(inner + across * (outer - inner) for inner, outer in zip(ends[::2], ends[1::2], strict=True))

    def sums(self, columns: int, w: Number, position: Lanes) -> tuple[Estimate, ...]:
        """Σ f_n w^n for each of the first `columns` columns. The error is nan if the table has failed.

        A point takes the terms of its own band, and further ones are masked, so its bits do not depend on the other
        lanes.
        """
        band = minimum(position, BANDS - 1)
        (lengths,) = self._by_band([Layout.lengths.offset], band)
        tail = cutoff(self.frame, self.precision) * (TAIL_SHARE / self.precision.unit)
        margin = where(lengths > 0, 1 + tail, math.nan)
        # The terms in a round of the masked loop. A lane with a table of its own fetches four floats with one load.
        by = 4 if isinstance(self.at, Sequence) and not self.is_complex else 2
        longest, shortest = self._unless_mixed(
            band,
            lambda first: (*self._item(first + Layout.lengths.offset).as_indices([0]),) * 2,
            lambda: (largest_index(lengths), Index.of(0) - largest_index(-lengths)),
        )
        is_float64_value = not self.gradient and self.precision is Precision.DOUBLE

        def sum_series(series: Sequence[int]) -> tuple[Number, ...]:
            def fetch(n: Index, by: int = _UNROLLED) -> tuple[tuple[Number, ...], ...]:
                return tuple(self._coefficients(n, k, by) for k in series)

            def fetch_masked(n: Index) -> tuple[tuple[Number, ...], ...]:
                # Lengths are even, so a pair of terms shares a mask.
                are_due = [(n + j // 2 * 2).as_lanes() < lengths for j in range(by)]
                return tuple(tuple(map(where, are_due, terms, [0] * by)) for terms in fetch(n, by))

            # The terms that all lanes take need no masks. Only the commonest kernels repay a second loop for them.
            masked, common = Stretch(fetch_masked, longest + (by - 1) & -by), Stretch(fetch, shortest & -_UNROLLED)
            return sum_table([masked, common] if is_float64_value else [masked], w.value if self.gradient else w)

        def sum_component(k: int) -> list[tuple[Number, Number]]:
            """The value and the error of component k, for each column."""
            series = [column * self.components + k for column in range(columns)]
            # One column at two vectors of complex points keeps the multipliers busy, and more would spill registers.
            one_by_one = is_float64_value and isinstance(w, Complex) and not isinstance(self.at, Sequence)
            values = [x for group in ([[j] for j in series] if one_by_one else [series]) for x in sum_series(group)]
            return list(zip(values, self._errors(series, position, band), strict=True))

        def with_partials(*components: tuple[Number, Number]) -> tuple[Dual, Dual]:
            """By the chain rule, dS/dz = (dS/d log w) (dw/dz)/w."""
            (*values, by_log_w), (*errors, its_error) = zip(*components, strict=True)
            *_, w_by_z = w.partials
            chain = w_by_z / w.value
            return Dual(*values, by_log_w * chain), Dual(*errors, its_error * magnitude(chain))

        totals = map(with_partials, *map(sum_component, range(_MOST_COMPONENTS))) if self.gradient else sum_component(0)
        return tuple(Estimate(value, error * margin, 0, lengths) for value, error in totals)
