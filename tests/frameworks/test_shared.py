"""What needs no framework."""

import math
import sys
from importlib import import_module

import numpy as np
import pytest
from climb.higher_derivatives import climb, true_value
from numpy.testing import assert_allclose
from reference import output_of, start_python
from slopes import COMPLEX_A, COMPLEX_Z, OVERFLOWS, POLYNOMIAL, REAL, true_in_z

from hypufunc import AccuracyWarning
from hypufunc._frameworks.log_derivative import log_derivative
from hypufunc._proof import z_derivatives


def of_the_logarithm(order, *point):
    return log_derivative(order, [np.asarray(x) for x in point])


def test_importing_hypufunc_imports_no_framework():
    program = "import sys, hypufunc; print({'jax', 'torch', 'pytensor'} & set(sys.modules))"
    assert output_of(start_python(program)).strip() == "set()"


@pytest.mark.parametrize("framework", ["jax", "torch", "pytensor"])
def test_a_missing_framework_names_the_extra(framework, monkeypatch):
    monkeypatch.setitem(sys.modules, framework, None)
    monkeypatch.delitem(sys.modules, f"hypufunc.{framework}", raising=False)
    with pytest.raises(ImportError, match=f"extra '{framework}'"):
        import_module(f"hypufunc.{framework}")


@pytest.mark.parametrize("order", [1, 2, 5])
@pytest.mark.parametrize("point", [REAL, COMPLEX_Z, COMPLEX_A, POLYNOMIAL, OVERFLOWS, (700.5, 800.5, 0.5, 1e-3)])
def test_derivatives_of_the_logarithm(point, order):
    assert_allclose(of_the_logarithm(order, *point), true_in_z("log_hyp2f1", point, order), rtol=1e-10)


def test_points_that_cancel_among_points_that_do_not():
    """log F is −a log(1 − z)."""
    a, z = np.array([[0.5], [200.0]]), np.array([-3, 0.1, 0.6])
    assert_allclose(of_the_logarithm(8, a, 2.0, 2.0, z), a * math.factorial(7) / (1 - z) ** 8, rtol=1e-10)


def test_a_zero_of_the_derivative_is_no_loss():
    """F = 1 − 24z/7 + 24z²/7 is even about ½."""
    assert abs(of_the_logarithm(3, -2.0, -6.0, -3.5, 0.5)) < 1e-12


def test_a_negative_value_has_no_logarithm():
    assert np.isnan([of_the_logarithm(order, -1.0, 4.0, 1.0, 0.5) for order in (1, 2, 3)]).all()


def test_on_the_cut_where_digits_cancel():
    above, below = of_the_logarithm(8, 60.5, 40.25, 90.1, [complex(3, 0.0), complex(3, -0.0)])
    assert_allclose([above, below.conjugate()], true_value((60.5, 40.25, 90.1, 3 + 0j), 8), rtol=1e-10)


@pytest.mark.parametrize(
    ("point", "order", "true"),
    [
        # c − a is −2 for the floats, but not once they are raised by 1 and rounded.
        ((7.3, 400.0, 5.3, -10.0), 2, 3.302249862617822),
        ((3.1, -1500.5, 1.1, 0.5), 2, -6002.045000921654),
        # Zeros of F are near.
        ((-278.0, 279.0, 1.0, -0.001), 6, -2.2876463921956225e20),
        # F′ underflows: log F is −a log(1 − z).
        ((1.0, 2.0, 2.0, -1e150), 2, 1e-300),
        ((9000.5, 2.1, 2.1, 0.5), 4, 9000.5 * 6 * 16),
        # A polynomial whose c is a pole, beyond its degree: log F is log(1 + z).
        ((-1.0, 2.0, -2.0, 1e-3), 9, math.factorial(8) / 1.001**9),
    ],
)
def test_hard_points(point, order, true):
    assert_allclose(of_the_logarithm(order, *point), true, rtol=1e-11)


@pytest.mark.parametrize("order", [2, 3])
def test_a_derivative_that_does_not_exist_is_inf(order):
    """At a zero of F, at a pole of c, on the cut, and where F diverges."""
    points = np.array([(-1, 2, 1, 0.5), (1, 2, -3, 0.5), (1, 2, 3.5, 2), (1, 2, 2.5, 1)])
    assert np.isposinf(of_the_logarithm(order, *points.T)).all()
    assert np.isnan(of_the_logarithm(order, 1.0, 2.0, 3.5, [np.nan, -np.inf])).all()


@pytest.mark.parametrize(("a", "c"), [(1.2, 3.8), (1.2, 4.8), (-0.5, 2.2), (-0.5, 3.2)])
def test_at_one_a_divergent_derivative_has_the_sign_of_its_neighbours(a, c):
    beside = true_value((a, 2.1, c, 1 - 1e-12), 3).real
    assert of_the_logarithm(3, a, 2.1, c, 1.0) == math.copysign(math.inf, beside)


@pytest.mark.parametrize("point", [(900.5, 800.5, 0.5, 0.9), (6000.3, 2.1, 1.3, 0.5), (20.3, 12.1, 33.7, -2 + 1j)])
def test_double_double_serves_where_float64_overflows_or_cancels(point, monkeypatch):
    monkeypatch.delattr(z_derivatives, "refine")
    assert_allclose(of_the_logarithm(4, *point), true_value(point, 4), rtol=1e-10)


def test_a_constant_has_no_slope():
    assert of_the_logarithm(4, [0.0, 1.5], [2.0, 0.0], 3.0, 0.5).tolist() == [0, 0]


@pytest.mark.parametrize("order", [1, 3])
def test_refused_points_warn_once(order):
    with pytest.warns(AccuracyWarning, match="beyond reach") as caught:
        slopes = of_the_logarithm(order, [1e200, 2e200, 1.5], [-1e200, -2e200, 2.0], 0.7, 0.5 + 0.8j)
    assert [x.category for x in caught].count(AccuracyWarning) == 1
    assert np.isnan(slopes).tolist() == [True, True, False]


@pytest.mark.parametrize(("order", "field"), [(2, 0), (5, 1)])
def test_a_short_search_finds_no_miss(order, field):
    found = climb(order, field, seed=1, rounds=2)
    assert found.judged > 50
    assert not found.refused
    assert found.error < 1e-9, found.point
