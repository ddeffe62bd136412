"""Calls of the ufuncs inside `numba.njit`: the caller's code runs the same loop that NumPy does.

A ufunc is overloaded. The overload picks a loop by the arguments' types, casts them, and calls one of the functions of
`entrances`. It finds that function through a table with a fixed name, so the caller's code holds no address and can be
cached. A ufunc may have up to seven inputs, and one output or four of one type.

This module alone uses private parts of Numba. `numba_support` stands between it and the rest.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, errors
from numba.core.targetconfig import ConfigStack
from numba.core.typing.templates import infer_global, make_overload_template
from numba.extending import intrinsic, overload
from numba.np.numpy_support import as_dtype, from_dtype

from .entrances import POINT_FUNCTION, POINT_SIGNATURES, Request, type_numbers
from .jit import declare_symbols
from .slots import NUMBA_ENTRANCE

_WORD = ir.IntType(64)
_MOST_INPUTS = 7

declare_symbols()


class _Call(NamedTuple):
    """What is known of a call when its caller is compiled."""

    function: int
    signature: str
    cannot_raise: bool

    def kinds(self) -> tuple[list[types.Type], list[types.Type]]:
        """Numba's types of the loop's inputs, and of its outputs."""
        inputs, outputs = ([from_dtype(np.dtype(code)) for code in codes] for codes in self.signature.split("->"))
        return inputs, outputs


def _call_entrance(context: Any, builder: ir.IRBuilder, symbol: str, position: int, *arguments: ir.Value) -> None:
    """Call the function at a position in a table, and pass on its exception."""
    table = builder.module.globals.get(symbol) or ir.GlobalVariable(builder.module, _WORD, symbol)
    signature = ir.FunctionType(_WORD, [x.type for x in arguments])
    address = builder.load(builder.gep(table, [_WORD(position)]))
    status = builder.call(builder.inttoptr(address, signature.as_pointer()), arguments)
    with builder.if_then(cgutils.is_not_null(builder, status), likely=False):
        context.call_conv.return_exc(builder)


def _call_loop(
    context: Any, builder: ir.IRBuilder, call: _Call, places: list[ir.Value], length: ir.Value, strides: list[ir.Value]
) -> None:
    request = [0] * Request.size
    request[Request.function.offset] = call.function
    request[Request.parameter_type.offset], request[Request.z_type.offset] = type_numbers(call.signature)
    lists = [builder.ptrtoint(place, _WORD) for place in places], [length], strides, [_WORD(x) for x in request]
    pointers = [cgutils.alloca_once_value(builder, cgutils.pack_array(builder, items)) for items in lists]
    _call_entrance(context, builder, "hypufunc_slots", NUMBA_ENTRANCE, _WORD(int(call.cannot_raise)), *pointers)


def _on_numbers(call: _Call) -> Callable[..., Any]:
    """The implementation for arguments that are all numbers."""
    inputs, outputs = call.kinds()
    result = outputs[0] if len(outputs) == 1 else types.Tuple(outputs)

    @intrinsic
    def run(_typing: Any, given: Any) -> Any:
        def generate(context: Any, builder: ir.IRBuilder, _signature: Any, arguments: Any) -> ir.Value:
            record = ir.LiteralStructType([context.get_value_type(kind) for kind in inputs + outputs])
            numbers = cgutils.alloca_once(builder, record)
            places = [cgutils.gep_inbounds(builder, numbers, 0, k) for k in range(len(record))]
            for k, value in enumerate(cgutils.unpack_tuple(builder, arguments[0])):
                builder.store(context.cast(builder, value, given[k], inputs[k]), places[k])
            if call.function == POINT_FUNCTION and call.signature in POINT_SIGNATURES:
                position = POINT_SIGNATURES.index(call.signature)
                _call_entrance(context, builder, "hypufunc_points", position, numbers, _WORD(int(call.cannot_raise)))
            else:
                _call_loop(context, builder, call, places, _WORD(1), [_WORD(0)] * len(places))
            values = [builder.load(place) for place in places[len(inputs) :]]
            return values[0] if len(values) == 1 else context.make_tuple(builder, result, values)

        return result(given), generate

    return lambda *given: run(given)


def _flat(x: Any, shape: tuple[int, ...], dtype: Any) -> Any:
    """x as that type; an array also broadcast and flat."""
    return np.broadcast_to(x, shape).astype(dtype).ravel() if isinstance(x, np.ndarray) else dtype(x)


@overload(_flat, strict=False)
def _flat_in_numba(x: Any, shape: Any, dtype: Any) -> Callable[..., Any]:
    if isinstance(x, types.Array):
        return lambda x, shape, dtype: np.broadcast_to(x, shape).astype(dtype).ravel()
    return lambda x, shape, dtype: dtype(x)


def _array_runner(call: _Call) -> Callable[..., Any]:
    @intrinsic
    def run(_typing: Any, length: Any, operands: Any) -> Any:
        """Each operand has the loop's type, and is a number or a contiguous array of `length` items."""

        def generate(context: Any, builder: ir.IRBuilder, _signature: Any, arguments: Any) -> ir.Value:
            length_value, operand_values = arguments
            places, strides = [], []
            for kind, value in zip(operands, cgutils.unpack_tuple(builder, operand_values), strict=True):
                if isinstance(kind, types.Array):
                    array = context.make_array(kind)(context, builder, value)
                    is_long = builder.icmp_signed(">", array.nitems, _WORD(1))
                    places.append(array.data)
                    strides.append(builder.select(is_long, array.itemsize, _WORD(0)))
                else:
                    places.append(cgutils.alloca_once_value(builder, value))
                    strides.append(_WORD(0))
            _call_loop(context, builder, call, places, length_value, strides)
            return context.get_dummy_value()

        return types.none(types.intp, operands), generate

    return run


