"""The ends of the range, vast exponents and z = 1: each result is right, or else nan with a warning."""

import math

import mpmath
import numpy as np
import pytest
from reference import assert_close, point_of, reference, rows_of

import hypufunc
from hypufunc import AccuracyWarning, hyp2f1, hyp2f1_gradient, hyp2f1_regularized, log_hyp2f1, log_hyp2f1_gradient
from hypufunc._proof import arb


@pytest.mark.parametrize("length", [1, 41])
@pytest.mark.parametrize("row", rows_of("routing/extremes.csv"), ids=lambda row: row["kind"])
def test_known_values(row, length):
    *parameters, z = point_of(row)
    expected = np.array([complex(x) for x in row["true"].split()])
    found = np.reshape(getattr(hypufunc, row["function"])(*parameters, [z] * length), (len(expected), -1))[:, 0]
    assert_close(found, expected, 1e-11 if len(expected) > 1 else 1e-13)
    assert (found == expected)[np.isinf(expected)].all()


@pytest.mark.parametrize("c", [1e9, 1e14, 3e15, 1e17, 1e25])
def test_exponents_that_cancel(c):
    """F(1, 1; c; −c/x) tends to x e^x E1(x) (DLMF 6.11.2), and is within x/c of it."""
    x = np.array([0.5, 1, 4])
    assert_close(hyp2f1(1, 1, c, -c / x), reference(lambda x: x * mpmath.exp(x) * mpmath.e1(x))(x), 1e-13 + 4 / c)


@pytest.mark.parametrize("a", [3e14, 2e15, 7e16, 1e18, 1e30, 1e80, 1e305])
@pytest.mark.parametrize("z", [0.2, -0.7])
def test_a_vast_power(a, z):
    """F(a, b; b; z) = (1 − z)^(−a)."""
    for b in (2.5, a):
        assert_close(log_hyp2f1(a, b, b, z), -a * math.log1p(-z))
        assert hyp2f1(a, b, b, z) == (math.inf if z > 0 else 0)


@pytest.mark.parametrize("a", [3e14, 2e15, 7e16, 1e18, 1e30, 1e80])
@pytest.mark.parametrize("z", [0.2, -0.7, -1e40])
def test_the_slopes_of_a_vast_power(a, z):
    assert_close(log_hyp2f1_gradient(a, a, a, z), np.array([-1, -1, 1, 0]) * math.log1p(-z) + [0, 0, 0, a / (1 - z)])


@pytest.mark.parametrize("a", [3e9, 3e14, 2e15, 1e18, 1e30, 1e80])
@pytest.mark.parametrize("z", [5e-67, -2e-30, 7e-17, 1e-9 - 1e-9j, 0.02, -0.021, -9e22])
def test_a_vast_power_and_its_slopes_need_no_proof(a, z, monkeypatch):
    """A sampler's a + 1 is a itself from 2^53 on. In Arb, each row of its likelihood would take milliseconds."""
    if isinstance(z, complex):
        a = min(a, 1e9)  # The phase of a vast complex power is out of any kernel's reach.
    monkeypatch.setattr(arb.Point, "ball", lambda _: pytest.fail("Arb was asked"))
    logarithm = complex(mpmath.log1p(-z))
    assert_close(log_hyp2f1(a, a, a, z), -a * logarithm)
    assert_close(log_hyp2f1_gradient(a, a, a, z), [-logarithm, -logarithm, logarithm, a / (1 - z)], 1e-11)


@pytest.mark.parametrize(("a", "b", "z"), [(4.5e81, 3.5e61, 1e-29), (7e56, 7e56 - 2.0**140, 7e-36), (1e30, 1e29, -0.5)])
def test_the_slopes_of_a_vast_power_with_an_exponent_of_its_own(a, b, z):
    """By Pfaff's transformation the slope in a is the sum of −(b)_n y^n / ((a)_n n), and here (b + n)/(a + n) = b/a."""
    in_a = math.log1p(-b / a * z / (z - 1))
    assert_close(log_hyp2f1_gradient(a, b, a, z), [in_a, -math.log1p(-z), -in_a, b / (1 - z)], 1e-11)


