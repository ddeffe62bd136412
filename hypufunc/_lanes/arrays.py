"""NumPy's strided arrays, of any of the types that the ufuncs take. A type is named by NumPy's character."""

from collections.abc import Sequence

import numpy as np

from .listing import compute, do, listing
from .memory import Memory
from .values import Index, Lanes, Number, picked

#: The LLVM type of a part, its size in bytes, and the number of parts.
_FORMATS = {
    "d": ("double", 8, 1),
    "D": ("double", 8, 2),
    "f": ("float", 4, 1),
    "F": ("float", 4, 2),
    np.dtype(np.int64).char: ("i64", 8, 1),
    np.dtype(np.int32).char: ("i32", 4, 1),
    "B": ("i8", 1, 1),
}
_TO_DOUBLE = {"double": "bitcast", "float": "fpext", "i64": "sitofp"}
_FROM_DOUBLE = {"double": "bitcast", "float": "fptrunc", "i32": "fptosi", "i8": "fptoui"}


class Strided:
    """A one-dimensional array whose items are `stride` bytes apart.

    `load` and `store` move `items` neighbours from item i on, as a vector of float64 for the real parts and one for the
    imaginary parts. More than one item can be moved at once only if the array is contiguous.
    """

    def __init__(self, code: str, start: Memory, stride: Index) -> None:
        self.code, self.start, self.stride = code, start, stride
        self._part, self._part_size, self.parts = _FORMATS[code]
        self.item_size = self._part_size * self.parts

    def _place(self, i: Index) -> str:
        return self.start.plus_bytes(i * self.stride).typed()

    def from_item(self, i: Index) -> "Strided":
        return Strided(self.code, self.start.plus_bytes(i * self.stride), self.stride)

    def load(self, i: Index, items: int) -> list[Lanes]:
        """Lanes beyond the items repeat the last."""
        length, lanes = items * self.parts, [min(lane, items - 1) for lane in range(listing().width)]
        stored, doubles = f"<{length} x {self._part}>", f"<{length} x double>"
        loaded = compute(f"load {stored}, {self._place(i)}, align 1")
        loaded = compute(f"{_TO_DOUBLE[self._part]} {stored} {loaded} to {doubles}")
        picks = [[lane * self.parts + part for lane in lanes] for part in range(self.parts)]
        return [Lanes(picked(doubles, loaded, "poison", positions)) for positions in picks]

    def store(self, i: Index, items: int, parts: Sequence[Number]) -> None:
        length, width = items * self.parts, listing().width
        positions = [lane + part * width for lane in range(items) for part in range(self.parts)]
        mixed = picked(Lanes.type(), Lanes.of(parts[0]).name, Lanes.of(parts[-1]).name, positions)
        stored = f"<{length} x {self._part}>"
        mixed = compute(f"{_FROM_DOUBLE[self._part]} <{length} x double> {mixed} to {stored}")
        do(f"store {stored} {mixed}, {self._place(i)}, align 1")

    def copy_item(self, i: Index, source: "Strided", j: Index) -> None:
        """Item i becomes item j of an array of the same type, bit for bit."""
        kind = f"i{8 * self.item_size}"
        do(f"store {kind} {compute(f'load {kind}, {source._place(j)}, align 1')}, {self._place(i)}, align 1")

    def difference(self, i: Index, j: Index) -> Index:
        """0 if two items have the same bits, and else 1."""
        kind = f"i{8 * self.item_size}"
        first, second = (compute(f"load {kind}, {self._place(k)}, align 1") for k in (i, j))
        return Index(compute(f"zext i1 {compute(f'icmp ne {kind} {first}, {second}')} to i64"))
