"""2F1 and its logarithm in PyTorch, with exact derivatives, under autograd, `torch.func` and `torch.compile`.

The custom operators hide NumPy from the compiler. Their derivatives are in `autograd.Function`s, because an operator's
own `register_autograd` has no forward mode.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from numbers import Complex, Real
from operator import add
from typing import Any

import numpy as np

try:
    import torch
except ImportError as _missing:
    raise ImportError(
        "hypufunc.torch needs PyTorch: pip install torch, or install hypufunc with its extra 'torch'"
    ) from _missing

from torch import Tensor
from torch.autograd import forward_ad

from ._frameworks import operations as _operations

__all__ = ["hyp2f1", "log_hyp2f1"]


def hyp2f1(a: Tensor | complex, b: Tensor | complex, c: Tensor | complex, z: Tensor | complex) -> Tensor:
    """`hypufunc.hyp2f1` for PyTorch, differentiable once in a, b and c, and any number of times in z.

    Parameters
    ----------
    a, b, c, z : Tensor or number
        Real or complex. They broadcast. Tensors on another device are copied to the CPU.

    Returns
    -------
    Tensor
        On the device of the arguments, of their promoted type, and at least float32.

    Examples
    --------
    >>> import torch
    >>> from hypufunc.torch import hyp2f1
    >>> z = torch.tensor(0.5, requires_grad=True)
    >>> hyp2f1(1, 2, 2, z).backward()  # 1/(1 − z)
    >>> z.grad
    tensor(4.)
    """
    return _evaluate(False, a, b, c, z)


def log_hyp2f1(a: Tensor | complex, b: Tensor | complex, c: Tensor | complex, z: Tensor | complex) -> Tensor:
    """`hypufunc.log_hyp2f1` for PyTorch. It and its derivatives are right also where F is out of range.

    Parameters
    ----------
    a, b, c, z : Tensor or number
        As for `hyp2f1`.

    Returns
    -------
    Tensor
        For real input, nan where F < 0.

    Examples
    --------
    >>> import torch
    >>> from hypufunc.torch import log_hyp2f1
    >>> z = torch.tensor(0.5, requires_grad=True)
    >>> log_hyp2f1(2000, 2, 2, z).backward()  # −2000 log(1 − z)
    >>> z.grad
    tensor(4000.)
    """
    return _evaluate(True, a, b, c, z)


# Dynamo would break the graph at a Function with a jvp. The later stages of the compiler trace through it.
@torch.compiler.allow_in_graph
def _evaluate(log: bool, *arguments: Any) -> Tensor:
    for name, x in zip("abcz", arguments, strict=True):
        if not isinstance(x, Tensor | Complex | torch.SymFloat | torch.SymInt):
            raise TypeError(f"{name} must be a tensor or a number, not {type(x).__name__}")
    tensors = [x for x in arguments if isinstance(x, Tensor)]
    result = _apply(_Derivative, log, 0, *map(_on_cpu, arguments, _types(arguments, tensors)))
    return next((result.to(x.device) for x in tensors if not x.is_cpu), result)


def _on_cpu(x: Any, dtype: torch.dtype) -> Tensor:
    if isinstance(x, Tensor):
        return x if x.dtype == dtype and x.is_cpu else x.to("cpu", dtype)
    # PyTorch would drop the imaginary part of a numpy.complex64.
    return torch.scalar_tensor(x.item() if isinstance(x, np.generic) else x, dtype=dtype, device="cpu")


def _types(arguments: Sequence[Any], tensors: Sequence[Tensor]) -> tuple[torch.dtype, ...]:
    """As in PyTorch's arithmetic, tensors with dimensions set the precision, or else those without."""
    inexact = [x for x in tensors if x.is_floating_point() or x.is_complex()]
    deciding = [x.dtype for x in [x for x in inexact if x.ndim] or inexact] or [torch.get_default_dtype()]
    real = torch.float64 if {torch.float64, torch.complex128} & set(deciding) else torch.float32
    is_complex = [
        x.is_complex() if isinstance(x, Tensor) else isinstance(x, Complex) and not isinstance(x, Real)
        for x in arguments
    ]
    # Real parameters stay real beside a complex z, which is the faster loop.
    parameter, result = (real.to_complex() if any(some) else real for some in (is_complex[:3], is_complex))
    return parameter, parameter, parameter, result


def _operator(operation: Callable[..., None], options: str, outputs: int) -> Callable[..., Any]:
    """A NumPy operation as an operator. `torch.library.custom_op` would double the cost of a small call."""
    name = operation.__name__

    def returned(out: list[Tensor]) -> Any:
        return out[0] if outputs == 1 else tuple(out)

    def on_cpu(*inputs: Any) -> Any:
        arrays = [x.numpy(force=True) for x in inputs[-4:]]
        out = [inputs[-1].new_empty(np.broadcast(*arrays).shape) for _ in range(outputs)]
        operation(arrays, [x.numpy() for x in out], *inputs[:-4])
        return returned(out)

    def fake(*inputs: Any) -> Any:
        shape = torch.broadcast_shapes(*(x.shape for x in inputs[-4:]))
        return returned([inputs[-1].new_empty(shape) for _ in range(outputs)])

    results = ", ".join(["Tensor"] * outputs)
    _LIBRARY.define(f"{name}({options}, Tensor a, Tensor b, Tensor c, Tensor z) -> ({results})")
    _LIBRARY.impl(name, on_cpu, "CPU")
    torch.library.register_fake(f"hypufunc::{name}", fake, lib=_LIBRARY)
    return getattr(torch.ops.hypufunc, name).default


_LIBRARY = torch.library.Library("hypufunc", "DEF")
_derivative = _operator(_operations.derivative, "bool log, int order", 1)
_gradient = _operator(_operations.gradient, "bool log", 4)


