"""The direct path: what it serves is right and within its estimate, and what it declines still gets its value."""

import itertools

import numba
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from reference import assert_close, proved, true

from hypufunc import Method, evaluate, hyp2f1
from hypufunc._routing.watching import by_direct_path

#: A point for each line, and the method that must serve it.
LINES = [
    ((0, 2.5, -1.5, 7.0), Method.EXACT),
    ((1.5, 2.5, 3.5, 0.0), Method.EXACT),
    ((3, 2.5, 2.5, -40.0), Method.EXACT),
    ((-1.5, 2.5, -1.5, 0.99), Method.EXACT),
    ((0.3, 2.5, 2.5, -40.0), Method.EXACT),
    ((-5, 2.5, 1.25, -9.0), Method.MACLAURIN),
    ((5, 2.3, 3, 0.97), Method.SHORT_SERIES),
    ((-14, 15.5, 1.25, 0.41), Method.POLYNOMIAL),
    ((1.2, 2.1, -3.4, 0.5), Method.MACLAURIN),
    ((1.2, 2.1, 3, -1.5), Method.PFAFF),
    ((0.5, 0.5, 1, 0.9), Method.FOURTH_ROOT),
    ((1, 2, 3.5, -20.0), Method.FOURTH_ROOT),
    ((1.2, 2.1, 3, 0.999), Method.CONFORMAL_AT_ONE),
    ((1.2, 2.4, 3, -1e4), Method.CONFORMAL_AT_INFINITY),
    ((0.5, 0.5, 1, 1 - 1e-12), Method.CONFORMAL_AT_ONE),
    ((1, 2 + 1e-9, 3.5, -1e4), Method.CONFORMAL_AT_INFINITY),
]


def served(points, is_complex):
    """Those of the points, with their values and errors."""
    results, codes = by_direct_path(points, is_complex)
    return np.array(points, complex)[codes > 0].T, results.value[codes > 0, 0], results.error[codes > 0, 0]


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(("point", "method"), LINES, ids=str)
def test_each_line(point, method, is_complex):
    *parameters, z = point
    point = *parameters, z + 1e-3j * z * (1 - z) if is_complex else z
    results, (code,) = by_direct_path([point], is_complex)
    assert code == method
    assert hyp2f1(*point) == evaluate(*point).value == results.value[0, 0]
    assert abs(hyp2f1(*point) - true(*point)) <= results.error[0, 0] < 1e-13 * abs(true(*point))


@pytest.mark.parametrize("is_complex", [False, True])
def test_the_estimate_holds_where_parameters_tie_and_z_is_next_to_a_singular_point(is_complex):
    rng, count = np.random.default_rng(0), 1500

    def near(whole):
        return whole + rng.choice([0, -1, 1], count) * 10 ** rng.uniform(-16, 0, count)

    a, b, c = rng.uniform(-1, 1, (3, count)) * rng.choice([2, 6, 40], count)
    whole, tie = rng.integers(-5, 6, count), rng.integers(6, size=count)
    a, b = np.where(tie == 0, near(whole), a), np.where(tie == 1, near(a + whole), b)
    c = np.choose(tie, [c, c, near(whole), near(a + b + whole), near(b + whole), near(2 * b)])
    turn = np.exp(2j * np.pi * rng.random(count)) if is_complex else rng.choice([-1, 1], count)
    z = rng.choice([0, 0, 1], count) + turn * 10 ** (rng.uniform(-1, 1, count) * rng.choice([0.5, 2, 15], count))
    points, values, errors = served(np.c_[a, b, c, z], is_complex)
    assert len(values) > count / 3
    is_off_cut = (points[3].imag != 0) | (points[3].real < 1)
    expected = proved(*points[:, is_off_cut])
    assert (abs(values[is_off_cut] - expected) <= errors[is_off_cut] + 2**-53 * abs(expected)).all()


def test_the_estimate_holds_where_the_roundings_of_two_gamma_functions_line_up():
    point = 0.12009371142096979, -11.638535582770421, 1.7073816777828301, 0.8106380409510578
    _, (value,), (error,) = served([point], False)
    assert abs(value - true(*point)) <= error


