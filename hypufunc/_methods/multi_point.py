"""The paper's idea for any number of nodes t_j: expand (1 − zt)^(−a) as Σ Q_n(t) P(t)^n with P = Π (t − t_j).

Q_n is held as its values q at the nodes. With D the differentiation matrix of the nodes and h = 1 − z t,

    V  = [(h P″ − z P′) q + h P′ D(q) − D(h P′ q)] / P′
    q′ = −(h D(q) − a z q + n V) / ((n + 1) h P′)

and F = Σ_n Σ_j q_j E[ℓ_j P^n], where ℓ_j are the Lagrange polynomials and E is the Beta(b, c − b) mean. The
sizes vary with the nodes, so this is Numba code on arrays, not a vector kernel.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.polynomial import Chebyshev
from numpy.typing import NDArray

Array = NDArray[Any]
#: Beyond these the time, which grows as (nodes × terms)², passes a second for one point.
MAX_NODES, MAX_TERMS = 16, 1000
_UNIT = 2.0**-53
#: With nodes that are unstable, the terms fall and then grow. At this many times the least, the sum stops.
_REGROWTH = 1e4
#: The error is taken to be so many times the change that one rounding in each step makes.
_DEVIATIONS = 16
_compiled = register_jitable(error_model="numpy")


def chebyshev_nodes(count: int) -> Array:
    return (1 - np.cos((2 * np.arange(count) + 1) * np.pi / (2 * count))) / 2


class Basis(NamedTuple):
    """What depends on the nodes alone. P is scaled to a maximum of 1 on [0, 1]."""

    nodes: Array
    #: P′ and P″ at the nodes.
    slopes: Array
    curvatures: Array
    derivative: Array
    #: Coefficients of T_k(2t − 1): of P, and of each ℓ_j in a row.
    polynomial: Array
    lagrange: Array


def _maximum(nodes: Array) -> float:
    turns = Chebyshev.fromroots(nodes, domain=[0, 1]).deriv().roots().real.clip(0, 1)
    return np.abs(np.prod(np.r_[0, 1, turns][:, None] - nodes, axis=1)).max()


def basis(nodes: Array) -> Basis:
    scale, identity = _maximum(nodes), np.eye(len(nodes))
    differences = nodes[:, None] - nodes + identity
    slopes = differences.prod(axis=1)
    diagonal = (1 / differences).sum(axis=1) - 1
    derivative = slopes[:, None] / slopes / differences + np.diag(diagonal - 1)
    lagrange = np.linalg.inv(np.polynomial.chebyshev.chebvander(2 * nodes - 1, len(nodes) - 1)).T
    polynomial = np.divide(Chebyshev.fromroots(nodes, domain=[0, 1]).coef, scale)
    return Basis(nodes, slopes / scale, 2 * slopes * diagonal / scale, derivative, polynomial, lagrange)


def rate(z: Array, nodes: Array) -> Array:
    return _maximum(nodes) * np.prod([abs(z) / abs(1 - node * z) for node in nodes], axis=0)


@_compiled
def _advance(q: Array, n: int, a: complex, z: complex, basis: Basis) -> None:
    following = q.copy()
    for i, slope in enumerate(basis.slopes):
        h, of_q, of_product = 1 - z * basis.nodes[i], 0j, 0j
        for j, entry in enumerate(basis.derivative[i]):
            of_q += entry * q[j]
            of_product += entry * (1 - z * basis.nodes[j]) * basis.slopes[j] * q[j]
        v = ((h * basis.curvatures[i] - z * slope) * q[i] + h * slope * of_q - of_product) / slope
        following[i] = -(h * of_q - a * z * q[i] + n * v) * np.reciprocal((n + 1) * h * slope)
    for i, value in enumerate(following):
        q[i] = value


@_compiled
def _times(series: Array, factor: Array) -> Array:
    """The product of two Chebyshev series."""
    product = np.zeros(len(series) + len(factor) - 1)
    for i, x in enumerate(series):
        for k, y in enumerate(factor):
            product[i + k] += x * y / 2
            product[abs(i - k)] += x * y / 2
    return product


@_compiled
def _term(q: Array, nudged: Array, power: Array, means: Array, lagrange: Array) -> tuple[complex, float, float]:
    """Σ q_j E[ℓ_j P^n], its size before any cancellation between nodes, and its noise."""
    term, size, noise = 0j, 0.0, 0.0
    for k in range(len(q)):
        coefficient, change, moment, spread = 0j, 0j, 0j, 0.0
        for j in range(len(q)):
            coefficient += q[j] * lagrange[j, k]
            change += (nudged[j] - q[j]) * lagrange[j, k]
        for i, x in enumerate(power):
            mean = (means[i + k] + means[abs(i - k)]) / 2
            moment += x * mean
            spread += abs(x) * (abs(mean.real) + abs(mean.imag)) * math.sqrt(i + k + 1)
        term += coefficient * moment
        size += abs(coefficient * moment)
        noise += abs(change * moment) + _UNIT * abs(coefficient) * spread
    return term, size, noise


@_compiled
def _sum(
    a: complex, b: complex, c: complex, z: complex, terms: float, rtol: float, rate: float, basis: Basis
) -> tuple[complex, float, int]:
    count, is_fixed = len(basis.nodes), terms < math.inf
    last = int(terms) if is_fixed else MAX_TERMS
    q, nudged = np.empty(count, np.complex128), np.empty(count, np.complex128)
    start_noise = 1.0
    for j, node in enumerate(basis.nodes):
        exponent = -a * np.log(complex(1 - node * z.real, -node * z.imag))
        q[j] = nudged[j] = np.exp(exponent)
        start_noise = max(start_noise, abs(exponent) + abs(a))
    # The means of T_k(2t − 1): (c + k) μ[k+1] = 2 (2b − c) μ[k] + (k − c) μ[k−1]
    means, known = np.empty(count * (last + 1) + 2, np.complex128), 2
    means[0], means[1] = 1, (2 * b - c) * np.reciprocal(c)
    power, total, noise, before = np.ones(1), 0j, 0.0, math.inf
    best = (0j if is_fixed else complex(math.nan, math.nan), math.inf, 0)
    for n in range(last):
        while known < count * (n + 1):
            k = known - 1
            means[known] = (2 * (2 * b - c) * means[k] + (k - c) * means[k - 1]) * np.reciprocal(c + k)
            known += 1
        for j in range(count):  # a rounding's worth, in a direction that follows no pattern of the recurrence
            nudged[j] *= 1 + 2 * _UNIT * (start_noise if n == 0 else 1) * np.exp(1j * (n * count + j + 1.0) ** 2)
        term, size, term_noise = _term(q, nudged, power, means, basis.lagrange)
        total, noise = total + term, noise + _DEVIATIONS * term_noise
        is_settled = rate < 1 and count * n > 1 - c.real and size < max(before, noise)
        tail = (size + before * rate) / (1 - rate) if is_settled else math.inf
        if is_fixed or noise + tail < best[1]:
            best = (total, noise + tail, n + 1)
        if not is_fixed and (tail <= max(rtol * abs(total), noise) or not size <= _REGROWTH * best[1]):
            break
        before, power = size, _times(power, basis.polynomial)
        _advance(q, n, a, z, basis)
        _advance(nudged, n, a, z, basis)
    return best


@cache
def ufunc() -> Any:
    """(a, b, c, z, terms, rtol, rate, *basis) -> value, error, terms."""

    def multi_point(
        a: complex,
        b: complex,
        c: complex,
        z: complex,
        terms: float,
        rtol: float,
        rate: float,
        nodes: Array,
        slopes: Array,
        curvatures: Array,
        derivative: Array,
        polynomial: Array,
        lagrange: Array,
        value: Array,
        error: Array,
        used: Array,
    ) -> None:
        basis = Basis(nodes, slopes, curvatures, derivative, polynomial, lagrange)
        value[0], error[0], used[0] = _sum(a, b, c, z, terms, rtol, rate, basis)

    types = "void(c16, c16, c16, c16, f8, f8, f8, f8[:], f8[:], f8[:], f8[:, :], f8[:], f8[:, :], c16[:], f8[:], i4[:])"
    return numba.guvectorize([types], "(),(),(),(),(),(),(),(m),(m),(m),(m,m),(p),(m,m)->(),(),()")(multi_point)
