import flint
import mpmath
import numpy as np
import pytest
from numpy import inf, nan
from numpy.testing import assert_allclose
from reference import ABC, KINDS, assert_close, draw, every_way, precise, reference

from hypufunc import AccuracyWarning, hyp2f1_derivative, hyp2f1_gradient, hyp2f1_regularized, log_hyp2f1

true_regularized = reference(lambda a, b, c, z: precise(a, b, c, z) * mpmath.rgamma(c))


def derivative(a, b, c, z, n):
    a, b, c = map(mpmath.mpmathify, (a, b, c))
    factor = mpmath.rf(a, n) * mpmath.rf(b, n) / mpmath.rf(c, n)
    return factor and factor * precise(a + n, b + n, c + n, z)


def true_gradient(*inputs):
    def by(k):
        return lambda *point: mpmath.diff(lambda x: precise(*point[:k], x, *point[k + 1 :]), point[k], h=1e-30)

    return np.array([*(reference(by(k))(*inputs) for k in range(3)), reference(derivative)(*inputs, 1)])


@pytest.mark.parametrize("kind", KINDS)
class TestEachKindOfInput:
    def test_regularized(self, kind):
        inputs = draw(kind, sets=4, points=3)
        expected = true_regularized(*inputs)
        for values in every_way(hyp2f1_regularized, *inputs):
            assert_close(values, expected)

    def test_logarithm(self, kind):
        inputs = draw(kind, sets=4, points=3)
        expected = reference(lambda *point: mpmath.log(precise(*point)), 90)(*inputs)
        for values in every_way(log_hyp2f1, *inputs):
            if kind == "conical":  # F is real, and mpmath's imaginary part is noise of either sign
                expected.imag = abs(expected.imag)
            is_defined = (expected.imag == 0) | np.iscomplexobj(values)
            assert np.isnan(values[~is_defined]).all()
            assert_close(values[is_defined], expected[is_defined])

    def test_derivative(self, kind):
        inputs = draw(kind, sets=4, points=3)
        expected = reference(derivative)(*inputs, 3)
        for values in every_way(hyp2f1_derivative, *inputs, 3):
            assert_close(values, expected)

    def test_gradient(self, kind):
        inputs = draw(kind, sets=3, points=2)
        expected = true_gradient(*inputs)
        for values in every_way(hyp2f1_gradient, *inputs):
            assert_close(values, expected, 1e-11)


@pytest.mark.parametrize("c", [0, -1, -7, -7 + 1e-13, -150, 171.5])
def test_regularized_through_the_poles(c):
    z = np.array([1e-3, -4, 2 + 1j, 0.4 + 0.9j])
    with flint.ctx.workprec(1500):
        expected = [complex(flint.acb(x).hypgeom_2f1(1.2, 2.1, c, regularized=True)) for x in z.tolist()]
    assert_close(hyp2f1_regularized(1.2, 2.1, c, z), expected)


def test_a_factor_out_of_range_may_meet_a_value_out_of_range():
    assert_close(hyp2f1_regularized(900.5, 800.5, 250, 0.5), true_regularized(900.5, 800.5, 250, 0.5))
    assert_close(hyp2f1_derivative(1, 1, 1, -1e3, 3000), reference(lambda: mpmath.fac(3000) / 1001**3001)())


@pytest.mark.parametrize(
    "point", [(900.5, 800.5, 0.5, 0.9), (800.5, 700.25, 900.5, -1e6), (3, 4, 5, 1e-250), (1e-30, 2, 3, -5)]
)
def test_the_logarithm_where_f_is_out_of_range_or_next_to_one(point):
    assert_close(log_hyp2f1(*point), reference(lambda: mpmath.log(precise(*point)), 300)())


def test_the_derivative_is_one_by_mpmath_too():
    expected = reference(lambda n: mpmath.diff(lambda z: mpmath.hyp2f1(*ABC, z), 0.3 + 1j, n))(np.arange(6))
    assert_close(hyp2f1_derivative(*ABC, 0.3 + 1j, np.arange(6)), expected)


