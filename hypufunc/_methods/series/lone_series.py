"""The defining series (DLMF 15.2.1) and its three other forms (15.8.1), for one point with modest real parameters.

`summation/lone.py` sums them and bounds their errors. The forms are those of `short_series.py`.
"""

from collections.abc import Callable

from ..._lanes.control import either, if_any, repeat
from ..._lanes.trees import where
from ..._lanes.values import Index, Lanes, Number, equals, minimum
from ..._numerics.complex import Complex
from ..._numerics.elementary import log, nearest_integer, sqrt
from ..._numerics.precision import Precision, low_part, narrow
from ..._numerics.scaled import Factor, Scaled, shifted
from ..conditions import degree
from ..summation.estimate import Estimate, Job, powers
from ..summation.lags import COMPLEX_PRODUCT, LaggedRecurrence
from ..summation.lone import sum_lone
from ..summation.recurrence import gaussian
from .short_series import Form, forms

DOUBLE = Precision.DOUBLE
#: The roundings of z/(z − 1), by whether z is complex: a sum, and a division or else a reciprocal and a product.
_PFAFF_NOISE = {False: 2, True: 1 + 4 + COMPLEX_PRODUCT}
#: Those for each factor of a power by squaring: of 1 − z or of its root, of a reciprocal, and of a product.
_FACTOR_NOISE = {False: 1.5 + 1 + 1, True: 4 + 4 + COMPLEX_PRODUCT}
#: Up to this exponent, a whole or half power is made by squaring. That stays in range for |1 − z| within 1e±30.
_LARGEST_SQUARED = 8
#: Of Pfaff's two forms, the one with the larger least parameter alternates less, and the one with the smaller sum of
#: parameters converges sooner. The second counts this much beside the first.
_WEIGHT_OF_SUM = 0.2


def _sum(form: Form, c: Number, x_noise: Number, job: Job, ends: bool = False) -> Estimate:
    recurrence = LaggedRecurrence(c, (gaussian(form.a, form.b, c).p,))
    return sum_lone(recurrence, form.x, x_noise, job, degree(form.a, form.b) if ends else None)


def _small_power(x: Number, n: Lanes) -> Number:
    """x^n for a whole n, where no step leaves the range of a float."""

    def step(now: tuple[Index, Number, Number]) -> tuple[Index, Number, Number]:
        left, square, product = now
        square = square * square
        return left >> 1, square, if_any(left.bit(0) > 0, lambda product: product * square, product)

    x, (size,) = if_any((n < 0).all(), lambda x: 1 / x, x), abs(n).as_indices([0])
    return repeat(lambda now: now[0] > 0, step, (size >> 1, x, if_any(size.bit(0) > 0, lambda _: x, 1)))[2]


def _times_power(total: Callable[[], Estimate], exponent: Number, z: Number) -> Estimate:
    """(1 − z)^exponent times a sum. The logarithm is begun before the sum, so that the processor overlaps the two."""
    twice = 2 * narrow(exponent)
    is_simple = nearest_integer(twice).same(twice) & Lanes.of(low_part(exponent)).same(0)
    is_simple = (is_simple & (abs(twice) <= 2 * _LARGEST_SQUARED)).all()

    def by_squaring() -> Estimate:
        is_half = (~nearest_integer(0.5 * twice).same(0.5 * twice)).all()
        base, n = if_any(is_half, lambda _: (sqrt(1 - z), twice), (1 - z, 0.5 * twice))
        factor = Factor(Scaled(_small_power(base, n)), _FACTOR_NOISE[isinstance(z, Complex)] * abs(n) + COMPLEX_PRODUCT)
        return unscaled(total().times(factor, DOUBLE))

    def by_logarithm() -> Estimate:
        logarithm = log(1 - z)
        return unscaled(total().times(powers(DOUBLE, (exponent, logarithm)), DOUBLE))

    return either(is_simple, by_squaring, by_logarithm)


def unscaled(x: Estimate) -> Estimate:
    """With the exponent applied, which gives 0 or inf out of range."""
    value, error = (x.value, x.error) if equals(x.exponent, 0) else shifted((x.value, x.error), x.exponent)
    return Estimate(value, error, 0, Lanes.of(x.terms))


def plain(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    return _sum(forms(a, b, c, z)[0], c, 0, job)


def polynomial(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    """Where a or b is a pole."""
    return _sum(forms(a, b, c, z)[0], c, 0, job, ends=True)


def binomial(a: Number, b: Number, c: Number, z: Number, _job: Job) -> Estimate:
    """F(a, b; b; z) = (1 − z)^(−a) (DLMF 15.4.6), and likewise for a = c."""
    return _times_power(lambda: Estimate(1, 0, 0, 1), -where(narrow(b).same(narrow(c)), a, b), z)


def euler_polynomial(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    """Where c − a or c − b is a pole."""
    form = forms(a, b, c, z)[1]
    return _times_power(lambda: _sum(form, c, 0, job, ends=True), form.exponent, z)


def pfaff(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    def cost(form: Form) -> Lanes:
        p, q = narrow((form.a, form.b))
        return _WEIGHT_OF_SUM * (p + q) - minimum(minimum(p, q), 0)

    # The second form is the first with a and b swapped.
    *_, first, second = forms(a, b, c, z)
    a, b = where(cost(second) < cost(first), (b, a), (a, b))
    form = forms(a, b, c, z)[2]
    return _times_power(lambda: _sum(form, c, _PFAFF_NOISE[isinstance(z, Complex)], job), form.exponent, z)
