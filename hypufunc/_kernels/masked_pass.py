"""The masked pass, which tests every line of a stage on every pending point.

It writes a bit for each rung that applies into the row `untried`. `_routing/climbing.py` then sends each point to the
rung of its lowest bit, and to the next if that fails.
"""

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import NamedTuple

from .._lanes.control import if_any
from .._lanes.trees import where
from .._lanes.values import Lanes, Mask, Number, equals, maximum, minimum
from .._methods.conditions import Conditions
from .._numerics.precision import Precision
from .._numerics.scaled import power_of_two
from .frame import DISCARDED, Frame
from .kernel import Kernel
from .points import Points, pointwise

#: Vectors hold floats, so the bits are summed as powers of two onto this anchor. That puts them in the mantissa,
_ANCHOR = 2.0**DISCARDED
#: from which this mask takes them.
RUNG_BITS = (1 << DISCARDED) - 1
Test = Callable[[Conditions], Mask]


class Rung(NamedTuple):
    kernel: Kernel
    #: None for the later bands of a line, which the first speaks for.
    applies: Test | None
    #: Of the variant; see `Variant.ranked`.
    rank: int = 0
    #: A cheap test that it needs, and that spares a vector the other where it fails in all lanes.
    gate: Test | None = None
    #: How many rungs further on the point's band is.
    band: Callable[[Conditions], Number] = lambda _: 0
    #: As in `Line`.
    takes_tiny_parts: bool = False


class Bands(NamedTuple):
    """Lanes run as long as the slowest, so points go together if a measure of their work lies in the same band."""

    work: Callable[[Conditions], Lanes]
    edges: Sequence[float]

    def number(self, point: Conditions) -> Number:
        """How many edges lie below the point's work."""
        work, edges = self.work(point), self.edges
        if isinstance(edges, range):
            return minimum(maximum(0, -((edges.start - work) * (1 / edges.step)).floor()), len(edges))
        return sum(where(work > edge, 1, 0) for edge in edges)


class Line(NamedTuple):
    """A line of the ladder. A point tries the kernel where `is_valid`, `is_preferred` and `gate` all hold."""

    kernel: Kernel
    #: Where the method can give a value and a true error.
    is_valid: Test
    #: Where it is worth a try; None for everywhere.
    is_preferred: Test | None = None
    #: A cheap part of the preference. A vector in which it fails for all lanes is spared the other two tests.
    gate: Test | None = None
    #: A line has a rung for each band, or else one for each of `ranks` variants, from the rank `first_rank` on.
    bands: Bands | None = None
    ranks: int = 1
    first_rank: int = 0
    #: Unless this is set, the line is closed to parameters that are off the methods' grid; see `is_on_grid`.
    takes_tiny_parts: bool = False

    def applies(self, point: Conditions) -> Mask:
        """Behind the gate."""
        return self.is_valid(point) & self.is_preferred(point) if self.is_preferred else self.is_valid(point)

    def rungs(self) -> list[Rung]:
        first = Rung(self.kernel, self.applies, self.first_rank, self.gate, takes_tiny_parts=self.takes_tiny_parts)
        if self.bands:
            return [first._replace(band=self.bands.number), *[first._replace(applies=None)] * len(self.bands.edges)]
        return [first._replace(rank=self.first_rank + k) for k in range(self.ranks)]


class Stage:
    """Lines that share one masked pass. Points that end in one stage are spared the pass of the next.

    `effort` is about what a rung costs, in points summed from a table.
    """

    def __init__(self, name: str, lines: Sequence[Line], effort: int) -> None:
        self.rungs, self.effort = [rung for line in lines for rung in line.rungs()], effort
        self.lines = lines
        self.masked_pass = pointwise(f"masked_pass_{name}", self._set_bits, has_narrow_form=True)

    def _set_bits(self, points: Points) -> None:
        point, specialization = points.conditions(), points.call.specialization
        usable = [(k, rung) for k, rung in enumerate(self.rungs) if specialization in rung.kernel.specializations]
        # An inner frame asks for more digits than float64 has.
        serves = {True: True, False: points.frame.tolerance > Precision.DOUBLE.unit}
        is_on_grid = point.is_on_grid

        def with_bits(gate: Test | None, so_far: Number) -> Number:
            # What is found behind a gate is not known outside it.
            own = copy(point) if gate else point
            for k, rung in usable:
                if rung.applies and rung.gate is gate:
                    bit = 2.0**k if equals(band := rung.band(own), 0) else power_of_two(band + k)
                    is_open = serves[rung.kernel.is_wide] & (rung.takes_tiny_parts or is_on_grid)
                    so_far = so_far + where(rung.applies(own) & is_open, bit, 0)
            return so_far

        bits = with_bits(None, Lanes.of(_ANCHOR))
        for gate in dict.fromkeys(rung.gate for _, rung in usable if rung.gate):
            bits = if_any(gate(point), partial(with_bits, gate), bits)
        points.write(Frame.untried, bits)


def stages(name: str, lines: Sequence[Line], effort: int) -> list[Stage]:
    """One stage for these lines, or several if their rungs outnumber the bits of a float."""
    groups: list[list[Line]] = [[]]
    for line in lines:
        if sum(len(x.rungs()) for x in (*groups[-1], line)) > DISCARDED:
            groups.append([])
        groups[-1].append(line)
    return [Stage(f"{name}_{k + 1}" if k else name, group, effort) for k, group in enumerate(groups)]
