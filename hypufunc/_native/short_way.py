"""Python's vectorcall for four numbers or short vectors. NumPy would spend longer on them than the points take.

Any other call goes on to NumPy: one with keywords, other types, subclasses, or operands to cast or to broadcast.
"""

import ctypes
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._lanes.calls import call, leave
from .._lanes.memory import Memory, on_stack
from .._lanes.records import Integer, Record
from .._lanes.statements import Cell, only_if, steps
from .._lanes.values import Index, Mask, choose_index
from .python_api import bind, call_c, forever, numpy_entry

_ARGUMENT_COUNT = (1 << 63) - 1
#: From NumPy's __multiarray_api.h.
_ARRAY_SCALAR, _ARRAY_NEW = 60, 93
_INPUTS = 4
#: Beyond this length NumPy lets other threads run meanwhile.
_LONGEST = 500

_make_scalar = bind("make_scalar", numpy_entry("_ARRAY_API", _ARRAY_SCALAR))
_make_array = bind("make_array", numpy_entry("_ARRAY_API", _ARRAY_NEW))
_KINDS = (int, float, np.float64, complex, np.complex128, np.ndarray)
_TYPES = {kind: bind(f"type_{kind.__name__}", id(kind)) for kind in _KINDS}
_REAL, _COMPLEX = (bind(f"dtype_{kind.__name__}", id(forever(np.dtype(kind)))) for kind in (float, complex))
#: NumPy's own way to call a ufunc.
general_call = forever(ctypes.c_void_p())
_general_call = bind("general_call", ctypes.addressof(general_call))
#: Read at run time, since builds of Python differ in it and share the shipped code.
_type_offset = bind("type_offset", ctypes.addressof(forever(ctypes.c_int64(object.__basicsize__ // 8 - 1))))


class _Object(Record):
    """A Python object, from its type on."""

    kind = Integer()

    def __init__(self, memory: Memory) -> None:
        super().__init__(memory + _type_offset()[0])


class _Number(_Object):
    real = Integer()
    imag = Integer()


class _Array(_Object):
    """The start of `PyArrayObject_fields`, which is part of NumPy's binary interface."""

    data = Integer()
    #: A C int, and padding.
    dimensions = Integer()
    shape = Integer()
    strides = Integer()
    _base = Integer()
    dtype = Integer()


class _Dtype(_Object):
    """The same of `PyArray_Descr`. An unpickled array has a copy of the usual one."""

    _scalar_type = Integer()
    #: Its kind, character, byte order and number.
    codes = Integer()


class _Operands:
    """A number, or an array of no dimension, is copied. It then serves as a real or as a complex operand."""

    def __init__(self, arguments: tuple[Any, ...]) -> None:
        self._arguments, self.numbers = arguments, on_stack(2 * _INPUTS + 2)
        self.addresses, self.strides = on_stack(_INPUTS + 1), on_stack(_INPUTS + 1)
        #: A bit for each input that is so; and the vectors' length, or 0.
        self.are_complex, self.are_vectors, self.length = Cell(0), Cell(0), Cell(0)

    def require(self, condition: Mask) -> None:
        with only_if(~condition):
            leave(call(Memory.at(_general_call()[0]), *self._arguments))

    def take(self, k: Index, given: Memory) -> None:
        place, number = self.numbers + 2 * k, _Number(given)
        self.addresses[k], self.strides[k], place[1] = place.address(), 0, 0
        is_a = {kind: number.kind.same(address().address()) for kind, address in _TYPES.items()}
        is_real, is_complex = is_a[float] | is_a[np.float64], is_a[complex] | is_a[np.complex128]
        self.require(is_real | is_complex | is_a[int] | is_a[np.ndarray])
        with only_if(is_real | is_complex):
            place[0] = number.real
        with only_if(is_complex):
            place[1], self.are_complex.value = number.imag, self.are_complex.value | Index.of(1) << k
        with only_if(is_a[int]):
            place.set_shared(0, call_c("PyLong_AsLongLongAndOverflow", given, place + 1).as_lanes())
            self.require(place[1].same(0))
        with only_if(is_a[np.ndarray]):
            self._take_array(k, _Array(given), place)

    def _take_array(self, k: Index, array: _Array, place: Memory) -> None:
        codes, dimensions = _Dtype(Memory.at(array.dtype)).codes, array.dimensions & (1 << 32) - 1
        is_real, is_complex = (codes.same(_Dtype(usual()).codes) for usual in (_REAL, _COMPLEX))
        self.require((is_real | is_complex) & (dimensions <= 1) & (array.data & 7).same(0))
        self.are_complex.value |= is_complex.as_index() << k
        with only_if(dimensions.same(0)):
            place[0] = Memory.at(array.data)[0]
            with only_if(is_complex):
                place[1] = Memory.at(array.data)[1]
        with only_if(dimensions > 0):
            length, so_far = Memory.at(array.shape)[0], self.length.value
            self.require((length > 0) & (length <= _LONGEST) & (so_far.same(0) | so_far.same(length)))
            self.addresses[k], self.strides[k] = array.data, Memory.at(array.strides)[0]
            self.length.value, self.are_vectors.value = length, self.are_vectors.value | Index.of(1) << k


def _one_point(entrance: Memory, numbers: Memory, is_complex: bool) -> Index:
    """A NumPy scalar, or 0 if an exception is set. `numbers` has two places for each input, and the entrance one."""
    places = [0, 2, 4, 6] + [7] * is_complex
    own = on_stack(len(places) + 2)
    for k, place in enumerate(places):
        own[k] = numbers[place]
    with only_if(~call(entrance, own, 0).same(0)):
        leave(0)
    return call(_make_scalar(), own + len(places), (_COMPLEX if is_complex else _REAL)().address(), 0)


def write(
    run: Memory,
    slot_of: Mapping[str, int],
    point_of: Mapping[str, Memory],
    *arguments: Any,
) -> Index:
    """The body of a vectorcall, whose `arguments` are the ufunc, its operands, their count and the keywords.

    `run` takes a loop's slot, its context, operands, length and strides. `slot_of` has the loops by the types of their
    inputs, and `point_of` has the entrances for one point, if the ufunc has any.
    """
    _, given, count, keywords = arguments
    operands, length = _Operands(arguments), on_stack(1)
    operands.require((count & _ARGUMENT_COUNT).same(_INPUTS) & keywords.address().same(0))
    for k in steps(0, _INPUTS):
        operands.take(k, Memory.at(given[k]))
    are_complex, is_vector = operands.are_complex.value, operands.length.value > 0
    is_real, has_real_parameters = are_complex.same(0), (are_complex & 0b0111).same(0)

    def by_types(real: int, complex_z: int, all_complex: int) -> Index:
        return choose_index(is_real, real, choose_index(has_real_parameters, complex_z, all_complex))

    operands.require((by_types(0, 0b1000, 0b1111) & ~are_complex & operands.are_vectors.value).same(0))
    if point_of:
        with only_if(~is_vector & is_real):
            leave(_one_point(point_of["dddd"], operands.numbers, is_complex=False))
        with only_if(~is_vector & has_real_parameters):
            leave(_one_point(point_of["dddD"], operands.numbers, is_complex=True))
    number, array = operands.numbers + 2 * _INPUTS, Cell(0)
    length[0] = choose_index(is_vector, operands.length.value, 1)
    operands.addresses[_INPUTS], operands.strides[_INPUTS] = number.address(), choose_index(is_real, 8, 16)
    with only_if(is_vector):
        code = choose_index(is_real, np.dtype(float).num, np.dtype(complex).num)
        array.value = call(_make_array(), _TYPES[np.ndarray](), 1, length, code, 0, 0, 0, 0, 0)
        with only_if(array.value.same(0)):
            leave(0)
        operands.addresses[_INPUTS] = _Array(Memory.at(array.value)).data
    slot = by_types(slot_of["dddd"], slot_of["dddD"], slot_of["DDDD"])
    # The floating-point flags must be kept: an object loop around this call, as in `np.vectorize`, reads them.
    with only_if(~call(run, slot, 1, operands.addresses, length, operands.strides).same(0)):
        call_c("Py_DecRef", array.value)
        leave(0)
    with only_if(is_vector):
        leave(array.value)
    return call(_make_scalar(), number, choose_index(is_real, _REAL().address(), _COMPLEX().address()), 0)
