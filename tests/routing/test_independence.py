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
    for sets, length, size in shapes + [(1, 60_000, 3)] * (name in ("hyp2f1", "log_hyp2f1")):
        parameters = rng.uniform(-size / 2, size, (3, sets))[:, rng.integers(sets, size=length if sets > 1 else 1)]
        z, is_kept = points(rng, length), np.arange(length) % 3 == 1
        results = [FUNCTIONS[name](*parameters, np.where(is_kept, z, other)) for other in (z, z[::-1], 0.01)]
        for result in results[1:]:
            assert_array_equal(np.array(result)[..., is_kept], np.array(results[0])[..., is_kept])


def test_a_difference_of_two_calls_is_zero_where_their_points_agree():
    assert hyp2f1(2.5, 2.4, 3.5, [0.4, 0.4])[0] == hyp2f1(2.5, 2.4, 3.5, [0.4, 0.5])[0]
