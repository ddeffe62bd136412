"""Where the search starts, and how it moves. A point is a row of a, b, c, z and an expansion's option."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Points = NDArray[np.complex128]
A, B, C, Z, OPTION = range(5)
#: Formulas change where one of these sums of a, b and c is whole. Each has the parameter that is moved to set it.
_TIES = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, 0, 1], [0, -1, 1], [-1, -1, 1], [-1, 1, 0], [0, -2, 1]])
_MOVED = np.array([A, B, C, C, C, C, B, C])


def _log_uniform(rng: Generator, low: float, high: float, n: int) -> NDArray[np.float64]:
    return 10 ** rng.uniform(low, high, n)


def _factor(rng: Generator, n: int) -> NDArray[np.float64]:
    """From a rounding to hundreds of powers of ten."""
    reach = np.where(rng.random(n) < 0.8, _log_uniform(rng, -3, 0.7, n), _log_uniform(rng, -15, 2.8, n))
    return np.exp(reach * rng.normal(size=n))


def _direction(rng: Generator, n: int) -> Points:
    return np.where(rng.random(n) < 0.5, 1j ** rng.integers(4, size=n), np.exp(2j * np.pi * rng.random(n)))


def _scale_one(rng: Generator, p: Points) -> None:
    rows, column = np.arange(len(p)), rng.integers(5, size=len(p))
    x, factor, part = p[rows, column], _factor(rng, len(p)), rng.integers(4, size=len(p))
    p[rows, column] = x.real * np.where(part == 0, 1, factor) + 1j * (x.imag * np.where(part == 1, 1, factor))


def _shift_one(rng: Generator, p: Points) -> None:
    rows, column = np.arange(len(p)), rng.integers(5, size=len(p))
    size = np.where(rng.random(len(p)) < 0.5, abs(p[rows, column]), 1)
    p[rows, column] += size * _log_uniform(rng, -3, 0.5, len(p)) * _direction(rng, len(p))


def _tie(rng: Generator, p: Points) -> None:
    """Move a sum to an integer, nearer to it, or to another one."""
    n, tie = len(p), rng.integers(len(_TIES), size=len(p))
    now = (p[:, :3] * _TIES[tie]).sum(axis=1)
    whole, near = now.real.round(), _log_uniform(rng, -16, 0, n) ** rng.choice([1, 1, 1, 18], n) * _direction(rng, n)
    offset = np.choose(rng.integers(4, size=n), [0 * near, near, (now - whole) * _factor(rng, n), now - whole])
    whole = np.choose(rng.integers(4, size=n), [whole, whole, whole + rng.integers(-3, 4, n), rng.integers(-3, 4, n)])
    p[np.arange(n), _MOVED[tie]] += (whole - now) + offset


def _grow_together(rng: Generator, p: Points) -> None:
    """Some parameters grow by one factor or by one amount, and z or 1 − z keeps step or not."""
    n, factor = len(p), _factor(rng, len(p))[:, None]
    amount = (p[np.arange(n), rng.integers(3, size=n)][:, None] * (factor - 1)).real.round()
    grown = np.where(rng.random((n, 1)) < 0.5, p[:, :3] * factor, p[:, :3] + amount)
    p[:, :3] = np.where(rng.random((n, 3)) < 0.7, grown, p[:, :3])
    centre, change = rng.integers(2, size=n), factor[:, 0] ** rng.choice([0, 0, 1, -1, -2], n)
    p[:, Z] = centre + (p[:, Z] - centre) * change


def _move_z(rng: Generator, p: Points) -> None:
    centre, turn = (
        rng.integers(2, size=len(p)),
        np.exp(1j * rng.normal(size=len(p)) * _log_uniform(rng, -4, 0.5, len(p))),
    )
    p[:, Z] = centre + (p[:, Z] - centre) * _factor(rng, len(p)) * np.where(rng.random(len(p)) < 0.5, turn, 1)


def _transform(rng: Generator, p: Points) -> None:
    """Pfaff's transformation, in a or in b."""
    a, b, c, z, _ = p.T.copy()
    a, b = np.where(rng.random(len(p)) < 0.5, (a, b), (b, a))
    p[:, A], p[:, B], p[:, Z] = a, c - b, z / (z - 1)


def _tiny(rng: Generator, n: int) -> NDArray[np.float64]:
    """About as often near the methods' grid, where squares underflow, and down to the subnormal numbers."""
    return rng.choice([-1, 1], n) * 10 ** -rng.uniform(13, rng.choice([35, 110, 322], n))


def _add_tiny_part(rng: Generator, p: Points) -> None:
    """Some parameters become one tiny number, or get it as their imaginary part. Equal parts keep a tie."""
    n, tiny = len(p), _tiny(rng, len(p))[:, None]
    is_chosen = (rng.random((n, 3)) < 0.3) | (rng.integers(3, size=(n, 1)) == np.arange(3))
    is_real = rng.random((n, 1)) < 0.4
    p[:, :3] = np.where(is_chosen, np.where(is_real, tiny, p[:, :3].real + 1j * tiny), p[:, :3])


def _send_z_far(rng: Generator, p: Points) -> None:
    """To a tiny distance from 0, 1 or ∞. A real z cannot come so near to 1, and stays at any distance that it can."""
    n, tiny = len(p), _tiny(rng, len(p))
    near_one = np.where(
        rng.random(n) < 0.3, 1 + 1j * tiny, 1 - _log_uniform(rng, -4, -0.3, n) ** rng.choice([1, 1, 4], n)
    )
    p[:, Z] = np.choose(rng.integers(3, size=n), [tiny * _direction(rng, n), near_one, -1 / abs(tiny).clip(1e-300)])


