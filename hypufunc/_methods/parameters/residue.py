"""The residue of F at a pole c = −m (DLMF 15.2.3_5, with the residue of Γ from 5.2.1). With n = m + 1,

    R = K · H,   K = (−1)^m (a)_n (b)_n z^n / (m! n!),   H = F(a + n, b + n; n + 1; z).

H is a subproblem. K is made in double-double, and the errors of both pass through the product.
"""

from collections.abc import Sequence

from ..._lanes.trees import where
from ..._lanes.values import Lanes, Number
from ..._numerics.dual import Dual
from ..._numerics.elementary import integer_power
from ..._numerics.gamma import reciprocal_gamma, rising_factorial
from ..._numerics.precision import Precision, largest_part, magnitude, plain, real_part, widen
from ..._numerics.scaled import Factor, Scaled
from ..declaration import Parameters
from ..summation.estimate import Estimate

WIDE = Precision.WIDE
#: The slope of (x)_n is its value times a difference of two digamma functions, each below this size for any float.
_DIGAMMA = 710


def _length(c: Number) -> Lanes:
    return 1 - real_part(c)


def subproblem(a: Number, b: Number, c: Number) -> Parameters:
    """The parameters of H, for a c that is a pole."""
    n = _length(c)
    return a + n, b + n, 2 - c


def _rest_of_coefficient(n: Lanes, z: Scaled) -> Factor:
    """(−1)^m z^n / (m! n!). Each squaring doubles the error so far, so z^n is off by 2n units."""
    over_factorial, power = reciprocal_gamma(widen(n), WIDE), integer_power(-z.mantissa, n).normalised()
    signed = Factor(Scaled(-power.mantissa / widen(n), power.exponent + n * z.exponent), 2 * n + 4)
    return over_factorial.times(over_factorial).times(signed)


def _product(estimate: Estimate, factor: Factor) -> Estimate:
    """A factor that is exactly 0 needs no H."""
    return where(largest_part(factor.size()).same(0), Estimate(0, 0, 0, 0), estimate.times(factor, WIDE))


def _value_and_slope(x: Number, n: Lanes) -> tuple[Factor, Factor]:
    """Of (x)_n. The slope's terms may cancel, so its error is relative to their size."""
    (mantissa, exponent), noise, _ = rising_factorial(Dual.variable(x, 0), n)
    value, slope, noise = mantissa.value, mantissa.partials[0], plain(noise) + 1
    gross = magnitude(slope) + 2 * _DIGAMMA * magnitude(value)
    return Factor(Scaled(value, exponent), noise), Factor(Scaled(slope, exponent), noise, gross)


def residues(parameters: Parameters, z: Number, raised: Sequence[Estimate]) -> list[Estimate]:
    """R from H; or else R and its partials in a, b, c and z from those of H. R does not depend on c."""
    (a, b, c), z = parameters, Scaled(widen(z)).normalised()
    n = _length(c)
    rest = _rest_of_coefficient(n, z)
    if len(raised) == 1:
        return [_product(raised[0], rising_factorial(a, n).times(rising_factorial(b, n)).times(rest))]
    (of_a, slope_of_a), (of_b, slope_of_b) = (_value_and_slope(x, n) for x in (a, b))
    coefficient, (value, in_a, in_b, _, in_z) = of_a.times(of_b).times(rest), raised

    def by_product_rule(partial: Estimate, slope: Factor, others: Factor) -> Estimate:
        # The slope's error is not relative to its value, so it goes into the estimate before the other factors do.
        error = magnitude(slope.scaled.mantissa) * value.error + WIDE.unit * slope.noise * slope.size() * magnitude(
            value.value
        )
        first = Estimate(value.value * slope.scaled.mantissa, error, value.exponent + slope.scaled.exponent, 0)
        first = where(largest_part(slope.size()).same(0), Estimate(0, 0, 0, 0), first)
        return _product(first, others).plus(_product(partial, coefficient))

    return [
        _product(value, coefficient),
        by_product_rule(in_a, slope_of_a, of_b.times(rest)),
        by_product_rule(in_b, slope_of_b, of_a.times(rest)),
        Estimate(0, 0, 0, 0),
        by_product_rule(in_z, Factor(Scaled(n).over(z), 4), coefficient),
    ]
