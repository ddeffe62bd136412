"""Every method. A new one needs its file and a line here."""

from . import (
    buhring,
    classical,
    conformal,
    conformal_connection,
    maclaurin,
    multi_point,
    one_point,
    pfaff,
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
)
EXPANSIONS = {method.name: method for method in METHODS if method.rate is not None}
