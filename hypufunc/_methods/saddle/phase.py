"""The integrand of Euler's integral as exp(φ) dt/(t (1 − t)), and the two saddle points t1 and t2 of its phase φ.

    φ = p0 log t + p1 log(1 − t) + p2 log(1 − t/m),   φ′ = −p3 (t − t1)(t − t2)/(t (t − 1)(t − m)).

The *exponents* p = (b, c − b, −a, a − c) belong to the *poles* 0, 1, m = 1/z and ∞ of φ′, and add up to 0. All is in
double-double. A saddle's *height* is φ there, whose absolute error is the relative error of its part of F.
"""

from __future__ import annotations

from typing import NamedTuple

from ..._lanes.control import subroutine
from ..._lanes.trees import map_leaves, where
from ..._lanes.values import Lanes, Mask, Number, intrinsic
from ..._numerics.complex import Complex
from ..._numerics.elementary import log, sqrt
from ..._numerics.precision import Precision, largest_part, narrow, rough_magnitude
from ..._numerics.scaled import binary_exponent, shifted
from ..._numerics.wide import Wide
from ..summation.estimate import Estimate

#: Saddles that coincide are parted by a change of the discriminant that is as small as its rounding.
_LEAST_DISCRIMINANT = 2.0**-104
#: The height's error, in units, is Σ |p| (`_LOG_NOISE` |logarithm| + `_PLACE_NOISE` (1 + |t/(t − pole)|)).
#: This counts the logarithm, the product, the sum and the reduction in `exp`.
_LOG_NOISE = 2
#: This counts the rounding of m and of t − pole.
_PLACE_NOISE = 2


def filled(x: Number) -> Complex:
    """x as a complex double-double with no constant part, so that one compiled subroutine serves every caller."""
    return map_leaves(Lanes.of, Complex(*map(Wide.of, Complex.of(x).parts)))


#: The start of a sum.
NOTHING = Estimate(filled(0), *[Lanes.of(0)] * 3)


_wide_product, _wide_inverse = subroutine(Complex.times), subroutine(Complex.reciprocal)


def product(x: Complex, y: Complex) -> Complex:
    """x y. In double-double that takes fifty instructions, so it is a call of a subroutine."""
    return _wide_product(filled(x), filled(y)) if Precision.of(x) is Precision.WIDE else x * y


def inverse(x: Complex) -> Complex:
    return _wide_inverse(filled(x)) if Precision.of(x) is Precision.WIDE else 1 / x


def is_negative(x: Number) -> Mask:
    """Also for −0."""
    return intrinsic("copysign", 1, narrow(x)) < 0


def _scaled_root(x: Complex) -> Complex:
    """√x, also where |x|² is out of range."""
    k = (0.5 * binary_exponent(largest_part(x))).floor()
    return shifted(sqrt(shifted(x, -2 * k)), k)


class Saddle(NamedTuple):
    t: Complex
    #: φ there, by principal logarithms.
    height: Complex
    #: Its absolute error, in units.
    noise: Lanes
    #: Whether those logarithms take t, and 1 − t/m, to lie below the real axis.
    is_below: Mask
    base_is_below: Mask


class Phase(NamedTuple):
    #: p0 to p3.
    exponents: tuple[Complex, ...]
    #: m.
    pole: Complex
    #: Whether Im m < 0. For z on the cut, m lies on [0, 1], and the sign of a zero decides.
    pole_is_below: Mask

    def saddles(self) -> tuple[Saddle, Saddle]:
        """The roots of p3 t² + (p0 + p2 + (p0 + p1) m) t − p0 m, each without cancellation."""
        p0, p1, p2, p3 = self.exponents
        half, constant = 0.5 * (p0 + p2 + product(p0 + p1, self.pole)), product(p0, self.pole)
        square = product(half, half)
        discriminant, least = square + product(p3, constant), _LEAST_DISCRIMINANT * largest_part(square)
        root = _scaled_root(where(largest_part(discriminant) < least, least, discriminant))
        larger = half + where((narrow(root) * narrow(half).conjugate()).real < 0, -root, root)
        return _saddle(self, -product(larger, inverse(p3))), _saddle(self, product(constant, inverse(larger)))


@subroutine
def _saddle(phase: Phase, t: Complex) -> Saddle:
    bases = t, filled(1 - t), product(phase.pole - t, inverse(phase.pole))
    logarithms = [log(base) for base in bases]
    height: Number = sum(map(product, phase.exponents, logarithms))
    noise: Number = 0
    for exponent, logarithm, pole in zip(phase.exponents, logarithms, (0, 1, phase.pole), strict=False):
        nearness = 1 + rough_magnitude(t) / rough_magnitude(t - pole)
        noise = noise + rough_magnitude(exponent) * (_LOG_NOISE * rough_magnitude(logarithm) + _PLACE_NOISE * nearness)
    of_t, of_rest, of_base = (narrow(logarithm.imag) for logarithm in logarithms)
    # On the real axis, the logarithm whose cut may hold t decides the side.
    return Saddle(t, height, noise, where(narrow(t.real) < 0.5, of_t < 0, of_rest > 0), of_base < 0)
