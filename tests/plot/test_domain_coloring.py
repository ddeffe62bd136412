import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import ABC, true

from hypufunc import log_hyp2f1, plot
from hypufunc.plot import _colours, _samples


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("abc", [ABC, (0.5 + 0.5j, 1.3, 2.1)], ids=str)
@pytest.mark.parametrize("bottom", [-0.25, 0, -0.75])
def test_the_hue_is_the_phase_and_the_cut_is_marked(abc, bottom):
    ax = plot.domain_coloring(*abc, window=(2, 3, bottom, bottom + 0.75), resolution=4)
    z = np.linspace(2, 3, 4) + 1j * np.linspace(bottom, bottom + 0.75, 4)[:, None]
    if bottom == -0.75:  # the window reaches the cut from below
        z[-1] = z[-1].conj()
    assert_allclose(ax.images[0].get_array(), _colours.HUES(np.angle(true(*abc, z)) / (2 * np.pi) + 0.5)[..., :3])
    assert ax.lines[-1].get_xydata().tolist() == [[1, 0], [3, 0]]


def test_the_hues_close_up():
    assert_allclose(_colours.HUES(0.0), _colours.HUES(1.0), atol=1e-9)


@pytest.mark.parametrize(
    ("abc", "has_cut"),
    [((-3, 2.5, 1.5), False), ((2, 3.3, 2.3), False), ((1, 1, 2), True), ((-40.5, 2, 2), True), ((0, 1, 2), False)],
)
def test_a_rational_function_has_no_cut(abc, has_cut):
    assert ("branch cut" in legend(plot.domain_coloring(*abc, resolution=10))) == has_cut


def test_contours_are_right_where_the_function_overflows():
    ax = plot.domain_coloring(-200.5, 2, 2, window=(-90, -50, -20, 20), resolution=40)  # (1 − z)^200.5
    drawn = [(level, path) for c in ax.collections for level, path in zip(c.levels, c.get_paths(), strict=True)]
    errors = np.concatenate([200.5 * np.log10(np.hypot(*(path.vertices - [1, 0]).T)) - level for level, path in drawn])
    assert abs(errors).max() < 0.01
    assert "$10^{370}$" in [text.get_text() for text in ax.texts]


@pytest.mark.parametrize(("width", "is_grey"), [(40, True), (1, False)])
def test_a_phase_too_fast_for_the_grid_is_grey(width, is_grey):
    ax = plot.domain_coloring(-200.5, 2, 2, window=(-50 - width, -50, 0, width), resolution=10)
    assert ((np.ptp(ax.images[0].get_array(), axis=2) < 1e-12) == is_grey).all()
    assert ("phase unresolved" in legend(ax)) == is_grey


@pytest.mark.parametrize(("a", "rows"), [(1.2, 11), (1.2j, 22)])
def test_no_point_is_evaluated_twice(monkeypatch, a, rows):
    sizes = []
    monkeypatch.setattr(_samples, "log_hyp2f1", lambda *at: sizes.append(at[3].size) or log_hyp2f1(*at))
    plot.domain_coloring(a, 2.1, 3, resolution=20)
    assert sizes == [20 * rows]
