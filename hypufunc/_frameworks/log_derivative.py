"""Derivatives of log F in z: by Leibniz's formula, and where that cancels by Cauchy's."""

import math
import warnings
from collections.abc import Sequence

import numpy as np

from .. import AccuracyWarning
from .cauchy import by_cauchy
from .ratios import ratios_up_to

#: The usual relative error of a ratio F⁽ⁿ⁾/F.
_NOISE = 1e-15
#: Up to this relative error, a point is not worth the cost of Cauchy's integral.
_GOAL = 1e-11
#: A derivative that keeps less than half its digits is withheld.
_LIMIT = 1e-8
#: Circles taken at once, to bound the memory.
_BATCH = 1024


@np.errstate(all="ignore")
def log_derivative(order: int, arguments: Sequence[np.ndarray]) -> np.ndarray:
    """In double precision and with at least one dimension."""
    arguments = [np.atleast_1d(x.astype(np.result_type(x, np.float64), copy=False)) for x in arguments]
    ratios = ratios_up_to(order, arguments)
    if order == 1:
        return ratios[1]
    slopes, error = _by_leibniz(order, ratios)
    slope = slopes[order]
    arguments = np.broadcast_arrays(*arguments)
    cancelled = np.argwhere(error > _GOAL * abs(slope))
    for start in range(0, len(cancelled), _BATCH):
        at = tuple(cancelled[start : start + _BATCH].T)
        other, other_error = by_cauchy(order, [x[at] for x in arguments])
        slope[at] = np.where(other_error < error[at], other if np.iscomplexobj(slope) else other.real, slope[at])
        error[at] = np.minimum(other_error, error[at])
    # At a zero of the derivative, the one before it gives the scale.
    is_lost = error > _LIMIT * np.maximum(abs(slope), abs(slopes[order - 1] / (1 - arguments[3])))
    if is_lost.any():
        slope[is_lost] *= np.nan
        point = tuple(x[is_lost][0].item() for x in arguments)
        message = f"derivative {order} in z of log_hyp2f1{point} is nan: more than half of its digits cancel."
        warnings.warn(f"{message} Other points of this call may be nan too.", AccuracyWarning, stacklevel=1)
    return slope


def _by_leibniz(order: int, ratios: dict[int, np.ndarray]) -> tuple[dict[int, np.ndarray], np.ndarray]:
    """All the derivatives, and the error of the last: DLMF 1.4.12 for F′ = F (log F)′, solved for its highest term."""
    slopes: dict[int, np.ndarray] = {}
    sizes: dict[int, np.ndarray] = {}
    for n in range(1, order + 1):
        weights = {k: float(math.comb(n - 1, k - 1)) * ratios[n - k] for k in range(1, n)}
        slopes[n] = ratios[n] - sum(weight * slopes[k] for k, weight in weights.items())
        sizes[n] = abs(ratios[n]) + sum(abs(weight) * sizes[k] for k, weight in weights.items())
    return slopes, _NOISE * sizes[order]
