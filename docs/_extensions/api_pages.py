"""Writes a page for each public module, with the docstring of every name in its `__all__`."""

import inspect
import re
from importlib import import_module
from pathlib import Path

import numpy as np
from sphinx.application import Sphinx
from sphinx.ext.autodoc.mock import mock

_SUBMODULES = ["special", "expansions", "regions", "paper", "plot", "jax", "torch", "pytensor"]
#: NumPy starts a ufunc's docstring with its signature.
_SIGNATURE = re.compile(r"\w+\((.*?), /, out=.*")


def _entry(name: str, thing: object) -> str:
    if inspect.isclass(thing):  # users make none of them, so the constructor's arguments are left out
        return f".. autoclass:: {name}()"
    if inspect.isfunction(thing):
        return f".. autofunction:: {name}"
    if isinstance(thing, np.ufunc):
        return f".. autofunction:: {name}({_SIGNATURE.match(thing.__doc__)[1]}, /, **ufunc_options)"
    return f".. autofunction:: {name}{inspect.signature(thing.__wrapped__)}"  # a kernel of numba.vectorize


def _write_pages(app: Sphinx) -> None:
    folder = Path(app.srcdir, "modules")
    folder.mkdir(exist_ok=True)
    for path in ["hypufunc", *(f"hypufunc.{name}" for name in _SUBMODULES)]:
        with mock(app.config.autodoc_mock_imports):
            module = import_module(path)
        things = {name: getattr(module, name) for name in sorted(module.__all__, key=str.swapcase)}
        entries = [_entry(name, thing) for name, thing in things.items() if callable(thing)]
        page = [f"{path}\n{'=' * len(path)}", f".. automodule:: {path}", *entries]
        (folder / f"{path}.rst").write_text("\n\n".join(page) + "\n", "utf-8")


def _drop_signature(_app: Sphinx, _what: str, _name: str, _thing: object, _options: object, lines: list[str]) -> None:
    if lines and _SIGNATURE.match(lines[0]):
        del lines[0]


def setup(app: Sphinx) -> None:
    # After the gallery, whose examples need the real frameworks and not the mocks.
    app.connect("builder-inited", _write_pages, priority=900)
    app.connect("autodoc-process-docstring", _drop_signature, priority=100)
