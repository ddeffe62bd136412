"""The integrand g = exp(φ)/(t (1 − t)) and its integral over one piece of a path, by power series that converge.

On a side t = t0 + r x, with |x| ≤ 1 and ρ_j = r/(t0 − pole j), g obeys

    P g′ = N g,   P = (1 + ρ0 x)(1 + ρ1 x)(1 + ρ2 x),   N = r φ′ P − (ρ0 + ρ1 + 2 ρ0 ρ1 x)(1 + ρ2 x),

where N is a quadratic. So each Taylor coefficient follows from the three before it, and no logarithm is taken:

    (k + 1) g[k+1] = Σ_j (N_j − (k − j) P_(j+1)) g[k−j],   j = 0, 1, 2.

A saddle is no singularity of g, so it makes no difference whether the other one is near, as it is at a turning point.
About a pole, g is a power times a series of the same kind.

Error: an error δ in g[k] leaves the remainder kδ x^(k−1) in the equation, and so changes g(x) by

    ∫ kδ y^(k−1) g(x)/(g(y) P(y)) dy.

With Λ = Σ|N_j|, that is about |δ| for k > Λ. For each smaller k it is the largest g times the relative error of g[k].
Both the roundings and the terms that are left out are bounded so.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..._lanes.control import repeat
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number, maximum
from ..._numerics.complex import Complex
from ..._numerics.precision import Precision, magnitude, narrow, rough_magnitude, tightened
from ..._numerics.wide import loosely
from .flow import Corner, Flow, Offsets
from .phase import filled, inverse, product

#: The roundings of a series come to (`_SUM_NOISE` + `_GROWTH_NOISE` Λ) Σ|g[k]| units.
#: This counts the sums and their quotient.
_SUM_NOISE = 4
#: This counts one coefficient with k ≤ Λ.
_GROWTH_NOISE = 6
#: From k = 2Λ on, the terms that are left out change g by at most this factor times the sum of the last three.
_TAIL = 6
#: Far more than a side needs: past Λ the terms fall to a quarter each.
_MOST_TERMS = 200
#: In double-double, the terms below this factor times the tolerance are summed in float64.
_NARROW_ENOUGH = 1e13
#: (k, the terms k and k − 1, precision) -> what the pair adds to the integral.
_Integral = Callable[[Lanes, Number, Number, Precision], Number]


class Piece(NamedTuple):
    """The integral and the integrand at the piece's end, both over the integrand at its start, and their errors."""

    integral: Complex
    integral_error: Lanes
    ratio: Number
    ratio_error: Number
    terms: Lanes


class _Series(NamedTuple):
    #: The index of the latest term, which is even, and the latest three terms.
    k: Lanes
    terms: tuple[Number, ...]
    #: Of the terms so far: the even ones, the odd ones, their integrals, and their sizes.
    even: Number = 0
    odd: Number = 0
    integral: Number = 0
    size: Number = 0

    def tail(self) -> Number:
        return _TAIL * sum(map(rough_magnitude, self.terms))


class _Solution(NamedTuple):
    """With g(0) = 1."""

    #: g(−1) and g(1).
    start: Complex
    end: Complex
    #: Of all terms but the first.
    integral: Complex
    #: A bound on the error of g, anywhere on the piece.
    error: Lanes
    terms: Lanes


class _Equation(NamedTuple):
    """P g′ = N g."""

    #: N_0, N_1 and N_2.
    n: tuple[Number, ...]
    #: P_1, P_2 and P_3; P_0 is 1.
    p: tuple[Number, ...]

    def _extended(
        self, series: _Series, integral: _Integral, tolerance: Lanes, least: Number, known: Number
    ) -> _Series:
        """Add terms up to the index `least`, and until the tail is small beside g(−1).

        `known` is the part of g(−1) that has been summed before this series.
        """
        precision = Precision.of(self.n[0])
        constants = [n + j * p for j, (n, p) in enumerate(zip(self.n, self.p, strict=True))]

        def following(k: Lanes, terms: tuple[Number, ...]) -> tuple[Number, ...]:
            with loosely():
                parts = [(n - p * k) * term for n, p, term in zip(constants, self.p, terms, strict=True)]
                term = sum(reversed(parts)) * (1 / precision.round(k + 1))
            return tightened(term), *terms[:2]

        def add_pair(now: _Series) -> _Series:
            terms, k = following(now.k + 1, following(now.k, now.terms)), now.k + 2
            even, odd, _ = terms
            size = now.size + rough_magnitude(even) + rough_magnitude(odd)
            total = now.integral + integral(k, even, odd, precision)
            return _Series(k, terms, now.even + even, now.odd + odd, total, size)

        def going(now: _Series) -> Mask:
            is_large = now.tail() > tolerance * rough_magnitude(known + narrow(now.even) - narrow(now.odd))
            return (is_large | (now.k < least)) & (now.k < _MOST_TERMS)

        return repeat(going, add_pair, series)

    def solved(self, integral: _Integral, tolerance: Lanes) -> _Solution:
        precision, growth = Precision.of(self.n[0]), sum(map(rough_magnitude, self.n))
        head = _Series(Lanes.of(0), (1, 0, 0), even=1, size=1)
        if precision is Precision.WIDE:
            head = self._extended(head, integral, tolerance * _NARROW_ENOUGH, 0, 0)
        start, known = _Series(head.k, narrow(head.terms)), narrow(head.even - head.odd)
        rest = _Equation(*narrow(self))._extended(start, integral, tolerance, 2 * growth, known)
        even, odd = head.even + rest.even, head.odd + rest.odd
        unit = precision.unit * head.size + Precision.DOUBLE.unit * rest.size
        error = where(rest.k < _MOST_TERMS, unit * (_SUM_NOISE + _GROWTH_NOISE * growth) + rest.tail(), math.inf)
        return _Solution(even - odd, even + odd, head.integral + rest.integral, error, rest.k)


