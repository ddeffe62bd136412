"""The public function of each expansion: its signature, its docstring, and the ufunc that a call goes to.

| call                            | ufunc                                       |
|---------------------------------|---------------------------------------------|
| plain                           | the expansion's own                         |
| with a list of nodes            | `at_nodes`                                  |
| with ``full_output=True``       | `among`, given this expansion alone         |
"""

import inspect
import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .._kernels.named import bits_of
from .._methods.catalogue import EXPANSIONS
from .._methods.declaration import Declaration
from .._methods.expansions import multi_point
from .._methods.expansions.nodes import MAX_NODES
from .._native.importing import after_import
from . import arguments, ufuncs
from .elementwise import Elementwise, followed
from .result import Result, result_types

#: The default tolerance, which is that of `hyp2f1`.
_RTOL = 1e-13
_DOCSTRING = """{summary}

    Parameters
    ----------
    a, b, c, z : array_like
        Real or complex. A real z > 1 is taken from above the cut.{option}
    terms : array_like of int, optional
        Sum exactly this many terms, wherever z is; at most {limit}. By default the sum stops at the tolerance, and
        a point outside the region gives nan.
    rtol : array_like
        The relative tolerance for the tail, from 1e-15 to below 1.
    full_output : bool
        Return a `hypufunc.Result`, which also has the error and the number of terms.
    out, where : optional
        For the value, as in any ufunc.

    Returns
    -------
    ndarray of complex128, or Result
        The sum. Its rounding errors are estimated in the `Result`, but nothing is done about them.

    Examples
    --------
    >>> from hypufunc import expansions
    >>> print(expansions.{name}(1, 1, 2, {z}).real.round(10))  # −log(1 − z)/z
    {value}
    """


def _node_operands(nodes: Sequence[float] | NDArray[Any] = ()) -> list[float]:
    """Their count, then the nodes, padded with nan. With no nodes, the count is the default and all are nan."""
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
    """The value, error, terms and method from the named expansions, of which each point tries the fastest first."""
    return ufuncs.among(*point, terms, rtol, option, bits_of(names), *_node_operands(nodes), **keywords)


def _details(name: str, nodes: Any, *operands: NDArray[Any]) -> list[NDArray[Any]]:
    """The arrays of a `Result`. The operands are a, b, c, z, terms, rtol and the option, if that is not the nodes."""
    point = [arguments.operand(letter, x) for letter, x in zip("abcz", operands, strict=False)]
    terms, rtol, *own = operands[len(point) :]
    return [np.asarray(x) for x in among([name], point, terms, rtol, own[0] if own else math.nan, nodes)]


def _detail_types(*_operands: np.dtype[Any]) -> list[DTypeLike]:
    return result_types(is_complex=True)


def _evaluate(method: Declaration, ufunc: np.ufunc, given: dict[str, Any]) -> Any:
    check = followed if given["full_output"] else arguments.operand
    point = [check(letter, given[letter]) for letter in "abcz"]
    terms, rtol = arguments.term_counts(given["terms"], method.most_terms), arguments.tolerances(given["rtol"])
    own = {method.option.name: given[method.option.name]} if method.option else {}
    options = arguments.expansion_options(method.name, own)
    nodes = options.pop() if method is multi_point.METHOD else ()
    keywords = {key: given[key] for key, default in (("out", None), ("where", True)) if given[key] is not default}
    if given["full_output"]:
        if keywords:
            raise ValueError("out and where cannot be combined with full_output")
        operands = *point, terms, rtol, *options
        return Result(*Elementwise(partial(_details, method.name, nodes), len(operands), 4, _detail_types)(*operands))
    if not all(isinstance(x, np.ndarray) for x in point):
        keywords["dtype"] = complex  # or dask would try the ufunc on made-up arguments to learn it
    if not len(nodes):
        return ufunc(*point, terms, rtol, *options, **keywords)
    if arguments.is_integer(given["nodes"]):
        return ufunc(*point, terms, rtol, len(nodes), **keywords)
    return ufuncs.at_nodes(*point, terms, rtol, *_node_operands(nodes), **keywords)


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


def public_function(method: Declaration) -> Callable[..., Any]:
    option, signature, z = method.option, _signature(method), method.example
    ufunc = ufuncs.UFUNCS[method.name]

    def function(*arguments: Any, **keywords: Any) -> Any:
        bound = signature.bind(*arguments, **keywords)
        bound.apply_defaults()
        return _evaluate(method, ufunc, bound.arguments)

    function.__name__ = function.__qualname__ = method.name
    function.__annotations__ = {}  # they are not those of `signature`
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
