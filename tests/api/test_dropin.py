"""What a program written for scipy.special.hyp2f1 relies on."""

import itertools
import pickle
import warnings

import dask.array
import numpy as np
import pandas
import pytest
import scipy.special
import xarray
from numpy import inf, nan
from numpy.testing import assert_allclose, assert_array_equal
from reference import ABC, Z_FOR_ARB, assert_close, output_of, start_checkout, start_python, true

import hypufunc
from hypufunc import AccuracyWarning, hyp2f1

Z = np.linspace(-3, 3, 120) - 0.4j
TRUE = true(*ABC, Z)
UFUNCS = [name for name in hypufunc.__all__ if isinstance(getattr(hypufunc, name), np.ufunc)]
BEYOND_REACH = (3e14 + 0.5, -3e14 + 0.25, 1.7, 0.4 + 0.9j)


def test_the_functions_are_ufuncs_that_pickle():
    assert len(UFUNCS) == 8
    for name in UFUNCS:
        ufunc = getattr(hypufunc, name)
        assert ufunc.__name__ == name
        assert pickle.loads(pickle.dumps(ufunc)) is ufunc
    assert hyp2f1.types[:4] == ["dddd->d", "dddD->D", "ffff->f", "fffF->F"]


def test_types_are_promoted_as_in_scipy():
    reals = [True, 2, 2.0, *(np.ones(2, code) for code in "bBhiLefd")]
    for a, c, z in itertools.product(reals, reals, [*reals, 0.5j, np.ones(2, "F"), np.ones(2, "D")]):
        ours, theirs = (function(a, a, c, z).dtype for function in (hyp2f1, scipy.special.hyp2f1))
        is_single = all(np.asarray(x).dtype.char in "fF" for x in (a, c, z))
        # From 1.18 on SciPy tries its float32 loops first, and so narrows mixed types too.
        is_narrowed = scipy.special.hyp2f1.types[0] == "ffff->f" and not is_single
        assert ours == (np.promote_types(theirs, float) if is_narrowed else theirs)


def test_complex_parameters_have_loops_of_their_own():
    assert hyp2f1(1j, 1, 2, 0.5).dtype == complex
    single = hyp2f1(*np.array([1j, 1, 2, 0.5], "F"))
    assert single.dtype == np.complex64
    assert_close(single, true(1j, 1, 2, 0.5), 1e-7)


def test_single_precision_is_the_rounded_double():
    inputs = [np.float32(x) for x in (*ABC, Z.real / 3.1)]
    assert_array_equal(hyp2f1(*inputs), hyp2f1(*(x.astype(float) for x in inputs)).astype("f"))


def test_out_and_where():
    out, chosen = np.full_like(Z, 7), np.arange(len(Z)) % 3 > 0
    assert hyp2f1(*ABC, Z, out=out, where=chosen) is out
    assert_close(out, np.where(chosen, TRUE, 7))


def test_the_output_may_be_an_input():
    z, a = np.tile(Z, 30), np.full(3000, 1.2)
    assert_close(hyp2f1(*ABC, z, out=z), np.tile(TRUE, 30))
    assert_close(hyp2f1(a, 2.1, 3, -0.5, out=a), true(*ABC, -0.5))


def test_any_layout():
    unaligned = np.frombuffer(b"x" + Z.tobytes(), complex, offset=1)
    assert_close(hyp2f1(*ABC, unaligned), TRUE)
    assert_close(hyp2f1(*ABC, Z.astype(">c16")), TRUE)
    assert_close(hyp2f1(*ABC, Z[::-2]), TRUE[::-2])
    assert_close(hyp2f1(*ABC, Z.reshape(4, 5, 6).T[::2]), TRUE.reshape(4, 5, 6).T[::2])
    assert hyp2f1(*ABC, np.empty((3, 0))).shape == (3, 0)


def test_runs_of_every_length_in_one_array():
    lengths = [1, 31, 32, 33, 2, 1023, 1025, 5, 47, 2100, 1]
    a = np.repeat(np.linspace(-2, 3, len(lengths)), lengths)
    expected = np.repeat(true(np.unique(a), 2.1, 3, 2 + 1j), lengths)
    assert_close(hyp2f1(a, 2.1, 3, 2 + 1j), expected)


def test_more_repeated_parameter_sets_than_there_is_room_for():
    a = np.linspace(0.1, 4, 700)
    assert_close(hyp2f1(np.tile(a, 40), 2, 2, -3 + 1j), np.tile((4 - 1j) ** -a, 40))


@pytest.mark.parametrize("wrap", [pandas.Series, xarray.DataArray, dask.array.from_array, np.ma.masked_invalid])
def test_array_libraries(wrap):
    result = hyp2f1(*ABC, wrap(Z))
    assert type(result) is type(wrap(Z))
    assert_close(np.asarray(result), TRUE)


