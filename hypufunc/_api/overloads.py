"""The public functions of the expansions inside `njit`. This module is imported only when Numba has been."""

import inspect
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload

from .._methods.declaration import Declaration


def _terms_or_inf(terms: Any) -> Any:
    """The ufuncs take inf for "as many terms as the tolerance needs"."""
    return math.inf if terms is None else terms


@overload(_terms_or_inf, strict=False)
def _terms_or_inf_in_numba(terms: Any) -> Callable[..., Any]:
    is_missing = terms is None or isinstance(terms, (types.NoneType, types.Omitted))
    return (lambda terms: math.inf) if is_missing else (lambda terms: terms)


def register(function: Callable[..., Any], method: Declaration, ufunc: np.ufunc, tol: float) -> None:
    """Let `njit` code call `function`, as a call of its ufunc. `tol` is the default of rtol.

    Numba matches keywords by name, so each name of an option has a form of its own.
    """
    default = method.option and method.option.default
    forms: dict[str | None, Callable[..., Any]] = {
        None: lambda a, b, c, z, terms=None, rtol=tol: ufunc(a, b, c, z, _terms_or_inf(terms), rtol),
        "w": lambda a, b, c, z, w=default, terms=None, rtol=tol: ufunc(a, b, c, z, _terms_or_inf(terms), rtol, w),
        "z0": lambda a, b, c, z, z0=default, terms=None, rtol=tol: ufunc(a, b, c, z, _terms_or_inf(terms), rtol, z0),
        "nodes": lambda a, b, c, z, nodes=default, terms=None, rtol=tol: ufunc(
            a, b, c, z, _terms_or_inf(terms), rtol, nodes
        ),
    }
    form = forms[method.option and method.option.name]  # type: ignore[index]

    def choose(*_kinds: Any, **_keywords: Any) -> Callable[..., Any]:
        return form

    choose.__signature__ = inspect.signature(form)  # type: ignore[attr-defined]
    overload(function, strict=False)(choose)
