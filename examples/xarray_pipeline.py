"""
A pipeline in xarray and dask
=============================

A lazy xarray and dask pipeline written for SciPy, with one import changed.

It computes the period of a pendulum over amplitude and length: T = 2π √(L/g) F(½, ½; 1; sin²(θ/2)).
"""

import numpy as np
import xarray as xr
from scipy.special import agm

from hypufunc import hyp2f1  # was: from scipy.special import hyp2f1

degrees, metres = np.linspace(0, 170, 200_000), [0.25, 1.0, 4.0]
amplitude = np.radians(xr.DataArray(degrees, coords={"amplitude": degrees})).chunk(50_000)
small_swing = 2 * np.pi * np.sqrt(xr.DataArray(metres, coords={"length": metres}) / 9.81)

period = small_swing * hyp2f1(0.5, 0.5, 1, np.sin(amplitude / 2) ** 2)
print("still lazy:", type(period.data).__module__, dict(period.sizes))

# Gauss's arithmetic-geometric mean gives the same period.
difference = float(abs(period * agm(1, np.cos(amplitude / 2)) / small_swing - 1).max())
print(f"at 170° and 1 m: {float(period.sel(length=1.0)[-1]):.6f} s; within {difference:.0e} of the AGM throughout")
assert difference < 1e-13
