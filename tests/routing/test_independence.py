"""For given parameters and shapes, a point's bits follow from its own z."""

import numpy as np
import pytest
from coincidences import ORDER, TOLERANCES
from numpy.testing import assert_array_equal
from reference import on_line, on_plane

import hypufunc
from hypufunc import expansions, hyp2f1

FUNCTIONS = {name: getattr(hypufunc, name) for name in TOLERANCES}
FUNCTIONS["hyp2f1_derivative"] = lambda *point: hypufunc.hyp2f1_derivative(*point, ORDER)
FUNCTIONS |= {name: getattr(expansions, name) for name in ("inverse_z", "three_point", "multi_point")}


@pytest.mark.parametrize("points", [on_line, on_plane])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_other_points_do_not_change_a_result(name, points):
    rng = np.random.default_rng(0)
    shapes = [(1, 3, 4), (5, 5, 90), (1, 70, 9), (400, 400, 30), (1, 2500, 15), (7, 2500, 4)]
    shapes = [(sets, length, 5) for sets, length, _ in shapes[:4]] if name in expansions.__all__ else shapes
    for sets, length, size in shapes + [(1, 60_000, 3)] * (name in ("hyp2f1", "log_hyp2f1", "hyp2f1_gradient")):
        parameters = rng.uniform(-size / 2, size, (3, sets))[:, rng.integers(sets, size=length if sets > 1 else 1)]
        z, is_kept = points(rng, length), np.arange(length) % 3 == 1
        results = [FUNCTIONS[name](*parameters, np.where(is_kept, z, other)) for other in (z, z[::-1], 0.01)]
        for result in results[1:]:
            assert_array_equal(np.array(result)[..., is_kept], np.array(results[0])[..., is_kept])


def test_a_difference_of_two_calls_is_zero_where_their_points_agree():
    assert hyp2f1(2.5, 2.4, 3.5, [0.4, 0.4])[0] == hyp2f1(2.5, 2.4, 3.5, [0.4, 0.5])[0]


@pytest.mark.parametrize("abc", [(0.1, -3999, 1.1), (20_000, 1, 10_001)])
def test_an_integral_has_the_same_bits_among_few_as_among_many(abc):
    z = np.linspace(0.2, 0.51, 30)
    among_many = hypufunc.evaluate(*abc, z)
    is_integral = among_many.method == hypufunc.Method.EULER_INTEGRAL
    assert is_integral.any()
    for k in np.flatnonzero(is_integral):
        assert hypufunc.evaluate(*abc, np.where(np.arange(30) == k, z, 0)).value[k] == among_many.value[k]


@pytest.mark.parametrize("slope", [0, 0.3j])
def test_points_that_share_a_patch_have_the_same_bits_in_any_order(slope):
    z, order = np.linspace(-3, 0.9, 60_000) * (1 + slope), np.random.default_rng(0).permutation(60_000)
    assert_array_equal(hyp2f1(1.2, 2.1, 3, z[order]), hyp2f1(1.2, 2.1, 3, z)[order])
