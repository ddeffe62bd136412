"""Calls from compiled code into Python and NumPy.

Stored machine code may hold no address, but it may name symbols that are bound before it is loaded. `bind` makes
such a symbol, `call_c` calls Python's C API through one, and `service` makes a Python function callable.
"""

import ctypes
import sys
from collections.abc import Callable
from typing import Any

from .._lanes.calls import call, external
from .._lanes.memory import Memory
from .._lanes.values import Index, Mask, Value
from .flags import flags_kept

#: Those of Python's C API that compiled code calls, with the LLVM types of their results.
_FUNCTIONS = {
    "PyErr_Clear": "void",
    "PyErr_ExceptionMatches": "i32",
    "PyErr_NoMemory": "i64",
    "PyErr_Occurred": "i64",
    "PyErr_SetInterrupt": "void",
    "PyErr_WriteUnraisable": "void",
    "PyGILState_Ensure": "i32",
    "PyGILState_Release": "void",
    "PyLong_AsLongLongAndOverflow": "i64",
    "PyLong_FromLongLong": "i64",
    "PyMem_RawFree": "void",
    "PyMem_RawMalloc": "i64",
    "PyObject_CallObject": "i64",
    "PyTuple_New": "i64",
    "PyTuple_SetItem": "i32",
    "Py_DecRef": "void",
}
#: The address of each bound symbol.
symbols: dict[str, int] = {}


def forever(thing: Any) -> Any:
    """Keep an object alive even while Python shuts down, since C code holds only its address."""
    ctypes.pythonapi.Py_IncRef(ctypes.py_object(thing))
    return thing


def bind(name: str, address: int) -> Callable[[], Memory]:
    """Give an address a name. The function that is returned gives it to the code that is being written."""
    symbols[f"hypufunc_{name}"] = address
    return lambda: external(f"hypufunc_{name}")


def numpy_entry(table: str, entry: int) -> int:
    """The address of a function in `_ARRAY_API` or in `_UFUNC_API`."""
    kind = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    capsule = getattr(sys.modules["numpy._core._multiarray_umath"], table)
    entries = kind(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, None)
    return ctypes.cast(entries, ctypes.POINTER(ctypes.c_void_p))[entry]


def capsule(address: int, name: bytes) -> object:
    """A `PyCapsule`, in which Python hands an address to an extension module."""
    kind = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p)
    return kind(("PyCapsule_New", ctypes.pythonapi))(address, forever(name), None)


_BOUND = {
    name: bind(name, ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value or 0) for name in _FUNCTIONS
}


def call_c(name: str, *arguments: Value | int) -> Index:
    """Trace a call of one of `_FUNCTIONS`."""
    return call(_BOUND[name](), *arguments, result=_FUNCTIONS[name])


def with_gil(action: Callable[[], Index]) -> Index:
    """Trace the action with the GIL held, whether or not the thread had it."""
    state = call_c("PyGILState_Ensure")
    result = action()
    call_c("PyGILState_Release", state)
    return result


def service(name: str, function: Callable[[int], None]) -> Callable[[Index | int], Mask]:
    """A way for compiled code to call a Python function of one integer, with or without the GIL.

    The traced call gives a mask that tells whether the function raised. The exception is left set.
    """
    address = bind(name, id(forever(function)))

    def run(argument: Index | int) -> Index:
        arguments = call_c("PyTuple_New", 1)
        call_c("PyTuple_SetItem", arguments, 0, call_c("PyLong_FromLongLong", argument))
        with flags_kept(Mask.of(True)):  # or a kernel's constants could be computed, and cached, in the wrong mode
            result = call_c("PyObject_CallObject", address(), arguments)
        for reference in (arguments, result):
            call_c("Py_DecRef", reference)
        return result

    return lambda argument: with_gil(lambda: run(argument)).same(0)
