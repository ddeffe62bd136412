"""One record for each ufunc: its name, operands, goal, first step, last resort and last step.

A module that is listed here has its ufuncs made, compiled, shipped and taught to Numba.
"""

from .._routing.function import FUNCTIONS as FUNCTIONS
from . import (  # noqa: F401
    derivative,
    ferrers,
    gradients,
    incomplete_beta,
    legendre,
    logarithm,
    named_expansions,
    polynomials,
    raised,
    regularized,
    value,
    weighted,
)
