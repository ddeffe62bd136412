"""The integrand g = exp(φ)/(t (1 − t)) and its integral over a piece of a path, by power series that converge.

On a side t = t0 + r x, with |x| ≤ 1 and ρ = r/(t0 − pole) for each pole,

    P g′ = N g,   P = (1 + ρ0 x)(1 + ρ1 x)(1 + ρ2 x),   N = r φ′ P − (ρ0 + ρ1 + 2 ρ0 ρ1 x)(1 + ρ2 x),

and N is a quadratic. So each coefficient follows from the three before it, and no logarithm is taken. A saddle is no
singularity of g, so it makes no difference whether the other one is near, as it is at a turning point. About a pole,
g is a power times a series of the same kind.

An error δ in the coefficient of x^k leaves kδ x^(k−1) over in the equation, and so changes g(x) by
∫ kδ y^(k−1) g(x)/(g(y) P(y)) dy. With Λ = Σ|N_j|, that is about |δ| for k > Λ, and for each smaller k it is the largest
g times the coefficient's relative error. Both roundings and the terms that are left out are bounded so.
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
from .saddle_flow import Corner, Flow
from .saddle_phase import filled, inverse, product

#: The error of a series in units, over Σ|g_k|: for the sums and their quotient, and for each unit of Λ.
_SUM_NOISE, _GROWTH_NOISE = 4, 6
#: From k = 2Λ on, the terms that are left out change g by at most so many times the last three.
_TAIL = 6
#: Far more than a side needs: past Λ the terms fall to a quarter each.
_MOST_TERMS = 200
#: Terms that are within this factor of the tolerance need only float64.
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


class _Equation(NamedTuple):
    """P g′ = N g, by the coefficients of N and those of P after its 1."""

    n: tuple[Number, ...]
    p: tuple[Number, ...]

    def _extended(
        self, series: _Series, integral: _Integral, tolerance: Lanes, least: Number, known: Number
    ) -> _Series:
        """Until the tail is small beside g(−1), of which `known` is summed already."""
        precision = Precision.of(self.n[0])
        constants = [n + j * p for j, (n, p) in enumerate(zip(self.n, self.p, strict=True))]

        def following(k: Lanes, terms: tuple[Number, ...]) -> tuple[Number, ...]:
            with loosely():
                parts = [(n - p * k) * term for n, p, term in zip(constants, self.p, terms, strict=True)]
                term = sum(reversed(parts)) * (1 / precision.round(k + 1))
            return tightened(term), *terms[:2]

        def add_pair(now: _Series) -> _Series:
            terms, k = following(now.k + 1, following(now.k, now.terms)), now.k + 2
            size = now.size + rough_magnitude(terms[0]) + rough_magnitude(terms[1])
            total = now.integral + integral(k, terms[0], terms[1], precision)
            return _Series(k, terms, now.even + terms[0], now.odd + terms[1], total, size)

        def going(now: _Series) -> Mask:
            is_large = now.tail() > tolerance * rough_magnitude(known + narrow(now.even) - narrow(now.odd))
            return (is_large | (now.k < least)) & (now.k < _MOST_TERMS)

        return repeat(going, add_pair, series)

    def solved(self, integral: _Integral, tolerance: Lanes) -> tuple[Complex, Complex, Complex, Lanes, Lanes]:
        """With g(0) = 1: g(−1), g(1), the integral of all but the first term, the error of g, and the terms."""
        precision, growth = Precision.of(self.n[0]), sum(map(rough_magnitude, self.n))
        head = _Series(Lanes.of(0), (1, 0, 0), even=1, size=1)
        if precision is Precision.WIDE:
            head = self._extended(head, integral, tolerance * _NARROW_ENOUGH, 0, 0)
        start, known = _Series(head.k, narrow(head.terms)), narrow(head.even - head.odd)
        rest = _Equation(*narrow(self))._extended(start, integral, tolerance, 2 * growth, known)
        even, odd = head.even + rest.even, head.odd + rest.odd
        unit = precision.unit * head.size + Precision.DOUBLE.unit * rest.size
        error = where(rest.k < _MOST_TERMS, unit * (_SUM_NOISE + _GROWTH_NOISE * growth) + rest.tail(), math.inf)
        return even - odd, even + odd, head.integral + rest.integral, error, rest.k


def _offsets(flow: Flow, corner: Corner, precision: Precision) -> Sequence[Complex]:
    return [corner.t - x for x in flow.marks()] if precision is Precision.WIDE else corner.offsets


def along_side(flow: Flow, p3: Complex, corner: Corner, tolerance: Lanes, precision: Precision) -> Piece:
    """From a corner to the next."""
    r = precision.round(0.5 * corner.step)
    offsets, over_r = [x + r for x in _offsets(flow, corner, precision)], inverse(r)
    first, second, third = (product(r, inverse(x)) for x in offsets[:3])
    alpha, beta = (product(x, over_r) for x in offsets[3:])
    pair_sum, pair = first + second, product(first, second)
    mixed, cubic = product(pair_sum, third), product(pair, third)
    kappa = -product(precision.round(p3), cubic)  # r φ′ P = κ (α + x)(β + x)
    constant, linear = product(product(kappa, alpha), beta), product(kappa, alpha + beta)
    n = constant - pair_sum, linear - (mixed + 2 * pair), kappa - 2 * cubic

    def mean(k: Lanes, even: Number, _odd: Number, precision: Precision) -> Number:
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
    """From a corner to the pole that `at` flags, where the other marks are far.

    With the offset d from the pole, or 1/t for ∞, as d = −x d(corner), g dt is (−x)^(q−1) h(x) dx but for a factor, and
    h′/h has a term p/x · ((1 + αx)(1 + βx)/((1 + ρ0 x)(1 + ρ1 x)) − 1): α and β are of the saddles, ρ of the poles.
    """

    def chosen(*options: Number) -> Number:
        return where(at[0], options[0], where(at[1], options[1], where(at[2], options[2], options[3])))

    offsets, pole = _offsets(flow, corner, precision), chosen(0, 1, flow.pole, 0)
    offset = chosen(*offsets[:3], -offsets[0])

    def ratio_for(mark: Number) -> Complex:
        distance = precision.round(mark - pole)
        top, bottom = where(at[3], (-distance, offset), (offset, distance))
        return product(top, inverse(bottom))

    # The first is an end of [0, 1], and so is the second if the pole is m: these also have 1/(t (1 − t)).
    first, second, alpha, beta = map(
        ratio_for, (filled(chosen(1, 0, 0, 1)), where(at[2], 1, flow.pole), *flow.marks()[3:])
    )
    p, pair_sum, pair = precision.round(chosen(*exponents)), first + second, product(first, second)
    constant = product(p, alpha + beta - pair_sum) - where(at[2], pair_sum, first)
    linear = product(p, product(alpha, beta) - pair) - pair * where(at[2], 2, 1)
    q = p + where(at[0] | at[1], 0, 1)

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
