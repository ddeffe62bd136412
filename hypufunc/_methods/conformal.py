"""The series in w = z/(1 + √(1 − z))², which maps the cut plane onto the unit disk:

    F = (1 + w)^(2a) Σ g_n w^n
    (n + 1)(n + c) g[n+1] = 2 (2b − c)(n + a) g[n] + (n + 2a − 1)(n + 2a − c) g[n−1]

Used about 0, 1 and ∞, it covers the plane at a rate of at most 2 − √3.
"""

from .._lanes.values import Number
from .._numerics.elementary import log1p, sqrt
from .local import LocalSeries
from .recurrence import Linear, Product, Recurrence


def rate(z: Number) -> Number:
    # |1 + √(1 − z)|² = 1 + |1 − z| + 2 Re √(1 − z)
    distance = abs(1 - z)
    return abs(z) / (1 + distance + (2 * abs(distance + (1 - z).real)) ** 0.5)


def is_within(z: Number, bound: float) -> Number:
    """rate(z) ≤ bound, more cheaply: the level curves are ellipses in 1/z, with foci 0 and 1."""
    return abs(z) <= 2 * bound / (1 + bound * bound) * (1 + abs(1 - z))


def recurrence(a: Number, b: Number, c: Number) -> Recurrence:
    p = Product(2 * (2 * b - c), (Linear(a),))
    return Recurrence(c, p, Product(1, (Linear(2 * a - 1), Linear(2 * a - c))))


def disk_variable(u: Number, complement: Number) -> Number:
    return u / (1 + complement + 2 * sqrt(complement))


def _variable(u: Number, complement: Number) -> tuple[Number, Number]:
    w = disk_variable(u, complement)
    return w, 2 * log1p(w)


SERIES = LocalSeries(recurrence, _variable)
