import pickle

import dask.array
import mpmath
import numba
import numpy as np
import pandas
import pytest
import xarray
from numpy.testing import assert_allclose, assert_array_equal
from reference import ABC, CORNER, assert_close, on_cut, on_plane, proved, reference, true

from hypufunc import Method, Result, expansions, regions

NAMES = expansions.__all__
CONNECTIONS = ["one_minus_z", "inverse_z", "inverse_one_minus_z", "one_minus_inverse_z", "buhring"]
Z = on_plane(np.random.default_rng(0), 3000)


def inside(name, rho=0.6, **options):
    return Z[regions.mask(name, Z, rho, **options)][:12]


def assert_honest(result, expected, rtol):
    assert_close(result.value, expected, rtol)
    assert (abs(result.value - expected) <= result.error).all()
    assert np.median(result.error / abs(expected)) < rtol


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("abc", [ABC, (1.3, 2, 4), (-1.6, 0.7, -2.3), (0.5 - 1j, 0.25j, 1.5 + 0.5j)], ids=str)
def test_each_converges_in_its_region(name, abc):
    result, expected = getattr(expansions, name)(*abc, inside(name), full_output=True), true(*abc, inside(name))
    if name in ("three_point", "multi_point") and abc[2] == -2.3:
        # With c − b = −3 the means magnify the coefficients' rounding. The error must own up to it.
        assert (abs(result.value - expected) <= result.error).all()
        assert (result.error < 1e-4 * abs(expected)).all()
    else:
        assert_honest(result, expected, 1e-10)
    assert set(result.method_name) == {name}


@pytest.mark.parametrize("name", CONNECTIONS)
@pytest.mark.parametrize("abc", [(1, 2, 3), (0.5, 0.5, 1), (2.5, 0.5, 1), (0.7, 2.7 + 1e-11, 5.4 - 1e-7)], ids=str)
def test_integer_differences_need_no_limit(name, abc):
    expansion, z = getattr(expansions, name), inside(name, 0.5)
    assert_honest(expansion(*abc, z, full_output=True), true(*abc, z), 1e-11)
    assert_close(expansion(*abc, z, terms=80), true(*abc, z), 1e-11)


@pytest.mark.parametrize("name", CONNECTIONS)
def test_both_sides_of_the_cut(name):
    z = on_cut(np.random.default_rng(1), 60)
    z = z[regions.mask(name, z, 0.7)]
    assert_close(getattr(expansions, name)(*ABC, z), true(*ABC, z), 1e-11)


@pytest.mark.parametrize("centre", [0, 1, 0.3, 0.5 + 0.5j, -0.4 - 0.8j, 1.6 + 0.2j])
@pytest.mark.parametrize(("name", "option"), [("one_point", "w"), ("buhring", "z0")])
def test_any_centre(name, option, centre):
    z = inside(name, 0.7, **{option: centre})
    assert_close(getattr(expansions, name)(*ABC, z, **{option: centre}), true(*ABC, z), 1e-11)


def test_gamma_factors_may_overflow_on_their_own():
    assert_close(expansions.inverse_z(1.5, 200.25, 190.5, -5e3), true(1.5, 200.25, 190.5, -5e3), 1e-11)


def test_terms_are_summed_exactly_wherever_z_is():
    def partial_sum(n):
        return sum(mpmath.rf(1.2, k) * mpmath.rf(2.1, k) / mpmath.rf(3, k) * 5**k / mpmath.fac(k) for k in range(n))

    result = expansions.maclaurin(*ABC, 5, terms=np.arange(9), full_output=True)
    assert_close(result.value, reference(partial_sum)(np.arange(9)))
    assert result.terms.tolist() == list(range(9))


@pytest.mark.parametrize("name", NAMES)
def test_the_error_falls_at_the_rate(name):
    z = inside(name, 0.5)[0]
    last = int(-18 / np.log(regions.rate(name, z)))
    errors = abs(getattr(expansions, name)(0.4, 0.9, 1.6, z, terms=[0, last]) - true(0.4, 0.9, 1.6, z))
    assert errors[0] == abs(true(0.4, 0.9, 1.6, z))
    assert 1e-4 < errors[1] / errors[0] / regions.rate(name, z) ** last < 1e2


@pytest.mark.parametrize("name", NAMES)
def test_outside_the_region_there_is_nan(name):
    z = np.r_[Z, 50, np.nan]
    result = getattr(expansions, name)(*ABC, z[~(regions.rate(name, z) < 1)], full_output=True)
    assert np.isnan(result.value).all()
    assert (result.method == Method.NONE).all()


