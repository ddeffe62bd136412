"""Every ufunc of the package, made from its record in `_functions/`."""

import inspect

import numpy as np

from .._functions import FUNCTIONS
from .._kernels.workspace import workspace_size
from .._native import entrances
from .._native.numba_support import support_in_numba
from .._native.numpy_api import call_through, make_ufunc
from .._routing.function import Function
from .._routing.loops import loop_of
from .input_names import name_inputs
from .pickling import publish

_LOOPS = {function: [loop_of(function, types) for types in function.signatures] for function in FUNCTIONS.values()}
_GET_LOOPS, _SHORT_WAYS = entrances.make([loop for loops in _LOOPS.values() for loop in loops], workspace_size())


def _make(function: Function) -> np.ufunc:
    get_loops = {loop.signature: _GET_LOOPS[loop] for loop in _LOOPS[function]}
    doc = inspect.cleandoc(function.doc)
    ufunc = make_ufunc(function.name, doc, get_loops)
    name_inputs(ufunc, doc)
    if function.number in _SHORT_WAYS:
        call_through(ufunc, _SHORT_WAYS[function.number])
    if function.path:
        support_in_numba(ufunc, function.number)
    publish(ufunc, function.path or f"{__name__}:{function.name}")
    return ufunc


#: By name.
UFUNCS = {function.name: _make(function) for function in FUNCTIONS.values()}

details, among, at_nodes, wide = (UFUNCS[name] for name in ("details", "among", "at_nodes", "wide"))
raised_wide = UFUNCS["raised_wide"]
gradient_details, log_gradient_details = UFUNCS["gradient_details"], UFUNCS["log_gradient_details"]
