"""2F1 and its logarithm in PyTorch, with exact derivatives, under autograd, `torch.func` and `torch.compile`.

Two custom operators hide NumPy from the compiler. ``derivatives`` computes any derivatives of one order, and calls
itself for the next order. ``refusal`` raises when a derivative is asked for that hypufunc does not have. Like PyTorch's
own operators, each has a kernel for autograd and one for `vmap`, so its derivatives go with it into an exported or
traced graph. `register_autograd` would not do: it has no forward mode.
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
from torch._C import _functorch
from torch._functorch.pyfunctorch import retrieve_current_functorch_interpreter
from torch._functorch.utils import enable_single_level_autograd_function
from torch.autograd import forward_ad
from torch.autograd.function import _SingleLevelFunction

from ._frameworks import operations as _operations

__all__ = ["hyp2f1", "log_hyp2f1"]


def hyp2f1(a: Tensor | complex, b: Tensor | complex, c: Tensor | complex, z: Tensor | complex) -> Tensor:
    """`hypufunc.hyp2f1` for PyTorch, differentiable twice in all four arguments, and any number of times in z.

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


# Dynamo need not read this. The later stages of the compiler trace through it.
@torch.compiler.allow_in_graph
def _evaluate(log: bool, *arguments: Any) -> Tensor:
    for name, x in zip("abcz", arguments, strict=True):
        if not isinstance(x, Tensor | Complex | torch.SymFloat | torch.SymInt):
            raise TypeError(f"{name} must be a tensor or a number, not {type(x).__name__}")
    tensors = [x for x in arguments if isinstance(x, Tensor)]
    (result,) = _derivatives(log, "", *map(_on_cpu, arguments, _types(arguments, tensors)))
    return next((result.to(x.device) for x in tensors if not x.is_cpu), result)


def _on_cpu(x: Any, dtype: torch.dtype) -> Tensor:
    if isinstance(x, Tensor):
        return x if x.dtype == dtype and x.is_cpu else x.to("cpu", dtype)
    # PyTorch would drop the imaginary part of a numpy.complex64.
    return torch.scalar_tensor(x.item() if isinstance(x, np.generic) else x, dtype=dtype, device="cpu")


def _types(arguments: Sequence[Any], tensors: Sequence[Tensor]) -> tuple[torch.dtype, ...]:
    """The types of a, b, c and z. As in PyTorch's arithmetic, tensors with dimensions set the precision, if any."""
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


def _numpy_kernel(log: bool, names: str, *arguments: Tensor) -> list[Tensor]:
    """The names of the derivatives are joined by commas."""
    arrays = [x.numpy(force=True) for x in arguments]
    out = [arguments[3].new_empty(np.broadcast(*arrays).shape) for _ in names.split(",")]
    _operations.derivatives(arrays, [x.numpy() for x in out], log, names.split(","))
    return out


def _fake_kernel(log: bool, names: str, *arguments: Tensor) -> list[Tensor]:
    """Results with the right shape and type, for the compiler."""
    shape = torch.broadcast_shapes(*(x.shape for x in arguments))
    return [arguments[3].new_empty(shape) for _ in names.split(",")]


def _is_recorded(arguments: Sequence[Tensor]) -> bool:
    """Whether autograd or a transform may be watching."""
    return (
        (torch.is_grad_enabled() and any(x.requires_grad for x in arguments))
        or forward_ad._current_level >= 0
        or torch._C._are_functorch_transforms_active()
    )


def _slopes(ctx: Any, arguments: Sequence[Tensor], names: Sequence[str], asked: Sequence[int]) -> dict[str, Tensor]:
    """The slopes of the named derivatives in the arguments that are asked for, by their names."""
    wanted = _operations.slopes_of(names, asked)
    if not wanted:
        return {}
    *parameters, z = arguments
    if len(wanted[0]) >= 2:
        parameters = [_refusal(x)[0] for x in parameters]
    return dict(zip(wanted, _derivatives(ctx.log, ",".join(wanted), *parameters, z), strict=True))


def _below_autograd(operator: Callable[..., Any], *inputs: Any) -> tuple[Tensor, ...]:
    """Call the operator past its autograd kernel.

    A Function turns both modes of differentiation off, but an outer transform of `torch.func` still needs them.
    """
    with torch.enable_grad(), forward_ad._set_fwd_grad_enabled(True), torch._C._AutoDispatchBelowAutograd():
        return tuple(operator(*inputs))


