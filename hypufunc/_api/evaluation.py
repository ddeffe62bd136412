"""`evaluate`: hyp2f1 with its workings shown."""

import math
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._kernels.frame import BLOCK
from .._proof.refusal import AccuracyWarning
from .._routing import last_resort
from . import arguments, fronts
from .result import Result, result_of
from .ufuncs import details

Array = NDArray[Any]
#: Points are cut into about so many chunks, within these numbers of blocks, however many workers there are.
_CHUNKS, _CHUNK_BLOCKS = 32, (2, 128)
#: Each chunk builds its own tables and patches, so with one parameter set it has at least so many blocks: more if the
#: parameters are small, as a chunk then takes only a millisecond.
_SHARED_CHUNK_BLOCKS, _SMALL = (32, 256), 6


def _among(names: list[str], inputs: list[Array], rtol: float, outputs: list[Array]) -> None:
    """The expansions are complex, so real input is converted as `hyp2f1` would: inf where F is not real."""
    value, error, *_ = outputs
    if value.dtype.kind == "c":
        fronts.among(names, inputs, math.inf, rtol, out=tuple(outputs))
        return
    found, *_ = fronts.among(names, inputs, math.inf, rtol, out=(np.empty(value.shape, complex), *outputs[1:]))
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
        As for `hyp2f1`. The result is float64 or complex128 whatever their precision.
    rtol : float
        The relative tolerance, from 1e-15 to below 1. A looser one is faster.
    methods : str or list of str, optional
        Names from `hypufunc.expansions`. Each point then tries these alone, the fastest-converging first,
        with no last resort and no warning: `error` says what was reached, and a point that none covers is nan.
    workers : int
        The number of threads, or -1 for all cores. It does not change a bit of the result.
    progress : bool
        Show a tqdm bar.

    Returns
    -------
    Result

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
    names = None if methods is None else arguments.method_names(methods)
    inputs = [arguments.numeric(name, x) for name, x in zip("abcz", (a, b, c, z), strict=True)]
    shape = np.broadcast_shapes(*(x.shape for x in inputs))
    parameter_type = complex if any(x.dtype.kind == "c" for x in inputs[:3]) else float
    types = [parameter_type] * 3 + [complex if inputs[3].dtype.kind == "c" else parameter_type]
    outputs = [np.empty(shape, kind) for kind in (types[3], float, np.int32, np.uint8)]
    slicers, size, whole = [_slicer(x, shape) for x in inputs], math.prod(shape), last_resort.Whole()
    is_shared = all(x.size == 1 for x in inputs[:3])
    least = _SHARED_CHUNK_BLOCKS[names is None and all(abs(x.item()) <= _SMALL for x in inputs[:3])] if is_shared else 0
    step = BLOCK * max(least, int(np.clip(size // (_CHUNKS * BLOCK), *_CHUNK_BLOCKS)))

    def do_chunk(start: int) -> list[str]:
        piece, part = slice(start, start + step), last_resort.Part(whole)
        given = [take(piece).astype(kind, copy=False) for take, kind in zip(slicers, types, strict=True)]
        out = [x.reshape(-1)[piece] for x in outputs]
        token = last_resort.part.set(part)
        try:
            details(*given, tolerance, *out) if names is None else _among(names, given, float(tolerance), out)
        finally:
            last_resort.part.reset(token)
        return part.warnings

    messages, starts = [], range(0, size, step)
    with ExitStack() as stack:
        bar = stack.enter_context(_progress_bar(size)) if progress else None
        each: Callable[..., Iterator[list[str]]] = map
        if threads > 1 and len(starts) > 1:
            pool = ThreadPoolExecutor(min(threads, len(starts)))
            stack.callback(pool.shutdown, cancel_futures=True)
            stack.callback(whole.is_cancelled.set)
            each = pool.map
        for start, refusals in zip(starts, each(do_chunk, starts), strict=True):
            messages += refusals
            if bar is not None:
                bar.update(min(step, size - start))
    if messages:
        warnings.warn(messages[0], AccuracyWarning, stacklevel=2)
    return result_of(*outputs)


evaluate.__module__ = "hypufunc"
