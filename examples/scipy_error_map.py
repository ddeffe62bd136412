"""
Where SciPy loses accuracy
==========================

SciPy's error and hypufunc's over the plane, against Arb, saved as scipy_error_map.png.
"""

import matplotlib.pyplot as plt
import numpy as np
import scipy.special
from flint import acb, ctx
from matplotlib.colors import LogNorm

import hypufunc

A, B, C = 1.3, 2.0, 4.0  # with c = 2b, every other term of the series that SciPy uses near e^(±iπ/3) is 0

x, y = np.linspace(-1.5, 2.5, 120), np.linspace(-2, 2, 120)
z = x + 1j * y[:, None]
ctx.prec = 160
true = np.vectorize(lambda point: complex(acb(complex(point)).hypgeom_2f1(A, B, C)))(z)

figure, axes = plt.subplots(1, 2, figsize=(10, 4.4), sharey=True, layout="constrained")
for ax, library in zip(axes, (scipy, hypufunc), strict=True):
    hyp2f1 = scipy.special.hyp2f1 if library is scipy else hypufunc.hyp2f1
    error = abs(hyp2f1(A, B, C, z) / true - 1)
    mesh = ax.pcolormesh(x, y, error.clip(1e-16), norm=LogNorm(1e-16, 1), cmap="magma_r")
    ax.set(title=f"{library.__name__} {library.__version__}: at worst {error.max():.0e}", xlabel="Re $z$")
    ax.set_aspect("equal")
    print(f"{library.__name__:9} worst relative error {error.max():.1e}")
assert error.max() < 1e-13
axes[0].set_ylabel("Im $z$")
figure.colorbar(mesh, ax=axes, label=f"relative error of $_2F_1$({A:g}, {B:g}; {C:g}; $z$)")
figure.savefig("scipy_error_map.png", dpi=100)
