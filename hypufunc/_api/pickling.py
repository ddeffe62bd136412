"""New pickles name public paths. Those of release 0.1 named private modules, and open through one table."""

import copyreg
import sys
from collections.abc import Callable
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

import numpy as np

#: For each module that a stored pickle may name: where its things are now, and their names.
_MOVED = {
    "hypufunc._evaluation": ("hypufunc:{}", "evaluate"),
    "hypufunc._method": ("hypufunc:{}", "Method"),
    "hypufunc._precompile": ("hypufunc:{}", "precompile"),
    "hypufunc._functions": (
        "hypufunc:{}",
        "hyp2f1 hyp2f1_derivative hyp2f1_gradient hyp2f1_regularized log_hyp2f1 log_hyp2f1_gradient",
    ),
    "hypufunc._ufuncs": (
        "hypufunc.expansions:{}.ufunc",
        "buhring conformal inverse_one_minus_z inverse_z maclaurin multi_point one_minus_inverse_z one_minus_z "
        "one_point pfaff three_point two_point",
    ),
}

_paths: dict[np.ufunc, str] = {}
_numpys_way: Callable[[np.ufunc], Any] = copyreg.dispatch_table[np.ufunc]
copyreg.pickle(np.ufunc, lambda ufunc: (resolve_name, (_paths[ufunc],)) if ufunc in _paths else _numpys_way(ufunc))


def publish(ufunc: np.ufunc, path: str) -> None:
    """Have a ufunc pickled as `module:name`.

    NumPy pickles a ufunc by its bare name, and before 2.2 finds it in whichever module has it first.
    """
    module, name = path.split(":")
    if name == ufunc.__name__ and hasattr(ufunc, "__dict__"):
        ufunc.__module__ = module
    else:
        _paths[ufunc] = path


def provide_moved_names() -> None:
    """The last step of the import. A module of the table that exists today gains the names; any other is made."""
    for module, (path, names) in _MOVED.items():
        things = {name: resolve_name(path.format(name)) for name in names.split()}
        vars(sys.modules.setdefault(module, ModuleType(module))).update(things)
