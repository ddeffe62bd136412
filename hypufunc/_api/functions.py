"""The public ufuncs. Their docstrings are in their records, in `_functions/`."""

from typing import TYPE_CHECKING, cast

from .ufuncs import UFUNCS

if TYPE_CHECKING:
    from .ufunc_types import Gradient, Ufunc4, Ufunc5, Ufunc6

hyp2f1 = cast("Ufunc4", UFUNCS["hyp2f1"])
hyp2f1_weighted = cast("Ufunc6", UFUNCS["hyp2f1_weighted"])
hyp2f1_at_one_minus = cast("Ufunc4", UFUNCS["hyp2f1_at_one_minus"])
hyp2f1_regularized = cast("Ufunc4", UFUNCS["hyp2f1_regularized"])
log_hyp2f1 = cast("Ufunc4", UFUNCS["log_hyp2f1"])
hyp2f1_derivative = cast("Ufunc5", UFUNCS["hyp2f1_derivative"])
hyp2f1_gradient = cast("Gradient", UFUNCS["hyp2f1_gradient"])
log_hyp2f1_gradient = cast("Gradient", UFUNCS["log_hyp2f1_gradient"])
