"""Putting `hyp2f1` in the place of SciPy's, inside code that the user does not own."""

import sys
from collections.abc import Iterator
from importlib import import_module
from types import ModuleType
from typing import Any

from .functions import hyp2f1


def _namespaces() -> Iterator[tuple[str, dict[str, Any]]]:
    """The name and the globals of each loaded module."""
    for name, module in sys.modules.copy().items():
        # Asking a lazy module for any attribute may load it, even for its class or its dictionary.
        if issubclass(type(module), ModuleType):
            yield name, object.__getattribute__(module, "__dict__")


class Patch:
    """What `patch_scipy` has replaced. A ``with`` block undoes it at its end.

    Attributes
    ----------
    names : tuple of str
        Each global that was replaced, as ``"module.name"``, in sorted order.
    """

    def __init__(self, original: Any) -> None:
        self._original = original
        self._places: list[tuple[dict[str, Any], str]] = []
        names = []
        for module, namespace in _namespaces() if original is not hyp2f1 else ():
            for name, value in namespace.copy().items():
                if value is original:
                    namespace[name] = hyp2f1
                    self._places.append((namespace, name))
                    names.append(f"{module}.{name}")
        self.names = tuple(sorted(names))

    def undo(self) -> None:
        """Put SciPy's function back under each of `names`, unless that name has been set to something else since."""
        while self._places:
            namespace, name = self._places.pop()
            if namespace.get(name) is hyp2f1:
                namespace[name] = self._original

    def __enter__(self) -> "Patch":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.undo()

    def __repr__(self) -> str:
        return f"<hypufunc's hyp2f1 in place of SciPy's: {', '.join(self.names) or 'no name was replaced'}>"


def patch_scipy() -> Patch:
    """Replace `scipy.special.hyp2f1` by `hyp2f1`, in every loaded module and for later imports.

    Each global of a module that holds SciPy's function is set to ours, whatever its name. References elsewhere, as in
    a closure or in compiled code, are not reached. The change holds for all threads of this process. While it holds, a
    second call replaces nothing.

    Returns
    -------
    patch
        ``patch.names`` lists what was replaced. ``patch.undo()`` puts that back, and so does the end of a ``with``
        block. A module that took the name from SciPy in between keeps ours.

    Examples
    --------
    >>> import hypufunc, scipy.special
    >>> with hypufunc.patch_scipy() as patch:
    ...     scipy.special.hyp2f1 is hypufunc.hyp2f1
    True
    >>> "scipy.special.hyp2f1" in patch.names, scipy.special.hyp2f1 is hypufunc.hyp2f1
    (True, False)
    """
    return Patch(import_module("scipy.special").hyp2f1)


patch_scipy.__module__ = "hypufunc"
