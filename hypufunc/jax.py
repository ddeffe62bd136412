"""2F1 and its logarithm in JAX, with exact derivatives, under `jit`, `vmap` and both modes of differentiation.

One primitive computes any derivatives of one order, by a callback to the CPU. Its rule of differentiation calls it
again for the next order. A `custom_jvp` would not do, because `lax.scan` drops its rule before a second derivative.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from operator import add
from typing import Any

import numpy as np

try:
    import jax
except ImportError as _missing:
    raise ImportError("hypufunc.jax needs JAX: pip install jax, or install hypufunc with its extra 'jax'") from _missing

import jax.numpy as jnp
from jax.extend.core import Primitive
from jax.interpreters import ad, batching, mlir, xla
from jax.typing import ArrayLike

from ._frameworks import operations as _operations

try:
    from jax.experimental.buffer_callback import buffer_callback as _buffer_callback
except ImportError:  # it is experimental, and only saves time
    _buffer_callback = None  # type: ignore[assignment]

__all__ = ["hyp2f1", "log_hyp2f1"]

#: Of derivatives, as in `operations`.
_Names = tuple[str, ...]


def hyp2f1(a: ArrayLike, b: ArrayLike, c: ArrayLike, z: ArrayLike) -> jax.Array:
    """`hypufunc.hyp2f1` for JAX, differentiable twice in all four arguments, and any number of times in z.

    Parameters
    ----------
    a, b, c, z : jax.Array, ndarray or number
        Real or complex. They broadcast.

    Returns
    -------
    jax.Array
        Of the promoted type of the arguments, and at least float32.

    Examples
    --------
    >>> import jax
    >>> from hypufunc.jax import hyp2f1
    >>> print(f"{jax.grad(hyp2f1, 3)(1.0, 2.0, 2.0, 0.5):.5f}")  # of 1/(1 − z)
    4.00000
    """
    return _evaluate(False, _operations.VALUE, *_checked(a=a, b=b, c=c, z=z))[0]


def log_hyp2f1(a: ArrayLike, b: ArrayLike, c: ArrayLike, z: ArrayLike) -> jax.Array:
    """`hypufunc.log_hyp2f1` for JAX. It and its derivatives are right also where F is out of range.

    Parameters
    ----------
    a, b, c, z : jax.Array, ndarray or number
        As for `hyp2f1`.

    Returns
    -------
    jax.Array
        For real input, nan where F < 0.

    Examples
    --------
    >>> import jax
    >>> from hypufunc.jax import log_hyp2f1
    >>> print(f"{jax.grad(log_hyp2f1, 3)(2000.0, 2.0, 2.0, 0.5):.1f}")  # of −2000 log(1 − z)
    4000.0
    """
    return _evaluate(True, _operations.VALUE, *_checked(a=a, b=b, c=c, z=z))[0]


def _checked(**arguments: Any) -> list[ArrayLike]:
    for name, x in arguments.items():
        if not isinstance(x, jax.Array | np.ndarray | np.number | int | float | complex):
            raise TypeError(f"{name} must be an array or a number, not {type(x).__name__}")
    return list(arguments.values())


@partial(jax.jit, static_argnums=(0, 1))
def _evaluate(log: bool, names: _Names, *arguments: ArrayLike) -> list[jax.Array]:
    """Promote the arguments and call the primitive.

    Under `disable_jit` they may be Python's numbers. A caller's strict promotion is meant for its own arithmetic.
    """
    with jax.numpy_dtype_promotion("standard"):
        result = jnp.promote_types(jnp.result_type(*arguments, float), jnp.float32)
    types = _operations.loop_types(result, any(map(jnp.iscomplexobj, arguments[:3])))
    # Equal ranks let vmap add its axis in front, while shared parameters stay unbroadcast.
    rank = len(jnp.broadcast_shapes(*map(jnp.shape, arguments)))
    arrays = (jnp.array(x, dtype, copy=False, ndmin=rank) for x, dtype in zip(arguments, types, strict=True))
    return _derivatives.bind(*arrays, log=log, names=names)


def _abstract(*arguments: Any, log: bool, names: _Names) -> list[Any]:
    """The shape, type and sharding of each result, which are those of the sum of the arguments."""
    with jax.numpy_dtype_promotion("standard"):
        return jax.make_jaxpr(lambda a, b, c, z: a + b + c + z)(*arguments).out_avals * len(names)


def _results(arguments: Sequence[jax.Array], names: _Names) -> list[jax.ShapeDtypeStruct]:
    return [jax.ShapeDtypeStruct(np.broadcast_shapes(*(x.shape for x in arguments)), arguments[3].dtype)] * len(names)


def _by_copy(*arguments: jax.Array, log: bool, names: _Names) -> list[jax.Array]:
    """The callback for any device."""
    callback = partial(_operations.new_derivatives, log=log, names=names)
    return jax.pure_callback(callback, _results(arguments, names), arguments)


def _in_place(*arguments: jax.Array, log: bool, names: _Names) -> list[jax.Array]:
    """The callback for the CPU, which works in XLA's own buffers."""

    def callback(_: Any, out: Sequence[Any], *buffers: Any) -> None:
        _operations.derivatives([np.asarray(x) for x in buffers], [np.asarray(x) for x in out], log, names)

    return _buffer_callback(callback, _results(arguments, names))(*arguments)


def _batched(arguments: Sequence[jax.Array], axes: Sequence[int | None], log: bool, names: _Names) -> tuple[Any, Any]:
    """The rule for `vmap`. An argument that is not batched gets an axis of length 1, and so stays shared."""
    pairs = zip(arguments, axes, strict=True)
    batch_first = (x[None] if axis is None else jnp.moveaxis(x, axis, 0) for x, axis in pairs)
    return _derivatives.bind(*batch_first, log=log, names=names), [0] * len(names)


def _jvp(arguments: Sequence[jax.Array], tangents: Sequence[Any], log: bool, names: _Names) -> tuple[Any, Any]:
    """The rule for forward mode, from which JAX derives reverse mode: the sum of slope × tangent."""
    asked = [k for k, tangent in enumerate(tangents) if not isinstance(tangent, ad.Zero)]
    wanted = _operations.slopes_of(names, asked)
    slopes = dict(zip(wanted, _derivatives.bind(*arguments, log=log, names=wanted), strict=True))
    steps = {k: tangents[k].astype(arguments[3].dtype) for k in asked}
    sums = [reduce(add, (slopes[_operations.slope_of(name, k)] * steps[k] for k in asked)) for name in names]
    return _derivatives.bind(*arguments, log=log, names=names), sums


#: `operations.derivatives` on arrays of equal rank.
_derivatives = Primitive("hypufunc_derivatives")
_derivatives.multiple_results = True
_derivatives.def_impl(partial(xla.apply_primitive, _derivatives))
_derivatives.def_abstract_eval(_abstract)
batching.primitive_batchers[_derivatives] = _batched
ad.primitive_jvps[_derivatives] = _jvp
mlir.register_lowering(_derivatives, mlir.lower_fun(_by_copy))
if _buffer_callback is not None:
    # pure_callback's copies would add a third to the cost of a fast call.
    mlir.register_lowering(_derivatives, mlir.lower_fun(_in_place), platform="cpu")
