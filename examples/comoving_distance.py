"""
Distance in cosmology
=====================

The comoving distance in a flat ΛCDM universe, in closed form and by quadrature.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad

from hypufunc import hyp2f1

MATTER, HUBBLE_DISTANCE = 0.31, 299_792.458 / 67.7  # Mpc


def distance(redshift: ArrayLike) -> np.ndarray:
    """∫ dx/√(Ωm x³ + ΩΛ) = x/√ΩΛ · F(1/3, 1/2; 4/3; −Ωm x³/ΩΛ), from x = 1 to 1 + redshift."""

    def integral(x: ArrayLike) -> np.ndarray:
        return x * hyp2f1(1 / 3, 1 / 2, 4 / 3, -MATTER / (1 - MATTER) * np.power(x, 3)) / np.sqrt(1 - MATTER)

    return HUBBLE_DISTANCE * (integral(np.add(1.0, redshift)) - integral(1.0))


redshifts = np.array([0.1, 0.5, 1, 3, 10, 1089])
for redshift, closed in zip(redshifts, distance(redshifts), strict=True):
    area = quad(lambda x: (MATTER * x**3 + 1 - MATTER) ** -0.5, 1, 1 + redshift, epsabs=0, epsrel=1e-13, limit=200)
    difference = abs(closed / (HUBBLE_DISTANCE * area[0]) - 1)
    print(f"redshift {redshift:6g}: {closed:10.3f} Mpc, within {difference:.0e} of quadrature")
    assert difference < 1e-12
