"""Why the ladder passes a point over a line.

A masked pass keeps one bit for each rung: valid, preferred and past the gate, all in one. To tell those apart, the
line's own tests are traced once more, into a function that stores each answer. It is compiled when first needed.
"""

import ctypes
import linecache
import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from .._kernels.frame import Frame
from .._kernels.kernel import NARROW_LANES, Call, Specialization
from .._kernels.masked_pass import Line, Stage, Test
from .._kernels.points import Points
from .._lanes.calls import write_function
from .._lanes.memory import Memory
from .._lanes.values import Index, Mask
from .._methods.conditions import Conditions
from .._native.cache import compiled
from .._numerics.precision import Precision
from .watching import View

NOT_VALID = "not valid"
NOT_PREFERRED = "valid, but not preferred"
#: The length of the result of `_tests_of`.
_TESTS_OF_A_LINE = 4


def _tests_of(line: Line) -> list[tuple[Test | None, str]]:
    """All that the masked pass asks of a point for this line, each with what it means if it fails."""
    on_grid = None if line.takes_tiny_parts else vars(Conditions)["is_on_grid"].func
    return [
        (on_grid, NOT_VALID),
        (line.is_valid, NOT_VALID),
        (line.gate, NOT_PREFERRED),
        (line.is_preferred, NOT_PREFERRED),
    ]


def name_of(function: Any) -> str:
    """As it can be found in the source: by its module and its name, or for a lambda by its body."""
    keywords, function = getattr(function, "keywords", {}), getattr(function, "func", function)
    module, name = function.__module__.rpartition(".")[2], getattr(function, "__name__", type(function).__name__)
    if name == "<lambda>":
        source = linecache.getline(function.__code__.co_filename, function.__code__.co_firstlineno)
        return " or ".join(re.findall(r"lambda \w+: ([^,\]\n]+)", source)) or f"a lambda in {module}"
    return f"{module}.{name}" + "".join(f", {keyword}" for keyword in keywords)


def _write(stage: Stage, specialization: Specialization, frame: Memory, member: Index, answers: Memory) -> None:
    call = Call(specialization, Frame(frame), answers, Index.of(1), Index.of(0))
    point = Points(call, [member] * NARROW_LANES, Index.of(0)).conditions()
    for k, line in enumerate(stage.lines):
        if specialization in line.kernel.specializations:
            for j, (test, _) in enumerate(_tests_of(line)):
                answers[_TESTS_OF_A_LINE * k + j] = Mask.of(test(point) if test else True).as_index()


@cache
def _tests(stage: Stage, specialization: Specialization) -> Callable[[int, int, int], int]:
    name = f"reasons_{stage.masked_pass.name}_{specialization.field:d}_{specialization.gradient:d}"
    body = partial(_write, stage, specialization)
    write = partial(write_function, width=NARROW_LANES, kinds=(Memory, Index, Memory), body=body)
    return ctypes.CFUNCTYPE(*[ctypes.c_int64] * 4)(compiled(name, write))


def _reason(line: Line, view: View, answers: Sequence[int]) -> str:
    if view.specialization not in line.kernel.specializations:
        kinds = {x.gradient for x in line.kernel.specializations}
        lacking = "gradient" if view.specialization.gradient else "kernel for values"
        return (
            f"{NOT_VALID}: it has no {'kernel for these types' if view.specialization.gradient in kinds else lacking}"
        )
    if not line.kernel.is_wide and view.frame.tolerance <= Precision.DOUBLE.unit:
        return f"{NOT_VALID}: the tolerance needs double-double"
    for (test, meaning), holds in zip(_tests_of(line), answers, strict=True):
        if test and not holds:
            return f"{meaning}: {name_of(test)} is false"
    # These tests are compiled apart from the masked pass, and may round in another way.
    return "on the very edge of its tests"


def of_stage(stage: Stage, view: View, member: int) -> list[str]:
    """For each line of the stage, the reason that holds if the masked pass has left it out."""
    answers = np.zeros((len(stage.lines), _TESTS_OF_A_LINE), np.int64)
    _tests(stage, view.specialization)(view.address, member, answers.ctypes.data)
    return [_reason(line, view, row) for line, row in zip(stage.lines, answers.tolist(), strict=True)]
