import mpmath
import numpy as np
import pytest
from reference import assert_close, assert_within_error, on_plane, precise, proved, reference

from hypufunc import Method, evaluate, log_hyp2f1


@pytest.mark.parametrize(
    "abc", [(-2.68, 6.73, -16.52), (12.4, 10.2, -16.5), (9.3 + 2j, 3.3, -18.5 - 1j), (18.2, -1.05, -10.000000001)]
)
def test_tables_in_double_double_serve_sums_that_cancel(abc):
    z = on_plane(np.random.default_rng(4), 2000)
    result = evaluate(*abc, z)
    assert np.isin(result.method, [Method.SHORT_SERIES, Method.LONG_SERIES]).mean() < 0.05  # where failures end
    chosen = np.r_[:100, np.argsort(result.error / abs(result.value))[-100:]]
    expected = proved(*abc, z[chosen])
    assert_within_error(result.value[chosen], result.error[chosen], expected)
    assert_close(result.value[chosen], expected)


@pytest.mark.parametrize(
    "point",
    [
        (39.94492482116641, -35.9999999999973, -2 + 7.168190302640992e-68j, -2.472655852036591 - 0.6709483334526976j),
        (28.185754445425133, -20.99999985040423, -6 + 9.712605262909199e-94j, -0.932341171756569 - 1.9036205975519196j),
        (13.740353994621245, -25.000000040449574, -12 + 7.481011877386787e-94j, -1.155517681463 + 1.248079153436j),
        (20.355607878766435, -29.000000016818117, -12 + 8.750110009649785e-85j, -1.780705270730 - 2.622154050548j),
    ],
)
def test_a_table_does_not_end_where_its_terms_overflow(point):
    *abc, z = point
    expected = reference(lambda *x: mpmath.log(precise(*x)), 150)(*point)
    for length in (41, 300):
        assert_close(log_hyp2f1(*abc, np.full(length, z)), expected)


def test_logarithms_in_a_run_with_c_a_tiny_imaginary_step_from_a_pole():
    rng = np.random.default_rng(0)
    for _ in range(400):
        a, b = rng.uniform(5, 45), -rng.integers(5, 45) + 10 ** rng.uniform(-12, -6)
        c, z = -rng.integers(15) + 1j * 10 ** rng.uniform(-99, -60), on_plane(rng, 1)
        assert_close(log_hyp2f1(a, b, c, np.tile(z, 41)), log_hyp2f1(a, b, c, z), 2e-13)
