"""The ufuncs behind `hypufunc.expansions`, and behind `evaluate` when it is given some methods."""

import math
from collections.abc import Sequence

from .._kernels.frame import Frame, Rows
from .._kernels.goal import TOLERANCE, within
from .._kernels.named import NamedState, bits_of
from .._methods.catalogue import EXPANSIONS
from .._methods.declaration import Declaration
from .._methods.expansions.multi_point import METHOD as MULTI_POINT
from .._methods.expansions.nodes import MAX_NODES
from .._routing import by_name
from .._routing.function import POINT, Function, Operands, Steps, nothing, signatures
from .value import DETAIL_ROWS, DETAIL_TYPES, apply_exponents, prove

#: The number of an expansion's ufunc is this plus the code of its method.
_FIRST_NUMBER = 32
_PER_POINT = (Frame.z, NamedState.wanted_terms, NamedState.rtol)
_SERIES = (*POINT, NamedState.wanted_terms, NamedState.rtol)
_METHODS, _NODE_COUNT = NamedState.given_methods.offset, NamedState.node_count.offset
_NODES = tuple(NamedState.nodes.offset + k for k in range(MAX_NODES))
#: Each point has its own rtol. The goal and the last resort serve only the limits at z = 1.
_STEPS = Steps(lambda _work: within(TOLERANCE), nothing, by_name.route, prove, apply_exponents)
_DOCSTRING = """The ufunc behind `hypufunc.expansions.{name}`.

Parameters
----------
a, b, c, z : array_like
    Real or complex.
terms : array_like
    The number of terms, or inf for as many as the tolerance needs.
rtol : array_like
    The relative tolerance for the tail.
{own}"""


def _signatures(inputs: Sequence[Rows | int], outputs: str = "z") -> list[str]:
    """The option has the type of the parameters, and all else after z is a float."""
    after_z = "".join("p" if place is NamedState.option else "d" for place in inputs[len(POINT) :])
    return signatures(f"pppz{after_z}->{outputs}", ("dD", "DD"))


def _operands(method: Declaration, options: Sequence[Rows | int]) -> Operands:
    constants = [(_METHODS, bits_of([method.name])), *[(_NODES[0], math.nan)] * (method is MULTI_POINT)]
    return Operands((*_SERIES, *options), per_point=_PER_POINT, constants=constants)


def _expansion(method: Declaration) -> Function:
    option = _NODE_COUNT if method is MULTI_POINT else NamedState.option
    operands = _operands(method, [option] if method.option else [])
    own = (
        f"{method.option.name} : array_like\n    The expansion's own option, with no default." if method.option else ""
    )
    return Function(
        method.name,
        _FIRST_NUMBER + method.code,
        _STEPS,
        _signatures(operands.inputs),
        operands,
        path=f"hypufunc.expansions:{method.name}.ufunc",
        alias="hyp2f1",
        doc=_DOCSTRING.format(name=method.name, own=own),
    )


_AMONG = Operands((*_SERIES, NamedState.option, _METHODS, _NODE_COUNT, *_NODES), DETAIL_ROWS, _PER_POINT)
_AT_NODES = _operands(MULTI_POINT, (_NODE_COUNT, *_NODES))

BY_NAME = [_expansion(method) for method in EXPANSIONS.values()]
AMONG = Function(
    "among",
    7,
    _STEPS._replace(goal=lambda _work: within(TOLERANCE)._replace(wants_details=1)),
    _signatures(_AMONG.inputs, f"z{DETAIL_TYPES}"),
    _AMONG,
    alias="hyp2f1",
    doc="(a, b, c, z, terms, rtol, option or nan, `bits_of` some expansions, node count, nodes or nans) -> details",
)
AT_NODES = Function(
    "at_nodes",
    8,
    _STEPS,
    _signatures(_AT_NODES.inputs),
    _AT_NODES,
    alias="hyp2f1",
    doc="(a, b, c, z, terms, rtol, node count, nodes) -> value",
)
