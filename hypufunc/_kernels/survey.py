"""The masked pass: for each point, one bit for each rung of a stage that applies to it."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from .._lanes.control import if_any
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number
from .._methods.conditions import Conditions
from .._numerics.precision import Precision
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


def banded(kernel: Kernel, applies: Test, work: Callable[[Conditions], Lanes], edges: Sequence[float]) -> list[Rung]:
    """Lanes run as long as the slowest, so points go together if a measure of their work lies in the same band."""
    both = lru_cache(1)(lambda point: (applies(point), work(point)))

    def band(low: float, high: float) -> Test:
        return lambda point: both(point)[0] & (both(point)[1] > low) & (both(point)[1] <= high)

    return [Rung(kernel, band(*ends)) for ends in pairwise((-1, *edges, math.inf))]


class Stage:
    """Points that end in one stage are spared the survey for the next.

    `effort` is about what a rung costs, in points summed from a table. The first stage has a `gate`, a cheap test
    that spares most other points its survey, and it clears what the rungs tell each other.
    """

    def __init__(self, name: str, lines: Sequence[Sequence[Rung]], effort: int, gate: Test | None = None) -> None:
        self.rungs, self.effort, self._gate = [rung for line in lines for rung in line], effort, gate
        if len(self.rungs) > DISCARDED:
            raise ValueError(f"a stage has at most {DISCARDED} rungs")
        self.survey = pointwise(f"survey_{name}", self._survey)

    def _survey(self, points: Points) -> None:
        def bits(_: object = None) -> Number:
            point, flavour = points.conditions(), points.call.flavour
            usable = [(k, rung) for k, rung in enumerate(self.rungs) if flavour in rung.kernel.flavours]
            # An inner frame asks for more digits than float64 has.
            serves = {True: True, False: points.frame.tolerance > Precision.DOUBLE.unit}
            return sum((where(x.applies(point) & serves[x.kernel.is_wide], 2.0**k, 0) for k, x in usable), _ANCHOR)

        if self._gate is None:
            points.write(Frame.untried, bits())
        else:
            points.write(Frame.doubt, 0)
            points.write(Frame.untried, if_any(self._gate(points.conditions()), bits, Lanes.of(_ANCHOR)))
