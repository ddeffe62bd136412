"""Problems that a kernel poses in the inner frame, to be solved in double-double by the ladder."""

import math
from collections.abc import Callable, Sequence

from .._lanes.functions import call as call_function
from .._lanes.listing import listing
from .._lanes.memory import Memory
from .._lanes.statements import steps
from .._lanes.values import Index, Number
from .._methods.estimate import Estimate
from .._numerics.complex import Complex
from .._numerics.wide import Wide
from .frame import ROW, Frame
from .kernel import Call
from .points import Points, each_vector

#: Results are seldom near this tolerance, and each comes with its own error.
TOLERANCE = 1e-21
#: Tails are made as small as the roundings.
_CUTOFF = 1e-27


def _twin(points: Points) -> Points:
    """The inner frame holds the problems in the order of the list."""
    inner = points.call._replace(frame=Frame(Memory.at(points.frame.inner)))
    return Points(inner, points.start, points.start)


def solve(call: Call, problem: Callable[[Points], tuple[Sequence[Number], Number]]) -> None:
    """`problem` gives the exact parameters and the z for a point of the list."""
    inner = Frame(Memory.at(call.frame.inner))
    inner.field, inner.wants_details = call.flavour.field, 1
    inner.wants_gradient = inner.wants_logarithm = inner.is_shared = 0
    inner.tolerance, inner.cutoff, inner.range_exponent = TOLERANCE, _CUTOFF, math.inf
    for points in each_vector(call):
        twin, (parameters, z) = _twin(points), problem(points)
        twin.set_exact(parameters)
        twin.write(Frame.z, z, True)
        twin.write(Frame.exponent, 0)
    # The lanes that pad the last vector write their results too, so they need their answers.
    width = listing().width
    call_function(Memory.at(call.frame.solve), inner.memory, (call.size + (width - 1)) & -width)
    for k in steps(0, inner.pending_count):
        inner.error.set_shared(inner.pending[k], math.inf)


class Answers:
    """Those of several calls of `solve`, kept in the frame's `carried` rows. An error is inf if no rung served."""

    _ROWS = (
        Frame.value,
        Frame.value.from_row(1),
        Frame.value_low,
        Frame.value_low.from_row(1),
        Frame.error,
        Frame.exponent,
    )

    def __init__(self, call: Call) -> None:
        self._call = call

    def _place(self, points: Points, k: Index | int, row: int) -> Memory:
        return self._call.frame.carried + (Index.of(k) * len(self._ROWS) + row) * ROW + points.start

    def keep(self, k: Index | int) -> None:
        for points in each_vector(self._call, listed=False):
            for row, rows in enumerate(self._ROWS):
                self._place(points, k, row).store(0, _twin(points).read(rows))

    def get(self, points: Points, k: Index | int) -> Estimate:
        real, imag, real_low, imag_low, error, exponent = (self._place(points, k, row).load(0) for row in range(6))
        value = Complex(Wide(real, real_low), Wide(imag, imag_low)) if points.is_complex else Wide(real, real_low)
        return Estimate(value, error, exponent, 0)
