import doctest
import io
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from slopes import (
    COMPLEX_A,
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

torch = pytest.importorskip("torch")

from torch.autograd import forward_ad, grad  # noqa: E402
from torch.func import jacfwd, jacrev, vmap  # noqa: E402

import hypufunc.torch  # noqa: E402
from hypufunc._frameworks import operations  # noqa: E402
from hypufunc.torch import hyp2f1  # noqa: E402

CASES = [*((name, point) for name in NAMES for point in (REAL, COMPLEX_Z, COMPLEX_A)), ("log_hyp2f1", OVERFLOWS)]


def tensors(*arguments, requires_grad=False):
    return [torch.tensor(np.asarray(x), requires_grad=requires_grad) for x in arguments]


leaves = partial(tensors, requires_grad=True)


@pytest.mark.parametrize(("name", "point"), CASES)
def test_value_and_gradient_in_both_modes(name, point):
    function, gradient, inputs = getattr(hypufunc.torch, name), true_gradient(name, point), leaves(*point)
    pairs = zip(point, gradient, strict=True)
    expected = [slope.conjugate() if isinstance(x, complex) else slope.real for x, slope in pairs]
    assert_allclose([x.item() for x in grad(function(*inputs).real, inputs)], expected, rtol=1e-11)
    tangents = [type(x)(k + 1) for k, x in enumerate(point)]
    with forward_ad.dual_level():
        value, tangent = forward_ad.unpack_dual(
            function(*map(forward_ad.make_dual, tensors(*point), tensors(*tangents)))
        )
    assert_allclose(value, true(name, point), rtol=1e-13)
    assert_allclose(tangent, np.dot(gradient, tangents), rtol=1e-11)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("modes", [(jacrev, jacrev, jacrev), (jacfwd, jacfwd, jacfwd), (jacrev, jacfwd, jacrev)])
def test_higher_derivatives_in_z(name, modes):
    function = partial(getattr(hypufunc.torch, name), *REAL[:3])
    for mode in modes:
        function = mode(function)
    assert_allclose(function(*tensors(REAL[3])), true_in_z(name, REAL, 3), rtol=1e-11)


def test_a_third_derivative_in_z_beside_parameters_that_require_grad():
    inputs = leaves(*REAL)
    by_az, *_, by_zz = grad(grad(hyp2f1(*inputs), inputs, create_graph=True)[3], inputs, create_graph=True)
    assert_allclose(grad(by_zz, inputs[3], retain_graph=True), true_in_z("hyp2f1", REAL, 3), rtol=1e-11)
    for slope, variable in ((by_az, inputs[0]), (by_az, inputs[3]), (by_zz, inputs[0])):
        with pytest.raises(NotImplementedError, match="third"):
            grad(slope, variable, retain_graph=True)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("inner", [jacrev, jacfwd])
@pytest.mark.parametrize("outer", [jacrev, jacfwd])
def test_hessians(outer, inner, name):
    hessian = outer(inner(lambda p: getattr(hypufunc.torch, name)(*p)))
    assert_allclose(hessian(*tensors(REAL)), true_hessian(name, REAL), rtol=1e-8)


def test_second_derivatives_of_complex_arrays():
    inputs = leaves([[1.2], [0.7]], 2.1 + 0.5j, 3.0, [0.3 + 0.4j, -2 - 1j])
    assert torch.autograd.gradgradcheck(hyp2f1, inputs, check_fwd_over_rev=True, fast_mode=True)


@pytest.mark.parametrize("variables", [(0, 0, 0), (2, 3, 3), (3, 3, 1)])
@pytest.mark.parametrize("inner", [jacrev, jacfwd])
@pytest.mark.parametrize("outer", [jacrev, jacfwd])
def test_a_third_derivative_in_a_parameter_is_refused(outer, inner, variables):
    with pytest.raises(NotImplementedError, match="third"):
        outer(inner(inner(hyp2f1, variables[0]), variables[1]), variables[2])(*tensors(*REAL))


class Model(torch.nn.Module):
    def forward(self, p):
        return hyp2f1(p[0], p[1], p[2], p[3]) + p.sum()


def saved_and_loaded(module, capture, example):
    file = io.BytesIO()
    module.save(capture(Model(), (example,)), file)
    file.seek(0)
    return module.load(file)


@pytest.mark.filterwarnings("ignore:`torch.jit:DeprecationWarning")
@pytest.mark.parametrize("requires_grad", [False, True])
@pytest.mark.parametrize(
    "capture",
    [
        lambda p: saved_and_loaded(torch.export, torch.export.export, p).module(),
        lambda p: saved_and_loaded(torch.jit, torch.jit.trace, p),
    ],
    ids=["export", "trace"],
)
def test_a_captured_graph_keeps_its_derivatives(capture, requires_grad):
    model, (p,) = capture(*tensors([1.0, 1.0, 2.0, 0.5], requires_grad=requires_grad)), leaves(REAL)
    for slopes in (grad(model(p), p)[0], jacfwd(model)(p.detach())):
        assert_allclose(slopes - 1, true_gradient("hyp2f1", REAL), rtol=1e-11)
    assert_allclose(torch.func.hessian(model)(p.detach()), true_hessian("hyp2f1", REAL), rtol=1e-8)


def test_compiled_forward_mode():
    slopes, hessian = (
        torch.compile(transform(Model()), backend="aot_eager", fullgraph=True)(*tensors(REAL))
        for transform in (jacfwd, torch.func.hessian)
    )
    assert_allclose(slopes - 1, true_gradient("hyp2f1", REAL), rtol=1e-11)
    assert_allclose(hessian, true_hessian("hyp2f1", REAL), rtol=1e-8)


def test_only_the_slopes_asked_for_are_computed_and_used(monkeypatch):
    assert_allclose(jacfwd(hyp2f1, (1, 3))(*tensors(*POLYNOMIAL))[1], ITS_SLOPE, rtol=1e-11)
    monkeypatch.delattr(operations, "hyp2f1_gradient")
    for mode in (jacrev, jacfwd):
        assert_allclose(mode(hyp2f1, 3)(*tensors(*POLYNOMIAL)), ITS_SLOPE, rtol=1e-13)


def test_vmap_and_broadcasting():
    a, z = tensors([0.5, 1.5], np.linspace(-2, 0.5, 12).reshape(3, 4))
    nested = vmap(vmap(lambda a, z: hyp2f1(a, 2, 2, z), (None, 1), 1), (0, None))
    powers = (1 - z) ** -a[:, None, None]
    assert_allclose(nested(a, z), powers, rtol=1e-13)
    by_a = vmap(torch.func.grad(lambda a: hyp2f1(a, 2, 2, z).sum()))(a)
    assert_allclose(by_a, -(powers * torch.log1p(-z)).sum((1, 2)), rtol=1e-11)
    assert hyp2f1(a, 2, 2, torch.zeros(0, 1)).shape == (0, 2)


def test_complex_cotangents_and_lazy_conjugates():
    inputs = leaves([[1.2], [0.7]], 2.1 + 0.5j, 3.0, [0.3 + 0.4j, -2 - 1j])
    assert torch.autograd.gradcheck(lambda a, b, c, z: hyp2f1(a, b, c, z.conj()), inputs, check_batched_grad=True)


def test_shared_parameters_reach_the_ufunc_unbroadcast(monkeypatch):
    sizes = []
    monkeypatch.setattr(operations, "hyp2f1", lambda *arguments, out: sizes.extend(x.size for x in arguments))
    vmap(partial(hyp2f1, *REAL[:3]))(torch.zeros(3, 5))
    assert sizes == [1, 1, 1, 15]


def test_compile_has_no_graph_break():
    compiled = torch.compile(lambda a, z: hyp2f1(a, 2, 2.0, z).sum(), backend="aot_eager", fullgraph=True, dynamic=True)
    for size in (2, 5):
        inputs = a, z = leaves(1.5, np.linspace(-2, 0.5, size))
        results = [torch.hstack((x.detach(), *grad(x, inputs))) for x in (compiled(a, z), ((1 - z) ** -a).sum())]
        assert_allclose(*results, rtol=1e-11)


@pytest.mark.parametrize(
    ("a", "z", "dtype"),
    [
        (1, torch.tensor(0.5), torch.float32),
        (1.0, torch.tensor(0.5, dtype=torch.bfloat16), torch.float32),
        (1 + 0j, torch.tensor(0.5), torch.complex64),
        (torch.tensor(1, dtype=torch.float64), torch.tensor([0.5]), torch.float32),
        (torch.tensor([1], dtype=torch.float64), torch.tensor([0.5 + 0j]), torch.complex128),
        (torch.tensor(1), np.complex64(0.5j), torch.complex64),
    ],
)
def test_types(a, z, dtype):
    value = hyp2f1(a, 2, 2, z)
    assert value.dtype == dtype
    assert_allclose(value, 1 / (1 - z.item()), rtol=1e-7)


def test_bad_input():
    with pytest.raises(TypeError, match="z must be a tensor or a number, not list"):
        hyp2f1(1, 2, 3, [0.5])
    with pytest.raises(ValueError, match="broadcast"):
        hyp2f1(torch.ones(2), 2, 3, torch.zeros(3))


def test_docstrings():
    assert doctest.testmod(hypufunc.torch) == (0, 10)
