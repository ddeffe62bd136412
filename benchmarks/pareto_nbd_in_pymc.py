"""Sample pymc-marketing's ParetoNBDModel with PyTensor's hyp2f1, and with hypufunc's in its place.

python benchmarks/pareto_nbd_in_pymc.py
"""

import time

import numpy as np
import pandas as pd
import pytensor.tensor as pt
from pymc_marketing.clv import ParetoNBDModel

import hypufunc.pytensor

#: As many as the CDNOW sample has, and about its parameters.
CUSTOMERS, R, ALPHA, S, BETA = 2357, 0.55, 10.6, 0.6, 11.7
DRAWS = 150


def customers() -> pd.DataFrame:
    rng = np.random.default_rng(0)
    watched = rng.uniform(27, 39, CUSTOMERS)
    active = np.minimum(watched, rng.exponential(1 / rng.gamma(S, 1 / BETA, CUSTOMERS)))
    bought = rng.poisson(rng.gamma(R, 1 / ALPHA, CUSTOMERS) * active)
    last = np.where(bought > 0, active * rng.beta(np.maximum(bought, 1), 1), 0)
    return pd.DataFrame({"customer_id": range(CUSTOMERS), "frequency": bought, "recency": last, "T": watched})


print("| `pytensor.tensor.hyp2f1` | sampling, s | with compiling, s | ms a gradient | means of r, α, s, β |")
print("|---|--:|--:|--:|--:|")
for name, function in ("PyTensor's", pt.hyp2f1), ("hypufunc's", hypufunc.pytensor.hyp2f1):
    pt.hyp2f1, start = function, time.perf_counter()
    options = {"tune": DRAWS, "draws": DRAWS, "chains": 1, "cores": 1, "random_seed": 0, "progressbar": False}
    fit = ParetoNBDModel().fit(customers(), method="mcmc", **options)
    seconds, stats = time.perf_counter() - start, fit.sample_stats
    per_gradient = 1e3 * float(stats.process_time_diff.sum() / stats.n_steps.sum())
    means = ", ".join(f"{float(fit.posterior[x].mean()):.3g}" for x in ("r", "alpha", "s", "beta"))
    print(f"| {name} | {stats.sampling_time:.1f} | {seconds:.1f} | {per_gradient:.2g} | {means} |", flush=True)
