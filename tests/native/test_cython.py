"""A user's extension module that cimports `hyp2f1`."""

import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from reference import ABC, HOME, assert_close, true

from hypufunc import AccuracyWarning, hyp2f1

SOURCE = """
from hypufunc.cython_special cimport hyp2f1
from hypufunc cimport cython_special

ctypedef double (*real_function)(double, double, double, double) noexcept nogil

def at_real(double a, double b, double c, double z):
    cdef real_function pointer = hyp2f1[double]
    with nogil:
        z = pointer(a, b, c, z)
    return z

def at_complex(double a, double b, double c, double complex z):
    return cython_special.hyp2f1(a, b, c, z)

def at_literals():
    return hyp2f1(-1, 2, 1, 0.25)
"""
REFUSED = 3e14 + 0.5, -3e14 - 0.25, 1.7, 0.4 + 0.9j


@pytest.fixture(scope="module")
def user(tmp_path_factory):
    pytest.importorskip("Cython")
    if not shutil.which((sysconfig.get_config_var("CC") or "cl").split()[0]):
        pytest.skip("needs a C compiler")
    folder = tmp_path_factory.mktemp("cython")
    (folder / "user.pyx").write_text(SOURCE)
    command = [sys.executable, "-m", "Cython.Build.Cythonize", "-3iq", "user.pyx"]
    subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": str(HOME), "CFLAGS": "-O0"}, check=True)
    spec = importlib.util.spec_from_file_location("user", folder / f"user{sysconfig.get_config_var('EXT_SUFFIX')}")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_values_are_right_and_have_the_ufuncs_bits(user):
    for z in (-30.0, 0.3, 0.99, 0.5 + 0.87j, 3 + 0j, complex(3, -0.0)):
        value = (user.at_complex if isinstance(z, complex) else user.at_real)(*ABC, z)
        assert value == hyp2f1(*ABC, z)
        assert_close(value, true(*ABC, z))
    assert user.at_literals() == 0.5
    assert user.at_real(1, 1, -2, 0.5) == np.inf
    assert repr(user.at_complex(1, 1, -2, 0.5j)) == repr(complex(hyp2f1(1, 1, -2, 0.5j)))


def test_threads_without_the_gil_reach_arb(user):
    zero = -20.5, 21.5, 1, 0.518690306167064
    with ThreadPoolExecutor(2) as pool:
        assert_close(list(pool.map(lambda _: user.at_real(*zero), range(4))), [true(*zero)] * 4)


def test_a_point_that_fails_is_nan(user, monkeypatch):
    with pytest.warns(AccuracyWarning):
        assert np.isnan(user.at_complex(*REFUSED))
    printed = []
    monkeypatch.setattr(sys, "unraisablehook", lambda event: printed.append(event.exc_type))
    assert np.isnan(user.at_complex(*REFUSED))  # the tests' warnings are errors
    assert printed == [AccuracyWarning]


def test_ctrl_c_is_not_lost(user, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(warnings, "warn", interrupt)
    with pytest.raises(KeyboardInterrupt):
        user.at_complex(*REFUSED)
        (lambda: None)()  # Python looks for signals when a function starts