@pytest.mark.parametrize(("name", "nodes"), [("one_point", [0.5]), ("two_point", [1, 0]), ("three_point", [0, 0.5, 1])])
def test_the_papers_series_are_multi_point_series(name, nodes):
    terms = np.arange(1, 9)
    expected = getattr(expansions, name)(*ABC, CORNER, terms=terms)
    assert_close(expansions.multi_point(*ABC, CORNER, nodes=nodes, terms=terms), expected)
    assert_allclose(regions.rate("multi_point", Z, nodes=nodes), regions.rate(name, Z))


@pytest.mark.parametrize("nodes", [8, 16, [0, 1 / 3, 2 / 3, 1]])
def test_many_nodes(nodes):
    z = CORNER if isinstance(nodes, list) else -20
    assert_honest(expansions.multi_point(*ABC, z, nodes=nodes, full_output=True), true(*ABC, z), 1e-11)


def test_options_broadcast():
    result = expansions.one_point(*ABC, [-0.4, 0.2j], w=[[0.5], [0.3]], rtol=[[[1e-3]], [[1e-12]]], full_output=True)
    assert result.value.shape == (2, 2, 2)
    assert (result.terms[0] < result.terms[1]).all()
    assert_close(result.value[0], true(*ABC, [-0.4, 0.2j]), 1e-3)


