"""The four connection formulas with power series: DLMF 15.8.4, 15.8.2, 15.8.3 and 15.8.5."""

from functools import partial

from ..declaration import Declaration
from ..summation.connection import as_written
from . import maclaurin, pfaff

METHODS = (
    Declaration(
        "one_minus_z",
        3,
        "#009c9c",
        "The two series in 1 − z (DLMF 15.8.4), for ``|1 − z| < 1``.",
        partial(as_written, maclaurin.SERIES, False),
        lambda z: abs(1 - z),
        example=0.75,
    ),
    Declaration(
        "inverse_z",
        4,
        "#283593",
        "The two series in 1/z (DLMF 15.8.2), for ``|z| > 1``.",
        partial(as_written, pfaff.SERIES, True),
        lambda z: 1 / abs(z),
        example=-4,
    ),
    Declaration(
        "inverse_one_minus_z",
        5,
        "#d81b7a",
        "The two series in 1/(1 − z) (DLMF 15.8.3), for ``|1 − z| > 1``.",
        partial(as_written, maclaurin.SERIES, True),
        lambda z: 1 / abs(1 - z),
        example=-4,
    ),
    Declaration(
        "one_minus_inverse_z",
        6,
        "#546e7a",
        "The two series in 1 − 1/z (DLMF 15.8.5), for Re z > ½.",
        partial(as_written, pfaff.SERIES, False),
        lambda z: abs(1 - z) / abs(z),
        example=0.75,
    ),
)
