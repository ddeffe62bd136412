"""Watson's lemma on its own, against Arb, and beyond Arb's reach against closed forms and the saddle points."""

import coincidences
import numpy as np
import pytest
from flint import acb, arb, ctx
from frames import KERNELS, Bench, assert_kept, true_ball
from reference import assert_close, on_circle, on_cut, on_plane, proved

import hypufunc
from hypufunc import Method
from hypufunc._kernels.frame import Field
from hypufunc._kernels.kernel import Specialization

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
    "next to 0": lambda rng: (small(rng), large(rng, 1500), large(rng, 1500), scales(rng, 1e-20, 1e-3)),
    "next to 1": lambda rng: (small(rng), large(rng, 1500), large(rng, 1500), 1 + scales(rng, 1e-15, 1e-3)),
    "far out": lambda rng: (small(rng), large(rng, 1500), large(rng, 1500), scales(rng, 1e3, 1e20)),
}


@pytest.mark.parametrize(("rank", "share"), [(0, 0.85), (1, 0.95)])
@pytest.mark.parametrize("family", FAMILIES)
def test_against_arb(family, rank, share):
    assert_kept("watson_wide", FAMILIES[family](np.random.default_rng(24)), true_ball, share, rank)


def test_real_arguments_which_lie_on_stokes_lines():
    rng = np.random.default_rng(24)
    arguments = small(rng).real, large(rng).real, large(rng).real + 0.001, rng.uniform(-3, 1, N)
    assert_kept("watson_wide", arguments, true_ball, 0.95, field=Field.REAL)


def finite_sum(a, b, c, z):
    with ctx.workprec(2000):
        term = total = acb(1)
        for k in range(int(-a.real)):
            term *= (acb(a) + k) * (acb(b) + k) / ((acb(c) + k) * (k + 1)) * acb(z)
            total += term
    return total


@pytest.mark.parametrize("kind", ["complex", "positive", "negative"])
def test_a_polynomial_whose_c_is_a_pole(kind):
    rng = np.random.default_rng(24)
    n = whole(rng, 100, 200)
    b = {"complex": large(rng), "positive": whole(rng, 1, 200), "negative": -n - whole(rng, 1, 200)}[kind]
    assert_kept("watson_wide", (-n, b, -n - whole(rng, 0, 3), on_plane(rng, N)), finite_sum, 0.9, rank=1)


def test_half_of_a_binomial_sum():
    """Σ C(2n + 1, k) over k ≤ n is 4^n. The same for the negative binomial sum at ½ is 2^n."""
    n = 400_000
    assert_close(hypufunc.log_hyp2f1(-n, [-2 * n - 1, n + 1], -n, [-1, 0.5]), n * np.log([4, 2]))


def test_a_weight_of_zero_does_not_hide_an_infinite_integral():
    """With b whole and a next to it, the fast path may end at ∞, where Γ(b) has a pole."""
    rng = np.random.default_rng(24)
    b = whole(rng, -3, 1)
    arguments = b + 0.02 + small(rng) / 256, b, large(rng, 100), scales(rng, 1e3, 1e9)
    assert_kept("watson_wide", arguments, true_ball, 0.1, rank=1)


def test_a_series_that_stops_before_a_pole_at_the_end_of_its_path_is_not_trusted():
    """The least parameter is not small here, and c − a − b = 6."""
    a, b = 27.75 - 64.75j, -2.25 + 48.875j
    z = np.geomspace(1e-3, 1e3, N) * (-7.3e21 - 5.2e22j)
    assert_kept("watson_wide", (a, b, a + b + 6, z), true_ball, 0.3, rank=1)


def test_steps_where_the_square_of_z_is_near_the_end_of_the_range():
    assert_kept("watson_wide", (54.75, 3, -252.5, -np.geomspace(1e76, 1e79, 8)), true_ball, 0.5, rank=1)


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
    assert_kept("watson_wide", (1, n, 2, scales(rng, 1 / size, 10)), two_powers, 0.95)
    assert_kept("watson_wide", (1, 2 * n, n + 1, 0.5), incomplete_beta, 0.95)


@pytest.mark.parametrize("size", [1e4, 1e8])
def test_it_agrees_with_the_saddle_points(size):
    rng = np.random.default_rng(int(size))
    anywhere = small(rng), large(rng, size), large(rng, size), on_plane(rng, N)
    points = np.transpose(np.hstack([anywhere, about_the_saddle(rng, size)]))
    other = Bench(points, Specialization(Field.COMPLEX, False)).serve(KERNELS["saddle_points_wide"], range(2 * N))
    own = Bench(points, Specialization(Field.COMPLEX, False)).serve(KERNELS["watson_wide"], range(2 * N))
    both = own.keys() & other.keys()
    assert len(both) > 1.8 * N
    for k in both:
        ((value,), exponent, error), ((its_value,), its_exponent, its_error) = own[k], other[k]
        scale = 2.0 ** (its_exponent - exponent)
        assert abs(value - its_value * scale) <= error + its_error * scale


def test_ever_nearer_to_a_zero():
    """`two_powers` vanishes where (1 − z)^(1−b) = 1."""
    b = 1 + 5000j
    z = 1 - np.exp(2 * np.pi * 700 / 5000) + np.geomspace(1e-13, 1e-4, 12)
    result = hypufunc.evaluate(1, b, 2, z)
    with ctx.workprec(200):
        assert_close(result.value, [complex(two_powers(1, b, 2, x)) for x in z])
    assert Method.WATSON in result.method
    assert Method.ARB not in result.method


def test_it_seeds_patches():
    point, z = (1.25, -700.5, -400.25), np.linspace(0.6, 0.7, 100_000)
    result = hypufunc.evaluate(*point, z)
    assert (result.method == Method.PATCH).mean() > 0.5
    assert Method.WATSON in hypufunc.evaluate(*point, z[::1000], rtol=2e-15).method  # what a seed asks for
    assert_close(result.value[::9999], proved(*point, z[::9999]))


@pytest.mark.parametrize("name", coincidences.TOLERANCES)
@pytest.mark.parametrize("point", [(3000j, -0.3, 0.6, -2.0), (1.25, -160.5 + 9j, 90.5 - 820j, 2.6 + 0.1j)])
def test_the_relatives(name, point):
    assert hypufunc.evaluate(*point).method == Method.WATSON
    assert coincidences.worst_error(getattr(hypufunc, name), point) <= coincidences.TOLERANCES[name]
