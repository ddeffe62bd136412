"""The saddle points on their own, in both precisions, against Arb and against closed forms beyond its reach."""

import numpy as np
import pytest
from coincidences import TOLERANCES
from flint import acb, arb, ctx
from frames import KERNELS, Bench, assert_kept, true_ball
from reference import assert_close, on_circle, on_cut, on_plane, point_of, proved, rows_of

import hypufunc
from hypufunc import Method
from hypufunc._kernels.frame import Field
from hypufunc._kernels.kernel import Specialization

N = 24


def box(rng, size):
    """Sums of these are exact."""
    return np.round(on_plane(rng, N) * size / 3 * 64) / 64


def turning_points(a, b, c):
    half = 2 * b * (c - a) - c * (b - a)
    return (half + np.sqrt(half**2 - (c * (b - a)) ** 2 + 0j)) / (b - a) ** 2


def next_to_turning_points(rng):
    a, b, c = (box(rng, 150) for _ in "abc")
    return a, b, c, turning_points(a, b, c) * (1 + np.geomspace(1e-17, 0.1, N) * on_circle(rng, N))


def whole(rng, low, high):
    return rng.integers(low, high, N)


FAMILIES = {
    "complex": lambda rng: (box(rng, 200), box(rng, 200), box(rng, 200), on_plane(rng, N)),
    "real, so on Stokes lines": lambda rng: (*rng.uniform(-200, 200, (3, N)), rng.uniform(-3, 1, N)),
    "both sides of the cut": lambda rng: (*rng.uniform(-90, 90, (3, N)), on_cut(rng, N)),
    "turning points": next_to_turning_points,
    "saddles that coincide": lambda rng: (-(k := whole(rng, 9, 200) + 0.25), k, 2 * k, 1j),
    "a whole": lambda rng: (whole(rng, -200, -30), rng.uniform(-200, 200, N), 77.7, on_plane(rng, N)),
    "c − a whole": lambda rng: (whole(rng, 40, 200) + 0.25, rng.uniform(-200, 200, N), 7.25, on_plane(rng, N)),
    "all whole": lambda rng: (whole(rng, -200, -30), whole(rng, 100, 200), whole(rng, 1, 90), on_plane(rng, N)),
    "c a pole": lambda rng: (whole(rng, -199, -1), whole(rng, -199, -1), -200, on_plane(rng, N)),
    "one large": lambda rng: (300j * rng.random(N), -0.5, 0.5, -(10 ** rng.uniform(-1, 1, N))),
    "two small": lambda rng: ((a := 2.05 - 9j * rng.random(N)), a + 300.5, 305.5, on_plane(rng, N)),
    "one tiny": lambda rng: ((c := box(rng, 90)) + 2.0**-20, box(rng, 90), c, on_plane(rng, N)),
    "next to 0": lambda rng: (-200.3, 201.3, 1, np.geomspace(1e-7, 1e-2, N) * on_circle(rng, N)),
    "next to 1": lambda rng: (box(rng, 90), box(rng, 90), 3.5, 1 + np.geomspace(1e-15, 0.6, N) * on_circle(rng, N)),
    "far out": lambda rng: (0.5 + 60j, 0.5 - 60j, 1, np.geomspace(10, 1e25, N) * on_circle(rng, N)),
}


@pytest.mark.parametrize(("name", "share"), [("mixed", 0.7), ("wide", 1)])
@pytest.mark.parametrize("family", FAMILIES)
def test_against_arb(family, name, share):
    needs_digits = family == "one tiny" and name == "mixed"
    assert_kept(
        f"saddle_points_{name}", FAMILIES[family](np.random.default_rng(23)), true_ball, 0.3 if needs_digits else share
    )


def test_halves_that_cancel_show_the_rounding_of_a_saddle_next_to_a_pole():
    b = -np.geomspace(1e-20, 1e-12, N)
    assert_kept("saddle_points_wide", (-4.928e-5, b, 7.648e-5 - 1.126e-4j, 0.999987 + 1.559e-5j), true_ball, 0.3)


def sine(a, b, c, z):
    """DLMF 15.4.16."""
    difference, root = acb(a) - acb(b), acb(z).sqrt()
    return (difference * root.asin()).sin() / (difference * root)


def at_half(a, b, c, z):
    """DLMF 15.4.28."""
    return arb.pi().sqrt() * acb(c).gamma() * ((acb(a) + 1) / 2).rgamma() * ((acb(b) + 1) / 2).rgamma()


