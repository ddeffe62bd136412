import numpy as np
import pytest
from climb.subjects import every_subject
from reference import ABC, assert_close, assert_within_error, on_plane, proved, true

from hypufunc import Method, evaluate, hyp2f1, hyp2f1_gradient, log_hyp2f1, log_hyp2f1_gradient
from hypufunc._routing import judging

RNG = np.random.default_rng(0)
N = 150_000
PLANE, LINE = on_plane(RNG, N), RNG.uniform(-3, 1, N)


@pytest.mark.parametrize(
    ("abc", "z"),
    [
        (ABC, PLANE),
        (ABC, LINE),
        ((1, 2, 3), PLANE),
        ((-2.6, 1.3, -4.000000001), LINE),
        ((0.5 + 2j, 1.3 - 1j, 2.1), PLANE),
        ((0.5 + 2j, 1.3 - 1j, 2.1), LINE),
        ((0.5 + 40j, 0.5 - 40j, 1), LINE),
        ((0.5 + 2j, 1.3 - 1j, 2.1), np.where(RNG.random(N) < 0.5, PLANE, LINE)),
        ((-7.5, 6.25, 3.3), PLANE),
        ((-60.3, 61.3, 1), (LINE + 3) / 4),
        ((-40, 45.5, 2), (LINE + 3) / 4),
    ],
    ids=lambda x: str(x) if isinstance(x, tuple) else "",
)
def test_patches_are_within_their_errors(abc, z):
    result = evaluate(*abc, z)
    patched = np.flatnonzero(result.method == Method.PATCH)
    assert len(patched) > N / 10
    chosen = np.r_[patched[:50], patched[np.argsort((result.error / abs(result.value))[patched])[-50:]]]
    expected = proved(*abc, z[chosen])
    assert_within_error(result.value[chosen], result.error[chosen], expected)
    assert_close(result.value[chosen], expected)
    assert_close(result.value[:20_000], np.ravel([hyp2f1(*abc, x) for x in z[:20_000].reshape(20, -1)]), 2e-13)


@pytest.mark.parametrize(
    ("abc", "z"), [(ABC, PLANE[:12_000]), ((20.1, -15.8, 9.5), PLANE[:12_000]), (ABC, LINE[:3000])]
)
def test_a_run_of_middling_length_gets_a_coarse_mesh(abc, z):
    result = evaluate(*abc, z)
    patched = np.flatnonzero(result.method == Method.PATCH)
    assert len(patched) > len(z) / 2
    assert_within_error(result.value[patched[:100]], result.error[patched[:100]], proved(*abc, z[patched[:100]]))


def test_the_edges_of_cells_and_both_sides_of_the_cut():
    edges = np.arange(-24, 25) / 8
    z = (edges + 1j * np.array([[1e-5], [-1e-5], [0.125], [-2], [1]])).ravel()
    assert_close(hyp2f1(*ABC, np.resize(z, N))[: len(z)], proved(*ABC, z))


def test_complex_parameters_keep_the_sides_of_the_cut_apart():
    abc, z = (0.5 + 2j, 1.3 - 1j, 2.1), np.array([complex(x, y) for x in (-2, 0.7, 1.25, 2.6) for y in (0.0, -0.0)])
    result = evaluate(*abc, np.resize(z, N))
    assert (result.method[: len(z) : 2] == Method.PATCH).all()
    assert_within_error(result.value[: len(z)], result.error[: len(z)], true(*abc, z))


def test_real_points_of_a_complex_array_stay_real():
    assert (hyp2f1(*ABC, LINE + 0j).imag == 0).all()


def test_a_patch_keeps_an_exponent():
    """F(a, 3; 2; z) = (1 − z)^(−a−1) (1 + (a − 2) z/2), by Euler's transformation."""
    z = np.linspace(0.9, 0.999, N)
    assert_close(log_hyp2f1(199.5, 3, 2, z), -200.5 * np.log1p(-z) + np.log1p(98.75 * z))


@pytest.mark.parametrize("gradient", [hyp2f1_gradient, log_hyp2f1_gradient])
@pytest.mark.parametrize(
    ("abc", "z"),
    [
        (ABC, PLANE),
        ((2.5, 1.3, 3.3), LINE),
        ((1, 2, 3), LINE),
        ((0.5 + 2j, 1.3 - 1j, 2.1), PLANE),
        ((0.5 + 2j, 1.3 - 1j, 2.1), LINE),
    ],
)
def test_patches_of_the_gradient_agree_with_tables(gradient, abc, z):
    patched = np.array(gradient(*abc, z))[:, :10_000]
    from_tables = np.hstack([gradient(*abc, x) for x in z[:10_000].reshape(10, -1)])
    assert np.mean(patched != from_tables) > 0.2
    assert_close(patched, from_tables, 1e-11)


@pytest.mark.parametrize(
    ("abc", "z", "length"),
    [
        ((-2.591, -0.149, 9.842), 0.995, 2**15),
        ((-1.37803253232979, -3.476929887936765, 4.6360818701171596), 0.9985362957682002, 2**19),
    ],
)
def test_the_error_of_a_gradient_counts_the_rounding_of_seeds_in_double_double(abc, z, length):
    """Next to z = 1 the slope in z magnifies the last digit of F many times."""
    points = np.zeros((16, 5), complex)
    points[:, :3] = abc
    points[:, 3] = z + 1e-5 * np.arange(16)
    subject = next(x for x in every_subject() if x[:3] == ("patches", "log_hyp2f1_gradient", 0))
    sample = subject._replace(length=length).sample(points)
    assert judging.ratios(sample.results, judging.by_arb(sample.problems, True), False).max() < 1
