"""The masked pass: for each point, one bit for each rung of a stage that applies to it."""

from collections.abc import Callable
from typing import NamedTuple

from .._lanes.trees import where
from .._lanes.values import Mask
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


class Stage:
    """Points that end in one stage are spared the survey for the next.

    `effort` is about what a rung costs, in points summed from a table.
    """

    def __init__(self, name: str, effort: int, *rungs: Rung, is_first: bool = False) -> None:
        if len(rungs) > DISCARDED:
            raise ValueError(f"a stage has at most {DISCARDED} rungs")
        self.effort, self.rungs, self._is_first = effort, rungs, is_first
        self.survey = pointwise(f"survey_{name}", self._survey)

    def _survey(self, points: Points) -> None:
        conditions, flavour = Conditions(points), points.call.flavour
        usable = [(k, rung) for k, rung in enumerate(self.rungs) if flavour in rung.kernel.flavours]
        if self._is_first:
            points.write(Frame.doubt, 0)
        points.write(Frame.untried, sum((where(rung.applies(conditions), 2.0**k, 0) for k, rung in usable), _ANCHOR))
