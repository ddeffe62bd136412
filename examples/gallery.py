"""
Surfaces and phase portraits
============================

Surfaces, phase portraits and the paper's system over the plane, saved as gallery.png.
"""

import matplotlib.pyplot as plt

from hypufunc import plot

#: The classical series leave out e^(±iπ/3). López and Temme close the gap with their own and with Bühring's.
CLASSICAL = ["maclaurin", "pfaff", "one_minus_z", "inverse_z", "inverse_one_minus_z", "one_minus_inverse_z"]
SYSTEM = [*CLASSICAL, "buhring", "one_point", "two_point", "three_point"]

figure = plt.figure(figsize=(15, 12.6), layout="constrained")
top, bottom = figure.subfigures(2, height_ratios=[2.35, 1])
axes = top.subplots(2, 3, subplot_kw={"projection": "3d", "elev": 28, "azim": -52}).flat
plot.surface(1.2, 2.1, 3, ax=axes[0])  # the paper's example
plot.surface(0.5, 0.5, 1, part="imag", window=(-3, 4, -3, 3), ax=axes[1])  # the elliptic integral K
plot.surface(-5, 6, 1, part="real", window=(-0.1, 1.1, -0.2, 0.2), ax=axes[2])  # a Legendre polynomial
plot.surface(-8.5, 10.2, 1.5, scale="log", window=(-1, 2, -1.5, 1.5), ax=axes[3])
plot.surface(a=(-11, -5), b=8, c=0.5, z=(0, 0.5), part="real", ax=axes[4])
plot.surface(a=(-3, 3), b=(-3, 3), c=1.5, z=0.5 + 0.866j, ax=axes[5])

left, middle, right = bottom.subplots(1, 3)
plot.domain_coloring(-4.5 + 2j, 3.2, 1.1, window=(-1, 2, -1.5, 1.5), ax=left)
for ax, show, title in [(middle, "method", "The paper's system covers the plane"), (right, "terms", "Its cost")]:
    plot.method_map(1.2, 2.1, 3, show=show, methods=SYSTEM, rtol=1e-8, window=(-4, 4, -4, 4), resolution=300, ax=ax)
    ax.set_title(f"{title}\n{ax.get_title()} to 8 digits")
figure.savefig("gallery.png", dpi=90)
