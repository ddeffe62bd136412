"""The traced values: `Lanes` (a vector of floats), `Mask` (a vector of booleans) and `Index` (one integer).

Each holds the name of an LLVM value, and each operator appends an instruction to the listing. Python's numbers mix
with them, and the constants 0 and 1 fold away while the code is traced: x + 0 and x * 1 are x, and x * 0 and 0 / x are
the Python integer 0, even if x turns out to be inf or nan. That is why a partial derivative or an imaginary part that
is known to be 0 costs nothing.
"""

from __future__ import annotations

import operator
import struct
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from .listing import compute, listing

#: A Python constant, `Lanes`, or any number built from them.
Number: TypeAlias = Any
CONSTANTS = (int, float, Fraction)


def equals(x: Number, constant: int) -> bool:
    """Whether x is known to be that constant before the code runs."""
    return not isinstance(x, Traced) and isinstance(x, CONSTANTS) and x == constant


def are_one_constant(x: Any, y: Any) -> bool:
    """Whether two leaves are known to be equal before the code runs."""
    return not isinstance(x, Traced) and not isinstance(y, Traced) and x == y


class Traced:
    """Anything that is not known until the code runs. Python's defaults would answer questions about it wrongly.

    `==` and `!=` give a mask where a subclass defines `same`, and raise otherwise.
    """

    #: A NumPy scalar on the left of an operator then leaves the operation to us.
    __array_ufunc__ = None

    def __bool__(self) -> bool:
        raise TypeError(
            "this value is not known until the code runs: use where(), if_any() or only_if() for `if`, "
            "&, | and ~ for `and`, `or` and `not`, and equals() to ask for a constant"
        )

    def same(self, other: Any) -> Mask:
        raise TypeError(f"== and != are not defined for a {type(self).__name__}; compare plain(x), or its parts")

    def __eq__(self, other: Any) -> Mask:  # type: ignore[override]
        return self.same(other)

    def __ne__(self, other: Any) -> Mask:  # type: ignore[override]
        return ~(self == other)


class Value(Traced):
    """The result of an instruction."""

    def __init__(self, name: str) -> None:
        self.name = name

    @staticmethod
    def type() -> str:
        raise NotImplementedError

    def typed(self) -> str:
        return f"{self.type()} {self.name}"

    def __repr__(self) -> str:
        return f"<traced {type(self).__name__} {self.name!s}; show() prints its value>"


