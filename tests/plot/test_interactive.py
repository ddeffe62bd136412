import html
import json
import os
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from reference import ABC, true

from hypufunc import plot

#: Chrome comes first, since the `chromium` of GitHub's Ubuntu runners aborts.
CHROMIUM = next(filter(None, map(shutil.which, ["google-chrome", "chromium", "chromium-browser"])), None)
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --use-angle=swiftshader --enable-unsafe-swiftshader""".split()  # noqa: SIM905
#: Counts the coloured pixels of the scene, turns the camera, and counts those that changed.
PROBE = """
const figure = document.getElementById("{plot_id}");
function pixels() {
    const scene = figure._fullLayout.scene._scene.glplot, gl = scene.gl;
    const bytes = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
    scene.redraw();
    gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    return bytes;
}
const reddish = (bytes, k) => k % 4 == 0 && bytes[k] > bytes[k + 2] + 30, before = pixels();
// The camera glides to its new place.
const glide = () => new Promise(done => setTimeout(done, 500));
Plotly.relayout(figure, {"scene.camera.eye": {x: -1.5, y: 1.2, z: 1}}).then(glide).then(() => {
    const after = pixels();
    document.body.textContent = "REPORT" + JSON.stringify({
        title: figure.querySelector(".gtitle").textContent,
        drawn: before.filter((_, k) => reddish(before, k)).length,
        moved: before.filter((_, k) => reddish(before, k) != reddish(after, k)).length,
        fetched: performance.getEntriesByType("resource").map(entry => entry.name),
    });
});
"""


def test_the_mesh_has_the_values_and_is_torn_at_the_cut():
    mesh, _ = plot.interactive_surface(*ABC, part="imag", resolution=8).data
    off_axis = mesh.y != 0
    values = true(*ABC, (mesh.x + 1j * mesh.y)[off_axis])
    assert_allclose(mesh.customdata[off_axis].T, [values.imag, np.angle(values)], atol=1e-12)
    assert_allclose(mesh.z[off_axis], values.imag, atol=1e-12)
    sides = np.signbit(mesh.y[np.array([mesh.i, mesh.j, mesh.k])])
    assert (sides == sides[0]).all()


def test_a_real_surface_has_no_bar_of_phases():
    figure = plot.interactive_surface((-4, 0), 3, 1.5, (0, 0.9), part="real", resolution=6)
    assert [trace.type for trace in figure.data] == ["mesh3d"]
    assert figure.layout.title.text == "₂F₁(a, 3; 1.5; z)"


def test_the_controls_of_a_surface_apply():
    figure = plot.interactive_surface(np.sqrt, zlim=(0.5, 1), cmap="gray", colorbar=False, resolution=8)
    [mesh] = figure.data
    assert (mesh.z.max(), figure.layout.scene.zaxis.range) == (1, (0.5, 1))
    assert all(colour[1:3] == colour[3:5] == colour[5:] for colour in mesh.vertexcolor)


@pytest.mark.parametrize(
    ("label", "shown"),
    [
        ("<b>$10^{-12}$ & up", "&lt;b&gt;10⁻¹² &amp; up"),
        (r"$\mathrm{P}_{\nu+1}^2$ x_1", "P_(ν+1)² x_1"),
        ("%{x} for $5", "&#37;{x} for &#36;5"),
    ],
)
def test_labels_stay_text(label, shown):
    figure = plot.interactive_surface(np.exp, label=label, resolution=4)
    assert figure.layout.title.text == shown
    assert f"|{shown}|" in figure.data[0].hovertemplate


def test_a_label_in_the_scene_has_no_tag_and_no_entity():
    figure = plot.interactive_surface(np.exp, label="<b>5% & up", resolution=4)
    assert figure.layout.scene.zaxis.title.text == "|<\u200bb>5% & up|"


def test_without_plotly_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly.graph_objects", None)
    with pytest.raises(ImportError, match="pip install plotly"):
        plot.interactive_surface(*ABC)


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
def test_the_saved_file_draws_and_turns_without_a_network(tmp_path):
    page = tmp_path / "surface.html"
    plot.interactive_surface(*ABC, resolution=11).write_html(
        page, post_script=PROBE, default_width=500, default_height=350
    )
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [CHROMIUM, *FLAGS, *as_root, f"--user-data-dir={tmp_path / 'profile'}", "--virtual-time-budget=2000"]
    run = subprocess.run([*command, "--dump-dom", page.as_uri()], capture_output=True, encoding="utf-8", timeout=120)
    found = re.search(r"REPORT(\{.*\})", run.stdout)
    assert found, run.stderr
    report = json.loads(html.unescape(found[1]))
    assert report["title"] == "₂F₁(1.2, 2.1; 3; z)"
    assert report["drawn"] > 2000
    assert report["moved"] > 1000
    assert report["fetched"] == []
