"""The regularized function as a factor times a plain F (DLMF 15.1.2 and 15.2.3_5).

F(a, b; c; z)/Γ(c) = (a)_n (b)_n/n! · z^n · F(a + n, b + n; n + 1; z)    where c = 1 − n is a pole of Γ.
"""

import math
from typing import NamedTuple

from ..._lanes.control import if_any
from ..._lanes.trees import where
from ..._lanes.values import Lanes, Mask, Number
from ..._numerics.gamma import reciprocal_gamma, rising_factorial
from ..._numerics.precision import Precision, largest_part, real_part
from ..._numerics.scaled import Factor
from ..conditions import degree, is_pole
from ..declaration import Parameters


class Regularized(NamedTuple):
    """factor · z^power · F(parameters; z)."""

    factor: Factor
    power: Lanes
    parameters: Parameters


def rising_ratio(a: Number, b: Number, c: Number, n: Lanes) -> Factor:
    """(a)_n (b)_n / (c)_n, in double-double."""
    top, other, bottom = (rising_factorial(x, n) for x in (a, b, c))
    return Factor(top.scaled.times(other.scaled).over(bottom.scaled), top.noise + other.noise + bottom.noise)


def regularized(a: Number, b: Number, c: Number, is_wanted: Mask) -> Regularized:
    """For exact parameters. Unless the factor `is_wanted`, it is not computed and has no meaning."""
    n = where(is_pole(c) & (largest_part(c) < math.inf), 1 - real_part(c), 0)

    def at_pole(_: object) -> tuple[Number, ...]:
        # The 1 of n! = (1)_n takes the kind of c, so that all three share one subroutine.
        return rising_ratio(a, b, where(n > 0, 1, c), where(is_wanted, n, 0))[:2]

    factor = if_any(n > 0, at_pole, reciprocal_gamma(where(is_wanted, c, 1), Precision.WIDE)[:2])
    vanishes = degree(a, b) < n
    parameters = where(vanishes, 0, a + n), b + n, where(n > 0, 2 - c, c)
    return Regularized(Factor(*factor), where(vanishes, 0, n), parameters)