class Mask(Value):
    """One boolean for each lane.

    Without mask registers (before AVX-512), LLVM packs booleans into small integers to combine them, and unpacks them
    for each use. To avoid that, masks are there combined as `words`: 64-bit integers with all bits set or none.
    """

    def __init__(self, name: str, words: str = "") -> None:
        self.name, self._words = name, words

    @staticmethod
    def type() -> str:
        return listing().flags

    @staticmethod
    def of(flag: Mask | bool) -> Mask:
        if isinstance(flag, Mask):
            return flag
        if not isinstance(flag, bool):
            raise TypeError(f"a mask or a bool is needed, not {flag!r} (in Python, ~True is -2)")
        return Mask(f"splat (i1 {str(flag).lower()})", f"splat (i64 {-flag})")

    @staticmethod
    def of_words(words: str) -> Mask:
        return Mask(compute(f"icmp slt {listing().integers} {words}, zeroinitializer"), words)

    def words(self) -> str:
        """As a vector of 0 and −1. The fence keeps LLVM from turning operations on them back into those on booleans."""
        if self._words:
            return self._words
        integers = listing().integers
        words = compute(f"sext {self.typed()} to {integers}")
        if isinstance(self, Flag):
            return words
        hidden = fenced(Lanes(compute(f"bitcast {integers} {words} to {Lanes.type()}")))
        return compute(f"bitcast {hidden.typed()} to {integers}")

    def _combine(self, operation: str, other: Mask | bool) -> Mask:
        is_uniform = isinstance(self, Flag) and isinstance(other, (Flag, bool))
        if is_uniform or listing().has_mask_registers or (isinstance(other, bool) and not self._words):
            return (Flag if is_uniform else Mask)(compute(f"{operation} {self.typed()}, {Mask.of(other).name}"))
        return Mask.of_words(compute(f"{operation} {listing().integers} {self.words()}, {Mask.of(other).words()}"))

    def __and__(self, other: Mask | bool) -> Mask:
        return self._combine("and", other)

    def __or__(self, other: Mask | bool) -> Mask:
        return self._combine("or", other)

    def __xor__(self, other: Mask | bool) -> Mask:
        return self._combine("xor", other)

    def __invert__(self) -> Mask:
        return self ^ True

    def same(self, other: Mask | bool) -> Mask:
        return ~(self ^ other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def bits(self) -> Index:
        """An integer whose bit k is lane k."""
        packed = compute(f"bitcast {self.typed()} to i{listing().width}")
        return Index(compute(f"zext i{listing().width} {packed} to i64"))

    def any(self) -> Mask:
        """Whether any lane is true, in every lane."""
        return self.bits() > 0

    def all(self) -> Mask:
        return ~(~self).any()

    def as_index(self) -> Index:
        """The first lane, as 0 or 1."""
        return Index(compute(f"zext i1 {_lane(self, 0)} to i64"))


class Flag(Mask):
    """A mask that is known to be the same in all lanes."""


class Lanes(Value):
    """One float64 for each lane.

    LLVM may fuse a product and a sum into one operation with a single rounding, unless either was made by `rounded`.
    A comparison with nan is false, except for `!=`.
    """

    @staticmethod
    def type() -> str:
        return listing().vector

    @staticmethod
    def of(x: Number) -> Lanes:
        """x itself, or a constant in every lane."""
        if isinstance(x, Lanes):
            return x
        return Lanes(f"splat (double 0x{struct.pack('>d', float(x)).hex()})")

    @property
    def real(self) -> Lanes:
        return self

    def __add__(self, other: Number) -> Number:
        return self if equals(other, 0) else _arithmetic("fadd contract", self, other)

    def __sub__(self, other: Number) -> Number:
        return self if equals(other, 0) else _arithmetic("fsub contract", self, other)

    def __rsub__(self, other: Number) -> Number:
        # Negating, unlike subtracting from 0, keeps the sign of a zero.
        return -self if equals(other, 0) else _arithmetic("fsub contract", other, self)

    def __mul__(self, other: Number) -> Number:
        if equals(other, 0):
            return 0
        return self if equals(other, 1) else _arithmetic("fmul contract", self, other)

    def __truediv__(self, other: Number) -> Number:
        return _arithmetic("fdiv", self, other)

    def __rtruediv__(self, other: Number) -> Number:
        return 0 if equals(other, 0) else _arithmetic("fdiv", other, self)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Lanes:
        return Lanes(compute(f"fneg {self.typed()}"))

    def __abs__(self) -> Lanes:
        return intrinsic("fabs", self)

    def __pow__(self, exponent: float) -> Number:
        if exponent < 0 or exponent % 0.5:
            raise ValueError(f"** takes the exponents 0, 0.5, 1, 1.5, …, not {exponent}; use exp and log")
        return intrinsic("sqrt", self) if exponent == 0.5 else self * self ** (exponent - 1) if exponent else 1

    def _compare(self, predicate: str, other: Number) -> Mask:
        return Mask(compute(f"fcmp {predicate} {self.typed()}, {Lanes.of(other).name}"))

    def __lt__(self, other: Number) -> Mask:
        return self._compare("olt", other)

    def __le__(self, other: Number) -> Mask:
        return self._compare("ole", other)

    def __gt__(self, other: Number) -> Mask:
        return self._compare("ogt", other)

    def __ge__(self, other: Number) -> Mask:
        return self._compare("oge", other)

    def same(self, other: Number) -> Mask:
        """x == y."""
        if isinstance(other, Traced) and not isinstance(other, Value):
            return other.same(self)
        return self._compare("oeq", other)

    def floor(self) -> Lanes:
        return intrinsic("floor", self)

    def as_indices(self, lanes: Sequence[int] = ()) -> list[Index]:
        """The integer part of these lanes, or of all. It must fit 32 bits: AVX2 converts no more at once."""
        width = listing().width
        vector = f"<{width} x i32>"
        converted = compute(f"fptosi {self.typed()} to {vector}")
        items = [compute(f"extractelement {vector} {converted}, i64 {lane}") for lane in lanes or range(width)]
        return [Index(compute(f"sext i32 {item} to i64")) for item in items]


class Index(Value):
    """One signed 64-bit integer for all lanes: a counter, an offset or a set of bits."""

    @staticmethod
    def type() -> str:
        return "i64"

    @staticmethod
    def of(i: Index | int) -> Index:
        return i if isinstance(i, Index) else Index(str(operator.index(i)))

    def _combine(self, operation: str, other: Index | int) -> Index:
        return Index(compute(f"{operation} {self.typed()}, {Index.of(other).name}"))

    def __add__(self, other: Index | int) -> Index:
        return self._combine("add", other)

    def __sub__(self, other: Index | int) -> Index:
        return self._combine("sub", other)

    def __mul__(self, other: Index | int) -> Index:
        return self._combine("mul", other)

    def __and__(self, other: Index | int) -> Index:
        return self._combine("and", other)

    def __or__(self, other: Index | int) -> Index:
        return self._combine("or", other)

    def __xor__(self, other: Index | int) -> Index:
        return self._combine("xor", other)

    def __invert__(self) -> Index:
        return self ^ -1

    def __lshift__(self, other: Index | int) -> Index:
        return self._combine("shl", other)

    def __rshift__(self, other: Index | int) -> Index:
        """A logical shift: zeros come in from the left."""
        return self._combine("lshr", other)

    __radd__, __rmul__ = __add__, __mul__

    def _compare(self, predicate: str, other: Index | int) -> Mask:
        return Flag(spread(self._combine(f"icmp {predicate}", other).name, "i1"))

    def __lt__(self, other: Index | int) -> Mask:
        return self._compare("slt", other)

    def __le__(self, other: Index | int) -> Mask:
        return self._compare("sle", other)

    def __gt__(self, other: Index | int) -> Mask:
        return self._compare("sgt", other)

    def __ge__(self, other: Index | int) -> Mask:
        return self._compare("sge", other)

    def same(self, other: Index | int) -> Mask:
        return self._compare("eq", other)

    def bit(self, position: Index | int) -> Index:
        return (self >> position) & 1

    def lowest_bit(self) -> Index:
        """The position of the lowest bit that is set; 64 if none is."""
        listing().declarations.add("declare i64 @llvm.cttz.i64(i64, i1)")
        return Index(compute(f"call i64 @llvm.cttz.i64({self.typed()}, i1 false)"))

    def as_lanes(self) -> Lanes:
        return Lanes(spread(compute(f"sitofp {self.typed()} to double"), "double"))


def _lane(x: Value, lane: int) -> str:
    return compute(f"extractelement {x.typed()}, i64 {lane}")


def choose_index(flag: Mask, chosen: Index | int, otherwise: Index | int) -> Index:
    """`chosen if flag else otherwise`, by the first lane of the flag."""
    return Index(compute(f"select i1 {_lane(flag, 0)}, {Index.of(chosen).typed()}, {Index.of(otherwise).typed()}"))


def spread(scalar: str, element: str) -> str:
    """Copy a scalar to every lane."""
    width = listing().width
    vector = f"<{width} x {element}>"
    first = compute(f"insertelement {vector} poison, {element} {scalar}, i64 0")
    return compute(f"shufflevector {vector} {first}, {vector} poison, <{width} x i32> zeroinitializer")


def picked(vector: str, first: str, second: str, positions: Sequence[int]) -> str:
    """A shuffle of two vectors of the LLVM type `vector`: item k of the result is (first + second)[positions[k]]."""
    mask = ", ".join(f"i32 {position}" for position in positions)
    return compute(f"shufflevector {vector} {first}, {vector} {second}, <{len(positions)} x i32> <{mask}>")


def transposed(vectors: Sequence[Number]) -> list[Lanes]:
    """Transpose each n × n block of n vectors, where n is a power of two and at most the width.

    Lane b n + j of result i is lane b n + i of vector j. Round k swaps the off-diagonal blocks of size 2^k.
    """
    rows, width = [Lanes.of(x).name for x in vectors], listing().width
    for block in (1 << k for k in range(len(rows).bit_length() - 1)):
        lower = [lane - block + width if lane & block else lane for lane in range(width)]
        rows = [
            picked(Lanes.type(), rows[k & ~block], rows[k | block], [lane + (k & block) for lane in lower])
            for k in range(len(rows))
        ]
    return [Lanes(row) for row in rows]


def lane_numbers() -> Lanes:
    """0, 1, 2, … across the lanes."""
    return Lanes("<" + ", ".join(f"double {lane}.0" for lane in range(listing().width)) + ">")


_REALS = (Lanes, *CONSTANTS)


def _arithmetic(operation: str, x: Number, y: Number) -> Number:
    """NotImplemented leaves the operation to a compound number."""
    if not (isinstance(x, _REALS) and isinstance(y, _REALS)):
        return NotImplemented
    return Lanes(compute(f"{operation} {Lanes.of(x).typed()}, {Lanes.of(y).name}"))


def rounded(operation: str, x: Number, y: Number) -> Lanes:
    """fadd, fsub or fmul, rounded on its own, as error-free transformations need."""
    return _arithmetic(operation, x, y)


def intrinsic(name: str, *arguments: Number) -> Lanes:
    """One of LLVM's elementwise functions: sqrt, fma, rint, copysign and the like."""
    module = listing()
    function = f"{module.vector} @llvm.{name}.v{module.width}f64"
    module.declarations.add(f"declare {function}({', '.join([module.vector] * len(arguments))})")
    return Lanes(compute(f"call {function}({', '.join(Lanes.of(x).typed() for x in arguments)})"))


def fenced(x: Lanes) -> Lanes:
    """x, behind a barrier that LLVM does not optimize across."""
    return intrinsic("arithmetic.fence", x)


def select(mask: Mask, x: Number, y: Number) -> Lanes:
    """x in the lanes of the mask and y in the others. `trees.where` does the same for any kind of number."""
    return Lanes(compute(f"select {mask.typed()}, {Lanes.of(x).typed()}, {Lanes.of(y).typed()}"))


def maximum(x: Number, y: Number) -> Lanes:
    """y if y > x, else x. So a nan in x survives, and one in y is dropped."""
    return select(Lanes.of(y) > x, y, x)


def minimum(x: Number, y: Number) -> Lanes:
    """y if y < x, else x. So a nan in x survives, and one in y is dropped."""
    return select(Lanes.of(y) < x, y, x)


def on_bits(x: Lanes, *operations: tuple[str, int]) -> Lanes:
    """Apply integer instructions, each with a constant, to the bit pattern of x."""
    integers = listing().integers
    bits = compute(f"bitcast {x.typed()} to {integers}")
    for operation, constant in operations:
        bits = compute(f"{operation} {integers} {bits}, splat (i64 {constant})")
    return Lanes(compute(f"bitcast {integers} {bits} to {x.type()}"))


def largest_index(x: Lanes) -> Index:
    """The integer part of the largest lane. No lane may be nan."""
    module = listing()
    function = f"double @llvm.vector.reduce.fmax.v{module.width}f64"
    module.declarations.add(f"declare {function}({module.vector})")
    largest = compute(f"call nnan {function}({x.typed()})")
    return Index(compute(f"fptosi double {largest} to i64"))
