"""
Riemann sheets joined across the cut
====================================

F(z) = F(½, ½; 1; z) is 2/π times the elliptic integral K. It jumps by 2i F(1 − z) across its cut, so after k turns
about z = 1 it has become F(z) + 2ik F(1 − z). Each of these sheets is torn along the cut, where its upper edge meets
the lower edge of the next. Three are drawn on the same axes, and saved as riemann_sheets.png.
"""

from functools import partial

import matplotlib.pyplot as plt
import numpy as np

from hypufunc import hyp2f1, plot


def sheet(k: int, z: np.ndarray) -> np.ndarray:
    return hyp2f1(0.5, 0.5, 1, z) + 2j * k * hyp2f1(0.5, 0.5, 1, 1 - z)


above = np.linspace(1.1, 1.8, 8) + 0j
np.testing.assert_allclose(sheet(0, above), sheet(1, above.conj()), rtol=1e-12)

figure = plt.figure(figsize=(6.4, 5.4), layout="constrained")
ax = figure.add_subplot(projection="3d", elev=14, azim=-28)
for k in (-1, 0, 1):
    plot.surface(
        partial(sheet, k), part="imag", window=(0.3, 1.7, -0.7, 0.7), zlim=(-3, 3), resolution=60, label="$F$", ax=ax
    )
ax.set_title("Three sheets of $F$(½, ½; 1; $z$)")
figure.savefig("riemann_sheets.png", dpi=90)
