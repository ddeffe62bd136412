"""Derivatives of L = log F in z, by Leibniz's formula (DLMF 1.4.12) for F′ = F L′, solved for its highest term:

    L⁽ⁿ⁾ = F⁽ⁿ⁾/F − Σ_{k=1}^{n−1} C(n − 1, k − 1) L⁽ᵏ⁾ F⁽ⁿ⁻ᵏ⁾/F.

The sum cancels: for F = (1 − z)^(−a), by about aⁿ⁻¹/(n − 1)!. So it is taken in ball arithmetic, whose radius bounds
the error. A point takes ever finer balls until its result is within `TOLERANCE`:

1. float64, from `hyp2f1_derivative` and its promise, for all points at once;
2. the kernels' values in double-double with their errors and exponents, which also serves where F is out of range;
3. Arb's values, at a growing precision.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .. import hyp2f1, hyp2f1_derivative, log_hyp2f1, log_hyp2f1_gradient
from .._api.ufuncs import raised_wide
from .._proof.refusal import lock
from .entries import TINY
from .float_balls import Ball
from .refusals import no_warning, one_warning, proved

#: The relative error of a derivative from the second on.
TOLERANCE = 1e-9
#: The promise of `hyp2f1_derivative`.
_VALUE_ERROR = 1e-13
#: Points whose balls are combined at once: few enough for the work to stay in the processor's cache.
_BATCH = 4096


def leibniz(derivatives: Sequence[Any]) -> Any:
    """L⁽ⁿ⁾ from F, F′, …, F⁽ⁿ⁾, which are balls of either kind."""
    value, *higher = derivatives
    ratios = {n: derivative / value for n, derivative in enumerate(higher, 1)}
    slopes: dict[int, Any] = {}
    for n, slope in ratios.items():
        for k in range(1, n):
            slope = slope - math.comb(n - 1, k - 1) * (slopes[k] * ratios[n - k])
        slopes[n] = slope
    return slopes[len(higher)]


@np.errstate(all="ignore")
def log_derivative(order: int, arguments: Sequence[np.ndarray]) -> np.ndarray:
    """L⁽ⁿ⁾ in double precision and with at least one dimension. It is inf where L is infinite, as the gradient is."""
    arguments = [np.atleast_1d(x.astype(np.result_type(x, np.float64), copy=False)) for x in arguments]
    with one_warning():
        with no_warning():
            result, is_open = _first_slope(arguments) if order == 1 else _higher_slope(order, arguments)
        if is_open.any():
            # A shared parameter stays one number, which is the ufuncs' faster way.
            rest = [x.ravel() if x.size == 1 else np.broadcast_to(x, result.shape)[is_open] for x in arguments]
            result[is_open] = log_hyp2f1_gradient(*rest)[3] if order == 1 else _in_finer_balls(order, rest)
    return result


def _derivatives(order: int, arguments: Sequence[np.ndarray]) -> list[np.ndarray]:
    """F, F′, …, F⁽ⁿ⁾."""
    a, b, c, z = arguments
    return [hyp2f1(a, b, c, z), *(hyp2f1_derivative(a, b, c, z, n) for n in range(1, order + 1))]


def _first_slope(arguments: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """F′/F, in which nothing cancels; and where one of the two is out of range, or a real F is negative."""
    value, slope = _derivatives(1, arguments)
    can_divide = _is_in_range(abs(value) if np.iscomplexobj(value) else value) & _is_in_range(abs(slope))
    slope /= value
    return slope, ~can_divide


def _is_in_range(size: np.ndarray) -> np.ndarray:
    return (size >= TINY) & (size < np.inf)


def _higher_slope(order: int, arguments: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """L⁽ⁿ⁾, and where it is not within the tolerance, or a real F is negative."""
    value, *higher = _derivatives(order, arguments)
    if not np.iscomplexobj(value):
        value[value < 0] = np.nan
    flat = [x.ravel() for x in (value, *higher)]
    result, is_known = np.empty(value.size, value.dtype), np.empty(value.size, bool)
    for start in range(0, value.size, _BATCH):
        batch = slice(start, start + _BATCH)
        ball = leibniz([Ball.about(x[batch], _VALUE_ERROR) for x in flat])
        result[batch], is_known[batch] = ball.mid, ball.radius < TOLERANCE * np.maximum(ball.size, TINY)
    return result.reshape(value.shape), ~is_known.reshape(value.shape)


def _in_finer_balls(order: int, arguments: Sequence[np.ndarray]) -> np.ndarray:
    logarithm = log_hyp2f1(*arguments)
    points = np.broadcast_arrays(*arguments)
    is_finite = np.isfinite(points).all(axis=0)
    result = np.where(is_finite & np.isinf(logarithm), np.inf, np.nan * logarithm)
    regular = np.flatnonzero(is_finite & np.isfinite(logarithm))
    if not regular.size:
        return result
    with lock:  # Arb is imported only when a point needs it
        from .._proof import z_derivatives
    with no_warning():
        parts = raised_wide(*(x[regular] for x in points), np.arange(order + 1)[:, None])
    for column, k in enumerate(regular):
        estimates = list(zip(*(part[:, column].tolist() for part in parts), strict=True))
        prove = partial(z_derivatives.combined, formula=leibniz, estimates=estimates)
        slope = proved(prove, tuple(x[k].item() for x in points), f"derivative {order} in z of log_hyp2f1")
        result[k] = slope if np.iscomplexobj(result) else slope.real
    return result
