"""The masked pass: for each point, one bit for each rung of a stage that applies to it."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import lru_cache, partial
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
    #: A cheap test that it needs, and that spares a vector the other where it fails in all lanes.
    gate: Test | None = None


def rungs(kernel: Kernel, applies: Test, *ranks: int) -> list[Rung]:
    """One for each rank; by default, for the most promising variant."""
    return [Rung(kernel, applies, rank) for rank in ranks or [0]]


def banded(kernel: Kernel, applies: Test, work: Callable[[Conditions], Lanes], edges: Sequence[float]) -> list[Rung]:
    """Lanes run as long as the slowest, so points go together if a measure of their work lies in the same band."""
    both = lru_cache(1)(lambda point: (applies(point), work(point)))

    def is_in_band(low: float | None, high: float | None, point: Conditions) -> Mask:
        is_wanted, measure = both(point)
        return is_wanted & (low is None or measure > low) & (high is None or ~(measure > high))

    return [Rung(kernel, partial(is_in_band, *ends)) for ends in pairwise((None, *edges, None))]


def gated(gate: Test, *lines: Sequence[Rung]) -> list[Rung]:
    return [rung._replace(gate=gate) for line in lines for rung in line]


class Stage:
    """Points that end in one stage are spared the survey for the next.

    `effort` is about what a rung costs, in points summed from a table. The one that `is_first` clears what the rungs
    tell each other.
    """

    def __init__(self, name: str, lines: Sequence[Sequence[Rung]], effort: int, is_first: bool = False) -> None:
        self.rungs, self.effort, self._is_first = [rung for line in lines for rung in line], effort, is_first
        self.lines = lines
        if len(self.rungs) > DISCARDED:
            raise ValueError(f"a stage has at most {DISCARDED} rungs")
        self.survey = pointwise(f"survey_{name}", self._survey)

    def _survey(self, points: Points) -> None:
        point, flavour = points.conditions(), points.call.flavour
        usable = [(k, rung) for k, rung in enumerate(self.rungs) if flavour in rung.kernel.flavours]
        # An inner frame asks for more digits than float64 has.
        serves = {True: True, False: points.frame.tolerance > Precision.DOUBLE.unit}

        def with_bits(gate: Test | None, so_far: Number) -> Number:
            # What is found behind a gate is not known outside it.
            own, behind = copy(point) if gate else point, ((k, x) for k, x in usable if x.gate is gate)
            return so_far + sum(where(x.applies(own) & serves[x.kernel.is_wide], 2.0**k, 0) for k, x in behind)

        bits = with_bits(None, Lanes.of(_ANCHOR))
        for gate in dict.fromkeys(rung.gate for _, rung in usable if rung.gate):
            bits = if_any(gate(point), partial(with_bits, gate), bits)
        points.write(Frame.untried, bits)
        if self._is_first:
            points.write(Frame.doubt, 0)
