"""Sample sizes, degrees and spins: each is right, and none needs the last resort."""

import coincidences
import mpmath
import numpy as np
import pytest
from reference import assert_close, point_of, proved, reference, rows_of

import hypufunc
from hypufunc import Method, evaluate, hyp2f1, log_hyp2f1, log_hyp2f1_gradient

X = np.linspace(0.03, 0.97, 6)
#: name -> the method that suits it, and (a, b, c, z)
FAMILIES = {
    "correlation": (Method.MACLAURIN, (0.5, 0.5, 5e6 - 0.5, X)),
    "huge c": (Method.SHORT_SERIES, (2, 2.5, 1e30, -1 - X)),
    "huge c next to 1": (Method.MACLAURIN, (2, 2.5, 1e30, 1 - 1e-16**X)),
    "huge c next to the circle": (Method.MACLAURIN, (-3.5, 40, 1e25, (1 - 1e-9) * np.exp(1j * X))),
    "Student": (Method.SHORT_SERIES, (0.5, 5000.5, 1.5, -(3 + 9 * X) / 1e4)),
    "binomial tail": (Method.EULER_INTEGRAL, (30_001, 1, 9001, 0.3 + X / 300)),
    "F tail": (Method.EULER_INTEGRAL, (5500.75, 1, 2501.5, X / 50 + 0.444)),
    "Gegenbauer": (Method.POLYNOMIAL, (-700, 703.4, 2.2, X)),
    "Meixner": (Method.POLYNOMIAL, (-150, -212.5, 3.5, -1 / X)),
    "Krawtchouk": (Method.POLYNOMIAL, (-410, -377, -500, 1 / X)),
    "Wigner d": (Method.POLYNOMIAL, (-260, 341, 31, X)),
    "Legendre function": (Method.CONTIGUOUS, (-90.3, 91.3, 1, X)),
    "toroidal": (Method.SHORT_SERIES, (200.5, 0.5, 201, 0.6 * X + 0.3)),
    "Laplace coefficient": (Method.SHORT_SERIES, (1.5, 301.5, 301, 0.6 * X + 0.3)),
    "conformal block": (Method.CONFORMAL, (300.26, 300.26, 600.52, 0.9 * np.exp(3j * X))),
    "any signs": (Method.SADDLE_POINTS, (-340.7, 215.2, -122.9, 0.5 + np.exp(6j * X) / 2)),
}


def exactly(a, b, c, z):
    if c > 1e6:  # the terms fall a thousandfold each, and bound the remainder (DLMF 15.12.3)
        return reference(
            lambda z: sum(mpmath.rf(a, n) * mpmath.rf(b, n) / mpmath.rf(c, n) * z**n / mpmath.fac(n) for n in range(9))
        )(z)
    if a == round(a) and a < 0:
        return reference(lambda z: mpmath.hyp2f1(a, b, c, z, maxprec=10**5), 400)(z)
    return proved(a, b, c, z)


@pytest.mark.parametrize("family", FAMILIES)
def test_families(family):
    method, point = FAMILIES[family]
    result, expected = evaluate(*point), exactly(*point)
    assert_close(result.value, expected)
    assert_close(hyp2f1(*point[:3], np.resize(point[3], 30_000))[: len(X)], expected)
    assert method in result.method
    assert Method.ARB not in result.method


@pytest.mark.parametrize("abc", [(2, 2.5, 30.25), (0.3, 14.5, 90), (-2.6, 3 + 4j, 50.5)])
def test_the_tail_next_to_the_circle_is_bounded_closely(abc):
    z = 1 - 1e-9
    result = hypufunc.expansions.maclaurin(*abc, z, terms=9, full_output=True)
    missed = abs(result.value - proved(*abc, z))
    assert missed <= result.error < 20 * missed


@pytest.mark.parametrize("name", ["log_hyp2f1", "hyp2f1_regularized", "hyp2f1_derivative", "log_hyp2f1_gradient"])
@pytest.mark.parametrize(
    "point", [(420.5, 3.5, 130.25, 0.9), (-160.3, 161.3, 1.5, 0.4 + 0.01j), (90.2, -75.1, 140, 2 - 1j)]
)
def test_the_relatives(name, point):
    assert coincidences.worst_error(getattr(hypufunc, name), point) <= coincidences.TOLERANCES[name]


@pytest.mark.parametrize("row", rows_of("methods/large.csv"), ids=lambda row: f"{row['source']}-{row['a']}")
def test_inputs_from_bug_reports(row):
    found = getattr(hypufunc, row["function"])(*point_of(row))
    assert_close(found, [complex(x) for x in row["true"].split()], coincidences.TOLERANCES[row["function"]])


@pytest.mark.parametrize("n", [1e3, 1e7, 1e12])
def test_a_binomial_sum_at_any_size(n):
    """F(2n, 1; n + 1; ½) = 2^(2n − 1) n B(n, n), by the symmetry of the incomplete beta function."""
    expected = reference(lambda n: 2 ** (2 * mpmath.mpf(n) - 1) * n * mpmath.beta(n, n))(n)
    assert_close(hyp2f1(2 * n, 1, n + 1, 0.5), expected)


def test_overflow_and_underflow_are_settled_by_a_bound():
    result = evaluate([3e7 + 0.5, 4e6], [2e7, 5e6 + 0.5], [0.5, 9.1e6], [0.3, -40])
    assert result.value.tolist() == [np.inf, 0]
    assert (result.method == Method.RANGE_BOUND).all()


def test_the_bound_leaves_the_edge_of_the_range_to_others():
    z = np.linspace(0.2, 0.3, 41)
    expected = proved(500.5, 510.25, 1.5, z)
    assert 0 < np.isinf(expected).sum() < len(z)
    assert_close(hyp2f1(500.5, 510.25, 1.5, z[:, None] + np.zeros(2))[:, 0], expected)


def test_a_log_likelihood_and_its_slopes_where_f_overflows():
    """F(a, b; b; z) = (1 − z)^(−a)."""
    a, z = 3e5 + 0.5, 0.75
    da, db, dc, dz = log_hyp2f1_gradient(a, 2.5, 2.5, z)
    assert_close(
        [log_hyp2f1(a, 2.5, 2.5, z), da, dz, db], [-a * np.log(1 - z), -np.log(1 - z), a / (1 - z), -dc], 1e-11
    )


def test_the_slopes_of_a_logarithm_that_is_not_there():
    assert np.isnan(log_hyp2f1_gradient(-1, 4, 1.5, 0.5)).all()  # F < 0
    assert np.isinf(log_hyp2f1_gradient(-1, 4, 2, 0.5)).all()  # F = 0


def test_differences_do_not_mistake_the_rounding_of_a_tiny_excess_over_1_for_a_slope():
    a, b, c = 148.5, 1.9999999991102972, -71.00001859345215
    z = np.r_[6.3903723318446476e-37, np.geomspace(1e-45, 1e-25, 40)]
    expected = [b * z / c, a * z / c, -a * b * z / c**2, a * b / c + 0 * z]
    assert_close(np.transpose([hypufunc.hyp2f1_gradient(a, b, c, x) for x in z]), np.array(expected), 1e-11)
