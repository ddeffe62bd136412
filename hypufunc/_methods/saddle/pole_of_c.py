"""A polynomial whose c is a pole of Γ, as a factor times one whose c is not.

Euler's integral has Γ(c) in front, so it cannot give such a polynomial, of which a partial binomial sum is one. With
a = −n and n ≤ −c,

    F(−n, b; c; z) = (c − b)_n/(c)_n · F(−n, b; b − c − n + 1; 1 − z)           (DLMF 15.8.7)
                   = (b)_n/(c)_n · (−z)^n F(−n, 1 − c − n; 1 − b − n; 1/z)      (DLMF 15.8.6).

The first form serves unless b is a pole too. Then b ≤ −n, so the second has 1 − b − n ≥ 1.
"""

from typing import NamedTuple

from ..._lanes.control import if_any
from ..._lanes.trees import where
from ..._lanes.values import Number
from ..._numerics.complex import Complex
from ..._numerics.elementary import integer_power
from ..._numerics.gamma import rising_factorial
from ..._numerics.precision import Precision
from ..._numerics.scaled import Factor, Scaled
from ..conditions import degree, is_pole
from ..declaration import Parameters
from ..summation.estimate import Estimate

#: The error of F allows for one quotient in the place of the pole 1/z. After an inversion there are three.
_INVERTED_GROWTH = 3


class RegularForm(NamedTuple):
    """The given F is `factor` times F(*parameters, z)."""

    parameters: Parameters
    z: Complex
    #: 1 − z, to its own relative accuracy, and with the sign of a zero imaginary part.
    complement: Complex
    factor: Scaled
    #: The factor's error, in units.
    noise: Number
    #: What the error of F is multiplied by.
    error_growth: Number

    def turned_back(self, estimate: Estimate) -> Estimate:
        grown = estimate._replace(error=estimate.error * self.error_growth)
        return grown.times(Factor(self.factor, self.noise), Precision.WIDE)


def _lower_degree_first(a: Number, b: Number) -> tuple[Number, Number]:
    return where(degree(a, a) <= degree(b, b), (a, b), (b, a))


def regular_parameters(a: Number, b: Number, c: Number) -> Parameters:
    first, second = _lower_degree_first(a, b)
    inverted, reflected = (first, 1 - c + first, 1 - second + first), (first, second, second - c + first + 1)
    return where(is_pole(c), where(is_pole(second), inverted, reflected), (a, b, c))


def regular_form(a: Number, b: Number, c: Number, z: Complex) -> RegularForm:
    """Of double-doubles. Where c is no pole, F is its own regular form."""
    rest = Complex(1 - z.real, -z.imag)

    def transformed(_: RegularForm) -> RegularForm:
        n, (_, other) = where(is_pole(c), degree(a, b), 0), _lower_degree_first(a, b)
        is_inverted = is_pole(other)
        ratio = rising_factorial(where(is_inverted, other, c - other), n).times(rising_factorial(c, n).reciprocal())
        factor = ratio.times(Factor(integer_power(-z, where(is_inverted, n, 0)), 2 * n))
        inverse = 1 / z
        inverted = inverse, Complex((-rest * inverse).real, -inverse.imag), _INVERTED_GROWTH
        variable, complement, growth = where(is_inverted, inverted, (rest, z, 1))
        return RegularForm(regular_parameters(a, b, c), variable, complement, factor.scaled, factor.noise, growth)

    return if_any(is_pole(c), transformed, RegularForm((a, b, c), z, rest, Scaled(1), 0, 1))
