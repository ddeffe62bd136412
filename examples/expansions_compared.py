"""
Expansions compared
===================

The regions of the paper's four expansions, and their errors at e^(iπ/3), saved as expansions.png.
"""

import matplotlib.pyplot as plt
import numpy as np

from hypufunc import plot

figure, (left, right) = plt.subplots(1, 2, figsize=(12.5, 4.2), layout="constrained")
plot.regions(ax=left)
plot.convergence(1.2, 2.1, 3, np.exp(1j * np.pi / 3), ax=right)
figure.savefig("expansions.png", dpi=90)
