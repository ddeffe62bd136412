import ctypes
import sys
import warnings

import numba
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from reference import ABC, Z_FOR_ARB, assert_close, on_plane, output_of, start_python, true

import hypufunc
from hypufunc import AccuracyWarning, hyp2f1, hyp2f1_derivative, hyp2f1_gradient, hyp2f1_regularized, log_hyp2f1
from hypufunc._native.python_api import symbols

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
        out[i] = hyp2f1(a[i], 2.1, 3, z[i])
    return out

print(*each(np.array([1.2, 1e-200, -45.5, 0.2] * 8), np.array([2 + 1j, 2 + 1j, 2 + 1j, -1e300] * 8)))
"""
    values = [complex(word) for word in output_of(start_python(program)).split()]
    assert_close(values, np.tile(true([1.2, 1e-200, -45.5, 0.2], 2.1, 3, [*[2 + 1j] * 3, Z_FOR_ARB]), 8))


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


@pytest.fixture
def printed(monkeypatch):
    """The types of the exceptions that could not be raised."""
    kinds = []
    monkeypatch.setattr(sys, "unraisablehook", lambda event: kinds.append(event.exc_type))
    return kinds


def test_a_bad_point_under_prange_is_nan_and_spoils_no_other():
    program = """
import numba, numpy as np, sys, warnings
from hypufunc import AccuracyWarning, hyp2f1, hyp2f1_derivative

@numba.njit(parallel=True)
def each(n, c):
    out = np.zeros(len(n))
    for i in numba.prange(len(n)):
        out[i] = hyp2f1_derivative(-2, 1, 1, 0.5, n[i]) * hyp2f1(1, 1, c[i], 1).real
    return out

kinds = []
sys.unraisablehook = lambda event: kinds.append(event.exc_type.__name__)
warnings.simplefilter("error", AccuracyWarning)
n, c = np.array([-1, 2, 2, 2, 2, -1, 2, 2]), np.array([3, 3, 2 + 1j, 3, 3, 3, 2 + 1j, 3])
print(*each(n, c).round(9), *sorted(kinds))
"""
    expected = "nan 4.0 nan 4.0 4.0 nan nan 4.0 AccuracyWarning AccuracyWarning ValueError ValueError\n"
    assert output_of(start_python(program, NUMBA_NUM_THREADS=2)) == expected


def test_a_bad_point_in_a_cfunc_is_nan(printed):
    helper = numba.njit(lambda n: hyp2f1_derivative(-2.0, 1.0, 1.0, 0.5, n))
    compiled = numba.cfunc("float64(int64)")(lambda n: helper(n))
    with_gil = ctypes.PYFUNCTYPE(ctypes.c_double, ctypes.c_int64)(compiled.address)
    assert_array_equal([with_gil(2), with_gil(-1)], [2, np.nan])
    assert printed == [ValueError]


def test_without_the_gil_only_the_bad_points_of_an_array_are_nan(printed, monkeypatch):
    gradient = numba.njit(nogil=True)(lambda c: hyp2f1_gradient(1, 1, c, 1))
    c = np.array([5, 2 + 1j, 6, 2 + 2j, 7])
    found = np.array(gradient(c))
    assert np.isnan(found[:, 1::2].real).all() and np.isnan(found[:, 1::2].imag).all()
    assert_close(found[2, ::2], -1 / (c[::2] - 2) ** 2, 1e-11)  # F = (c − 1)/(c − 2)
    assert printed == [AccuracyWarning]

    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(warnings, "warn", interrupt)
    with pytest.raises(KeyboardInterrupt):
        gradient(c)


@pytest.mark.parametrize(
    ("function", "more", "expected"),
    [(0, [], 0.25), (2, [], 0.125), (3, [], np.log(0.25)), (4, [np.int64(1)], -1), (5, [], 0.25 * np.log(2))],
)
def test_the_interface_that_users_caches_hold(function, more, expected):
    """Slot 0 of `hypufunc_slots`, called as cached code calls it. With b = c, F = (1 − z)^(−a)."""
    inputs = [np.array(x) for x in (-2.0, 3.0, 3.0, 0.5, *more)]
    outputs = [np.zeros(()) for _ in range(4)]
    lists = [x.ctypes.data for x in inputs + outputs], [1], [0] * 9, [0, 0, 0, 0, function, 0, 0]
    address = ctypes.c_int64.from_address(symbols["hypufunc_slots"]).value
    entrance = ctypes.PYFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 5)(address)
    assert entrance(0, *((ctypes.c_int64 * len(items))(*items) for items in lists)) == 0
    assert_close(outputs[0], expected)