def _on_arrays(call: _Call, gives_numbers: bool) -> Callable[..., Any]:
    """The implementation for arrays among the arguments. As in NumPy, those of no dimension give numbers."""
    inputs, outputs = call.kinds()
    run, count, is_single, result = _array_runner(call), len(inputs), len(outputs) == 1, outputs[0]
    # Numba cannot map over a tuple of mixed types, so the arguments are padded to a fixed number.
    padding = (0.0,) * _MOST_INPUTS
    a_type, b_type, c_type, d_type, e_type, f_type, g_type = (inputs + [types.float64] * _MOST_INPUTS)[:_MOST_INPUTS]

    # Numba drops the branches that these constants rule out before it types the rest.
    def implementation(*given: Any) -> Any:
        a, b, c, d, e, f, g = (given + padding)[:_MOST_INPUTS]
        shape_of_last = np.broadcast_shapes(np.shape(e), np.shape(f), np.shape(g))
        shape = np.broadcast_shapes(np.shape(a), np.shape(b), np.shape(c), np.shape(d), shape_of_last)
        first = _flat(a, shape, a_type), _flat(b, shape, b_type), _flat(c, shape, c_type), _flat(d, shape, d_type)
        last = _flat(e, shape, e_type), _flat(f, shape, f_type), _flat(g, shape, g_type)
        flat, out = (first + last)[:count], np.empty(shape, result)
        if is_single:
            run(out.size, flat + (out,))  # noqa: RUF005 (Numba cannot unpack into a tuple)
            if gives_numbers:
                return out.item()
            return out
        second, third, fourth = np.empty_like(out), np.empty_like(out), np.empty_like(out)
        run(out.size, flat + (out, second, third, fourth))  # noqa: RUF005
        if gives_numbers:
            return out.item(), second.item(), third.item(), fourth.item()
        return out, second, third, fourth

    return implementation


def _signature(ufunc: np.ufunc, kinds: Sequence[types.Type]) -> str:
    """The loop that NumPy would take. Numba has no weak scalars, so a literal 1.0 is a float64."""
    if len(kinds) != ufunc.nin:
        raise errors.TypingError(f"{ufunc.__name__} takes {ufunc.nin} arguments")
    elements = [types.unliteral(kind.dtype if isinstance(kind, types.Array) else kind) for kind in kinds]
    if not all(isinstance(element, (types.Number, types.Boolean)) for element in elements):
        raise errors.TypingError(f"{ufunc.__name__} takes numbers or arrays of numbers")
    dtypes = [as_dtype(element) for element in elements]
    exact = [loop for loop in ufunc.types if dtypes == [np.dtype(code) for code in loop[: ufunc.nin]]]
    for loop in exact + ufunc.types:
        if all(map(np.can_cast, dtypes, loop)):
            return loop
    raise errors.TypingError(f"{ufunc.__name__} has no loop for {', '.join(map(str, dtypes))}")


def _has_a_caller_in_c() -> bool:
    """Whether the call is being compiled for a `cfunc` or a ufunc's kernel. These get a wrapper for C alone."""
    return any(flags.no_cpython_wrapper and not flags.no_cfunc_wrapper for flags in ConfigStack()._stk._stack)


def register(ufunc: np.ufunc, function: int) -> None:
    def choose(*given: types.Type) -> Callable[..., Any]:
        call = _Call(int(function), _signature(ufunc, given), _has_a_caller_in_c())
        arrays = [kind for kind in given if isinstance(kind, types.Array)]
        implementation = _on_arrays(call, not any(kind.ndim for kind in arrays)) if arrays else _on_numbers(call)
        # Numba names code by this and a serial number, which repeats between processes that share a cache.
        implementation.__qualname__ = f"hypufunc_{call.function}_{call.cannot_raise}"
        return implementation

    # Keyed by a plain function: Numba would fuse a ufunc into array expressions, one point at a time.
    template = make_overload_template(choose, choose, {}, False, "never")
    infer_global(ufunc, types.Function(template))
