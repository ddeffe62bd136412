"""z = 1, by gamma functions at any size."""

import mpmath
import numpy as np
import pytest
from reference import assert_close, reference

from hypufunc import Method, evaluate, hyp2f1, hyp2f1_regularized, log_hyp2f1


@reference
def log_gauss(a, b, c):
    return mpmath.log(mpmath.gammaprod([c, c - a - b], [c - a, c - b]))


@reference
def log_vandermonde(a, b, c):
    return mpmath.log(mpmath.rf(c - b, -a) / mpmath.rf(c, -a))


def drawn(size, is_complex):
    parts = np.random.default_rng(int(size)).uniform(-size, size, (2, 3, 60))
    return parts[0] + 1j * parts[1] * is_complex


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("size", [30, 3e3, 1e6, 1e11])
def test_gauss_sum(size, is_complex):
    a, b, c = drawn(size, is_complex)
    a, b, c = (x[(c - a - b).real > 0] for x in (a, b, c))
    assert_close(log_hyp2f1(a, b, c, 1), log_gauss(a, b, c))
    assert (evaluate(a, b, c, 1).method == Method.EXACT).all()


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("size", [3e3, 1e6, 1e11])
def test_polynomials(size, is_complex):
    a, b, c = drawn(size, is_complex)
    a = -np.ceil(abs(a)) - 100  # a lower degree is summed
    assert_close(log_hyp2f1(b, a, c, 1), log_vandermonde(a, b, c))
    assert (evaluate(a, b, c, 1).method == Method.EXACT).all()


def test_a_polynomial_that_ends_before_the_pole_of_c():
    assert_close(log_hyp2f1(13555, -72889, -86444, 1), 20888.60720876764)
    # (c − b)_n/(c)_n telescopes for b = 1.
    assert_close(hyp2f1(-1e6, 1, [-1e6, -3e6], 1), [1e6 + 1, (3e6 + 1) / (2e6 + 1)])


@pytest.mark.parametrize(
    "parameters",
    [(2500.5, -1.5, 2500.5), (-1231.5, -1228.5, -2456.5), (3000, -2.5, 2999), (-1e5, 7.5, 2.5), (1e30, -1.5, 1e30)],
)
def test_exact_zeros(parameters):
    assert hyp2f1(*parameters, 1) == hyp2f1_regularized(*parameters, 1) == 0
    assert evaluate(*parameters, 1).method == Method.EXACT


def test_infinities_have_the_sign_of_the_limit():
    a, b, c = drawn(1e7, False).real
    a, b, c = (x[c - a - b < 0] for x in (a, b, c))
    signs = [float(mpmath.sign(mpmath.gammaprod([r], [p, q]))) for p, q, r in zip(a, b, c, strict=True)]
    assert set(signs) == {-1, 1}
    assert (hyp2f1(a, b, c, 1) == np.inf * np.array(signs)).all()
    assert (evaluate(a, b, c, 1).method == Method.EXACT).all()
