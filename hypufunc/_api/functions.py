"""The public ufuncs. Their docstrings are in their records, in `_functions/`."""

from .ufuncs import UFUNCS

hyp2f1 = UFUNCS["hyp2f1"]
hyp2f1_weighted = UFUNCS["hyp2f1_weighted"]
hyp2f1_at_one_minus = UFUNCS["hyp2f1_at_one_minus"]
hyp2f1_regularized = UFUNCS["hyp2f1_regularized"]
log_hyp2f1 = UFUNCS["log_hyp2f1"]
hyp2f1_derivative = UFUNCS["hyp2f1_derivative"]
hyp2f1_gradient = UFUNCS["hyp2f1_gradient"]
log_hyp2f1_gradient = UFUNCS["log_hyp2f1_gradient"]
