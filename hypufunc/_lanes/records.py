"""Records of 8-byte items with named fields, declared once for compiled code and for Python.

    class Pair(Record):
        count = Integer()
        items = Array(2)

`Pair(memory).count` writes the instructions that load the field, and `Pair.in_python(address).count` reads it now.
"""

from __future__ import annotations

import ctypes
from typing import Any, ClassVar, TypeVar

Self = TypeVar("Self", bound="Record")
#: The items in a cache line. An array of this length or more starts on one.
_LINE = 8


class HostMemory:
    """The part of `Memory` that fields use, for Python: it reads and writes at once, and traces nothing."""

    def __init__(self, address: int) -> None:
        self._address = address

    def __add__(self, offset: int) -> HostMemory:
        return HostMemory(self._address + 8 * offset)

    def __getitem__(self, offset: int) -> int:
        return ctypes.c_int64.from_address(self._address + 8 * offset).value

    def __setitem__(self, offset: int, value: int) -> None:
        ctypes.c_int64.from_address(self._address + 8 * offset).value = value

    def address(self) -> int:
        return self._address

    def shared(self, offset: int) -> float:
        return ctypes.c_double.from_address(self._address + 8 * offset).value

    def set_shared(self, offset: int, value: float) -> None:
        ctypes.c_double.from_address(self._address + 8 * offset).value = value


class Record:
    #: In items. A subclass goes on where its base ends.
    size: ClassVar[int] = 0

    def __init__(self, memory: Any) -> None:
        self.memory = memory

    @classmethod
    def in_python(cls: type[Self], address: int) -> Self:
        return cls(HostMemory(address))

    @classmethod
    def reserve(cls, length: int) -> int:
        """The offset of a new field."""
        offset = cls.size + (-cls.size % _LINE if length >= _LINE else 0)
        cls.size = offset + length
        return offset


class _Field:
    length = 1

    def __set_name__(self, owner: type[Record], _name: str) -> None:
        self.offset = owner.reserve(self.length)

    def __get__(self, record: Any, _owner: type) -> Any:
        return self if record is None else self.read(record.memory)

    def read(self, memory: Any) -> Any:
        raise NotImplementedError


class Integer(_Field):
    def read(self, memory: Any) -> Any:
        return memory[self.offset]

    def __set__(self, record: Record, value: Any) -> None:
        record.memory[self.offset] = value


class Real(_Field):
    """One float for all lanes."""

    def read(self, memory: Any) -> Any:
        return memory.shared(self.offset)

    def __set__(self, record: Record, value: Any) -> None:
        record.memory.set_shared(self.offset, value)


class Array(_Field):
    """Reading it gives the address of its first item."""

    def __init__(self, length: int) -> None:
        self.length = length

    def read(self, memory: Any) -> Any:
        return memory + self.offset
