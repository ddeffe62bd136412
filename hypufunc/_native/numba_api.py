"""Calls of the ufuncs inside `numba.njit`: the caller's code runs the same loop that NumPy does.

This module alone uses private parts of Numba. `numba_support` stands between it and the rest.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, errors
from numba.core.typing.templates import infer_global, make_overload_template
from numba.extending import intrinsic, overload
from numba.np.numpy_support import as_dtype, from_dtype

from .entrances import TYPE_CODES, Request
from .jit import declare_symbols
from .slots import NUMBA_ENTRANCE

_WORD = ir.IntType(64)

declare_symbols()


def _element(kind: types.Type) -> types.Type:
    return types.unliteral(kind.dtype if isinstance(kind, types.Array) else kind)


def _call_entrance(builder: ir.IRBuilder, *arguments: ir.Value) -> ir.Value:
    symbol = "hypufunc_slots"
    table = builder.module.globals.get(symbol) or ir.GlobalVariable(builder.module, _WORD, symbol)
    signature = ir.FunctionType(_WORD, [x.type for x in arguments])
    address = builder.load(builder.gep(table, [_WORD(NUMBA_ENTRANCE)]))
    return builder.call(builder.inttoptr(address, signature.as_pointer()), arguments)


def _loop_runner(function: int, signature: str) -> Callable[..., Any]:
    request = [0] * Request.size
    request[Request.function.offset] = int(function)
    request[Request.parameter_type.offset] = TYPE_CODES.index(signature[0])
    request[Request.z_type.offset] = TYPE_CODES.index(signature[3])

    @intrinsic
    def run(_typing: Any, length: Any, inputs: Any, outputs: Any) -> Any:
        """Inputs are scalars or flat arrays of one item or of `length`; scalar outputs are returned."""

        def generate(context: Any, builder: ir.IRBuilder, _signature: Any, given: Any) -> ir.Value:
            kinds = [*inputs, *outputs]
            values = [*cgutils.unpack_tuple(builder, given[1]), *cgutils.unpack_tuple(builder, given[2])]
            places, addresses, strides = [], [], []
            for kind, value in zip(kinds, values, strict=True):
                if isinstance(kind, types.Array):
                    array = context.make_array(kind)(context, builder, value)
                    is_long = builder.icmp_signed(">", array.nitems, _WORD(1))
                    places.append(array.data)
                    strides.append(builder.select(is_long, array.itemsize, _WORD(0)))
                else:
                    places.append(cgutils.alloca_once_value(builder, value))
                    strides.append(_WORD(0))
                addresses.append(builder.ptrtoint(places[-1], _WORD))
            lists = (addresses, [given[0]], strides, [_WORD(item) for item in request])
            pointers = [cgutils.alloca_once_value(builder, cgutils.pack_array(builder, items)) for items in lists]
            status = _call_entrance(builder, _WORD(0), *pointers)
            with builder.if_then(cgutils.is_not_null(builder, status), likely=False):
                context.call_conv.return_exc(builder)
            if isinstance(outputs[0], types.Array):
                return context.get_dummy_value()
            return context.make_tuple(builder, outputs, [builder.load(place) for place in places[len(inputs) :]])

        result = types.none if isinstance(outputs[0], types.Array) else outputs
        return result(types.intp, inputs, outputs), generate

    return run


def _flat(x: Any, shape: tuple[int, ...], dtype: Any) -> Any:
    """x as that type; an array also broadcast and flat."""
    return np.broadcast_to(x, shape).astype(dtype).ravel() if isinstance(x, np.ndarray) else dtype(x)


@overload(_flat, strict=False)
def _flat_in_numba(x: Any, shape: Any, dtype: Any) -> Callable[..., Any]:
    if isinstance(x, types.Array):
        return lambda x, shape, dtype: np.broadcast_to(x, shape).astype(dtype).ravel()
    return lambda x, shape, dtype: dtype(x)


def _signature(ufunc: np.ufunc, kinds: list[types.Type]) -> str:
    """The loop that NumPy would take. Numba has no weak scalars, so a literal 1.0 is a float64."""
    if not all(isinstance(_element(kind), (types.Number, types.Boolean)) for kind in kinds):
        raise errors.TypingError(f"{ufunc.__name__} takes numbers or arrays of numbers")
    dtypes = [as_dtype(_element(kind)) for kind in kinds]
    exact = [loop for loop in ufunc.types if dtypes == [np.dtype(code) for code in loop[: ufunc.nin]]]
    for loop in exact + ufunc.types:
        if all(map(np.can_cast, dtypes, loop)):
            return loop
    raise errors.TypingError(f"{ufunc.__name__} has no loop for {', '.join(map(str, dtypes))}")


def _implementation(ufunc: np.ufunc, function: int, kinds: list[types.Type]) -> Callable[..., Any]:
    signature = _signature(ufunc, kinds)
    run, nin, is_single = _loop_runner(function, signature), ufunc.nin, ufunc.nout == 1
    parameter, result = (from_dtype(np.dtype(signature[k])) for k in (0, -1))
    z_type, e_type, f_type, g_type = (from_dtype(np.dtype(code)) for code in signature[3:nin].ljust(4, "d"))
    is_scalar = not any(isinstance(kind, types.Array) and kind.ndim for kind in kinds)

    # Numba drops the branches that these constants rule out before it types the rest.
    def call(a: Any, b: Any, c: Any, z: Any, e: Any = 0, f: Any = 0, g: Any = 0) -> Any:
        others = np.broadcast_shapes(np.shape(e), np.shape(f), np.shape(g))
        shape = np.broadcast_shapes(np.shape(a), np.shape(b), np.shape(c), np.shape(z), others)
        parameters = (_flat(a, shape, parameter), _flat(b, shape, parameter), _flat(c, shape, parameter))
        rest = (_flat(z, shape, z_type), _flat(e, shape, e_type), _flat(f, shape, f_type), _flat(g, shape, g_type))
        inputs = (parameters + rest)[:nin]
        if is_scalar:
            zero = result(0)
            return run(1, inputs, (zero,))[0] if is_single else run(1, inputs, (zero, zero, zero, zero))
        out = np.empty(shape, result)
        if is_single:
            run(out.size, inputs, (out,))
            return out
        outputs = out, np.empty(shape, result), np.empty(shape, result), np.empty(shape, result)
        run(out.size, inputs, outputs)
        return outputs

    return call


def register(ufunc: np.ufunc, function: int) -> None:
    def choose(a: Any, b: Any, c: Any, z: Any, e: Any = 0, f: Any = 0, g: Any = 0) -> Callable[..., Any]:
        given = (a, b, c, z, e, f, g)
        kinds = [kind for kind in given if isinstance(kind, types.Type) and not isinstance(kind, types.Omitted)]
        if len(kinds) != ufunc.nin:
            raise errors.TypingError(f"{ufunc.__name__} takes {ufunc.nin} arguments")
        return _implementation(ufunc, function, kinds)

    # Keyed by a plain function: Numba would fuse a ufunc into array expressions, one point at a time.
    template = make_overload_template(choose, choose, {}, False, "never")
    infer_global(ufunc, types.Function(template))
