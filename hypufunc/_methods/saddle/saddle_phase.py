"""The integrand of Euler's integral (DLMF 15.6.1) as exp(φ) dt/(t (1 − t)), and the two saddle points of φ.

    φ = p0 log t + p1 log(1 − t) + p2 log(1 − t/m),   φ′ = −p3 (t − t1)(t − t2)/(t (t − 1)(t − m)),

with the exponents p = (b, c − b, −a, a − c) at the poles 0, 1, m = 1/z and ∞. They add up to 0.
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
#: In units, over |p| times the logarithm's size: from the logarithm, the product, the sum and the reduction in `exp`.
#: And over |p t/(t − pole)|: from the rounding of m and of t − pole.
_LOG_NOISE, _PLACE_NOISE = 2, 2


def filled(x: Number) -> Complex:
    """A complex double-double with no part that is known beforehand, so that one subroutine serves all."""
    return map_leaves(Lanes.of, Complex(*map(Wide.of, Complex.of(x).parts)))


#: The start of a sum.
NOTHING = Estimate(filled(0), *[Lanes.of(0)] * 3)


_wide_product, _wide_inverse = subroutine(Complex.times), subroutine(Complex.reciprocal)


def product(x: Complex, y: Complex) -> Complex:
    """In double-double it takes fifty instructions, which are written once."""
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
    #: φ there, by principal logarithms, and its error in units.
    height: Complex
    noise: Lanes
    #: Whether those logarithms take t, and 1 − t/m, to lie below the real axis.
    is_below: Mask
    base_is_below: Mask


class Phase(NamedTuple):
    exponents: tuple[Complex, ...]
    pole: Complex
    #: On the cut, m lies on the path, and this tells on which side.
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
    angles = [narrow(logarithm.imag) for logarithm in logarithms]
    return Saddle(t, height, noise, where(narrow(t.real) < 0.5, angles[0] < 0, angles[1] > 0), angles[2] < 0)
