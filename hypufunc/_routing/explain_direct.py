"""The steps of a point on the direct path, for the explain command.

That path is one function with no kernels to stand in for. So it is compiled once more, with a log in which it notes
how far each of its lines got.
"""

import ctypes
from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from .._kernels.goal import TOLERANCE, within
from .._lanes.calls import write_function
from .._lanes.memory import Memory
from .._lanes.values import Index, Number
from .._native.cache import compiled
from .._native.slots import has_mask_registers
from . import direct
from .explain import MISSED, SERVED, Problem, Step
from .function import Function
from .preferences import LONGEST_DIRECT_CALL
from .reasons import NOT_VALID, name_of
from .watching import Results

#: The path asks for a line's preference before its validity.
_NOT_PREFERRED = "not preferred"
_WHOLE = "direct path"
#: The log has a row for each line: the number of its rules that held, and then its error and the parts of its value.
_ROW = 4
#: What the first of those stays if the point never comes to the line.
_UNREACHED = -1


def _write(function: Function, is_complex: bool, numbers: Memory, log: Memory) -> Index:
    def note(line: int, *items: Number) -> None:
        for k, item in enumerate(items):
            log.set_shared(line * _ROW + k, item)

    return direct.write(function, is_complex, numbers, Index.of(1), note)


@cache
def _with_log(function: Function, is_complex: bool) -> Callable[[int, int], int]:
    body, name = partial(_write, function, is_complex), f"logged_direct_{function.name}_{is_complex:d}"
    write = partial(
        write_function, width=direct.LANES, kinds=(Memory, Memory), body=body, has_masks=has_mask_registers()
    )
    return ctypes.CFUNCTYPE(*[ctypes.c_int64] * 3)(compiled(name, write))


def _steps(function: Function, point: Sequence[complex], length: int) -> list[Step]:
    *parameters, z = point
    is_complex = isinstance(z, complex)
    if any(isinstance(x, complex) for x in parameters):
        return [Step(_WHOLE, f"{NOT_VALID}: the parameters are complex")]
    if length > LONGEST_DIRECT_CALL[is_complex]:
        return [Step(_WHOLE, f"{_NOT_PREFERRED}: the call has over {LONGEST_DIRECT_CALL[is_complex]} points")]
    # After the inputs there is space for the value.
    numbers, log = np.array([*parameters, z.real, z.imag, 0, 0]), np.zeros((len(direct.LINES), _ROW))
    log[:, 0] = _UNREACHED
    is_served = _with_log(function, is_complex)(numbers.ctypes.data, log.ctypes.data)
    steps = []
    for line, (passed, error, real, imag) in zip(direct.LINES, log, strict=True):
        steps.append(step := Step(f"direct: {name_of(line.evaluate)}"))
        if passed == len(line.rules):
            results = np.array([[complex(real, imag)]]), np.zeros((1, 1), complex), np.array([[error]])
            step.outcome, step.results = MISSED, Results(*results, np.zeros((1, 1)))
        elif passed != _UNREACHED:
            rule = name_of(line.rules[int(passed)])
            step.outcome = f"{_NOT_PREFERRED if 'preferences.' in rule else NOT_VALID}: {rule} is false"
    if is_served:
        next(step for step in reversed(steps) if step.results).outcome = SERVED
    is_in_domain = log[0, 0] != _UNREACHED
    return steps if is_in_domain else [Step(_WHOLE, f"{NOT_VALID}: direct._is_in_domain is false, or c is a pole")]


def with_direct_path(function: Function, point: Sequence[complex], length: int, later: list[Problem]) -> list[Problem]:
    """The problems of a call at `length` copies of a point, given those that were recorded in the driver."""
    first, *others = later or [
        Problem(np.array([[*point, 0, 0, 0]], complex), within(TOLERANCE).tolerance, False, False, True)
    ]
    first.steps[:0] = _steps(function, point, length)
    return [first, *others]
