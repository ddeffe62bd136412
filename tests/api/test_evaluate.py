import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from reference import ABC, CORNER, assert_close, on_plane, true

from hypufunc import AccuracyWarning, Method, evaluate, hyp2f1

Z = on_plane(np.random.default_rng(0), 50_000)
CLASSICAL = ["maclaurin", "pfaff", "one_minus_z", "inverse_z", "inverse_one_minus_z", "one_minus_inverse_z"]
PAPER = ["buhring", "one_point", "two_point", "three_point"]


def test_the_result_has_the_broadcast_shape():
    a = np.array([[0.3], [1.2]])
    result = evaluate(a, 2.1, 3, Z.real[::-1] / 5)
    assert [x.dtype for x in vars(result).values()] == [float, float, np.int32, np.uint8]
    assert {x.shape for x in (*vars(result).values(), result.method_name)} == {(2, len(Z))}
    assert_close(result.value, hyp2f1(a, 2.1, 3, Z.real[::-1] / 5), 2e-13)


def test_scalars_and_empty_arrays():
    result = evaluate(1, 2, 3, 0)
    assert (result.value, result.terms, result.method, result.method_name) == (1, 0, Method.EXACT, "exact")
    assert evaluate(1, 2, 3, np.empty((0, 2)), workers=2).value.shape == (0, 2)


def test_the_codes_of_the_methods_stay():
    assert [Method(code).name.lower() for code in range(1, 11)] == CLASSICAL + PAPER
    assert (Method.NONE, Method.CONFORMAL, Method.EXACT, Method.ARB) == (0, 12, 15, 16)


@pytest.mark.parametrize("a", [1.2, np.linspace(1, 2, len(Z))], ids=["tables", "scattered"])
def test_a_looser_tolerance_takes_fewer_terms(a):
    loose, tight = (evaluate(a, 2.1, 3, Z, rtol=rtol) for rtol in (1e-4, 1e-13))
    assert loose.terms.mean() < 0.65 * tight.terms.mean()
    assert_close(loose.value, tight.value, 1e-4)


@pytest.mark.parametrize("workers", [2, 7, -1])
def test_workers_do_not_change_a_bit(workers):
    a = np.resize([1.2, 1.2, -7.5, 3.3], len(Z))
    for one, many in zip(*(vars(evaluate(a, 2.1, 3, Z, workers=n)).values() for n in (1, workers)), strict=True):
        assert_array_equal(one, many)


def test_the_papers_system_covers_the_plane():
    z = np.r_[Z[:150], CORNER]
    result = evaluate(1, 2, 3.5, z, methods=CLASSICAL + PAPER)
    assert_close(result.value, true(1, 2, 3.5, z), 1e-12)
    assert (abs(result.value - true(1, 2, 3.5, z)) <= result.error).all()
    assert result.method_name[-1] in PAPER


def test_named_methods_have_no_last_resort():
    result = evaluate([1.2, 1.2, -40.5], [2.1, 2.1, 40], 3, [0.5, -2, 0.7], methods="maclaurin")
    assert result.method_name.tolist() == ["maclaurin", "none", "maclaurin"]
    assert np.isnan(result.value[1])
    assert result.error[2] > abs(true(-40.5, 40, 3, 0.7))


def test_named_methods_keep_real_input_real():
    assert evaluate(*ABC, [-3, 3], methods="inverse_z").value.tolist() == [pytest.approx(hyp2f1(*ABC, -3)), np.inf]


def test_one_warning_for_all_chunks():
    a = np.full(len(Z), 1.2)
    a[[3, -3]] = 3e14 + 0.5, 4e14 + 0.5
    with pytest.warns(AccuracyWarning, match=r"evaluate\(300000000000000.5") as caught:
        result = evaluate(a, 0.25 - a, 1.7, 0.4 + 0.9j, workers=2)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.flatnonzero(result.method == Method.NONE).tolist() == [3, len(Z) - 3]


def test_progress(capsys, monkeypatch):
    evaluate(*ABC, Z, progress=True)
    assert "100%" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(ImportError, match="pip install tqdm"):
        evaluate(*ABC, Z, progress=True)


@pytest.mark.parametrize(
    "options",
    [
        *({"methods": bad} for bad in ("arb", [], ["pfaff", 3], 5)),
        *({"rtol": bad} for bad in (0, 1e-16, 1, "tight", [1e-3, 1e-4])),
        *({"workers": bad} for bad in (0, -2, 1.5, None, True)),
    ],
    ids=str,
)
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=f"^{next(iter(options))} must"):
        evaluate(*ABC, 0.5, **options)


def test_text_is_not_a_number():
    with pytest.raises(TypeError, match=r"^z must"):
        evaluate(*ABC, "0.5")
