"""A Python function of arrays that treats xarray, pandas, dask and masked arrays as a ufunc does.

xarray and pandas are handed the function through `__array_ufunc__` (NEP 13). They align their labels, call it again on
their data, and label its results. dask takes no foreign ufunc with several outputs that way, so it gets the function
through `apply_gufunc`. Subclasses of ndarray wrap the results with `__array_wrap__`, which is how masks are joined.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .arguments import numeric

#: In the order in which they wrap each other. Not every library with `__array_ufunc__` takes more than a real ufunc.
_LIBRARIES = ("xarray.", "pandas.", "dask.array.")


def _is_from(library: str, x: Any) -> bool:
    return any(f"{kind.__module__}.".startswith(library) for kind in type(x).__mro__)


def followed(name: str, x: Any) -> Any:
    """An operand for `Elementwise`: an array of those libraries as it is, and anything else as an array of numbers."""
    return x if any(_is_from(library, x) for library in _LIBRARIES) else numeric(name, x, subok=True)


@dataclass(frozen=True, eq=False)
class Elementwise:
    """It has the attributes of a ufunc that those libraries read, and can be pickled for dask's workers."""

    __name__ = "hypufunc"
    signature = None

    #: Takes ndarrays that broadcast, and returns `nout` arrays of the broadcast shape.
    compute: Callable[..., Sequence[NDArray[Any]]]
    nin: int
    nout: int
    #: The types of the results, from those of the operands. dask needs them before anything is computed.
    result_types: Callable[..., Sequence[DTypeLike]]

    def __call__(self, *operands: Any) -> Any:
        """A tuple of results, or the result if there is only one."""
        labelled = [x for library in _LIBRARIES[:2] for x in operands if _is_from(library, x)]
        for x in labelled:
            if (results := x.__array_ufunc__(self, "__call__", *operands)) is not NotImplemented:
                return results
        if any(_is_from(_LIBRARIES[2], x) for x in operands):
            return self._lazily(operands)
        if labelled:
            raise TypeError(f"these arrays cannot be combined: {', '.join(type(x).__name__ for x in operands)}")
        results = self.compute(*map(np.asarray, operands))
        wrapped = tuple(self._wrapped(result, operands, k) for k, result in enumerate(results))
        return wrapped if self.nout > 1 else wrapped[0]

    def _wrapped(self, result: NDArray[Any], operands: tuple[Any, ...], position: int) -> Any:
        subclassed = [x for x in operands if isinstance(x, np.ndarray) and type(x) is not np.ndarray]
        if not subclassed:
            return result[()]
        leader = max(subclassed, key=lambda x: x.__array_priority__)
        return leader.__array_wrap__(result, (self, operands, position), result.ndim == 0)  # type: ignore[arg-type]

    def _lazily(self, operands: tuple[Any, ...]) -> Any:
        import dask.array

        signature = "->".join(",".join(["()"] * count) for count in (self.nin, self.nout))
        types = self.result_types(*(np.asarray(x).dtype if np.isscalar(x) else x.dtype for x in operands))
        samples = tuple(np.empty(0, kind) for kind in types)
        return dask.array.apply_gufunc(self, signature, *operands, meta=samples, allow_rechunk=True)
