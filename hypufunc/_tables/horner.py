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
    n/2 whole steps, the sum in its own, and the step that joins the two chains.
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


def real_sum(memory: Memory, places: Sequence[Index], length: Index, x: Lanes) -> Lanes:
    """Of each lane's own polynomial, which lies at its place."""
    return sums(lambda n: [(memory + n).load_runs(places, FETCH)], length, [x], by=FETCH)[0]


def complex_sum(memory: Memory, places: Sequence[Index], length: Index, x: Complex) -> Complex:
    """The same. A load fetches a coefficient for each chain, and they stay side by side: only the ends change lanes."""
    square = x * x
    reals, imaginaries = transposed([square.real] * FETCH), transposed([-square.imag, square.imag] * 2)

    def fetched(k: Index | int) -> tuple[Lanes, ...]:
        return tuple((memory + 2 * (length - k - 2)).load_squares(places, FETCH))

    def add_terms(k: Index, chains: tuple[Lanes, ...]) -> tuple[Lanes, ...]:
        parts = zip(chains, fetched(k + 2), reals, imaginaries, strict=True)
        return tuple((term + chain * real) + swapped_pairs(chain) * imag for chain, term, real, imag in parts)

    ends = transposed(count(length - 2, add_terms, fetched(0), by=2))
    return _step(Complex(*ends[2:]), x, Complex(*ends[:2]))
