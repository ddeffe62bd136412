"""Identities, and anything that float64 can hold."""

import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from reference import assert_close

import hypufunc
from hypufunc import AccuracyWarning, hyp2f1

ANY_FLOAT = st.floats() | st.integers(-6, 6).map(float) | st.floats(-8, 8)
ANY_NUMBER = ANY_FLOAT | st.builds(complex, ANY_FLOAT, ANY_FLOAT)
# Multiples of 1/64, so that sums of parameters are exact.
PARAMETER = st.integers(-640, 640).map(lambda k: k / 64)
DENOMINATOR = PARAMETER.filter(lambda c: c != round(c))
POINT = st.builds(complex, st.floats(-6, 6), st.floats(0.01, 6))
UNWRITTEN = -1.2345678e-123


@pytest.mark.parametrize("name", ["hyp2f1", "hyp2f1_regularized", "log_hyp2f1", "hyp2f1_derivative", "hyp2f1_gradient"])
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
        assert np.isnan(out).all()
    elif np.isfinite(point).all() and not (name == "log_hyp2f1" and point.dtype == float):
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
