"""Work that waits until the user imports another package.

A finder at the head of `sys.meta_path` wraps that package's loader, which runs the work when the import ends. The
finder removes itself once nothing is waiting.

Numba's entry points would not do for this. They would import hypufunc into every program that uses Numba, and they are
missing where the package is not installed but only on the path.
"""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_waiting: dict[str, list[Callable[[], Any]]] = {}


def _run_waiting(name: str) -> None:
    for action in _waiting.pop(name, ()):
        action()
    if not _waiting and _Finder in sys.meta_path:
        # A new list, since another thread may be going through the old one.
        sys.meta_path = [finder for finder in sys.meta_path if finder is not _Finder]


class _Loader:
    """Stands in for a module's own loader until the module is run."""

    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: Any) -> None:
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        _run_waiting(module.__name__)


class _Finder:
    """Asks the later finders for a package that is awaited, and wraps the loader that they give."""

    @staticmethod
    def find_spec(name: str, path: Any = None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in _waiting or _Finder not in sys.meta_path:
            return None
        later = sys.meta_path[sys.meta_path.index(_Finder) + 1 :]
        specs = (finder.find_spec(name, path, target) for finder in later if hasattr(finder, "find_spec"))
        spec: Any = next(filter(None, specs), None)
        if spec and spec.loader:
            spec.loader = _Loader(spec.loader)
        return spec


def after_import(name: str, action: Callable[[], Any]) -> None:
    """Run the action now if that package has been imported, and otherwise at the end of its import."""
    _waiting.setdefault(name, []).append(action)
    if sys.modules.get(name):
        import_module(name)  # which waits, if another thread is still at it
        _run_waiting(name)
    elif _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
