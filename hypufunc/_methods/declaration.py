"""How a method introduces itself to the rest of the package."""

from collections.abc import Callable
from typing import NamedTuple

from .._lanes.values import Number
from .summation.estimate import MAX_TERMS, Estimate, Job

Parameters = tuple[Number, Number, Number]
#: (a, b, c, z, job) -> F
Evaluator = Callable[[Number, Number, Number, Number, Job], Estimate]
#: Below this tolerance, the rounding of the result alone takes most of it.
LEAST_RTOL = 1e-15


class Option(NamedTuple):
    """An expansion's own argument."""

    name: str
    default: float
    #: Its type, as a docstring gives it.
    kind: str
    meaning: str


class Declaration(NamedTuple):
    """Its kernels, its member of `hypufunc.Method` and its colour are made from this; for an expansion, its public
    function and its region too."""

    name: str
    #: Its number in `hypufunc.Method`, which never changes.
    code: int
    #: Its colour in maps and charts.
    colour: str
    #: One sentence, for the docstrings.
    summary: str
    evaluate: Evaluator | None = None
    #: (z) or (z, option) -> the factor by which the error shrinks with each term, in arithmetic that NumPy and lanes
    #: share. A method that has a rate is an expansion: it can be run by name.
    rate: Callable[..., Number] | None = None
    option: Option | None = None
    #: A z at which the expansion converges.
    example: float = -0.5
    #: The largest `terms` that an expansion accepts.
    most_terms: int = MAX_TERMS
    #: Whether its error estimate covers derivatives.
    has_gradient: bool = True
    #: Whether that estimate costs so much that an expansion has a second kernel without it.
    has_dear_error: bool = False
    #: Whether it needs real arguments.
    is_real: bool = False
    #: How many vectors its kernel takes at once. Two keep the processor busy where each step waits for the last.
    vectors: int = 1
