"""The connection formula about 1 or about ∞, whichever is nearer, summed by the conformal series."""

from .._lanes.trees import where
from .._lanes.values import Mask, Number
from .._numerics.complex import Complex
from .._numerics.precision import Precision, plain
from . import conformal
from .connection import Halves, connect, local_point
from .declaration import Declaration
from .estimate import Estimate, Job


def is_far(z: Number) -> Mask:
    """Whether the formula about ∞ has a smaller variable than that about 1."""
    return Complex.of(1 - plain(z)).norm() > 1


def code(z: Number) -> Number:
    return where(is_far(z), AT_INFINITY.code, AT_ONE.code)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job, near_integer: bool = False) -> Estimate:
    far = is_far(z)
    halves = Halves.of(a, b, c, far)
    point = local_point(z, far, any_size=job.precision is Precision.WIDE)
    return connect(conformal.SERIES, halves.as_secant(job.precision) if near_integer else halves, c, point, job)


AT_ONE = Declaration("conformal_at_one", 13, "#ffd27f", "The conformal series about 1.")
AT_INFINITY = Declaration("conformal_at_infinity", 14, "#9edae5", "The conformal series about ∞.")