def _offsets(flow: Flow, corner: Corner, precision: Precision) -> Offsets:
    return Offsets._make(corner.t - x for x in flow.marks()) if precision is Precision.WIDE else corner.offsets


def along_side(flow: Flow, corner: Corner, tolerance: Lanes, precision: Precision) -> Piece:
    """From a corner to the next."""
    r = precision.round(0.5 * corner.step)
    offsets, over_r = Offsets._make(x + r for x in _offsets(flow, corner, precision)), inverse(r)
    first, second, third = (product(r, inverse(x)) for x in offsets.of_poles())  # ρ0, ρ1 and ρ2
    alpha, beta = (product(x, over_r) for x in offsets.of_saddles())
    pair_sum, pair = first + second, product(first, second)
    mixed, cubic = product(pair_sum, third), product(pair, third)
    kappa = -product(precision.round(flow.p3), cubic)  # r φ′ P = κ (α + x)(β + x)
    constant, linear = product(product(kappa, alpha), beta), product(kappa, alpha + beta)
    n = constant - pair_sum, linear - (mixed + 2 * pair), kappa - 2 * cubic

    def mean(k: Lanes, even: Number, _odd: Number, precision: Precision) -> Number:
        """Over −1 ≤ x ≤ 1, where odd powers have the mean 0."""
        return even * (1 / precision.round(k + 1))

    start, end, total, error, terms = _Equation(n, (pair_sum + third, pair + mixed, cubic)).solved(mean, tolerance)
    scale = inverse(start)
    integral, ratio, error = product(total + 1, scale) * corner.step, product(end, scale), error * magnitude(scale)
    return Piece(integral, error * magnitude(integral), ratio, error * maximum(magnitude(ratio), 1), terms)


def into_pole(
    flow: Flow,
    exponents: tuple[Complex, ...],
    corner: Corner,
    at: Sequence[Mask],
    tolerance: Lanes,
    precision: Precision,
) -> Piece:
    """From a corner in a trap to its pole. `at` has a flag for each of 0, 1, m and ∞.

    Let d be the offset from the pole, or 1/t for ∞, and put d = −x d(corner). But for a constant factor,

        g dt = (−x)^(q−1) h(x) dx,   x from −1 to 0,

    where q = p at 0 and 1, and q = p + 1 at m and ∞. The analytic factor h has

        h′/h = p/x · ((1 + αx)(1 + βx)/((1 + ρ0 x)(1 + ρ1 x)) − 1) + the share of 1/(t (1 − t)).

    α and β are the corner's offset over the distances from the pole to the saddles, and ρ0 and ρ1 over those to the two
    other poles at which d is finite.
    The term h[k] x^k has the integral (−1)^k h[k]/(k + q).
    """
    at_zero, at_one, at_pole, at_infinity = at

    def chosen(for_zero: Number, for_one: Number, for_pole: Number, for_infinity: Number) -> Number:
        return where(at_zero, for_zero, where(at_one, for_one, where(at_pole, for_pole, for_infinity)))

    offsets, pole = _offsets(flow, corner, precision), chosen(0, 1, flow.pole, 0)
    offset = chosen(*offsets.of_poles(), -offsets.zero)

    def ratio_for(mark: Number) -> Complex:
        distance = precision.round(mark - pole)
        top, bottom = where(at_infinity, (-distance, offset), (offset, distance))
        return product(top, inverse(bottom))

    # ρ0 belongs to an end of [0, 1], and so does ρ1 if the pole is m. Those have a share of 1/(t (1 − t)).
    first, second, alpha, beta = map(
        ratio_for, (filled(chosen(1, 0, 0, 1)), where(at_pole, 1, flow.pole), flow.saddle, flow.other)
    )
    p, pair_sum, pair = precision.round(chosen(*exponents)), first + second, product(first, second)
    constant = product(p, alpha + beta - pair_sum) - where(at_pole, pair_sum, first)
    linear = product(p, product(alpha, beta) - pair) - pair * where(at_pole, 2, 1)
    q = p + where(at_zero | at_one, 0, 1)

    def moments(k: Lanes, even: Number, odd: Number, precision: Precision) -> Number:
        above = precision.round(q) + k
        return product(even, inverse(above)) - product(odd, inverse(above - 1))

    start, _, total, error, terms = _Equation((constant, linear, 0), (pair_sum, pair, 0)).solved(moments, tolerance)
    scale = -product(offset, inverse(start))
    total = total + inverse(q)
    # Each |k + q| is at least the distance of q from the negative real axis.
    least = where(narrow(q.real) > 0, magnitude(q), abs(narrow(q.imag)))
    error = error * magnitude(scale) * (1 / least + magnitude(total) / magnitude(start))
    return Piece(product(scale, total), error, 0, 0, terms)
