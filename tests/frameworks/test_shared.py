"""What needs no framework."""

import math
import sys
from importlib import import_module

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import output_of, start_python
from slopes import COMPLEX_A, COMPLEX_Z, OVERFLOWS, POLYNOMIAL, REAL, true_in_z

from hypufunc import AccuracyWarning
from hypufunc._frameworks.log_derivative import log_derivative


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


def test_lost_digits_are_withheld():
    """No circle fits about a point of the cut."""
    with pytest.warns(AccuracyWarning, match="derivative 8 in z"):
        on_cut, off_cut = of_the_logarithm(8, 60.5, 40.25, 90.1, [3 + 0j, 3 + 3j])
    assert np.isnan(on_cut)
    assert_allclose(off_cut, true_in_z("log_hyp2f1", (60.5, 40.25, 90.1, 3 + 3j), 8), rtol=1e-10)
