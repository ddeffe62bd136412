"""The examples, the docstrings and the code in the manual all run."""

import doctest
import re
import runpy
import sys

import numpy as np
import pytest
from PIL import Image
from reference import ROOT

import hypufunc
from hypufunc import expansions, paper, plot, regions, special

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (hypufunc, special, expansions, regions, paper, plot)
    for name in module.__all__
    if callable(getattr(module, name))
}
PAGES = [*(ROOT / f"{name}.md" for name in ("README", "CONTRIBUTING", "CHANGELOG")), *sorted(ROOT.glob("docs/**/*.md"))]
#: What each example must print, and how many pictures it must save. Most also check their own numbers.
EXAMPLES = {
    "animation": ("", 1),
    "comoving_distance": ("of quadrature", 0),
    "correlation_fit": ("fitted ρ = 0.", 0),
    "correlation_posterior_jax": ("by Laplace", 0),
    "current_loop": ("by legendre_q", 1),
    "customer_lifetime_torch": ("standard error 0.0", 0),
    "expansions_compared": ("", 1),
    "gallery": ("", 1),
    "legendre_panel": ("", 1),
    "paper_figures": ("", 6),
    "paper_tables": ("a misprint: 9 of 180 entries", 0),
    "quickstart": ("1,000,000 points", 0),
    "riemann_sheets": ("", 1),
    "schwarz_triangle": ("0.333333333333 π", 1),
    "scipy_error_map": ("hypufunc  worst", 1),
    "xarray_pipeline": ("still lazy: dask", 0),
}


def skip_without_its_frameworks(code):
    for framework in re.findall(r"^ *import (jax|torch)$", code, re.MULTILINE):
        pytest.importorskip(framework)


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_examples(path, tmp_path, monkeypatch, capsys):
    skip_without_its_frameworks(path.read_text("utf-8"))
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(path), run_name="__main__")
    text, pictures = EXAMPLES[path.stem]
    assert text in capsys.readouterr().out
    saved = [*tmp_path.glob("*.png"), *tmp_path.glob("*.gif")]
    assert [np.std(Image.open(picture).convert("RGBA")) / 255 > 0.05 for picture in saved] == [True] * pictures


@pytest.mark.parametrize("extra", ["jax", "torch"])
def test_an_example_names_the_extra_that_it_needs(extra, monkeypatch):
    monkeypatch.setitem(sys.modules, extra, None)
    (path,) = (ROOT / "examples").glob(f"*_{extra}.py")
    with pytest.raises(SystemExit, match=rf"\.\[{extra}\]"):
        runpy.run_path(str(path), run_name="__main__")


@pytest.mark.parametrize("name", PUBLIC)
def test_docstrings(name):
    examples = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted
    assert not failed


def test_the_reference_has_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in PUBLIC if not re.search(rf"`(\w+\.)?{name.split('.')[-1]}\b", page)] == []


def test_the_changelog_and_the_citation_are_of_this_version():
    assert re.search(r"^## (.*)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.MULTILINE)[1] == hypufunc.__version__
    assert f"\nversion: {hypufunc.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_code_and_the_links_of_each_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text("utf-8"), {}
    skip_without_its_frameworks(text)
    for code in re.findall(r"^```python\n(.*?)```", text, re.DOTALL | re.MULTILINE):  # an indented block is a fragment
        if "import pytensor" not in code:  # tests/frameworks/test_pytensor.py runs those
            exec(code, names)
    prose = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
    links = re.findall(r"\]\((?!http|#)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []
