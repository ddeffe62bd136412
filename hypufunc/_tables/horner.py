"""Sums of polynomials with stored coefficients, for the disk and the patches.

A polynomial is split as p(x) = E(x²) + x O(x²), and E and O go by Horner's rule: two short chains of dependent steps
finish sooner than one long one. The rounding error of Σ t_n x^n is at most unit Σ noise(n) |t_n| |x|^n.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .._lanes.across import swapped_pairs
from .._lanes.control import count
from .._lanes.memory import Memory
from .._lanes.values import Index, Lanes, Number, transposed
from .._numerics.complex import Complex

#: The floats that one load fetches, for a lane that has a polynomial of its own.
FETCH = 4
#: n -> for each polynomial, its coefficients from the n-th on.
Coefficients = Callable[[Index], Sequence[Sequence[Number]]]


class _Chains(NamedTuple):
    """The partial results for E and O."""

    even: Number = 0
    odd: Number = 0


def noise(n: Lanes, is_complex: bool) -> Lanes:
    """A bound on the relative error of term n in a sum, in units, with fused multiply-adds or without.

    A step rounds a product and a sum, which costs 2 units, or 2 + √2 if complex. Its factor x² is off by 1 unit, or √5.
    Term n passes n/2 whole steps, which gives 1.5 n or 2.9 n. The constant is for the sum in its own step, and for the
    step that joins the two chains.
    """
    return 5.5 + 2.9 * n if is_complex else 3 + 1.5 * n


def _step(total: Number, x: Number, term: Number) -> Number:
    """total x + term."""
    return Complex.of(total).times_plus(x, Complex.of(term)) if isinstance(x, Complex) else total * x + term


def sums(coefficients: Coefficients, length: Index, variables: Sequence[Number], by: int = 2) -> list[Number]:
    """Each polynomial at its own x. Coefficients come `by` at a time, an even number that divides the length."""
    squares = [x * x for x in variables]

    def advanced(chains: _Chains, terms: Sequence[Number], square: Number) -> _Chains:
        for n in reversed(range(0, by, 2)):
            chains = _Chains(_step(chains.even, square, terms[n]), _step(chains.odd, square, terms[n + 1]))
        return chains

    def add_terms(k: Index, polynomials: tuple[_Chains, ...]) -> tuple[_Chains, ...]:
        return tuple(map(advanced, polynomials, coefficients(length - k - by), squares))

    polynomials = count(length, add_terms, (_Chains(),) * len(variables), by=by)
    return [_step(odd, x, even) for (even, odd), x in zip(polynomials, variables, strict=True)]


def real_sum(memory: Memory, places: Sequence[Index], length: Index, x: Lanes) -> Lanes:
    """The value of each lane's own polynomial, whose coefficients start at memory + its place."""
    (value,) = sums(lambda n: [(memory + n).load_runs(places, FETCH)], length, [x], by=FETCH)
    return value


def complex_sum(memory: Memory, places: Sequence[Index], length: Index, x: Complex) -> Complex:
    """As `real_sum`, for complex coefficients and a complex x.

    One load fetches a point's next even and odd coefficient, as (Re, Im, Re, Im). Its two chains are kept in that same
    order in four neighbouring lanes, so the loop transposes nothing. With x² = p + iq, a step is

        (Re, Im) ← term + (Re, Im) (p, p) + (Im, Re) (−q, q).
    """
    square = x * x
    reals, imaginaries = transposed([square.real] * FETCH), transposed([-square.imag, square.imag] * 2)

    def fetched(k: Index | int) -> tuple[Lanes, ...]:
        return tuple((memory + 2 * (length - k - 2)).load_squares(places, FETCH))

    def add_terms(k: Index, chains: tuple[Lanes, ...]) -> tuple[Lanes, ...]:
        parts = zip(chains, fetched(k + 2), reals, imaginaries, strict=True)
        return tuple((term + chain * real) + swapped_pairs(chain) * imag for chain, term, real, imag in parts)

    even_real, even_imag, odd_real, odd_imag = transposed(count(length - 2, add_terms, fetched(0), by=2))
    return _step(Complex(odd_real, odd_imag), x, Complex(even_real, even_imag))
