"""hypufunc inside another program: its floating-point flags, threads, interpreters and exit."""

import ctypes
import platform
import sys

import numpy as np
import pytest
from reference import assert_close, output_of, start_python

from hypufunc import hyp2f1, hyp2f1_regularized, log_hyp2f1


@pytest.mark.parametrize("ufunc", [hyp2f1, hyp2f1_regularized, log_hyp2f1])
def test_a_call_leaves_no_floating_point_flag_for_an_outer_loop(ufunc):
    rng = np.random.default_rng(0)
    a, b, c, z = *rng.integers(1, 5, (3, 200)).astype(float), rng.uniform(0, 1, 200)
    with np.errstate(all="raise"):
        np.testing.assert_allclose(np.vectorize(ufunc)(a, b, c, z), ufunc(a, b, c, z), rtol=2e-13)


@pytest.mark.skipif((sys.platform, platform.machine()) != ("linux", "x86_64"), reason="knows one layout of fenv_t")
@pytest.mark.parametrize("modes", [0x8040, 0x4000], ids=["flush to zero", "round upward"])
def test_the_callers_floating_point_modes_change_no_result_and_are_kept(modes):
    points = [(1e-310, 1, 1e-310, 0.5), (1030, 1, 1, -1), (31.5, -28.25, -17.5, 0.3), (1.2, 2.1, 3, -7.7)]
    columns, library = np.array(points).T, ctypes.CDLL("libm.so.6")
    usual, changed, after = ((ctypes.c_uint32 * 8)() for _ in range(3))
    expected = hyp2f1(*columns)
    library.fegetenv(usual)
    changed[:] = [*usual[:7], usual[7] | modes]  # MXCSR comes last
    library.fesetenv(changed)
    try:
        found, alone = hyp2f1(*columns), hyp2f1(*points[0])
        library.fegetenv(after)
    finally:
        library.fesetenv(usual)
    assert_close([*found, alone], [2, 2.0**-1030, *expected[2:], 2])
    assert after[7] >> 6 == changed[7] >> 6


def test_a_finalizer_may_call_at_exit():
    """The debug allocator overwrites whatever is freed."""
    program = """
import os, sys, hypufunc
class Last:
    def __del__(self, f=hypufunc.hyp2f1, write=os.write):
        write(1, b"%g %g" % (f(-1, 2, 1, 0.25), f(-1, 2, 1, [0.25])[0]))
hypufunc.hyp2f1(-1, 2, 1, 0.25), hypufunc.hyp2f1(-1, 2, 1, [0.25])
sys.last = Last()
"""
    assert output_of(start_python(program, PYTHONMALLOC="debug")) == "0.5 0.5"


def test_a_subinterpreter_gets_an_answer_or_is_told_why_not():
    pytest.importorskip("_testcapi")
    inner = """
import warnings
warnings.simplefilter("ignore")
try:
    from hypufunc import hyp2f1
    print(hyp2f1(-1, 2, 1, 0.25), flush=True)
except ImportError as error:
    print("WSGIApplicationGroup" in str(error), flush=True)
"""
    program = "import _testcapi, faulthandler, os; faulthandler.dump_traceback_later(120, exit=True); "
    program += f"os._exit(_testcapi.run_in_subinterp({inner!r}))"
    assert output_of(start_python(program)) == ("True\n" if sys.version_info < (3, 12) else "0.5\n")


@pytest.mark.skipif(sys.platform != "linux", reason="uses prctl")
def test_the_import_says_so_if_no_memory_may_become_executable():
    """As under systemd's MemoryDenyWriteExecute."""
    program = """
import ctypes, sys
PR_SET_MDWE, REFUSE_EXEC_GAIN = 65, 1
if ctypes.CDLL(None).prctl(PR_SET_MDWE, *map(ctypes.c_ulong, (REFUSE_EXEC_GAIN, 0, 0, 0))):
    sys.exit(print("unknown"))
try:
    import hypufunc
except OSError as error:
    print(error)
"""
    if (output := output_of(start_python(program))) == "unknown\n":
        pytest.skip("needs Linux 6.3")
    assert "memory that may become executable" in output
