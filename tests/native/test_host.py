"""hypufunc inside another program: its floating-point flags, threads, interpreters and exit."""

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
