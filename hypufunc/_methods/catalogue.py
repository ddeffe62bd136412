"""The list of all methods. A new one needs its own file and a line in `METHODS`."""

from .declaration import Declaration
from .euler import euler_integral, small_pair
from .expansions import (
    buhring,
    classical,
    conformal,
    conformal_connection,
    fourth_root,
    maclaurin,
    multi_point,
    one_point,
    pfaff,
    three_point,
    two_point,
)
from .parameters import reduction
from .recurrences import any_degree, contiguous, polynomial
from .saddle import saddle_points
from .series import long_connection, long_series, range_bound, short_series

# Ways to a result that have no formula of their own here.
NONE = Declaration("none", 0, "#ffffff", "No method gave a value.")
EXACT = Declaration("exact", 15, "#b0b0b0", "A closed form, a limit or a convention.")
ARB = Declaration("arb", 16, "#000000", "Arb's ball arithmetic.")
PATCH = Declaration("patch", 22, "#f06292", "A Taylor polynomial that nearby points share.")
#: No result has this code, but a released name stays in `hypufunc.Method`.
WATSON = Declaration("watson", 24, "#c51162", "Not reported: `SADDLE_POINTS` serves one small parameter too.")

METHODS = (
    NONE,
    maclaurin.METHOD,
    pfaff.METHOD,
    *classical.METHODS,
    buhring.METHOD,
    one_point.METHOD,
    two_point.METHOD,
    three_point.METHOD,
    multi_point.METHOD,
    conformal.METHOD,
    fourth_root.METHOD,
    conformal_connection.AT_ONE,
    conformal_connection.AT_INFINITY,
    EXACT,
    ARB,
    short_series.METHOD,
    polynomial.METHOD,
    euler_integral.METHOD,
    contiguous.METHOD,
    range_bound.METHOD,
    PATCH,
    saddle_points.METHOD,
    WATSON,
    long_series.METHOD,
    any_degree.METHOD,
    long_connection.METHOD,
    reduction.METHOD,
    small_pair.METHOD,
)
#: The methods that can be run by name.
EXPANSIONS = {method.name: method for method in METHODS if method.rate is not None}
