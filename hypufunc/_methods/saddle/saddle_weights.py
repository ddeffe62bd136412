"""How much of a saddle's path of descent the path [0, 1] holds: count where the saddle's path of ascent crosses it.

A crossing counts ±1, times the ratio of the integrand's branches on the two paths, which is a product of powers of
e_j = exp(2πi p_j). At an end where the integrand grows, the integral is continued in p_j by a small circle, over
e_j − 1, which a path that ends there crosses once. Those denominators join the gamma functions in front.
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
from .monomials import Monomials, Tally
from .saddle_flow import Corner, Flow, attracts
from .saddle_phase import Phase, Saddle


class _Branch(NamedTuple):
    """The key of the principal branch over the path's; the half-planes of t and 1 − t/m; and Re(1 − t/m) < 0."""

    key: Lanes
    is_below: Mask
    base_is_below: Mask
    base_is_left: Mask


@subroutine
def weigh(
    phase: Phase, monomials: Monomials, saddle: Saddle, flow: Flow, heading: Complex, reach: Lanes
) -> tuple[Estimate, Mask]:
    """The weight of the descent that has this heading, times e_j − 1 for each end that has a circle.

    Also whether the path of ascent is unsure.
    """
    tally, keys, has_circle = (
        Tally.empty(monomials),
        monomials.keys,
        [attracts(p, flow.turn) for p in phase.exponents[:2]],
    )
    traps, to_base = flow.traps(phase.exponents), -1 / narrow(flow.pole)

    def going(now: tuple[Corner, _Branch]) -> Mask:
        return now[0].goes_on(traps)

    def winding(old: Mask, new: Mask, is_on_cut: Mask, j: int) -> Lanes:
        """The change of the key as a base goes from one half-plane to another, each flagged if it is the lower."""
        return where(is_on_cut & (old ^ new), where(old, keys[j], -keys[j]), 0)

    def key_on_axis(branch: _Branch) -> Lanes:
        """On [0, 1], 1 − t/m lies in the half-plane of m."""
        return branch.key + winding(branch.base_is_below, phase.pole_is_below, branch.base_is_left, 2)

    def crosses(corner: Corner, branch: _Branch, is_below: Mask) -> Mask:
        return (branch.is_below ^ is_below) & (corner.offsets[0].real > 0) & (corner.offsets[1].real < 0)

    def take_half(k: Index, before: tuple[Mask, Mask]) -> tuple[Mask, Mask]:
        side = 1 - 2 * k.as_lanes()

        def take_step(now: tuple[Corner, _Branch]) -> tuple[Corner, _Branch]:
            old, branch = now
            new = flow.advance(old, reach)
            base, is_below = new.offsets[2] * to_base, new.offsets[0].imag < 0
            with only_if(is_crossing := crosses(old, branch, is_below) & going(now)):
                sign = where(is_crossing, where(is_below, -side, side), 0)
                tally.add(key_on_axis(branch), sign, (has_circle[0], has_circle[1]))
            key = (
                branch.key
                + winding(branch.is_below, is_below, old.offsets[0].real < 0, 0)
                + winding(~branch.is_below, ~is_below, old.offsets[1].real > 0, 1)
                + winding(branch.base_is_below, base.imag < 0, branch.base_is_left, 2)
            )
            return new, _Branch(key, is_below, base.imag < 0, base.real < 0)

        first = _Branch(Lanes.of(0), saddle.is_below, saddle.base_is_below, (start.offsets[2] * to_base).real < 0)
        last, branch = repeat(going, take_step, (start._replace(step=start.step * side), first))
        # The rest of the path is straight. The circle about an end starts on [0, 1].
        at_zero, at_one, at_pole, _ = last.ends(traps)
        on_circle = where(at_zero & branch.is_below, keys[0], where(at_one & ~branch.is_below, keys[1], 0))
        to_pole = where(at_pole & crosses(last, branch, phase.pole_is_below), where(branch.is_below, 1, -1), 0)
        sign = side * where(at_zero, 1, where(at_one, -1, to_pole))
        tally.add(key_on_axis(branch) + on_circle, sign, (has_circle[0] & ~at_zero, has_circle[1] & ~at_one))
        return before[0] | last.is_unsure, before[1] | ~last.is_trapped(traps)

    # The ascent leaves at a right angle to the left of the descent.
    start = flow.start(math.inf)
    start = start._replace(step=where((start.step * heading.conjugate()).imag > 0, start.step, -start.step))
    is_unsure, is_lost = count(2, take_half, (Mask.of(False), Mask.of(False)))
    weight, is_full = tally.total()
    return weight, is_unsure | is_lost | is_full
