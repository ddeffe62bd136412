"""F at a point in ball arithmetic, and the loop that raises the precision until a result is proved.

`Point.ball` gives F at the current precision. `prove` repeats any such formula until its ball is narrow enough for a
float64, and `refine` is the same loop with the caller's own test. Within the promised range it never looks at a clock.
"""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from flint import acb, arb, ctx

from . import far_poles, routes
from .balls import PRECISIONS, UNDERFLOW, WANTED_BITS, exactly, is_accurate, is_pole, precision, rising
from .balls import split as split
from .refusal import Refusal, deadline

Result = TypeVar("Result")
#: Up to this size of the parameters an answer is promised, and above it the time is limited. Users are promised 10,000,
#: but Jacobi's function has b = n + α + β + 1, and at a pole c = −m the regularized function is F at b + m + 1.
_ALWAYS_ANSWERED = 30_002
#: The precision stops at this many bits times the parameters' size. About 2 have been seen to cancel in `routes`.
_BITS_PER_UNIT = 16
#: With small parameters it stops here, which is well past `ZERO_BITS`.
_LEAST_LIMIT = 2**15 - 1
#: Doubling the precision can take five times as long. Beyond the promised range it is not tried after these seconds.
_PATIENCE = 0.2
#: Up to this degree a polynomial is summed as it stands, and a root is found by exact arithmetic.
_SUMMED_DEGREE = 64
#: Up to this size, Arb's own choice of a series is quicker than the estimates of `routes`.
_SMALL_SIZE = 32
#: Arb steps along the differential equation when no classical variable is below 0.75, and is slow a little before that.
_SLOW_CLASSICAL_RATE = 0.7
#: A point that is proved to agree with a zero in this many bits counts as that zero. See `_is_zero`.
ZERO_BITS = 4400


