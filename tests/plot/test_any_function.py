"""Pictures of a user's function, whose jumps are found from its values."""

import matplotlib.pyplot as plt
import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from hypufunc import plot
from hypufunc.plot import _grids, _jumps

each_picture = pytest.mark.parametrize("draw", [plot.surface, plot.domain_coloring, plot.interactive_surface])


def jumps_of(function, resolution):
    z = _grids.plane(*_grids.sides((-3, 3, -3, 3), resolution))
    return z, _jumps.find(function, z, function(z))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.floats(0, 6.3), st.floats(-1, 1), st.floats(-1.5, 8), st.floats(0, 6.3), st.integers(20, 41))
def test_exactly_the_edges_that_cross_a_line_of_jumps_are_torn(angle, offset, decades, phase, resolution):
    def beyond(z):
        return (z * np.exp(1j * angle)).real > offset

    z, jumps = jumps_of(lambda z: np.sin(z / 2) + 10**decades * np.exp(1j * phase) * beyond(z), resolution)
    assert ((jumps.rightwards >= 0) == np.diff(beyond(z), axis=1)).all()
    assert ((jumps.upwards >= 0) == np.diff(beyond(z), axis=0)).all()
    assert_allclose((jumps.places * np.exp(1j * angle)).real, offset, rtol=0, atol=1e-4)


@pytest.mark.parametrize("resolution", [30, 31])
@pytest.mark.parametrize(
    "function",
    [
        lambda z: np.tanh(300 * z.real - 7),
        lambda z: np.exp(40 * z),
        lambda z: 1 / (z - 0.31 - 0.013j),
        lambda z: abs(z.real - 0.37) ** 0.5,
        lambda z: np.sin(z) ** 2 + np.cos(z) ** 2,
    ],
    ids=["steep", "fast", "pole", "cusp", "rounding"],
)
def test_a_continuous_function_is_not_torn(function, resolution):
    assert jumps_of(function, resolution)[1].places.size == 0


@pytest.mark.parametrize("resolution", [20, 21])
@pytest.mark.parametrize("angle", [0, 0.6, np.pi / 4, np.pi / 2, 4])
def test_a_surface_reaches_its_cut_from_both_sides_and_has_no_wall(angle, resolution):
    def function(z):
        return np.log((z - 0.05 - 0.1j * (angle > 0)) * np.exp(1j * angle))

    [faces] = plot.surface(function, part="imag", resolution=resolution).collections
    x, y, height = faces.corners.T
    assert_allclose(height, function(x + 1j * y).imag, atol=1e-12)
    assert np.ptp(height, axis=0).max() < np.pi
    assert_allclose([height.min(), height.max()], [-np.pi, np.pi], atol=1e-3)
    area = (x * np.roll(y, -1, axis=0) - y * np.roll(x, -1, axis=0)).sum() / 2
    assert area == pytest.approx(36 - (6 / (resolution - 1)) ** 2, abs=1e-3)  # all but the cell of the branch point


def test_from_above_the_cut_is_marked_and_has_no_contours_or_grey():
    ax = plot.domain_coloring(lambda z: np.where(abs(z) < 2, 1 + 0j, 1000j), resolution=40)
    strokes = ax.lines[-1].get_xydata()
    assert len(strokes) > 100
    assert_allclose(np.hypot(*strokes[np.isfinite(strokes[:, 0])].T), 2, atol=1e-4)
    assert sum(len(path.vertices) for contours in ax.collections for path in contours.get_paths()) == 0
    assert len(np.unique(ax.images[0].get_array().reshape(-1, 3), axis=0)) == 2
    assert not plot.domain_coloring(np.exp, resolution=20).lines


def test_a_smooth_function_costs_little_more_than_its_grid():
    sizes = []
    plot.interactive_surface(lambda z: sizes.append(z.size) or np.exp(z))
    assert sum(sizes) < 1.3 * 140**2


@each_picture
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    "function",
    [
        lambda z: 1 / z,
        lambda z: np.ma.masked_where(abs(z) > 2, z),
        lambda z: np.multiply(z, 2, out=z),
        lambda z: z.real > 0,
        np.frompyfunc(mpmath.sqrt, 1, 1),
    ],
    ids=["pole on the grid", "masked", "in place", "bool", "objects"],
)
def test_awkward_functions_are_drawn(draw, function):
    picture = draw(function, resolution=7)
    if draw is plot.interactive_surface:
        assert len(picture.data[0].i) > 0
        assert picture.data[0].x.max() == 3
    else:
        picture.figure.draw_without_rendering()
        assert picture.get_xlim() == (-3, 3)


@each_picture
@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((lambda z: 1,), ValueError, r"one value for each z: for z of shape \(5, 5\) it returned shape \(\)"),
        ((np.ravel,), ValueError, r"returned shape \(25,\)"),
        ((lambda z: z.astype(str),), TypeError, "must return numbers"),
        ((lambda z: z * np.nan,), ValueError, "at every point"),
        ((np.exp, 1, 2), TypeError, "takes no b or c"),
        ((1, 2), TypeError, "a, b and c, or one function"),
    ],
)
def test_a_wrong_function_is_refused_before_anything_is_drawn(draw, arguments, error, message):
    with pytest.raises(error, match=message):
        draw(*arguments, resolution=5)
    assert not plt.get_fignums()


@pytest.mark.parametrize(
    ("label", "title"), [(r"$P_\nu$", r"$P_\nu$"), ("US$", r"US\$"), (r"$\nosuch{$", r"\$\nosuch{\$")]
)
def test_a_label_is_mathtext_if_it_is_valid_and_otherwise_text(label, title):
    ax = plot.surface(np.exp, scale="log", label=label, resolution=4)
    ax.figure.draw_without_rendering()
    assert (ax.get_title(), ax.get_zlabel()) == (title, f"log$_{{10}}$ |{title}|")
