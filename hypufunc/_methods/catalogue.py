"""Every method. A new one needs its file and a line here."""

from . import (
    buhring,
    classical,
    conformal,
    conformal_connection,
    contiguous,
    euler_integral,
    maclaurin,
    multi_point,
    one_point,
    patch,
    pfaff,
    polynomial,
    range_bound,
    short_series,
    three_point,
    two_point,
)
from .declaration import Declaration

NONE = Declaration("none", 0, "#ffffff", "No method gave a value.")
EXACT = Declaration("exact", 15, "#b0b0b0", "A closed form, a limit or a convention.")
ARB = Declaration("arb", 16, "#000000", "Arb's ball arithmetic.")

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
    conformal_connection.AT_ONE,
    conformal_connection.AT_INFINITY,
    EXACT,
    ARB,
    short_series.METHOD,
    polynomial.METHOD,
    euler_integral.METHOD,
    contiguous.METHOD,
    range_bound.METHOD,
    patch.METHOD,
)
EXPANSIONS = {method.name: method for method in METHODS if method.rate is not None}
