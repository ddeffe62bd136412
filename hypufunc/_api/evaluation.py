"""`evaluate`: hyp2f1 with the error, the number of terms and the method at each point.

The points are cut into chunks, each of which is one ufunc call, and threads take the chunks in turn. The cuts do not
depend on the number of threads, so neither do the bits of the result.
"""

from __future__ import annotations

import math
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from .._kernels.frame import BLOCK
from .._proof.refusal import AccuracyWarning
from .._routing import last_resort
from . import arguments
from .elementwise import Elementwise, followed
from .expansion_functions import among
from .result import Result, result_types
from .ufuncs import details

Array = NDArray[Any]
#: The number of chunks that is aimed at: enough to keep the threads evenly busy and to move a progress bar.
_CHUNKS = 32
#: In blocks. A shorter chunk would not repay its call of Python.
_SHORTEST_CHUNK = 2
#: In blocks. With a longer chunk, one thread could be left working alone for long.
_LONGEST_CHUNK = 128
#: In blocks, where all points share a, b and c. Each chunk builds its own tables and patches, and must repay them.
_SHORTEST_SHARED_CHUNK = 32
#: The same where no parameter is larger than `_SMALL`: even a chunk of this length then takes only a millisecond.
_SHORTEST_SMALL_CHUNK = 256
_SMALL = 6
#: From `warnings.warn` to the caller of `evaluate`, through `_compute` and `Elementwise`.
_STACK_LEVEL = 4


class _Options(NamedTuple):
    rtol: float
    #: Of expansions; None for the ways of `hyp2f1`.
    names: list[str] | None
    threads: int
    progress: bool


def _among(names: list[str], inputs: list[Array], rtol: float, outputs: list[Array]) -> None:
    """The expansions are complex, so real input is converted as `hyp2f1` would: inf where F is not real."""
    value, error, *_ = outputs
    if value.dtype.kind == "c":
        among(names, inputs, math.inf, rtol, out=tuple(outputs))
        return
    found, *_ = among(names, inputs, math.inf, rtol, out=(np.empty(value.shape, complex), *outputs[1:]))
    value[:] = np.where((inputs[3] > 1) & (abs(found.imag) > error), math.inf, found.real)


def _slicer(x: Array, shape: tuple[int, ...]) -> Callable[[slice], Array]:
    """Flat pieces of x as broadcast, without a copy of the whole."""
    if x.size == 1:
        return lambda _: x.reshape(())
    if x.shape == shape and x.flags.c_contiguous:
        return x.reshape(-1).__getitem__
    return lambda piece: np.broadcast_to(x, shape).flat[piece]


def _thread_count(workers: Any) -> int:
    if not arguments.is_integer(workers) or not (workers >= 1 or workers == -1):
        raise ValueError(f"workers must be a positive integer, or -1 for all cores, not {workers!r}")
    if workers > 0:
        return int(workers)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _progress_bar(total: int) -> Any:
    try:
        from tqdm.auto import tqdm
    except ImportError as missing:
        raise ImportError("progress=True needs tqdm: pip install tqdm, or the extra 'progress'") from missing
    return tqdm(total=total, unit="point", unit_scale=True)


