"""Loops and branches for code that works by writing to memory, such as the driver.

These are real jumps, which all lanes take together. The Python body of each runs once, while the code is traced. What
it changes must be in memory or in a `Cell`: a Python variable that is assigned in the body cannot be used after it.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .listing import compute, do, listing
from .scopes import Scope
from .values import Flag, Index, Mask


class Cell:
    """An index that changes. Until it is first set in a call of the function, it is 0."""

    def __init__(self, value: Index | int | None = None) -> None:
        self._place = listing().name()
        listing().variables += [f"{self._place} = alloca i64", f"store i64 0, ptr {self._place}"]
        if value is not None:
            self.value = value

    @property
    def value(self) -> Index:
        return Index(compute(f"load i64, ptr {self._place}"))

    @value.setter
    def value(self, value: Index | int) -> None:
        do(f"store {Index.of(value).typed()}, ptr {self._place}")


def _branch(mask: Mask, otherwise: str) -> None:
    """Jump to the block `otherwise` if the mask holds in no lane."""
    flags, taken = mask.as_index() if isinstance(mask, Flag) else mask.bits(), listing().label("block")
    any_lane = compute(f"icmp ne {flags.typed()}, 0")
    do(f"br i1 {any_lane}, label %{taken}, label %{otherwise}\n{taken}:")


@contextmanager
def only_if(mask: Mask) -> Iterator[None]:
    """Run the block, in all lanes, if the mask holds in any."""
    end = listing().label("block")
    _branch(mask, end)
    with listing().scope("branch"):
        yield
    do(f"br label %{end}\n{end}:")


@contextmanager
def loop(may_unroll: bool = True) -> Iterator[Callable[[Mask], None]]:
    """Go round until the function that this gives is called with a mask that holds in no lane.

    What is computed before the first such call may be used after the loop, and has its value of the last round.
    """
    start, end = listing().label("block"), listing().label("block")
    do(f"br label %{start}\n{start}:")
    scopes, body = listing().scopes, Scope("loop")
    depth = len(scopes)
    scopes.append(scopes[-1])

    def leave_unless(mask: Mask) -> None:
        _branch(mask, end)
        scopes[depth] = body

    try:
        yield leave_unless
    finally:
        del scopes[depth:]
        body.end()
    if not may_unroll:
        listing().declarations.add('!0 = distinct !{!0, !{!"llvm.loop.unroll.disable"}}')
    do(f"br label %{start}{'' if may_unroll else ', !llvm.loop !0'}\n{end}:")


def steps(start: Index | int, stop: Index | int, by: int = 1) -> Iterator[Index]:
    """As `range`, for a loop that runs in the compiled code. Python must not `break` out of it."""
    counter = Cell(start)
    with loop(may_unroll=False) as leave_unless:  # that would gain nothing, and slow the build
        leave_unless((now := counter.value) < stop)
        yield now
        counter.value = now + by
