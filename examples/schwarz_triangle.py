"""
A conformal map
===============

A Schwarz triangle map, drawn from a polar grid and saved as schwarz_triangle.png.

A ratio of two solutions of the hypergeometric equation maps the upper half-plane onto a triangle of circular
arcs, with the angles απ, βπ and γπ at the images of 0, 1 and ∞.
"""

import matplotlib.pyplot as plt
import numpy as np

from hypufunc import hyp2f1

ALPHA, BETA, GAMMA = 1 / 4, 1 / 3, 1 / 5
a, b, c = (1 - ALPHA - BETA - GAMMA) / 2, (1 - ALPHA - BETA + GAMMA) / 2, 1 - ALPHA


def triangle(z: np.ndarray) -> np.ndarray:
    return z**ALPHA * hyp2f1(a - c + 1, b - c + 1, 2 - c, z) / hyp2f1(a, b, c, z)


# Geometry alone says that the far side lies on a circle, which meets the straight sides at βπ and γπ.
at_one, middle, at_infinity = triangle(np.array([1, 3, 1e100], complex))
chord = (at_infinity - at_one) / (middle - at_one)
centre = at_one + (middle - at_one) * (chord - abs(chord) ** 2) / (2j * chord.imag)
far_side = abs(triangle(np.geomspace(1, 1e30, 200).astype(complex)) - centre)
angles = [np.arccos(abs(np.sin(np.angle((centre - corner) / corner)))) / np.pi for corner in (at_one, at_infinity)]
print(f"the far side is round to {np.ptp(far_side):.0e}; its angles are {angles[0]:.12f} π and {angles[1]:.12f} π")
assert np.ptp(far_side) < 1e-11 and np.allclose(angles, [BETA, GAMMA], rtol=1e-11, atol=0)

figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.2), layout="constrained")
around = np.exp(1j * np.pi * np.linspace(0, 1, 400) ** 3)
outward = np.exp(np.linspace(-3.6, 3.6, 801) ** 3)
arcs = np.geomspace(1 / 256, 256, 17)[:, None] * around
rays = np.exp(1j * np.linspace(0, np.pi, 13))[:, None] * outward
for lines, colour in ((arcs, "tab:blue"), (rays, "tab:red")):
    for ax, points in ((left, lines), (right, triangle(lines))):
        ax.plot(points.real.T, points.imag.T, color=colour, linewidth=0.8)
left.set(xlim=(-4.5, 4.5), ylim=(-0.2, 5), xlabel="Re $z$", ylabel="Im $z$", aspect="equal", title="A polar grid")
right.set(xlabel="Re $s$", ylabel="Im $s$", aspect="equal", title="Its image, with the angles π/4, π/3 and π/5")
figure.savefig("schwarz_triangle.png", dpi=100)