def _chunk_length(parameters: Sequence[Array], size: int, options: _Options) -> int:
    blocks = min(max(size // (_CHUNKS * BLOCK), _SHORTEST_CHUNK), _LONGEST_CHUNK)
    if all(x.size == 1 for x in parameters):
        is_small = options.names is None and all(abs(x.item()) <= _SMALL for x in parameters)
        blocks = max(blocks, _SHORTEST_SMALL_CHUNK if is_small else _SHORTEST_SHARED_CHUNK)
    return BLOCK * blocks


def _result_types(*types: np.dtype[Any]) -> list[DTypeLike]:
    return result_types(is_complex=any(x.kind == "c" for x in types))


def _compute(options: _Options, *operands: Array) -> list[Array]:
    """The arrays of a `Result`."""
    inputs = [arguments.numeric(name, x) for name, x in zip("abcz", operands, strict=True)]
    *parameters, z = inputs
    shape = np.broadcast_shapes(*(x.shape for x in inputs))
    # Real parameters stay real beside a complex z, which is the faster loop.
    parameter_type = complex if any(map(np.iscomplexobj, parameters)) else float
    types = [parameter_type] * 3 + [complex if np.iscomplexobj(z) else parameter_type]
    outputs = [np.empty(shape, kind) for kind in _result_types(*(x.dtype for x in inputs))]
    slicers, size, whole = [_slicer(x, shape) for x in inputs], math.prod(shape), last_resort.Whole()
    step = _chunk_length(parameters, size, options)

    def do_chunk(start: int) -> list[str]:
        """Returns its warnings."""
        piece, part = slice(start, start + step), last_resort.Part(whole)
        given = [take(piece).astype(kind, copy=False) for take, kind in zip(slicers, types, strict=True)]
        out = [x.reshape(-1)[piece] for x in outputs]
        token = last_resort.part.set(part)
        try:
            if options.names is None:
                details(*given, options.rtol, *out)
            else:
                _among(options.names, given, options.rtol, out)
        finally:
            last_resort.part.reset(token)
        return part.warnings

    messages, starts = [], range(0, size, step)
    with ExitStack() as stack:
        bar = stack.enter_context(_progress_bar(size)) if options.progress else None
        each: Callable[..., Iterator[list[str]]] = map
        if options.threads > 1 and len(starts) > 1:
            pool = ThreadPoolExecutor(min(options.threads, len(starts)))
            stack.callback(pool.shutdown, cancel_futures=True)
            stack.callback(whole.is_cancelled.set)
            each = pool.map
        for start, refusals in zip(starts, each(do_chunk, starts), strict=True):
            messages += refusals
            if bar is not None:
                bar.update(min(step, size - start))
    if messages:
        warnings.warn(messages[0], AccuracyWarning, stacklevel=_STACK_LEVEL)
    return outputs


def evaluate(
    a: ArrayLike,
    b: ArrayLike,
    c: ArrayLike,
    z: ArrayLike,
    *,
    rtol: float = 1e-13,
    methods: str | Iterable[str] | None = None,
    workers: int = 1,
    progress: bool = False,
) -> Result:
    """2F1(a, b; c; z), with the error, the number of terms and the method at each point.

    Parameters
    ----------
    a, b, c, z : array_like
        As for `hyp2f1`. The result is float64 or complex128 whatever their precision. Arrays of xarray, pandas and
        dask, and masked arrays, broadcast as they do in `hyp2f1` and give results of their own kind.
    rtol : float
        The relative tolerance, from 1e-15 to below 1. A looser one is faster.
    methods : str or list of str, optional
        Names from `hypufunc.expansions`. Each point then tries these alone, the fastest-converging first,
        with no last resort and no warning: `error` says what was reached, and a point that none covers is nan.
    workers : int
        The number of threads, or -1 for all cores. It does not change a bit of the result.
    progress : bool
        Show a tqdm bar. For dask input, each of its chunks has one when it is computed.

    Returns
    -------
    Result
        Its `value`, `error`, `terms` and `method` have the broadcast shape.

    Raises
    ------
    ValueError
        If an option is not one of the above.

    Examples
    --------
    >>> import numpy as np
    >>> from hypufunc import evaluate
    >>> result = evaluate(1.2, 2.1, 3, np.exp(1j * np.pi / 3), methods=["maclaurin", "two_point"])
    >>> print(result.method_name, result.error < 1e-13)
    two_point True
    """
    tolerance, threads = arguments.tolerances(rtol), _thread_count(workers)
    if tolerance.ndim:
        raise ValueError(f"rtol must be one number, not an array of shape {tolerance.shape}")
    options = _Options(
        float(tolerance), None if methods is None else arguments.method_names(methods), threads, progress
    )
    operands = [followed(name, x) for name, x in zip("abcz", (a, b, c, z), strict=True)]
    return Result(*Elementwise(partial(_compute, options), 4, 4, _result_types)(*operands))


evaluate.__module__ = "hypufunc"
