r"""
The field of a current loop
===========================

The magnetic field lines of a circular current, from a toroidal function, saved as current_loop.png. At the radius ρ
and the height h, a loop of unit radius has the vector potential

.. math::

    A = \frac{μ_0 I}{2π} \frac{Q(χ)}{\sqrt{ρ}}, \qquad χ = \frac{1 + ρ^2 + h^2}{2ρ},

where Q is Legendre's function of degree 1/2. The usual formula takes a difference of two elliptic integrals, which
cancels next to the axis and far from the loop.
"""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ellipe, ellipk

from hypufunc.special import legendre_q


def potential(radius: ArrayLike, height: ArrayLike) -> np.ndarray:
    """In units of μ₀ I/(2π)."""
    rho, h = np.asarray(radius), np.asarray(height)
    return legendre_q(0.5, 0, (1 + rho**2 + h**2) / (2 * rho)) / np.sqrt(rho)


def by_elliptic_integrals(rho: float, h: float) -> float:
    m = 4 * rho / ((1 + rho) ** 2 + h**2)
    return ((2 - m) * ellipk(m) - 2 * ellipe(m)) / np.sqrt(m * rho)


# Next to the axis A = ρ B/2, and the field there is B = μ₀ I/(2 (1 + h²)^(3/2)).
rho, h = 1e-7, 2.0
on_axis = np.pi / 2 * rho / (1 + h**2) ** 1.5
errors = [abs(found / on_axis - 1) for found in (potential(rho, h), by_elliptic_integrals(rho, h))]
print(f"next to the axis: within {errors[0]:.0e} by legendre_q, and {errors[1]:.0e} by elliptic integrals")
assert errors[0] < 1e-13
assert abs(potential(0.7, 0.4) / by_elliptic_integrals(0.7, 0.4) - 1) < 1e-13

# A field line is a curve on which the flux ρ A is constant.
x, height = np.meshgrid(np.linspace(-3, 3, 300), np.linspace(-2, 2, 200))
figure, ax = plt.subplots(figsize=(6, 4), layout="constrained")
ax.contour(x, height, abs(x) * potential(abs(x), height), np.linspace(0.08, 1.6, 14) ** 2, colors="C0", linewidths=1)
ax.plot([-1, 1], [0, 0], "o", color="C3")
ax.set(aspect="equal", xlabel="distance from the axis", ylabel="height")
figure.savefig("current_loop.png", dpi=100)
