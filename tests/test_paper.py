"""The plain kernels against mpmath, and against the tuned ones, with which they share no formula."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from reference import ABC, CORNER, assert_close, on_circle, on_cut, on_plane, output_of, start_python, true

from hypufunc import expansions, hyp2f1, paper, regions

SERIES = [
    ("maclaurin", {}),
    *(("buhring", {"z0": z0}) for z0 in (0.5, 0.4 + 0.6j)),
    *(("one_point", {"w": w}) for w in (0.5, 0.5 + 0.5j, 0.0, 1.0)),
    ("two_point", {}),
    ("three_point", {}),
]
each_series = pytest.mark.parametrize(("name", "options"), SERIES, ids=str)
#: Columns of a, b and c: the paper's, both signs, c = 2b where every other term is 0, and a polynomial.
SETS = np.array([ABC, (-0.7, 1.4, 2.3), (0.4, -0.3, -0.6), (1.3, 0.75, 1.5), (-3, 1.5, 2.25)]).T[:, :, None]
_rng = np.random.default_rng(24)
Z = np.r_[on_plane(_rng, 400), on_plane(_rng, 100) / 4, on_plane(_rng, 40) * 3, on_cut(_rng, 20), CORNER]


def run(name, options, a, b, c, z, terms=np.inf, rtol=1e-13):
    return getattr(paper, name)(a, b, c, z, terms, rtol, *map(complex, options.values()))


@each_series
def test_both_paths_and_mpmath_agree_over_the_region(name, options):
    z = Z[regions.mask(name, Z, 0.9, **options)]
    values = run(name, options, *SETS, z)
    assert_close(values, getattr(expansions, name)(*SETS, z, **options), 1e-11)
    assert_close(values, hyp2f1(*SETS, z), 1e-11)
    assert_close(values[:, ::25], true(*SETS, z[::25]), 1e-12)


@each_series
def test_both_paths_agree_term_by_term_even_outside_the_region(name, options):
    z, terms = np.r_[Z[:10], 1.5 + 0j, complex(1.5, -0.0)], np.arange(1, 9)
    sums = paper.partial_sums(name, *SETS, z, terms=8, **options)
    assert sums.shape == (5, 12, 8)
    assert_close(sums, getattr(expansions, name)(*SETS[..., None], z[:, None], terms=terms, **options), 1e-10)
    assert_array_equal(sums, run(name, options, *SETS[..., None], z[:, None], terms.astype(float)))


@each_series
def test_a_tolerance_gives_nan_outside_the_region(name, options):
    z = np.r_[Z, 0.5 + 0.1j][~regions.mask(name, np.r_[Z, 0.5 + 0.1j], 1.001, **options)]
    assert z.size
    assert np.isnan(run(name, options, *ABC, z)).all()


@each_series
def test_a_loose_tolerance_is_met_with_fewer_terms(name, options):
    z = Z[regions.mask(name, Z, 0.97, **options)]
    errors = abs(run(name, options, *SETS, z, rtol=1e-6) / hyp2f1(*SETS, z) - 1)
    assert 1e-9 < errors.max() < 1e-6


@each_series
def test_bad_input_gives_nan(name, options):
    with np.errstate(all="ignore"):
        assert np.isnan(run(name, options, *ABC, -0.6, np.array([-1, 2.5, np.nan, 1e18]))).all()
        assert np.isnan(run(name, options, *ABC, -0.6, rtol=np.array([0, -1, 1, np.nan]))).all()
        assert np.isnan(run(name, options, np.array([np.nan, np.inf, 1e300]), 2.1, 3.0, -0.6)).all()
        assert np.isnan(run(name, options, 1.2, 2.1, np.array([0.0, -3.0]), -0.6)).all()
        # Each divisor that can be 0, none of which may raise.
        assert run(name, options, *ABC, np.array([0, 0.5, 1, 2], complex), 3.0).shape == (4,)


@pytest.mark.parametrize("point", [(1.5, 2.5, -30 + 1e-9, 0.3), (1e-30, 20.0, 1.0, 0.95)], ids=str)
def test_small_terms_that_grow_again_do_not_end_the_sum(point):
    assert_close(run("maclaurin", {}, *point), true(*point), 1e-12)


def test_a_polynomial_ends_before_a_pole_of_c():
    a, b, c = np.array([(-2, 1.5, -3), (1.5, -2, -2), (-2.5, 0, -5), (-4, -1, -1)]).T[:, :, None]
    z = np.array([0.3, 1, 2.5, -20 + 13j])
    expected = [1 + z + 0.625 * z**2, 1 + 1.5 * z + 1.875 * z**2, z**0, 1 - 4 * z]
    assert_close(paper.hyp2f1(a, b, c, z), np.array(expected), 1e-14)
    for name, options in SERIES:
        with np.errstate(all="ignore"):
            values = run(name, options, a, b, c, z)
        assert (np.isnan(values) | (abs(values / expected - 1) < 1e-7)).all(), name


def test_a_pole_of_c_that_is_met_gives_nan():
    assert np.isnan(paper.hyp2f1([[1.2], [-4], [-3.5]], 2.5, -3, [0.3, 0.9, -5, 3 + 1j])).all()


def test_next_to_poles_and_ties_a_sum_is_right_or_nan():
    rng, n = np.random.default_rng(5), 600
    offsets = rng.choice([0, 1, -1], (3, n)) * 10 ** rng.uniform(-15, 0, (3, n))
    a, b, c = rng.integers(-8, 6, (3, n)) + offsets
    c = np.where(rng.random(n) < 0.3, b + rng.integers(-4, 2, n), c)
    z = rng.choice([0, 1], n) + 10 ** rng.uniform(-2, 1, n) * on_circle(rng, n)
    expected = hyp2f1(a, b, c, z)
    with np.errstate(all="ignore"):
        for values in paper.hyp2f1(a, b, c, z), *(run(name, options, a, b, c, z) for name, options in SERIES):
            is_served = ~np.isnan(values)
            assert is_served.sum() > 50
            assert_close(values[is_served], expected[is_served], 1e-6)


@pytest.mark.parametrize("c", [0.8, 0.8 + 1e-9])
def test_three_points_where_the_papers_z_n_vanishes(c):
    assert_close(run("three_point", {}, 1.2, 1.0, c, CORNER), true(1.2, 1.0, c, CORNER), 1e-12)


@pytest.mark.parametrize("name", ["two_point", "three_point"])
def test_long_sums_stay_in_range(name):
    assert_close(run(name, {}, *ABC, CORNER, 10_000.0), true(*ABC, CORNER), 1e-11)


def test_the_masked_pass_covers_the_plane():
    z = np.r_[Z, 1 + 10 ** np.linspace(-12, -1, 20) * on_circle(np.random.default_rng(0), 20), 0, -1e9, 1e30j]
    values = paper.hyp2f1(*SETS[:, :4], z)
    assert_close(values, hyp2f1(*SETS[:, :4], z), 1e-11)
    assert_close(values[:, ::20], true(*SETS[:, :4], z[::20]), 1e-11)
    assert_close(paper.hyp2f1(0.5, 0.7, 3, [1, 2]), true(0.5, 0.7, 3, [1, 2 + 0j]))


@pytest.mark.parametrize("b", [2.2, 2.2 + 1e-9])
def test_at_an_integer_difference_the_papers_series_take_over_from_buhrings(b):
    assert np.isnan(run("buhring", {"z0": 0.5}, 1.2, b, 3.0, -30.0))
    assert_close(paper.hyp2f1(1.2, b, 3, -30), true(1.2, b, 3, -30), 1e-11)


def test_what_the_masked_pass_cannot_serve_is_nan():
    assert np.isnan(paper.hyp2f1(1, 2, 3.5, [40 + 3j, np.nan, np.inf])).all()
    assert np.isnan(paper.hyp2f1(300.5, 200.2, 10.1, -0.9 + 2j))  # every sum cancels, and Γ overflows


def test_the_masked_pass_takes_terms_and_any_shape():
    assert_array_equal(
        paper.hyp2f1(*ABC, CORNER, terms=[1, 2, 3]), paper.partial_sums("three_point", *ABC, CORNER, terms=3)
    )
    assert paper.hyp2f1(*ABC, np.empty((0, 2))).shape == (0, 2)
    assert isinstance(paper.hyp2f1(*ABC, 0.5), complex)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: paper.hyp2f1(1j, 2, 3, 0.5), TypeError, "must be real"),
        (lambda: paper.hyp2f1(1, 2, 3, "half"), TypeError, "^z must"),
        (lambda: paper.hyp2f1(1, 2, 3, 0.5, rtol=0), ValueError, "^rtol"),
        (lambda: paper.hyp2f1(1, 2, 3, 0.5, terms=-1), ValueError, "^terms"),
        (lambda: paper.partial_sums("conformal", 1, 2, 3, 0.5, terms=3), ValueError, "^name"),
        (lambda: paper.partial_sums("two_point", 1, 2, 3, 0.5, terms=10**9), ValueError, "^terms"),
        (lambda: paper.partial_sums("two_point", 1, 2, 3, 0.5, terms=3, w=1), ValueError, "no option 'w'"),
    ],
)
def test_a_bad_argument_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_kernel_runs_inside_a_users_njit_and_guvectorize():
    @numba.guvectorize(["void(c16[:], c16[:])"], "(n)->()")
    def total(z, out):
        out[0] = paper.two_point(1.2, 2.1, 3.0, z, np.inf, 1e-13).sum()

    z = np.array([CORNER, -1])
    assert_close(total(z), true(*ABC, z).sum(), 1e-12)
    assert_close(numba.njit(lambda x: paper.one_point(1, 1, 2, x, np.inf, 1e-13, 0.5))(-1), np.log(2))


def test_it_is_imported_on_first_use_and_a_cached_kernel_runs_in_a_parallel_one(tmp_path):
    program = """
import sys, numba, numpy as np, hypufunc
assert "hypufunc.paper" not in sys.modules
kernel = hypufunc.paper.two_point
assert not kernel.types
twice = numba.vectorize(["c16(f8)"], target="parallel")(lambda z: 2 * kernel(1, 1, 2, z, np.inf, 1e-13))
print(twice(np.full(100, -1.0))[-1], kernel(1.0, 1.0, 2.0, np.float32(-1), np.inf, 1e-13))
"""
    stamps = []
    for _ in range(2):
        values = output_of(start_python(program, NUMBA_CACHE_DIR=tmp_path)).split()
        assert_close([complex(x) for x in values], [np.log(4), np.log(2)])
        stamps.append({path: path.stat().st_mtime_ns for path in tmp_path.rglob("paper.two_point*.nbc")})
    assert stamps[0] == stamps[1] != {}
