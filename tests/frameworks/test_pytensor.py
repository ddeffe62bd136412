"""PyTensor pins an older Numba, so `.ci/pytensor` runs these in an environment of their own."""

import doctest
import pickle
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from slopes import (
    COMPLEX_Z,
    ITS_SLOPE,
    NAMES,
    OVERFLOWS,
    POLYNOMIAL,
    REAL,
    true,
    true_gradient,
    true_hessian,
    true_in_z,
)

pytensor = pytest.importorskip("pytensor")

import pytensor.tensor as pt  # noqa: E402
from pytensor import function, grad  # noqa: E402
from pytensor.gradient import NullTypeGradError  # noqa: E402
from pytensor.graph import vectorize_graph  # noqa: E402

import hypufunc.pytensor  # noqa: E402
from hypufunc.pytensor import hyp2f1, log_hyp2f1  # noqa: E402

pytestmark = pytest.mark.filterwarnings("error:Numba will use object mode")
PYTHON = "FAST_COMPILE"


@pytest.fixture(params=[PYTHON, "CVM", "NUMBA", "JAX"])
def mode(request):
    if request.param == "JAX":
        pytest.importorskip("jax")
    return request.param


def nodes(compiled):
    return sorted(str(node.op) for node in compiled.maker.fgraph.apply_nodes if "hyp2f1" in str(node.op))


@pytest.mark.parametrize("name", NAMES)
def test_value_gradient_and_hessian(name, mode):
    inputs = pt.dscalars(4)
    slopes = grad(value := getattr(hypufunc.pytensor, name)(*inputs), inputs)
    compiled = function(inputs, [value, *slopes, *(x for slope in slopes for x in grad(slope, inputs))], mode=mode)
    assert len(nodes(compiled)) == 3
    for point in [REAL, OVERFLOWS][: 1 + (name == "log_hyp2f1")]:
        results = np.array(compiled(*point))
        assert_allclose(results[0], true(name, point), rtol=1e-13)
        assert_allclose(results[1:5], true_gradient(name, point), rtol=1e-11)
        assert_allclose(results[5:].reshape(4, 4), true_hessian(name, point), rtol=1e-8)


def test_broadcasting_and_single_slopes(mode):
    """F is (1 − z)^(−a)."""
    a, z, A, Z = pt.tensor(shape=(None, 1)), pt.dvector(), np.array([[0.5], [1.5]]), np.linspace(-2, 0.5, 3)
    value, logarithm = hyp2f1(a, 2, 2, z), log_hyp2f1(a, 2, 2, z)
    slopes = grad(value.sum(), z), grad(logarithm.sum(), a), grad(grad(logarithm.sum(), z).sum(), z)
    compiled = function([a, z], [value, *slopes], mode=mode)
    expected = (1 - Z) ** -A, (A * (1 - Z) ** (-A - 1)).sum(0), [[-np.log1p(-Z).sum()]] * 2, A.sum() / (1 - Z) ** 2
    for result, other in zip(compiled(A, Z), expected, strict=True):
        assert_allclose(result, np.array(other), rtol=1e-11, strict=True)
    assert nodes(compiled) == ["hyp2f1", "hyp2f1{z}", "log_hyp2f1{a}", "log_hyp2f1{zz}"]


def test_an_axis_that_broadcasts_only_at_run_time_has_no_gradient():
    a, z = pt.dvectors(2)
    with pytest.raises((AssertionError, ValueError), match=r"(?i)shape|broadcast"):
        function([a, z], grad(hyp2f1(a, 2, 2, z).sum(), a), mode=PYTHON)([1.0], [0.1, 0.2])


def test_a_slope_that_is_not_asked_for_spoils_nothing():
    inputs = pt.dscalars(4)
    slopes = function(inputs, grad(hyp2f1(*inputs), inputs[1::2]), mode=PYTHON)(*POLYNOMIAL)
    assert_allclose(slopes[1], ITS_SLOPE, rtol=1e-11)


def test_third_derivatives_are_in_z_alone():
    *parameters, z = inputs = pt.dscalars(4)
    second = grad(grad(hyp2f1(*inputs), z), z)
    assert_allclose(function(inputs, grad(second, z), mode=PYTHON)(*REAL), true_in_z("hyp2f1", REAL, 3), rtol=1e-13)
    with pytest.raises(NullTypeGradError, match="third"):
        grad(second, parameters[0])


def test_vectorizing_shapes_and_pickles():
    a, many, z = pt.dscalar(), pt.dvector(), np.array([0.5, -1, -3])
    value = vectorize_graph(hyp2f1(a, 2, 2, z), {a: many})
    compiled = pickle.loads(pickle.dumps(function([many], value, mode=PYTHON)))
    assert_allclose(compiled([1, 2]), (1 - z) ** [[-1], [-2]], rtol=1e-13)
    shape = function([many], value.shape, mode="CVM")
    assert (shape([1, 2]).tolist(), nodes(shape)) == ([2, 3], [])


def test_a_complex_value_has_no_gradient():
    a = pt.dscalar()
    value = hyp2f1(a, *COMPLEX_Z[1:])
    assert_allclose(function([a], value, mode=PYTHON)(COMPLEX_Z[0]), true("hyp2f1", COMPLEX_Z), rtol=1e-13)
    with pytest.raises(TypeError, match="complex"):
        grad(value.real, a)


@pytest.mark.parametrize(
    ("a", "z", "dtype"),
    [(1, 0.5, "float64"), (1, np.float32(0.5), "float32"), (np.int64(1), np.float32(0.5), "float64")],
)
def test_types(a, z, dtype):
    value = function([], hyp2f1(a, 2, 2, z), mode=PYTHON)()
    assert (value.dtype, value) == (dtype, pytest.approx(2, 1e-13))


def test_bad_input():
    with pytest.raises(TypeError, match="z must be a tensor, an array or a number, not NoneType"):
        hyp2f1(1, 2, 3, None)
    with pytest.raises(ValueError, match=r"(?i)shape|broadcast"):
        hyp2f1(np.ones(2), 2, 3, np.zeros(3))


def test_jax_is_left_alone_until_it_is_needed():
    subprocess.run([sys.executable, "-c", "import sys, hypufunc.pytensor; sys.exit('jax' in sys.modules)"], check=True)


def test_the_manual_and_its_swap(monkeypatch):
    monkeypatch.setattr(pt, "hyp2f1", pt.hyp2f1)
    page = (Path(__file__).parents[2] / "docs" / "frameworks.md").read_text("utf-8")
    for code in re.findall(r"```python\n(import pytensor.*?)```", page, re.DOTALL):
        exec(code, {})
    assert pt.hyp2f1 is hyp2f1


def test_docstrings():
    assert doctest.testmod(hypufunc.pytensor) == (0, 8)
