r"""
Repeat buying in PyTorch
========================

Fit the Pareto/NBD model of repeat buying in PyTorch, with standard errors from the Hessian.

Each customer buys at a rate drawn from Gamma(r, α), and leaves unseen at a rate drawn from Gamma(s, β). One who was
watched for a time T and bought x times, last at time t, has the likelihood

.. math::

    \frac{Γ(r + x) α^r β^s}{Γ(r) m} [s G(s + 1, t) + (r + x) G(s, T)], \qquad m = r + s + x,

.. math::

    G(b, t) = (α + t)^{-m} F\left(m, b; m + 1; \frac{α - β}{α + t}\right).

Both terms are positive, and F holds for any z < 1, so the one formula serves α < β as well.
"""

import numpy as np

try:
    import torch
except ImportError:
    raise SystemExit('This example needs the extra torch: pip install ".[torch]"') from None

from hypufunc.torch import log_hyp2f1

TRUE = {"r": 0.8, "α": 4.0, "s": 0.6, "β": 12.0}
CUSTOMERS = 10_000


def simulate(r: float, alpha: float, s: float, beta: float) -> list[torch.Tensor]:
    rng = np.random.default_rng(1)
    watched = rng.uniform(52, 104, CUSTOMERS)
    active = np.minimum(watched, rng.exponential(1 / rng.gamma(s, 1 / beta, CUSTOMERS)))
    bought = rng.poisson(rng.gamma(r, 1 / alpha, CUSTOMERS) * active)
    last = np.where(bought > 0, active * rng.beta(np.maximum(bought, 1), 1), 0)
    return [torch.tensor(column, dtype=torch.float64) for column in (bought, last, watched)]


def log_likelihood(parameters: torch.Tensor, x: torch.Tensor, t: torch.Tensor, T: torch.Tensor) -> torch.Tensor:
    r, alpha, s, beta = parameters
    m = r + s + x

    def log_term(b: torch.Tensor, time: torch.Tensor) -> torch.Tensor:
        return log_hyp2f1(m, b, m + 1, (alpha - beta) / (alpha + time)) - m * torch.log(alpha + time)

    mixture = torch.logaddexp(s.log() + log_term(s + 1, t), (r + x).log() + log_term(s, T))
    return torch.lgamma(r + x) - torch.lgamma(r) + r * alpha.log() + s * beta.log() + mixture - m.log()


customers = simulate(*TRUE.values())
logs = torch.zeros(4, dtype=torch.float64, requires_grad=True)
optimizer = torch.optim.LBFGS([logs], max_iter=100, line_search_fn="strong_wolfe")


def loss() -> torch.Tensor:
    optimizer.zero_grad()
    value = -log_likelihood(logs.exp(), *customers).mean()
    value.backward()
    return value.detach()


optimizer.step(loss)
best = logs.detach().exp()
information = -torch.func.hessian(lambda parameters: log_likelihood(parameters, *customers).sum())(best)
errors = information.inverse().diagonal().sqrt()
for (name, true), fitted, error in zip(TRUE.items(), best.tolist(), errors.tolist(), strict=True):
    print(f"drawn with {name} = {true}; fitted {name} = {fitted:.3f}, standard error {error:.3f}")
    assert abs(fitted - true) < 3 * error < 0.3 * true
