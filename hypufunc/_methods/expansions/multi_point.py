"""The idea of the paper's eq. (15) and (19) for any number of nodes t_j in [0, 1].

F is the mean E of (1 − zt)^(−a) under the Beta(b, c − b) weight. Expand that power as Σ Q_n(t) P(t)^n, where
P = Π (t − t_j) and each Q_n has a lower degree than P. Then

    F = Σ_n Σ_k Q_(n,k) E[T_k P^n],

where Q_(n,k) are the coefficients of Q_n in the Chebyshev polynomials T_k(2t − 1). Q_n is held as its values q at the
nodes. With h = 1 − zt at the nodes and D their differentiation matrix,

    q_0 = h^(−a),   V = [(h P″ − z P′) q_n + h P′ D(q_n) − D(h P′ q_n)]/P′,
    q_(n+1) = −(h D(q_n) − a z q_n + n V)/((n + 1) h P′).

Region: |P(1/z)| > max |P| on [0, 1]. With Chebyshev nodes it fills the cut plane as their number grows. Four or more
equally spaced nodes are unstable in float64: the terms fall and then grow, and the sum stops where its error is least.

Error: an estimate. The recurrence for q runs twice, the second time with one more rounding in each step, and the
difference shows how roundings grow. The means are made in two precisions, for the same purpose. The tail is bounded by
a geometric series.

The job's option is a `Basis`. Its size is known only when the code runs, so the vectors here are in memory.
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
#: The number of Chebyshev coefficients of the last P^n, at most.
_LONGEST = MAX_NODES * (_MOST_TERMS + 2)
_UNIT = Precision.DOUBLE.unit
#: Unstable nodes make the terms grow again. The sum stops when a term exceeds its least error by this factor.
_REGROWTH = 1e4
#: A term's noise is this factor times its difference from the term of the second run.
_DEVIATIONS = 16
#: That difference may be small by chance. So the noise stops the sum, but this factor times the noise is reported.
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
    """x with no constant part, as the model for an array's items."""
    return map_leaves(Lanes.of, x)


def _distance(i: Index, k: Index) -> Index:
    return choose_index(i < k, k - i, i - k)


class _Moments:
    """E[T_k P^n] with a bound on its error, made term by term from the means μ_i of T_i(2t − 1), which obey

    (c + i) μ[i+1] = 2 (2b − c) μ[i] + (i − c) μ[i−1].

    Products are resolved by T_i T_k = (T_(i+k) + T_|i−k|)/2. Nothing here depends on z, so a run shares it.
    """

    def __init__(self, b: Number, c: Number, basis: Basis, memo: Memo) -> None:
        self.basis, self.c, self.skew, self.made = basis, c, 2 * b - c, memo.progress()
        model = _variable((narrow(c), 0))
        self.means, self.moments = memo.array(model, _LONGEST), memo.array(model, _LONGEST)
        #: The Chebyshev coefficients of P^n, and space for those of the next power.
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
        """Multiply by P the power that has this many coefficients."""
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
        """The moments of term n, unless they are known."""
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
                    moment, noise = sums
                    return moment + half * (x + y), noise + abs(half) * (x_noise + y_noise)

                moment, noise = count(first + 1, add, (0, 0))
                # Each multiplication by P has rounded the coefficients.
                self.moments[first + k] = moment, noise * (first.as_lanes() + 1) ** 0.5
            self._raise_power(first + 1)
            self.made.value = n + 1


class _Coefficients:
    """The values q of Q_n at the nodes. Each is a pair: q, and a copy that gets one more rounding in each step."""

    def __init__(self, a: Number, z: Number, basis: Basis, memo: Memo) -> None:
        self.basis, self.z, self.az = basis, z, narrow(a) * z
        self.q, self.weighted, self.following, self.h = (memo.array((z, z), MAX_NODES) for _ in range(4))
        for j in steps(0, basis.count):
            h = 1 - z * basis.nodes.shared(j)
            value, noise = node_value(a, h, Precision.DOUBLE)
            # An item of `h` is the pair of h and 1/(h P′).
            self.h[j], self.q[j] = (h, basis.inverse_slopes.shared(j) / h), (value, value + self._nudge(j) * noise)

    def _nudge(self, serial: Index) -> Complex:
        """An artificial relative error of two units."""
        place = self.basis.nudges + 2 * (serial & (NUDGES - 1))
        return Complex(place.shared(0), place.shared(1)) * (2 * _UNIT)

    def _combined(self, values: Any, matrix: Any, start: Index, stride: int) -> tuple[Number, Number]:
        """A row or a column of a matrix times both copies of a vector."""

        def add(j: Index, sums: tuple[Number, ...]) -> tuple[Number, ...]:
            entry = matrix.shared(start + j * stride)
            return tuple(total + x * entry for total, x in zip(sums, values[j], strict=True))

        return count(self.basis.count, add, (0, 0))  # type: ignore[return-value]

    def chebyshev(self, k: Index) -> tuple[Number, Number]:
        """Q_(n,k), from both copies."""
        return self._combined(self.q, self.basis.lagrange, k, MAX_NODES)

    def advance(self, n: Index) -> None:
        """From q_n to q_(n+1)."""
        basis, order = self.basis, n.as_lanes()
        scale = -1 / (order + 1)
        for j in steps(0, basis.count):
            h, _ = self.h[j]
            weight = h * basis.slopes.shared(j)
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
    #: The partial sum with the least error so far.
    best: Estimate
    total: Number = 0
    noise: Number = 0
    #: A bound on the last term.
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
