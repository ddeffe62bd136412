"""A kernel is a compiled function of a frame, a list of its points, their number and one more integer."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from .._lanes.memory import Memory
from .._lanes.values import Index
from .._native import slots
from .._native.machine import vector_width
from .frame import Field, Frame

#: Each lane's place takes an integer register, and with more lanes the places spill.
_FETCHED_LANES = 8
#: A call of a few points waits for each step, and Intel's processors finish a step on four lanes sooner than on eight.
NARROW_LANES = 4


class Specialization(NamedTuple):
    """What a kernel is compiled for."""

    field: Field
    gradient: bool


SPECIALIZATIONS = tuple(Specialization(field, gradient) for gradient in (False, True) for field in Field)
#: The first few, which a kernel's narrow form has.
NARROW_SPECIALIZATIONS = SPECIALIZATIONS[: Field.COMPLEX]


def specialization_number(frame: Frame) -> Index:
    """The place of the frame's specialization in `SPECIALIZATIONS`."""
    return frame.field + frame.wants_gradient * len(Field)


class Call(NamedTuple):
    """The arguments of a kernel."""

    specialization: Specialization
    frame: Frame
    members: Memory
    size: Index
    argument: Index


class Kernel:
    """Each specialization has a slot, from `slot` on, and is compiled when a point first needs it.

    Its width is a fixed number of `lanes`, or else so many `vectors`: `real_vectors` for real z, which takes half the
    registers, and one for the gradient. A kernel that `fetches` each lane's data from a place of its own takes no more
    than `_FETCHED_LANES`. A rung that `is_wide` can give more digits than float64 has. One that
    `has_narrow_form` is compiled again, from `narrow_slot` on, for short calls.
    """

    def __init__(
        self,
        name: str,
        write: Callable[[Call], None],
        *,
        vectors: int = 1,
        real_vectors: int = 0,
        lanes: int = 0,
        fetches: bool = False,
        fields: tuple[Field, ...] = tuple(Field),
        is_wide: bool = True,
        has_value: bool = True,
        has_gradient: bool = True,
        has_narrow_form: bool = False,
    ) -> None:
        self.name, self.is_wide, self._write = name, is_wide, write
        self.specializations = [
            x for x in SPECIALIZATIONS if x.field in fields and (has_gradient if x.gradient else has_value)
        ]

        def width_of(specialization: Specialization) -> int:
            count = 1 if specialization.gradient else (specialization.field is Field.REAL and real_vectors) or vectors
            width = lanes or vector_width() * count
            return min(width, _FETCHED_LANES) if fetches else width

        self.slot = self.narrow_slot = min(
            [self._reserve(name, specialization, width_of(specialization)) for specialization in SPECIALIZATIONS]
        )
        if has_narrow_form and width_of(SPECIALIZATIONS[0]) > NARROW_LANES:
            self.narrow_slot = min([self._reserve(f"{name}_narrow", x, NARROW_LANES) for x in NARROW_SPECIALIZATIONS])

    def _reserve(self, name: str, specialization: Specialization, width: int) -> int:
        if specialization not in self.specializations:
            return slots.skip()
        label = f"{name}_{specialization.field.name.lower()}{'_gradient' * specialization.gradient}"
        return slots.reserve(label, width, (Memory, Memory, Index, Index), partial(self._body, specialization))

    def _body(
        self, specialization: Specialization, frame: Memory, members: Memory, size: Index, argument: Index
    ) -> None:
        self._write(Call(specialization, Frame(frame), members, size, argument))
