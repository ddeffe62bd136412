"""The record that describes a ufunc. Each one stands in a file of `_functions/`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .._kernels.frame import PARAMETERS, Frame, Rows
from .._kernels.goal import Goal
from .._kernels.workspace import Workspace
from .._lanes.values import Index, Mask

#: Traced code for one block: (its workspace, its size, the length of its run of shared parameters or 0).
Step = Callable[[Workspace, Index, Index], None]
#: a, b, c and z.
POINT = (*PARAMETERS, Frame.z)
#: The types of the parameters and of the argument. SciPy's four pairs come first and in the order of its 1.17, which
#: makes the type promotion the same.
_TYPE_PAIRS = ("dd", "dD", "ff", "fF", "FF", "DD")


class Operands(NamedTuple):
    """Where in the workspace the inputs of a ufunc go, and where its outputs come from.

    An input is `Rows`; or the offset of one float of the workspace, and then a block ends where it changes.
    """

    inputs: Sequence[Rows | int] = POINT
    outputs: Sequence[Rows] = (Frame.value,)
    #: The inputs that vary within a run. A run shares all other rows, and has them at its first point alone.
    per_point: Sequence[Rows] = (Frame.z,)
    #: Floats of the workspace that no operand sets, by offset.
    constants: Sequence[tuple[int, float]] = ()

    @property
    def shared(self) -> list[Rows]:
        return [rows for rows in self.inputs if isinstance(rows, Rows) and rows not in self.per_point]


def signatures(pattern: str, pairs: Sequence[str] = _TYPE_PAIRS) -> list[str]:
    """NumPy's type codes for each loop. In the pattern, "p" is the type of the parameters and "z" the argument's."""
    return [pattern.translate(str.maketrans("pz", pair)) for pair in pairs]


def nothing(_work: Workspace, _size: Index, _run_length: Index) -> None:
    """The step of a ufunc that needs none."""


class Steps(NamedTuple):
    """What the driver does with each block, in this order."""

    goal: Callable[[Workspace], Goal]
    #: Turns the inputs into the a, b, c and z of a plain F.
    first_step: Step
    #: Serves the points that it can, and leaves the others pending.
    route: Step
    #: Asks Python for the pending points; see `last_resort.serving`.
    last_resort: Callable[[Index], Mask]
    #: Turns F into the outputs. It leaves pending the points at which it has made a nan, which are then announced.
    last_step: Step


@dataclass(frozen=True, eq=False)
class Function:
    name: str
    #: Users' Numba caches hold it, so it never changes and is never used again.
    number: int
    steps: Steps
    signatures: Sequence[str]
    operands: Operands = Operands()  # noqa: RUF009  (it is immutable)
    #: Where users find it, as `pkgutil.resolve_name` takes it. None if it is private, and then Numba cannot call it.
    path: str | None = None
    #: What a warning calls it, if not by its name.
    alias: str | None = None
    doc: str = ""
    #: If short calls take the direct path: its goal, from the inputs after z. It gives F, or F and its details.
    direct_goal: Callable[..., Goal] | None = None

    def __post_init__(self) -> None:
        if (other := FUNCTIONS.setdefault(self.number, self)) is not self:
            raise ValueError(f"{self.name} has the number {self.number} of {other.name}")


#: By number. A record enters when it is made.
FUNCTIONS: dict[int, Function] = {}
