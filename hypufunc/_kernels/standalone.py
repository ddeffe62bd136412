"""Run one traced formula on plain numbers or arrays, from a prompt or a test.

    >>> from hypufunc._numerics.elementary import sqrt
    >>> run(sqrt, [4.0, 9.0])
    array([2., 3.])

The formula is traced inside a loop that loads its arguments from one array and stores its results in another. That
loop is compiled for this machine, so the formula gets the same instructions as in a kernel.
"""

import ctypes
import hashlib
from collections.abc import Callable
from functools import cache
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._lanes.calls import write_function
from .._lanes.memory import Memory
from .._lanes.statements import steps
from .._lanes.trees import Compound, map_leaves, variables, where
from .._lanes.values import Index, Lanes, Mask, Value
from .._native import jit, machine
from .._numerics.complex import Complex

_ENTRY = "standalone"
#: (arguments, results, the length of their rows)
_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)


@cache
def _compiled(text: str) -> Callable[[int, int, int], None]:
    symbol = f"{_ENTRY}_{hashlib.sha256(text.encode()).hexdigest()}"
    return _SIGNATURE(jit.load(jit.assemble(text.replace(f"@{_ENTRY}(", f"@{symbol}("), symbol), symbol))


def _as_arrays(leaf: Any) -> Any:
    """A number or a list as a real or boolean array, or as a `Complex` of two. Anything else stays as it is."""
    if isinstance(leaf, bool) or not isinstance(leaf, (Number, np.generic, np.ndarray, list)):
        return leaf
    array = np.asarray(leaf)
    return Complex(array.real, array.imag) if np.iscomplexobj(array) else array


def _as_lanes(x: Value) -> Lanes:
    return x.as_lanes() if isinstance(x, Index) else where(x, 1, 0) if isinstance(x, Mask) else Lanes.of(x)


def _with_complex_arrays(tree: Any) -> Any:
    """Each `Complex` of two float64 becomes NumPy's complex."""
    if isinstance(tree, Complex) and not any(isinstance(part, Compound) for part in tree.parts):
        joined = np.empty(np.broadcast(*tree.parts).shape, complex)
        joined.real, joined.imag = tree.parts
        return joined[()]
    if isinstance(tree, Compound):
        return tree.each(_with_complex_arrays)
    if isinstance(tree, tuple):
        return getattr(tree, "_make", tuple)(map(_with_complex_arrays, tree))
    return tree


def run(formula: Callable[..., Any], *arguments: Any, width: int | None = None) -> Any:
    """formula(*arguments), with arrays in place of the traced values in its result.

    Real numbers, lists and arrays become `Lanes`, complex ones `Complex`, and arrays of booleans a `Mask`, also inside
    a tuple, a `Wide` or a `Dual`. They are broadcast together. Anything else, such as a `Precision` or a Python bool,
    is passed as it is; to pass a number as a constant, put it in a lambda. `width` is the number of lanes: 2, 4 or 8.
    """
    width = width or machine.vector_width()
    given = map_leaves(_as_arrays, arguments)
    columns: list[NDArray[Any]] = []
    map_leaves(lambda leaf: columns.append(leaf) if isinstance(leaf, np.ndarray) else None, given)
    shape = np.broadcast_shapes(*(column.shape for column in columns))
    size = int(np.prod(shape))
    traced = None

    def body(inputs: Memory, outputs: Memory, length: Index) -> None:
        nonlocal traced
        for i in steps(0, length, width):
            loaded = (inputs.load(length * k + i) for k in range(len(columns)))

            def load(leaf: Any, loaded: Any = loaded) -> Any:
                if not isinstance(leaf, np.ndarray):
                    return leaf
                return next(loaded) != 0 if leaf.dtype == bool else next(loaded)

            traced = formula(*map_leaves(load, given))
            for k, leaf in enumerate(variables(traced)):
                outputs.store(length * k + i, _as_lanes(leaf))

    # As in the kernels, mask registers go with eight lanes, and the last point fills the rest of its vector.
    text = write_function(_ENTRY, width, [Memory, Memory, Index], body, has_masks=width == 8)
    padded = np.minimum(np.arange(size + -size % width), size - 1)
    inputs = np.array([np.broadcast_to(column, shape).ravel()[padded] for column in columns], float)
    outputs = np.empty((len(variables(traced)), len(padded)))
    _compiled(text)(inputs.ctypes.data, outputs.ctypes.data, len(padded))
    rows = iter(outputs[:, :size])

    def as_array(leaf: Any) -> Any:
        if not isinstance(leaf, Value):
            return leaf
        dtype = bool if isinstance(leaf, Mask) else int if isinstance(leaf, Index) else float
        return next(rows).reshape(shape).astype(dtype)[()]

    return _with_complex_arrays(map_leaves(as_array, traced))