@pytest.mark.parametrize("parameters", [(1.2, 2.1, 3), (0.5, 0.5, 1), (0.5, 2, 2), (0.3, 2, 2), (3.3, 0.4, 1.3)])
def test_the_sign_of_a_zero_picks_the_side_of_the_cut(parameters):
    z = [complex(x, zero) for x in (1.001, 1.5, 3, 1e5) for zero in (0.0, -0.0)]
    points, values, _ = served([(*parameters, x) for x in z], True)
    assert len(values) == len(z)
    assert_close(values, true(*parameters, points[3]))


@pytest.mark.parametrize(
    "point",
    [
        (1.5, 2.5, -3, 0.1),
        (-2, 2.5, -3, 0.1),
        (0, 2.5, 0, 0.1),
        (1e-40, 2.5, 3, 0.1),
        (1.5, 49, 3, 0.01),
        (0, np.nan, 3, 0.1),
        (0, 2, 3, np.inf),
        (0, 2, 3, np.nan),
        (1.5, 2.5, 5.2, 1),
        (1.5, 2.5, 2.5, 3),
        (-1, 2, 1, 0.5),
        (40, 2.5, 2.5, -1e20),
    ],
    ids=str,
)
def test_it_declines_poles_zeros_limits_and_what_is_out_of_its_domain(point):
    assert by_direct_path([point], False)[1] == 0


@pytest.mark.parametrize("kind", [float, np.float32])
def test_declined_points_return_to_their_places(kind):
    """In every pattern, through strides, and in place."""
    easy, hard = (1.25, 2.5, 3.125, -0.5), (20.5, -12.25, 3.125, 0.625)
    assert by_direct_path([easy, hard], False)[1].astype(bool).tolist() == [True, False]
    alone = {point: hyp2f1(*map(kind, point)) for point in (easy, hard)}
    assert_close(list(alone.values()), true(*np.transpose(list(alone))), max(1e-13, np.finfo(kind).eps))
    for points in itertools.product([easy, hard], repeat=4):
        a, b, c, z = np.array(points, kind).T
        assert_array_equal(evaluate(a, b, c, z).method, [evaluate(*point).method for point in points])
        assert_array_equal(hyp2f1(a, b, c, z, out=z), [alone[point] for point in points])


@pytest.mark.parametrize("rtol", [1e-15, 1e-10, 1e-3])
def test_other_tolerances(rtol):
    for point, _ in LINES:
        result = evaluate(*point, rtol=rtol)
        assert abs(result.value - true(*point)) <= result.error <= rtol * abs(result.value)


@pytest.mark.parametrize("turn", [1, 1j, np.exp(0.3j), 1 + 2.0**-20 * 1j])
def test_no_floating_point_flag_is_left(turn):
    """Ordinary points go without saving the flags. These are at the edges of that class, and beyond them."""
    rng, count = np.random.default_rng(0), 30_000
    sizes = [0, 2.0**-20, 0.5, 1, 1 + 2.0**-52, 2, 3.3, 7.75, 19, 19.3, 20 - 2.0**-48, 20, 47.5, 1e-25]
    a, b, c = rng.choice(sizes, (3, count)) * rng.choice([-1, 1], (3, count))
    z = rng.choice([2.0**-20, 1e-3, 0.3, 0.74, 0.9, 1 - 2.0**-11.9, 2.9, 40, 2.0**11, 1e-200, 1e25], count)
    z = z * rng.choice([-1, 1], count) * turn
    points, expected, _ = served(np.c_[a, b, c, z], np.iscomplexobj(z))
    assert len(expected) > count / 4
    in_numba = numba.vectorize(lambda a, b, c, z: hyp2f1(a, b, c, z))
    with np.errstate(all="raise"):
        assert_array_equal(in_numba(*points[:3].real, points[3] if np.iscomplexobj(z) else points[3].real), expected)
