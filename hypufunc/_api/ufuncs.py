"""Every ufunc of the package: its loops, and where its operands go."""

import inspect
import math
from typing import NamedTuple

import numpy as np

from .._kernels.frame import GRADIENT_ERROR, PARAMETERS, PARTIALS, Frame
from .._kernels.named import NamedRoom
from .._kernels.relatives import RelativeRoom
from .._kernels.workspace import Function, Workspace, workspace_size
from .._methods.catalogue import EXPANSIONS
from .._methods.declaration import Declaration
from .._methods.expansions.multi_point import METHOD as MULTI_POINT
from .._methods.expansions.nodes import MAX_NODES
from .._native import entrances
from .._native.numba_support import support_in_numba
from .._native.numpy_api import call_through, make_ufunc
from .._routing.last_resort import NAMES
from .._routing.loops import Operands, loop_of
from .pickling import keep_old_path, publish

_POINT = (*PARAMETERS, Frame.z)
_SERIES = (*_POINT, NamedRoom.wanted_terms, NamedRoom.rtol)
_DETAILS = (Frame.value, Frame.error, Frame.terms, Frame.method)
_METHODS, _NODE_COUNT = NamedRoom.given_methods.offset, NamedRoom.node_count.offset
_NODES = tuple(NamedRoom.nodes.offset + k for k in range(MAX_NODES))
_INT32, _INT64 = np.dtype(np.int32).char, np.dtype(np.int64).char
#: SciPy's four come first and in the order of its 1.17, which makes the type promotion the same.
_TYPES = ("dddd", "dddD", "ffff", "fffF", "FFFF", "DDDD")


class _Plan(NamedTuple):
    operands: Operands
    signatures: list[str]


def _relative(operands: Operands, extra: str = "") -> _Plan:
    return _Plan(operands, [f"{types}{extra}->{types[3] * len(operands.outputs)}" for types in _TYPES])


def _series(operands: Operands, outputs: str = "D") -> _Plan:
    """The option has the type of the parameters, and all else after z is a float."""
    extra = "".join("{0}" if place is NamedRoom.option else "d" for place in operands.inputs[len(_POINT) :])
    return _Plan(operands, [f"{code * 3}D{extra.format(code)}->{outputs}" for code in "dD"])


def _expansion(method: Declaration, at_given_nodes: bool = False) -> _Plan:
    constants, inputs = [(_METHODS, 2.0**method.code)], [*_SERIES]
    if method is MULTI_POINT:
        inputs += [_NODE_COUNT, *_NODES * at_given_nodes]
        constants += [(_NODES[0], math.nan)]
    elif method.option is not None:
        inputs.append(NamedRoom.option)
    return _series(Operands(inputs, [Frame.value], constants))


_GRADIENT_DETAILS = _Plan(Operands(_POINT, (*PARTIALS, GRADIENT_ERROR)), ["DDDD->DDDDd"])
_PLANS: dict[int, _Plan] = {
    Function.VALUE: _relative(Operands(_POINT, [Frame.value])),
    Function.REGULARIZED: _relative(Operands(_POINT, [Frame.value])),
    Function.LOGARITHM: _relative(Operands(_POINT, [Frame.value])),
    Function.DERIVATIVE: _relative(Operands((*_POINT, RelativeRoom.order), [Frame.value]), _INT64),
    Function.GRADIENT: _relative(Operands(_POINT, PARTIALS)),
    Function.LOG_GRADIENT: _relative(Operands(_POINT, PARTIALS)),
    Function.DETAILS: _Plan(
        Operands((*_POINT, Workspace.given_rtol.offset), _DETAILS),
        [f"{types}d->{types[3]}d{_INT32}B" for types in ("dddd", "dddD", "DDDD")],
    ),
    Function.AMONG: _series(
        Operands((*_SERIES, NamedRoom.option, _METHODS, _NODE_COUNT, *_NODES), _DETAILS), f"Dd{_INT32}B"
    ),
    Function.WIDE: _Plan(
        Operands(_POINT, (Frame.value, Frame.value_low, Frame.error, Frame.exponent)),
        [f"{types}->{types[3] * 2}dd" for types in ("dddd", "dddD", "DDDD")],
    ),
    Function.GRADIENT_DETAILS: _GRADIENT_DETAILS,
    Function.LOG_GRADIENT_DETAILS: _GRADIENT_DETAILS,
    Function.AT_NODES: _expansion(MULTI_POINT, at_given_nodes=True),
    **{Function.EXPANSION + method.code: _expansion(method) for method in EXPANSIONS.values()},
}
_LOOPS = {
    function: [loop_of(function, plan.operands, signature) for signature in plan.signatures]
    for function, plan in _PLANS.items()
}
_GET_LOOPS, _SHORT_WAYS = entrances.make([loop for loops in _LOOPS.values() for loop in loops], workspace_size())


def make(function: int, doc: str, name: str = "") -> np.ufunc:
    """Once for each function."""
    get_loops = {loop.signature: _GET_LOOPS[loop] for loop in _LOOPS[function]}
    ufunc = make_ufunc(name or NAMES[Function(function)], inspect.cleandoc(doc), get_loops)
    if function in _SHORT_WAYS:
        call_through(ufunc, _SHORT_WAYS[function])
    if not name or name in EXPANSIONS:
        support_in_numba(ufunc, function)
    if not name:
        publish(ufunc, f"hypufunc:{ufunc.__name__}")
    else:
        publish(ufunc, f"hypufunc.expansions:{name}.ufunc" if name in EXPANSIONS else f"hypufunc._ufuncs:{name}")
    keep_old_path("_ufuncs" if name else "_functions", ufunc)
    return ufunc


#: (a, b, c, z, rtol) -> value, error, terms, method
details = make(Function.DETAILS, "", "details")
#: (a, b, c, z, terms, rtol, option or nan, a bit for each method's code, node count, nodes or nans) -> the same
among = make(Function.AMONG, "", "among")
#: (a, b, c, z, terms, rtol, node count, nodes) -> value
at_nodes = make(Function.AT_NODES, "", "at_nodes")
#: (a, b, c, z) -> value, its low part, error or inf, binary exponent
wide = make(Function.WIDE, "", "wide")
#: (a, b, c, z) -> the four partials, and the largest of their relative errors
gradient_details = make(Function.GRADIENT_DETAILS, "", "gradient_details")
log_gradient_details = make(Function.LOG_GRADIENT_DETAILS, "", "log_gradient_details")
