"""
The figures of López and Temme
==============================

The six figures of López and Temme (2013), saved as paper_figure_1.png to paper_figure_6.png.

In the t-plane, a Taylor series of (1 − zt)^(−a) converges inside a curve that must hold all of [0, 1] and leave
out t = 1/z. The z-plane panel beside it shows the z for which it does.
"""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from hypufunc import plot

CLASSICAL = ["maclaurin", "pfaff", "one_minus_z", "inverse_z", "inverse_one_minus_z", "one_minus_inverse_z"]


def t_plane(ax: Axes, nodes: Sequence[complex], label: str) -> None:
    """The smallest curve |Π (t − node)| = r around [0, 1]."""
    x = np.linspace(-1.25, 1.75, 601)
    t, segment = x + 1j * (x[:, None] - 0.25), np.linspace(0, 1, 2001)
    size, radius = (abs(np.prod([s - node for node in nodes], axis=0)) for s in (t, segment))
    ax.contourf(t.real, t.imag, size, [0, radius.max()], colors="0.85")
    ax.contour(t.real, t.imag, size, [radius.max()], colors="0.3", linewidths=1.5)
    ax.plot([0, 1], [0, 0], "k", linewidth=2, label="[0, 1]")
    ax.plot(np.real(nodes), np.imag(nodes), "o", color="tab:red", markersize=5, label="nodes")
    ax.set(xlabel="Re $t$", ylabel="Im $t$", title=label, aspect="equal")
    ax.legend(loc="lower left", frameon=False)


def save(number: int, rows: list[tuple[list[complex], str, str, float]]) -> None:
    figure, axes = plt.subplots(len(rows), 2, figsize=(10, 4 * len(rows)), squeeze=False, layout="constrained")
    for (left, right), (nodes, label, name, reach) in zip(axes, rows, strict=True):
        t_plane(left, nodes, label)
        options = {"w": nodes[0]} if name == "one_point" else {}
        plot.regions(name, window=(-reach, reach, -reach, reach), ax=right, **options)
    figure.savefig(f"paper_figure_{number}.png", dpi=110)


figure, axes = plt.subplots(1, 2, figsize=(11, 4.2), layout="constrained")
for ax, rho in zip(axes, (0.5, 0.75), strict=True):
    plot.regions(CLASSICAL, rho=rho, window=(-2, 3, -2.5, 2.5), ax=ax)
axes[0].get_legend().remove()
figure.savefig("paper_figure_1.png", dpi=110)

save(2, [([0], "$|t| < 1$", "maclaurin", 2)])
save(3, [([0.5], "$|t - 1/2| < 1/2$", "one_point", 3)])
save(4, [([0.5 + 0.5j], "$w = (1 + i)/2$", "one_point", 3), ([0.25 + 0.25j], "$w = (1 + i)/4$", "one_point", 3)])
save(5, [([0, 1], "$|t(t - 1)| < 1/4$", "two_point", 6)])
save(6, [([0, 0.5, 1], r"$|t(t - 1/2)(t - 1)| < 1/(12\sqrt{3})$", "three_point", 15)])
