"""Time hypufunc.jax and hypufunc.torch against the plain ufuncs, and against jax.scipy.special.hyp2f1.

python benchmarks/frameworks.py [overhead] [peer]
"""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import jax
import jax.scipy.special
import mpmath
import numpy as np
import torch
from timing import figure, nanoseconds, row, table

import hypufunc
import hypufunc.jax
import hypufunc.torch

jax.config.update("jax_enable_x64", True)
torch.set_num_threads(1)

ABC = (1.2, 2.1, 3.0)
POINTS = 100_000
#: JAX's own function is too slow for more.
PEER_POINTS = 1000
#: The arguments in which to differentiate.
WORK = {"value": (), "value and slope in z": (3,), "value and gradient": (0, 1, 2, 3)}


def plain(name: str, varied: tuple[int, ...], *arguments: Any) -> Any:
    """The same numbers from the ufuncs: the values, or their sum and its slopes."""
    value = getattr(hypufunc, name)(*arguments)
    if not varied:
        return value
    if varied == (3,):
        by_z = hypufunc.hyp2f1_derivative(*arguments, 1)
        return value.sum(), by_z if name == "hyp2f1" else by_z / hypufunc.hyp2f1(*arguments)
    *by_parameters, by_z = getattr(hypufunc, f"{name}_gradient")(*arguments)
    return value.sum(), [slope.sum() for slope in by_parameters], by_z


def in_jax(function: Callable[..., Any], varied: tuple[int, ...], *arguments: Any) -> Callable[..., Any]:
    def total(*arguments: Any) -> jax.Array:
        return function(*arguments).real.sum()

    compiled = jax.jit(jax.value_and_grad(total, varied) if varied else function)
    arrays = [jax.numpy.asarray(x) for x in arguments]
    return lambda *_: jax.block_until_ready(compiled(*arrays))


def in_torch(function: Callable[..., Any], varied: tuple[int, ...], *arguments: Any) -> Callable[..., Any]:
    tensors = [torch.tensor(np.asarray(x), requires_grad=k in varied) for k, x in enumerate(arguments)]
    if not varied:
        return lambda *_: function(*tensors)
    return lambda *_: torch.autograd.grad(function(*tensors).sum().real, [tensors[k] for k in varied])


def overhead() -> None:
    rng = np.random.default_rng(0)
    inputs = {"real": rng.uniform(-3, 1, POINTS), "complex": rng.uniform(-3, 3, (POINTS, 2)) @ [1, 1j]}
    table("work", "ufuncs, ns a point", "JAX, over that", "PyTorch, over that")
    for name in hypufunc.jax.__all__:
        for kind, z in inputs.items():
            for work, varied in WORK.items():
                contenders = (
                    partial(plain, name, varied),
                    in_jax(getattr(hypufunc.jax, name), varied, *ABC, z),
                    in_torch(getattr(hypufunc.torch, name), varied, *ABC, z),
                )
                ufuncs, *wrapped = nanoseconds(*((function, [(*ABC, z)]) for function in contenders), rounds=30)
                row(f"`{name}`, {kind} z, {work}", figure(ufuncs), *(f"{time / ufuncs:.2f}" for time in wrapped))


def share_wrong(function: Callable[..., Any], varied: tuple[int, ...], z: np.ndarray) -> str:
    """Of the points, those at which the value or a slope misses 1e-8."""
    slopes = [jax.vmap(jax.grad(function, k), (None, None, None, 0))(*ABC, z) for k in varied]
    orders = [(0, 0, 0, 0), *np.eye(4, dtype=int)[list(varied)].tolist()]
    true = np.array([[mpmath.diff(mpmath.hyp2f1, (*ABC, x), order) for x in z] for order in orders], float)
    return f"{1 - np.isclose([function(*ABC, z), *slopes], true, 1e-8, 0).all(axis=0).mean():.0%}"


def peer() -> None:
    functions = hypufunc.jax.hyp2f1, jax.scipy.special.hyp2f1
    table("work", "ns a point", "× jax.scipy", "wrong", "jax.scipy wrong")
    for low, high in ((-0.9, 0.9), (0.9, 1), (-5, -0.9)):
        z = np.random.default_rng(0).uniform(low, high, PEER_POINTS)
        for work, varied in WORK.items():
            ours, theirs = nanoseconds(*((in_jax(f, varied, *ABC, z), [(*ABC, z)]) for f in functions), rounds=3)
            wrong = (share_wrong(function, varied, z[:20]) for function in functions)
            row(f"{low} < z < {high}, {work}", figure(ours), figure(theirs / ours), *wrong)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (overhead, peer)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
