"""The recurrences on their own, against Arb."""

import numpy as np
import pytest
from frames import assert_kept, true_ball
from reference import on_plane

from hypufunc._kernels.frame import Field

N = 16


@pytest.mark.parametrize("is_after_euler", [False, True])
def test_a_polynomial_among_its_roots(is_after_euler):
    rng = np.random.default_rng(18)
    n = rng.integers(1, 300, N)
    a, b, c = -n, n + 3.25, 1.75
    parameters = (c - a, c - b, c) if is_after_euler else (a, b, c)
    assert_kept("polynomial_wide", (*parameters, rng.random(N)), true_ball, 1, field=Field.REAL)


def test_a_degree_that_is_no_integer():
    rng = np.random.default_rng(26)
    n = rng.uniform(30, 100, N)
    assert_kept("any_degree_wide", (-n, n + 3.2, 1.7, rng.uniform(0.02, 0.3, N)), true_ball, 0.8, field=Field.REAL)


def test_contiguous_steps_at_any_signs():
    rng = np.random.default_rng(20)
    assert_kept("contiguous", (*rng.uniform(-100, 100, (3, N)), on_plane(rng, N)), true_ball, 0.8)
