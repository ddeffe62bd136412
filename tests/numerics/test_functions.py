import mpmath
import numpy as np
import pytest

from hypufunc._kernels import standalone
from hypufunc._lanes.values import Lanes
from hypufunc._numerics import elementary
from hypufunc._numerics.complex import Complex
from hypufunc._numerics.dual import Dual
from hypufunc._numerics.gamma import gamma_sign, modest_reciprocal_gamma, reciprocal_gamma, rising_factorial
from hypufunc._numerics.precision import Precision, widen
from hypufunc._numerics.roots import ROUGHNESS, quick_root, rough_modulus
from hypufunc._numerics.secant import Secant
from hypufunc._numerics.wide import Wide

RNG = np.random.default_rng(0)
X = RNG.uniform(-9, 9, 64)
Z = X + 1j * RNG.uniform(-9, 9, 64)


def run(function, x, width=4):
    """The function, compiled and applied, with both halves of each double-double."""

    def halves(x):
        return tuple(Lanes.of(leaf) for part in Complex.of(function(x)).parts for leaf in Wide.of(part).parts)

    rows = standalone.run(halves, x, width=width)
    return [mpmath.mpc(mpmath.mpf(p) + q, mpmath.mpf(r) + s) for p, q, r, s in np.transpose(rows)]


def worst(function, exact, x, width=4):
    with mpmath.workdps(60):
        return max(
            abs(got / exact(mpmath.mpmathify(at)) - 1)
            for got, at in zip(run(function, x, width), x.tolist(), strict=True)
        )


@pytest.mark.parametrize("precision", Precision)
@pytest.mark.parametrize("x", [X, Z], ids=["real", "complex"])
class TestInEachPrecision:
    def test_exp(self, precision, x):
        assert worst(lambda v: elementary.exp(precision.round(v)).unscaled(), mpmath.exp, x) < 4 * precision.unit

    def test_log(self, precision, x):
        assert worst(lambda v: elementary.log(precision.round(v)), mpmath.log, x * x + 2) < 4 * precision.unit

    def test_sqrt(self, precision, x):
        assert worst(lambda v: elementary.sqrt(precision.round(v)), mpmath.sqrt, x * x) < 4 * precision.unit

    def test_reciprocal_gamma(self, precision, x):
        def function(v):
            return reciprocal_gamma(widen(v), precision).scaled.unscaled()

        assert worst(function, mpmath.rgamma, x) < 20 * precision.unit


@pytest.mark.parametrize("width", [4, 8], ids=["divided", "multiplied"])
def test_quick_roots(width):
    x = np.concatenate([np.linspace(1, 4, 2000), np.geomspace(1e-300, 1e300, 400)])
    assert worst(quick_root, mpmath.sqrt, x, width) < 1.5 * Precision.DOUBLE.unit  # 1 with fused operations
    assert worst(rough_modulus, abs, x**0.5 * (0.6 + 0.8j), width) < ROUGHNESS / 2
    assert run(rough_modulus, np.zeros(4, complex), width) == [0] * 4


def test_the_modest_reciprocal_gamma_is_within_its_noise():
    reals, heights = [X, 10 * X, np.round(X), np.round(X) + 1e-15, 0 * X], [1, 10, 1e-90]
    x = np.concatenate([real + 1j * y for real in reals for y in (*np.outer(heights, Z.imag), 8 + 1e-9 * Z.imag)])
    values = run(lambda v: modest_reciprocal_gamma(widen(v)).scaled.unscaled(), x)
    noises = run(lambda v: modest_reciprocal_gamma(widen(v)).noise, x)
    with mpmath.workdps(40):
        for got, noise, at in zip(values, noises, x.tolist(), strict=True):
            assert abs(got / mpmath.rgamma(at) - 1) <= noise.real * Precision.DOUBLE.unit < 5e-15


SIZES = RNG.choice([-1, 1], 64) * 10 ** RNG.uniform(0.5, 12, 64)
NEAR_POLES = -np.round(10 ** RNG.uniform(1, 4, 64))
ANY_SIZE = {
    "real": SIZES,
    "near poles": NEAR_POLES + X * 1e-11,
    "complex": SIZES + 1j * RNG.permutation(SIZES),
    "about the switches": Z * 4,
    "beside poles": NEAR_POLES + 1j * X * 10 ** RNG.uniform(-60, 0, 64),
}


def assert_within_noise(factor, exact, x):
    with mpmath.workdps(80):
        mantissas = run(lambda v: factor(widen(v)).scaled.mantissa, x)
        others = run(lambda v: Complex((f := factor(widen(v))).scaled.exponent, f.noise), x)
        for at, mantissa, other in zip(x.tolist(), mantissas, others, strict=True):
            true = exact(mpmath.mpmathify(at))
            assert abs(mantissa * 2**other.real - true) <= (1 + other.imag) * Precision.WIDE.unit * abs(true)
            assert other.imag < 1000 * (abs(at) + 100)


@pytest.mark.parametrize("kind", ANY_SIZE)
def test_reciprocal_gamma_at_any_size(kind):
    assert_within_noise(lambda v: reciprocal_gamma(v, Precision.WIDE), mpmath.rgamma, ANY_SIZE[kind])


@pytest.mark.parametrize("x", [NEAR_POLES, NEAR_POLES + 0j], ids=["real", "complex"])
def test_reciprocal_gamma_is_zero_at_a_far_pole(x):
    assert not any(run(lambda v: reciprocal_gamma(widen(v), Precision.WIDE).scaled.mantissa, x))


@pytest.mark.parametrize("x", [SIZES, NEAR_POLES, ANY_SIZE["beside poles"]], ids=["real", "poles", "complex"])
def test_a_long_rising_factorial(x):
    def product(v):
        return mpmath.fprod(v + k for k in range(301))

    assert_within_noise(lambda v: rising_factorial(v, Lanes.of(301)), product, x)


def test_the_sign_of_gamma():
    assert worst(gamma_sign, lambda v: mpmath.sign(mpmath.gamma(v)), SIZES) == 0


def test_log1p_keeps_the_digits_of_a_small_number():
    assert worst(elementary.log1p, mpmath.log1p, Z * 1e-14) < 1e-15


@pytest.mark.parametrize("x", [np.round(X), Z], ids=["poles", "complex"])
def test_a_slope_has_no_cancellation(x):
    step = 2.0**-70

    def slope(v):
        return reciprocal_gamma(Secant(widen(v), widen(v) + step, 1), Precision.DOUBLE).scaled.unscaled().slope

    assert worst(slope, lambda v: (mpmath.rgamma(v + step) - mpmath.rgamma(v)) / step, x) < 1e-14


def test_duals_differentiate():
    def derivative(v):
        v = Dual.variable(v, 0)
        return (elementary.exp(elementary.sqrt(v)).unscaled() / elementary.log(v)).partials[0]

    assert worst(derivative, lambda v: mpmath.diff(lambda t: mpmath.exp(t**0.5) / mpmath.log(t), v), Z) < 1e-14
