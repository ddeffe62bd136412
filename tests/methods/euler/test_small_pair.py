"""Euler's integral for F − 1, at a and b that are off the methods' grid."""

import mpmath
import pytest
from reference import assert_close

from hypufunc import log_hyp2f1, log_hyp2f1_gradient
from hypufunc._proof import answers


@pytest.mark.parametrize(
    "point", [(3.8e-38, 3.8e-38, 1.0, -1e77), (-1e-80, 2e-20, 2.5, 0.999), (1e-30, -1e-60, 7.0, -40.0)]
)
def test_tiny_parameters_need_no_last_resort(point, monkeypatch):
    for name in ("partials", "for_logarithm"):
        monkeypatch.setattr(answers, name, lambda *_, **__: pytest.fail("Arb was asked"))

    def moved(k, step):
        return mpmath.log(mpmath.hyp2f1(*(mpmath.mpf(x) * (1 + step * (j == k)) for j, x in enumerate(point))))

    with mpmath.workdps(300):
        step = mpmath.mpf(10) ** -30
        slopes = [float((moved(k, step) - moved(k, -step)) / (2 * step * point[k])) for k in range(4)]
        assert_close(log_hyp2f1(*point), float(moved(0, 0)))
    assert_close(log_hyp2f1_gradient(*point), slopes, 1e-11)
