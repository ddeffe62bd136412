"""Pickles name public paths only. Those of release 0.1 named private modules, and still open."""

import copyreg
import sys
from collections.abc import Callable
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

import numpy as np

_paths: dict[np.ufunc, str] = {}
_numpys_way: Callable[[np.ufunc], Any] = copyreg.dispatch_table[np.ufunc]
copyreg.pickle(np.ufunc, lambda ufunc: (resolve_name, (_paths[ufunc],)) if ufunc in _paths else _numpys_way(ufunc))


def publish(ufunc: np.ufunc, path: str) -> None:
    """NumPy pickles a ufunc by its bare name, and before 2.2 finds it in whichever module has it first."""
    module, name = path.split(":")
    if name == ufunc.__name__ and hasattr(ufunc, "__dict__"):
        ufunc.__module__ = module
    else:
        _paths[ufunc] = path


def keep_old_path(module: str, *things: Any) -> None:
    """The module `hypufunc.<module>` once had these."""
    name = f"hypufunc.{module}"
    vars(sys.modules.setdefault(name, ModuleType(name))).update({thing.__name__: thing for thing in things})
