"""The rung for parameters with a tiny part. It solves the nodes of `parameters/reduction.py` in the inner frame.

At rank 0 the nodes get the frame's own goal, made tighter. At rank 1 they are solved in double-double.
"""

import math

from .._lanes.trees import where
from .._lanes.values import Index, Number, choose_index
from .._methods.parameters import reduction, residue
from . import inner, partials
from .acceptance import deliver_scaled
from .goal import Goal
from .kernel import Call, Kernel
from .points import Points, each_vector

#: The subproblems of a point.
_ANCHOR, _UP, _DOWN, _FOR_RESIDUE = range(4)


def _problem(k: Index, points: Points) -> tuple[list[Number], Number]:
    plan = reduction.plan(points.conditions())
    node = plan.node(where(k.same(_ANCHOR), plan.anchor(), where(k.same(_UP), 1, -1)))
    of_residue = where(plan.is_at_pole, (residue.subproblem(*plan.base), points.z), inner.NO_PROBLEM)
    return where(k.same(_FOR_RESIDUE), of_residue, (tuple(node), points.z))


def _goal(call: Call) -> Goal:
    """A node that overflows still needs its digits. The partials of a residue need F itself, as a logarithm's do."""
    frame, share = call.frame, reduction.NODE_SHARE
    if call.specialization.gradient:
        return Goal(share * frame.tolerance, share * frame.cutoff, math.inf, 1, wants_logarithm=1, wants_details=1)
    is_first, wide = call.argument.same(0), inner.LENIENT_GOAL
    tolerance, cutoff = where(is_first, (share * frame.tolerance, share * frame.cutoff), (wide.tolerance, wide.cutoff))
    return Goal(tolerance, cutoff, wants_logarithm=choose_index(is_first, frame.wants_logarithm, 0), wants_details=1)


def _reduce(call: Call) -> None:
    answers = inner.solve(call, _FOR_RESIDUE + 1, _problem, _goal(call))
    for points in each_vector(call):
        *nodes, raised = (answers.parts(points, k) for k in (_ANCHOR, _UP, _DOWN, _FOR_RESIDUE))
        found = reduction.evaluate(reduction.plan(points.conditions()), points.z, nodes, raised)
        if points.gradient:
            partials.deliver(points, found, reduction.METHOD.code)
        else:
            deliver_scaled(points, found[0]._replace(terms=len(nodes)), reduction.METHOD.code)


REDUCTION = Kernel("reduction", _reduce)
