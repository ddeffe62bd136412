"""The LLVM text that is being written."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from typing import Any


class Listing:
    """One LLVM module, with a cursor in the function that is open."""

    def __init__(self, width: int, has_mask_registers: bool) -> None:
        self.width, self.has_mask_registers = width, has_mask_registers
        self.vector = f"<{width} x double>"
        self.integers = f"<{width} x i64>"
        self.flags = f"<{width} x i1>"
        self.declarations: set[str] = set()
        self.functions: list[str] = []
        self.subroutines: dict[Hashable, Any] = {}
        self.variables: list[str] = []
        self.lines: list[str] = []
        self.is_rehearsal = False
        #: Whatever else decides how formulas are written. A subroutine is written once for each set of them.
        self.modes: frozenset[str] = frozenset()
        self._serial = count()

    def name(self, prefix: str = "%v") -> str:
        return f"{prefix}{next(self._serial)}"

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Write elsewhere for a while; what is left when the block ends is dropped."""
        outer = self.variables, self.lines
        self.variables, self.lines = [], []
        try:
            yield
        finally:
            self.variables, self.lines = outer

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        """The same, for code that is written only to learn the shape of its result."""
        before, self.is_rehearsal = self.is_rehearsal, True
        try:
            with self.aside():
                yield
        finally:
            self.is_rehearsal = before

    @contextmanager
    def mode(self, name: str) -> Iterator[None]:
        before, self.modes = self.modes, self.modes | {name}
        try:
            yield
        finally:
            self.modes = before

    def close_function(self, header: str) -> None:
        self.functions.append("\n".join([f"define {header} #0 {{", *self.variables, *self.lines, "}"]))

    def text(self) -> str:
        # Without a frame pointer LLVM cannot align the stack, and the vectors that it spills straddle cache lines.
        options = f'"frame-pointer"="all" "min-legal-vector-width"="{64 * self.width}"'
        attributes = f"attributes #0 = {{ noinline nounwind {options} }}"
        return "\n".join([*sorted(self.declarations), *self.functions, attributes])


_open: ContextVar[Listing] = ContextVar("listing")


def listing() -> Listing:
    return _open.get()


@contextmanager
def new_listing(width: int, has_mask_registers: bool) -> Iterator[Listing]:
    token = _open.set(Listing(width, has_mask_registers))
    try:
        yield _open.get()
    finally:
        _open.reset(token)


def do(instruction: str) -> None:
    listing().lines.append(instruction)


def compute(instruction: str) -> str:
    """Write an instruction that has a result, and return the result's name."""
    module = listing()
    name = module.name()
    module.lines.append(f"{name} = {instruction}")
    return name
