import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import ABC, CORNER, output_of, start_python, true

from hypufunc import evaluate, plot
from hypufunc.plot import _values

PICTURES = {
    "surface": lambda **options: plot.surface(*ABC, **options),
    "domain_coloring": lambda **options: plot.domain_coloring(*ABC, **options),
    "regions": plot.regions,
    "method_map": lambda **options: plot.method_map(*ABC, **options),
    "convergence": lambda **options: plot.convergence(*ABC, CORNER, **options),
}


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.fixture
def faces_of(monkeypatch):
    """The corners of the faces that `surface` draws."""

    def draw(*abc, **options):
        drawn, collection = [], _values.Poly3DCollection
        monkeypatch.setattr(_values, "Poly3DCollection", lambda x, **style: drawn.append(x) or collection(x, **style))
        plot.surface(*abc, **options)
        return drawn[0]

    return draw


@pytest.mark.parametrize("name", PICTURES)
def test_each_is_labelled_keeps_to_its_axes_and_is_not_shown(name, monkeypatch):
    monkeypatch.setattr(plt, "show", pytest.fail)
    given = plt.figure().add_subplot(projection="3d" if name == "surface" else None)
    assert PICTURES[name](ax=given) is given
    assert len(plt.get_fignums()) == 1
    ax = PICTURES[name]()
    ax.figure.canvas.draw()
    assert all([ax.get_xlabel(), ax.get_ylabel(), ax.get_title()])
    assert ax.get_legend() or len(ax.figure.axes) == 2


@pytest.mark.parametrize("resolution", [20, 21])
def test_the_surface_has_the_values_and_is_torn_at_the_cut(faces_of, resolution):
    x, y, height = faces_of(0.5, 0.5, 1, part="imag", resolution=resolution).T
    off_axis = y[0] != 0
    assert_allclose(height[0, off_axis][::17], true(0.5, 0.5, 1, (x + 1j * y)[0, off_axis][::17]).imag, atol=1e-12)
    on_cut = (y == 0) & (x > 1.5)
    assert height[on_cut].min() < -0.5 < 0.5 < height[on_cut].max()
    assert np.ptp(height, axis=0)[on_cut.any(axis=0)].max() < 0.3  # no face is a wall


def test_a_pole_does_not_flatten_the_surface(faces_of):
    heights = faces_of(3, 2, 2, window=(-1, 3, -2, 2), resolution=101)[..., 2]  # (1 − z)^(−3)
    assert np.isfinite(heights).all()
    assert heights.max() < 300 * np.median(heights)


def test_the_hue_is_the_phase_and_the_cut_is_marked():
    ax = plot.domain_coloring(*ABC, window=(-1, 3, -1, 2), resolution=4)
    z = np.linspace(-1, 3, 4) + 1j * np.linspace(-1, 2, 4)[:, None]
    assert_allclose(ax.images[0].get_array(), np.angle(true(*ABC, z)), atol=1e-12)
    assert ax.lines[-1].get_xydata().tolist() == [[1, 0], [3, 0]]
    assert len(ax.collections) == 2  # contours above and below the cut
    colours = ax.images[0].cmap(np.linspace(0, 1, 256))
    assert_allclose(colours[0], colours[-1], atol=1e-9)


def test_a_polynomial_has_no_cut():
    assert "branch cut" not in legend(plot.domain_coloring(-3, 2.5, 1.5, resolution=20))


def test_a_region_is_drawn_where_it_is():
    ax = plot.regions(["maclaurin", "one_point"], rho=0.5, window=(-3, 3, -3, 3), w=0)
    for outline in ax.collections[1::2]:
        assert_allclose(np.hypot(*outline.get_paths()[0].vertices.T), 0.5, atol=1e-3)
    assert_allclose(ax.lines[0].get_xydata(), [[0.5, 0.75**0.5], [0.5, -(0.75**0.5)]])
    assert legend(ax)[:2] == ["maclaurin", "one_point"]


def test_the_method_map_shows_what_evaluate_did():
    x = np.linspace(-3, 3, 30)
    result = evaluate(*ABC, x + 1j * x[:, None])
    ax = plot.method_map(*ABC, resolution=30)
    colours = dict(zip(legend(ax), (patch.get_facecolor() for patch in ax.get_legend().get_patches()), strict=True))
    assert_allclose(ax.images[0].get_array().reshape(-1, 4), [colours[name] for name in result.method_name.flat])
    assert (plot.method_map(*ABC, resolution=30, show="terms").images[0].get_array() == result.terms).all()


def test_convergence_curves_fall_at_their_rates():
    ax = plot.convergence(*ABC, CORNER, ["one_point", "two_point"], terms=20)
    assert ax.get_yscale() == "log"
    slopes = [(line.get_ydata()[19] / line.get_ydata()[9]) ** 0.1 for line in ax.lines]
    assert_allclose(slopes, [3**-0.5, 0.25], rtol=0.15)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("surface", {"part": "$\\alpha"}),
        ("surface", {"window": (1, 0, 0, 1)}),
        ("domain_coloring", {"resolution": 10**6}),
        ("regions", {"methods": "$\\alpha"}),
        ("regions", {"rho": 0}),
        ("regions", {"nodes": 3}),
        ("method_map", {"show": "colour"}),
        ("convergence", {"terms": 0}),
    ],
    ids=str,
)
def test_a_bad_argument_is_named_before_anything_is_drawn(name, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        PICTURES[name](**options)
    assert not plt.get_fignums()


def test_parameters_must_be_single_numbers_and_a_surface_needs_3d_axes():
    with pytest.raises(ValueError, match=r"^b must be one finite number"):
        plot.surface(1, [1, 2], 3)
    with pytest.raises(ValueError, match="3d"):
        plot.surface(*ABC, ax=plt.gca())


def test_without_matplotlib_the_error_says_what_to_install():
    program = """
import sys; sys.modules["matplotlib"] = None
import hypufunc
try:
    hypufunc.plot
except ImportError as error:
    print(error)
"""
    assert "pip install matplotlib" in output_of(start_python(program))
