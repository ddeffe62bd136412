"""What the driver needs from LLVM and Numba cannot say: raw pointers, kernels by slot, and Python calls."""

import re
from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, register_jitable

from . import calls, workspace

#: No reference counts and no exceptions, so that the code needs nothing of Numba's at run time.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
compiled = register_jitable(**_OPTIONS)


def _pointer_to(element: types.Type) -> Callable[[int], Any]:
    pointer = types.CPointer(element)

    @intrinsic
    def at(_typing: Any, _address: Any) -> Any:
        return pointer(types.intp), lambda context, builder, _, given: builder.inttoptr(
            given[0], context.get_value_type(pointer)
        )

    return at


doubles_at, singles_at = _pointer_to(types.float64), _pointer_to(types.float32)
integers_at, halves_at, bytes_at = (_pointer_to(types.int64), _pointer_to(types.int32), _pointer_to(types.uint8))


@intrinsic
def call_slot(_typing: Any, _slot: Any, _work: Any, _members: Any, _size: Any, _argument: Any) -> Any:
    """Call the kernel in a slot. False if compiling it raised."""

    def generate(_context: Any, builder: ir.IRBuilder, _signature: Any, given: Any) -> ir.Value:
        address = calls.fetch(builder, given[0])
        is_filled = builder.icmp_unsigned("!=", address, calls.WORD(0))
        with builder.if_then(is_filled, likely=True):
            calls.call_address(builder, address, ir.VoidType(), *given[1:])
        return is_filled

    return types.boolean(*[types.intp] * 5), generate


@intrinsic
def call_with(_typing: Any, _address: Any, _argument: Any) -> Any:
    """Call the C function of one pointer that is at an address."""

    def generate(context: Any, builder: ir.IRBuilder, _signature: Any, given: Any) -> ir.Value:
        calls.call_address(builder, given[0], ir.VoidType(), given[1])
        return context.get_dummy_value()

    return types.none(types.intp, types.intp), generate


@intrinsic
def clear_flags(_typing: Any) -> Any:
    """Where NumPy casts an operand, it turns any floating-point flag into a warning, whoever set it."""

    def generate(context: Any, builder: ir.IRBuilder, _signature: Any, _given: Any) -> ir.Value:
        calls.call_c(builder, workspace.CLEAR_FLAGS, ir.VoidType())
        return context.get_dummy_value()

    return types.none(), generate


def service(symbol: str) -> Callable[[int], bool]:
    """A call of the Python function that is provided under this symbol. It is False if that raised."""

    @intrinsic
    def call(_typing: Any, _argument: Any) -> Any:
        return types.boolean(types.intp), lambda _, builder, __, given: calls.call_python(builder, symbol, given[0])

    return call


def loop_text(loop: Callable[..., int], entry: str) -> str:
    """The LLVM text of a NumPy strided loop: (context, operands, length, strides, workspace) -> status."""
    integers = types.CPointer(types.intp)
    function = numba.cfunc(types.int32(types.intp, integers, integers, integers, types.intp), **_OPTIONS)(loop)
    return re.sub(f'@"?{re.escape(function.native_name)}"?', f"@{entry}", function.inspect_llvm())
