"""The masked pass: for each point, one bit for each rung of a stage that applies to it."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from .._lanes.trees import where
from .._lanes.values import Lanes, Mask
from .._numerics.precision import Precision
from .conditions import Conditions
from .frame import DISCARDED, Frame
from .kernel import Kernel
from .points import Points, pointwise

#: The bits are the low ones of a float, which this power of two keeps in place.
RUNG_BITS, _ANCHOR = (1 << DISCARDED) - 1, 2.0**DISCARDED
Test = Callable[[Conditions], Mask]


class Rung(NamedTuple):
    kernel: Kernel
    applies: Test
    #: Of the variant; see `Variant.ranked`.
    rank: int = 0


def rungs(kernel: Kernel, applies: Test, *ranks: int) -> list[Rung]:
    """One for each rank; by default, for the most promising variant."""
    return [Rung(kernel, applies, rank) for rank in ranks or [0]]


def banded(kernel: Kernel, applies: Test, cost: Callable[[Conditions], Lanes], *edges: float) -> list[Rung]:
    """Lanes run as long as the slowest, so points go together whose cost lies between the same edges."""

    def band(low: float, high: float) -> Test:
        return lambda point: applies(point) & (cost(point) > low) & (cost(point) <= high)

    return [Rung(kernel, band(*ends)) for ends in pairwise((-1, *edges, math.inf))]


class Stage:
    """Points that end in one stage are spared the survey for the next.

    `effort` is about what a rung costs, in points summed from a table.
    """

    def __init__(self, name: str, effort: int, rungs: Sequence[Rung], is_first: bool = False) -> None:
        if len(rungs) > DISCARDED:
            raise ValueError(f"a stage has at most {DISCARDED} rungs")
        self.effort, self.rungs, self._is_first = effort, rungs, is_first
        self.survey = pointwise(f"survey_{name}", self._survey)

    def _survey(self, points: Points) -> None:
        conditions, flavour = Conditions(points), points.call.flavour
        usable = [(k, rung) for k, rung in enumerate(self.rungs) if flavour in rung.kernel.flavours]
        if self._is_first:
            points.write(Frame.doubt, 0)
        # An inner frame asks for more digits than float64 has.
        serves = {True: True, False: points.frame.tolerance > Precision.DOUBLE.unit}
        bits = (where(rung.applies(conditions) & serves[rung.kernel.is_wide], 2.0**k, 0) for k, rung in usable)
        points.write(Frame.untried, sum(bits, _ANCHOR))
