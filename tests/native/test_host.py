"""hypufunc inside another program: its floating-point flags, threads, interpreters and exit."""

import numpy as np
import pytest

from hypufunc import hyp2f1, hyp2f1_regularized, log_hyp2f1


@pytest.mark.parametrize("ufunc", [hyp2f1, hyp2f1_regularized, log_hyp2f1])
def test_a_call_leaves_no_floating_point_flag_for_an_outer_loop(ufunc):
    rng = np.random.default_rng(0)
    a, b, c, z = *rng.integers(1, 5, (3, 200)).astype(float), rng.uniform(0, 1, 200)
    with np.errstate(all="raise"):
        np.testing.assert_allclose(np.vectorize(ufunc)(a, b, c, z), ufunc(a, b, c, z), rtol=2e-13)
