"""Whole C functions, and calls of them. Their arguments are addresses and indices."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from .listing import compute, do, listing, new_listing
from .memory import Memory
from .values import Index, Value

Body = Callable[..., Any]


def leave(result: Index | int) -> None:
    """Return from the open function."""
    do(f"ret {Index.of(result).typed()}\n{listing().label('block')}:")


def define(name: str, kinds: Sequence[type[Value]], body: Body) -> Memory:
    """The address of a new function. It returns the index that the body does, or 0.

    A caller that expects a narrower integer, or none, can call it too.
    """
    module = listing()
    with module.new_function():
        arguments = [kind(module.name()) for kind in kinds]
        result = body(*arguments)
        do(f"ret {Index.of(0 if result is None else result).typed()}")
        module.close_function(f"i64 @{name}({', '.join(argument.typed() for argument in arguments)})")
    return Memory(f"@{name}")


def write_function(name: str, width: int, kinds: Sequence[type[Value]], body: Body, has_masks: bool = False) -> str:
    """The LLVM text of a module with this function as its entry, for a processor with mask registers or without."""
    with new_listing(width, has_masks) as module:
        define(name, kinds, body)
        return module.text()


def call(function: Memory, *arguments: Value | int, result: str = "i64") -> Index:
    """`result` is the LLVM type that the function returns: an integer as wide as an address, "i32" or "void"."""
    given = ", ".join((x if isinstance(x, Value) else Index.of(x)).typed() for x in arguments)
    instruction = f"call {result} {function.name}({given})"
    if result == "void":
        do(instruction)
        return Index.of(0)
    value = compute(instruction)
    return Index(value if result == "i64" else compute(f"sext {result} {value} to i64"))


def external(symbol: str) -> Memory:
    """The address that is bound to a symbol when the code is loaded."""
    listing().declarations.add(f"@{symbol} = external global i64")
    return Memory(f"@{symbol}")


def procedure(function: Body) -> Callable[..., Index]:
    """Write a function once and call it. Its first argument is a record, and the others are indices."""

    @wraps(function)
    def call_it(record: Any, *arguments: Index | int) -> Index:
        known = listing().subroutines
        if function not in known:
            name, kinds = listing().label(function.__name__), [Memory, *[Index] * len(arguments)]
            known[function] = define(name, kinds, lambda memory, *rest: function(type(record)(memory), *rest))
        return call(known[function], record.memory, *arguments)

    return call_it
