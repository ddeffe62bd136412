"""A kernel's view of a table of coefficients in the workspace."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .._lanes.trees import where
from .._lanes.values import Index, Lanes, Number, largest_index, minimum
from .._methods.conformal_table import sum_table
from .._methods.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.dual import Dual
from .._numerics.precision import Precision, join, low_part, magnitude, narrow
from . import layout
from .layout import COLUMNS, RADII, Field
from .points import Call, cutoff

#: The largest |w| in each region. About 0 there is no power to take, which pays for more terms.
REACH = (0.35, 0.3, 0.3)
#: The tail that a table's lengths leave, over its rounding error, is this times the cutoff in units.
TAIL_SHARE = 0.1


class Table:
    """One table for all lanes, or one for each.

    A number is stored as components: itself alone, its high and its low part, or itself and four partials.
    """

    def __init__(self, call: Call, precision: Precision, at: Index | Sequence[Index]) -> None:
        self.work, self.precision, self.at = call.work, precision, at
        self.gradient, self.is_complex = call.flavour.gradient, call.flavour.field is Field.COMPLEX
        self.components = layout.components(self.gradient, precision is Precision.WIDE)
        self.row_size = layout.row_size(call.flavour.field, self.components)

    def item(self, offset: Index | int) -> Lanes:
        memory = self.work + offset
        return memory.load(self.at) if isinstance(self.at, Sequence) else memory.shared(self.at)

    def set_item(self, offset: Index | int, x: Number) -> None:
        (self.work + offset).store(self.at, x)

    def _number(self, offset: Index | int, component: int) -> Number:
        def part(k: int) -> Number:
            return (
                Complex(*(self.item(offset + 2 * k + j) for j in (0, 1))) if self.is_complex else self.item(offset + k)
            )

        return part(component) if self.precision is Precision.DOUBLE else join(part(0), part(1))

    def _set(self, offset: Index | int, parts: Sequence[Number], is_complex: bool) -> None:
        for k, item in enumerate(item for x in parts for item in Complex.of(x).parts[: 1 + is_complex]):
            self.set_item(offset + k, item)

    def _components(self, x: Number) -> Sequence[Number]:
        return Dual.of(narrow(x)).parts if self.gradient else (narrow(x), low_part(x))[: self.components]

    def exponent(self, offset: int) -> Number:
        return Dual(*(self._number(offset, k) for k in range(4)), 0) if self.gradient else self._number(offset, 0)

    def set_exponent(self, offset: int, x: Number) -> None:
        self._set(offset, self._components(x), self.is_complex)

    def _offsets(self, n: Index, column: int) -> tuple[Index, Index]:
        """Of a coefficient, and of its error."""
        start = n * self.row_size + layout.ROWS
        values = start + COLUMNS * self.components
        return values + column * self.components * (1 + self.is_complex), start + column * self.components

    def set_row(self, n: Index, entries: Sequence[tuple[Number, Number]]) -> None:
        for column, entry in enumerate(entries):
            for offset, x, is_complex in zip(self._offsets(n, column), entry, (self.is_complex, False), strict=True):
                # The place of the derivative in z holds that in log w.
                x = Dual(*Dual.of(x).parts[:4], Dual.of(x).value * n.as_lanes()) if self.gradient else x
                self._set(offset, self._components(x), is_complex)

    def sums(self, columns: int, w: Number, radius: Lanes, reach: float) -> tuple[Estimate, ...]:
        lengths = self.item(largest_index(minimum(radius * (RADII / reach), RADII - 1)) + layout.LENGTHS)
        tail = cutoff(self.work, self.precision) * (TAIL_SHARE / self.precision.unit)
        margin = where(lengths > 0, 1 + tail, math.nan)

        def sum_component(k: int) -> tuple[tuple[Number, Number], ...]:
            def row(n: Index) -> tuple[tuple[Number, Number], ...]:
                offsets = [self._offsets(n, column) for column in range(columns)]
                return tuple((self._number(value, k), self.item(error + k)) for value, error in offsets)

            return sum_table(row, largest_index(lengths), w.value if self.gradient else w, radius)

        def with_partials(*parts: tuple[Number, Number]) -> tuple[Dual, Dual]:
            (values, errors), chain = zip(*parts, strict=True), w.partials[3] / w.value
            return Dual(*values[:4], values[4] * chain), Dual(*errors[:4], errors[4] * magnitude(chain))

        totals = map(with_partials, *map(sum_component, range(5))) if self.gradient else sum_component(0)
        return tuple(Estimate(value, error * margin, 0, lengths) for value, error in totals)