@pytest.mark.parametrize("abc", [(1, 2, 3), (0.5, 0.5, 1), (-3, 2.5, 1.5), (2, 3, 3), (0, 1.5, 2.5)], ids=str)
def test_the_gradient_at_integers(abc):
    inputs = *np.reshape(abc, (3, 1, 1)), np.array([[0.2, -6 + 1j, 1.2 + 0.3j]])
    expected = true_gradient(*inputs)
    for values in every_way(hyp2f1_gradient, *inputs):
        assert_close(values, expected, 1e-11)


def test_the_gradient_at_one():
    assert_close(hyp2f1_gradient(0.5, 1.5, 4.25, 1), true_gradient(0.5, 1.5, 4.25, 1), 1e-11)
    assert hyp2f1_gradient(0.5, 1.5, 2.5, 1)[3] == inf


@pytest.mark.parametrize(
    ("function", "point", "expected"),
    [
        (hyp2f1_regularized, (1.5, 2.5, -3, 0), 0),
        (hyp2f1_regularized, (-2, 2.5, -3, 0.5), 0),
        (hyp2f1_regularized, (1.5, 2.5, 4, 0), 1 / 6),
        (hyp2f1_regularized, (1.5, 2.5, -0.5, 3), inf),
        (hyp2f1_regularized, (1.5, 2.5, -0.5, 1), inf),
        (hyp2f1_regularized, (1.5, 2.5, 1e9, 0.5), 0),
        (hyp2f1_regularized, (1.5, 2.5, inf, 0.5), 0),
        (hyp2f1_regularized, (1.5, 2.5, nan, 0.5), nan),
        (hyp2f1_regularized, (-2, 2.5, -1e15, 0.5), 0),
        (log_hyp2f1, (1.5, 2.5, 3, 0), 0),
        (log_hyp2f1, (-1, 4, 2, 0.5), -inf),
        (log_hyp2f1, (-1, 4, 2, 1), nan),
        (log_hyp2f1, (-1, 4, 2, 1 + 0j), np.pi * 1j),
        (log_hyp2f1, (1.5, 2.5, -2, 0.5), inf),
        (log_hyp2f1, (1.5, 2.5, 3, -inf), -inf),
        (hyp2f1_derivative, (-2, 2.5, -3, 7, 3), 0),
        (hyp2f1_derivative, (1.5, 2.5, -1, 0.5, 4), inf),
        (hyp2f1_derivative, (-0.5, 2.5, 3, 2, 1), inf),
        (hyp2f1_derivative, (-0.5, 2.5, 2.5, 1, 1), -inf),
        (hyp2f1_derivative, (2, 3, 4, 0, 1), 1.5),
        (hyp2f1_derivative, (-2, 2.5, 3, nan, 3), nan),
        (hyp2f1_gradient, (2, 3, 4, 0), (0, 0, 0, 1.5)),
        (hyp2f1_gradient, (1.5, 2.5, 3, 2), [inf] * 4),
        (hyp2f1_gradient, (1.5, 2.5, -3, 0.5), [inf] * 4),
        (hyp2f1_gradient, (-1, 2.5, 4, 2), (inf, -0.5, 5 / 16, -5 / 8)),
        (hyp2f1_gradient, (-1, 2.5, -4, 0.5), (inf, 1 / 8, 5 / 64, 5 / 8)),
        (hyp2f1_gradient, (nan, 2.5, 3, 0.5), [nan] * 4),
    ],
    ids=lambda x: getattr(x, "__name__", str(x)),
)
def test_special_values(function, point, expected):
    with np.errstate(all="raise"):
        assert_allclose(function(*point), expected, rtol=1e-13)


def test_the_order_must_be_a_count():
    with pytest.raises(ValueError, match=r"order n .* not -2"):
        hyp2f1_derivative(*ABC, 0.5, [1, -2])
    with pytest.raises(TypeError):
        hyp2f1_derivative(*ABC, 0.5, 1.5)


@pytest.mark.parametrize("function", [hyp2f1_regularized, log_hyp2f1, hyp2f1_derivative, hyp2f1_gradient])
def test_each_warns_under_its_own_name(function):
    with pytest.warns(AccuracyWarning, match=rf"^{function.__name__}\(300000000000000.5, "):
        assert np.isnan(function(3e14 + 0.5, -3e14 + 0.25, 1.7, 0.4 + 0.9j, *[2][: function.nin - 4])).all()
