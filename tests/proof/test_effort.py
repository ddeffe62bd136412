"""The last resort does no more work than a point needs. It is counted in bits and in values, not in seconds."""

import time

import coincidences
import mpmath
import numpy as np
import pytest
from flint import acb, ctx
from reference import assert_close, true

import hypufunc
from hypufunc._proof import arb, balls, gradient


def point_of(a, b, c, z):
    return arb.Point.of([(x, 0) for x in (a, b, c)], complex(z))


@pytest.mark.parametrize("pair", [(1e-3, 144.9), (144.9, 1e-3)])
def test_an_easy_series_is_proved_at_the_first_precision(pair):
    with arb.precision(128):
        assert point_of(*pair, 145.9, 0.6).ball().rel_accuracy_bits() > 100


@pytest.fixture
def precisions(monkeypatch):
    """Of each value of F that is computed."""
    used, ball = [], arb.Point.ball
    monkeypatch.setattr(arb.Point, "ball", lambda *point: used.append(ctx.prec) or ball(*point))
    return used


def test_only_the_partial_that_cancels_takes_more_bits(precisions):
    """b − a is within 1e-198 of an integer, and stays so in the steps of c and in the slope in z."""
    at = 5.0, 7 - 2e-198j, 31.01, 0.6 - 1.7j
    found = gradient.partials(point_of(*at), False, False)
    assert max(precisions) <= 2048
    for partial, formula in zip(found, coincidences.formulas("hyp2f1_gradient", *at), strict=True):
        assert coincidences.error_of(partial, coincidences.settle(formula)) < 1e-15


@pytest.mark.parametrize(("wanted", "values"), [([0], 3), ([2], 3), ([3], 1), ([0, 1, 2, 3], 8)])
def test_only_the_wanted_partials_are_computed(precisions, wanted, values):
    at = 1.5, 2.25, 3.1, 0.4
    found = gradient.partials(point_of(*at), True, False, wanted)
    assert len(precisions) == values
    assert_close(np.array(found)[wanted], np.array(hypufunc.hyp2f1_gradient(*at))[wanted], 1e-11)


@pytest.mark.parametrize("k", [0, 1, 2])
def test_the_ball_of_a_difference_contains_the_partial(k):
    """F(a, b; b; z) = (1 − z)^(−a), which is symmetric in a and b at a = b = 1, and constant along b = c."""
    with arb.precision(400):
        log = acb(2).log()
    with arb.precision(200):
        ball = gradient.ball(point_of(1, 1, 1, 0.5), k)
        assert ball.rel_accuracy_bits() > 80
    with arb.precision(400):
        assert ball.contains([2 * log, 2 * log, -2 * log][k])


def test_slopes_that_the_rounding_of_1_hides():
    """F − 1 is −a log(1 − z), and its slope in b is a times the dilogarithm of z/(z − 1)."""
    a, z = 2.5e-58, -6e48
    found = gradient.partials(point_of(a, 1, 1, z), True, True)
    assert_close(found, [-np.log(-z), -a * np.pi**2 / 6, a * np.pi**2 / 6, -a / z])


def test_the_gradient_of_a_cubic_with_large_parameters(precisions):
    """The step in a switches on a solution that overflows. The other partials are those of the cubic."""
    b, c, z = 9000.25, -9500.5, 1.25 - 0.9j
    found = gradient.partials(point_of(-3, b, c, z), False, False)
    assert max(precisions) <= 8192

    def cubic(b, c, z):
        return 1 - 3 * b * z / c * (1 - (b + 1) * z / (c + 1) * (1 - (b + 2) * z / (3 * (c + 2))))

    with mpmath.workdps(40):
        expected = [complex(mpmath.diff(cubic, (b, c, z), orders)) for orders in np.eye(3, dtype=int).tolist()]
    assert_close(found[1:], expected)


@pytest.mark.parametrize(
    ("a", "b", "z"),
    [
        (-20 + 1e-226j, -18 + 1e-226j, 1 + 8e-20j),
        (-13 + 7e-213j, -19 + 7e-213j, 0.8 - 0.3j),
        (-4 + 2e-237j, 2e-237j, 1.0001 - 7e-5j),
    ],
)
def test_a_step_off_a_whole_gap_next_to_poles(a, b, z):
    point = a, b, 2 * a, z
    with arb.precision(6000):
        step, start = acb(2) ** -900, acb(z).hypgeom_2f1(*point[:3])
        moved = ([x + step * (j == k) for j, x in enumerate(point[:3])] for k in range(3))
        expected = [complex((acb(z).hypgeom_2f1(*x) - start) / step) for x in moved]
    assert_close(gradient.partials(point_of(*point), False, False)[:3], expected)
    assert_close(hypufunc.hyp2f1_gradient(*point)[:3], expected, 1e-11)


def test_slopes_where_f_is_1_by_chance():
    """F(−2, 1; 2; z) = 1 − z + z²/3."""
    assert_close(gradient.partials(point_of(-2, 1, 2, 3), True, False)[1:], [1.5, -1, 1])


@pytest.fixture
def attempts(monkeypatch):
    """Arb proves nothing, and each try takes 0.15 s of a clock that nothing else moves."""
    tried = []
    monkeypatch.setattr(time, "thread_time", lambda: 0.15 * len(tried))
    monkeypatch.setattr(arb.Point, "ball", lambda point, *_: point.check_clock() or tried.append(point) or acb("nan"))
    return tried


#: No kernel takes a parameter above `conditions.HUGE` = 1e90.
BEYOND = 1e94 * np.linspace(1, 2, 3000), 1e-200, 2.5, -3.0


@pytest.mark.parametrize("function", [hypufunc.hyp2f1, hypufunc.log_hyp2f1_gradient, hypufunc.evaluate])
def test_a_call_wastes_about_a_second_beyond_the_promised_range(function, attempts):
    for calls in (1, 2):
        with pytest.warns(hypufunc.AccuracyWarning, match="beyond reach"):
            result = function(*BEYOND)
        assert np.isnan(getattr(result, "value", result)).all()
        assert 0.9 * calls < 0.15 * len(attempts) < 1.3 * calls


def test_the_clock_does_not_count_within_the_promised_range(attempts):
    """F(a, −a; 1/2; 3/4) = cos(2πa/3) is 0 at these a, which no kernel can show."""
    a = 0.75 + 1.5 * np.arange(20)
    with pytest.warns(hypufunc.AccuracyWarning, match="too many digits"):
        hypufunc.hyp2f1(a, -a, 0.5, 0.75)
    assert len(attempts) == 20 * sum(bits < 2**15 for bits in balls.PRECISIONS)


def test_equal_points_are_proved_once(monkeypatch):
    tried, ball = [], arb.Point.ball
    monkeypatch.setattr(arb.Point, "ball", lambda *point: tried.append(point) or ball(*point))
    z = np.tile([complex(1e305, 0), complex(1e305, -0.0)], 200)  # beyond every kernel
    found = hypufunc.hyp2f1(0.25, 2.1, 2.5, z)
    assert len(tried) == 3  # the point above the cut is taken from its mirror image
    assert_close(found[:2], true(0.25, 2.1, 2.5, z[:2]))
    assert (found.reshape(-1, 2) == found[:2]).all()
