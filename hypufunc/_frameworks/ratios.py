"""The ratios F⁽ⁿ⁾/F, which stay in range where F does not."""

from collections.abc import Sequence

import numpy as np

from .. import hyp2f1, hyp2f1_derivative, log_hyp2f1_gradient

_TINY = np.finfo(float).tiny


def ratios_up_to(order: int, arguments: Sequence[np.ndarray]) -> dict[int, np.ndarray]:
    """For n = 1, …, order. Only the points where a quotient is out of range pay for a whole gradient."""
    value = hyp2f1(*arguments)
    is_real = not np.iscomplexobj(value)
    # A real F < 0 has no logarithm, and gets the gradient's nan.
    can_divide = _is_in_range(value if is_real else abs(value))
    ratios: dict[int, np.ndarray] = {}
    for n in range(1, order + 1):
        ratio = ratios[n] = hyp2f1_derivative(*arguments, n)
        rest = ~(can_divide & _is_in_range(abs(ratio)))
        ratio /= value
        if not rest.any():
            continue
        a, b, c, z = (x.ravel() if x.size == 1 else np.broadcast_to(x, rest.shape)[rest] for x in arguments)
        if n == 1:
            ratio[rest] = log_hyp2f1_gradient(a, b, c, z)[3]
        else:
            # F⁽ᵏ⁾ is a multiple of F(a + k, b + k; c + k; z) (DLMF 15.5.2), which may be negative: hence complex z.
            k, last = n - 1, ratios[n - 1][rest]
            step = log_hyp2f1_gradient(a + k, b + k, c + k, z.astype(complex))[3]
            ratio[rest] = np.where((last == 0) | ~np.isfinite(last), last, last * (step.real if is_real else step))
    return ratios


def _is_in_range(size: np.ndarray) -> np.ndarray:
    return (size >= _TINY) & (size < np.inf)
