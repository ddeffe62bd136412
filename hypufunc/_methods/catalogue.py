"""The expansions by name: the rate of each, and how it is summed as it is written."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from .._lanes.control import if_any
from .._lanes.trees import where
from .._lanes.values import Number
from .._numerics.precision import Precision
from . import buhring, conformal, connection, maclaurin, multi_point, one_point, pfaff, three_point, two_point
from .connection import NEAR_INTEGER, Frame
from .estimate import Estimate, Job
from .interpolation import sum_interpolation
from .local import LocalSeries, about_zero

#: With a given number of terms, the formula stays as it is written until this near an integer difference.
NEAR_INTEGER_WITH_TERMS = 1 / 256


class Expansion(NamedTuple):
    #: (z, option) -> rate, and (a, b, c, z, job, option) -> estimate; without the option if there is none.
    rate: Callable[..., Number]
    evaluate: Callable[..., Estimate] | None
    option: str | None = None
    default: Any = None


def _connect(series: LocalSeries, far: bool, a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    frame, point = Frame.of(a, b, c, far), connection.local_point(z, far, any_size=True)
    limit = where(job.terms < float("inf"), NEAR_INTEGER_WITH_TERMS, NEAR_INTEGER)
    is_near = frame.distance_to_integer() < limit

    def where_chosen(is_chosen: Number, frame: Frame, otherwise: Estimate) -> Estimate:
        return if_any(
            is_chosen, lambda old: where(is_chosen, connection.connect(series, frame, c, point, job), old), otherwise
        )

    undefined = Estimate(float("nan"), float("nan"), 0, 0)
    return where_chosen(is_near, frame.as_secant(Precision.DOUBLE), where_chosen(~is_near, frame, undefined))


def _connection(rate: Callable[[Number], Number], series: LocalSeries, far: bool) -> Expansion:
    return Expansion(rate, partial(_connect, series, far))


EXPANSIONS = {
    "maclaurin": Expansion(maclaurin.rate, maclaurin.evaluate),
    "pfaff": Expansion(pfaff.rate, partial(about_zero, pfaff.SERIES)),
    # DLMF 15.8.4, 15.8.2, 15.8.3 and 15.8.5
    "one_minus_z": _connection(lambda z: abs(1 - z), maclaurin.SERIES, far=False),
    "inverse_z": _connection(lambda z: 1 / abs(z), pfaff.SERIES, far=True),
    "inverse_one_minus_z": _connection(lambda z: 1 / abs(1 - z), maclaurin.SERIES, far=True),
    "one_minus_inverse_z": _connection(lambda z: abs(1 - z) / abs(z), pfaff.SERIES, far=False),
    "buhring": Expansion(buhring.rate, lambda *x: _connect(buhring.series(x[5]), True, *x[:5]), "z0", 0.5),
    "one_point": Expansion(one_point.rate, lambda *x: about_zero(one_point.series(x[5]), *x[:5]), "w", 0.5),
    "two_point": Expansion(two_point.rate, partial(sum_interpolation, two_point.expansion)),
    "three_point": Expansion(three_point.rate, partial(sum_interpolation, three_point.expansion)),
    "multi_point": Expansion(multi_point.rate, None, "nodes", 4),
    "conformal": Expansion(conformal.rate, partial(about_zero, conformal.SERIES)),
}
