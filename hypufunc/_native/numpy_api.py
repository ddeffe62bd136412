"""Real `numpy.ufunc` objects, made through NumPy's C API.

The loops are of NumPy 2's kind, which unlike the older one has memory of its own for the length of a call
and can stop with an exception. The older list of types stays, and gives the same promotion as SciPy's.
"""

import ctypes
from collections.abc import Mapping
from ctypes import POINTER, PYFUNCTYPE, Structure, c_char_p, c_int, c_ssize_t, c_void_p, py_object
from functools import cache
from typing import Any

import numpy as np

from . import short_way
from .entrances import NO_FLOATINGPOINT_ERRORS
from .python_api import forever, numpy_entry

# From NumPy's __ufunc_api.h and dtype_api.h, and Python's object.h.
_FROM_FUNC_AND_DATA = 1  # the position of PyUFunc_FromFuncAndData in the API's table
_ADD_LOOP_FROM_SPEC = 43  # that of PyUFunc_AddLoopFromSpec
_NO_IDENTITY = -1  # PyUFunc_None
_NO_CASTING = 0  # NPY_NO_CASTING
_GET_LOOP = 3  # NPY_METH_get_loop
_HAS_VECTORCALL = 1 << 11  # Py_TPFLAGS_HAVE_VECTORCALL
#: The header of every Python object, whose size depends on the build.
_HEAD = ("head", ctypes.c_byte * object.__basicsize__)


class _Ufunc(Structure):
    """The start of `PyUFuncObject`."""

    _fields_ = (
        _HEAD,
        *((name, c_int) for name in ("nin", "nout", "nargs", "identity")),
        *((name, c_void_p) for name in ("functions", "data")),
        *((name, c_int) for name in ("ntypes", "reserved")),
        *((name, c_void_p) for name in ("name", "types")),
    )


class _Type(Structure):
    """The start of `PyTypeObject`."""

    _fields_ = (
        _HEAD,
        *((name, c_ssize_t) for name in ("size", "name", "basicsize", "itemsize", "dealloc", "vectorcall_offset")),
    )


class _Slot(Structure):
    """`PyType_Slot`. A list of them ends in one of zeros."""

    _fields_ = (("slot", c_int), ("function", c_void_p))


class _Spec(Structure):
    """`PyArrayMethod_Spec`."""

    _fields_ = (
        ("name", c_char_p),
        *((name, c_int) for name in ("nin", "nout", "casting", "flags")),
        ("dtypes", POINTER(py_object)),
        ("slots", POINTER(_Slot)),
    )


def _api(entry: int, result: Any, *arguments: Any) -> Any:
    """A function of NumPy's ufunc API, with these C types."""
    return PYFUNCTYPE(result, *arguments)(numpy_entry("_UFUNC_API", entry))


def _construct(lists: list[int | None], length: int, nin: int, nout: int, name: str, doc: str) -> np.ufunc:
    """`lists` are the addresses of the older loops' functions, data and types."""
    construct = _api(_FROM_FUNC_AND_DATA, py_object, *[c_void_p] * 3, *[c_int] * 4, c_char_p, c_char_p, c_int)
    return forever(construct(*lists, length, nin, nout, _NO_IDENTITY, forever(name.encode()), forever(doc.encode()), 0))


def _address_of(array: Any) -> int:
    return ctypes.addressof(forever(array))


@cache
def _check_layout() -> None:
    """Have NumPy fill each field that `make_ufunc` writes, and read it back."""
    types = ctypes.create_string_buffer(bytes(np.dtype(code).num for code in "ddffDD"))
    lists: list[int | None] = [_address_of((c_void_p * 3)()), _address_of((c_void_p * 3)()), _address_of(types)]
    probe = _Ufunc.from_address(id(_construct(lists, 3, 1, 1, "probe", "")))
    if [probe.functions, probe.data, probe.types, probe.ntypes] != [*lists, 3]:
        raise ImportError(f"hypufunc does not know the ufuncs of NumPy {np.__version__}")


def make_ufunc(name: str, doc: str, get_loops: Mapping[str, int]) -> np.ufunc:
    """`get_loops` has the address of a `PyArrayMethod_GetLoop` for each signature, in the order of promotion."""
    _check_layout()
    nin, nout = map(len, next(iter(get_loops)).split("->"))
    # Given the types now, NumPy would add loops of the older kind for them.
    ufunc = _construct([None] * 3, 0, nin, nout, name, doc)
    fields = _Ufunc.from_address(id(ufunc))
    dtypes = [list(map(np.dtype, signature.replace("->", ""))) for signature in get_loops]
    fields.types = _address_of(ctypes.create_string_buffer(bytes(dtype.num for loop in dtypes for dtype in loop)))
    fields.functions = fields.data = _address_of((c_void_p * len(dtypes))())
    fields.ntypes = len(dtypes)
    add_loop = _api(_ADD_LOOP_FROM_SPEC, c_int, py_object, POINTER(_Spec))
    for loop, address in zip(dtypes, get_loops.values(), strict=True):
        kinds: list[Any] = [type(dtype) for dtype in loop]
        classes, slots = (py_object * len(loop))(*kinds), (_Slot * 2)(_Slot(_GET_LOOP, address))
        add_loop(ufunc, _Spec(name.encode(), nin, nout, _NO_CASTING, NO_FLOATINGPOINT_ERRORS, classes, slots))
    return ufunc


def call_through(ufunc: np.ufunc, address: int) -> None:
    """Have Python call this function in place of NumPy's own, through the ufunc's vectorcall field (PEP 590).

    Where that field is not as expected, the ufunc stays as it is, and only short calls are slower.
    """
    kind = _Type.from_address(id(np.ufunc))
    is_known = np.ufunc.__flags__ & _HAS_VECTORCALL and kind.basicsize == np.ufunc.__basicsize__
    if is_known and 0 < kind.vectorcall_offset < kind.basicsize:
        own, numpys = (c_void_p.from_address(id(x) + kind.vectorcall_offset) for x in (ufunc, np.hypot))
        if own.value and own.value == numpys.value:
            short_way.general_call.value, own.value = own.value, address
