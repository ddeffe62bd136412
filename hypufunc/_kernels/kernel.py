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
#: Those that a kernel's narrow form has: values with real parameters.
NARROW_SPECIALIZATIONS = SPECIALIZATIONS[: Field.COMPLEX]


def specialization_number(frame: Frame) -> Index:
    """The place of the frame's specialization in `SPECIALIZATIONS`."""
    return frame.field + frame.wants_gradient * len(Field)


class Call(NamedTuple):
    """The arguments of a kernel."""

    specialization: Specialization
    frame: Frame
    #: The places of its points in the frame's rows, and their number.
    members: Memory
    size: Index
    #: Each kernel gives it a meaning of its own. For a rung it is the rank.
    argument: Index


class Kernel:
    """`write` traces its body. It is compiled once for each specialization, when a point first needs that.

    The specializations have consecutive slots, from `slot` on. The options:

    - `vectors`: its width, in the processor's vectors. Two hide the latency of a long chain of steps, but need twice
      the registers, so a gradient always takes one.
    - `real_vectors`: the same for real z alone, which needs half the registers.
    - `lanes`: a fixed width instead.
    - `fetches`: each lane reads from an address of its own, which limits the width to `_FETCHED_LANES`.
    - `fields`, `has_value`, `has_gradient`: which specializations it has.
    - `is_wide`: as a rung, it can give more digits than float64 has.
    - `has_narrow_form`: it is compiled again with `NARROW_LANES`, from `narrow_slot` on, for short calls.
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
