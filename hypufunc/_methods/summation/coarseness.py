"""Where double-double is too short for the differences of the parameters.

The methods take c − a, c − b, b − a and c − a − b to be exact. But 1e-31 − 1e-38 − 5 needs three floats, so it is
rounded. The terms then belong to parameters that differ among themselves by what was lost. They are smooth in those
parameters, but for the factors that vanish where c − a or c − b is 0, −1, −2, …, so each is off, relatively, by the
loss over the distance from there. The estimates allow only for a unit times the size of the parameters.
"""

from ..._lanes.control import if_any, subroutine
from ..._lanes.values import Lanes, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import nearest_integer
from ..._numerics.precision import Precision, largest_part, real_part
from ..._numerics.wide import Wide


def _lost_in_difference(x: Number, y: Number) -> Number:
    pairs = zip(Complex.of(x).parts, Complex.of(-y).parts, strict=True)
    return sum(Wide.of(first).lost_in_sum(Wide.of(second)) for first, second in pairs)


def _distance_from_pole(x: Number) -> Lanes:
    return largest_part(x - minimum(nearest_integer(real_part(x)), 0))


@subroutine
def coarseness(a: Number, b: Number, c: Number) -> Lanes:
    """By how much the terms may be worse than a method in double-double reckons. Nearly always 1."""
    lost = Lanes.of(sum(_lost_in_difference(x, y) for x, y in ((c, a), (c, b), (b, a), (c - a, b))))

    def beside_poles(one: Lanes) -> Lanes:
        distance = minimum(_distance_from_pole(c - a), _distance_from_pole(c - b))
        size = maximum(maximum(largest_part(a), largest_part(b)), maximum(largest_part(c), 1))
        return maximum(lost / distance / (Precision.WIDE.unit * size), one)

    return if_any(lost > 0, beside_poles, Lanes.of(1))
