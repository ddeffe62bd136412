"""The explain command tells what an ordinary call does, and finds a wrong value."""

import re

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import hypufunc
from hypufunc._kernels.frame import Frame
from hypufunc._native import slots
from hypufunc._related import totals
from hypufunc._routing import explain, watching
from hypufunc.explain import main

CANCELLING = 20.5, -12.25, 3.1, 0.6


def explained(capsys, *words, status=0):
    assert main(list(map(str, words))) == status
    return capsys.readouterr().out


def served(problem):
    (step,) = (step for step in problem.steps if step.outcome == explain.SERVED)
    return step


@pytest.mark.parametrize("function", [hypufunc.hyp2f1, hypufunc.log_hyp2f1, hypufunc.hyp2f1_gradient])
@pytest.mark.parametrize("length", [10, 20, 300, 5000])
def test_watching_changes_no_bit_and_leaves_no_trace(function, length):
    for *parameters, z in [CANCELLING, (1.5, 2.25, 3.1, 0.2), (1.5, 2.25, 3.1, 0.9), (61.5, 40.25, 70.1, -3)]:
        arguments = *parameters, np.full(length, z)
        expected, before = function(*arguments), list(slots.addresses)
        result, (problem,), _ = explain.record(lambda arguments=arguments: function(*arguments))
        assert_array_equal(result, expected)
        assert list(slots.addresses) == before
        if function is hypufunc.hyp2f1:
            assert served(problem).results.value[0, 0] == expected[0]


def test_the_direct_path(capsys):
    text = explained(capsys, 1.5, 2.25, 3.1, -1.5)
    assert re.search(r"direct: lone_series.binomial +not valid: p.is_binomial is false", text)
    assert re.search(r"direct: lone_series.plain +not preferred: \w*preferences\.\w+ is false", text)
    assert re.search(r"direct: .* missed the tolerance", explained(capsys, *CANCELLING))
    assert re.search(r"direct path +not valid", explained(capsys, 61.5, 40.25, 70.1, -3))
    assert re.search(r"direct path +not valid", explained(capsys, "1+1j", 2, 3, 0.1))
    assert re.search(r"direct path +not preferred", explained(capsys, 1.5, 2.25, 3.1, -1.5, "--run", 20))


def test_a_scalar_call_is_served_once_and_with_its_own_bits(capsys):
    rng = np.random.default_rng(1)
    for k, (a, b, c, x, y) in enumerate(rng.uniform(-1, 1, (40, 5)) * [9, 9, 9, 3, 3]):
        lines = explained(capsys, a, b, c, complex(x, y) if k % 2 else min(x, 0.99)).splitlines()
        (place,) = (k for k, line in enumerate(lines) if line.endswith(" served"))
        assert lines[place + 1].split()[2].rstrip(",") == lines[-1].split()[-1]


@pytest.mark.parametrize("length", [1, 5000])
@pytest.mark.parametrize("words", ["log_betainc 3.5 2.25 0.3", "ferrers_q 2.5 0.25 -0.4"])
def test_a_related_function_is_checked_as_a_whole(capsys, words, length):
    text = explained(capsys, "--function", *words.split(), "--run", length)
    assert " served\n" in text and "last resort" not in text
    assert float(text.rpartition("differs by")[2]) < 1e-13


def test_a_wrong_weight_is_found(capsys):
    def with_wrong_sign(run, view, _members):
        run()
        view.row(Frame.value)[0] *= -1

    with watching.watching(watching.slots_of(totals.ACCEPT), with_wrong_sign):
        text = explained(capsys, "--function", "ferrers_q", 2.5, 0.25, -0.4, status=1)
    assert text.count("WRONG") == 1 and "differs by 2.0e+00\nWRONG" in text


def test_the_errors_are_the_true_and_the_estimated_ones(capsys):
    text = explained(capsys, *CANCELLING)
    tried = re.findall(r"(missed the tolerance|served)\n +F = (\S+), estimated error (\S+), true error (\S+)", text)
    assert tried
    with mpmath.workdps(40):
        for outcome, value, estimate, true in tried:
            assert float(true) == pytest.approx(abs(float(value) / mpmath.hyp2f1(*CANCELLING) - 1), rel=0.06)
            assert (float(estimate) > 1e-13) == (outcome != "served")
    assert text.endswith(f"hyp2f1(20.5, -12.25, 3.1, 0.6) = {float(hypufunc.hyp2f1(*CANCELLING))!r}\n")


