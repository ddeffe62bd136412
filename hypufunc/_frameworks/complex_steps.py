"""Second derivatives at real input by complex steps: Im g(x + ih)/h is the gradient's slope, with no cancellation.

A kernel bounds the error of g, and not that of its small imaginary part, which has three shares:

- The slope of the kernel's own error. That error is made of terms like F's, so it changes no faster than `_rates`.
- The step's error, which is the square of its product with such a rate.
- The roundings of the imaginary parts. They are measured: one more step, along all the parameters at once, must give
  the sum of the others.
"""

import numpy as np

from .._api.ufuncs import gradient_details, log_gradient_details
from .entries import A, B, C, Entries, distance_to_pole

#: A kernel's error leaves out the rounding of its result.
_ROUNDING = 2.0**-52
#: Its square is below a rounding.
_STEP = 2.0**-30
#: Of the steps, for the check. They have no simple ratio, and cancel in none of b − a, c − a, c − b and c − a − b.
_SHARES = (1.3183, 0.7071, -1.1447)
#: A mismatch is one sample of the errors, which may happen to cancel.
_MARGIN = 256


def by_complex_steps(entries: Entries) -> None:
    a, b, c, z = entries.points
    varied = sorted({k for pair in entries.is_open for k in pair} & {A, B, C})
    # Beyond 1 a step would leave the real axis of F, which only a polynomial has there.
    places = (places := entries.open_points())[z[places] <= 1]
    if not varied or not places.size:
        return
    at = slice(None) if places.size == z.size else places
    a, b, c = (x[at] if x.strides[0] else x[:1] for x in (a, b, c))  # a shared parameter stays one number
    steps = _STEP, _STEP, _STEP * np.minimum(distance_to_pole(c), 1)

    def rise(shares: dict[int, float]) -> tuple[list[np.ndarray], np.ndarray]:
        moved = [x.astype(complex) for x in (a, b, c)]
        for k, share in shares.items():
            moved[k].imag = share * steps[k]
        *slopes, error = (log_gradient_details if entries.log else gradient_details)(*moved, z[at])
        return [x.imag for x in slopes], error + _ROUNDING

    check, rates, rises, drifts = rise({k: _SHARES[k] for k in varied})[0], _rates(a, b, c, z[at]), {}, {}
    for k in varied:
        rises[k], error = rise({k: 1})
        drifts[k] = error * rates[k]
    # A zero of F is a pole of log F's gradient, and the gradient's size tells how near it is.
    bends = {k: (steps[k] * (rates[k] + entries.log * abs(entries.slopes[k][at]))) ** 2 for k in varied}
    for i in {k for pair in entries.is_open for k in pair}:
        measured = _MARGIN * abs(check[i] - sum(_SHARES[k] * rises[k][i] for k in varied)) + np.spacing(0)
        size = abs(entries.slopes[i][at])
        for k in varied:
            if (pair := (min(i, k), max(i, k))) in entries.is_open:
                value = rises[k][i] / steps[k]
                entries.offer(pair, value, drifts[k] * size + bends[k] * abs(value) + measured / steps[k], at)


def _rates(a: np.ndarray, b: np.ndarray, c: np.ndarray, z: np.ndarray) -> list[np.ndarray]:
    """How fast a term may change with a, b and c, over its size.

    It is a product of a power of 1 − z, of gamma functions and rising factorials of a, b, c, c − a and c − b, and in a
    connection formula of a double pole where the gap of its exponents is an integer (DLMF 15.8.2–5).
    """
    gap = np.where(z > 0, c - a - b, b - a)
    distance = abs(gap - np.rint(gap))
    # A pole within the step is not smooth enough to pass the check.
    common = 2 + abs(np.log(np.where(z < 1, 1 - z, 1))) + np.where(distance > _STEP, 2 / distance, 0)
    with_a, with_b = 1 / distance_to_pole(c - a), 1 / distance_to_pole(c - b)
    return [common + (1 / distance_to_pole(x) + rest) for x, rest in ((a, with_a), (b, with_b), (c, with_a + with_b))]
