"""The processor's floating-point flags.

Where NumPy casts an operand, it turns any flag into a warning, whoever set it. So a loop must leave them as it
found them: kernels overflow on purpose, and NumPy's own casts may have set some.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from .._lanes.calls import call
from .._lanes.listing import compute, do
from .._lanes.memory import on_stack
from .._lanes.statements import Cell, only_if
from .._lanes.values import Mask
from .python_api import bind, numpy_entry

#: `PyUFunc_getfperr` returns the flags, and clears them.
_take_flags = bind("take_flags", numpy_entry("_UFUNC_API", 28))
#: For each of its bits, a division that sets the flag: division by zero, overflow, underflow, invalid.
_DIVISIONS = ((1, 0), (1e300, 1e-300), (1e-300, 1e300), (0, 0))


def _divide(numerator: float, denominator: float) -> None:
    """Through volatile memory, so that LLVM neither folds it nor moves it."""
    place = on_stack(2)
    place.set_shared(0, numerator)
    place.set_shared(1, denominator)
    x, y = (compute(f"load volatile double, {(place + k).typed()}") for k in range(2))
    do(f"store volatile double {compute(f'fdiv double {x}, {y}')}, {place.typed()}")


@contextmanager
def flags_kept(is_wanted: Mask) -> Iterator[None]:
    before = Cell(0)
    with only_if(is_wanted):
        before.value = call(_take_flags(), result="i32")
    yield
    with only_if(is_wanted):
        call(_take_flags(), result="i32")
    for bit, division in enumerate(_DIVISIONS):
        with only_if(before.value.bit(bit) > 0):
            _divide(*division)
