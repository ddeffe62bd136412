"""Bühring's expansion in powers of 1/(z − z0) (the paper's eq. (4)): F = T(a, b) + T(b, a), where

    T(s, r) = Γ(c) Γ(r − s)/(Γ(r) Γ(c − s)) · (z0 − z)^(−s) · Σ d_n (z − z0)^(−n),   d_0 = 1,

    n (n + s − r) d_n = (n + s − 1) { z0 (1 − z0)(n + s − 2) d[n−2] + [(n + s)(1 − 2 z0) + (a + b + 1) z0 − c] d[n−1] }.

Term by term, this is the connection formula about ∞ with each half summed by the one-point expansion at w = 1 − z0,
and it is computed so. Its powers then have the cut of F for every z0, and a whole b − a needs no limit.

Region: |z − z0| > max(|z0|, |1 − z0|).

Error: the sum of the two halves' errors, each as in `one_point.py`.
"""

from ..._lanes.values import Number
from ..declaration import Declaration, Option
from ..summation.connection import as_written
from ..summation.estimate import Estimate, Job
from . import one_point


def rate(z: Number, z0: Number = 0.5) -> Number:
    return one_point.farthest_end(z0) / abs(z - z0)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    return as_written(one_point.series(1 - job.option), True, a, b, c, z, job)


METHOD = Declaration(
    "buhring",
    7,
    "#d62728",
    "Bühring's two series in 1/(z − z0), for ``|z − z0| > max(|z0|, |1 − z0|)``.",
    evaluate,
    rate,
    Option("z0", 0.5, "array_like", "The centre, real or complex."),
    example=-4,
)
