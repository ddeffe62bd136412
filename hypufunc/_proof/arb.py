"""2F1 in Arb's ball arithmetic, at a precision that grows until the result is proved.

This module is imported only when a point has failed on every rung.
"""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from flint import acb, arb, ctx

from . import exceptional_points, far_poles
from .refusal import Refusal, deadline, lock

#: Bits. Up to 32 of them for each unit of the parameters' size are tried, which is enough at any z; and at least these.
_PRECISIONS, _BITS_PER_UNIT, _LEAST_LIMIT = tuple(128 * 2**k for k in range(13)), 32, 2**15
#: Above this size of the parameters, an answer is not promised, and the time is limited instead.
_ALWAYS_ANSWERED = 10_000
#: Doubling the precision can take five times as long, so after this many seconds it is not tried.
_PATIENCE = 0.2
_WANTED_BITS = 56
#: A result below 2 to this power rounds to 0.
UNDERFLOW = -1100
#: A larger binary exponent is handed back as this one.
LAST_EXPONENT = 2**1023
#: Enough for the exact sum of any two floats.
EXACT = 2200
#: Up to this degree a polynomial is summed here, which is exact at a root.
_SUMMED_DEGREE = 64
_LONGEST_SUM = 20_000
#: Between these sizes of the parameters, `exceptional_points` is faster than Arb's own way there.
_STEPPED_SIZE, _CORNER_SIZE = 8, _ALWAYS_ANSWERED
#: Above this size, `far_poles` is tried where Arb finds no finite ball.
_FAR_POLE_SIZE = 1000


@contextmanager
def precision(bits: int) -> Iterator[None]:
    with lock:
        before, ctx.prec = ctx.prec, bits
        try:
            yield
        finally:
            ctx.prec = before


def is_pole(x: acb) -> bool:
    return x.imag.is_zero() and x.real.is_integer() and x.real <= 0


class Point(NamedTuple):
    """Exact a, b and c, and z with the sign of its zero."""

    a: acb
    b: acb
    c: acb
    z: complex

    @classmethod
    def of(cls, parameters: Sequence[tuple[complex, float]], z: complex) -> "Point":
        with precision(EXACT):
            a, b, c = (acb(high) + low for high, low in parameters)
        return cls(a, b, c, z)

    def size(self) -> float:
        return max(float(abs(x)) for x in self[:3])

    def degree(self) -> float:
        return min((-float(x.real) for x in (self.a, self.b) if is_pole(x)), default=math.inf)

    def gap(self) -> acb:
        with precision(EXACT):
            return self.c - self.a - self.b

    def meets_pole(self) -> bool:
        return is_pole(self.c) and self.degree() > -float(self.c.real)

    def is_real(self) -> bool:
        """Whether F is real by symmetry, which no ball can show."""
        is_off_cut = self.z.imag == 0 and (self.z.real <= 1 or self.degree() < math.inf)
        with precision(EXACT):
            return is_off_cut and self.c.imag == 0 and (self.a + self.b).imag == 0 and (self.a * self.b).imag == 0

    def _polynomial(self, degree: int) -> acb:
        """Without a division on the way, so that a root gives exactly 0."""
        numerator = denominator = acb(1)
        for n in reversed(range(degree)):
            denominator *= (self.c + n) * (n + 1)
            numerator = denominator + numerator * (self.a + n) * (self.b + n) * acb(self.z)
        return numerator / denominator

    def _at_one(self) -> acb:
        """DLMF 15.4.24 and 15.4.20. The differences are exact, and so is a zero."""
        a, b, c, _ = self
        with precision(ctx.prec + 2 * EXACT):
            to_a, to_b, gap = c - a, c - b, c - a - b
        if (n := self.degree()) < math.inf:
            return (to_b if a == -n else to_a).rising(n) / c.rising(n)
        return c.gamma() * gap.gamma() * to_a.rgamma() * to_b.rgamma()

    def is_doubly_degenerate(self) -> bool:
        """Whether Pfaff's transformation gives a polynomial both for a and for b."""
        with precision(EXACT):
            return is_pole(self.c - self.a) and is_pole(self.c - self.b) and not is_pole(self.c)

    def _in_order(self) -> tuple[acb, acb]:
        """a and b as Arb does best with them.

        With the smaller first, it can fail to bound an easy series, and then spends seconds on quadrature. Of two
        polynomials it takes that of the second, and the longer one cancels: it is the other times a power.
        """
        a, b, *_ = self
        is_first = a.real > b.real if self.is_doubly_degenerate() else abs(a) > abs(b)
        return (a, b) if is_first else (b, a)

    def check_clock(self) -> None:
        if time.thread_time() > deadline.get() and (size := self.size()) > _ALWAYS_ANSWERED:
            raise Refusal(f"a parameter of size {size:.3g} is beyond reach in the time that a call may take")

    def ball(self) -> acb:
        """F at the current precision."""
        a, b, c, z = self
        self.check_clock()
        if z == 1:
            return self._at_one()
        if (degree := self.degree()) <= (_LONGEST_SUM if is_pole(c) else _SUMMED_DEGREE):
            return self._polynomial(int(degree))
        if z.imag == 0 and z.real > 1 and math.copysign(1, z.imag) > 0:
            # Arb takes the cut from below.
            return Point(*(x.conjugate(exact=True) for x in (a, b, c)), z.conjugate()).ball().conjugate()  # type: ignore[call-arg]
        if exceptional_points.contains(z) and _STEPPED_SIZE < self.size() <= _CORNER_SIZE:
            return exceptional_points.ball(a, b, c, z)
        ball = acb(z).hypgeom_2f1(*self._in_order(), c)
        if ball.is_finite() or self.size() <= _FAR_POLE_SIZE:
            return ball
        self.check_clock()
        return far_poles.ball(a, b, c, z)


