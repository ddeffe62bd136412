import mpmath
import numpy as np
import pytest
from reference import ABC, assert_close, assert_within_error, on_circle, precise, proved, reference, true

from hypufunc import Method, evaluate, hyp2f1, hyp2f1_derivative, log_hyp2f1

RNG = np.random.default_rng(0)
LINE, DISK = RNG.uniform(-0.3, 0.3, 100), 0.3 * on_circle(RNG, 100) * RNG.random(100) ** 0.2


@pytest.mark.parametrize("rtol", [1e-13, 1e-6])
@pytest.mark.parametrize("z", [LINE, DISK], ids=["real", "complex"])
@pytest.mark.parametrize(
    ("abc", "scale"),
    [
        (ABC, 1),
        ((0.5 + 2j, 1.3 - 1j, 2.1), 1),
        ((2.5, -3 + 1e-12, -20 - 1e-13), 1),  # the terms fall, and then jump at n = −c
        ((2.0**-60, 4.5, 2.0**-96), 1),
        ((78.45, 65.7, 54.41), 0.3),
        ((0.5, 5e6, 1.5), 1e-6),
        ((2, 2.5, 1e30), 1),
        ((-7, 3.5, 1.25), 100),
        ((-60, 0.5, -70.5), 10),
    ],
    ids=str,
)
def test_the_disk_is_within_its_errors(abc, scale, z, rtol):
    result = evaluate(*abc, z * scale, rtol=rtol)
    assert np.mean(result.method == Method.MACLAURIN) > 0.15
    assert_within_error(result.value, result.error, true(*abc, z * scale))
    assert (result.error <= rtol * abs(result.value)).all()


def test_a_logarithm_keeps_its_digits_next_to_zero():
    z = np.geomspace(1e-40, 0.3, 50) * np.resize([1, -1], 50)
    assert_close(log_hyp2f1(*ABC, z), reference(lambda *point: mpmath.log(precise(*point)), 100)(*ABC, z))


def test_a_derivative_in_the_disk():
    point = 1e-20, 30.5, -2.5
    expected = reference(lambda a, b, c, z: mpmath.diff(lambda x: precise(a, b, c, x), z, 3))(*point, LINE[:4])
    assert_close(hyp2f1_derivative(*point, LINE, 3)[:4], expected)


def test_the_disk_keeps_its_results_where_patches_are_made():
    z = np.resize(np.r_[LINE, RNG.uniform(-3, 1, 900)], 50_000)
    assert_close(hyp2f1(*ABC, z)[:200], proved(*ABC, z[:200]))
