"""The saddle points where one of a, b, c − a and c − b is small, so that a saddle lies next to a pole."""

import coincidences
import numpy as np
import pytest
from flint import acb, arb, ctx
from frames import assert_kept, true_ball
from reference import assert_close, on_circle, on_cut, on_plane, proved

import hypufunc
from hypufunc import Method
from hypufunc._kernels.frame import Field

N = 32


def small(rng):
    """Sums of these and of the large ones are exact."""
    return np.round(on_plane(rng, N) * 64) / 64


def large(rng, size=200):
    return np.round(on_plane(rng, N) * size / 4 * 64) / 64


def whole(rng, low, high):
    return rng.integers(low, high, N)


def scales(rng, low, high):
    return np.geomspace(low, high, N) * on_circle(rng, N)


def about_the_saddle(rng, size=200):
    b, c = large(rng, size), large(rng, size)
    return small(rng), b, c, c / b * (1 + scales(rng, 1e-3, 30) / size**0.5)


FAMILIES = {
    "one small": lambda rng: (small(rng), large(rng), large(rng), on_plane(rng, N)),
    "c − b small": lambda rng: (large(rng), (c := large(rng)) - small(rng), c, on_plane(rng, N)),
    "large c": lambda rng: (small(rng), small(rng), large(rng), scales(rng, 0.1, 1e4)),
    "large b": lambda rng: (small(rng), large(rng), small(rng), scales(rng, 0.01, 100)),
    "all imaginary": lambda rng: (0.5, 1j * large(rng).real, 1j * large(rng).real, rng.uniform(-3, 1, N)),
    "about the saddle": about_the_saddle,
    "on the saddle": lambda rng: (small(rng), (b := large(rng)), 0.75 * b, 0.75),
    "both sides of the cut": lambda rng: (small(rng), large(rng), large(rng), on_cut(rng, N)),
    "the cut next to 1": lambda rng: (-1.5, (b := large(rng)), b + small(rng), 1 + abs(scales(rng, 1e-3, 1)) + 1e-9j),
    "all whole": lambda rng: (whole(rng, 1, 6), whole(rng, -200, -50), whole(rng, 50, 200), on_plane(rng, N)),
    "whole differences": lambda rng: (1.5, 1.5 + whole(rng, 0, 4), whole(rng, -200, -50) + 0.25, on_plane(rng, N)),
    "tiny": lambda rng: (2.0**-40 * small(rng), large(rng), large(rng), on_plane(rng, N)),
    "very tiny": lambda rng: (scales(rng, 1e-90, 1e-12), large(rng), large(rng), on_plane(rng, N)),
    "tiny, next to 1": lambda rng: (scales(rng, 1e-60, 1e-12), large(rng), large(rng), 1 + scales(rng, 1e-9, 0.4)),
    "c − b tiny": lambda rng: (
        large(rng),
        (c := large(rng).real) + 1j * np.geomspace(1e-60, 1e-12, N),
        c,
        on_plane(rng, N),
    ),
    "tiny, c whole": lambda rng: (scales(rng, 1e-60, 1e-12), large(rng), whole(rng, 9, 200), on_plane(rng, N)),
    "very near 0": lambda rng: (small(rng), large(rng), large(rng), scales(rng, 1e-100, 1e-20)),
    "very near 1": lambda rng: (small(rng), large(rng), large(rng), 1 + 1j * np.geomspace(1e-100, 1e-20, N)),
    "next to 0": lambda rng: (small(rng), large(rng, 1500), large(rng, 1500), scales(rng, 1e-20, 1e-3)),
    "next to 1": lambda rng: (small(rng), large(rng, 1500), large(rng, 1500), 1 + scales(rng, 1e-15, 1e-3)),
    "far out": lambda rng: (small(rng), large(rng, 1500), large(rng, 1500), scales(rng, 1e3, 1e20)),
}


@pytest.mark.parametrize(("name", "share"), [("mixed", 0.3), ("wide", 0.95)])
@pytest.mark.parametrize("family", FAMILIES)
def test_against_arb(family, name, share):
    assert_kept(f"saddle_points_{name}", FAMILIES[family](np.random.default_rng(24)), true_ball, share)


def test_very_far_out():
    """For |z| from 1e20 to 1e100 the path spirals through dozens of decades, and is now and then lost."""
    rng = np.random.default_rng(24)
    assert_kept("saddle_points_wide", (small(rng), large(rng), large(rng), scales(rng, 1e20, 1e100)), true_ball, 0.9)


def test_real_arguments_which_lie_on_stokes_lines():
    rng = np.random.default_rng(24)
    arguments = small(rng).real, large(rng).real, large(rng).real + 0.001, rng.uniform(-3, 1, N)
    assert_kept("saddle_points_wide", arguments, true_ball, 0.95, field=Field.REAL)


def finite_sum(a, b, c, z):
    with ctx.workprec(2000):
        term = total = acb(1)
        for k in range(int(-a.real)):
            term *= (acb(a) + k) * (acb(b) + k) / ((acb(c) + k) * (k + 1)) * acb(z)
            total += term
    return total


