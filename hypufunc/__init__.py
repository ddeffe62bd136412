"""The Gauss hypergeometric function 2F1(a, b; c; z) as a fast NumPy ufunc that is never silently wrong."""

from ._functions import hyp2f1, hyp2f1_derivative, hyp2f1_gradient, hyp2f1_regularized, log_hyp2f1
from ._method import Method
from ._warning import AccuracyWarning
