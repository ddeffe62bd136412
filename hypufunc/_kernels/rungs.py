"""The methods as kernels of the ladder, for points with parameters of their own. The argument is the rank."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from .._lanes.values import Number
from .._methods import conformal_connection
from .._methods.declaration import Declaration, Evaluator
from .._methods.estimate import Job
from .._numerics.precision import Precision
from .kernel import Kernel
from .points import Points, pointwise
from .verdict import cutoff, deliver_scaled


def _kernel(
    name: str,
    evaluate: Evaluator,
    code: Callable[[Number], Number],
    precision: Precision,
    option: Number,
    **options: Any,
) -> Kernel:
    def serve(points: Points) -> None:
        job = Job(precision, cutoff(points.frame, precision), rank=points.call.argument.as_lanes(), option=option)
        deliver_scaled(points, evaluate(*points.parameters(), points.variable(precision), job), code(points.z))

    return pointwise(f"{name}_{precision.name.lower()}", serve, **options)


def kernel_of(method: Declaration, precision: Precision, **options: Any) -> Kernel:
    """The options are those of `Kernel`."""
    assert method.evaluate is not None
    option, options = method.option and method.option.default, {"has_gradient": method.has_gradient} | options
    return _kernel(method.name, method.evaluate, lambda _: method.code, precision, option, **options)


def connection_kernel(precision: Precision, near_integer: bool) -> Kernel:
    evaluate = partial(conformal_connection.evaluate, near_integer=near_integer)
    return _kernel(
        "near_integer" if near_integer else "connection", evaluate, conformal_connection.code, precision, None
    )
