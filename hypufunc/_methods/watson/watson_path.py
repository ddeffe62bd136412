"""What a path of `watson_flow` shows: where its series may be summed, and how much F holds of the other integral.

The series is summed at the anchor: z, or else the first corner from which its remainder is small. By Olver's theory
(DLMF 2.7(iii)) that remainder comes from the last terms at all later points of the path, each of which has faded on
its way back by the change in the level, the logarithm of the other solution over this one.

The weight of the other integral is counted where the path crosses that of Euler's integral,

    ∫ t^(p0−1) (1 − t)^(p1−1) r^p2 dt over [0, 1].

The slow path meets the fast integrand, with t = 1/ζ and r = 1 − zt. The fast path meets the slow one, with
t = 1 − ζ/z and r = (1 − ζ)/(1 − z). A crossing counts ±1, times the ratio of the integrand's branches on the two paths.
A path that starts or ends at t = 0 or 1 counts as if it circled there for ever. The denominator of that geometric
series, exp(2πi p) − 1, is left to the gamma function in front. z lies in the upper half-plane.
"""

from __future__ import annotations

import math
from functools import reduce
from typing import NamedTuple

from ..._lanes.control import repeat, subroutine
from ..._lanes.statements import only_if
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import log
from ..._numerics.precision import narrow
from ..saddle.monomials import Monomials, Tally
from ..summation.estimate import Estimate
from .watson_flow import MOST_STEPS, Corner, Flow, nearest_branch
from .watson_series import Reach, Series


class Angles(NamedTuple):
    """The arguments of ζ, 1 − ζ, D and ζ − z, followed along the path."""

    own: Lanes
    rest: Lanes
    linear: Lanes
    offset: Lanes


class View(NamedTuple):
    corner: Corner
    angles: Angles
    level: Lanes


class Path(NamedTuple):
    series: Series
    reach: Reach
    anchor: View
    #: The level's rise from z to the anchor, and the logarithm of the remainder there.
    rise: Lanes
    remainder: Lanes
    #: Of the other integral; its error is nan if the path was lost.
    weight: Estimate


def _look(flow: Flow, series: Series, corner: Corner, near: Angles) -> tuple[View, Lanes]:
    """With the branches nearest to the given angles. Also log |x|."""
    (alpha, _, f), (zeta, rest) = narrow(flow.integral), corner.distances()
    found = [log(x) for x in (zeta, rest, flow.integral.linear(zeta, rest), narrow(corner.zeta - flow.z))]
    angles = Angles(*(x.imag + math.tau * nearest_branch(x.imag, old) for x, old in zip(found, near, strict=True)))
    own, other, linear = (Complex(x.real, angle) for x, angle in zip(found[:3], angles, strict=False))
    level = (alpha - 0.5) * (2 * linear - own - other) - f[0] * own - f[1] * other
    return View(corner, angles, level.real), series.log_size(own.real, other.real, linear.real)


class _Euler(NamedTuple):
    """Euler's path, as seen from the slow or the fast path that has these angles at z."""

    is_slow: Mask
    z: Complex
    first: Angles
    keys: tuple[Lanes, ...]

    def sheet(self, view: View) -> Lanes:
        """The whole turns of t/(1 − t), which is positive just on [0, 1]. A z on the cut lies below that."""
        own, rest, _, offset = view.angles
        return -((where(self.is_slow, rest, own - offset) + math.pi) / math.tau).floor() - 1

    def key(self, view: View, turns: Lanes) -> Lanes:
        """Of Euler's branch over the path's, at the nearest point of [0, 1] where t/(1 − t) has so many turns.

        There arg r lies in a half-plane, whose middle is taken off. Of t and 1 − t, the larger shows its branch.
        """
        (own, rest, _, offset), (zeta, complement), first = view.angles, view.corner.distances(), self.first
        if_slow = -own, rest + math.pi - own, offset - own + math.pi / 2
        if_fast = offset - first.own - math.pi, own - first.own, rest - first.rest - math.pi / 2
        k = [nearest_branch(x, 0) for x in where(self.is_slow, if_slow, if_fast)]
        is_right = where(self.is_slow, complement.norm() < 1, zeta.norm() < narrow(view.corner.zeta - self.z).norm())
        k[:2] = where(is_right, (k[0], k[0] + turns), (k[1] - turns, k[1]))
        return k[0] * self.keys[0] + k[1] * self.keys[1] + k[2] * self.keys[2]


@subroutine
def follow(flow: Flow, first: Angles, log_bound: Lanes, monomials: Monomials, is_slow: Mask) -> Path:
    """`first` has the angles at z, with the path's heading for the last."""
    ends, tally, euler = flow.ends(), Tally.empty(monomials), _Euler(is_slow, flow.z, first, monomials.keys)
    series, at_zero, at_one = Series.of(flow.integral, ends), is_slow & ends[2], where(is_slow, ends[1], ends[0])
    start, log_size = _look(flow, series, flow.start(), first)
    start, reach = start._replace(angles=first), series.reach(log_bound, log_size)

    def last_terms(log_size: Lanes) -> Lanes:
        return log_bound + reach.count * (log_size - reach.radius)

    def is_over(now: tuple[View, View, Lanes]) -> Mask:
        return reduce(Mask.__or__, map(Mask.__and__, ends, flow.is_trapped(now[0].corner))) & (now[2] <= log_bound)

    def going(now: tuple[View, View, Lanes]) -> Mask:
        return reduce(Mask.__or__, ends) & ~is_over(now) & (now[0].corner.number < MOST_STEPS)

    def step(now: tuple[View, View, Lanes]) -> tuple[View, View, Lanes]:
        """The state is the corner, the anchor and its remainder so far."""
        old, is_anchor = now[0], now[2] > log_bound
        new, log_size = _look(flow, series, flow.advance(old.corner), old.angles)
        anchor, remainder = where(is_anchor, (new, -math.inf), now[1:])
        # Terms above 1 say nothing, but the solution is then of its usual size at the corner before.
        here = minimum(last_terms(log_size) + anchor.level - new.level, where(is_anchor, 0, anchor.level - old.level))
        before, after = euler.sheet(old), euler.sheet(new)
        with only_if(crosses := going(now) & ~before.same(after)):
            sign = where(crosses, before - after, 0)
            tally.add(euler.key(new, maximum(before, after)), sign, (at_zero | ~is_slow, at_one))
        return new, anchor, maximum(here, remainder)

    tally.add(-euler.sheet(start) * euler.keys[0], where(is_slow, 0, 1), (Mask.of(False), at_one))
    last, anchor, remainder = end = repeat(going, step, (start, start, last_terms(log_size)))

    # The rest of the path is straight. On its way to ζ = 1 it may cross [0, z], which passes just above that point.
    before = euler.sheet(last)
    after = where(ends[1], nearest_branch(first.rest, last.angles.offset - last.angles.own) - 1, before)
    turns, sign = where(at_zero, (before, -1), where(at_one, (before + 1, 1), (maximum(before, after), before - after)))
    tally.add(euler.key(last, turns), sign, (~is_slow, Mask.of(False)))
    weight, is_full = tally.total()
    weight = weight._replace(error=where(is_over(end) & ~is_full, weight.error, math.nan))
    remainder = where(series.fades(reach.count, flow.turn), remainder, math.nan)
    return Path(series, reach, anchor, anchor.level - start.level, remainder, weight)
