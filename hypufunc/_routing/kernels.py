"""Every kernel has a number; each flavour of it has a slot for its address, filled on first use."""

from collections.abc import Iterator

from .._kernels import relatives, table_building, table_summing
from .._kernels.layout import PADDING, Field, Function
from .._kernels.points import Call, Flavour, Kernel
from .._lanes.memory import Memory, write_function
from .._lanes.values import Index
from .._ufunc import cache, workspace
from .._ufunc.intrinsics import call_slot, compiled, integers_at
from . import ladder

KERNELS: list[Kernel] = []
FLAVOURS = [Flavour(field, gradient) for gradient in (False, True) for field in Field]
_FLAVOUR_COUNT = len(FLAVOURS)
#: Slot 0 is the driver's.
_FIRST_SLOT = 1


def _number(*kernels: Kernel) -> int:
    """The number of the first."""
    KERNELS.extend(kernels)
    return len(KERNELS) - len(kernels)


RUNG = _number(*(rung.kernel for rung in ladder.RUNGS))
SURVEY = _number(*ladder.SURVEYS)
SORT = _number(*table_summing.SORTERS)
BUILD = _number(*table_building.BUILDERS)
OWN_TABLE = _number(*table_summing.OWN)
SHARED_TABLE = _number(*table_summing.SHARED)
WIDE_TABLE = _number(*table_summing.SHARED_WIDE)
PREPARE_REGULARIZED = _number(relatives.PREPARE_REGULARIZED)
PREPARE_DERIVATIVE = _number(relatives.PREPARE_DERIVATIVE)
FINISH_VALUE = _number(relatives.FINISH_VALUE)
FINISH_PRODUCT = _number(relatives.FINISH_PRODUCT)
FINISH_LOGARITHM = _number(relatives.FINISH_LOGARITHM)


@compiled
def slot_of(number: int, field: int, gradient: bool) -> int:
    return _FIRST_SLOT + number * _FLAVOUR_COUNT + 3 * gradient + field


@compiled
def run(number: int, field: int, work: int, members: int, size: int, argument: int) -> bool:
    """Call a kernel on a list of points, given by its offset. False if compiling it raised."""
    gradient = integers_at(work)[workspace.FUNCTION] == Function.GRADIENT
    return call_slot(slot_of(number, field, gradient), work, work + 8 * members, size, argument)


@compiled
def run_listed(number: int, field: int, work: int, members: int, size: int, argument: int) -> bool:
    """As `run`, after filling the last vector with copies of the last point."""
    listed = integers_at(work + 8 * members)
    for k in range(PADDING):
        listed[size + k] = listed[size - 1]
    return run(number, field, work, members, size, argument)


def slots(with_gradient: bool) -> Iterator[int]:
    """All that can be reached."""
    for number, kernel in enumerate(KERNELS):
        for flavour in FLAVOURS:
            if not flavour.gradient or (with_gradient and kernel.has_gradient):
                yield slot_of(number, *flavour)


def address_of(slot: int) -> int:
    if slot < _FIRST_SLOT:
        return cache.function("driver", _write_driver)
    number, position = divmod(slot - _FIRST_SLOT, _FLAVOUR_COUNT)
    kernel, flavour = KERNELS[number], FLAVOURS[position]

    def write(entry: str) -> str:
        kinds = Memory, Memory, Index, Index
        width = (flavour.field is Field.REAL and kernel.real_width) or kernel.width
        return write_function(entry, width, kinds, lambda *given: kernel.write(Call(flavour, *given)))

    return cache.function(f"{kernel.name}_{flavour.field.name.lower()}{'_gradient' * flavour.gradient}", write)


def _write_driver(entry: str) -> str:
    from .driver import write  # only on an empty cache: it sets up all of Numba

    return write(entry)