def test_each_line_of_the_ladder_has_its_reason(capsys):
    text = explained(capsys, *CANCELLING, "--all")
    assert all(re.search(rf"^  {name}\b", text, re.MULTILINE) for name in watching.RUNGS)
    assert re.search(r"at_one +not valid: exact.has_limit_at_one is false", text)
    assert re.search(r"maclaurin_double +valid, but not preferred: preferences\.\w+ is false", text)
    assert re.search(r"three_point_wide +not reached", text)
    assert re.search(r"conformal_double +not valid: conditions.is_on_grid", explained(capsys, 1e-200, 2, 3.5, -3))


def test_the_reasons_agree_with_the_masked_passes():
    rng = np.random.default_rng(0)
    for *parameters, z in rng.uniform(-1, 1, (40, 4)) * 10 ** rng.uniform(0, 2.5, (40, 1)) * [1, 1, 1, 0.05]:
        _, problems, _ = explain.record(lambda p=parameters, z=z: hypufunc.hyp2f1(*p, np.full(10, z)))
        assert not [step for step in problems[0].steps if "edge of its tests" in step.outcome]


@pytest.mark.parametrize(("z", "length", "name"), [(0.2, 100, "disk"), (0.9, 100, "table"), (0.9, 100_000, "patch")])
def test_a_run(z, length, name):
    _, (problem,), _ = explain.record(lambda: hypufunc.hyp2f1(1.5, 2.25, 3.1, np.full(length, z)))
    assert served(problem).name.startswith(name)
    if name == "patch":
        left, right = (seed.numbers[0, 3].real for seed in served(problem).inner)
        assert abs(z - (left + right) / 2) < right - left < 0.01


def test_inner_problems_stand_under_the_method_that_set_them_up(capsys):
    text = explained(capsys, -20.5, 31.25, 4.2, 0.6, "--function", "hyp2f1_gradient")
    inner = text.partition("differences")[2]
    assert "\n      F(-20.5, 31.25; 4.2; 0.6)" in inner and "\n      F(-19.5, 32.25; 5.2" in inner
    assert len(re.findall(r"^ {8}\S.* served$", inner, re.MULTILINE)) == inner.count(" F(") > 10


def test_a_function_shows_the_f_that_it_asks_for(capsys):
    assert "F(3.5, 4.25; 5.5; -0.001)" in explained(capsys, 1.5, 2.25, 3.5, "-1e-3", 2, "--function=hyp2f1_derivative")


def test_a_tiny_logarithm_is_judged_by_its_own_digits(capsys):
    text = explained(capsys, 1e-200, 3, 4, -5, "--function", "log_hyp2f1")
    assert float(re.search(r"true error (\S+)", text)[1]) < 1e-213


def test_the_last_resort(capsys):
    assert "last resort" in explained(capsys, 1.5, 2.25, 3.1, "-inf")


@pytest.mark.parametrize("options", [[], ["--run", 100], ["--run", 100_000]])
def test_a_wrong_sign_is_found(capsys, monkeypatch, options):
    kept_by = watching.kept_by

    def with_wrong_sign(run, view):
        kept = kept_by(run, view)
        view.row(Frame.value)[kept] *= -1
        return kept

    monkeypatch.setattr(watching, "kept_by", with_wrong_sign)
    assert re.search(r"true error 2.0e\+00\n +WRONG", explained(capsys, 61.5, 40.25, 70.1, -3, *options, status=1))


def test_an_exception_in_a_stand_in_ends_the_call():
    def spy(_run, _view, _members):
        raise KeyboardInterrupt

    z = np.full(5000, 0.2)
    with pytest.raises(KeyboardInterrupt), watching.watching(watching.slots_named("sum_disk"), spy):
        hypufunc.hyp2f1(1, 2, 2, z)
    np.testing.assert_allclose(hypufunc.hyp2f1(1, 2, 2, z), 1.25, rtol=1e-15)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("1 2 3", "takes 4 numbers, not 3"),
        ("2 1j 0.3 --function log_betainc", "not supported for the input types"),
        ("1 2 3 x", "'x' is no number"),
        ("1 2 3 0.5 --run 0", "--run must be from 1"),
        ("1 2 3 0.5 --run -4", "--run must be from 1"),
        ("1 2 3 0.5 --function hyp1f1", "invalid choice"),
        ("1 2 3 0.5 1.5 --function hyp2f1_derivative", "must be an integer"),
        ("1 2 3 0.5 -1 --function hyp2f1_derivative", "must be 0 or more"),
    ],
)
def test_bad_input(capsys, words, cause):
    with pytest.raises(SystemExit, match="2"):
        main(words.split())
    assert cause in capsys.readouterr().err
