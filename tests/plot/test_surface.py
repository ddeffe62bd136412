from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import ListedColormap
from numpy.testing import assert_allclose
from reference import ABC, true

from hypufunc import plot


def faces_of(*arguments, **options):
    """x, y and the height of what `surface` draws, each with a row for a corner and a column for a face."""
    [faces] = plot.surface(*arguments, **options).collections
    return faces.corners.T


@pytest.mark.parametrize("resolution", [20, 21])
def test_it_has_the_values_and_is_torn_at_the_cut(resolution):
    x, y, height = faces_of(0.5, 0.5, 1, part="imag", resolution=resolution)
    off_axis = y[0] != 0
    assert_allclose(height[0, off_axis][::17], true(0.5, 0.5, 1, (x + 1j * y)[0, off_axis][::17]).imag, atol=1e-12)
    on_cut = (y == 0) & (x > 1.5)
    assert height[on_cut].min() < -0.5 < 0.5 < height[on_cut].max()
    assert np.ptp(height, axis=0)[on_cut.any(axis=0)].max() < 0.3  # no face is a wall


def test_a_pole_does_not_flatten_it():
    _, _, heights = faces_of(3, 2, 2, window=(-1, 3, -2, 2), resolution=101)  # (1 − z)^(−3)
    assert np.isfinite(heights).all()
    assert heights.max() < 300 * np.median(heights)


@pytest.mark.parametrize(("part", "of"), [("modulus", np.abs), ("real", np.real), ("imag", np.imag)])
def test_the_log_scale_works_where_the_function_overflows(part, of):
    x, y, height = faces_of(-200.5, 2, 2, part=part, scale="log", window=(-90, -50, 1, 9), resolution=6)
    log = 200.5 * np.log(1 - x - 1j * y)
    assert_allclose(height, log.real / np.log(10) + np.log10(abs(of(np.exp(1j * log.imag)))), rtol=1e-11)
    assert height.min() > 309


def test_the_linear_scale_moves_a_power_of_ten_to_the_label():
    x, y, height = faces_of(-200.5, 2, 2, window=(-99.1, -99, -1, 1), resolution=6)
    assert plt.gca().get_zlabel() == "|$F$| / $10^{401}$"
    assert_allclose(height, abs((1 - x - 1j * y) / 100) ** 200.5, rtol=1e-10)


def test_over_a_parameter_and_real_z_it_shows_the_signed_value():
    z, a, height = faces_of((-4, 0), 3, 1.5, (0, 0.9), part="real", resolution=6)
    assert_allclose(height, true(a, 3, 1.5, z).real, atol=1e-12)
    assert height.min() < 0
    ax = plt.gca()
    assert not ax.child_axes  # no bar of phases
    assert (ax.get_xlabel(), ax.get_ylabel(), ax.get_zlabel()) == ("$z$", "$a$", "$F$")


@pytest.mark.parametrize("z", [complex(2, 0.0), complex(2, -0.0)])
def test_over_two_parameters_it_keeps_the_side_of_the_cut(z):
    b, a, height = faces_of((0.2, 1), (0.3, 0.8), 2.5, z, part="imag", resolution=4)
    assert_allclose(height, true(a, b, 2.5, z).imag, atol=1e-12)


def test_no_face_crosses_a_pole_in_c_or_the_branch_point():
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


def test_zlim_sets_the_axis_and_the_cut_off_in_the_functions_own_units():
    x, y, height = faces_of(-9, 2, 2, part="real", zlim=(-2e4, 5e4), resolution=9)  # (1 − z)^9
    assert_allclose(height, ((1 - x - 1j * y) ** 9).real.clip(-2e4, 5e4), atol=1e-7)
    assert (height.min(), height.max()) == plt.gca().get_zlim() == (-2e4, 5e4)
    assert plt.gca().get_zlabel() == "Re $F$"


def test_symlog_keeps_the_sign_also_where_the_function_overflows():
    z, a, height = faces_of((-4, 0), 3, 1.5, (0, 0.9), part="real", scale="symlog", resolution=6)
    values = true(a, 3, 1.5, z).real
    assert_allclose(height, np.sign(values) * np.log10(1 + abs(values)), atol=1e-12)
    x, y, height = faces_of(-200.5, 2, 2, part="real", scale="symlog", window=(-90, -50, 1, 9), resolution=6)
    log = 200.5 * np.log(1 - x - 1j * y)
    assert_allclose(height, np.sign(np.cos(log.imag)) * (log.real + np.log(abs(np.cos(log.imag)))) / np.log(10))
    assert height.min() < -309 < 309 < height.max()


@pytest.mark.parametrize("arguments", [ABC, ((0, 1), 1, 2, (0, 0.5))], ids=["phase", "height"])
def test_cmap_colours_the_surface(arguments):
    [faces] = plot.surface(*arguments, cmap=ListedColormap(["#00ff00"]), resolution=6).collections
    assert (faces.colours.argmax(axis=1) == 1).all()
    assert np.median(faces.colours[:, 0]) == 0


def test_surfaces_on_the_same_axes_are_sorted_by_depth_together():
    ax = plot.surface(lambda z: z.real, part="real", zlim=(-3, 3), resolution=4)
    x, _, height = faces_of(lambda z: -z.real, part="real", zlim=(-3, 3), resolution=4, ax=ax)
    assert_allclose(height, x * np.repeat([1, -1], 9))


def labels_of(ax):
    shown = [ax.title]
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        low, high = axis.get_view_interval()
        ticks = zip(axis.get_majorticklocs(), axis.majorTicks, strict=False)
        numbers = [tick.label1 for at, tick in ticks if low <= at <= high]
        assert len(numbers) > 1
        shown += [axis.label, *numbers]
    return shown


@pytest.mark.parametrize(
    ("size", "layout"), [((3.4, 2.8), "constrained"), ((3.4, 2.8), None), ((6.4, 5), "constrained")], ids=str
)
@pytest.mark.parametrize("view", [{}, {"elev": 28, "azim": -52}], ids=["matplotlib's view", "ours"])
@pytest.mark.parametrize(
    ("abc", "window"),
    [(ABC, (-3, 3, -3, 3)), ((-9, 4, 1.5), (-3, 3, -3, 3)), ((1e-3, 1e-2, 3), (-0.5, 0.5, -0.2, 0.2))],
)
def test_no_labels_collide_or_leave_the_figure(abc, window, view, size, layout):
    figure = plt.figure(figsize=size, layout=layout)
    ax = plot.surface(*abc, part="real", window=window, resolution=6, ax=figure.add_subplot(projection="3d", **view))
    figure.draw_without_rendering()
    boxes = {label: label.get_window_extent() for label in labels_of(ax)}
    boxes["bar"] = ax.child_axes[0].get_tightbbox()
    assert [pair for pair in combinations(boxes, 2) if boxes[pair[0]].overlaps(boxes[pair[1]])] == []
    assert [name for name, box in boxes.items() if figure.bbox.padded(1).count_contains(box.corners()) < 4] == []


def test_at_a_columns_width_the_surface_has_most_of_the_figure():
    figure = plt.figure(figsize=(3.4, 2.8), layout="constrained")
    ax = plot.surface(*ABC, resolution=6, ax=figure.add_subplot(projection="3d"))
    figure.draw_without_rendering()
    assert ax.get_position().width > 0.7