class Point(NamedTuple):
    """Exact a, b and c, and z with the sign of its zero."""

    a: acb
    b: acb
    c: acb
    z: complex

    @classmethod
    def of(cls, parameters: Sequence[tuple[complex, complex]], z: complex) -> "Point":
        """Each parameter is given as high + low."""
        a, b, c = (_sum(high, low) if low else acb(high) for high, low in parameters)
        return cls(a, b, c, z)

    def size(self) -> float:
        return float(max(self.a.abs_lower(), self.b.abs_lower(), self.c.abs_lower()))

    def degree(self) -> float:
        """Of F as a polynomial in z, or inf."""
        return min(degree_of(self.a), degree_of(self.b))

    def gap(self) -> acb:
        """c − a − b."""
        return exactly(lambda: self.c - self.a - self.b)

    def moved(self, *steps: acb | arb | int) -> "Point":
        """With exact steps added to a, b and c."""
        a, b, c = (_sum(x, step) for x, step in zip(self[:3], steps, strict=True))
        return Point(a, b, c, self.z)

    def euler(self) -> "Point":
        """F is (1 − z)^(c−a−b) times F at this point, unless c is a pole (DLMF 15.8.1)."""
        return self._replace(a=exactly(lambda: self.c - self.a), b=exactly(lambda: self.c - self.b))

    def meets_pole(self) -> bool:
        """Whether the series divides by c + n = 0 before it ends."""
        return self.degree() > degree_of(self.c)

    def is_real(self) -> bool:
        """Whether F is real by symmetry, which no ball can show."""
        a, b, c, z = self
        is_off_cut = z.imag == 0 and (z.real <= 1 or self.degree() < math.inf)
        return is_off_cut and c.imag == 0 and ((a.imag == 0 and b.imag == 0) or a == _conjugate(b))

    def check_clock(self) -> None:
        if time.thread_time() > deadline.get() and (size := self.size()) > _ALWAYS_ANSWERED:
            raise Refusal(f"a parameter of size {size:.3g} is beyond reach in the time that a call may take")

    def ball(self, argument: acb | None = None) -> acb:
        """F at the current precision, or nan at a pole. z may be the rounding of an `argument` that is no float.

        After the closed forms and short polynomials, small parameters go to Arb's own function, and those up to the
        promised size to `routes`. Beyond that, Arb's function is tried again, and then `far_poles`.
        """
        a, b, c, z = self
        x = acb(z) if argument is None else argument
        if x == 0:
            return acb(1)
        if (degree := self.degree()) > degree_of(c):
            return acb("nan")
        if x == 1:
            return self._at_one()
        if degree <= _SUMMED_DEGREE:
            # Arb's sum is the quicker, but is not exact at a root, and is nan where c + degree = 0.
            ball = x.hypgeom([a, b], [c], n=int(degree) + 1)
            return ball if ball.is_finite() and not ball.contains(0) else self._polynomial(int(degree), x)
        if x.imag == 0 and x.real > 1 and math.copysign(1, z.imag) > 0:
            # Arb takes the cut from below.
            return _conjugate(Point(_conjugate(a), _conjugate(b), _conjugate(c), z.conjugate()).ball(argument))
        size = self.size()
        if size <= _SMALL_SIZE and _has_classical_series(z):
            return self._by_arb(x)
        if size <= _ALWAYS_ANSWERED:
            return routes.ball(a, b, c, x)
        self.check_clock()
        if is_pole(c) and degree <= _ALWAYS_ANSWERED:
            return self._polynomial(int(degree), x)
        if (ball := self._by_arb(x)).is_finite() or argument is not None:
            return ball
        self.check_clock()
        return far_poles.ball(a, b, c, z)

    def derivative(self, n: int) -> acb:
        """The n-th derivative in z at the current precision (DLMF 15.5.2)."""
        if n > self.degree():
            return acb(0)
        return rising(self.a, n) * rising(self.b, n) / rising(self.c, n) * self.moved(n, n, n).ball()

    def _polynomial(self, degree: int, z: acb) -> acb:
        """By Horner's rule with no division on the way, so that a root gives exactly 0."""
        a, b, c, _ = self
        numerator = denominator = acb(1)
        for n in reversed(range(degree)):
            denominator *= (c + n) * (n + 1)
            numerator = denominator + numerator * (a + n) * (b + n) * z
        return numerator / denominator

    def _at_one(self) -> acb:
        """DLMF 15.4.24 and 15.4.20. The differences are exact, and so is a zero."""
        self.check_clock()
        to_a, to_b, c, _ = self.euler()
        if (n := self.degree()) < math.inf:
            return rising(to_b if self.a == -n else to_a, n) / rising(c, n)
        return c.gamma() * self.gap().gamma() * to_a.rgamma() * to_b.rgamma()

    def _by_arb(self, z: acb) -> acb:
        """With a and b in the order that Arb does best with.

        With the smaller first, it can fail to bound an easy series, and then spends seconds on quadrature. If c − a and
        c − b both end a series, it takes that of the second, which should be the shorter.
        """
        a, b, c, _ = self
        is_first = a.real > b.real if is_pole(c - a) and is_pole(c - b) else a.abs_lower() > b.abs_lower()
        return z.hypgeom_2f1(a, b, c) if is_first else z.hypgeom_2f1(b, a, c)


def _sum(x: acb | complex, y: acb | arb | complex) -> acb:
    return exactly(lambda: acb(x) + y)


def _conjugate(x: acb) -> acb:
    return x.conjugate(exact=True)  # type: ignore[call-arg]


def degree_of(x: acb) -> float:
    """The last n for which (x)_n is not 0, or inf."""
    return -float(x.real) if is_pole(x) else math.inf


def _has_classical_series(z: complex) -> bool:
    """The variables of the six classical series are the quotients of |z|, |1 − z| and 1."""
    sizes = math.hypot(z.real, z.imag), math.hypot(1 - z.real, z.imag), 1
    return min(sizes) <= _SLOW_CLASSICAL_RATE * max(sizes)


