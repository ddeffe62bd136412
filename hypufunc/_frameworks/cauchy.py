"""Derivatives of log F in z by Cauchy's formula (DLMF 1.9.31) for F′/F, on a circle about z."""

from collections.abc import Sequence

import numpy as np

from .ratios import ratios_up_to

#: On a circle half as wide as the disc of convergence, the trapezoid rule errs by 2^(−nodes).
_NODES = 64
#: The zeros of F come as near to z = 0 as 1/(ab), which is 2^(−20) for parameters of 1000.
_HALVINGS = 24
#: Fourier coefficients this far below the largest are noise, which a smaller circle does not cure.
_CONVERGED = 1e-13


def by_cauchy(order: int, points: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """The derivative, as a complex number, and an estimate of its error.

    A zero of F or the cut within the circle shows as negative frequencies, and the circle is halved.
    """
    a, b, c, z = (x[:, None] for x in points)
    nodes = max(_NODES, 4 * order)
    circle = np.exp(2j * np.pi * np.arange(nodes) / nodes)
    result, error = np.zeros(len(z), complex), np.full(len(z), np.inf)
    left = np.arange(len(z))
    for halvings in range(1, _HALVINGS + 1):
        radius = abs(1 - z[left]) / 2**halvings
        samples = ratios_up_to(1, (a[left], b[left], c[left], z[left] + radius * circle))[1]
        coefficients = np.fft.fft(samples, norm="forward")
        scale = np.prod(np.arange(1, order) / radius, axis=1)
        stray = abs(coefficients[:, -4:]).max(axis=1)
        is_better = stray * scale < error[left]
        result[left[is_better]] = (coefficients[:, order - 1] * scale)[is_better]
        error[left[is_better]] = (stray * scale)[is_better]
        left = left[stray > _CONVERGED * abs(coefficients).max(axis=1)]
        if not left.size:
            break
    return result, error
