r"""
A posterior in JAX
==================

The posterior of a correlation by Laplace's approximation, from a second derivative of log F in JAX.

Given the sample correlation r of n pairs, Hotelling's likelihood of ρ is proportional to

.. math::

    (1 - ρ^2)^{(n - 1)/2} (1 - ρr)^{3/2 - n} F\left(\frac12, \frac12; n - \frac12; \frac{1 + ρr}{2}\right).

The prior is uniform in ρ. The posterior is close to normal in ζ = artanh ρ, so that is where it is approximated.
"""

try:
    import jax
    import jax.numpy as jnp
except ImportError:
    raise SystemExit('This example needs the extra jax: pip install ".[jax]"') from None

from hypufunc.jax import log_hyp2f1

jax.config.update("jax_enable_x64", True)

R, PAIRS = 0.62, 25


def log_posterior(zeta: jax.Array) -> jax.Array:
    rho = jnp.tanh(zeta)
    log_f = log_hyp2f1(0.5, 0.5, PAIRS - 0.5, (1 + rho * R) / 2)
    log_jacobian = jnp.log1p(-(rho**2))
    return (PAIRS - 1) / 2 * jnp.log1p(-(rho**2)) + (1.5 - PAIRS) * jnp.log1p(-rho * R) + log_f + log_jacobian


slope = jax.jit(jax.grad(log_posterior))
curvature = jax.jit(jax.grad(slope))
mode = jnp.arctanh(R)
for _ in range(5):
    mode -= slope(mode) / curvature(mode)
laplace = jnp.tanh(mode + jnp.array([-1.96, 1.96]) / jnp.sqrt(-curvature(mode)))

grid = jnp.linspace(-2, 3, 20_001)
exact = jnp.tanh(jnp.interp(jnp.array([0.025, 0.975]), jax.nn.softmax(log_posterior(grid)).cumsum(), grid))

print(f"r = {R} from {PAIRS} pairs; 95% interval of ρ:")
print(f"{laplace[0]:.3f} to {laplace[1]:.3f} by Laplace, {exact[0]:.3f} to {exact[1]:.3f} by quadrature")
assert abs(laplace - exact).max() < 0.01
