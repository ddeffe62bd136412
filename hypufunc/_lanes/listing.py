"""The LLVM text that is being written.

Tracing has one piece of hidden state, the current `Listing`. Every operation on a traced value appends an instruction
to it through `compute` or `do`. It is held in a context variable, so threads can trace at the same time.
"""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from typing import Any

from .scopes import Name, Scope


class Listing:
    """One LLVM module, with a cursor in the function that is open."""

    def __init__(self, width: int, has_mask_registers: bool) -> None:
        self.width, self.has_mask_registers = width, has_mask_registers
        self.vector = f"<{width} x double>"
        self.integers = f"<{width} x i64>"
        self.flags = f"<{width} x i1>"
        self.declarations: set[str] = set()
        self.functions: list[str] = []
        #: What has been written as a function of its own, by whatever key its writer chose.
        self.subroutines: dict[Hashable, Any] = {}
        #: The open function's stack slots, which LLVM wants at its start, and the rest of its instructions.
        self.variables: list[str] = []
        self.lines: list[str] = []
        #: The scopes that are open at the cursor, from the outermost in, and the one that owns `variables`.
        self.scopes = [Scope("function")]
        self._owner = self.scopes[0]
        self.is_rehearsal = False
        #: Whatever else decides how formulas are written. A subroutine is written once for each set of them.
        self.modes: frozenset[str] = frozenset()
        self.serial = count()

    def label(self, prefix: str) -> str:
        """A new name for a block, a function or a constant."""
        return f"{prefix}{next(self.serial)}"

    def name(self) -> str:
        """A new name for an argument or a stack slot, which the whole of the open function may use."""
        name = Name(self.label("%v"))
        name.scope = self._owner
        return name

    @contextmanager
    def scope(self, kind: str) -> Iterator[None]:
        """Values that are computed in the block may not be used after it."""
        self.scopes.append(Scope(kind))
        try:
            yield
        finally:
            self.scopes.pop().end()

    @contextmanager
    def _aside(self, kind: str) -> Iterator[None]:
        """Write elsewhere for a while; what is left when the block ends is dropped."""
        outer = self.variables, self.lines, self._owner
        with self.scope(kind):
            self.variables, self.lines, self._owner = [], [], self.scopes[-1]
            try:
                yield
            finally:
                self.variables, self.lines, self._owner = outer

    @contextmanager
    def new_function(self) -> Iterator[None]:
        """Write another function, which cannot see the values of the open one. `close_function` keeps it."""
        hidden = [scope for scope in self.scopes if scope.is_open]
        for scope in hidden:
            scope.is_open = False
        try:
            with self._aside("function"):
                yield
        finally:
            for scope in hidden:
                scope.is_open = True

    @contextmanager
    def rehearsal(self) -> Iterator[None]:
        """Trace code only to learn the shape of its result. Its instructions are dropped."""
        before, self.is_rehearsal = self.is_rehearsal, True
        try:
            with self._aside("rehearsal"):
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


_open: ContextVar[Listing] = ContextVar("the listing: traced code runs only inside a kernel, or standalone.run")
#: The current listing. With none, it raises a LookupError that shows the name above.
listing = _open.get


@contextmanager
def new_listing(width: int, has_mask_registers: bool) -> Iterator[Listing]:
    token = _open.set(Listing(width, has_mask_registers))
    try:
        yield listing()
    finally:
        _open.reset(token)


def do(instruction: str) -> None:
    """Write an instruction that has no result."""
    listing().lines.append(instruction)


def compute(instruction: str) -> str:
    """Write an instruction that has a result, and return the result's name."""
    module = listing()
    text = f"%v{next(module.serial)}"
    module.lines.append(f"{text} = {instruction}")
    name = Name(text)
    name.scope = module.scopes[-1]
    return name
