"""Four hypergeometric surfaces, saved as gallery.png."""

import matplotlib.pyplot as plt

from hypufunc import plot

SURFACES = [
    ((1.2, 2.1, 3), "modulus", (-3, 3, -3, 3)),  # the paper's example
    ((0.5, 0.5, 1), "imag", (-3, 4, -3, 3)),  # the elliptic integral K, torn along its cut
    ((-5, 6, 1), "real", (-0.1, 1.1, -0.2, 0.2)),  # a Legendre polynomial
    ((0.5 + 2j, 1.3 - 1j, 2.1 + 0.5j), "modulus", (-3, 3, -3, 3)),
]

figure = plt.figure(figsize=(12, 9.5), layout="constrained")
for k, (parameters, part, window) in enumerate(SURFACES, 1):
    ax = figure.add_subplot(2, 2, k, projection="3d", elev=28, azim=-52)
    plot.surface(*parameters, part=part, window=window, ax=ax)
figure.savefig("gallery.png", dpi=90)
