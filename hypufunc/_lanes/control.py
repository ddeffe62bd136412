"""Loops, branches and subroutines for formulas.

A step is a Python function from a state to the next state, which is any tree of numbers. All lanes run the same
instructions, so a loop goes on while any lane needs it, and a lane that has finished keeps its state. A point's result
therefore does not depend on the other lanes.

A step is traced more than once: first in rehearsals, which find the shape of the state, and then for good. So it must
have no effect in Python, and a value that it makes can leave only through the state.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar

from .listing import compute, do, listing
from .statements import loop, only_if
from .trees import leaves, map_leaves, shape, variables, where, with_variables
from .values import Flag, Index, Lanes, Mask, Value, are_one_constant

#: The most vectors for which `subroutine_if_bulky` makes no call: two complex dual numbers, 2 × 2 × 5. Calls for those
#: would slow their series by a fifth.
_BULKY = 20
State = TypeVar("State")
Function = TypeVar("Function", bound=Callable[..., Any])


def _like(model: Any, x: Any) -> Any:
    """The leaf x of a state, given its `model` after a step. A constant stays one only if the step keeps it."""
    if isinstance(x, Flag):
        return Mask(x.name)  # a later step may make its lanes differ
    if isinstance(x, Value) or are_one_constant(model, x):
        return x
    kind: Any = type(model) if isinstance(model, Value) else Mask if isinstance(x, bool) else Lanes
    return kind.of(x)


def settled(step: Callable[[State], State], state: State) -> State:
    """The state in a shape that a step keeps. A sum may start as the constant 0 and become complex, for example."""
    while not all(isinstance(leaf, Index) for leaf in leaves(state)):
        with listing().rehearsal():
            stepped = step(state)
        widened = map_leaves(_like, stepped, state)
        if shape(widened) == shape(state):
            break
        state = widened
    return state


def _is_in_words(leaf: Any) -> bool:
    return isinstance(leaf, Mask) and not listing().has_mask_registers


class _Cells:
    """Stack slots for a state that changes; LLVM turns them into registers."""

    def __init__(self, state: Any) -> None:
        module = listing()
        self.model = state
        self.cells = [
            (module.name(), module.integers if _is_in_words(leaf) else leaf.type()) for leaf in variables(state)
        ]
        module.variables.extend(f"{name} = alloca {kind}" for name, kind in self.cells)
        self.write(state)

    def write(self, state: Any) -> None:
        values: list[Any] = variables(map_leaves(_like, self.model, state))
        for leaf, (name, kind) in zip(values, self.cells, strict=True):
            do(f"store {kind} {leaf.words() if _is_in_words(leaf) else leaf.name}, ptr {name}")

    def read(self) -> Any:
        loaded = with_variables(self.model, [compute(f"load {kind}, ptr {name}") for name, kind in self.cells])
        return map_leaves(lambda leaf: Mask.of_words(leaf.name) if _is_in_words(leaf) else leaf, loaded)


def only_where(mask: Mask, changed: State, state: State) -> State:
    """Lanes outside the mask keep their state, so that no lane's result depends on its neighbours."""
    if isinstance(mask, Flag):
        return changed
    return map_leaves(lambda new, old: new if isinstance(new, Index) else where(mask, new, old), changed, state)


def repeat(going: Callable[[State], Mask], step: Callable[[State], State], state: State) -> State:
    """`while going(state): state = step(state)`, lane by lane.

    An `Index` in the state is shared by all lanes, so it counts the steps of the slowest.
    """
    cells = _Cells(settled(step, state))
    with loop() as leave_unless:
        state = cells.read()
        leave_unless(mask := going(state))
        cells.write(only_where(mask, step(state), state))
    return state


def repeat_freely(going: Callable[[State, Mask], Mask], step: Callable[[State], State], state: State) -> State:
    """As `repeat`, for a short step and a slow test.

    In `repeat` each step must wait for the test before it, which decides whether a lane keeps its state. Here all lanes
    of one copy of the state run on to the end, and a second copy keeps what each lane had when it stopped. `going` also
    gets the mask of the lanes that have not stopped.
    """
    state = settled(step, state)
    cells = _Cells((state, state, Mask(going(state, Mask.of(True)).name)))
    with loop() as leave_unless:
        running, kept, mask = cells.read()
        leave_unless(mask)
        running = step(running)
        cells.write((running, only_where(mask, running, kept), mask & going(running, mask)))
    return kept


class _Counted(NamedTuple):
    i: Index
    state: Any


def count(stop: Index | int, step: Callable[[Index, State], State], state: State, by: int = 1) -> State:
    """state = step(i, state) for i in range(0, stop, by)."""

    def advance(now: _Counted) -> _Counted:
        return _Counted(now.i + by, step(now.i, now.state))

    return repeat(lambda now: now.i < stop, advance, _Counted(Index.of(0), state)).state


def unrolled(stop: int, step: Callable[[Index, State], State], state: State) -> State:
    """As `count`, with each step written out."""
    for i in range(stop):
        state = step(Index.of(i), state)
    return state


def if_any(mask: Mask, change: Callable[[State], State], state: State) -> State:
    """As `where(mask, change(state), state)`, but the work is skipped if the mask holds in no lane."""
    cells = _Cells(state := settled(change, state))
    with only_if(mask):
        cells.write(only_where(mask, change(state), state))
    return cells.read()


def either(mask: Mask, first: Callable[[], State], second: Callable[[], State]) -> State:
    """One of two results of the same shape, by a mask that is the same in all lanes."""
    with only_if(mask):
        cells = _Cells(first())
    with only_if(~mask):
        cells.write(second())
    return cells.read()


def subroutine_if_bulky(function: Function) -> Function:
    """A `subroutine` where the arguments are many vectors, since a call then costs little beside the work."""
    outlined = subroutine(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        return (outlined if len(variables(arguments)) > _BULKY else function)(*arguments)

    return call  # type: ignore[return-value]


def subroutine(function: Function) -> Function:
    """Write a function once for each shape of its arguments and call it, instead of tracing it at each use.

    That keeps a kernel small and its compilation short. The function may use no traced value but its arguments.
    """

    def define(arguments: tuple[Any, ...]) -> tuple[str, str, Any]:
        module = listing()
        with module.new_function():
            formal = with_variables(arguments, iter(module.name, None))
            result = function(*formal)
            record = "{" + ", ".join(leaf.type() for leaf in variables(result)) + "}"
            packed = "poison"
            for position, leaf in enumerate(variables(result)):
                packed = compute(f"insertvalue {record} {packed}, {leaf.typed()}, {position}")
            do(f"ret {record} {packed}")
            name = module.label("@" + function.__name__.strip("<>"))
            parameters = ", ".join(leaf.typed() for leaf in variables(formal))
            module.close_function(f"internal fastcc {record} {name}({parameters})")
        return name, record, result

    @wraps(function)
    def call(*arguments: Any) -> Any:
        known, key = listing().subroutines, (function, shape(arguments), listing().modes)
        if key not in known:
            known[key] = define(arguments)
        name, record, result = known[key]
        actual = ", ".join(leaf.typed() for leaf in variables(arguments))
        packed = compute(f"call fastcc {record} {name}({actual})")
        positions = range(len(variables(result)))
        return with_variables(result, [compute(f"extractvalue {record} {packed}, {k}") for k in positions])

    return call  # type: ignore[return-value]