@pytest.mark.parametrize("name", ["mixed", "wide"])
@pytest.mark.parametrize("size", [1e3, 1e7, 1e11])
def test_closed_forms_at_any_size(size, name):
    rng = np.random.default_rng(int(size))
    a, b = box(rng, size), box(rng, size)
    assert_kept(f"saddle_points_{name}", (a, 1 - a, 1.5, on_plane(rng, N)), sine, 1)
    assert_kept(f"saddle_points_{name}", (a, b, (a + b + 1) / 2, 0.5), at_half, 1)


@pytest.mark.parametrize("degree", [10**4, 10**6])
def test_a_legendre_polynomial_ever_nearer_to_a_zero(degree):
    with ctx.workprec(300):
        root = float((1 - arb.legendre_p_root(degree, degree // 3)) / 2)
        z = root + np.geomspace(1e-7, 1, 15) / degree
        expected = [float((1 - 2 * arb(x)).legendre_p(degree)) for x in z]
    result = hypufunc.evaluate(-degree, degree + 1, 1, z)
    assert_close(result.value, expected)
    assert (result.method == Method.SADDLE_POINTS).all()


def test_a_real_f_of_complex_input_has_no_imaginary_part():
    result = hypufunc.evaluate([-900.3, -4000], [901.3, 4001], 1, np.array([0.3, 1.001]) + 0j)
    assert (result.method == Method.SADDLE_POINTS).all()
    assert (result.value.imag == 0).all()


def test_they_seed_patches():
    point = -400.3, 401.3, 1
    z = np.linspace(0.3, 0.4, 100_000)
    result = hypufunc.evaluate(*point, z)
    assert (result.method == Method.PATCH).mean() > 0.5
    assert hypufunc.evaluate(*point, 0.35, rtol=2e-15).method == Method.SADDLE_POINTS  # what a seed asks for
    assert_close(result.value[::9999], proved(*point, z[::9999]))


def test_the_gradient_of_a_closed_form():
    """Along b = 1 − a, `sine` has these slopes."""
    a, z = 3e4 + 2e4j, 0.4 + 0.3j
    da, db, _, dz = hypufunc.log_hyp2f1_gradient(a, 1 - a, 1.5, z)
    k, angle = 2 * a - 1, np.arcsin(np.sqrt(z))
    cotangent = -1j  # of k × angle, whose imaginary part is huge
    assert_close(
        [da - db, dz], [2 * (angle * cotangent - 1 / k), k * cotangent / np.sqrt(4 * z * (1 - z)) - 0.5 / z], 1e-11
    )


def test_a_slope_that_is_small_beside_f():
    """By Pfaff's transformation, whose series falls at once since c is huge and c − b is not."""
    a, c, z = 2.25 - 300j, 1e6 + 0.5, 0.5
    b = c - 3.5 - 300j

    def logarithm(b):
        total = term = acb(1)
        for k in range(400):
            term *= (acb(a) + k) * (c - b + k) / ((c + k) * (k + 1)) * z / (z - 1)
            total += term
        return total.log()

    with ctx.workprec(400):
        step = arb(2) ** -100
        expected = complex((logarithm(acb(b) + step) - logarithm(acb(b) - step)) / (2 * step))
    bench = Bench(np.array([[a, b, c, z]]), Specialization(Field.COMPLEX, True))
    bench.serve(KERNELS["differences"], [0])
    assert bench.serve(KERNELS["differences"], [0], 1)
    assert_close(hypufunc.log_hyp2f1_gradient(a, b, c, z)[1], expected, 1e-11)


def test_the_gradient_next_to_a_zero():
    """DLMF 15.4.16 again, with 2a − 1 = k: F = sin(kθ)/(k sin θ) at z = sin²θ."""
    k, angle = 2e6 + 0.5, 400_000 * np.pi / (2e6 + 0.5) + 1e-9
    z = np.sin(angle) ** 2
    da, db, _, _ = hypufunc.hyp2f1_gradient((1 + k) / 2, (1 - k) / 2, 1.5, z)
    with ctx.workprec(200):
        angle = arb(z).sqrt().asin()
        expected = 2 * (angle * (k * angle).cos() - (k * angle).sin() / k) / (k * angle.sin())
    assert_close(da - db, float(expected), 2e-11)


@pytest.mark.parametrize("row", rows_of("methods/saddle/waves.csv"), ids=lambda row: f"{row['source']}-{row['b']}")
def test_inputs_from_public_programs(row):
    found = getattr(hypufunc, row["function"])(*point_of(row))
    assert_close(found, [complex(x) for x in row["true"].split()], TOLERANCES[row["function"]])
    assert hypufunc.evaluate(*point_of(row)).method != Method.ARB
