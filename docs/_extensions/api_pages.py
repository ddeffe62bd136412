"""Writes a page for each public module, with the docstring of every name in its `__all__`, and links api.md to them."""

import ast
import inspect
import re
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from textwrap import indent

import numpy as np
from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.ext.napoleon.docstring import NumpyDocstring

_MODULES = ["hypufunc", *(f"hypufunc.{name}" for name in ("special", "expansions", "regions", "paper", "plot"))]
#: These are read and not imported, so that the build needs none of the frameworks.
_FRAMEWORKS = [f"hypufunc.{name}" for name in ("jax", "torch", "pytensor")]
#: NumPy starts a ufunc's docstring with its signature.
_SIGNATURE = re.compile(r"\w+\((.*?), /, out=.*")


def _entry(name: str, thing: object) -> str:
    if inspect.isclass(thing):  # users make none of them, so the constructor's arguments are left out
        return f".. autoclass:: {name}()"
    if inspect.isfunction(thing):
        return f".. autofunction:: {name}"
    if isinstance(thing, np.ufunc):
        return f".. autofunction:: {name}({_SIGNATURE.match(thing.__doc__)[1]}, /, **ufunc_options)"
    arguments = inspect.signature(thing.__wrapped__).parameters  # of a kernel of numba.vectorize
    return f".. autofunction:: {name}({', '.join(arguments)})"


def _imported(path: str) -> list[str]:
    module = import_module(path)
    things = {name: getattr(module, name) for name in sorted(module.__all__, key=str.swapcase)}
    return [f".. automodule:: {path}", *(_entry(name, thing) for name, thing in things.items() if callable(thing))]


def _read(path: str, app: Sphinx) -> list[str]:
    tree = ast.parse(Path(find_spec(path).origin).read_text("utf-8"))
    paragraphs = [f".. py:module:: {path}", ast.get_docstring(tree).partition("\n\n")[0]]
    for node in tree.body:
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            paragraphs += [
                f".. py:function:: {node.name}({', '.join(argument.arg for argument in node.args.args)})",
                indent(str(NumpyDocstring(ast.get_docstring(node), app.config)), "   "),
            ]
    return paragraphs


def _write_pages(app: Sphinx) -> None:
    folder = Path(app.srcdir, "modules")
    folder.mkdir(exist_ok=True)
    for path in _MODULES + _FRAMEWORKS:
        paragraphs = [f"{path}\n{'=' * len(path)}", *(_read(path, app) if path in _FRAMEWORKS else _imported(path))]
        (folder / f"{path}.rst").write_text("\n\n".join(paragraphs) + "\n", "utf-8")


def _drop_signature(_app: Sphinx, _what: str, _name: str, _thing: object, _options: object, lines: list[str]) -> None:
    if lines and _SIGNATURE.match(lines[0]):
        del lines[0]


def _link_names(app: Sphinx, tree: nodes.document) -> None:
    """In api.md, a name in backquotes is looked up in the module that starts its section's title, and in hypufunc."""
    if app.env.docname != "api":
        return
    for section in tree.next_node(nodes.section).findall(nodes.section, include_self=False):
        title = section[0].astext().split()[0]
        for code in list(section.findall(nodes.literal)):
            name = code.astext().partition("(")[0]
            link = pending_xref("", code.deepcopy(), refdomain="py", reftype="obj", reftarget=name)
            link["py:module"] = title if title in _MODULES and "." not in name else "hypufunc"
            if title in _MODULES or "." in name:
                code.replace_self(link)


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _write_pages)
    app.connect("doctree-read", _link_names)
    app.connect("autodoc-process-docstring", _drop_signature, priority=100)