def is_accurate(ball: acb, floor: float = UNDERFLOW) -> bool:
    """Whether the ball has all the digits of a float64, or is certainly below 2^floor."""
    if not ball.is_finite():
        return False
    if ball.is_zero() or ball.rel_accuracy_bits() >= _WANTED_BITS:
        return True
    return floor > -math.inf and ball.abs_upper() < arb(2) ** math.floor(floor)


def refine(point: Point, attempt: Callable[[], list[acb] | None]) -> list[acb]:
    """The first result of an attempt, at ever higher precision, that is not None."""
    point.check_clock()
    size, start = point.size(), time.thread_time()
    for bits in _PRECISIONS:
        with precision(bits):
            result = attempt()
        if result is not None:
            return result
        is_late = size > _ALWAYS_ANSWERED and time.thread_time() - start > _PATIENCE
        if is_late or bits >= max(_BITS_PER_UNIT * min(size, _ALWAYS_ANSWERED), _LEAST_LIMIT):
            break
    cause = f"a parameter of size {size:.3g} is beyond reach" if size > _ALWAYS_ANSWERED else "too many digits cancel"
    raise Refusal(f"{cause}: {bits} bits of precision did not prove a value")


def value(point: Point, floor: float) -> acb:
    """F, unless it is below 2^floor."""

    def attempt() -> list[acb] | None:
        ball = point.ball()
        return [ball if ball.rel_accuracy_bits() >= _WANTED_BITS else acb(0)] if is_accurate(ball, floor) else None

    return refine(point, attempt)[0]


def value_for_logarithm(point: Point, is_real: bool) -> acb:
    """F, with F − 1 right too. A ball that straddles the negative axis is put on it: either side is right there."""

    def attempt() -> list[acb] | None:
        ball = point.ball()
        ball = acb(ball.real) if is_real else ball
        if not (is_accurate(ball, -math.inf) and is_accurate(ball - 1)):
            return None
        return [acb(ball.real) if ball.real < 0 and ball.imag.contains(0) else ball]

    return refine(point, attempt)[0]


def factor(point: Point, n: float, is_derivative: bool) -> acb:
    """What `relatives` multiplies F by: n is the order of the derivative, or else 1 − c at a pole of c."""
    a, b, c, _ = point
    if point.degree() < n:
        return acb(0)
    if n > _LONGEST_SUM and not is_derivative:
        raise Refusal(f"the pole c = {float(c.real):g} is beyond reach")

    def attempt() -> list[acb] | None:
        has_ratio = is_derivative or n > 0
        ball = a.rising(n) * b.rising(n) / (c if is_derivative else acb(1)).rising(n) if has_ratio else c.rgamma()
        return [ball] if is_accurate(ball, -math.inf) else None

    return refine(point, attempt)[0]


def split(ball: acb) -> tuple[complex, float]:
    """A mantissa and a binary exponent."""
    if not ball.is_finite() or ball.is_zero():
        return complex(ball), 0.0
    with precision(_PRECISIONS[0]):
        mantissa, exponent = ball.abs_upper().man_exp()
        exponent += mantissa.bit_length()
        # A power of 2 would be taken by a logarithm, which is not exact.
        return complex(ball.mid() * arb((1, -exponent))), float(max(min(exponent, LAST_EXPONENT), -LAST_EXPONENT))
