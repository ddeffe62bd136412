"""Facts about the one point of the direct path. Its lanes are alike, so one test can take four numbers at once."""

import math
from functools import cached_property

from .._lanes.across import packed
from .._lanes.values import Index, Lanes, Mask, Number
from .._numerics.precision import largest_part, narrow
from .._numerics.wide import Wide
from .conditions import Conditions, PointGoal, is_pole
from .declaration import Parameters
from .expansions.conformal_connection import is_far
from .summation.connection import Halves

#: The lanes of a and b, and those of c − a and c − b.
_OWN, _AFTER_EULER = 0b0011, 0b1100


class LoneConditions(Conditions):
    """For a plain F with real parameters."""

    def __init__(self, parameters: Parameters, z: Number, tolerance: Number) -> None:
        never, always = Mask.of(False), Mask.of(True)
        super().__init__(parameters, z, PointGoal(False, never, Lanes.of(tolerance), Lanes.of(math.inf), never, always))

    @cached_property
    def _numerators(self) -> Number:
        """Those of the defining series and of Euler's form (DLMF 15.8.1), exactly."""
        a, b, c = narrow(self.parameters)
        return Wide.lift(packed([0, 0, c, c])) + packed([a, b, -a, -b])

    @cached_property
    def _zeros(self) -> Index:
        return narrow(self._numerators).same(0).bits()

    @cached_property
    def _poles(self) -> Index:
        return is_pole(self._numerators).bits()

    @property
    def is_one(self) -> Mask:
        return ((self._zeros & _OWN) > 0) | largest_part(self.z).same(0)

    @property
    def is_binomial(self) -> Mask:
        """Whether c is a or b."""
        return (self._zeros & _AFTER_EULER) > 0

    @property
    def is_polynomial(self) -> Mask:
        return (self._poles & _OWN) > 0

    @property
    def is_polynomial_after_euler(self) -> Mask:
        return (self._poles & _AFTER_EULER) > 0

    @property
    def ends(self) -> Mask:
        """Whether F is a polynomial, or one times a power of 1 − z."""
        return self._poles > 0

    @cached_property
    def is_far(self) -> Mask:
        """Whether |1 − z| > 1. Pfaff's variable is then less than z, and the connection formula is that about ∞."""
        return self.z < 0 if self.is_real else is_far(self.z)

    @cached_property
    def gap(self) -> Lanes:
        """The distance of that formula's exponent difference from an integer."""
        a, b, c = narrow(self.parameters)
        return Halves.of(a, b, c, self.is_far).distance_to_integer()