def test_scalars_give_scalars():
    assert type(expansions.conformal(1, 2, 3, 0)) is np.complex128
    assert isinstance(expansions.pfaff(1, 2, 3, 0.1, full_output=True), Result)
    assert_close(expansions.one_minus_z(1, 1, 3, 1), 2)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(("two_point", {"terms": bad}) for bad in (-1, 2.5, 10_001, "3", np.nan, True, [1, [2]])),
        *(("pfaff", {"rtol": bad}) for bad in (0, 1, np.nan, None, 1j)),
        *(("multi_point", {"nodes": bad}) for bad in (0, 17, 2.5, [], [0.5, 0.5], [0, 2], [np.nan], "ab")),
        ("multi_point", {"terms": 1001}),
        ("one_point", {"w": np.inf}),
        ("buhring", {"z0": "half"}),
    ],
    ids=str,
)
def test_a_bad_option_is_named(name, options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must"):
        getattr(expansions, name)(*ABC, 0.1, **options)


def test_rates_at_the_exceptional_point():
    expected = {"buhring": 3**-0.5, "one_point": 3**-0.5, "two_point": 1 / 4, "three_point": 1 / 18}
    expected |= {"conformal": 2 - 3**0.5, "fourth_root": np.tan(np.pi / 24), "multi_point": 1 / 97}
    assert_allclose([regions.rate(name, CORNER) for name in NAMES], [expected.get(name, 1) for name in NAMES])


def test_best():
    assert regions.best([0.01, 1.01, 1e3j, np.nan], ["maclaurin", "one_minus_z", "inverse_z"]).tolist() == [
        "maclaurin",
        "one_minus_z",
        "inverse_z",
        "none",
    ]
    assert regions.best(CORNER) == "multi_point"


@pytest.mark.parametrize(
    ("call", "word"),
    [
        (lambda: regions.rate("taylor", 0), "name"),
        (lambda: regions.rate("pfaff", 0, w=1), "'w'"),
        (lambda: regions.mask("pfaff", 0, rho=-1), "rho"),
        (lambda: regions.best(0, []), "methods"),
    ],
)
def test_regions_name_a_bad_argument(call, word):
    with pytest.raises(ValueError, match=word):
        call()


@pytest.mark.parametrize("name", NAMES)
def test_the_estimate_holds_next_to_the_poles_of_c(name):
    rng = np.random.default_rng(7)
    z = np.resize(inside(name, 0.7), 80)
    a, b = rng.integers(-4, 5, 80) + rng.choice([0, 4e-15, 0.3], 80), rng.uniform(-40, 40, 80)
    c = -rng.integers(40, size=80) + rng.choice([-0.5, 0.5], 80) * 10 ** rng.uniform(-13, 0, 80)
    result = getattr(expansions, name)(a, b, c, z, full_output=True)
    assert not (abs(result.value - proved(a, b, c, z)) > result.error + 2e-16 * abs(result.value)).any()
    assert np.isfinite(result.error).mean() > 0.5
    assert result.terms.max() < 2000  # no sum runs on through its own noise


@pytest.mark.parametrize("name", NAMES)
def test_a_front_is_its_ufunc_with_defaults(name):
    front, z = getattr(expansions, name), np.resize(inside(name, 0.6), 70)
    option = {"buhring": [0.5], "one_point": [0.5], "multi_point": [4]}.get(name, [])
    expected, out = front(*ABC, z, full_output=True).value, np.zeros(70, complex)
    assert isinstance(front.ufunc, np.ufunc)
    assert pickle.loads(pickle.dumps((front, front.ufunc))) == (front, front.ufunc)
    assert_array_equal(front.ufunc(*ABC, z, np.inf, 1e-13, *option), expected)
    assert front(*ABC, z, out=out, where=np.arange(70) < 5) is out
    assert_array_equal(out[5:], 0)
    assert_close(out[:5], expected[:5])


@pytest.mark.parametrize("wrap", [pandas.Series, xarray.DataArray, lambda z: dask.array.from_array(z, 4)])
@pytest.mark.parametrize(("name", "options"), [("two_point", {"terms": 30}), ("multi_point", {"nodes": [0, 0.5, 1]})])
def test_array_libraries_keep_their_type(wrap, name, options):
    z = inside("two_point", 0.3)[:9]
    result = getattr(expansions, name)(*ABC, wrap(z), **options)
    assert type(result) is type(wrap(z))
    assert_close(np.asarray(result), true(*ABC, z))


@pytest.mark.parametrize("bad", [(-1, 1e-13, 4), (2.5, 1e-13, 4), (1001, 1e-13, 4), (3, 0, 4), (3, 1e-13, 17)], ids=str)
def test_the_ufunc_checks_its_arguments_too(bad):
    with pytest.raises(ValueError, match="must be"):
        expansions.multi_point.ufunc(*ABC, 0.1, *bad)


def test_the_number_of_nodes_broadcasts_in_the_ufunc():
    expected = [expansions.multi_point(*ABC, CORNER, nodes=nodes, terms=2) for nodes in (2, 5, 5, 3)]
    assert_array_equal(expansions.multi_point.ufunc(*ABC, CORNER, 2, 1e-13, [2, 5, 5, 3]), expected)


def test_sums_longer_than_the_coefficients_that_are_kept():
    z = np.linspace(0.8, 0.92, 40)
    assert_close(expansions.maclaurin(*ABC, z), true(*ABC, z))
    assert_close(expansions.two_point(*ABC, z - 5.35), true(*ABC, z - 5.35), 1e-12)


def test_inside_numba():
    one_point, two_point = expansions.one_point, expansions.two_point

    def calls(z):
        return (
            two_point(1.2, 2.1, 3, z),
            two_point(1.2, 2.1, 3, z, terms=4),
            one_point(1.2, 2.1, 3, z, rtol=1e-4, w=0.6),
        )

    z = np.array([CORNER, -0.5])
    assert_array_equal(numba.njit(calls)(z), calls(z))


def test_moments_that_underflow_before_the_pole_of_c_leave_no_finite_error():
    """F overflows here, and the terms up to the pole add up to 1e-16."""
    assert expansions.two_point(533.98, -6487.42, -6489.97, -1.177 + 0.0166j, full_output=True).error == np.inf


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("two_point", (0.0707, 0.0533, 32.8, 1.919 - 0.106j)),
        ("two_point", (-122.43 + 134.03j, -3.357 + 181.58j, 189.7 - 6.24j, -0.744 + 0.605j)),
        ("three_point", (2.127, 34.23, -71.72, 0.9275 - 0.0127j)),
        ("three_point", (17.12454203651637, -1.5005777664894176e-07, -5.031869336387763, 0.30043708343271 + 7e-05j)),
        ("three_point", (-10.345384878943756, 6.99373704087126, 4.99373704087126, 1.23805664296735 + 0.05262957j)),
    ],
)
def test_the_estimate_holds_in_long_sums_and_where_a_step_cancels(name, point):
    result = getattr(expansions, name)(*point, full_output=True)
    assert not abs(result.value - true(*point)) > result.error


def test_a_factor_that_cancels_before_the_pole_of_c():
    point = 1, -1, -2 + 2e-16, 0.354 - 0.064j
    result = expansions.one_point(*point, w=2.4e-16 + 1.35e-16j, full_output=True)
    assert abs(result.value - true(*point)) <= result.error < 1e-10


def test_a_rate_that_is_rounded_below_one_bounds_no_tail():
    point = 1, 0.4628502163996949, 0.462850216399695, 1 + 1e-98j
    assert not expansions.multi_point(*point, full_output=True).error < np.inf
