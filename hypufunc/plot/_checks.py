"""Checks of the arguments that only pictures take."""

from collections.abc import Collection
from numbers import Number
from typing import Any

import numpy as np

from .._api import arguments
from .._methods.catalogue import EXPANSIONS
from ._types import Array, Function

_MAX_RESOLUTION = 4000


def number(name: str, x: Any) -> complex:
    """A float if it is real, which is faster to evaluate."""
    array = arguments.numeric(name, x)
    if array.ndim or not np.isfinite(array):
        raise ValueError(f"{name} must be one finite number, not {x!r}")
    return complex(array) if array.imag else float(array.real)


def numbers(**named: Any) -> list[complex]:
    return [number(name, x) for name, x in named.items()]


def choice(name: str, x: Any, among: Collection[str]) -> None:
    if not (isinstance(x, str) and x in among):
        raise ValueError(f"{name} must be one of {', '.join(among)}, not {x!r}")


def is_function(a: Any, **others: Any) -> bool:
    """Whether a function of z stands in place of the parameters."""
    if callable(a):
        if given := [name for name, x in others.items() if x is not None]:
            raise TypeError(f"a function of z is drawn over `window`, and takes no {' or '.join(given)}")
    elif others["b"] is None or others["c"] is None:
        raise TypeError("give the parameters a, b and c, or one function of z")
    return callable(a)


def values_of(function: Function, z: Array) -> Array:
    """A user's function at z, as floats if it is real. Masked values become nan."""
    with np.errstate(all="ignore"):  # a grid may well hit a pole
        values: Any = np.ma.asarray(function(z.copy()))
    if values.shape != z.shape:
        raise ValueError(
            f"the function must return one value for each z: for z of shape {z.shape} it returned shape {values.shape}"
        )
    # Objects may be numbers, such as those of mpmath.
    if not (values.dtype.kind in "biufc" or all(isinstance(x, Number) for x in values.compressed())):
        raise TypeError(f"the function must return numbers, not values of dtype {values.dtype}")
    return values.astype(float if values.dtype.kind in "biuf" else complex).filled(np.nan)


def is_range(x: Any) -> bool:
    return isinstance(x, tuple | list) or np.ndim(x) > 0


def intervals(name: str, x: Any, ends: tuple[str, ...]) -> list[tuple[float, float]]:
    """The pairs in a flat list, whose entries are called `ends` in the message."""
    edges = arguments.reals(x)
    if not (edges.shape == (len(ends),) and np.isfinite(edges).all() and (edges[::2] < edges[1::2]).all()):
        raise ValueError(f"{name} must be ({', '.join(ends)}), finite and increasing, not {x!r}")
    return [(low, high) for low, high in edges.reshape(-1, 2).tolist()]


def resolution(count: Any) -> int:
    if not (arguments.is_integer(count) and 4 <= count <= _MAX_RESOLUTION):
        raise ValueError(f"resolution must be an integer from 4 to {_MAX_RESOLUTION}, not {count!r}")
    return int(count)


def options_by_method(methods: Any, options: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each named expansion, with those of the options that are its own."""
    own = {name: getattr(EXPANSIONS[name].option, "name", None) for name in arguments.method_names(methods)}
    for stray in options.keys() - set(own.values()):
        raise ValueError(f"none of {', '.join(own)} has the option {stray!r}")
    numbers(**{key: value for key, value in options.items() if key != "nodes"})
    return {name: {key: value for key, value in options.items() if key == option} for name, option in own.items()}
