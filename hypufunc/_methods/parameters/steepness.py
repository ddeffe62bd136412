"""How fast F can change with a parameter. Methods that step in a parameter bound their remainders by it.

F is a sum of at most two terms (DLMF 15.8, 15.12). In a parameter t, each is a polynomial of degree 2 at most, from
the zeros of two reciprocal gamma functions, times a factor whose logarithmic derivative is made of
- the logarithm of 1 − z, of z if that is large, and of a phase of up to π;
- up to three digamma functions, each at most about the logarithm of the parameters' size.
Let L be the sum of those. With D = d/dt and some |λ| ≤ L, such a term obeys (D − λ)³ F = 0, so

    |F‴| ≤ 3L |F″| + 3L² |F′| + L³ |F|.

This holds even where F′ or F″ vanishes by chance. It takes λ as constant over a step, and one term as dominant, so it
is an estimate; `benchmarks/climb` searches for its worst case. The poles of c are left to the caller.
"""

from ..._lanes.trees import where
from ..._lanes.values import Lanes, Number
from ..._numerics.elementary import rough_log
from ..._numerics.precision import largest_part, magnitude
from ..conditions import offset_from_pole
from ..declaration import Parameters

#: 2π for the phases of a power and of a reflected gamma function, and the digamma functions of small arguments.
_LEAST = 8
#: A pole of order 1 or 2 at a distance d adds this over d to L: up to the fifth, its derivatives obey the bounds then.
AT_POLE = 3


def steepness(parameters: Parameters, z: Number, order: int = 0) -> Lanes:
    """L for F, or for its derivative of this order in z. At z = 1 that has the poles of Γ(c − a − b − order)."""
    a, b, c = parameters
    distance = largest_part(1 - z)
    of_z = where(distance > 0, abs(rough_log(distance)), AT_POLE / magnitude(offset_from_pole(c - a - b - order)))
    return _LEAST + of_z + 3 * rough_log(1 + largest_part(parameters))
