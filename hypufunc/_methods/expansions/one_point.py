"""The paper's one-point expansion about t = w (its eq. (10) and (11); eq. (7) and (8) at w = ½).

F is the mean of (1 − zt)^(−a) under the Beta(b, c − b) weight on [0, 1] (eq. (5)). Taking the mean of its Taylor
series about t = w, term by term, gives

    F = (1 − wz)^(−a) Σ (a)_n/n! · w^n φ_n · (z/(wz − 1))^n,   φ_0 = 1,

    (c + n) φ[n+1] = (2n + c − (b + n)/w) φ[n] − n (1 − 1/w) φ[n−1].

w = 0 gives the defining series, and w = 1 Pfaff's.

Region: the half-plane 2 Re(wz) < 1 if Re w ≥ ½, and otherwise a disk.

Error: `summation/recurrence.py` runs the recurrence on magnitudes. For a w off [0, 1] those grow faster than any
solution does, so `summation/drift.py` runs a first-order form of it, in which they do not.
"""

from ..._lanes.values import CONSTANTS, Mask, Number, equals
from ..._numerics.dual import with_slope
from ..._numerics.elementary import log_and_reciprocal
from ..._numerics.precision import widen
from ..conditions import Conditions
from ..declaration import Declaration, Option
from ..summation.drift import Splitting
from ..summation.estimate import Estimate, Job
from ..summation.local import LocalSeries, about_zero
from ..summation.recurrence import Linear, Product, Recurrence


def farthest_end(w: Number) -> Number:
    """max(|w|, |1 − w|), in arithmetic that NumPy and lanes share."""
    return (abs(w) + abs(1 - w) + abs(abs(w) - abs(1 - w))) / 2


def rate(z: Number, w: Number = 0.5) -> Number:
    return abs(z) * farthest_end(w) / abs(1 - w * z)


def is_valid_in_wide(p: Conditions) -> Mask:
    return p.fits_wide & (rate(p.z) < 1)


def recurrence(a: Number, b: Number, c: Number, w: Number) -> Recurrence:
    """For the coefficients (a)_n/n! · w^n φ_n. That of φ_n stands after the paper's eq. (11)."""
    exact = w if isinstance(w, CONSTANTS) else widen(w)
    p = Product(1, (Linear(a), Linear(c * exact - b, 2 * exact - 1)))
    return Recurrence(c, p, Product(w * (1 - w), (Linear(a), Linear(a - 1))))


def series(w: Number) -> LocalSeries:
    # For large n, solutions grow by the roots w and w − 1 of x² = (2w − 1) x + w (1 − w). Magnitudes grow by the larger
    # root of x² = |2w − 1| x + |w (1 − w)|. The slack is the ratio of the two, which is 1 for w in [0, 1].
    growth_of_magnitudes = (abs(2 * w - 1) + (abs(2 * w - 1) ** 2 + 4 * abs(w * (1 - w))) ** 0.5) / 2
    slack = farthest_end(w) / growth_of_magnitudes

    def variable(u: Number, _complement: Number) -> tuple[Number, Number]:
        """u/(wu − 1), and the logarithm of the base 1/(1 − wu)."""
        logarithm, inverse = log_and_reciprocal(1 - w * u)
        return with_slope(u, -u * inverse, -inverse * inverse), -logarithm

    def splitting(a: Number, b: Number, _c: Number) -> Splitting:
        """w^n φ_n is the mean of (w − t)^n. So the first-order form carries the means of t (w − t)^(n−1) too."""
        return Splitting(Product(w, (Linear(a),)), Product(w - 1, (Linear(a), Linear(0))), Product(b, (Linear(a),)))

    def with_slack(a: Number, b: Number, c: Number) -> Recurrence:
        return recurrence(a, b, c, w)._replace(slack=slack)

    return LocalSeries(with_slack, variable, splitting=None if equals(slack, 1) else splitting)


def evaluate(a: Number, b: Number, c: Number, z: Number, job: Job) -> Estimate:
    return about_zero(series(job.option), a, b, c, z, job)


METHOD = Declaration(
    "one_point",
    8,
    "#ff7f0e",
    "López and Temme's one-point expansion about t = w; at w = ½, for Re z < 1.",
    evaluate,
    rate,
    Option("w", 0.5, "array_like", "The point of expansion, real or complex."),
    has_dear_error=True,
)
