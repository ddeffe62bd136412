import numba
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from reference import ABC, assert_close, on_plane, output_of, start_python, true

import hypufunc
from hypufunc import AccuracyWarning, hyp2f1, hyp2f1_derivative, hyp2f1_gradient, hyp2f1_regularized, log_hyp2f1

Z = on_plane(np.random.default_rng(0), 48)


def everything(a, b, c, z):
    return (
        hypufunc.hyp2f1(a, b, c, z),
        hyp2f1_regularized(a, b, c, z),
        log_hyp2f1(a, b, c, z),
        hyp2f1_derivative(a, b, c, z, 2),
        *hyp2f1_gradient(a, b, c, z),
    )


@pytest.mark.parametrize(
    "inputs",
    [(1, 2.5, 3, -0.5), (1j, 2, 3, np.array(0.5)), (np.array([[1], [2]]), 2.1, 3, Z[::-1])],
    ids=["scalars", "complex", "broadcast"],
)
def test_compiled_code_gets_the_same_bits(inputs):
    inside, outside = np.array(numba.njit(everything)(*inputs)), np.array(everything(*inputs))
    assert inside.dtype == outside.dtype
    assert_array_equal(inside, outside)


def test_under_prange_with_points_that_need_arb():
    program = """
import numba, numpy as np
from hypufunc import hyp2f1

@numba.njit(parallel=True)
def each(a, z):
    out = np.empty(len(a), np.complex128)
    for i in numba.prange(len(a)):
        out[i] = hyp2f1(a[i], 2.1, 3, z)
    return out

print(*each(np.array([1.2, 1e-200, -45.5] * 8), 2 + 1j))
"""
    values = [complex(word) for word in output_of(start_python(program)).split()]
    assert_close(values, np.tile(true([1.2, 1e-200, -45.5], 2.1, 3, 2 + 1j), 8))


def test_the_callers_cache(tmp_path):
    (tmp_path / "user.py").write_text("""
import numba
from hypufunc import hyp2f1

@numba.njit(cache=True)
def f(a):
    return hyp2f1(a, 2.1, 3, -5.0)
""")
    program = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); from user import f; "
    program += "print(f(1.2), f(1e-200), len(f.stats.cache_hits))"
    for hits in (0, 1):
        assert_close([float(x) for x in output_of(start_python(program)).split()], [true(*ABC, -5), 1, hits])


@pytest.mark.parametrize("first", ["numba", "hypufunc"])
def test_either_may_be_imported_first(first):
    program = f"""
import importlib.util, sys, {first}, hypufunc
print("numba" in sys.modules, importlib.util.find_spec("numba").name)
import numba
print(numba.njit(lambda z: hypufunc.hyp2f1(-1, 1, 1, z) + hypufunc.expansions.maclaurin(-1, 1, 1, z).real)(0.25))
print(any("hypufunc._native" in repr(x) for x in (*sys.meta_path, numba.__loader__, numba.__spec__.loader)))
"""
    assert output_of(start_python(program)) == f"{first == 'numba'} numba\n1.5\nFalse\n"


def test_warnings_and_errors_reach_the_caller():
    with pytest.warns(AccuracyWarning):
        assert np.isnan(numba.njit(lambda a: hyp2f1(a, 0.25 - a, 1.7, 0.4 + 0.9j))(3e14 + 0.5))
    with pytest.raises(ValueError, match="order n"):
        numba.njit(lambda n: hyp2f1_derivative(1, 2, 3, 0.5, n))(-1)
    with pytest.raises(numba.TypingError, match="takes numbers"):
        numba.njit(lambda z: hyp2f1(1, 2, 3, z))("half")
