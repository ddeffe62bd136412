"""F(a + n, b + n; c + n; z) in double-double, with exact sums: the n-th derivative without its factor (DLMF 15.5.2).

The higher derivatives of log F cancel, and take their values from here.
"""

import numpy as np

from .._routing.function import Function, signatures
from .derivative import DERIVATIVE
from .value import WIDE

RAISED_WIDE = Function(
    "raised_wide",
    31,
    WIDE.steps._replace(first_step=DERIVATIVE.steps.first_step),
    signatures(f"pppz{np.dtype(np.int64).char}->zzdd", ("dd", "dD", "DD")),
    DERIVATIVE.operands._replace(outputs=WIDE.operands.outputs),
    doc="(a, b, c, z, n) -> value, its low part, error or inf, binary exponent. 1 beyond the degree of a polynomial.",
)
