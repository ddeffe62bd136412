"""The paper's idea for any number of nodes t_j: expand (1 − zt)^(−a) as Σ Q_n(t) P(t)^n with P = Π (t − t_j).

Q_n is held as its values q at the nodes. With D the differentiation matrix of the nodes and h = 1 − z t,

    V  = [(h P″ − z P′) q + h P′ D(q) − D(h P′ q)] / P′
    q′ = −(h D(q) − a z q + n V) / ((n + 1) h P′)

and F = Σ_n Σ_k Q_(n,k) E[T_k P^n], where Q_(n,k) are the Chebyshev coefficients of Q_n and E is the Beta(b, c − b)
mean. The job's option is a `Basis`. Its size is known only when the code runs, so the vectors here are in memory.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ..._lanes.control import count, repeat
from ..._lanes.scratch import Memo
from ..._lanes.statements import only_if, steps
from ..._lanes.trees import map_leaves, where
from ..._lanes.values import Index, Lanes, Mask, Number, choose_index, maximum
from ..._numerics.complex import Complex
from ..._numerics.precision import Precision, magnitude, narrow, real_part, rough_magnitude, widen
from ..declaration import Declaration, Option
from ..summation.estimate import Estimate, Job
from ..summation.interpolation import coefficient_growth, node_value, tail_after
from . import nodes
from .nodes import MAX_NODES, NUDGES, Basis

#: Beyond this the time, which grows as (nodes × terms)², passes a second for one point.
_MOST_TERMS = 1000
_LONGEST = MAX_NODES * (_MOST_TERMS + 2)
_UNIT = Precision.DOUBLE.unit
#: With nodes that are unstable, the terms fall and then grow. At this many times the least error, the sum stops.
_REGROWTH = 1e4
#: The error is taken to be so many times the change that one rounding in each step makes.
_DEVIATIONS = 16
#: One such change may be small by chance. The sum stops by it, but reports so much more.
_CAUTION = 4
#: The means are made in double-double. Their error is at most this share of what float64 loses on the same way.
_WIDE_SHARE = 2.0**-40


def rate(z: Number, given: Any) -> Number:
    """`given` is an array of nodes; for lanes, a `Basis`."""
    if isinstance(given, Basis):
        return count(given.count, lambda j, product: product * _node_rate(z, given.nodes.shared(j)), given.scale)
    return nodes.maximum(given) * np.prod([_node_rate(z, node) for node in given], axis=0)


def _node_rate(z: Number, node: Number) -> Number:
    return abs(z) / abs(1 - node * z)


def _variable(x: Number) -> Number:
    return map_leaves(Lanes.of, x)


def _distance(i: Index, k: Index) -> Index:
    return choose_index(i < k, k - i, i - k)


class _Moments:
    """E[T_k P^n] with a bound on its error, made term by term from the means μ_i of T_i(2t − 1), which obey

    (c + i) μ[i+1] = 2 (2b − c) μ[i] + (i − c) μ[i−1].
    """

    def __init__(self, b: Number, c: Number, basis: Basis, memo: Memo) -> None:
        self.basis, self.c, self.skew, self.made = basis, c, 2 * b - c, memo.progress()
        model = _variable((narrow(c), 0))
        self.means, self.moments = memo.array(model, _LONGEST), memo.array(model, _LONGEST)
        #: The Chebyshev coefficients of P^n, and room for the next.
        self.power, self.product = (memo.array(Lanes.of(0), _LONGEST) for _ in range(2))
        #: The last two means, in each precision.
        self.latest = memo.array(_variable(((c, c), (narrow(c), narrow(c)))), 1)

    def _add_mean(self, i: Index) -> None:
        n, following = i.as_lanes(), []
        for precision, (before, mean) in zip((Precision.WIDE, Precision.DOUBLE), self.latest[0], strict=True):
            step = 2 * precision.round(self.skew) * mean + precision.sum(-self.c, n) * before
            following.append((mean, step / (precision.sum(self.c, n) * where(i.same(0), 2, 1))))
        (wide, _), (double, _) = following
        noise = _UNIT * rough_magnitude(wide) + _WIDE_SHARE * rough_magnitude(narrow(wide) - double)
        self.means[i], self.latest[0] = (narrow(wide), noise), tuple(following)

    def _raise_power(self, length: Index) -> None:
        for i in steps(0, length + self.basis.count):
            self.product[i] = 0
        for i in steps(0, length):
            for k in steps(0, self.basis.count + 1):
                half = 0.5 * self.power[i] * self.basis.polynomial.shared(k)
                for place in (i + k, _distance(i, k)):
                    self.product[place] += half
        for i in steps(0, length + self.basis.count):
            self.power[i] = self.product[i]

    def make(self, n: Index) -> None:
        """Those of term n, unless they are known."""
        first = n * self.basis.count
        with only_if(n >= self.made.value):
            with only_if(n.same(0)):
                self.power[0], self.latest[0] = 1, ((0, 1), (0, 1))
            for i in steps(first, first + self.basis.count):
                self._add_mean(i)
            for k in steps(0, self.basis.count):

                def add(i: Index, sums: tuple[Number, Number], k: Index = k) -> tuple[Number, Number]:
                    (x, x_noise), (y, y_noise), half = (
                        self.means[i + k],
                        self.means[_distance(i, k)],
                        0.5 * self.power[i],
                    )
                    return sums[0] + half * (x + y), sums[1] + abs(half) * (x_noise + y_noise)

                moment, noise = count(first + 1, add, (0, 0))
                # Each multiplication by P has rounded the coefficients.
                self.moments[first + k] = moment, noise * (first.as_lanes() + 1) ** 0.5
            self._raise_power(first + 1)
            self.made.value = n + 1


class _Coefficients:
    """q, and beside it a copy that gets one more rounding in each step."""

    def __init__(self, a: Number, z: Number, basis: Basis, memo: Memo) -> None:
        self.basis, self.z, self.az = basis, z, narrow(a) * z
        self.q, self.weighted, self.following, self.h = (memo.array((z, z), MAX_NODES) for _ in range(4))
        for j in steps(0, basis.count):
            h = 1 - z * basis.nodes.shared(j)
            value, noise = node_value(a, h, Precision.DOUBLE)
            self.h[j], self.q[j] = (h, basis.inverse_slopes.shared(j) / h), (value, value + self._nudge(j) * noise)

    def _nudge(self, serial: Index) -> Complex:
        place = self.basis.nudges + 2 * (serial & (NUDGES - 1))
        return Complex(place.shared(0), place.shared(1)) * (2 * _UNIT)

    def _combined(self, values: Any, matrix: Any, start: Index, stride: int) -> tuple[Number, Number]:
        def add(j: Index, sums: tuple[Number, ...]) -> tuple[Number, ...]:
            entry = matrix.shared(start + j * stride)
            return tuple(total + x * entry for total, x in zip(sums, values[j], strict=True))

        return count(self.basis.count, add, (0, 0))  # type: ignore[return-value]

    def chebyshev(self, k: Index) -> tuple[Number, Number]:
        return self._combined(self.q, self.basis.lagrange, k, MAX_NODES)

    def advance(self, n: Index) -> None:
        basis, order = self.basis, n.as_lanes()
        scale = -1 / (order + 1)
        for j in steps(0, basis.count):
            weight = self.h[j][0] * basis.slopes.shared(j)
            self.weighted[j] = tuple(weight * q for q in self.q[j])
        for i in steps(0, basis.count):
            (h, inverse), over_slope = self.h[i], order * basis.inverse_slopes.shared(i)
            own = h * (basis.curvatures.shared(i) * over_slope) - self.z * order - self.az
            slopes = (self._combined(x, basis.derivative, i * MAX_NODES, 1) for x in (self.q, self.weighted))
            self.following[i] = tuple(
                (h * (order + 1) * of_q + own * q - of_product * over_slope) * (inverse * scale)
                for q, of_q, of_product in zip(self.q[i], *slopes, strict=True)
            )
        for j in steps(0, basis.count):
            q, nudged = self.following[j]
            self.q[j] = q, nudged + nudged * self._nudge((n + 1) * basis.count + j)


def _moment_growth(b: Number, c: Number, degree: Lanes) -> Lanes:
    """How fast the means can grow from this degree on: inf before the pole of c, and 1 under a positive weight."""
    distance = real_part(c) + degree
    p, q = 2 * magnitude(2 * b - c) / distance, maximum(magnitude(narrow(c) - degree) / distance, 1)
    is_positive = (real_part(b) > 0) & (real_part(c - b) > 0)
    for x in (b, c):
        is_positive = is_positive & Lanes.of(Complex.of(narrow(x)).imag).same(0)
    return where(is_positive, 1, where(distance > 0.5, 0.5 * (p + (p * p + 4 * q) ** 0.5), math.inf))


class _Sum(NamedTuple):
    n: Index
    going: Mask
    best: Estimate
    total: Number = 0
    noise: Number = 0
    last: Number = math.inf


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    basis, is_fixed, limit = job.option, job.terms < math.inf, rate(z, job.option)
    moments, coefficients = _Moments(widen(b), widen(c), basis, job.memo), _Coefficients(a, z, basis, job.memo)

    def add_term(now: _Sum) -> _Sum:
        moments.make(now.n)

        def add_part(k: Index, sums: tuple[Number, ...]) -> tuple[Number, ...]:
            (x, nudged), (moment, moment_noise) = coefficients.chebyshev(k), moments.moments[now.n * basis.count + k]
            size, weight = rough_magnitude(x), rough_magnitude(moment)
            noise = rough_magnitude(nudged - x) * weight + size * moment_noise
            return tuple(x + y for x, y in zip(sums, (x * moment, size, weight, noise), strict=True))

        term, size, weight, term_noise = count(basis.count, add_part, (0, 0, 0, 0))
        coefficients.advance(now.n)
        total, noise, size, terms = now.total + term, now.noise + _DEVIATIONS * term_noise, size * weight, now.n + 1
        degree = ((now.n - 1) * basis.count).as_lanes()
        growth = coefficient_growth(a, degree) * _moment_growth(b, c, degree)
        tail = tail_after(size, now.last, count(basis.count, lambda _, ratio: ratio * growth, limit))
        error = _CAUTION * noise + tail
        best = where(is_fixed | (error < now.best.error), Estimate(total, error, 0, terms.as_lanes()), now.best)
        is_open = (
            ~(tail <= maximum(job.cutoff * magnitude(total), noise))
            & (size <= _REGROWTH * best.error)
            & (size < math.inf)
        )
        going = where(is_fixed, terms.as_lanes() < job.terms, is_open) & (terms < _MOST_TERMS)
        return _Sum(terms, going, best, total, noise, size)

    nothing = Estimate(where(is_fixed, 0, Complex(math.nan, math.nan)), math.inf, 0, 0)
    return repeat(lambda now: now.going, add_term, _Sum(Index.of(0), job.terms > 0, nothing)).best


METHOD = Declaration(
    "multi_point",
    11,
    "#e377c2",
    "The same expansion about any number of nodes. With more, the region fills the cut plane.",
    evaluate,
    rate,
    Option("nodes", 4, "int or sequence of float", "A count of Chebyshev nodes, or the nodes in [0, 1]; at most 16."),
    example=-4,
    most_terms=_MOST_TERMS,
    has_gradient=False,
    has_dear_error=True,
)