class _Derivatives(_SingleLevelFunction):
    """Both modes of differentiation for ``derivatives``. From the second order on, a, b and c pass `_Refusal`."""

    @staticmethod
    def forward(log: bool, names: str, a: Tensor, b: Tensor, c: Tensor, z: Tensor) -> tuple[Tensor, ...]:
        return _below_autograd(_derivatives, log, names, a, b, c, z)

    @staticmethod
    def setup_context(ctx: Any, inputs: Sequence[Any], output: Any) -> None:
        ctx.log, names, *arguments = inputs
        ctx.names = names.split(",")
        ctx.set_materialize_grads(False)
        ctx.save_for_backward(*arguments)
        ctx.save_for_forward(*arguments)

    @staticmethod
    def backward(ctx: Any, *grads: Tensor | None) -> tuple[Tensor | None, ...]:
        arguments = ctx.saved_tensors
        given = {name: grad for name, grad in zip(ctx.names, grads, strict=True) if grad is not None}
        asked = [k for k in (range(4) if len(ctx.names[0]) < 2 else [3]) if given and ctx.needs_input_grad[2 + k]]
        slopes = _slopes(ctx, arguments, list(given), asked)
        results: list[Tensor | None] = [None] * 4
        for k in asked:
            # PyTorch's convention for a holomorphic function is the conjugate slope.
            terms = (grad * slopes[_operations.slope_of(name, k)].conj() for name, grad in given.items())
            total = reduce(add, terms).sum_to_size(arguments[k].shape)
            results[k] = total if arguments[k].is_complex() else total.real
        return None, None, *results

    @staticmethod
    def jvp(ctx: Any, *tangents: Any) -> tuple[Tensor, ...]:
        steps = {k: tangent for k, tangent in enumerate(tangents[2:]) if tangent is not None}
        # PyTorch turns forward mode off in here, which would make a jvp of this jvp a silent zero.
        with forward_ad._set_fwd_grad_enabled(True):
            # `unpack_dual` leaves the tangent on under the compiler.
            arguments = [torch.ops.aten._fw_primal(x, 0) for x in ctx.saved_tensors]
            slopes = _slopes(ctx, arguments, ctx.names, list(steps))
            return tuple(
                reduce(add, (slopes[_operations.slope_of(name, k)] * step for k, step in steps.items()))
                for name in ctx.names
            )


class _Refusal(_SingleLevelFunction):
    """The identity, with no derivative.

    As a node of its own it runs only if a parameter's slope is wanted, while `needs_input_grad` is true whenever the
    parameter has `requires_grad`.
    """

    @staticmethod
    def forward(x: Tensor) -> tuple[Tensor, ...]:
        return _below_autograd(_refusal, x)

    @staticmethod
    def setup_context(ctx: Any, inputs: Any, output: Any) -> None:
        pass

    @staticmethod
    def backward(ctx: Any, *grads: Any) -> None:
        raise NotImplementedError(_operations.NO_THIRD_DERIVATIVE)

    jvp = backward


def _operator(name: str, parameters: str, kernel: Callable[..., Any], fake: Callable[..., Any], function: Any) -> Any:
    """Define an operator whose parameters are any options, and then tensors that broadcast.

    `function` differentiates it. `torch.library.custom_op` would double the cost of a small call.
    """
    _LIBRARY.define(f"{name}({parameters}) -> Tensor[]")
    operator, count = getattr(torch.ops.hypufunc, name).default, parameters.count("Tensor")

    def in_autograd(*inputs: Any) -> Sequence[Tensor]:
        """`apply` costs as much as thousands of points, so it is left out where nothing would record it."""
        if not _is_recorded(inputs[-count:]):
            with torch._C._AutoDispatchBelowAutograd():
                return operator(*inputs)
        with enable_single_level_autograd_function():
            return function.apply(*inputs)

    def in_vmap(*inputs: Any) -> Sequence[Tensor]:
        """Call the operator on views that have the batch as their first axis. What is not batched stays shared."""
        level = retrieve_current_functorch_interpreter().level()
        pairs = [_functorch._unwrap_batched(x, level) for x in inputs[-count:]]
        rank = max(x.ndim + (axis is None) for x, axis in pairs)
        with torch._C._ExcludeDispatchKeyGuard(torch._C.DispatchKeySet(torch._C.DispatchKey.FuncTorchBatched)):
            views = [x if k is None else x.movedim(k, 0)[(slice(None), *[None] * (rank - x.ndim))] for x, k in pairs]
            out = operator(*inputs[:-count], *views)
        return out if all(k is None for _, k in pairs) else [_functorch._add_batch_dim(x, 0, level) for x in out]

    for key, implementation in ("CPU", kernel), ("Autograd", in_autograd), ("FuncTorchBatched", in_vmap):
        _LIBRARY.impl(name, implementation, key)
    torch.library.register_fake(f"hypufunc::{name}", fake, lib=_LIBRARY)
    return operator


_LIBRARY = torch.library.Library("hypufunc", "DEF")
_PARAMETERS = "bool log, str names, Tensor a, Tensor b, Tensor c, Tensor z"
_derivatives = _operator("derivatives", _PARAMETERS, _numpy_kernel, _fake_kernel, _Derivatives)
_refusal = _operator("refusal", "Tensor x", lambda x: [x.clone()], lambda x: [x.clone()], _Refusal)
