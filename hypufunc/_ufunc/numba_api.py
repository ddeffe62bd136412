"""Calls of the ufuncs inside `numba.njit`: the caller's code runs the same loop that NumPy does."""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, errors
from numba.core.typing.templates import infer_global, make_overload_template
from numba.extending import intrinsic, overload
from numba.np.numpy_support import as_dtype, from_dtype

from . import calls, workspace


def _element(kind: types.Type) -> types.Type:
    return types.unliteral(kind.dtype if isinstance(kind, types.Array) else kind)


def _loop_runner(size: int, function: int, signature: str) -> Callable[..., Any]:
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
                    is_long = builder.icmp_signed(">", array.nitems, calls.WORD(1))
                    places.append(array.data)
                    strides.append(builder.select(is_long, array.itemsize, calls.WORD(0)))
                else:
                    places.append(cgutils.alloca_once_value(builder, value))
                    strides.append(calls.WORD(0))
                addresses.append(builder.ptrtoint(places[-1], calls.WORD))
            lists = [cgutils.pack_array(builder, items) for items in (addresses, [given[0]], strides)]

            def stop_if(failed: ir.Value) -> None:
                with builder.if_then(failed, likely=False):
                    context.call_conv.return_exc(builder)

            loop = calls.fetch(builder, calls.WORD(workspace.DRIVER_SLOT))
            stop_if(cgutils.is_null(builder, loop))
            memory = calls.open_workspace(builder, size, function, signature[0], signature[3])
            stop_if(cgutils.is_null(builder, memory))
            pointers = [cgutils.alloca_once_value(builder, items) for items in lists]
            status = calls.call_address(builder, loop, calls.INT, calls.WORD(0), *pointers, memory)
            calls.call_c(builder, "free", ir.VoidType(), memory)
            stop_if(cgutils.is_not_null(builder, status))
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


def _implementation(ufunc: np.ufunc, size: int, function: int, kinds: list[types.Type]) -> Callable[..., Any]:
    signature = _signature(ufunc, kinds)
    run, has_order, is_single = _loop_runner(size, function, signature), ufunc.nin == 5, ufunc.nout == 1
    parameter, result = (from_dtype(np.dtype(signature[k])) for k in (0, 3))
    is_scalar = not any(isinstance(kind, types.Array) and kind.ndim for kind in kinds)

    # Numba drops the branches that these constants rule out before it types the rest.
    def call(a: Any, b: Any, c: Any, z: Any, n: Any = 0) -> Any:
        shape = np.broadcast_shapes(np.shape(a), np.shape(b), np.shape(c), np.shape(z), np.shape(n))
        four = (_flat(a, shape, parameter), _flat(b, shape, parameter), _flat(c, shape, parameter))
        inputs = (
            (*four, _flat(z, shape, result), _flat(n, shape, np.int64))
            if has_order
            else (*four, _flat(z, shape, result))
        )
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


def support_in_numba(ufunc: np.ufunc, size: int, function: int) -> None:
    def choose(a: Any, b: Any, c: Any, z: Any, n: Any = 0) -> Callable[..., Any]:
        kinds = [a, b, c, z] + [n] * (isinstance(n, types.Type) and not isinstance(n, types.Omitted))
        if len(kinds) != ufunc.nin:
            raise errors.TypingError(f"{ufunc.__name__} takes {ufunc.nin} arguments")
        return _implementation(ufunc, size, function, kinds)

    # Keyed by a plain function: Numba would fuse a ufunc into array expressions, one point at a time.
    template = make_overload_template(choose, choose, {}, False, "never")
    infer_global(ufunc, types.Function(template))
