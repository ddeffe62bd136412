"""Trees: tuples and compound numbers, nested to any depth, whose leaves are traced values or Python constants.

The state of a loop, and the arguments and result of a subroutine, are trees. The `shape` of a tree is all that is known
of it while the code is traced: its nesting, its constants, and the types of its other leaves, the `variables`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, ClassVar

from .values import CONSTANTS, Mask, Number, Traced, Value, are_one_constant, equals, select


class Compound(Traced):
    """A number with parts, such as a complex number. A subclass defines `lift`, `times` and `reciprocal`.

    `rank` orders the kinds from the inside out. The parts of a number have a lower rank than it has, and in a mixed
    operation the operand of the higher rank decides the kind of the result.
    """

    rank: ClassVar[int]

    def __init__(self, *parts: Number) -> None:
        self.parts = parts

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.parts))})"

    @classmethod
    def lift(cls, x: Number) -> Number:
        """A number of lower rank as one of this kind."""
        raise NotImplementedError

    @classmethod
    def of(cls, x: Number) -> Number:
        return x if isinstance(x, cls) else cls.lift(x)

    def each(self, function: Callable[[Number], Number]) -> Number:
        """Apply a function to each part."""
        return type(self)(*map(function, self.parts))

    def plus(self, other: Number) -> Number:
        """The sum with a number of the same or a lower rank."""
        return type(self)(*(x + y for x, y in zip(self.parts, self.of(other).parts, strict=True)))

    def times(self, other: Number) -> Number:
        """The product with a number of the same kind."""
        raise NotImplementedError

    def scaled(self, factor: Number) -> Number:
        """The product with a number of lower rank."""
        return self.each(lambda part: part * factor)

    def reciprocal(self) -> Number:
        raise NotImplementedError

    def __neg__(self) -> Number:
        return self.each(lambda part: -part)

    def __add__(self, other: Number) -> Number:
        if rank(other) > self.rank:
            return other.plus(self)
        return self if equals(other, 0) else self.plus(other)

    def __mul__(self, other: Number) -> Number:
        if rank(other) > self.rank:
            return other.scaled(self)
        if isinstance(other, CONSTANTS) and other in (0, 1):
            return self if other else 0
        return self.times(other) if rank(other) == self.rank else self.scaled(other)

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    def __truediv__(self, other: Number) -> Number:
        return self * (1 / other)

    def __rtruediv__(self, other: Number) -> Number:
        return 0 if equals(other, 0) else self.reciprocal() * other

    __radd__, __rmul__ = __add__, __mul__


def rank(x: Number) -> int:
    """0 for a constant or a traced value."""
    return x.rank if isinstance(x, Compound) else 0


def map_leaves(function: Callable[..., Any], *trees: Any) -> Any:
    """Apply a function to matching leaves, first lifting numbers to a common kind."""
    top = max(trees, key=rank) if len(trees) > 1 else trees[0]
    if isinstance(top, tuple):
        items = [map_leaves(function, *group) for group in zip(*trees, strict=True)]
        return type(top)(*items) if hasattr(top, "_fields") else tuple(items)
    if isinstance(top, Compound):
        groups = zip(*(top.of(tree).parts for tree in trees), strict=True)
        return type(top)(*(map_leaves(function, *group) for group in groups))
    return function(*trees)


def leaves(tree: Any) -> list[Any]:
    if isinstance(tree, (tuple, Compound)):
        return [leaf for part in (tree if isinstance(tree, tuple) else tree.parts) for leaf in leaves(part)]
    return [tree]


def variables(tree: Any) -> list[Value]:
    """The leaves that are not known until the code runs."""
    return [leaf for leaf in leaves(tree) if isinstance(leaf, Value)]


def with_variables(tree: Any, names: Iterable[str]) -> Any:
    """A tree of the same shape, whose variables are the LLVM values with these names."""
    remaining = iter(names)
    return map_leaves(lambda leaf: type(leaf)(next(remaining)) if isinstance(leaf, Value) else leaf, tree)


def shape(tree: Any) -> Any:
    """All that is known of a tree before the code runs."""
    if isinstance(tree, (tuple, Compound)):
        return type(tree), *map(shape, tree if isinstance(tree, tuple) else tree.parts)
    return type(tree) if isinstance(tree, Value) else tree


def where(mask: Mask | bool, chosen: Any, otherwise: Any) -> Any:
    """`chosen if mask else otherwise`, lane by lane, for any two trees. Both have been computed in all lanes."""
    if not isinstance(mask, Mask):
        return chosen if mask else otherwise

    def choose(x: Any, y: Any) -> Any:
        if x is y or are_one_constant(x, y):
            return x
        if isinstance(x, (Mask, bool)):
            return (mask & x) | (~mask & y)
        return select(mask, x, y)

    return map_leaves(choose, chosen, otherwise)
