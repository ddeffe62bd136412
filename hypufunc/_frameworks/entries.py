"""The entries of a Hessian while they are being computed. `Entries.offer` is the one place that accepts an estimate."""

from collections.abc import Sequence

import numpy as np

from .. import hyp2f1_gradient, log_hyp2f1_gradient

#: The variables are numbered as the arguments are.
A, B, C, Z = range(4)
#: An entry: its two variables, the lower first.
Pair = tuple[int, int]
#: The relative error of an entry: half of the digits.
TOLERANCE = 1e-8
#: Below this size a float has lost digits, and an error counts as it would at this size.
TINY = np.finfo(float).tiny


def distance_to_pole(x: np.ndarray) -> np.ndarray:
    """To the nearest of 0, −1, −2, …"""
    return abs(x - np.minimum(np.rint(x.real), 0))


class Entries:
    """The wanted entries of the Hessian of F, or of log F, at flat arrays of points.

    `values[pair]` is the entry, except where `is_open[pair]` says that it is not known yet. `slopes` is the gradient.
    """

    def __init__(self, points: Sequence[np.ndarray], pairs: Sequence[Pair], log: bool) -> None:
        self.points, self.log = points, log
        self.slopes = (log_hyp2f1_gradient if log else hyp2f1_gradient)(*points)
        self.is_real = not np.iscomplexobj(self.slopes[0])
        exists = [np.isfinite(x) for x in self.slopes]
        if not np.all(exists):
            exists = list(exists | (np.isinf(self.slopes) & self._is_regular()))
        self.is_open = {(i, j): exists[i] & exists[j] for i, j in pairs}
        # An entry that is not open takes the nan of its slopes, or their inf if one does not exist.
        sizes = [abs(x) for x in self.slopes]
        self.values = {(i, j): (sizes[i] + sizes[j]).astype(self.slopes[0].dtype, copy=False) for i, j in pairs}

    def _is_regular(self) -> np.ndarray:
        """Where the function is analytic, so that an infinite slope has only overflowed."""
        _, _, c, z = self.points
        is_off_cut = z < 1 if self.is_real else z != 1
        is_log_of_zero = self.log & np.isinf(self.slopes).all(axis=0)
        return np.isfinite(self.points).all(axis=0) & (distance_to_pole(c) > 0) & is_off_cut & ~is_log_of_zero

    def open_points(self) -> np.ndarray:
        """The indices of the points that have an open entry."""
        return np.flatnonzero(np.any(list(self.is_open.values()), axis=0))

    def offer(self, pair: Pair, value: np.ndarray, error: np.ndarray, at: np.ndarray | slice = slice(None)) -> None:
        """Of estimates for the points `at`, keep those that are open and whose absolute error is small enough."""
        is_good = self.is_open[pair][at] & (error < TOLERANCE * np.maximum(abs(value), TINY))
        self.values[pair][at] = np.where(is_good, value, self.values[pair][at])
        self.is_open[pair][at] ^= is_good
