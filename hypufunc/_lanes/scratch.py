"""Temporary memory for formulas: arrays of any kind of number, and results that are kept from vector to vector.

When all points of a call have the same parameters, what depends on the parameters alone, such as the coefficients of a
series, need be computed only for the first vector. A `Memo` does that, with one text of the formula for both cases.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from .control import settled
from .listing import listing
from .memory import Memory
from .statements import Cell, only_if, steps
from .trees import map_leaves, variables, with_variables
from .values import Index, Lanes, Mask, Value, choose_index

State = TypeVar("State")
#: The number of terms of a sequence that are kept. It is a multiple of every stride. Later terms are made again for
#: each vector, in one further stride at the end of the array.
_KEPT_TERMS = 168


class Stored:
    """An array of numbers, or tuples of them, with the shape of a model."""

    def __init__(self, memory: Memory, model: Any) -> None:
        self._memory, self._model = memory, model
        self._offsets = range(0, len(variables(model)) * listing().width, listing().width)
        self.item_size = self._offsets.stop

    def from_item(self, i: Index) -> Stored:
        return Stored(self._memory + i * self.item_size, self._model)

    def __getitem__(self, i: Index | int) -> Any:
        place = self._memory + Index.of(i) * self.item_size
        return with_variables(self._model, [place.load(offset).name for offset in self._offsets])

    def __setitem__(self, i: Index | int, x: Any) -> None:
        place = self._memory + Index.of(i) * self.item_size
        fitted = map_leaves(lambda model, leaf: Lanes.of(leaf) if isinstance(model, Value) else model, self._model, x)
        for offset, leaf in zip(self._offsets, variables(fitted), strict=True):
            place.store(offset, leaf)


Strides = Callable[[Index], Stored]


class Memo:
    """Scratch memory of `size` floats for one call of a kernel.

    If `is_shared`, all vectors of the call have the same parameters, and what was made for one is kept for the next.
    """

    def __init__(self, memory: Memory, size: int, is_shared: Mask) -> None:
        self._memory, self._size, self._is_shared, self._used = memory, size, is_shared, 0

    def array(self, model: Any, length: int) -> Stored:
        stored = Stored(self._memory + self._used, model)
        if not listing().is_rehearsal:
            self._used += stored.item_size * length
        if self._used > self._size:
            raise MemoryError("a kernel asks for more scratch memory than a workspace has")
        return stored

    def progress(self) -> Cell:
        """A count of what has been made, which goes back to 0 here unless the parameters are shared."""
        made = Cell()
        made.value = choose_index(self._is_shared, made.value, 0)
        return made

    def once(self, make: Callable[[], State]) -> State:
        """make(), which must depend on the parameters alone."""
        with listing().rehearsal():
            model = make()
        kept, made = self.array(model, 1), self.progress()
        with only_if(made.value.same(0)):
            kept[0], made.value = make(), 1
        return kept[0]

    def sequence(self, step: Callable[[Lanes, State], State], start: State, stride: int) -> Strides:
        """The sequence x_n = step(n, x_(n−1)), from x_(−1) = start. It must depend on the parameters alone.

        The result is a function from n to the array x_n, …, x_(n+stride−1). It must be called with n = 0, stride,
        2 stride, … in that order.
        """
        start = settled(lambda state: step(Index.of(0).as_lanes(), state), start)
        kept, made = self.array(start, _KEPT_TERMS + stride + 1), self.progress()
        kept[0] = start

        def from_term(n: Index) -> Stored:
            first = choose_index(n < _KEPT_TERMS, n, _KEPT_TERMS) + 1
            with only_if((n >= made.value) | (n >= _KEPT_TERMS)):
                for j in steps(0, stride):
                    before = choose_index(j.same(0) & (n > _KEPT_TERMS), stride, j) + first - 1
                    kept[first + j] = step((n + j).as_lanes(), kept[before])
                made.value = n + stride
            return kept.from_item(first)

        return from_term

    def terms(self, term: Callable[[Lanes], State], stride: int) -> Strides:
        """As `sequence`, for x_n = term(n)."""
        with listing().rehearsal():
            blank = map_leaves(lambda leaf: 0, term(Index.of(0).as_lanes()))
        return self.sequence(lambda n, _before: term(n), blank, stride)
