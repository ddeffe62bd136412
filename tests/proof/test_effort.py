"""The last resort does no more work than a point needs. It is counted in bits and in values, not in seconds."""

import coincidences
import pytest
from flint import ctx

from hypufunc._proof import arb, gradient


def point_of(a, b, c, z):
    return arb.Point.of([(x, 0) for x in (a, b, c)], complex(z))


@pytest.mark.parametrize("pair", [(1e-3, 144.9), (144.9, 1e-3)])
def test_an_easy_series_is_proved_at_the_first_precision(pair):
    with arb.precision(128):
        assert point_of(*pair, 145.9, 0.6).ball().rel_accuracy_bits() > 100


def test_only_the_partial_that_cancels_takes_more_bits(monkeypatch):
    """b − a is within 1e-198 of an integer, and stays so in the steps of c and in the slope in z."""
    at, precisions, ball = (5.0, 7 - 2e-198j, 31.01, 0.6 - 1.7j), [], arb.Point.ball
    monkeypatch.setattr(arb.Point, "ball", lambda point: precisions.append(ctx.prec) or ball(point))
    found = gradient.partials(point_of(*at), False, False)
    assert max(precisions) <= 2048
    assert precisions.count(max(precisions)) <= 5
    for partial, formula in zip(found, coincidences.formulas("hyp2f1_gradient", *at), strict=True):
        assert coincidences.error_of(partial, coincidences.settle(formula)) < 1e-15
