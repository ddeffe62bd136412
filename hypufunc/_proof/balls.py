"""What any formula in ball arithmetic needs: a precision, exact sums, and the way from a ball to floats.

python-flint has one precision for the whole process, and another thread of the user's may change it at any moment. A
ball that is computed then is wider, but still contains the true value. So nothing here relies on a precision: a result
is judged by its own radius, and its midpoint is read without arithmetic.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from flint import acb, arb, ctx

from .refusal import Refusal, lock

if TYPE_CHECKING:
    # For PyInstaller, which reads these lines. Only compiled modules of python-flint import the two, unseen by it.
    import flint.types.acb_theta
    import flint.utils.flint_exceptions  # noqa: F401

#: The bits that are tried in turn. The first serves the floats next to a zero: 53 cancel there, 56 are wanted, and a
#: series loses some more. Below 2048 a sum's time grows slowly, so the first steps are long. Each is one less than a
#: round number, so that `precision` can tell it from one that a user would set.
PRECISIONS = tuple(bits - 1 for bits in (160, 512, 2048, *(m * 2**k for k in range(11, 19) for m in (2, 3))))
#: For estimates of sizes.
ROUGH = 63
#: Enough bits for the exact sum of a few floats, which span 2^-1074 to 2^1024.
EXACT = 2200
#: A float64 has 53, and the rest keep the ball's radius well below the rounding.
WANTED_BITS = 56
#: A result below 2 to this power rounds to 0.
UNDERFLOW = -1100
#: A larger binary exponent is handed back as this one.
LAST_EXPONENT = 2**1023
#: Between these sizes a float64 is far from overflow and underflow.
_LEAST_PLAIN, _LARGEST_PLAIN = 2.0**-400, 2.0**400


class precision:
    """A `with` block at this many bits. A precision that another thread has set meanwhile is left in force."""

    def __init__(self, bits: int) -> None:
        self.bits = bits

    def __enter__(self) -> None:
        lock.acquire()
        self.before, ctx.prec = ctx.prec, self.bits

    def __exit__(self, *_: object) -> None:
        ctx.prec = self.before if ctx.prec == self.bits else ctx.prec
        lock.release()


def exactly(formula: Callable[[], acb]) -> acb:
    """Sums and products of exact numbers, with no rounding."""
    for bits in PRECISIONS:
        with precision(bits):
            ball = formula()
        if ball.is_exact():
            return ball
    raise Refusal("python-flint's precision keeps being changed")


def is_pole(x: acb) -> bool:
    """Whether x is exactly 0, −1, −2, ..., a pole of Γ."""
    return x.is_exact() and x.contains_integer() and x.real <= 0


def rising(x: acb, n: float) -> acb:
    """(x)_n for a whole n ≥ 0. For a large n Arb takes Γ(x + n)/Γ(x), so a pole is reflected first (DLMF 5.2.6)."""
    if not is_pole(x):
        return x.rising(n)
    return acb(0) if x.real > -n else (-1 if n % 2 else 1) * exactly(lambda: 1 - x - n).rising(n)


def from_pole(x: acb) -> acb:
    """x minus the nearest pole of Γ."""
    return x - min(round(float(x.real)), 0)


def log2_size(x: acb) -> float:
    """About log2 |x|, however large or small x is: −inf for 0, and inf if the ball is not finite."""
    if not x.is_finite():
        return math.inf
    mantissa, exponent = x.abs_upper().man_exp()
    return math.log2(int(mantissa)) + int(exponent) if mantissa else -math.inf


def is_accurate(ball: acb, floor: float = UNDERFLOW, bits: int = WANTED_BITS) -> bool:
    """Whether the ball has this many right bits, or is certainly below 2^floor."""
    if not ball.is_finite():
        return False
    if ball.rel_accuracy_bits() >= bits or ball.is_zero():
        return True
    return floor > -math.inf and ball.abs_upper() < arb((1, math.floor(floor)))


def split(ball: acb) -> tuple[complex, float]:
    """The midpoint as mantissa × 2^exponent. The larger part of the mantissa is between 1/2 and 1."""
    value = complex(ball)
    if _LEAST_PLAIN < (size := max(abs(value.real), abs(value.imag))) < _LARGEST_PLAIN:
        exponent = math.frexp(size)[1]
        return complex(math.ldexp(value.real, -exponent), math.ldexp(value.imag, -exponent)), exponent
    if not ball.is_finite() or ball.mid().is_zero():
        return value, 0
    parts = [part.mid().man_exp() for part in (ball.real, ball.imag)]
    exponent = max(int(power) + digits.bit_length() for digits, power in parts if digits)
    mantissa = complex(*(float(arb((digits, power - exponent))) for digits, power in parts))
    return mantissa, float(max(min(exponent, LAST_EXPONENT), -LAST_EXPONENT))


def double_double(ball: acb) -> tuple[complex, complex]:
    """The midpoint as high + low. It must be within the range of float64."""
    high = complex(ball)
    return high, complex(exactly(lambda: ball.mid() - high))