_MOVES = (_add_tiny_part, _scale_one, _scale_one, _shift_one, _tie, _tie, _grow_together, _move_z, _move_z, _transform)


def moved(rng: Generator, points: Points, field: int, times: int = 1) -> Points:
    """`field` is 0 for real input, 1 for complex z and 2 for complex parameters too."""
    found = points.copy()
    for _ in range(times):
        choice, before = rng.integers(len(_MOVES), size=len(found)), found.copy()
        with np.errstate(all="ignore"):
            for k, move in enumerate(_MOVES):
                move(rng, some := found[choice == k])
                found[choice == k] = some
        found = np.where((abs(found.view(float)) < 1e301).all(axis=1, keepdims=True), found, before)
    found.imag[:, [A, B, C, Z, OPTION] if field == 0 else [A, B, C, OPTION] if field == 1 else []] = 0
    return found


def fresh(rng: Generator, n: int, field: int) -> Points:
    def box(columns: int) -> Points:
        return rng.uniform(-1, 1, (n, columns)) + 1j * rng.uniform(-1, 1, (n, columns))

    sizes = _log_uniform(rng, 0, 1.7, n)[:, None] * 10 ** (rng.random((n, 3)) * rng.choice([0, 0, 1, 3], (n, 1)))
    parameters = box(3) * np.where(rng.random((n, 1)) < 0.5, sizes, sizes[:, :1])
    parameters = np.where(rng.random((n, 1)) < 0.3, abs(parameters.real) + 1j * parameters.imag, parameters)
    whole = -abs(parameters[:, A].real).round()
    parameters[:, A] = np.where(rng.random(n) < 0.15, whole, parameters[:, A])
    z = np.where(rng.random((n, 1)) < 0.03, 1, box(1) * rng.choice([0.2, 1, 3, 100], (n, 1)))
    points = np.hstack([parameters, z, 0.5 + box(1) * rng.choice([0, 0.5, 3], (n, 1))])
    return np.where(rng.random((n, 1)) < 0.3, moved(rng, points, field, 0), moved(rng, points, field, 2))


def small_and_tied(rng: Generator, n: int, field: int) -> Points:
    """Parameters that are often whole, with c often at a whole distance from a, from b or from a + b.

    A complex a has a tiny imaginary part, which c then shares. b is small, so that F stays in range at a vast z.
    """
    points, drawn = fresh(rng, n, field), rng.uniform([[-12], [-4], [-12]], [[4], [2], [6]], (3, n))
    # A uniform draw has few low bits. With all of them, a tie is rounded, and so is off by a float of its own.
    a, b, free = np.where(rng.random((3, n)) < rng.choice([0.2, 0.9], n), drawn.round(), drawn * rng.random((3, n)))
    a = a + 1j * _tiny(rng, n) * (rng.random(n) < 0.6) * (field == 2)
    step = np.where(rng.random(n) < 0.2, 0, rng.integers(-24, 4, n))
    points[:, :Z] = np.c_[a, b, np.choose(rng.integers(5, size=n), [a, a + step, b + step, a + b + step, free])]
    return points


def in_three_floats(rng: Generator, n: int, field: int) -> Points:
    """c − a − b is the sum of an integer, the rounding of a tie, and an a that double-double cannot hold too."""
    points, b = fresh(rng, n, field), rng.uniform(-8, 8, n) * rng.random(n)
    points[:, :Z] = np.c_[rng.choice([-1, 1], n) * _log_uniform(rng, -33, -15, n), b, b + rng.integers(-24, 4, n)]
    points[:, Z] = 1 + _log_uniform(rng, -4, 0.5, n) * (_direction(rng, n) if field else -1)
    return points


def with_tiny_parts(rng: Generator, points: Points, field: int) -> Points:
    """Each gets one or two, unless it has one. Half of them get a z that is extreme too."""
    found, heights = points.copy(), abs(points[:, :Z].imag)
    has_one = ((heights > 0) & (heights < 1e-13)).any(axis=1)
    for move, share in (_add_tiny_part, 1), (_add_tiny_part, 0.25), (_send_z_far, 0.5):
        is_chosen = rng.random(len(found)) < np.where(has_one & (move is _add_tiny_part), share / 4, share)
        move(rng, some := found[is_chosen])
        if field < 2:  # a tiny imaginary part would be dropped, so it takes the place of the real one
            some[:, :Z] = np.where(some[:, :Z].imag != 0, some[:, :Z].imag, some[:, :Z].real)
        found[is_chosen] = some
    return moved(rng, found, field, 0)


def _at_zero(rng: Generator, points: Points, _field: int) -> Points:
    found = points.copy()
    found[rng.random(len(points)) < 0.5, Z] = 0
    return found


def _odd_at_one_half(rng: Generator, points: Points, _field: int) -> Points:
    """With a b of few digits, c = (a + b + 1)/2 is exact."""
    found = points.copy()
    found[:, A], found[:, B] = -1 - 2 * rng.integers(30, size=len(points)), (64 * points[:, B]).round() / 64
    found[:, C], found[:, Z] = (found[:, A] + found[:, B] + 1) / 2, 0.5
    return found


def _small_a_and_b(rng: Generator, points: Points, _field: int) -> Points:
    found = points.copy()
    found[:, :C], found[:, C] = points[:, :C] * 10 ** rng.uniform(-13, -3, (len(points), 2)), abs(points[:, C])
    return found


#: For the rungs whose domains are too thin for `fresh` to hit: from such points to some in the domain.
INTO_DOMAIN = {
    "reduction": with_tiny_parts,
    "trivial": _at_zero,
    "zero": _odd_at_one_half,
    "small_pair_double": _small_a_and_b,
}
