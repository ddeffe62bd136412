"""2F1 and its logarithm in PyTensor, and so in PyMC, with exact derivatives, in each of its back ends.

One Op computes any derivatives of one order. Its gradient has a node for each slope, so that PyTensor drops those that
nobody asks for; a rewrite then joins the nodes that are left, since they share their work.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from importlib import import_module
from operator import add
from typing import Any

import numpy as np

try:
    import pytensor
except ImportError as _missing:
    raise ImportError(
        "hypufunc.pytensor needs PyTensor: pip install pytensor, or install hypufunc with its extra 'pytensor'"
    ) from _missing

import pytensor.tensor as pt
from pytensor.compile import optdb
from pytensor.gradient import DisconnectedType, grad_not_implemented
from pytensor.graph import Apply, FunctionGraph, Op, Variable
from pytensor.graph.replace import _vectorize_node
from pytensor.graph.rewriting.basic import in2out, node_rewriter
from pytensor.link.numba.dispatch import basic as numba_back_end
from pytensor.tensor import TensorLike, TensorVariable

from . import __version__
from ._frameworks import in_numba as _in_numba
from ._frameworks import operations as _operations

__all__ = ["hyp2f1", "log_hyp2f1"]


def hyp2f1(a: TensorLike, b: TensorLike, c: TensorLike, z: TensorLike) -> TensorVariable:
    """`hypufunc.hyp2f1` for PyTensor, differentiable twice in all four arguments, and any number of times in z.

    Parameters
    ----------
    a, b, c, z : TensorVariable, array_like or number
        They broadcast. Complex ones have a value, but no derivative.

    Returns
    -------
    TensorVariable
        Of the promoted type of the arguments, and at least float32.

    Examples
    --------
    >>> import pytensor
    >>> from hypufunc.pytensor import hyp2f1
    >>> z = pytensor.tensor.dscalar()
    >>> print(f"{pytensor.grad(hyp2f1(1, 2, 2, z), z).eval({z: 0.5}):.5f}")  # of 1/(1 − z)
    4.00000
    """
    return _Derivatives(False, _operations.VALUE)(*_promoted(a=a, b=b, c=c, z=z))


def log_hyp2f1(a: TensorLike, b: TensorLike, c: TensorLike, z: TensorLike) -> TensorVariable:
    """`hypufunc.log_hyp2f1` for PyTensor. It and its derivatives are right also where F is out of range.

    Parameters
    ----------
    a, b, c, z : TensorVariable, array_like or number
        As for `hyp2f1`.

    Returns
    -------
    TensorVariable
        For real input, nan where F < 0.

    Examples
    --------
    >>> import pytensor
    >>> from hypufunc.pytensor import log_hyp2f1
    >>> z = pytensor.tensor.dscalar()
    >>> print(f"{pytensor.grad(log_hyp2f1(2000, 2, 2, z), z).eval({z: 0.5}):.1f}")  # of −2000 log(1 − z)
    4000.0
    """
    return _Derivatives(True, _operations.VALUE)(*_promoted(a=a, b=b, c=c, z=z))


def _promoted(**arguments: Any) -> list[TensorVariable]:
    """The arguments as tensors of the types that the ufuncs' loops take."""
    tensors = []
    for name, x in arguments.items():
        try:
            tensors.append(pt.as_tensor_variable(x))
        except (TypeError, NotImplementedError) as cause:
            raise TypeError(f"{name} must be a tensor, an array or a number, not {type(x).__name__}") from cause
    # PyTensor 2 makes a float32 of 0.5, which must not set the precision where no argument does.
    has_precision = any(np.dtype(getattr(x, "dtype", int)).kind in "fc" for x in arguments.values())
    least = np.float32 if has_precision else pytensor.config.floatX
    result = np.result_type(pt.add(*arguments.values()).dtype, least)
    types = _operations.loop_types(result, any(np.dtype(x.dtype).kind == "c" for x in tensors[:3]))
    return [x.astype(dtype.name) for x, dtype in zip(tensors, types, strict=True)]