def _is_recorded(arguments: Sequence[Tensor]) -> bool:
    """Whether autograd or a transform may be watching."""
    return (
        (torch.is_grad_enabled() and any(x.requires_grad for x in arguments))
        or forward_ad._current_level >= 0
        or torch._C._are_functorch_transforms_active()
    )


def _apply(function: Any, *inputs: Any) -> Any:
    """`Function.apply` costs as much as thousands of points, so it is left out where nothing would record it."""
    return function.apply(*inputs) if _is_recorded(inputs[-4:]) else function.forward(*inputs)


def _batch_first(axes: Sequence[int | None], arguments: Sequence[Tensor]) -> list[Tensor]:
    """Views that broadcast with the batch as the first axis. What is not batched stays shared."""
    pairs = list(zip(arguments, axes, strict=True))
    rank = max(x.ndim + (axis is None) for x, axis in pairs)
    return [x if axis is None else x.movedim(axis, 0)[(slice(None), *[None] * (rank - x.ndim))] for x, axis in pairs]


def _slopes(ctx: Any, arguments: Sequence[Tensor], asked: Sequence[bool]) -> dict[int, Tensor]:
    """The partials that are asked for. The others are left out, since they may be inf, and 0 × inf is nan."""
    *parameters, z = arguments
    if _is_recorded(parameters):
        parameters = [_Refusal.apply(x) for x in parameters]
    if ctx.order == 0 and any(asked[:3]):
        return {k: slope for k, slope in enumerate(_apply(_Gradient, ctx.log, *parameters, z)) if asked[k]}
    return {3: _apply(_Derivative, ctx.log, ctx.order + 1, *parameters, z)} if asked[3] else {}


class _Derivative(torch.autograd.Function):
    """The derivative in z of any order. From order 1 on, the parameters come through `_Refusal`."""

    @staticmethod
    def forward(log: bool, order: int, a: Tensor, b: Tensor, c: Tensor, z: Tensor) -> Tensor:
        return _derivative(log, order, a, b, c, z)

    @staticmethod
    def setup_context(ctx: Any, inputs: Sequence[Any], output: Tensor) -> None:
        ctx.log, ctx.order, *arguments = inputs
        ctx.set_materialize_grads(False)
        ctx.save_for_backward(*arguments)
        ctx.save_for_forward(*arguments)

    @staticmethod
    def backward(ctx: Any, grad: Tensor | None) -> tuple[Tensor | None, ...]:  # type: ignore[override]
        arguments = ctx.saved_tensors
        grads: list[Tensor | None] = [None] * 4
        if grad is not None:
            for k, slope in _slopes(ctx, arguments, ctx.needs_input_grad[2:]).items():
                grads[k] = _pulled_back(grad, slope, arguments[k])
        return None, None, *grads

    @staticmethod
    def jvp(ctx: Any, *tangents: Any) -> Tensor:
        # PyTorch turns forward mode off in here, which would make a jvp of this jvp a silent zero.
        with forward_ad._set_fwd_grad_enabled(True):
            arguments = [forward_ad.unpack_dual(x).primal for x in ctx.saved_tensors]
            slopes = _slopes(ctx, arguments, [tangent is not None for tangent in tangents[2:]])
            return reduce(add, (slope * tangents[2 + k] for k, slope in slopes.items()))

    @staticmethod
    def vmap(info: Any, axes: Sequence[int | None], log: bool, order: int, *arguments: Tensor) -> tuple[Tensor, int]:
        return _apply(_Derivative, log, order, *_batch_first(axes[2:], arguments)), 0


def _pulled_back(grad: Tensor, slope: Tensor, argument: Tensor) -> Tensor:
    """PyTorch's convention for a holomorphic function is the conjugate slope."""
    product = (grad * slope.conj()).sum_to_size(argument.shape)
    return product if argument.is_complex() else product.real


class _Gradient(torch.autograd.Function):
    """The four partials, of parameters that come through `_Refusal`. Only the last has a slope in z."""

    @staticmethod
    def forward(log: bool, a: Tensor, b: Tensor, c: Tensor, z: Tensor) -> tuple[Tensor, ...]:
        return _gradient(log, a, b, c, z)

    @staticmethod
    def setup_context(ctx: Any, inputs: Sequence[Any], output: Any) -> None:
        ctx.log, *arguments = inputs
        ctx.set_materialize_grads(False)
        ctx.save_for_backward(*arguments)

    @staticmethod
    def backward(ctx: Any, *grads: Tensor | None) -> tuple[Tensor | None, ...]:
        if any(grad is not None for grad in grads[:3]):
            _operations.refuse_second_derivative()
        by_z, arguments = None, ctx.saved_tensors
        if grads[3] is not None:
            by_z = _pulled_back(grads[3], _apply(_Derivative, ctx.log, 2, *arguments), arguments[3])
        return None, None, None, None, by_z

    @staticmethod
    def jvp(ctx: Any, *tangents: Any) -> None:
        _operations.refuse_second_derivative()

    @staticmethod
    def vmap(info: Any, axes: Sequence[int | None], log: bool, *arguments: Tensor) -> tuple[Any, int]:
        return _apply(_Gradient, log, *_batch_first(axes[1:], arguments)), 0


class _Refusal(torch.autograd.Function):
    """The identity, with no derivative.

    As a node of its own it runs only if a parameter's slope is wanted, while `needs_input_grad` is true whenever the
    parameter has `requires_grad`.
    """

    generate_vmap_rule = True
    backward = jvp = staticmethod(_operations.refuse_second_derivative)

    @staticmethod
    def forward(x: Tensor) -> Tensor:
        return x.view_as(x)

    @staticmethod
    def setup_context(ctx: Any, inputs: Any, output: Any) -> None:
        pass
