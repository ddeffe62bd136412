"""Real `numpy.ufunc` objects, made through NumPy's C API.

The loops are of NumPy 2's kind, which unlike the older one has memory of its own for the length of a call
and can stop with an exception. They are added on the first call, so
that the import compiles nothing. The older list of types stays, and gives the same promotion as SciPy's.
"""

import _thread
import ctypes
import sys
import threading
from collections.abc import Sequence
from ctypes import POINTER, PYFUNCTYPE, Structure, c_char_p, c_int, c_void_p, py_object
from typing import Any

import llvmlite.binding as llvm
import numpy as np
from llvmlite import ir

from . import cache, calls, workspace

# From NumPy's __ufunc_api.h and dtype_api.h.
_FROM_FUNC_AND_DATA, _CLEAR_FLAGS, _ADD_LOOP_FROM_SPEC = 1, 27, 43
_NO_IDENTITY, _NO_CASTING, _GET_LOOP, _NO_FLOATINGPOINT_ERRORS = -1, 0, 3, 2
_RESOLVER = PYFUNCTYPE(c_int, c_void_p, c_int, c_void_p, c_void_p, c_void_p)


class _Ufunc(Structure):
    """The start of `PyUFuncObject`."""

    _fields_ = (
        ("head", ctypes.c_byte * object.__basicsize__),
        *((name, c_int) for name in ("nin", "nout", "nargs", "identity")),
        *((name, c_void_p) for name in ("functions", "data")),
        *((name, c_int) for name in ("ntypes", "reserved")),
        *((name, c_void_p) for name in ("name", "types", "doc", "ptr", "obj", "userloops")),
        *((name, c_int) for name in ("core_enabled", "core_num_dim_ix")),
        *((name, c_void_p) for name in ("core_num_dims", "core_dim_ixs", "core_offsets", "core_signature")),
        ("type_resolver", c_void_p),
    )


class _Slot(Structure):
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
    pointer_of = PYFUNCTYPE(c_void_p, py_object, c_char_p)(("PyCapsule_GetPointer", ctypes.pythonapi))
    capsule = sys.modules["numpy._core._multiarray_umath"]._UFUNC_API
    return PYFUNCTYPE(result, *arguments)(ctypes.cast(pointer_of(capsule, None), POINTER(c_void_p))[entry])


llvm.add_symbol(workspace.CLEAR_FLAGS, ctypes.cast(_api(_CLEAR_FLAGS, None), c_void_p).value)


def _forever(thing: Any) -> Any:
    """NumPy keeps only a pointer to it."""
    ctypes.pythonapi.Py_IncRef(py_object(thing))
    return thing


def _get_loop_text(entry: str, size: int, function: int, signature: str) -> str:
    """`PyArrayMethod_GetLoop`, which NumPy runs once for each call of the ufunc."""
    module, word = ir.Module(), calls.WORD
    out = word.as_pointer()
    kinds = [calls.POINTER, calls.INT, calls.INT, calls.POINTER, out, out, calls.INT.as_pointer()]
    get_loop = ir.Function(module, ir.FunctionType(calls.INT, kinds), entry)
    builder = ir.IRBuilder(get_loop.append_basic_block())

    def give(address: ir.Value, place: ir.Value) -> None:
        with builder.if_then(builder.icmp_unsigned("==", address, word(0))):
            builder.ret(calls.INT(-1))
        builder.store(address, place)

    loop, memory, flags = get_loop.args[4:]
    give(calls.fetch(builder, word(workspace.DRIVER_SLOT)), loop)
    give(builder.ptrtoint(calls.open_workspace(builder, size, function, signature[0], signature[3]), word), memory)
    builder.store(calls.INT(_NO_FLOATINGPOINT_ERRORS), flags)
    builder.ret(calls.INT(0))
    return str(module)


def _add_loop(ufunc: np.ufunc, size: int, function: int, signature: str) -> None:
    name = f"open_{int(function)}_{workspace.TYPE_CODES[signature[0]]}_{workspace.TYPE_CODES[signature[3]]}"
    address = cache.function(name, lambda entry: _get_loop_text(entry, size, function, signature))
    classes: list[Any] = [type(np.dtype(code)) for code in signature.replace("->", "")]
    dtypes = (py_object * ufunc.nargs)(*classes)
    slots = (_Slot * 2)(_Slot(_GET_LOOP, address))
    spec = _Spec(name.encode(), ufunc.nin, ufunc.nout, _NO_CASTING, _NO_FLOATINGPOINT_ERRORS, dtypes, slots)
    _api(_ADD_LOOP_FROM_SPEC, c_int, py_object, POINTER(_Spec))(ufunc, spec)


def make_ufunc(name: str, doc: str, signatures: Sequence[str], size: int, function: int) -> np.ufunc:
    """A ufunc that hands the driver a workspace of `size` items. Its first and fourth types describe a loop."""
    inputs, outputs = map(len, signatures[0].split("->"))
    construct = _api(_FROM_FUNC_AND_DATA, py_object, *[c_void_p] * 3, *[c_int] * 4, c_char_p, c_char_p, c_int)
    label, text = _forever(name.encode()), _forever(doc.encode())
    ufunc = _forever(construct(None, None, None, 0, inputs, outputs, _NO_IDENTITY, label, text, 0))
    fields = _Ufunc.from_address(id(ufunc))
    if (fields.nargs, ctypes.string_at(fields.name)) != (inputs + outputs, label):
        raise ImportError(f"hypufunc does not know the ufuncs of NumPy {np.__version__}")
    numbers = bytes(np.dtype(code).num for code in "".join(signatures).replace("->", ""))
    fields.types = ctypes.addressof(_forever(ctypes.create_string_buffer(numbers)))
    fields.functions = fields.data = ctypes.addressof(_forever((c_void_p * len(signatures))()))
    fields.ntypes = len(signatures)
    resolver, missing = fields.type_resolver, list(signatures)

    def add_loops() -> None:
        with cache.lock:
            while missing:
                _add_loop(ufunc, size, function, missing[0])
                del missing[0]
            fields.type_resolver = resolver

    @_RESOLVER
    def resolve(*arguments: int) -> int:
        """NumPy asks this when no loop matches. It hands NumPy's own resolver every later question."""
        try:
            add_loops()
        except KeyboardInterrupt:
            # No exception can leave a ctypes callback, so the interrupt is sent again.
            threading.Timer(0.2, _thread.interrupt_main).start()
            add_loops()
        return _RESOLVER(resolver)(*arguments)

    fields.type_resolver = ctypes.cast(_forever(resolve), c_void_p).value
    return ufunc
