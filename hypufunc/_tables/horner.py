"""Polynomials with stored coefficients. The even and the odd terms go by Horner's rule in x²: two short chains wait
less than a long one."""

from collections.abc import Callable, Sequence

from .._lanes.across import swapped_pairs
from .._lanes.control import count
from .._lanes.memory import Memory
from .._lanes.values import Index, Lanes, Number, transposed
from .._numerics.complex import Complex

#: A lane fetches so many floats of a polynomial of its own with one load.
FETCH = 4
#: n -> for each polynomial, its coefficients from the n-th on.
Coefficients = Callable[[Index], Sequence[Sequence[Number]]]


def noise(n: Lanes, is_complex: bool) -> Lanes:
    """By how many units a sum can make the n-th term wrong, with fused operations or without.

    A step rounds a product and a sum: 2 units, or 2 + √2 if complex. The square is off by 1, or √5. A term passes
    n/2 whole steps, the sum in its own, and the step that joins the two chains. Four real chains lose less.
    """
    return 5.5 + 2.9 * n if is_complex else 3 + 1.5 * n


def _step(total: Number, x: Number, term: Number) -> Number:
    return Complex.of(total).times_plus(x, Complex.of(term)) if isinstance(x, Complex) else total * x + term


def sums(coefficients: Coefficients, length: Index, places: Sequence[Number], by: int = 2) -> list[Number]:
    """Each polynomial at its own place. Coefficients come `by` at a time, an even number that divides the length."""
    squares = [x * x for x in places]

    def add_terms(k: Index, chains: tuple[tuple[Number, Number], ...]) -> tuple[tuple[Number, Number], ...]:
        def advanced(chain: tuple[Number, Number], terms: Sequence[Number], square: Number) -> tuple[Number, Number]:
            for n in reversed(range(0, by, 2)):
                chain = _step(chain[0], square, terms[n]), _step(chain[1], square, terms[n + 1])
            return chain

        return tuple(map(advanced, chains, coefficients(length - k - by), squares))

    chains = count(length, add_terms, ((0, 0),) * len(places), by=by)
    return [_step(odd, x, even) for (even, odd), x in zip(chains, places, strict=True)]


def own_sum(memory: Memory, places: Sequence[Index], floats: Index, x: Number) -> Number:
    """Each lane's polynomial, of so many floats from its own place on: real coefficients, or complex ones for such an x.

    What one load fetches stays side by side, as four real chains or two complex ones. Only their ends change lanes.
    """
    square, is_complex = x * x, isinstance(x, Complex)
    reals = transposed([square.real if is_complex else square * square] * FETCH)
    imaginaries = transposed([-square.imag, square.imag] * (FETCH // 2)) if is_complex else [0] * FETCH

    def fetched(k: Index | int) -> tuple[Lanes, ...]:
        return tuple((memory + (floats - k - FETCH)).load_squares(places, FETCH))

    def add_terms(k: Index, chains: tuple[Lanes, ...]) -> tuple[Lanes, ...]:
        parts = zip(chains, fetched(k + FETCH), reals, imaginaries, strict=True)
        return tuple((term + swapped_pairs(chain) * imag) + chain * real for chain, term, real, imag in parts)

    ends = transposed(count(floats - FETCH, add_terms, fetched(0), by=FETCH))
    if is_complex:
        return _step(Complex(*ends[2:]), x, Complex(*ends[:2]))
    return _step(_step(ends[3], x, ends[2]), square, _step(ends[1], x, ends[0]))
