"""hypufunc inside another program: its floating-point flags, threads, interpreters and exit."""

import sys

import numpy as np
import pytest
from reference import output_of, start_python

from hypufunc import hyp2f1, hyp2f1_regularized, log_hyp2f1


@pytest.mark.parametrize("ufunc", [hyp2f1, hyp2f1_regularized, log_hyp2f1])
def test_a_call_leaves_no_floating_point_flag_for_an_outer_loop(ufunc):
    rng = np.random.default_rng(0)
    a, b, c, z = *rng.integers(1, 5, (3, 200)).astype(float), rng.uniform(0, 1, 200)
    with np.errstate(all="raise"):
        np.testing.assert_allclose(np.vectorize(ufunc)(a, b, c, z), ufunc(a, b, c, z), rtol=2e-13)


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
