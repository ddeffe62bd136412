import numpy as np
from matplotlib.colors import to_hex
from numpy.testing import assert_allclose
from reference import ABC, CORNER

from hypufunc import Method, evaluate, plot
from hypufunc.plot import _colours, _grids


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_region_is_drawn_where_it_is():
    ax = plot.regions(["maclaurin", "one_point"], rho=0.5, window=(-3, 3, -3, 3), w=0)
    for outline in ax.collections[1::2]:
        assert_allclose(np.hypot(*outline.get_paths()[0].vertices.T), 0.5, atol=1e-3)
    assert_allclose(ax.lines[0].get_xydata(), [[0.5, 0.75**0.5], [0.5, -(0.75**0.5)]])
    assert legend(ax)[:2] == ["maclaurin", "one_point"]


def test_the_method_map_shows_what_evaluate_did():
    x = _grids.spaced(-3, 3, 30)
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


def test_a_divergent_series_is_named_and_does_not_flatten_the_others():
    ax = plot.convergence(*ABC, -3, ["one_point", "maclaurin"], terms=1000)
    assert legend(ax) == ["one_point", "maclaurin (diverges)"]
    assert 1e-18 < ax.get_ylim()[0] < 1 < ax.get_ylim()[1] < 1e6


def test_the_papers_series_cover_the_plane():
    ax = plot.method_map(*ABC, methods=["buhring", "one_point", "two_point", "three_point"], resolution=30)
    assert "three_point" in legend(ax)
    assert "none" not in legend(ax)


def test_each_method_has_a_colour_of_its_own():
    assert len({to_hex(_colours.of_method(method.name.lower())) for method in Method}) == len(Method)
