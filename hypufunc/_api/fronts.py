"""The fronts of the expansions by name: their arguments and their docstrings."""

import inspect
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._kernels.named import bits_of
from .._methods.catalogue import EXPANSIONS
from .._methods.declaration import Declaration
from .._methods.expansions import multi_point
from .._methods.expansions.nodes import MAX_NODES
from .._native.importing import after_import
from . import arguments, ufuncs
from .result import result_of

_RTOL = 1e-13
_DOCSTRING = """{summary}

    Parameters
    ----------
    a, b, c, z : array_like
        Real or complex. A real z > 1 is taken from above the cut.{option}
    terms : array_like of int, optional
        Sum exactly so many terms, wherever z is; at most {limit}. By default the sum stops at the tolerance, and
        a point outside the region gives nan.
    rtol : array_like
        The relative tolerance for the tail, from 1e-15 to below 1.
    full_output : bool
        Return a `hypufunc.Result`, of plain arrays.
    out, where : optional
        For the value, as in any ufunc.

    Returns
    -------
    array of complex128, or Result

    Examples
    --------
    >>> from hypufunc import expansions
    >>> print(expansions.{name}(1, 1, 2, {z}).real.round(10))  # −log(1 − z)/z
    {value}
    """


def _node_operands(nodes: Sequence[float] | NDArray[Any] = ()) -> list[float]:
    """With no nodes, those of the default count."""
    count = len(nodes) or EXPANSIONS[multi_point.METHOD.name].option.default  # type: ignore[union-attr]
    return [float(x) for x in (count, *nodes, *[math.nan] * (MAX_NODES - len(nodes)))]


def among(
    names: Iterable[str],
    point: Sequence[Any],
    terms: Any,
    rtol: Any,
    option: Any = math.nan,
    nodes: Any = (),
    **keywords: Any,
) -> Any:
    """The value, error, terms and method of the best of some expansions."""
    return ufuncs.among(*point, terms, rtol, option, bits_of(names), *_node_operands(nodes), **keywords)


def _evaluate(method: Declaration, ufunc: np.ufunc, given: dict[str, Any]) -> Any:
    point = [arguments.operand(letter, given[letter]) for letter in "abcz"]
    terms, rtol = arguments.term_counts(given["terms"], method.most_terms), arguments.tolerances(given["rtol"])
    own = {method.option.name: given[method.option.name]} if method.option else {}
    options, has_nodes = arguments.expansion_options(method.name, own), method is multi_point.METHOD
    keywords = {key: given[key] for key, default in (("out", None), ("where", True)) if given[key] is not default}
    if given["full_output"]:
        if keywords:
            raise ValueError("out and where cannot be combined with full_output")
        extra = dict(zip(["nodes" if has_nodes else "option"], options, strict=False))
        return result_of(*map(np.asarray, among([method.name], [np.asarray(x) for x in point], terms, rtol, **extra)))
    if not all(isinstance(x, np.ndarray) for x in point):
        keywords["dtype"] = complex  # or dask would try the ufunc on made-up arguments to learn it
    if has_nodes and not arguments.is_integer(given["nodes"]):
        return ufuncs.at_nodes(*point, terms, rtol, *_node_operands(options[0]), **keywords)
    return ufunc(*point, terms, rtol, *([len(options[0])] if has_nodes else options), **keywords)


def _signature(method: Declaration) -> inspect.Signature:
    own = {method.option.name: method.option.default} if method.option else {}
    defaults = {"terms": None, "rtol": _RTOL, "full_output": False, "out": None, "where": True}
    leading = dict.fromkeys("abcz", inspect.Parameter.empty) | own
    groups = (leading, inspect.Parameter.POSITIONAL_OR_KEYWORD), (defaults, inspect.Parameter.KEYWORD_ONLY)
    return inspect.Signature(
        [inspect.Parameter(name, kind, default=x) for group, kind in groups for name, x in group.items()]
    )


def _support_in_numba(function: Callable[..., Any], method: Declaration, ufunc: np.ufunc) -> None:
    from .overloads import register

    register(function, method, ufunc, _RTOL)


def front(method: Declaration) -> Callable[..., Any]:
    """The public function of an expansion."""
    option, signature, z = method.option, _signature(method), method.example
    ufunc = ufuncs.UFUNCS[method.name]

    def function(*arguments: Any, **keywords: Any) -> Any:
        bound = signature.bind(*arguments, **keywords)
        bound.apply_defaults()
        return _evaluate(method, ufunc, bound.arguments)

    function.__name__ = function.__qualname__ = method.name
    function.__module__ = "hypufunc.expansions"
    function.__doc__ = _DOCSTRING.format(
        summary=method.summary,
        option=f"\n    {option.name} : {option.kind}\n        {option.meaning}" if option else "",
        limit=method.most_terms,
        name=method.name,
        z=z,
        value=round(-math.log(1 - z) / z, 10),
    )
    vars(function).update(__signature__=signature, ufunc=ufunc)
    after_import("numba", lambda: _support_in_numba(function, method, ufunc))
    return function
