from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import ABC, true

from hypufunc import plot
from hypufunc.plot import _surface


@pytest.fixture
def faces_of(monkeypatch):
    """x, y and the height of what `surface` draws, each with a row for a corner and a column for a face."""

    def draw(*arguments, **options):
        drawn, collection = [], _surface.Poly3DCollection
        monkeypatch.setattr(_surface, "Poly3DCollection", lambda x, **style: drawn.append(x) or collection(x, **style))
        plot.surface(*arguments, **options)
        return drawn[0].T

    return draw


@pytest.mark.parametrize("resolution", [20, 21])
def test_it_has_the_values_and_is_torn_at_the_cut(faces_of, resolution):
    x, y, height = faces_of(0.5, 0.5, 1, part="imag", resolution=resolution)
    off_axis = y[0] != 0
    assert_allclose(height[0, off_axis][::17], true(0.5, 0.5, 1, (x + 1j * y)[0, off_axis][::17]).imag, atol=1e-12)
    on_cut = (y == 0) & (x > 1.5)
    assert height[on_cut].min() < -0.5 < 0.5 < height[on_cut].max()
    assert np.ptp(height, axis=0)[on_cut.any(axis=0)].max() < 0.3  # no face is a wall


def test_a_pole_does_not_flatten_it(faces_of):
    _, _, heights = faces_of(3, 2, 2, window=(-1, 3, -2, 2), resolution=101)  # (1 − z)^(−3)
    assert np.isfinite(heights).all()
    assert heights.max() < 300 * np.median(heights)


@pytest.mark.parametrize(("part", "of"), [("modulus", np.abs), ("real", np.real), ("imag", np.imag)])
def test_the_log_scale_works_where_the_function_overflows(faces_of, part, of):
    x, y, height = faces_of(-200.5, 2, 2, part=part, scale="log", window=(-90, -50, 1, 9), resolution=6)
    log = 200.5 * np.log(1 - x - 1j * y)
    assert_allclose(height, log.real / np.log(10) + np.log10(abs(of(np.exp(1j * log.imag)))), rtol=1e-11)
    assert height.min() > 309


def test_the_linear_scale_moves_a_power_of_ten_to_the_label(faces_of):
    x, y, height = faces_of(-200.5, 2, 2, window=(-99.1, -99, -1, 1), resolution=6)
    assert plt.gca().get_zlabel() == "$|F|$ / $10^{401}$"
    assert_allclose(height, abs((1 - x - 1j * y) / 100) ** 200.5, rtol=1e-10)


def test_over_a_parameter_and_real_z_it_shows_the_signed_value(faces_of):
    z, a, height = faces_of((-4, 0), 3, 1.5, (0, 0.9), part="real", resolution=6)
    assert_allclose(height, true(a, 3, 1.5, z).real, atol=1e-12)
    assert height.min() < 0
    [ax] = plt.gcf().axes  # and no bar of phases
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_zlabel()) == ("$z$", "$a$", "$F$")


@pytest.mark.parametrize("z", [complex(2, 0.0), complex(2, -0.0)])
def test_over_two_parameters_it_keeps_the_side_of_the_cut(faces_of, z):
    b, a, height = faces_of((0.2, 1), (0.3, 0.8), 2.5, z, part="imag", resolution=4)
    assert_allclose(height, true(a, b, 2.5, z).imag, atol=1e-12)


def test_no_face_crosses_a_pole_in_c_or_the_branch_point(faces_of):
    z, c, height = faces_of(1.2, 2.1, (-2, 2), (0, 2), part="real", resolution=21)
    assert np.isfinite(height).all()
    for side, pole in [(c, -2), (c, -1), (c, 0), (z, 1)]:
        assert ((side > pole).all(axis=0) | (side < pole).all(axis=0)).all()
    assert plt.gca().get_zlabel().startswith("Re $F$")


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((1, 1, -2), {}, "at every point"),
        (((-1, 1), 1, 2, (-1, 0.5)), {"part": "imag", "scale": "log"}, "is 0 at every point"),
        (((1, 0), 1, 2, (0, 1)), {}, r"^a must be \(low, high\)"),
        ((1, 1, (-1e12, 0), (0, 1)), {}, "more poles"),
    ],
)
def test_what_cannot_be_drawn_is_refused(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        plot.surface(*arguments, resolution=6, **options)


@pytest.mark.parametrize(
    ("abc", "panels"), [(ABC, 3), ((-9, 4, 1.5), 1), ((1e-3, 1e-2, 3), 1), ((1e-3, 1e-2, 3), 3)], ids=str
)
def test_the_title_of_the_height_is_clear_of_its_ticks_and_the_bar(abc, panels):
    figure = plt.figure(figsize=(5.5 * panels, 4.5), layout="constrained")
    ax = plot.surface(*abc, part="real", resolution=10, ax=figure.add_subplot(1, panels, 1, projection="3d", azim=-52))
    figure.draw_without_rendering()
    low, high = ax.get_zlim()
    ticks = [text for at, text in zip(ax.get_zticks(), ax.get_zticklabels(), strict=True) if low <= at <= high]
    boxes = [artist.get_window_extent() for artist in (*ticks, ax.zaxis.label, figure.axes[1])]
    assert len(ticks) > 1
    assert [pair for pair in combinations(boxes, 2) if pair[0].overlaps(pair[1])] == []
