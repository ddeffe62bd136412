"""2F1 and its logarithm in JAX, with exact derivatives, under `jit`, `vmap` and both modes of differentiation.

The operations are primitives, because `lax.scan` drops the rule of a `custom_jvp` before a second derivative.
"""

from collections.abc import Callable, Sequence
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
from jax.interpreters import ad, batching, mlir
from jax.typing import ArrayLike

from ._frameworks import operations as _operations

try:
    from jax.experimental.buffer_callback import buffer_callback as _buffer_callback
except ImportError:  # it is experimental, and only saves time
    _buffer_callback = None  # type: ignore[assignment]

__all__ = ["hyp2f1", "log_hyp2f1"]


def hyp2f1(a: ArrayLike, b: ArrayLike, c: ArrayLike, z: ArrayLike) -> jax.Array:
    """`hypufunc.hyp2f1` for JAX, differentiable once in a, b and c, and any number of times in z.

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
    return _evaluate(False, *_checked(a=a, b=b, c=c, z=z))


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
    return _evaluate(True, *_checked(a=a, b=b, c=c, z=z))


def _checked(**arguments: Any) -> list[ArrayLike]:
    for name, x in arguments.items():
        if not isinstance(x, jax.Array | np.ndarray | np.number | int | float | complex):
            raise TypeError(f"{name} must be an array or a number, not {type(x).__name__}")
    return list(arguments.values())


@partial(jax.jit, static_argnums=0)
def _evaluate(log: bool, *arguments: jax.Array) -> jax.Array:
    result = jnp.promote_types(jnp.result_type(*arguments, float), jnp.float32)
    # Real parameters stay real beside a complex z, which is the faster loop.
    parameter = result if any(map(jnp.iscomplexobj, arguments[:3])) else jnp.finfo(result).dtype
    # Equal ranks let vmap add its axis in front, while shared parameters stay unbroadcast.
    rank = len(jnp.broadcast_shapes(*(x.shape for x in arguments)))
    types = (parameter, parameter, parameter, result)
    arrays = (jnp.array(x, dtype, copy=False, ndmin=rank) for x, dtype in zip(arguments, types, strict=True))
    return _derivative.bind(*arrays, log=log, order=0)[0]


def _primitive(operation: Callable[..., None], outputs: int) -> Primitive:
    """A NumPy operation on arrays of equal rank, with every rule but its derivative."""
    primitive = Primitive(f"hypufunc_{operation.__name__}")
    primitive.multiple_results = True

    def abstract(*arguments: Any, **_: Any) -> list[Any]:
        # A sum has the right shape, type and sharding.
        return jax.make_jaxpr(lambda a, b, c, z: a + b + c + z)(*arguments).out_avals * outputs

    def results(arguments: Sequence[jax.Array]) -> list[jax.ShapeDtypeStruct]:
        return [jax.ShapeDtypeStruct(np.broadcast_shapes(*(x.shape for x in arguments)), arguments[3].dtype)] * outputs

    def by_copy(*arguments: jax.Array, **options: Any) -> list[jax.Array]:
        def callback(*arrays: jax.Array) -> list[np.ndarray]:
            out = [np.empty(x.shape, x.dtype) for x in results(arrays)]
            operation([np.asarray(x) for x in arrays], out, **options)
            return out

        return jax.pure_callback(callback, results(arguments), *arguments)

    def in_place(*arguments: jax.Array, **options: Any) -> list[jax.Array]:
        def callback(_: Any, out: Sequence[Any], *buffers: Any) -> None:
            operation([np.asarray(x) for x in buffers], [np.asarray(x) for x in out], **options)

        return _buffer_callback(callback, results(arguments))(*arguments)

    def batched(arguments: Sequence[jax.Array], axes: Sequence[int | None], **options: Any) -> tuple[Any, list[int]]:
        pairs = zip(arguments, axes, strict=True)
        batch_first = (x[None] if axis is None else jnp.moveaxis(x, axis, 0) for x, axis in pairs)
        return primitive.bind(*batch_first, **options), [0] * outputs

    primitive.def_impl(by_copy)
    primitive.def_abstract_eval(abstract)
    batching.primitive_batchers[primitive] = batched
    mlir.register_lowering(primitive, mlir.lower_fun(by_copy))
    if _buffer_callback is not None:
        # pure_callback's copies would add a third to the cost of a fast call.
        mlir.register_lowering(primitive, mlir.lower_fun(in_place), platform="cpu")
    return primitive


def _derivative_jvp(arguments: Sequence[jax.Array], tangents: Sequence[Any], log: bool, order: int) -> tuple[Any, Any]:
    """A partial that is not asked for is left out, since it may be inf, and 0 × inf is nan."""
    asked = [k for k, tangent in enumerate(tangents) if not isinstance(tangent, ad.Zero)]
    if asked == [3]:
        slopes = {3: _derivative.bind(*arguments, log=log, order=order + 1)[0]}
    elif order == 0:
        slopes = dict(enumerate(_gradient.bind(*arguments, log=log)))
    else:
        _operations.refuse_second_derivative()
    terms = (slopes[k] * tangents[k].astype(slopes[k].dtype) for k in asked)
    return _derivative.bind(*arguments, log=log, order=order), [reduce(add, terms)]


_derivative = _primitive(_operations.derivative, 1)
_gradient = _primitive(_operations.gradient, 4)
ad.primitive_jvps[_derivative] = _derivative_jvp
ad.primitive_jvps[_gradient] = _operations.refuse_second_derivative
