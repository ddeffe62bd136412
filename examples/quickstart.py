"""
A million points
================

Evaluate 2F1 on a million-point grid, and compare a few points with mpmath.
"""

import time

import mpmath
import numpy as np

from hypufunc import hyp2f1

x = np.linspace(-3, 3, 1000)
z = x + 1j * x[:, None]
hyp2f1(1.2, 2.1, 3, z)  # the first call compiles, or loads the cache

start = time.perf_counter()
values = hyp2f1(1.2, 2.1, 3, z)
seconds = time.perf_counter() - start
print(f"{z.size:,} points in {seconds * 1e3:.0f} ms, {seconds / z.size * 1e9:.0f} ns each")

mpmath.mp.dps = 40
for at in [(0, 0), (644, 583), (500, 666), (499, 900), (520, 510)]:  # the second is next to e^(iπ/3)
    error = float(abs(complex(values[at]) / mpmath.hyp2f1(1.2, 2.1, 3, complex(z[at])) - 1))
    print(f"z = {z[at]:>15.3f}   F = {values[at]:>36.13f}   relative error {error:.0e}")
    assert error < 1e-13
