"""`show`: print values from compiled code, while it runs.

The text goes to `sys.stdout` through Python's C API. LLVM finds those functions in the process, but the build of
shipped kernels does not allow them, so a `show` that was left behind stops the build.
"""

from collections.abc import Iterator
from typing import Any

from .listing import compute, do, listing
from .memory import Memory
from .statements import only_if, steps
from .trees import Compound, variables
from .values import Index, Lanes, Mask, Value

_DECLARATIONS = (
    "declare void @PySys_WriteStdout(ptr, ...)",
    "declare i32 @PyGILState_Ensure()",
    "declare void @PyGILState_Release(i32)",
)


def _string(text: str) -> str:
    name, content = listing().label("@text"), text.encode() + b"\0"
    escaped = "".join(f"\\{byte:02x}" for byte in content)
    listing().declarations.add(f'{name} = private constant [{len(content)} x i8] c"{escaped}"')
    return f"ptr {name}"


def _printf(template: str, argument: str) -> None:
    do(f"call void (ptr, ...) @PySys_WriteStdout({_string(template)}, {argument})")


def _pieces(tree: Any) -> Iterator[str | Value]:
    """As the tree's `repr`, with a gap for each traced value."""
    if not isinstance(tree, (tuple, Compound)):
        yield tree if isinstance(tree, Value) else str(tree)
        return
    names = getattr(tree, "_fields", None)
    yield "(" if type(tree) is tuple else f"{type(tree).__name__}("
    for k, part in enumerate(tree if isinstance(tree, tuple) else tree.parts):
        yield (", " if k else "") + (f"{names[k]}=" if names else "")
        yield from _pieces(part)
    yield ")"


def _bits(x: Value, lane: Index) -> Index:
    """One lane of any value, as an integer."""
    if isinstance(x, Lanes):
        item = compute(f"extractelement {x.typed()}, {lane.typed()}")
        return Index(compute(f"bitcast double {item} to i64"))
    if isinstance(x, Mask):
        return x.bits().bit(lane)
    return x.address() if isinstance(x, Memory) else Index(x.name)


def _write(piece: str | Value, lane: Index) -> None:
    if isinstance(piece, str):
        _printf("%s", _string(piece))
    elif isinstance(piece, Lanes):
        _printf("%.17g", "double " + compute(f"extractelement {piece.typed()}, {lane.typed()}"))
    elif isinstance(piece, Mask):
        is_set = compute(f"trunc {_bits(piece, lane).typed()} to i1")
        _printf("%s", "ptr " + compute(f"select i1 {is_set}, {_string('True')}, {_string('False')}"))
    else:
        _printf("%#llx" if isinstance(piece, Memory) else "%lld", _bits(piece, lane).typed())


def show(label: str, *values: Any, only: Mask | bool = True) -> None:
    """Print `label[lane] values` for each lane in `only`. The values are numbers of any kind, masks, or tuples.

    A lane that would repeat the line of the lane before it is left out, so a single point prints a single line.
    """
    listing().declarations.update(_DECLARATIONS)
    wanted = Mask.of(only)
    for lane in steps(0, listing().width):
        before = (lane - 1) & (listing().width - 1)
        differences = Index.of(0)
        for x in variables((wanted, values)):
            differences = differences | (_bits(x, lane) ^ _bits(x, before))
        with only_if((_bits(wanted, lane) == 1) & ((lane == 0) | (differences != 0))):
            gil = compute("call i32 @PyGILState_Ensure()")
            shown = (piece for x in values for piece in (" ", *_pieces(x)))
            for piece in (f"{label}[", lane, "]", *shown, "\n"):
                _write(piece, lane)
            do(f"call void @PyGILState_Release(i32 {gil})")
