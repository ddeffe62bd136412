"""What holds for every picture."""

import io
import pickle
import re

import matplotlib.pyplot as plt
import pytest
from reference import ABC, CORNER, output_of, start_python

from hypufunc import plot
from hypufunc.plot import _labels

PICTURES = {
    "surface": lambda resolution=12, **options: plot.surface(*ABC, resolution=resolution, **options),
    "domain_coloring": lambda resolution=30, **options: plot.domain_coloring(*ABC, resolution=resolution, **options),
    "regions": lambda **options: plot.regions(resolution=30, **options),
    "method_map": lambda **options: plot.method_map(*ABC, resolution=30, **options),
    "convergence": lambda **options: plot.convergence(*ABC, CORNER, **options),
}


@pytest.mark.parametrize("name", PICTURES)
def test_each_is_labelled_keeps_to_its_axes_and_is_not_shown(name, monkeypatch):
    monkeypatch.setattr(plt, "show", pytest.fail)
    given = plt.figure().add_subplot(projection="3d" if name == "surface" else None)
    assert PICTURES[name](ax=given) is given
    assert len(plt.get_fignums()) == 1
    ax = PICTURES[name]()
    ax.figure.canvas.draw()
    assert all([ax.get_xlabel(), ax.get_ylabel(), ax.get_title()])
    if name != "surface":
        box = ax.get_legend().get_window_extent()
        assert not any(box.overlaps(other) for other in (ax.bbox, ax.xaxis.label.get_window_extent()))
        assert all(ax.figure.bbox.padded(1).contains(*corner) for corner in box.corners())


def lay_out(layout, size, draw, **axes):
    """The first of two panels in a user's figure, and its bar. "afterwards" is a call of `tight_layout`."""
    figure, panels = plt.subplots(
        1, 2, figsize=size, layout=None if layout == "afterwards" else layout, subplot_kw=axes
    )
    for ax in panels:
        draw(ax=ax)
    if layout == "afterwards":
        figure.tight_layout()
    figure.draw_without_rendering()
    # `tight_layout` makes one pass, which in a crowded figure can be off by a pixel or two.
    assert layout is None or panels[1].child_axes[0].get_tightbbox().x1 <= figure.bbox.x1 + 2
    return panels[0], panels[0].child_axes[0]


each_layout = pytest.mark.parametrize("layout", ["afterwards", "tight", "constrained", None])
each_size = pytest.mark.parametrize("size", [(7, 5), (13, 4), (6.4, 3)], ids=str)


@each_layout
@each_size
@pytest.mark.parametrize("abc", [ABC, (1e-3, 1e-2, 3)], ids=["narrow ticks", "wide ticks"])
@pytest.mark.filterwarnings("error:.*[lL]ayout")
def test_the_bar_of_a_surface_is_clear_of_the_title_of_the_height(abc, size, layout):
    ax, bar = lay_out(layout, size, lambda ax: plot.surface(*abc, resolution=8, ax=ax), projection="3d")
    assert 0 < bar.bbox.x0 - ax.zaxis.label.get_window_extent().x1 < ax.figure.dpi


@each_layout
@each_size
@pytest.mark.parametrize(("name", "options"), [("domain_coloring", {}), ("method_map", {"show": "terms"})], ids=str)
@pytest.mark.filterwarnings("error:.*[lL]ayout")
def test_the_bar_of_a_plane_is_level_with_its_axes(name, options, size, layout):
    ax, bar = lay_out(layout, size, lambda ax: PICTURES[name](ax=ax, **options))
    assert bar.bbox.x0 > ax.bbox.x1
    assert bar.bbox.intervaly == pytest.approx(ax.bbox.intervaly, abs=1)


@pytest.mark.parametrize("layout", ["constrained", None])
@pytest.mark.parametrize("clear", [True, False])
@pytest.mark.parametrize(
    ("name", "options"), [("surface", {}), ("domain_coloring", {}), ("method_map", {"show": "terms"})], ids=str
)
def test_a_redrawn_plot_keeps_its_size_and_one_bar(name, options, clear, layout):
    figure, widths = plt.figure(figsize=(4.5, 4), layout=layout), []
    ax = figure.add_subplot(projection="3d" if name == "surface" else None)
    for _ in range(3):
        if clear:
            ax.clear()
        PICTURES[name](ax=ax, **options)
        figure.draw_without_rendering()
        widths.append(ax.bbox.width)
        [bar] = ax.child_axes
        assert figure.axes == [ax]
        assert bar.get_tightbbox().x1 <= figure.bbox.x1
    assert widths == pytest.approx([widths[0]] * 3, rel=0.02)
    ax.clear()
    assert PICTURES[name](ax=ax, colorbar=False, **options).child_axes == []


@pytest.mark.parametrize(("name", "widths"), [("surface", []), ("domain_coloring", [b"30"])])
def test_a_pdf_has_vectors_or_every_sample_whatever_its_dpi(name, widths):
    file = io.BytesIO()
    PICTURES[name](colorbar=False).figure.savefig(file, format="pdf", dpi=2)
    assert re.findall(rb"/Width (\d+)", file.getvalue()) == widths


def test_a_figure_with_a_bar_can_be_pickled():
    figure = pickle.loads(pickle.dumps(PICTURES["domain_coloring"]().figure))
    figure.draw_without_rendering()
    assert figure.axes[0].child_axes[0].bbox.height == pytest.approx(figure.axes[0].bbox.height, abs=1)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("surface", {"part": "$\\alpha"}),
        ("surface", {"window": (1, 0, 0, 1)}),
        ("surface", {"scale": "<script>"}),
        ("surface", {"window": (0, 1, 0, 1), "z": (0, 1)}),
        ("surface", {"z": (0, 1)}),
        ("surface", {"zlim": (1, 1)}),
        ("surface", {"zlim": (0, float("inf"))}),
        ("surface", {"cmap": "no such map"}),
        ("domain_coloring", {"cmap": 3}),
        ("domain_coloring", {"resolution": 10**6}),
        ("regions", {"methods": "$\\alpha"}),
        ("regions", {"rho": 0}),
        ("regions", {"nodes": 3}),
        ("method_map", {"show": "colour"}),
        ("convergence", {"terms": 0}),
        ("convergence", {"terms": 10**12}),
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


@pytest.mark.parametrize("draw", [plot.surface, plot.interactive_surface, plot.domain_coloring, plot.method_map])
def test_text_cannot_reach_a_title(draw):
    with pytest.raises(TypeError, match=r"^a must be a number"):
        draw("</script>$", 1, 2)


def test_a_title_does_not_round_a_parameter_to_an_integer():
    assert _labels.title(-2 + 1e-12, 1 / 3, 2 - 0.5j, "z").endswith("(−1.999999999999, 0.3333; 2−0.5i; $z$)")
