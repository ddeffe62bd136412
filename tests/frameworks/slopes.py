"""Derivatives of F and of log F by mpmath's finite differences, and the points to try."""

from functools import cache

import mpmath
import numpy as np

NAMES = ["hyp2f1", "log_hyp2f1"]
REAL = (1.2, 2.1, 3.0, -0.4)
COMPLEX_Z = (1.2, 2.1, 3.0, 0.3 + 0.4j)
COMPLEX_A = (0.5 + 1j, 2.1, 3.0, -0.4)
OVERFLOWS = (900.5, 2.5, 1.5, 0.7)
#: 1 − 1.4 z + 0.5425 z², at a z where the slope in its degree is not real.
POLYNOMIAL, ITS_SLOPE = (-2.0, 2.1, 3.0, 2.0), 0.77
#: F is 4, and a processor that flushes subnormal numbers sees a = 0.
SUBNORMAL = (1e-310, 2.0, 1e-310, 0.5)


@cache
def true(name, point, orders=(0, 0, 0, 0)):
    def function(*x):
        return mpmath.hyp2f1(*x) if name == "hyp2f1" else mpmath.log(mpmath.hyp2f1(*x))

    with mpmath.workdps(30):
        return complex(mpmath.diff(function, point, orders))


def true_gradient(name, point):
    return [true(name, point, tuple(orders)) for orders in np.eye(4, dtype=int).tolist()]


def true_in_z(name, point, order):
    return true(name, point, (0, 0, 0, order))


def true_hessian(name, point):
    orders = np.eye(4, dtype=int)
    return np.array([[true(name, point, tuple((m + n).tolist())) for n in orders] for m in orders])
