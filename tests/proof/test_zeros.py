"""Where F is exactly 0, its logarithm is −inf, and nothing is refused."""

import math

import numpy as np
import pytest
from reference import assert_close, true

import hypufunc
from hypufunc._proof import answers, second_partials

ZEROS = {
    "polynomial": (-1, 2, 1, 0.5),
    "long polynomial": (-201, 202, 1, 0.5),
    "Euler's polynomial": (2, 3, 1, -0.5),
    "Euler's polynomial with a root of 1 − z": (0.5, 0.5, -2.5, 0.5),
    "Euler's polynomial on the cut": (2, 4, 3, 3 + 0j),
    "Euler's long polynomial": (103.5, 1.25, 2.5, 2 + 0j),
    "Gauss's sum": (3.5, -4.25, 0.5, 1),
    "cos(π/2), DLMF 15.4.12": (0.75, -0.75, 0.5, 0.75),
    "cos(101π/2), DLMF 15.4.12": (75.75, -75.75, 0.5, 0.75),
    "Re (1 + i√3)^(−3/2), DLMF 15.4.11": (0.75, 1.25, 0.5, -3),
}


@pytest.mark.parametrize("kind", ZEROS)
def test_an_exact_zero(kind):
    *parameters, z = point = ZEROS[kind]
    assert hypufunc.hyp2f1(*point) == hypufunc.hyp2f1_regularized(*point) == 0
    assert hypufunc.log_hyp2f1(*point) == -math.inf
    assert (hypufunc.log_hyp2f1(*parameters, [z] * 40) == -math.inf).all()
    assert np.isinf(hypufunc.log_hyp2f1_gradient(*point)).all()


def test_the_hessian_of_the_logarithm_at_a_zero_is_inf():
    assert second_partials.entries((0.75, -0.75, 0.5, 0.75), [(0, 0), (3, 3)], True, True) == [math.inf] * 2


@pytest.mark.parametrize("step", [1e-17j, 1e-200j, 5e-324j])
def test_the_least_step_off_a_zero_is_no_zero(step):
    """F(a, −3/4; 1/2; 3/4) is the step in a times the slope."""
    slope = hypufunc.hyp2f1_gradient(0.75, -0.75, 0.5, 0.75)[0]
    found = hypufunc.log_hyp2f1(0.75 + step, -0.75, 0.5, 0.75)
    assert_close(found, math.log(abs(step)) + np.log(1j * slope))


def test_a_zero_of_a_derivative():
    """F′ is a multiple of F(3/4, −3/4; 1/2; z)."""
    point = -0.25, -1.75, -0.5, 0.75
    assert hypufunc.hyp2f1_derivative(*point, 1) == hypufunc.hyp2f1_gradient(*point)[3] == 0
    assert_close(hypufunc.log_hyp2f1(*point), np.log(true(*point)))


def test_a_zero_of_a_partial_in_a_parameter():
    """F(−2, b; 2; z) = 1 − bz + b(b + 1) z²/6 has the slope −z + (2b + 1) z²/6."""
    assert answers.partials([(-2, 0), (1, 0), (2, 0)], 2 + 0j, True, False, [1]).partials[1] == 0


@pytest.mark.parametrize(("n", "b"), [(1, 2), (37, 38), (9999, 10_000), (5, 0.25), (7, 9 + 3j), (3, -11.5)])
def test_an_odd_polynomial_at_its_centre_needs_no_proof(n, b):
    c = (b - n + 1) / 2
    for found in hypufunc.evaluate(-n, b, c, 0.5), hypufunc.evaluate(b, -n, c, 0.5 + 0j):
        assert (found.value, found.method) == (0, hypufunc.Method.EXACT)


@pytest.mark.parametrize(
    "point",
    [
        (-36, 37, 1, 0.5),
        (-37, 38, np.nextafter(1, 2), 0.5),
        (-37, 38, 1, np.nextafter(0.5, 1)),
        (-37, 38, 1, 0.5 + 1e-30j),
        (-37, 38, 1 + 1e-20j, 0.5),
        (np.nextafter(-37, 0), np.nextafter(38, 0), 1, 0.5),
        (-3, 1e-20, -1 + 1e-20j, 0.5),
        (-33.00000000196698, 34.00000000196698, 1, 0.5),
        (-9.47975023082085, 10.47975023082085, 1, 0.31),
        (-20, 22, 1.3, 0.12852392518989614),
        (-10.5, 11.5, 1, 0.899862698928501),
    ],
)
def test_next_to_a_zero(point):
    assert_close(hypufunc.hyp2f1(*point), true(*point))
