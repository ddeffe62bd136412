"""
Legendre functions of complex degree
====================================

Three Legendre functions of the first kind over the z-plane, saved as legendre_panel.png. ``zlim`` gives them one
scale, and only the last has a colour bar. Their cut, from −∞ to −1, is found from their values. The first is a conical
function, which is real for z > −1.
"""

from functools import partial

import matplotlib.pyplot as plt

from hypufunc import plot
from hypufunc.special import legendre_p

DEGREES = {"-1/2+i": -0.5 + 1j, "1/2+i/2": 0.5 + 0.5j, "3/2+i/4": 1.5 + 0.25j}


figure, panels = plt.subplots(
    1, 3, figsize=(12, 3.8), layout="constrained", subplot_kw={"projection": "3d", "elev": 32, "azim": -62}
)
for ax, (name, degree) in zip(panels, DEGREES.items(), strict=True):
    plot.surface(
        partial(legendre_p, degree, 0),
        window=(-2.5, 2, -2, 2),
        zlim=(0, 10),
        resolution=70,
        label=f"$P_{{{name}}}(z)$",
        colorbar=ax is panels[-1],
        ax=ax,
    )
figure.savefig("legendre_panel.png", dpi=90)
