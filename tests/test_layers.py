"""Imports point down the table of docs/developer/architecture.md, and never in a circle."""

import ast
import graphlib
import re

from reference import ROOT

PACKAGE = ROOT / "hypufunc"
#: From the bottom up. The public modules stand above them all.
LAYERS = [
    "_lanes",
    "_native",
    "_numerics",
    "_methods",
    "_proof",
    "_kernels",
    "_tables",
    "_patches",
    "_routing",
    "_related",
    "_functions",
    "_api",
]


def nodes_that_run(node):
    yield node
    is_for_checkers = isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING")
    for child in node.orelse if is_for_checkers else ast.iter_child_nodes(node):
        yield from nodes_that_run(child)


def imports_of(path):
    for node in nodes_that_run(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                candidates = (base / f"{alias.name}.py", base.with_suffix(".py"), base / "__init__.py")
                yield next(candidate for candidate in candidates if candidate.exists())


GRAPH = {path: set(imports_of(path)) for path in PACKAGE.rglob("*.py")}


def height(path):
    top = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
    return LAYERS.index(top) if top in LAYERS else len(LAYERS)


def test_imports_point_down():
    assert [(path.name, other.name) for path in GRAPH for other in GRAPH[path] if height(other) > height(path)] == []


def test_there_is_no_circle():
    assert len(list(graphlib.TopologicalSorter(GRAPH).static_order())) == len(GRAPH) > 50


def test_formulas_know_no_buffer_of_the_ufuncs():
    formulas = [path for path in GRAPH if {"_methods", "_numerics"} & set(path.relative_to(PACKAGE).parts)]
    assert [path.name for path in formulas if any(other.parent.name == "_native" for other in GRAPH[path])] == []


def test_the_manual_has_the_same_order():
    rows = re.findall(
        r"^\| `(_\w+)/`", (ROOT / "docs" / "developer" / "architecture.md").read_text("utf-8"), re.MULTILINE
    )
    assert rows == LAYERS[::-1]


def test_no_two_private_modules_have_one_name():
    names = [path.stem for path in GRAPH if height(path) < len(LAYERS) and path.stem != "__init__"]
    assert [name for name in names if names.count(name) > 1] == []
    assert [path.name for path in PACKAGE.glob("_*.py")] == ["__init__.py"]