class _Derivatives(Op):
    """`operations.derivatives` as an Op, with one output for each name."""

    __props__ = ("log", "names")

    def __init__(self, log: bool, names: tuple[str, ...]) -> None:
        self.log, self.names = log, names

    def __str__(self) -> str:
        return "log_" * self.log + "hyp2f1" + f"{{{', '.join(self.names)}}}" * (self.names != _operations.VALUE)

    def make_node(self, *arguments: Any) -> Apply:
        # A sum has the right shape and type. Equal ranks let `vectorize` add its axes in front.
        result = reduce(add, arguments).type
        return Apply(self, [pt.atleast_Nd(x, n=result.ndim) for x in arguments], [result() for _ in self.names])

    def perform(self, node: Apply, inputs: Sequence[Any], output_storage: list[list[Any]]) -> None:
        for cell, result in zip(output_storage, _operations.new_derivatives(inputs, self.log, self.names), strict=True):
            cell[0] = result

    def infer_shape(self, *graph_node_and_shapes: Any) -> list[Any]:
        """Before PyTensor 3, the graph comes first."""
        *_, node, shapes = graph_node_and_shapes
        patterns = (zip(shape, x.type.broadcastable, strict=True) for shape, x in zip(shapes, node.inputs, strict=True))
        known = [[1 if is_one else length for length, is_one in pattern] for pattern in patterns]
        return [pt.broadcast_shape(*known, arrays_are_shapes=True)] * len(self.names)

    def pullback(self, inputs: Sequence[Any], outputs: Sequence[Any], cotangents: Sequence[Any]) -> list[Variable]:
        pairs = zip(self.names, cotangents, strict=True)
        given = {name: x for name, x in pairs if not isinstance(x.type, DisconnectedType)}
        return [self._pulled_back(inputs, given, k) for k in range(4)]

    if not hasattr(Op, "pullback"):  # its name before PyTensor 3
        L_op = pullback

    def _pulled_back(self, inputs: Sequence[Any], cotangents: dict[str, Any], k: int) -> Variable:
        """The gradient in the k-th input: the sum of cotangent × slope, over the axes along which it broadcasts."""
        x, slopes = inputs[k], {_operations.slope_of(name, k): cotangent for name, cotangent in cotangents.items()}
        if np.dtype(inputs[3].dtype).kind == "c":
            return grad_not_implemented(self, k, x, "PyTensor has no rules for complex gradients")
        if not all(map(_operations.exists, slopes)):
            return grad_not_implemented(self, k, x, _operations.NO_THIRD_DERIVATIVE)
        total = reduce(add, (weight * _Derivatives(self.log, (name,))(*inputs) for name, weight in slopes.items()))
        total = total.sum([axis for axis, is_one in enumerate(x.type.broadcastable) if is_one], keepdims=True)
        # As in PyTensor's own operations, an axis may broadcast only if its type says so.
        return pt.specify_shape(total, tuple(x.shape)) if x.ndim else total


@_vectorize_node.register(_Derivatives)
def _vectorized(op: _Derivatives, node: Apply, *batched: Any) -> Apply:
    return op.make_node(*batched)


@node_rewriter([_Derivatives])
def _joined(graph: FunctionGraph, node: Apply) -> dict[Variable, Variable] | None:
    """One node for all the derivatives of one order at the same arguments."""
    log, order = node.op.log, len(node.op.names[0])
    siblings = {
        other
        for other, _ in graph.clients[node.inputs[3]]
        if isinstance(other.op, _Derivatives)
        and (other.op.log, len(other.op.names[0]), other.inputs) == (log, order, node.inputs)
    }
    if len(siblings) < 2:
        return None
    # Four slopes cost what two do.
    names = tuple(_operations.VARIABLES if order == 1 else sorted({name for x in siblings for name in x.op.names}))
    results = dict(zip(names, _Derivatives(log, names).make_node(*node.inputs).outputs, strict=True))
    return {old: results[name] for x in siblings for name, old in zip(x.op.names, x.outputs, strict=True)}


@numba_back_end.register_funcify_default_op_cache_key(_Derivatives)
def _for_numba(op: _Derivatives, node: Apply, **_: Any) -> tuple[Callable[..., Any], int]:
    """The function for Numba's back end, and a number that keeps PyTensor's cache apart for each release."""
    result = numba_back_end.get_numba_type(node.outputs[0].type)
    function = _in_numba.derivatives(op.log, op.names, result)
    return numba_back_end.numba_njit(function), int.from_bytes(__version__.encode(), "big")


def _for_jax(op: _Derivatives, **_: Any) -> Callable[..., Any]:
    derivatives = partial(import_module(".jax", __package__)._evaluate, op.log, op.names)
    return derivatives if len(op.names) > 1 else lambda *arguments: derivatives(*arguments)[0]


@node_rewriter([_Derivatives])
def _meet_jax(graph: FunctionGraph, node: Apply) -> None:
    """Register `_for_jax`, but only when a graph is compiled for JAX: importing that back end changes its settings."""
    import_module("pytensor.link.jax.dispatch").jax_funcify.register(_Derivatives, _for_jax)


# Position 49.05 is just after PyTensor's last merge of equal inputs, at 49.
optdb.register("hypufunc_joined", in2out(_joined), "fast_run", "fast_compile", position=49.05, overwrite_existing=True)
optdb.register("hypufunc_meet_jax", in2out(_meet_jax), "jax", position=0.1, overwrite_existing=True)
