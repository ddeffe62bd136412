"""Arrays, and whole functions that work on them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .listing import compute, do, new_listing
from .values import Index, Lanes, Mask, Number, Value, spread


class Memory(Value):
    """The address of 8-byte items: floats, unless read or written as an index."""

    @staticmethod
    def type() -> str:
        return "ptr"

    def __add__(self, offset: Index | int) -> Memory:
        return Memory(compute(f"getelementptr double, {self.typed()}, {Index.of(offset).typed()}"))

    def _item(self, offset: Index | int) -> str:
        return compute(f"load double, {(self + offset).typed()}")

    def index(self, offset: Index | int) -> Index:
        return Index(compute(f"load i64, {(self + offset).typed()}"))

    def set_index(self, offset: Index | int, value: Index) -> None:
        do(f"store {value.typed()}, {(self + offset).typed()}")

    def append(self, length: Index, items: Sequence[Index], mask: Mask) -> Index:
        """Add the flagged items to a list of indices, without a branch, and return its new length."""
        bits = mask.bits()
        for lane, item in enumerate(items):
            self.set_index(length, item)
            length = length + bits.bit(lane)
        return length

    def shared(self, offset: Index | int) -> Lanes:
        """One item, in every lane."""
        return Lanes(spread(self._item(offset), "double"))

    def load(self, at: Index | int | Sequence[Index]) -> Lanes:
        """Consecutive items from an offset on, or the items at one offset for each lane."""
        if not isinstance(at, Sequence):
            return Lanes(compute(f"load {Lanes.type()}, {(self + at).typed()}, align 8"))
        vector = "poison"
        for lane, offset in enumerate(at):
            vector = compute(f"insertelement {Lanes.type()} {vector}, double {self._item(offset)}, i64 {lane}")
        return Lanes(vector)

    def store(self, at: Index | int | Sequence[Index], x: Number) -> None:
        vector = Lanes.of(x).typed()
        if not isinstance(at, Sequence):
            do(f"store {vector}, {(self + at).typed()}, align 8")
            return
        for lane, offset in enumerate(at):
            item = compute(f"extractelement {vector}, i64 {lane}")
            do(f"store double {item}, {(self + offset).typed()}")


def write_function(name: str, width: int, kinds: Sequence[type[Value]], body: Callable[..., None]) -> str:
    """The LLVM text of a C function with these kinds of argument."""
    with new_listing(width) as module:
        arguments = [kind(module.name()) for kind in kinds]
        body(*arguments)
        do("ret void")
        module.close_function(f"void @{name}({', '.join(argument.typed() for argument in arguments)})")
        return module.text()
