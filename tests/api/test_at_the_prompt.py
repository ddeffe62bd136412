"""What `help`, `repr` and the names in the package show. `typed_script.py` has what a type checker sees."""

import ast
import inspect
import pydoc
import re
import sys
from pathlib import Path

import numpy as np
import pytest

import hypufunc
from hypufunc import evaluate, expansions
from hypufunc._api.ufuncs import UFUNCS
from hypufunc._routing.function import FUNCTIONS

PUBLIC_UFUNCS = [function.name for function in FUNCTIONS.values() if function.path]
takes_attributes = pytest.mark.skipif(not hasattr(np.add, "__dict__"), reason="a ufunc has attributes from NumPy 2.2")


@takes_attributes
@pytest.mark.parametrize("name", PUBLIC_UFUNCS)
def test_help_names_the_inputs_of_a_ufunc(name):
    ufunc, text = UFUNCS[name], pydoc.render_doc(UFUNCS[name], renderer=pydoc.plaintext)
    assert f"{name}{inspect.signature(ufunc)}" in text
    assert list(inspect.signature(ufunc).parameters).index("out") == ufunc.nin
    assert not re.search(r"\bx1\b|\\\|", text)


@takes_attributes
def test_the_names_are_those_of_the_formula():
    assert hypufunc.hyp2f1.__doc__.startswith("hyp2f1(a, b, c, z, /, out=None, *, where=True")
    assert str(inspect.signature(hypufunc.hyp2f1_derivative)).startswith("(a, b, c, z, n, /")
    assert str(inspect.signature(expansions.buhring.ufunc)).startswith("(a, b, c, z, terms, rtol, z0, /")


def test_help_does_not_spell_out_a_type_alias():
    assert "_SupportsArray" not in pydoc.render_doc(evaluate) + pydoc.render_doc(hypufunc.paper.hyp2f1)


def test_a_result_prints_its_methods_by_name():
    expected = "Result(\n    value=1.0,\n    error={},\n    terms=0,\n    method_name='exact',\n)"
    assert repr(result := evaluate(1, 2, 3, 0)) == expected.format(float(result.error))
    assert "method_name=array(['pfaff', 'none']" in repr(evaluate(1, 2, 3, [-2, 0.9], methods="pfaff"))


@pytest.mark.parametrize("framework", ["jax", "torch", "pytensor"])
def test_a_framework_is_imported_on_first_use(framework, monkeypatch):
    """With the framework missing, which shows that its module is reached."""
    monkeypatch.setitem(sys.modules, framework, None)
    monkeypatch.delitem(sys.modules, f"hypufunc.{framework}", raising=False)
    monkeypatch.delitem(vars(hypufunc), framework, raising=False)
    with pytest.raises(ImportError, match=f"extra '{framework}'"):
        getattr(hypufunc, framework)


def test_each_expansion_has_the_type_of_its_option():
    tree = ast.parse(Path(expansions.__file__).read_text("utf-8"))
    declared = {x.target.id: x.annotation.attr for x in ast.walk(tree) if isinstance(x, ast.AnnAssign)}
    fifth = {name: list(inspect.signature(getattr(expansions, name)).parameters)[4] for name in expansions.__all__}
    assert declared == {k: "Expansion" if x == "terms" else f"ExpansionAbout{x.title()}" for k, x in fifth.items()}
