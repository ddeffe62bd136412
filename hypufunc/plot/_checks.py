"""Checks of the arguments that only pictures take."""

from collections.abc import Collection
from typing import Any

import numpy as np

from .._api import arguments
from .._methods.catalogue import EXPANSIONS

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
