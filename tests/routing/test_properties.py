"""Identities, and anything that float64 can hold."""

import warnings

import coincidences
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reference import assert_close, point_of, rows_of

import hypufunc
from hypufunc import AccuracyWarning, hyp2f1

ANY_FLOAT = st.floats() | st.integers(-6, 6).map(float) | st.floats(-8, 8)
ANY_NUMBER = ANY_FLOAT | st.builds(complex, ANY_FLOAT, ANY_FLOAT)
# Multiples of 1/64, so that sums of parameters are exact.
PARAMETER = st.integers(-640, 640).map(lambda k: k / 64)
DENOMINATOR = PARAMETER.filter(lambda c: c != round(c))
POINT = st.builds(complex, st.floats(-6, 6), st.floats(0.01, 6))
UNWRITTEN = -1.2345678e-123


@pytest.mark.parametrize("name", coincidences.TOLERANCES)
@settings(max_examples=120)
@given(ANY_NUMBER, ANY_NUMBER, ANY_NUMBER, ANY_NUMBER, st.integers(0, 4) | st.integers(0, 2**62))
def test_any_input_gives_a_number_or_says_why_not(name, a, b, c, z, n):
    ufunc, point = getattr(hypufunc, name), np.array([a, b, c, z])
    out = tuple(np.full(1, UNWRITTEN, point.dtype) for _ in range(ufunc.nout))
    with warnings.catch_warnings(record=True) as caught, np.errstate(all="raise"):
        warnings.simplefilter("always")
        ufunc(a, b, c, z, *[n][: ufunc.nin - 4], out=out)
    assert UNWRITTEN not in np.array(out)
    assert [warning.category for warning in caught] in ([], [AccuracyWarning])
    if caught:
        assert np.isnan(out).any()  # a gradient keeps the partials that it has got
    elif np.isfinite(point).all() and not (name.startswith("log") and point.dtype == float):
        assert not np.isnan(out).any()


@given(PARAMETER, PARAMETER, DENOMINATOR, POINT)
def test_symmetries(a, b, c, z):
    value = hyp2f1(a, b, c, z)
    assert_close([hyp2f1(b, a, c, z), hyp2f1(a, b, c, z.conjugate()).conjugate()], value, 2e-13)


@given(PARAMETER, PARAMETER, DENOMINATOR, POINT)
def test_eulers_transformation(a, b, c, z):
    assume(abs(1 - z) > 0.1)
    assert_close((1 - z) ** (c - a - b) * hyp2f1(c - a, c - b, c, z), hyp2f1(a, b, c, z), 3e-13)


@given(PARAMETER, PARAMETER, DENOMINATOR, POINT)
def test_a_contiguous_relation(a, b, c, z):
    """DLMF 15.5.11."""
    terms = np.array([c - a, 2 * a - c + (b - a) * z, a * (z - 1)]) * hyp2f1([a - 1, a, a + 1], b, c, z)
    size = abs(terms).sum() + abs(hyp2f1(a, b, c, z)) * (abs(2 * a - c) + abs((b - a) * z)) / 100
    assert abs(terms.sum()) <= 2e-13 * size


@pytest.mark.parametrize(("name", "tolerance"), coincidences.TOLERANCES.items())
@settings(max_examples=60)
@given(st.randoms(use_true_random=True), st.sampled_from([4, 25, 90]), st.integers(0, 2))
def test_where_coincidences_meet(name, tolerance, random, size, field):
    point = coincidences.point(random, size, field)
    error = coincidences.worst_error(getattr(hypufunc, name), point, lengths=(1, 40, 30_000))
    assume(not np.isnan(error))
    assert error <= tolerance, point


@pytest.mark.parametrize("row", rows_of("faults.csv"), ids=lambda row: row["kind"])
def test_coincidences_that_are_easy_to_get_wrong(row):
    error = coincidences.worst_error(getattr(hypufunc, row["function"]), point_of(row), lengths=(1, 40, 3000))
    assert error <= coincidences.TOLERANCES[row["function"]]


@pytest.mark.parametrize("swap", [False, True])
def test_the_shorter_of_two_polynomials_is_taken(swap):
    """With b = c + 1, F = (1 − z)^(−a − 1) (1 − z + az/c). As a polynomial of degree a − c it loses 10,000 digits."""
    a, c, z = 81.5, -96.5, -3e56
    slopes, line = hypufunc.log_hyp2f1_gradient(*((c + 1, a) if swap else (a, c + 1)), c, z), 1 - z + a * z / c
    assert_close(slopes[swap], z / c / line - np.log1p(-z))
    assert_close(slopes[3], (a + 1) / (1 - z) + (a / c - 1) / line)


def test_a_difference_does_not_step_over_a_pole():
    """F is regular but for a term of order (a + 2)/(c + 5), whose slope in c is huge."""
    a, c = -2 + 1e-200j, -5 + 1e-250j
    assert_close(hypufunc.hyp2f1_gradient(a, 1.5, c, 0.5)[2], -hyp2f1(a, 1.5, c, 0.5) / 1e-250j, 1e-11)


def test_the_logarithm_of_an_exactly_negative_value():
    found = hypufunc.log_hyp2f1(2, 2, 4, 2 + 0j)
    assert_close(complex(found.real, abs(found.imag)), complex(np.log(3), np.pi))
