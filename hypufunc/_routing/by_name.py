"""The way of a block through the expansions by name."""

from .._kernels import named
from .._kernels.dispatch import ask_python, choose_pending, run, run_listed, take_list
from .._kernels.frame import LISTS
from .._kernels.points import SHARE_PARAMETERS
from .._lanes.memory import constants
from .._lanes.statements import loop, only_if, steps
from .._lanes.values import Index, largest_index
from .._methods.catalogue import EXACT
from .._methods.expansions import multi_point
from . import last_resort
from .climbing import climb

#: About what an expansion costs, in points summed from a table.
_EFFORT = 4096


def route(work: named.NamedRoom, size: Index) -> None:
    """Each point tries the expansions that it is allowed, by rate, until one meets its tolerance."""
    work.has_bad_argument = 0
    work.methods = largest_index(work.given_methods)
    work.most_terms = named.most_terms(work)
    with only_if(work.methods.bit(multi_point.METHOD.code) > 0):
        ask_python(work, last_resort.give_basis)
    run(work, named.BEGIN.slot, work.pending, size)
    with only_if(work.has_bad_argument > 0):
        ask_python(work, last_resort.refuse_arguments)
    kinds = named.FOR_VALUES, named.FOR_DETAILS
    kernels = constants([kind[code].slot if code in kind else 0 for kind in kinds for code in range(LISTS)])
    with loop() as leave_unless:
        for code in steps(0, max(named.FOR_VALUES) + 1):
            with only_if(work.methods.bit(code) > 0):
                members, count = take_list(work, code)
                run_listed(work, kernels[work.wants_details * LISTS + code], members, count)
                work.effort += count * _EFFORT
        leave_unless(work.pending_count > 0)
        run_listed(work, named.CHOOSE.slot, work.chosen, choose_pending(work))
    at_limit, work.pending_count = take_list(work, EXACT.code)
    with only_if(work.pending_count > 0):
        for k in steps(0, work.pending_count):
            work.pending[k] = at_limit[k]
        with only_if(work.is_shared > 0):
            run_listed(work, SHARE_PARAMETERS.slot, work.pending, work.pending_count)
        climb(work)
