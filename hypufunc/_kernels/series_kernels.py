"""The series as kernels of the ladder, for points with parameters of their own."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from .._lanes.trees import where
from .._lanes.values import Lanes, Number
from .._method import Method
from .._methods import conformal, connection, maclaurin, one_point, three_point, two_point
from .._methods.connection import Frame
from .._methods.estimate import Estimate, Job
from .._methods.interpolation import sum_interpolation
from .._methods.local import about_zero
from .._numerics.precision import Precision, plain
from .conditions import is_far
from .points import Kernel, Points, cutoff

#: (a, b, c, z, job, rank of the variant) -> the estimate, and its method
Evaluator = Callable[[Number, Number, Number, Number, Job, Lanes], tuple[Estimate, Number]]


def by_maclaurin(a: Number, b: Number, c: Number, z: Number, job: Job, _rank: Lanes) -> tuple[Estimate, Number]:
    return maclaurin.evaluate(a, b, c, z, job), Method.MACLAURIN


def by_conformal(*arguments: Number) -> tuple[Estimate, Number]:
    return about_zero(conformal.SERIES, *arguments), Method.CONFORMAL


def by_one_point(*arguments: Number) -> tuple[Estimate, Number]:
    return about_zero(one_point.series(), *arguments), Method.ONE_POINT


def by_two_point(*arguments: Number) -> tuple[Estimate, Number]:
    return sum_interpolation(two_point.expansion, *arguments), Method.TWO_POINT


def by_three_point(*arguments: Number) -> tuple[Estimate, Number]:
    return sum_interpolation(three_point.expansion, *arguments), Method.THREE_POINT


def by_connection(
    a: Number, b: Number, c: Number, z: Number, job: Job, rank: Lanes, near_integer: bool = False
) -> tuple[Estimate, Number]:
    far = is_far(plain(z))
    frame = Frame.of(a, b, c, far)
    frame = frame.as_secant(job.precision) if near_integer else frame
    point = connection.local_point(z, far, any_size=job.precision is Precision.WIDE)
    method = where(far, Method.CONFORMAL_AT_INFINITY, Method.CONFORMAL_AT_ONE)
    return connection.connect(conformal.SERIES, frame, c, point, job, rank), method


def by_near_integer(*arguments: Number) -> tuple[Estimate, Number]:
    return by_connection(*arguments, near_integer=True)  # type: ignore[misc]


@cache
def kernel(evaluator: Evaluator, precision: Precision) -> Kernel:
    def evaluate(points: Points) -> None:
        job = Job(precision, cutoff(points.work, precision))
        rank = points.call.argument.as_lanes()
        a, b, c = points.parameters()
        points.deliver_scaled(*evaluator(a, b, c, points.variable(precision), job, rank))

    name = f"{evaluator.__name__.removeprefix('by_')}_{precision.name.lower()}"
    # The error estimates of the multi-point series do not cover derivatives.
    return pointwise(name, evaluate, has_gradient=evaluator not in (by_two_point, by_three_point))


def pointwise(name: str, action: Callable[[Points], None], has_gradient: bool = True) -> Kernel:
    return Kernel(name, lambda call: call.each_vector(action), has_gradient=has_gradient)