def test_a_mask_is_kept():
    assert hyp2f1(*ABC, np.ma.array([0.1, 0.2], mask=[False, True])).mask.tolist() == [False, True]


@pytest.mark.parametrize("bad", ["1", None, [[], {}], np.datetime64("2013")])
def test_what_is_not_a_number_is_refused(bad):
    with pytest.raises((TypeError, ValueError)):
        hyp2f1(*ABC, bad)


SPECIAL = [
    ((1.5, 2.5, -4, 0), 1),
    ((0, 2.5, -4, 7), 1),
    ((1.5, 2.5, -4, 0.3), inf),
    ((-5, 2.5, -4, 0.3), inf),
    ((-1, 2, -4, 0.5), 1.25),
    ((-2, 3, -2, 0.5), 4),
    ((3, -2, -2, 0.5), 4),
    ((-1, 4, 2, 0.5), 0),
    ((1, 1, 3, 1), 2),
    ((-2, 5, 1, 1), 6),
    ((1, 1, 2, 1), inf),
    ((-0.5, 3.5, 1, 1), -inf),
    ((1.5, 2.5, 3, 1.001), inf),
    ((-2, 1, 1, 4), 9),
    ((2, 3, 3, 5), 1 / 16),
    ((1.5, 2.5, 3, -inf), 0),
    ((-1.5, 2.5, 3, -inf), inf),
    ((-1.5, 2.5, -2.25, -inf), inf),
    ((-0.5, 2.5, -0.25, -inf), -inf),
    ((-3, 2.5, 3, inf), -inf),
    ((1.5, 2.5, 3, inf), inf),
    ((2, 3, 3, inf), 0),
    ((1.5, 2.5, inf, 0.3), 1),
    ((1.5, 2.5, -inf, 0.3), nan),
    ((1.5, inf, 3, 0.3), nan),
    ((nan, 2.5, 3, 0), nan),
    ((0, 2.5, 3, nan), nan),
    ((2500.5, 3000, 1, 1), inf),
    ((1, 1, 5002, 1), 5001 / 5000),
]


@pytest.mark.parametrize(("point", "expected"), SPECIAL, ids=str)
def test_special_values_come_without_a_warning(point, expected):
    with warnings.catch_warnings(), np.errstate(all="raise"):
        warnings.simplefilter("error")
        in_run = hyp2f1(*point[:3], np.r_[np.full(70, -0.25), point[3]])[-1]
        assert_allclose([hyp2f1(*point), in_run], expected, rtol=1e-13)


def test_no_stray_warning_where_numpy_casts():
    with np.errstate(all="raise"):
        assert_close(hyp2f1(0.5 + 9j, 0.5 - 9j, 1, np.arange(-99, 1))[-2:], [true(0.5 + 9j, 0.5 - 9j, 1, -1), 1])


def test_the_sign_of_zero_picks_the_side_of_the_cut():
    z = np.array([complex(3, 0.0), complex(3, -0.0)])
    assert_close(hyp2f1(1, 1, 2, z), (-np.log(2) + np.array([1j, -1j]) * np.pi) / 3)


def test_a_refusal_spoils_only_its_own_points_and_warns_once():
    a, b = np.full(20_000, 1.2, "f"), np.full(20_000, 2.1)  # the cast makes NumPy run the loop in pieces
    a[[5, 19_000]], b[[5, 19_000]] = (3e14, 5e14), -3e14 + 0.25
    with pytest.warns(AccuracyWarning) as caught:
        values = hyp2f1(a, b, 1.7, 0.4 + 0.9j)
    assert np.flatnonzero(np.isnan(values)).tolist() == [5, 19_000]
    assert len(caught) == 1
    assert caught[0].filename == __file__
    assert f"hyp2f1({float(a[5])!r}, " in str(caught[0].message)
    assert "beyond reach" in str(caught[0].message)


def test_the_warning_can_be_an_error():
    assert issubclass(AccuracyWarning, RuntimeWarning)
    with pytest.raises(AccuracyWarning):  # pyproject.toml makes it one
        hyp2f1(*BEYOND_REACH)


def test_arbs_precision_is_left_as_it_was():
    from flint import ctx

    with ctx.workprec(77):
        assert hypufunc.evaluate(0.2, 2.1, 3, Z_FOR_ARB).method_name == "arb"
        assert ctx.prec == 77


def test_the_import_compiles_no_kernel_and_an_ordinary_call_needs_no_arb(tmp_path):
    program = "import sys, hypufunc; print(sorted({'flint', 'mpmath', 'matplotlib', 'numba'} & set(sys.modules)))"
    assert output_of(start_checkout(program, NUMBA_CACHE_DIR=tmp_path)) == "[]\n"
    assert [path.name for path in tmp_path.glob("*/*")] == ["entrances"]
    assert output_of(start_python("import hypufunc; hypufunc.hyp2f1(1, 2, 3, 4j); " + program)) == "[]\n"
