"""Euler's integral alone, where its integrand is flat, bent far out or barely tilted."""

import mpmath
import numpy as np
import pytest
from frames import KERNELS, Bench
from reference import assert_close

from hypufunc._kernels.frame import Field
from hypufunc._kernels.kernel import Specialization
from hypufunc._methods.euler import trapezoid

POINTS = {
    "plateau": (1.5, 1.5, 1000, -8e5),
    "long plateau": (2.25, 2.25, 70, -1e40),
    "plateau of large exponents": (3000.5, 3000.5, 6003, -1e12),
    "plateau next to 1": (308.5, 1.9, 310.5, 1 - 4e-6),
    "sharp bend far out": (90.5, 0.1, 7.5, -300),
    "Kummer's limit": (1e10, 2.5, 6, 1e-9),
    "slight tilt": (0.5, 0.5, 1e6, -30),
    "slight tilt of a narrow peak": (2.5, 4e9, 9e9, -3),
    "nearly equal and huge": (7e9 + 2, 7e9, 7e9 + 3, -1e15),
}


def log_by_quadrature(a, b, c, z):
    """In u = log(t/(1 − t)), between the bends and about the peak."""
    a, b = (b, a) if min(a, c - a) > min(b, c - b) else (a, b)

    def height(u):
        return b * u + (a - c) * mpmath.log1p(mpmath.exp(u)) - a * mpmath.log1p((1 - z) * mpmath.exp(u))

    p, w = 2 * b - c + (a - b) * z, 1 - z
    peak = mpmath.log((p + mpmath.sqrt(p * p + 4 * w * b * (c - b))) / (2 * w * (c - b)))
    width, top = min(1, (-mpmath.diff(height, peak, 2)) ** -0.5), height(peak)
    step = mpmath.mpf(1) / (64 if w < 1e20 else 512)
    nodes = [k * step for k in range(int(-8 / step), int(8 / step))]
    total = sum(mpmath.exp(height(peak + width * mpmath.sinh(v)) - top) * mpmath.cosh(v) for v in nodes)
    return top + mpmath.log(total * width * step) + mpmath.loggamma(c) - mpmath.loggamma(b) - mpmath.loggamma(c - b)


def served(point, gradient):
    bench = Bench([np.array(point, complex)], Specialization(Field.REAL, gradient))
    kernel, bench.work.range_exponent = KERNELS["euler_integral_mixed"], np.inf
    return (bench.serve(kernel, [0], 0) or bench.serve(kernel, [0], 1))[0]


@pytest.mark.parametrize("name", POINTS)
def test_the_value_and_the_partials(name):
    with mpmath.workdps(70):
        point, step = [mpmath.mpf(x) for x in POINTS[name]], mpmath.mpf(10) ** -22
        logarithm = log_by_quadrature(*point)
        (value,), (exponent,), error = served(POINTS[name], False)
        missed = abs(value.real - mpmath.exp(logarithm) / mpmath.mpf(2) ** exponent)
        assert missed <= error <= 1e-13 * abs(value)
        partials, exponents, _ = served(POINTS[name], True)
        moved = ([x * (1 + step * (j == k)) for j, x in enumerate(point)] for k in range(4))
        slopes = [(log_by_quadrature(*at) - logarithm) / (step * x) for at, x in zip(moved, point, strict=True)]
        expected = [
            float(slope * mpmath.exp(logarithm) / mpmath.mpf(2) ** k)
            for slope, k in zip(slopes, exponents, strict=True)
        ]
    assert_close(partials, expected, 1e-11)


@pytest.mark.parametrize("n", [2000, 1e7])
def test_bends_whose_curvatures_cancel_need_no_finer_rule(n):
    """The incomplete beta function at its mean."""
    kept = Bench(np.array([[2.5 * n, 1, n + 1, 0.4]], complex), Specialization(Field.REAL, False))
    assert kept.serve(KERNELS["euler_integral_mixed"], [0])


@pytest.mark.parametrize(("alpha", "shortfall"), list(zip((0.5, 0.25), trapezoid.SHORTFALLS, strict=True)))
def test_how_far_a_path_above_the_nodes_rises_in_their_variable(alpha, shortfall):
    def place_and_slope(v):
        first, second = np.exp(alpha * v), np.exp((alpha - 1) * v)
        return first - second, alpha * first + (1 - alpha) * second

    v = np.linspace(-20, 30, 501) + 0j
    start, slope = place_and_slope(v)
    for height in np.linspace(0.01, trapezoid.HIGHEST * trapezoid.LONGEST_STEP, 200):
        for _ in range(4):
            now, its_slope = place_and_slope(v)
            v -= (now - start - 1j * height * slope) / its_slope
        assert (v.imag >= height / (1 + shortfall * height**2)).all()