@pytest.mark.parametrize("place", ["plane", "cut", "next to 1", "far out"])
@pytest.mark.parametrize("kind", ["complex", "positive", "negative"])
def test_a_polynomial_whose_c_is_a_pole(kind, place):
    rng = np.random.default_rng(24)
    n = whole(rng, 100, 200)
    b = {"complex": large(rng), "positive": whole(rng, 1, 200), "negative": -n - whole(rng, 1, 200)}[kind]
    places = {"plane": on_plane(rng, N), "cut": on_cut(rng, N), "next to 1": 1 + scales(rng, 1e-15, 0.1)}
    z = places.get(place, scales(rng, 1e3, 1e100))
    assert_kept("saddle_points_wide", (-n, b, -n - whole(rng, 0, 3), z), finite_sum, 0.9)


def test_half_of_a_binomial_sum():
    """Σ C(2n + 1, k) over k ≤ n is 4^n. The same for the negative binomial sum at ½ is 2^n."""
    n = 400_000
    assert_close(hypufunc.log_hyp2f1(-n, [-2 * n - 1, n + 1], -n, [-1, 0.5]), n * np.log([4, 2]))


def test_a_whole_b_with_a_next_to_it():
    rng = np.random.default_rng(24)
    b = whole(rng, -3, 0)
    arguments = b + 0.02 + small(rng) / 256, b, large(rng, 100), scales(rng, 1e3, 1e9)
    assert_kept("saddle_points_wide", arguments, true_ball, 0.9)


def test_a_whole_c_minus_a_minus_b_far_out():
    a, b = 27.75 - 64.75j, -2.25 + 48.875j
    z = np.geomspace(1e-3, 1e3, N) * (-7.3e21 - 5.2e22j)
    assert_kept("saddle_points_wide", (a, b, a + b + 6, z), true_ball, 0.9)


def test_where_the_fourth_power_of_z_is_near_the_end_of_the_range():
    assert_kept("saddle_points_wide", (54.75, 3, -252.5, -np.geomspace(1e76, 1e79, 8)), true_ball, 0.9)


def two_powers(a, b, c, z):
    """F(1, b; 2; z), the integral of (1 − zt)^(−b)."""
    return ((1 - acb(z)) ** (1 - acb(b)) - 1) / ((acb(b) - 1) * acb(z))


def incomplete_beta(a, b, c, z):
    """F(1, 2n; n + 1; ½), by the symmetry of the incomplete beta function."""
    n = acb(c) - 1
    return arb(2) ** (2 * n - 1) * n * n.gamma() ** 2 * (2 * n).rgamma()


@pytest.mark.parametrize("size", [1e3, 1e7, 1e11])
def test_closed_forms_at_any_size(size):
    rng = np.random.default_rng(int(size))
    n = large(rng, size)
    assert_kept("saddle_points_wide", (1, n, 2, scales(rng, 1 / size, 10)), two_powers, 0.95)
    assert_kept("saddle_points_wide", (1, 2 * n, n + 1, 0.5), incomplete_beta, 0.95)


@pytest.mark.parametrize(
    ("point", "logarithm"),
    [
        ((2.0**-60, 7e5 + 0.3, -4e5 + 0.1, 0.7 + 1.1j), (682808.5712059062 + 0.669680574020505j)),
        ((2.0**-90, 7e5 + 0.3, 4e5 + 0.1, 0.8), (93986.15494583338)),
        ((3, 7e5, 4e5, 1e50 + 1e49j), -347.08154323779377 + 2.842586696116307j),
        ((-7e5, 4e5 + 0.3, -7e5, 1e50 + 1e49j), 81314982.97120513 - 0.43290710871807137j),
    ],
)
def test_points_that_arb_refuses(point, logarithm):
    """The values are those of an independent asymptotic series, by Watson's lemma in double-double."""
    assert_close(hypufunc.log_hyp2f1(*point), logarithm)


def test_ever_nearer_to_a_zero():
    """`two_powers` vanishes where (1 − z)^(1−b) = 1."""
    b = 1 + 5000j
    z = 1 - np.exp(2 * np.pi * 700 / 5000) + np.geomspace(1e-13, 1e-4, 12)
    result = hypufunc.evaluate(1, b, 2, z)
    with ctx.workprec(200):
        assert_close(result.value, [complex(two_powers(1, b, 2, x)) for x in z])
    assert Method.SADDLE_POINTS in result.method
    assert Method.ARB not in result.method


def test_it_seeds_patches():
    point, z = (1.25, -700.5, -400.25), np.linspace(0.6, 0.7, 100_000)
    result = hypufunc.evaluate(*point, z)
    assert (result.method == Method.PATCH).mean() > 0.5
    assert Method.SADDLE_POINTS in hypufunc.evaluate(*point, z[::1000], rtol=2e-15).method  # what a seed asks for
    assert_close(result.value[::9999], proved(*point, z[::9999]))


@pytest.mark.parametrize("name", coincidences.TOLERANCES)
@pytest.mark.parametrize("point", [(3000j, -0.3, 0.6, -2.0), (1.25, -160.5 + 9j, 90.5 - 820j, 2.6 + 0.1j)])
def test_the_relatives(name, point):
    assert hypufunc.evaluate(*point).method == Method.SADDLE_POINTS
    assert coincidences.worst_error(getattr(hypufunc, name), point) <= coincidences.TOLERANCES[name]
