"""The Gauss hypergeometric function 2F1(a, b; c; z) as a fast NumPy ufunc that is never silently wrong."""

import typing as _typing
from importlib import import_module as _import_module
from types import ModuleType as _ModuleType

# Before NumPy, whose own import can hang in a sub-interpreter.
from ._native import interpreter as _interpreter  # noqa: F401

# isort: split
from . import expansions, regions, special
from ._api.codes import Method
from ._api.evaluation import evaluate
from ._api.functions import (
    hyp2f1,
    hyp2f1_at_one_minus,
    hyp2f1_derivative,
    hyp2f1_gradient,
    hyp2f1_regularized,
    hyp2f1_weighted,
    log_hyp2f1,
    log_hyp2f1_gradient,
)
from ._api.patching import patch_scipy
from ._api.pickling import provide_moved_names as _provide_moved_names
from ._api.precompile import precompile
from ._api.result import Result
from ._proof.refusal import AccuracyWarning

__version__ = "0.3.0"
__all__ = [
    "AccuracyWarning",
    "Method",
    "Result",
    "evaluate",
    "expansions",
    "hyp2f1",
    "hyp2f1_at_one_minus",
    "hyp2f1_derivative",
    "hyp2f1_gradient",
    "hyp2f1_regularized",
    "hyp2f1_weighted",
    "log_hyp2f1",
    "log_hyp2f1_gradient",
    "patch_scipy",
    "precompile",
    "regions",
    "special",
]
_provide_moved_names()

if _typing.TYPE_CHECKING:  # a checker would let `__getattr__` excuse any misspelt name
    from . import paper as paper
    from . import plot as plot
else:

    def __getattr__(name: str) -> _ModuleType:
        """These modules need Numba's compiler, matplotlib or a framework, so each is imported on first use."""
        if name in ("paper", "plot", "jax", "torch", "pytensor"):
            return _import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
