"""Traced addresses, and the loads and stores through them. Offsets count 8-byte items, and nothing checks them."""

from __future__ import annotations

from collections.abc import Sequence

from .listing import compute, do, listing
from .values import Index, Lanes, Mask, Number, Value, picked, spread, transposed


class Memory(Value):
    """The address of 8-byte items: `memory[i]` is an index, and `load` and `store` take floats."""

    @staticmethod
    def type() -> str:
        return "ptr"

    def __add__(self, offset: Index | int) -> Memory:
        return Memory(compute(f"getelementptr double, {self.typed()}, {Index.of(offset).typed()}"))

    def plus_bytes(self, offset: Index | int) -> Memory:
        return Memory(compute(f"getelementptr i8, {self.typed()}, {Index.of(offset).typed()}"))

    def address(self) -> Index:
        return Index(compute(f"ptrtoint {self.typed()} to i64"))

    @staticmethod
    def at(address: Index | int) -> Memory:
        return Memory(compute(f"inttoptr {Index.of(address).typed()} to ptr"))

    def _item(self, offset: Index | int) -> str:
        return compute(f"load double, {(self + offset).typed()}")

    def __getitem__(self, offset: Index | int) -> Index:
        return Index(compute(f"load i64, {(self + offset).typed()}"))

    def __setitem__(self, offset: Index | int, value: Index | int) -> None:
        do(f"store {Index.of(value).typed()}, {(self + offset).typed()}")

    def prefetch(self) -> None:
        """Start loading this address into the L2 cache. An invalid address does no harm."""
        listing().declarations.add("declare void @llvm.prefetch.p0(ptr, i32, i32, i32)")
        do(f"call void @llvm.prefetch.p0({self.typed()}, i32 0, i32 2, i32 1)")

    def exchange(self, value: Index | int) -> Index:
        """Store an index and return the one that was there, atomically."""
        return Index(compute(f"atomicrmw xchg {self.typed()}, {Index.of(value).typed()} acq_rel"))

    def acquire(self) -> Index:
        """Load an index atomically. What its writer stored before it is then visible to this thread."""
        return Index(compute(f"load atomic i64, {self.typed()} acquire, align 8"))

    def store_range(self, at: Index, first: Index) -> None:
        """memory[at + k] = first + k, for each lane k."""
        module = listing()
        steps = ", ".join(f"i64 {lane}" for lane in range(module.width))
        indices = compute(f"add {module.integers} {spread(first.name, 'i64')}, <{steps}>")
        do(f"store {module.integers} {indices}, {(self + at).typed()}, align 8")

    def append(self, length: Index, items: Sequence[Index], mask: Mask) -> Index:
        """Add the flagged items to a list of indices, without a branch, and return its new length."""
        bits = mask.bits()
        for lane, item in enumerate(items):
            self[length] = item
            length = length + bits.bit(lane)
        return length

    def shared(self, offset: Index | int) -> Lanes:
        """Load one float into every lane."""
        return Lanes(spread(self._item(offset), "double"))

    def set_shared(self, offset: Index | int, x: Number) -> None:
        """Store the first lane."""
        self.store([Index.of(offset)], x)

    def load(self, at: Index | int | Sequence[Index]) -> Lanes:
        """Consecutive items from an offset on, or the items at one offset for each lane."""
        if not isinstance(at, Sequence):
            return Lanes(compute(f"load {Lanes.type()}, {(self + at).typed()}, align 8"))
        vector = "poison"
        for lane, offset in enumerate(at):
            vector = compute(f"insertelement {Lanes.type()} {vector}, double {self._item(offset)}, i64 {lane}")
        return Lanes(vector)

    def load_squares(self, at: Sequence[Index], length: int) -> list[Lanes]:
        """Load `length` consecutive floats, a power of two, from each lane's offset, with one load for each lane.

        They come as `length` × `length` blocks, which `transposed` turns into the result of `load_runs`.
        """

        def joined(offsets: Sequence[Index]) -> str:
            if len(offsets) == 1:
                return compute(f"load <{length} x double>, {(self + offsets[0]).typed()}, align 8")
            half = len(offsets) // 2
            halves = joined(offsets[:half]), joined(offsets[half:])
            return picked(f"<{length * half} x double>", *halves, range(2 * length * half))

        return [Lanes(joined(at[k::length])) for k in range(length)]

    def load_runs(self, at: Sequence[Index], length: int) -> list[Lanes]:
        """[load(at + k) for k in range(length)], with one load for each lane instead of one for each float.

        `length` is a power of two. A single offset stands for all lanes.
        """
        if len(at) == 1:
            return [self.shared(at[0] + k) for k in range(length)]
        if length > (width := len(at)):
            return [*self.load_runs(at, width), *(self + width).load_runs(at, length - width)]
        return transposed(self.load_squares(at, length))

    def store(self, at: Index | int | Sequence[Index], x: Number) -> None:
        """Store the lanes from an offset on, or each at its own offset."""
        vector = Lanes.of(x).typed()
        if not isinstance(at, Sequence):
            do(f"store {vector}, {(self + at).typed()}, align 8")
            return
        for lane, offset in enumerate(at):
            item = compute(f"extractelement {vector}, i64 {lane}")
            do(f"store double {item}, {(self + offset).typed()}")


def on_stack(items: int) -> Memory:
    """Uninitialized memory that lasts until the open function returns."""
    name = listing().name()
    listing().variables.append(f"{name} = alloca [{items} x i64], align 64")
    return Memory(name)


def constants(items: Sequence[int]) -> Memory:
    """A read-only table of integers."""
    name, values = listing().label("@constants"), ", ".join(f"i64 {int(item)}" for item in items)
    listing().declarations.add(f"{name} = private constant [{len(items)} x i64] [{values}]")
    return Memory(name)
