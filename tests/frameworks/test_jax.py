import doctest
from functools import partial, reduce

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
    SUBNORMAL,
    true,
    true_gradient,
    true_hessian,
    true_in_z,
)

jax = pytest.importorskip("jax")
jax.config.update("jax_enable_x64", True)

import jax.numpy as jnp  # noqa: E402

import hypufunc.jax  # noqa: E402
from hypufunc._frameworks import operations  # noqa: E402
from hypufunc.jax import hyp2f1  # noqa: E402

ALL = (0, 1, 2, 3)
CASES = [*((name, point) for name in NAMES for point in (REAL, COMPLEX_Z, COMPLEX_A)), ("log_hyp2f1", OVERFLOWS)]


@pytest.mark.parametrize(("name", "point"), CASES)
def test_value_and_gradient_in_both_modes(name, point):
    def real_part(*arguments):
        return getattr(hypufunc.jax, name)(*arguments).real

    gradient = true_gradient(name, point)
    expected = [slope if isinstance(x, complex) else slope.real for x, slope in zip(point, gradient, strict=True)]
    assert_allclose(jax.jit(jax.grad(real_part, ALL))(*point), expected, rtol=1e-11)
    tangents = tuple(type(x)(k + 1) for k, x in enumerate(point))
    value, tangent = jax.jvp(getattr(hypufunc.jax, name), point, tangents)
    assert_allclose(value, true(name, point), rtol=1e-13)
    assert_allclose(tangent, np.dot(gradient, tangents), rtol=1e-11)


@pytest.mark.parametrize("name", NAMES)
def test_higher_derivatives_in_z_also_through_a_scan(name):
    function = partial(getattr(hypufunc.jax, name), *REAL[:3])
    third = jax.grad(jax.jacfwd(jax.grad(lambda z: jax.lax.map(function, z[None])[0])))
    assert_allclose(third(jnp.array(REAL[3])), true_in_z(name, REAL, 3), rtol=1e-11)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("point", [REAL, COMPLEX_A])
@pytest.mark.parametrize("modes", [(jax.jacfwd, jax.jacrev), (jax.jacrev, jax.jacfwd)])
def test_hessians(name, point, modes):
    outer, inner = (partial(mode, holomorphic=point is COMPLEX_A) for mode in modes)
    hessian = jax.jit(outer(inner(lambda p: getattr(hypufunc.jax, name)(*p))))
    assert_allclose(hessian(jnp.array(point)), true_hessian(name, point), rtol=1e-8)


@pytest.mark.parametrize("variables", [(0, 0, 0), (2, 3, 3), (3, 3, 1)])
def test_a_third_derivative_in_a_parameter_is_refused(variables):
    with pytest.raises(NotImplementedError, match="third"):
        reduce(jax.grad, variables, hyp2f1)(*REAL)


def test_only_the_slopes_asked_for_are_computed_and_used(monkeypatch):
    assert_allclose(jax.grad(hyp2f1, (1, 3))(*POLYNOMIAL)[1], ITS_SLOPE, rtol=1e-11)
    monkeypatch.delattr(operations, "hyp2f1_gradient")
    assert_allclose(jax.grad(hyp2f1, 3)(*POLYNOMIAL), ITS_SLOPE, rtol=1e-13)


def test_vmap_and_broadcasting():
    a, z = np.array([0.5, 1.5]), np.linspace(-2, 0.5, 12).reshape(3, 4)
    nested = jax.vmap(jax.vmap(lambda a, z: hyp2f1(a, 2, 2, z), (None, 1), 1), (0, None))
    powers = (1 - z) ** -a[:, None, None]
    assert_allclose(nested(a, z), powers, rtol=1e-13)
    by_a = jax.grad(lambda a: hyp2f1(a[:, None, None], 2, 2, z).sum())(a)
    assert_allclose(by_a, -(powers * np.log1p(-z)).sum(axis=(1, 2)), rtol=1e-11)
    assert hyp2f1(a, 2, 2, np.zeros((0, 1))).shape == (0, 2)


def test_shared_parameters_reach_the_ufunc_unbroadcast(monkeypatch):
    sizes = []
    monkeypatch.setattr(operations, "hyp2f1", lambda *arguments, out: sizes.extend(x.size for x in arguments))
    jax.vmap(partial(hyp2f1, *REAL[:3]))(jnp.zeros((3, 5))).block_until_ready()
    assert sizes == [1, 1, 1, 15]


def test_a_gradient_under_shard_map():
    mesh = jax.sharding.Mesh(jax.devices()[:1], ("i",))
    whole, split = jax.sharding.PartitionSpec(), jax.sharding.PartitionSpec("i")
    mapped = jax.shard_map(lambda a, z: hyp2f1(a, 2, 2, z), mesh=mesh, in_specs=(whole, split), out_specs=split)
    gradient = jax.jit(jax.grad(lambda a, z: mapped(a, z).sum(), (0, 1)))(1.0, jnp.array([0.5]))
    assert_allclose(np.hstack(gradient), [2 * np.log(2), 4], rtol=1e-11)


def test_the_callback_for_other_devices():
    slopes = hypufunc.jax._by_copy(*map(jnp.array, REAL), log=False, names=tuple("abcz"))
    assert_allclose(slopes, true_gradient("hyp2f1", REAL), rtol=1e-11)


@pytest.mark.parametrize("point", [REAL, COMPLEX_Z])
@pytest.mark.parametrize("setting", [jax.disable_jit, jax.debug_nans, partial(jax.numpy_dtype_promotion, "strict")])
def test_debugging_settings(setting, point):
    a, *others = point
    with setting():
        assert_allclose(hyp2f1(*point), true("hyp2f1", point), rtol=1e-13)
        slope = jax.grad(lambda a: hyp2f1(a, others[0], np.int32(3), jnp.array(others[2])).real)(a)
    assert_allclose(slope, true_gradient("hyp2f1", point)[0].real, rtol=1e-11)


def test_debug_nans_finds_a_nan():
    with jax.debug_nans(), pytest.raises(FloatingPointError, match="hypufunc"):
        hypufunc.jax.log_hyp2f1(-1.0, 2.0, 1.0, 0.9).block_until_ready()


def test_subnormal_numbers_are_not_flushed():
    assert_allclose(hyp2f1(*SUBNORMAL), 4, rtol=1e-13)


@pytest.mark.parametrize(
    ("a", "z", "dtype"),
    [
        (1, np.float32(0.5), "float32"),
        (1.0, np.float16(0.5), "float32"),
        (1 + 0j, np.float32(0.5), "complex64"),
        (np.float64(1), np.complex64(0.5), "complex128"),
        (np.int64(1), 0.5, "float64"),
    ],
)
def test_types(a, z, dtype):
    value = hyp2f1(a, 2, 2, z)
    assert value.dtype == dtype
    assert_allclose(value, 2, rtol=1e-7)


def test_bad_input():
    with pytest.raises(TypeError, match="z must be an array or a number, not list"):
        hyp2f1(1, 2, 3, [0.5])
    with pytest.raises(ValueError, match="broadcast"):
        hyp2f1(np.ones(2), 2, 3, np.zeros(3))


def test_docstrings():
    assert doctest.testmod(hypufunc.jax) == (0, 6)
