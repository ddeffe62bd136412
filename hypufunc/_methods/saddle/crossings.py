"""The weight of a saddle: how much of its path of descent the path [0, 1] holds.

The paths of ascent are dual to those of descent. So the weight is the count of the places where the saddle's path of
ascent crosses [0, 1]. A crossing counts ±1, times the ratio of the integrand's branches on the two paths. That ratio is
a product of powers of e_j = exp(2πi p_j), and is followed along the ascent as a key of `monomials.py`.

At an end of [0, 1] where the integrand grows, the integral is continued in p_j by a small circle about that end, with
the factor 1/(e_j − 1). An ascent that ends there crosses the circle once. Those denominators are left to the
gamma functions in front.

The count is exact unless the path is unsure.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from ..._lanes.control import count, repeat, subroutine
from ..._lanes.statements import only_if
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Mask
from ..._numerics.complex import Complex
from ..._numerics.precision import narrow
from ..summation.estimate import Estimate
from .flow import Corner, Flow, attracts
from .monomials import Monomials, Tally
from .phase import Phase, Saddle


class _Branch(NamedTuple):
    #: That of the integrand's principal branch over its branch on the path.
    key: Lanes
    #: Im t < 0.
    is_below: Mask
    #: Im(1 − t/m) < 0, and Re(1 − t/m) < 0.
    base_is_below: Mask
    base_is_left: Mask


class _Place(NamedTuple):
    corner: Corner
    branch: _Branch


@subroutine
def weigh(
    phase: Phase, monomials: Monomials, saddle: Saddle, flow: Flow, heading: Complex, reach: Lanes
) -> tuple[Estimate, Mask]:
    """The weight of the descent that has this heading, times e_j − 1 for each end that has a circle.

    Also whether the path of ascent is unsure.
    """
    tally, (key_at_zero, key_at_one, key_at_pole) = Tally.empty(monomials), monomials.keys
    circles_zero, circles_one = (attracts(p, flow.turn) for p in phase.exponents[:2])
    traps, to_base = flow.traps(phase.exponents), -1 / narrow(flow.pole)

    def going(now: _Place) -> Mask:
        return now.corner.goes_on(traps)

    def winding(old: Mask, new: Mask, is_on_cut: Mask, key: Lanes) -> Lanes:
        """±key where a power's base crosses the cut of its logarithm. `old` and `new` say that it is below."""
        return where(is_on_cut & (old ^ new), where(old, key, -key), 0)

    def key_on_axis(branch: _Branch) -> Lanes:
        """The key once the path has moved on to [0, 1], where 1 − t/m lies in the half-plane of m."""
        return branch.key + winding(branch.base_is_below, phase.pole_is_below, branch.base_is_left, key_at_pole)

    def crosses(corner: Corner, branch: _Branch, is_below: Mask) -> Mask:
        return (branch.is_below ^ is_below) & (corner.offsets.zero.real > 0) & (corner.offsets.one.real < 0)

    def take_half(k: Index, before: tuple[Mask, Mask]) -> tuple[Mask, Mask]:
        """Follow one half of the ascent. The state says whether a half was unsure, and whether one was lost."""
        (was_unsure, was_lost), side = before, 1 - 2 * k.as_lanes()

        def take_step(now: _Place) -> _Place:
            old, branch = now
            new = flow.advance(old, reach)
            base, is_below = new.offsets.pole * to_base, new.offsets.zero.imag < 0
            with only_if(is_crossing := crosses(old, branch, is_below) & going(now)):
                sign = where(is_crossing, where(is_below, -side, side), 0)
                tally.add(key_on_axis(branch), sign, (circles_zero, circles_one))
            key = (
                branch.key
                + winding(branch.is_below, is_below, old.offsets.zero.real < 0, key_at_zero)
                + winding(~branch.is_below, ~is_below, old.offsets.one.real > 0, key_at_one)
                + winding(branch.base_is_below, base.imag < 0, branch.base_is_left, key_at_pole)
            )
            return _Place(new, _Branch(key, is_below, base.imag < 0, base.real < 0))

        first = _Branch(Lanes.of(0), saddle.is_below, saddle.base_is_below, (start.offsets.pole * to_base).real < 0)
        last, branch = repeat(going, take_step, _Place(start._replace(step=start.step * side), first))
        # The rest of the path is straight. The circle about an end starts on [0, 1].
        at_zero, at_one, at_pole, _ = last.ends(traps)
        on_circle = where(at_zero & branch.is_below, key_at_zero, where(at_one & ~branch.is_below, key_at_one, 0))
        to_pole = where(at_pole & crosses(last, branch, phase.pole_is_below), where(branch.is_below, 1, -1), 0)
        sign = side * where(at_zero, 1, where(at_one, -1, to_pole))
        tally.add(key_on_axis(branch) + on_circle, sign, (circles_zero & ~at_zero, circles_one & ~at_one))
        return was_unsure | last.is_unsure, was_lost | ~last.is_trapped(traps)

    # The ascent leaves at a right angle to the left of the descent.
    start = flow.start(math.inf)
    start = start._replace(step=where((start.step * heading.conjugate()).imag > 0, start.step, -start.step))
    is_unsure, is_lost = count(2, take_half, (Mask.of(False), Mask.of(False)))
    weight, is_full = tally.total()
    return weight, is_unsure | is_lost | is_full
