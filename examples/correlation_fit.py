r"""
Fitting a likelihood
====================

Fit a likelihood that contains 2F1, with its logarithm and its exact gradient.

Many studies of n pairs each report a sample correlation r. Hotelling's density of r is

.. math::

    \frac{(n - 2) Γ(n - 1) (1 - ρ^2)^{(n - 1)/2} (1 - r^2)^{(n - 4)/2}}{\sqrt{2π} Γ(n - 1/2) (1 - ρr)^{n - 3/2}}
    F\left(\frac12, \frac12; n - \frac12; \frac{1 + ρr}{2}\right).

Both the true correlation ρ and the size n are recovered from the r alone.
"""

import numpy as np
from scipy.optimize import approx_fprime, minimize
from scipy.special import digamma, gammaln

from hypufunc import hyp2f1_gradient, log_hyp2f1

RHO, SIZE, STUDIES = 0.6, 12, 50_000
pairs = np.random.default_rng(1).multivariate_normal([0, 0], [[1, RHO], [RHO, 1]], (STUDIES, SIZE))
x, y = np.moveaxis(pairs - pairs.mean(axis=1, keepdims=True), -1, 0)
r = (x * y).sum(axis=1) / np.sqrt((x * x).sum(axis=1) * (y * y).sum(axis=1))


def loss(guess: np.ndarray) -> tuple[float, np.ndarray]:
    """The mean negative log-likelihood, less a constant, and its gradient."""
    rho, n = guess
    arguments = (0.5, 0.5, n - 0.5, (1 + rho * r) / 2)
    log_f = log_hyp2f1(*arguments)
    _, _, by_c, by_z = np.array(hyp2f1_gradient(*arguments)) / np.exp(log_f)
    per_pair = (np.log1p(-(rho**2)) + np.log1p(-(r**2))) / 2 - np.log1p(-rho * r)
    value = np.log(n - 2) + gammaln(n - 1) - gammaln(n - 0.5) + n * per_pair + log_f
    value += 1.5 * np.log1p(-rho * r) - 0.5 * np.log1p(-(rho**2))
    by_rho = -(n - 1) * rho / (1 - rho**2) + (n - 1.5) * r / (1 - rho * r) + by_z * r / 2
    by_n = 1 / (n - 2) + digamma(n - 1) - digamma(n - 0.5) + per_pair + by_c
    return -value.mean(), -np.array([by_rho.mean(), by_n.mean()])


start = np.array([0.1, 5.0])
assert np.allclose(loss(start)[1], approx_fprime(start, lambda guess: loss(guess)[0]), rtol=1e-5)
fit = minimize(loss, start, jac=True, bounds=[(-0.99, 0.99), (3, 1000)], tol=1e-13)
print(f"drawn with ρ = {RHO}, n = {SIZE}; fitted ρ = {fit.x[0]:.4f}, n = {fit.x[1]:.2f} in {fit.nfev} evaluations")
assert abs(fit.x[0] - RHO) < 0.004 and abs(fit.x[1] - SIZE) < 0.3
