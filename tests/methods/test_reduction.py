"""Parameters with tiny parts, and gradients whose partials differ vastly in size. Neither needs Arb."""

import math
from random import Random

import coincidences
import mpmath
import numpy as np
import pytest
from reference import assert_close

import hypufunc
from hypufunc import Method, evaluate, hyp2f1, hyp2f1_gradient, log_hyp2f1, log_hyp2f1_gradient
from hypufunc._proof import answers

CASES = {
    "a": (1e-20, 2.5, 3.3, -5.0),
    "a switches on a vast solution": (-1e-20, 0.96, -22.04, 0.991),
    "b is subnormal": (0.7, 3e-310, -4.5, 0.9),
    "all three": (1e-158, 1.3e-158, 1e-306, 0.2),
    "a and b, far from 0": (1e-30, 1e-50, 1.0, -1e9),
    "a and b are small, but on the grid": (4.6e-9, -8.7e-9, 0.4, 1 - 1e-12),
    "a and b, next to 1": (3.8e-79, 9.7e-34, 1.0, 1 - 4.7e-14),
    "c next to 0": (0.3, 1.2, 1e-200, 0.7),
    "a residue that is negligible": (0.3, 1.2, -200 + 1e-100j, 0.01),
    "a residue that is as large as the rest": (0.3, 1.2, -20 + 1e-41j, 0.01),
    "a polynomial that ends before the pole": (-3, 1.2, -20 + 1e-200j, 3 + 1j),
    "nearly such a polynomial": (-3 + 1e-50j, 1.2, -20 + 1e-200j, 3 + 1j),
    "a moves with c": (2.5 + 1e-30j, -1.25, 0.5 + 1e-30j, -1e40),
    "a moves with c at a pole": (-8 + 1e-30j, -1.0, -8 + 1e-30j, -1e10),
    "near a pole, but not at it": (0.3, 1.2, -5 + 1e-7 + 1e-15j, 0.4 + 0.3j),
    "a real and an imaginary part": (1e-18 + 1e-99j, 1.5, 0.25, 0.3 + 2j),
}


@pytest.fixture
def without_arb(monkeypatch):
    for name in ("value", "for_logarithm", "partials"):
        monkeypatch.setattr(answers, name, lambda *_: pytest.fail("Arb was asked"))


@pytest.mark.parametrize("name", coincidences.TOLERANCES)
@pytest.mark.parametrize("case", CASES)
def test_each_way_of_the_reduction(case, name, without_arb):
    assert coincidences.worst_error(getattr(hypufunc, name), CASES[case]) <= coincidences.TOLERANCES[name]


@pytest.mark.parametrize("name", coincidences.TOLERANCES)
def test_tiny_parts_at_coincidences(name):
    random, errors = Random(name), []
    for k in range(6 if name.endswith("gradient") else 36):
        at = coincidences.with_tiny_part(random, coincidences.point(random, 12, k % 3))
        errors.append(coincidences.worst_error(getattr(hypufunc, name), at))
    assert np.nanmax(errors) <= coincidences.TOLERANCES[name]


@pytest.mark.parametrize(
    ("function", "at"),
    [
        (log_hyp2f1, (3.0023236497546733, -6.766883117034158e-12, -0.004546241326556011, -1.8181425722782003e97)),
        (hyp2f1_gradient, (6.178679632455076e-14, 1.684624210937435, -0.0005076104837382126, -1.77867066450731e85)),
    ],
)
def test_a_slope_that_nearly_vanishes_does_not_hide_the_remainder(function, at):
    assert coincidences.worst_error(function, at) <= coincidences.TOLERANCES[function.__name__]


def test_the_rounding_of_the_nodes_counts_where_a_pole_cancels():
    at = 8.778441992283189e-09, 12.191530413356936, -51 + 1e-30j, 6.868237725402628e24 + 2.1368611427201055e27j
    assert coincidences.worst_error(hyp2f1_gradient, at) <= 1e-11


@pytest.mark.parametrize("length", [1, 40, 3000, 9000])
def test_no_other_method_gets_a_tiny_part(length):
    """Neither disk, patches and tables in a run, nor the tables for sets that take turns."""
    z = np.linspace(-0.9, 0.9, length)
    assert (evaluate(1e-20, 0.96, 2.04, z).method == Method.REDUCTION).all()
    assert (evaluate(np.resize([1e-20, 3e-20], length), 0.96, 2.04, z).method == Method.REDUCTION).all()


def test_a_float_on_the_grid_is_not_reduced():
    assert evaluate(0.1 + 0.2 - 0.3, 0.96, 2.04, 0.1).method != Method.REDUCTION


@pytest.mark.parametrize("step", [1e-20, 1e-200])
def test_a_complex_step_gives_a_derivative(step):
    expected = mpmath.diff(lambda a: mpmath.hyp2f1(a, 1.2, 2.7, 0.4), 0.3)
    assert_close(hyp2f1(0.3 + 1j * step, 1.2, 2.7, 0.4).imag / step, float(expected))


def test_a_tiny_parameter_beside_large_ones(without_arb):
    """F(a, b; a + 1; z) = a ∫ t^(a−1) (1 − zt)^(−b) dt, so log F = −b a ∫ t^(a−1) log(1 − zt) dt to first order."""
    a, b, z = 6877.5, 2e-44, -1e12
    slope = -(math.log(-z) - 1 / a + a / (a - 1) / -z)
    assert_close(log_hyp2f1(a, b, a + 1, z), b * slope)
    assert_close(log_hyp2f1_gradient(a, b, a + 1, z)[1], slope, 1e-11)


def test_a_tiny_distance_from_a_far_pole(without_arb):
    """(c − pole) F tends to the residue, so F scales with the reciprocal of the distance."""
    near, nearer = (log_hyp2f1(9305.5, 4163.5, -5725 + 1j * x, -1.8 + 0.7j) for x in (2.0**-60, 2.0**-660))
    assert_close(nearer, near + 600 * math.log(2))


def test_one_partial_overflows_and_the_others_are_those_of_a_cubic(without_arb):
    def cubic(b, c, z):
        return sum(mpmath.rf(-3, n) * mpmath.rf(b, n) / mpmath.rf(c, n) * z**n / mpmath.fac(n) for n in range(4))

    point = 9000.25, -9500.5, 1.25 - 0.9j
    in_a, *others = hyp2f1_gradient(-3, *point)
    with mpmath.workdps(50):
        expected = [complex(mpmath.diff(cubic, point, [int(j == k) for j in range(3)])) for k in range(3)]
    assert np.isinf(in_a)
    assert_close(others, expected, 1e-11)


@pytest.mark.parametrize("function", [hyp2f1_gradient, log_hyp2f1_gradient])
def test_only_a_missing_partial_goes_to_arb(function, monkeypatch):
    """F(−2, 3; 1; z) = 1 − 6z + 6z² is flat at z = ½, which no estimate can show."""
    asked, prove = [], answers.partials
    monkeypatch.setattr(answers, "partials", lambda *given: asked.append(list(given[-1])) or prove(*given))
    at = -2, 3, 1, 0.5 + 0j
    assert function(*at)[3] == 0
    assert asked == [[3]]
    assert coincidences.worst_error(function, at) <= 1e-11
