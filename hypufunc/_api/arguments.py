"""Checks of what users pass. Each error names the argument and what it accepts."""

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._methods.catalogue import EXPANSIONS
from .._methods.declaration import LEAST_RTOL
from .._methods.expansions import nodes as node_sets


def numeric(name: str, x: ArrayLike, subok: bool = False) -> NDArray[Any]:
    """With `subok`, a subclass of ndarray, such as a masked array, stays what it is."""
    array = np.array(x, copy=None, subok=subok)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must be a number or an array of numbers, not {array.dtype}")
    return array


def operand(name: str, x: Any) -> Any:
    """As `numeric`, in double precision; but an array that takes part in ufuncs, such as dask's, stays what it is."""
    if not isinstance(x, np.ndarray) and hasattr(x, "__array_ufunc__"):
        return x
    kind = complex if numeric(name, x).dtype.kind == "c" else float
    return np.asanyarray(x, kind)


def reals(x: Any) -> NDArray[np.float64]:
    """x as float64, or nan if it is not an array of real numbers. Every check of a range then fails."""
    try:
        array = np.asarray(x)
    except ValueError:  # ragged
        return np.array(np.nan)
    return array.astype(float) if array.dtype.kind in "iuf" else np.array(np.nan)


def tolerances(rtol: ArrayLike) -> NDArray[np.float64]:
    array = reals(rtol)
    if not ((array >= LEAST_RTOL) & (array < 1)).all():
        raise ValueError(f"rtol must be at least {LEAST_RTOL:g} and below 1, not {rtol!r}")
    return array


def term_counts(terms: ArrayLike | None, limit: int) -> NDArray[np.float64]:
    """inf stands for as many as the tolerance needs."""
    if terms is None:
        return np.array(np.inf)
    array = reals(terms)
    if not ((array >= 0) & (array <= limit) & (array == np.round(array))).all():
        raise ValueError(f"terms must be None, or integers from 0 to {limit}, not {terms!r}")
    return array


def node_list(nodes: ArrayLike) -> NDArray[np.float64]:
    """The nodes as given, or for a count those of Chebyshev."""
    if is_integer(nodes) and 1 <= int(nodes) <= node_sets.MAX_NODES:  # type: ignore[arg-type]
        return node_sets.chebyshev(int(nodes))  # type: ignore[arg-type]
    array = reals(nodes)
    is_list = array.ndim == 1 and 1 <= len(array) <= node_sets.MAX_NODES and ((array >= 0) & (array <= 1)).all()
    if not (is_list and (np.diff(np.sort(array)) >= node_sets.LEAST_GAP).all()):
        raise ValueError(
            f"nodes must be a count from 1 to {node_sets.MAX_NODES}, or as many distinct numbers in [0, 1] "
            f"(at least {node_sets.LEAST_GAP:g} apart), not {nodes!r}"
        )
    return array


def is_integer(x: Any) -> bool:
    return isinstance(x, numbers.Integral) and not isinstance(x, bool)


def expansion_name(argument: str, name: Any) -> str:
    if not (isinstance(name, str) and name in EXPANSIONS):
        raise ValueError(f"{argument} must be among {', '.join(EXPANSIONS)}; {name!r} is not")
    return str(name)


def method_names(methods: str | Iterable[str]) -> list[str]:
    """One name or several, as a list without repeats."""
    names = list(methods) if isinstance(methods, Iterable) and not isinstance(methods, str) else [methods]
    if not names:
        raise ValueError(f"methods must name at least one of {', '.join(EXPANSIONS)}")
    return list(dict.fromkeys(expansion_name("methods", name) for name in names))


def expansion_options(name: str, options: dict[str, Any]) -> list[NDArray[Any]]:
    """The expansion's own argument in a list, or an empty list if it has none."""
    option = EXPANSIONS[name].option
    for unknown in options.keys() - {option and option.name}:
        raise ValueError(f"{name} has no option {unknown!r}; it takes {option.name if option else 'none'}")
    if option is None:
        return []
    given = options.get(option.name, option.default)
    if option.name == "nodes":
        return [node_list(given)]
    array = np.asarray(given)
    if array.dtype.kind not in "iufc" or not np.isfinite(array).all():
        raise ValueError(f"{option.name} must be finite, real or complex, not {given!r}")
    return [array.astype(complex if array.dtype.kind == "c" else float)]
