"""Where double-double is too short for the differences of large parameters.

The methods take c − a, c − b, b − a and c − a − b to be exact. On their grid (see `is_on_grid`) that holds up to a size
of 2^8. But 1e20 − 0.3 − 1e-12 needs three floats, so it is rounded. A formula's terms then belong to parameters that
differ among themselves by what was lost. The terms are smooth in those parameters, but for the factors that vanish
where c − a or c − b is 0, −1, −2, … So each is off, relatively, by

    lost / (distance of c − a or c − b from a pole).

The methods' own estimates allow only for unit · size. The coarseness is the ratio of the two, and multiplies them.
"""

from functools import reduce

from ..._lanes.control import if_any
from ..._lanes.trees import leaves
from ..._lanes.values import Lanes, Number, maximum, minimum
from ..._numerics.complex import Complex
from ..._numerics.precision import Precision, largest_part, low_part, narrow
from ..._numerics.wide import Wide
from ..conditions import offset_from_pole

#: Up to this size, every sum of three parameters on the grid has at most 106 bits.
_EXACT_SIZE = 2.0**8
#: Floats of at least this share of the largest have no digit below 2^-101 of it, and the remainders of their sums
#: none above 2^-50. So those remainders add exactly.
_EXACT_SHARE = 2.0**-48


def lost_in_difference(x: Number, y: Number) -> Number:
    """The size of what x − y rounds away in double-double."""
    pairs = zip(Complex.of(x).parts, Complex.of(-y).parts, strict=True)
    return sum(Wide.of(first).lost_in_sum(Wide.of(second)) for first, second in pairs)


def coarseness(a: Number, b: Number, c: Number) -> Lanes:
    """By how much the terms may be worse than a method in double-double reckons. Nearly always 1."""
    sizes = [abs(part) for part in leaves(narrow((a, b, c)))]
    size, lows = reduce(maximum, sizes), sum(abs(part) for part in leaves(low_part((a, b, c))))

    def measured(one: Lanes) -> Lanes:
        lost = Lanes.of(sum(lost_in_difference(x, y) for x, y in ((c, a), (c, b), (b, a), (c - a, b))))
        distance = minimum(*(largest_part(offset_from_pole(c - x)) for x in (a, b)))
        # 0/0 gives the 1.
        return maximum(one, lost / distance / (Precision.WIDE.unit * maximum(size, 1)))

    may_lose = (reduce(minimum, sizes) < _EXACT_SHARE * size) | (Lanes.of(lows) > 0)
    return if_any(may_lose & (size > _EXACT_SIZE), measured, Lanes.of(1))