def refine(point: Point, attempt: Callable[[], Result | None], least_bits: int = 0) -> Result:
    """The first result of an attempt that is not None, at ever higher precision.

    Only the size of the point's parameters is used: it sets the limits on the precision and on the time. A caller who
    knows what the attempt needs can start at `least_bits`.
    """
    if (start := time.thread_time()) > deadline.get():
        point.check_clock()
    for bits in (least_bits, *(x for x in PRECISIONS if x > least_bits)) if least_bits else PRECISIONS:
        with precision(bits):
            result = attempt()
        if result is not None:
            return result
        size = point.size()
        is_late = size > _ALWAYS_ANSWERED and time.thread_time() - start > _PATIENCE
        if is_late or bits >= max(_BITS_PER_UNIT * min(size, _ALWAYS_ANSWERED), _LEAST_LIMIT):
            break
    cause = f"a parameter of size {size:.3g} is beyond reach" if size > _ALWAYS_ANSWERED else "too many digits cancel"
    raise Refusal(f"{cause}: {bits} bits of precision did not prove a value")


def prove(point: Point, formula: Callable[[], acb], floor: float = UNDERFLOW) -> acb:
    """A formula's ball with all the digits of a float64, or exactly 0 if it is below 2^floor."""

    def attempt() -> acb | None:
        ball = formula()
        if is_accurate(ball, -math.inf):
            return ball
        return acb(0) if is_accurate(ball, floor) else None

    return refine(point, attempt)


def _is_zero(point: Point, ball: acb) -> bool:
    """Whether F, whose ball contains 0, is 0.

    If F is a power of 1 − z times a short polynomial, that decides it exactly. But no ball can prove other zeros, such
    as F(3/4, −3/4; 1/2; 3/4) = cos(π/2). Away from z = 0 and 1 a zero is simple, so |F/F′| is about the distance to it,
    and z counts as the zero if that is below 2^−ZERO_BITS |z|. A float can miss a zero by as little as 2^−1074, and
    ZERO_BITS allows such a factor for each of the four arguments.
    """
    if point.z == 1 or not ball.is_finite():
        return False
    if not is_pole(point.c) and (degree := (euler := point.euler()).degree()) <= _SUMMED_DEGREE:
        return euler._polynomial(int(degree), acb(point.z)).is_zero()
    if ctx.prec < ZERO_BITS + WANTED_BITS:
        return False
    with precision(ctx.prec - ZERO_BITS):
        return ball.abs_upper() < (point.derivative(1) * point.z).abs_lower() * arb((1, -ZERO_BITS))


def ball_or_zero(point: Point) -> acb:
    """As `Point.ball`, but exactly 0 at any zero once the precision is high enough."""
    ball = point.ball()
    return acb(0) if ball.contains(0) and _is_zero(point, ball) else ball


def value(point: Point, floor: float) -> acb:
    """F, or 0 if it is below 2^floor."""
    return prove(point, lambda: ball_or_zero(point), floor)


def value_for_logarithm(point: Point, is_real: bool) -> acb:
    """F, with F − 1 right too. A ball that straddles the negative axis is put on it: either side is right there."""

    def attempt() -> acb | None:
        ball = ball_or_zero(point)
        ball = acb(ball.real) if is_real else ball
        if not (is_accurate(ball, -math.inf) and is_accurate(ball - 1)):
            return None
        return acb(ball.real) if ball.real < 0 and ball.imag.contains(0) else ball

    return refine(point, attempt)


def factor(point: Point, n: float, is_derivative: bool) -> acb:
    """What turns F at shifted parameters into a derivative of F, or into the regularized function.

    For the n-th derivative it is (a)_n (b)_n / (c)_n (DLMF 15.5.2). For the regularized function it is 1/Γ(c), and
    (a)_n (b)_n / n! at a pole c = 1 − n (DLMF 15.2.3_5).
    """
    a, b, c, _ = point
    if point.degree() < n:
        return acb(0)
    if n > _ALWAYS_ANSWERED and not is_derivative:
        raise Refusal(f"the pole c = {float(c.real):g} is beyond reach")
    if not is_derivative and n == 0:
        return prove(point, c.rgamma, -math.inf)
    return prove(point, lambda: rising(a, n) * rising(b, n) / rising(c if is_derivative else acb(1), n), -math.inf)
