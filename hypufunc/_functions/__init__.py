"""One record for each ufunc: its name, operands, goal, first step, last resort and last step.

A module that is listed here has its ufuncs made, compiled, shipped and taught to Numba.
"""

from . import (
    derivative,
    gradients,
    logarithm,
    named_expansions,
    raised,
    regularized,
    value,
)

__all__ = ["derivative", "gradients", "logarithm", "named_expansions", "raised", "regularized", "value"]
