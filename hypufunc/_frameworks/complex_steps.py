"""Second derivatives at real input by complex steps on the gradient g, in one of a, b and c at a time:

    ∂g_i/∂x_k = Im g_i(x + i h e_k)/h + O(h²).

No difference is taken, so nothing cancels. A kernel bounds the error of g, but not that of its small imaginary part.
With r_k from `_rates`, the error of an entry H is estimated as the sum of three parts:

- ε r_k |g_i|, where ε is the kernel's relative error: the slope of that error. It is made of terms like F's, which
  change no faster than r_k.
- (h r_k)² |H|: the term of third order in the step.
- The roundings of the imaginary parts. They are measured: one more step, along all the parameters at once, must give
  the same combination of the single steps.

r_k is an estimate and not a bound, so `benchmarks/hessian_errors.py` searches for the points where this errs most.
"""

import numpy as np

from .._api.ufuncs import gradient_details, log_gradient_details
from .entries import A, B, C, Entries, distance_to_pole

#: A kernel's error leaves out the rounding of its result.
_ROUNDING = 2.0**-52
#: h. Its square is below a rounding. In c it shrinks with the distance to a pole.
_STEP = 2.0**-30
#: The direction of the checking step in (a, b, c). Its parts have no simple ratio, and cancel in none of b − a, c − a,
#: c − b and c − a − b.
_CHECK_DIRECTION = (1.3183, 0.7071, -1.1447)
#: The mismatch of the check is one sample of the roundings, which may happen to cancel; so it counts this many times.
_MARGIN = 256


def by_complex_steps(entries: Entries) -> None:
    """Offer every open entry that involves a, b or c."""
    a, b, c, z = entries.points
    varied = sorted({k for pair in entries.is_open for k in pair} & {A, B, C})
    # For z > 1 only a polynomial is real, and after a step F would have an imaginary part of its own.
    places = entries.open_points()
    places = places[z[places] <= 1]
    if not varied or not places.size:
        return
    at = slice(None) if places.size == z.size else places
    a, b, c = (x[at] if x.strides[0] else x[:1] for x in (a, b, c))  # a shared parameter stays one number
    steps = _STEP, _STEP, _STEP * np.minimum(distance_to_pole(c), 1)

    def rise(direction: dict[int, float]) -> tuple[list[np.ndarray], np.ndarray]:
        """Im g after a step in this direction, and the relative error of g."""
        moved = [x.astype(complex) for x in (a, b, c)]
        for k, multiple in direction.items():
            moved[k].imag = multiple * steps[k]
        *slopes, error = (log_gradient_details if entries.log else gradient_details)(*moved, z[at])
        return [x.imag for x in slopes], error + _ROUNDING

    check, _ = rise({k: _CHECK_DIRECTION[k] for k in varied})
    rates = _rates(a, b, c, z[at])
    rises, error_slopes = {}, {}
    for k in varied:
        rises[k], error = rise({k: 1})
        error_slopes[k] = error * rates[k]
    # A zero of F is a pole of log F's gradient, and the gradient's size tells how near it is.
    step_errors = {k: (steps[k] * (rates[k] + entries.log * abs(entries.slopes[k][at]))) ** 2 for k in varied}
    for i in {k for pair in entries.is_open for k in pair}:
        measured = _MARGIN * abs(check[i] - sum(_CHECK_DIRECTION[k] * rises[k][i] for k in varied)) + np.spacing(0)
        size = abs(entries.slopes[i][at])
        for k in varied:
            if (pair := (min(i, k), max(i, k))) in entries.is_open:
                value = rises[k][i] / steps[k]
                error = error_slopes[k] * size + step_errors[k] * abs(value) + measured / steps[k]
                entries.offer(pair, value, error, at)


def _rates(a: np.ndarray, b: np.ndarray, c: np.ndarray, z: np.ndarray) -> list[np.ndarray]:
    """An estimate of |∂ log T/∂x| for x = a, b and c, where T is any term that a kernel sums.

    T is a product, so the logarithmic slopes of its factors add:

    - a power of 1 − z gives |log(1 − z)|;
    - a gamma function or rising factorial of a, b, c, c − a or c − b gives 1/d, at a distance d from its pole;
    - in a connection formula (DLMF 15.8.2–5), the double pole where c − a − b or b − a is an integer gives 2/d.
    """
    gap = np.where(z > 0, c - a - b, b - a)
    distance = abs(gap - np.rint(gap))
    # A pole within the step is left out: next to it, the checking step fails.
    common = 2 + abs(np.log(np.where(z < 1, 1 - z, 1))) + np.where(distance > _STEP, 2 / distance, 0)
    with_a, with_b = 1 / distance_to_pole(c - a), 1 / distance_to_pole(c - b)
    return [common + (1 / distance_to_pole(x) + rest) for x, rest in ((a, with_a), (b, with_b), (c, with_a + with_b))]