@pytest.mark.parametrize("a", [-99.4981891692647, -700.25, 31.5])
@pytest.mark.parametrize("z", [1 + 7e-98j, 1 - 2.0**-52, -1e200])
def test_the_slopes_of_a_power_that_is_dwarfed_by_any_step_in_c(a, z):
    assert_close(log_hyp2f1_gradient(a, a, a, z), np.array([-1, -1, 1, 0]) * np.log(1 - z) + [0, 0, 0, a / (1 - z)])


def test_a_vast_factor_does_not_cancel_a_vast_power_in_silence():
    """(1 − z)^(−c)/Γ(c) is within range, and the exponent of each has lost digits."""
    a, z = 2.0**56, 0.5
    c = float(mpmath.findroot(lambda c: mpmath.loggamma(c) / a - mpmath.log(2), (1e15, 2e15), solver="anderson"))
    with pytest.warns(AccuracyWarning):
        assert math.isnan(hyp2f1_regularized(a, c, c, z))


@pytest.mark.parametrize(
    ("a", "b", "c", "z", "limit"),
    [
        (1.5, 2.5, -2, -math.inf, 0),
        (-0.5, 2.5, -2, -math.inf, math.inf),
        (-0.5, 2.5, -1, -math.inf, -math.inf),
        (-3, 2.5, -2, -math.inf, math.inf),
        (-3, 2.5, -2, math.inf, -math.inf),
        (-1, 2.5, -2, -math.inf, 0),
    ],
)
def test_the_regularized_function_at_a_pole_and_infinite_z(a, b, c, z, limit):
    assert hyp2f1_regularized(a, b, c, z) == limit
    far = reference(lambda z: mpmath.hypercomb(lambda c: [([], [], [], [c], [a, b], [c], z)], [c]))(np.sign(z) * 1e40)
    assert abs(far) < 1e-15 if limit == 0 else far.real * np.sign(limit) > 1e15


@pytest.mark.parametrize("abc", [(-4, 2.5, -1.75), (-3, -5, -9.5), (1.5, 0.25, 4), (2.5, 3, 5.5 + 1e-9), (7, -2.5, 6)])
def test_the_partials_at_one_that_exist(abc):
    a, b, c = abc

    def closed_form(a, b, c, degree_of=None):
        if degree_of is None:
            return mpmath.gammaprod([c, c - a - b], [c - a, c - b])
        n, other = (-a, b) if degree_of == 0 else (-b, a)
        return mpmath.rf(c - other, n) / mpmath.rf(c, n)

    for k, found in enumerate(hyp2f1_gradient(*abc, 1.0)[:3]):
        ends = [j for j in (0, 1) if j != k and abc[j] <= 0 and abc[j] == round(abc[j])]
        if c - a - b <= 0 and not ends:
            assert found == math.inf
            continue
        with mpmath.workdps(60):
            orders = [int(j == k) for j in range(3)]
            expected = mpmath.diff(lambda *x: closed_form(*x, *ends[:1]), abc, orders)  # noqa: B023
        assert_close(found, complex(expected), 1e-11)


def test_the_partials_of_a_polynomial_that_ends_before_its_pole():
    """Each parameter in turn is moved, while another still ends the sum."""

    def total(a, b, c, z):
        terms = (mpmath.rf(a, n) * mpmath.rf(b, n) / mpmath.rf(c, n) * z**n / mpmath.fac(n) for n in range(29))
        return mpmath.fsum(terms)

    point = -25, -28, -50, 3.25
    with mpmath.workdps(80):
        expected = [float(mpmath.diff(total, point, [int(j == k) for j in range(4)])) for k in range(4)]
    assert_close(hyp2f1_gradient(*point), expected, 1e-11)
