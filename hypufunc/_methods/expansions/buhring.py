"""Bühring's expansion in powers of 1/(z − z0) (the paper's `bur`).

It converges for |z − z0| > max(|z0|, |1 − z0|). Term by term, it is the connection formula about ∞ with each
half summed by the one-point expansion at w = 1 − z0. Written so, its powers have F's cut for every z0, and
it works when b − a is an integer.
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
