"""The second derivatives that every framework shares."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from reference import precise
from slopes import COMPLEX_A, COMPLEX_Z, OVERFLOWS, POLYNOMIAL, REAL

from hypufunc import AccuracyWarning
from hypufunc._frameworks import hessian as module
from hypufunc._frameworks.complex_steps import by_complex_steps
from hypufunc._frameworks.entries import Entries
from hypufunc._frameworks.second_differences import by_second_differences
from hypufunc._proof import second_partials as proof
from hypufunc._proof.refusal import Refusal

PAIRS = [(i, j) for i in range(4) for j in range(i, 4)]
both = pytest.mark.parametrize("log", [False, True])


def hessian(*point, log, pairs=PAIRS):
    return module.hessian([np.asarray(x) for x in point], pairs, log)


def true(point, log, pairs=PAIRS):
    side = complex(point[3]).imag

    def function(a, b, c, z):
        value = precise(a, b, c, z if side or z.real < 1 else z + np.copysign(1e-80, side) * 1j)
        return mpmath.log(value) if log else value

    with mpmath.workdps(40):
        orders = [[pair.count(k) for k in range(4)] for pair in pairs]
        return np.array([complex(mpmath.diff(function, point, order, h=mpmath.mpf(2) ** -100)) for order in orders])


@both
@pytest.mark.parametrize(
    "point",
    [
        REAL,
        COMPLEX_Z,
        COMPLEX_A,
        (1.2, 2.1, 3.0, complex(2, 0.0)),
        (1.2, 2.1, 3.0, complex(2, -0.0)),
        (1.2, 2.1, 3.0, 1e-12),
        (1.2, 2.1, 3.0, 1 - 1e-12),
        (1.2, 2.1, 3.0, -1e12),
        (1.2, 2.1, 7.0, 1.0),
        (1.2, 2.1, -4 + 1e-11, 0.01),
        (-2.0, -3.0, 1.5, 0.3),
        (1e-9, 2.1, 3.0, 0.6),
        (301.2, 1.6, 302.2, 0.5),
        # Next to a zero of F, where a step's own error shows.
        (136.3213430707927, -0.1622523245380164, -3.162353759783434, -2.193765524358972),
        # c − a − b is near an integer, and the slope of a tail is a hundred times the tail.
        (-18.682019397055218, -0.3009046398378757, -17.961675336038148, 0.9769954863079299),
        # The imaginary part of F changes by more than its size within a step.
        (1 + 1.3731370074033526j, -7.689359264475048e-10, 2.0, 4.080114097989677 + 2.0345873657047547e-05j),
    ],
)
def test_against_mpmath(point, log):
    assert_allclose(hessian(*point, log=log), true(point, log), rtol=1e-8)


@both
@settings(max_examples=25)
@given(
    st.floats(0.01, 20),
    st.floats(0.01, 20),
    st.floats(0.01, 20),
    st.floats(0.01, 0.99),
)
def test_the_ways_agree_where_they_serve(log, a, b, c, z):
    point, served = (a, b, c, z), 0
    for way in by_complex_steps, by_second_differences:
        with np.errstate(all="ignore"):
            way(entries := Entries([np.array([x]) for x in point], PAIRS, log))
        pairs = [pair for pair in PAIRS if not entries.is_open[pair]]
        assert_allclose([entries.values[x][0] for x in pairs], proof.entries(point, pairs, True, log), rtol=1e-8)
        served += len(pairs)
    assert served


@both
def test_ordinary_points_need_no_arb_and_few_differences(log, monkeypatch):
    rng, left = np.random.default_rng(0), []
    a, b, c = rng.uniform(0.1, 5, (3, 1000))
    z = rng.uniform(-3, 1, 1000)

    def counted(entries):
        left.append(entries.open_points().size)
        by_second_differences(entries)

    monkeypatch.setattr(module, "by_second_differences", counted)
    monkeypatch.delattr(proof, "entries")
    hessian(a, b, b + c, z, log=log)
    assert sum(left) < 50


def test_broadcasting_across_batches():
    """log F is −a log(1 − z)."""
    a, z = np.array([[0.5], [3.0]]), np.linspace(-2, 0.9, 5000)
    in_az, in_zz = hessian(a, 2.0, 2.0, z, log=True, pairs=[(0, 3), (3, 3)])
    assert_allclose(in_az, np.broadcast_to(1 / (1 - z), (2, 5000)), rtol=1e-8)
    assert_allclose(in_zz, a / (1 - z) ** 2, rtol=1e-8)
    assert hessian(a, 2.0, 2.0, z[:0], log=True).shape == (10, 2, 0)


def test_zeros_are_exact():
    assert hessian(1.5, 2.0, 2.0, 0.5, log=True, pairs=[(0, 0)]) == 0
    assert_allclose(hessian(1.0, 2.0, 4.0, 0.0, log=False), [0, 0, 0, 0.5, 0, 0, 0.25, 0, -0.125, 0.6], rtol=1e-8)
    assert_allclose(hessian(0.0, 2.0, 3.0, 0.5, log=False)[4:], 0)


def test_where_the_value_overflows():
    assert_allclose(hessian(*OVERFLOWS, log=True), true(OVERFLOWS, True), rtol=1e-8)
    signs = [float(mpmath.sign(mpmath.diff(mpmath.hyp2f1, OVERFLOWS, [x.count(k) for k in range(4)]))) for x in PAIRS]
    assert hessian(*OVERFLOWS, log=False).tolist() == [sign * np.inf for sign in signs]


def test_an_entry_that_does_not_exist_is_inf():
    entries = hessian(*POLYNOMIAL, log=False)
    assert np.isinf(entries[:4]).all()
    assert_allclose(entries[4:], true(POLYNOMIAL, False, PAIRS[4:]).real, rtol=1e-8)
    for point in (-2.0, -2.0, -3.0, 0.5), (-2.0, -3.0, 3.0, 2.0):
        assert np.isinf(hessian(*point, log=False)).tolist() == [pair == (0, 1) for pair in PAIRS]
    assert np.isinf([hessian(1.0, 2.0, -3.0, 0.5, log=False), hessian(-1.0, 2.0, 1.0, 0.5, log=True)]).all()


def test_no_logarithm_and_no_input_give_a_quiet_nan():
    assert np.isnan(hessian(-1.0, 2.0, 1.0, [0.9, np.nan], log=True)).all()


@both
def test_at_one_a_derivative_in_z_may_diverge(log):
    assert np.isposinf(hessian(1.2, 2.1, 4.8, 1.0, log=log)).tolist() == [pair == (3, 3) for pair in PAIRS]
    assert np.isinf(hessian(-2.0, 2.5, 1.2, 1.0, log=log)).tolist() == [pair == (0, 3) for pair in PAIRS]


def test_a_refused_gradient_warns():
    with pytest.warns(AccuracyWarning, match="beyond reach"):
        assert np.isnan(hessian(1e200, -1e200, 0.7, 0.5 + 0.8j, log=False)).all()


def test_refused_entries_warn_once_and_are_tried_once(monkeypatch):
    tried = []

    def refuse(point, **_):
        tried.append(point)
        raise Refusal("it is too hard")

    monkeypatch.setattr(proof, "entries", refuse)
    with pytest.warns(AccuracyWarning, match=r"log_hyp2f1\(1.5, 2.0, 2.0, 0.5\) is nan: it is too hard") as caught:
        entries = hessian(1.5, 2.0, 2.0, [0.5, 0.25, 0.5], log=True)
    assert (len(caught), len(tried)) == (1, 2)
    assert np.isnan(entries).tolist() == [[pair == (0, 0)] * 3 for pair in PAIRS]
