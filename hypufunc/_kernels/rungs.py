"""The methods as rungs of the ladder, for points with parameters of their own.

A rung is a method in one `Arithmetic`. Its kernel reads a vector of points, calls the method's `evaluate` with a `Job`,
and hands the estimate to `acceptance`. The kernel's argument is the rank: 0 for the most promising variant of the
method at each point, 1 for the next, and so on.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from types import ModuleType
from typing import Any, NamedTuple

from .._lanes.values import Number, minimum
from .._methods.declaration import Evaluator
from .._methods.expansions import conformal_connection
from .._methods.summation.coarseness import coarseness
from .._methods.summation.estimate import Job
from .._numerics.precision import Precision
from . import partials
from .acceptance import deliver_scaled
from .frame import Field
from .kernel import Kernel
from .points import Points, pointwise


class Arithmetic(NamedTuple):
    name: str
    #: The precision of the sum.
    inner: Precision
    #: The precision of the powers and gamma functions that multiply it.
    outer: Precision
    most_terms: int


#: In float64 a longer sum has lost too much on its way.
DOUBLE = Arithmetic("double", Precision.DOUBLE, Precision.DOUBLE, 400)
MIXED = Arithmetic("mixed", Precision.DOUBLE, Precision.WIDE, 1000)
WIDE = Arithmetic("wide", Precision.WIDE, Precision.WIDE, 40_000)
#: In double-double the cutoff is multiplied by this, since a point gets there when its sum cancels.
_DEPTH = 1e-2
#: And by this for the two sums of a connection formula, which may also cancel each other.
CONNECTION_DEPTH = 1e-7
#: Coarser than this, double-double has fewer digits than float64, and a longer sum is no use.
_COARSEST = Precision.DOUBLE.unit / Precision.WIDE.unit


def _kernel(
    name: str,
    evaluate: Evaluator,
    code: Callable[[Number], Number],
    arithmetic: Arithmetic,
    option: Number,
    depth: float = _DEPTH,
    **options: Any,
) -> Kernel:
    """Dual numbers in double-double are slow to compile, so there the gradient comes from differences."""
    _, precision, outer, most_terms = arithmetic

    def serve(points: Points) -> None:
        rank = points.call.argument.as_lanes()
        # The whole error, tail included, will be multiplied by the coarseness. So the cutoff is divided by it.
        coarser = coarseness(*points.exact) if arithmetic is WIDE else 1
        job = Job(
            precision,
            points.frame.cutoff * (depth / minimum(coarser, _COARSEST) if arithmetic is WIDE else 1),
            rank=rank,
            option=option,
            outer=outer,
            most_terms=most_terms,
            is_quick=arithmetic is DOUBLE,
            is_for_logarithm=not points.gradient and points.frame.wants_logarithm > 0,
            is_short_call=points.is_short_call(),
        )
        estimate = evaluate(*points.parameters(), points.variable(precision), job)
        if points.gradient:
            partials.deliver(points, partials.split(estimate), code(points.z))
        else:
            deliver_scaled(points, estimate._replace(error=estimate.error * coarser), code(points.z))

    options["has_gradient"] = options.get("has_gradient", True) and arithmetic is not WIDE
    return pointwise(f"{name}_{arithmetic.name}", serve, is_wide=arithmetic is WIDE, has_narrow_form=True, **options)


@cache
def of(module: ModuleType, arithmetic: Arithmetic, option: Any = None, depth: float = _DEPTH) -> Kernel:
    """For the `METHOD` that a module declares. `option` goes into its `Job`; an expansion gets its default."""
    method = module.METHOD
    options = {"has_gradient": method.has_gradient, "fields": (Field.REAL,) if method.is_real else tuple(Field)}
    option = method.option.default if method.option else option
    return _kernel(
        method.name,
        method.evaluate,
        lambda _: method.code,
        arithmetic,
        option,
        depth,
        vectors=method.vectors,
        **options,
    )


def _connection(name: str, evaluate: Evaluator, arithmetic: Arithmetic) -> Kernel:
    return _kernel(name, evaluate, conformal_connection.code, arithmetic, None, CONNECTION_DEPTH)


@cache
def connection(arithmetic: Arithmetic) -> Kernel:
    return _connection("connection", conformal_connection.evaluate, arithmetic)


@cache
def near_integer(arithmetic: Arithmetic) -> Kernel:
    return _connection("near_integer", partial(conformal_connection.evaluate, near_integer=True), arithmetic)
