"""The four connection formulas with power series. With s = c − a − b, the one about 1 is (DLMF 15.8.4)

    F/Γ(c) = Γ(s)/(Γ(c − a) Γ(c − b)) F(a, b; 1 − s; 1 − z)
           + Γ(−s)/(Γ(a) Γ(b)) (1 − z)^s F(c − a, c − b; 1 + s; 1 − z).

Applied to the right side of Pfaff's transformation, it gives the one about ∞, in 1/(1 − z) (DLMF 15.8.3). Summing the
inner series of these two by Pfaff's transformation gives those in 1 − 1/z (15.8.5) and in 1/z (15.8.2).

Region: where the variable's modulus is below 1 (the paper's eq. (2) and (3)). None converges at z = e^(±iπ/3).

Error: the sum of the two halves' absolute errors, so their cancellation shows. `summation/connection.py` has the
formula, and its form for an s next to an integer.
"""

from functools import partial

from ..declaration import Declaration
from ..summation.connection import as_written
from . import maclaurin, pfaff

#: The values of the argument `far` of `as_written`.
_ABOUT_ONE = False
_ABOUT_INFINITY = True

METHODS = (
    Declaration(
        "one_minus_z",
        3,
        "#009c9c",
        "The two series in 1 − z (DLMF 15.8.4), for ``|1 − z| < 1``.",
        partial(as_written, maclaurin.SERIES, _ABOUT_ONE),
        lambda z: abs(1 - z),
        example=0.75,
    ),
    Declaration(
        "inverse_z",
        4,
        "#283593",
        "The two series in 1/z (DLMF 15.8.2), for ``|z| > 1``.",
        partial(as_written, pfaff.SERIES, _ABOUT_INFINITY),
        lambda z: 1 / abs(z),
        example=-4,
    ),
    Declaration(
        "inverse_one_minus_z",
        5,
        "#d81b7a",
        "The two series in 1/(1 − z) (DLMF 15.8.3), for ``|1 − z| > 1``.",
        partial(as_written, maclaurin.SERIES, _ABOUT_INFINITY),
        lambda z: 1 / abs(1 - z),
        example=-4,
    ),
    Declaration(
        "one_minus_inverse_z",
        6,
        "#546e7a",
        "The two series in 1 − 1/z (DLMF 15.8.5), for Re z > ½.",
        partial(as_written, pfaff.SERIES, _ABOUT_ONE),
        lambda z: abs(1 - z) / abs(z),
        example=0.75,
    ),
)
