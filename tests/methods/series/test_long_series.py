"""Power series whose terms are spread over the lanes."""

import numpy as np
import pytest
from frames import KERNELS, Bench, errors_of
from numpy.testing import assert_array_equal
from reference import assert_close, on_line, on_plane, proved

from hypufunc import evaluate
from hypufunc._kernels.frame import Field
from hypufunc._kernels.kernel import Specialization

HARD = [
    (28.5, 78.5, 25.0, -37.72),  # thousands of terms
    (-470.3, -468.8, -516.4, 0.1),  # they fall far below the range, and grow again
    (554.8, 396.5, 427.1, 0.6),  # and far above it
    (2.5, 1.5, -20 + 1e-13, 0.3),
    (-7 + 1e-15, 3.5, -40 + 1e-14, -0.8),
    (3e15 + 0.5, 2.5, 2e17, -9.0),  # n is below the last digit of c
    (-300.0, 55.1, 363.8, -4.0),
    (1.2, 2.1, 3.0, 1e-200),
    (89.409, 55.18, 77.386, 0.925),  # short only after Euler's transformation
]


@pytest.mark.parametrize("field", list(Field))
def test_hard_series_are_served_within_their_errors(field):
    found = list(errors_of(KERNELS["long_series_wide"], HARD, Specialization(field, False)))
    assert len(found) >= 5
    assert all(error <= min(estimate + 1.2e-16, 1e-13) for error, estimate, _ in found)


@pytest.mark.parametrize("kind", [float, complex])
def test_hard_series_that_it_leaves_need_no_arb(kind):
    points = np.transpose(HARD)
    result = evaluate(*points[:3], points[3].astype(kind))
    assert_close(result.value, proved(*points))
    assert "arb" not in result.method_name


@pytest.mark.parametrize(
    "name", ["long_series_wide", "long_connection_wide", "connection_double", "saddle_points_mixed"]
)
@pytest.mark.parametrize(("field", "points"), [(Field.REAL, on_line), (Field.COMPLEX_Z, on_plane)])
def test_a_point_alone_in_its_vector_has_the_same_bits(name, field, points):
    rng = np.random.default_rng(0)
    bench = Bench(
        np.transpose([*rng.uniform(-1, 1, (3, 60)) * (200 if "saddle" in name else 9), points(rng, 60)]),
        Specialization(field, False),
    )
    together = bench.serve(KERNELS[name], range(60))
    assert len(together) > 15
    for member, (value, *_) in together.items():
        assert_array_equal(bench.serve(KERNELS[name], [member])[member][0], value)


def test_the_recurrence_serves_where_every_series_cancels():
    points = [(72.714, 88.928, 14.773, -0.157), (-338.49, 253.12, 144.79, 0.18), (138.524, 496.17, 122.399, -0.507)]
    # Here F is the falling solution for part of the way, and the error must show what that costs.
    unstable = [(-n - 0.3, n + 1.3, 1.0, 0.25) for n in range(30, 130, 10)] + [(-300 + 1e-13, 310.5, 1.25, 0.4)]
    found = list(errors_of(KERNELS["any_degree_wide"], points + unstable, Specialization(Field.REAL, False)))
    assert set(points) < {point for *_, point in found} < set(points + unstable)
    assert all(error <= min(estimate + 1.2e-16, 1e-13) for error, estimate, _ in found)
