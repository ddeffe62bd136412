"""The way of a block through the expansions by name."""

import ctypes
import math

from .._kernels import named
from .._kernels.dispatch import ask_python, choose_pending, run, run_listed, take_list
from .._kernels.points import SHARE_PARAMETERS
from .._kernels.workspace import Workspace
from .._lanes.memory import constants
from .._lanes.statements import loop, only_if, steps
from .._lanes.values import Index, largest_index
from .._methods.declaration import LEAST_RTOL
from .._methods.expansions import multi_point, nodes
from .._native.python_api import service
from .climbing import climb

#: About what an expansion costs, in points summed from a table.
_EFFORT = 4096


def _give_basis(address: int) -> None:
    work = named.NamedState.in_python(address)
    if work.node_count not in range(1, nodes.MAX_NODES + 1):
        raise ValueError(f"nodes must be a count from 1 to {nodes.MAX_NODES}, not {work.node_count:g}")
    given = tuple(work.nodes.shared(k) for k in range(int(work.node_count)))
    items = nodes.basis(tuple(nodes.chebyshev(len(given))) if math.isnan(given[0]) else given)
    ctypes.memmove(work.basis.address(), items.ctypes.data, items.nbytes)


def _refuse_arguments(_address: int) -> None:
    raise ValueError(
        f"terms must be inf or an integer from 0 to the expansion's limit, and rtol at least {LEAST_RTOL:g} and below 1"
    )


_GIVE_BASIS, _REFUSE_ARGUMENTS = service("give_basis", _give_basis), service("refuse_arguments", _refuse_arguments)


def route(workspace: Workspace, size: Index, _run_length: Index) -> None:
    """Each point tries the expansions that it is allowed, by rate, until one meets its tolerance."""
    work = named.NamedState(workspace.memory)
    work.has_bad_argument = 0
    work.methods = largest_index(work.given_methods)
    work.most_terms = named.most_terms(work)
    with only_if(named.is_allowed(work, multi_point.METHOD)):
        ask_python(work, _GIVE_BASIS)
    run(work, named.BEGIN.slot, work.pending, size)
    with only_if(work.has_bad_argument > 0):
        ask_python(work, _REFUSE_ARGUMENTS)
    kernels = constants([kernel.slot for kernel in (*named.FOR_VALUES, *named.FOR_DETAILS)])
    expansions = len(named.FOR_VALUES)
    with loop() as leave_unless:
        for place in steps(0, expansions):
            with only_if(work.methods.bit(place) > 0):
                members, count = take_list(work, place)
                run_listed(work, kernels[work.wants_details * expansions + place], members, count)
                work.effort += count * _EFFORT
        leave_unless(work.pending_count > 0)
        run_listed(work, named.CHOOSE.slot, work.chosen, choose_pending(work))
    at_limit, work.pending_count = take_list(work, named.AT_LIMIT)
    with only_if(work.pending_count > 0):
        for k in steps(0, work.pending_count):
            work.pending[k] = at_limit[k]
        with only_if(work.is_shared > 0):
            run_listed(work, SHARE_PARAMETERS.slot, work.pending, work.pending_count)
        climb(work)
