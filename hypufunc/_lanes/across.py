"""Work across the lanes of a vector.

A lane usually holds a point. Where one point has a whole vector, the lanes can instead hold parts of its work: chunks
of a long series, or several gamma functions. The first functions here move numbers between lanes. The last ones notice
at run time that all lanes hold the same point, and then give each lane a different task.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial, reduce
from typing import Any, NamedTuple, TypeVar

from .control import count, either, repeat, subroutine
from .listing import compute, listing
from .memory import on_stack
from .trees import map_leaves, variables, where, with_variables
from .values import Index, Lanes, Mask, Number, Value, are_one_constant, choose_index, lane_numbers, picked

Tree = TypeVar("Tree")
_LONE = "lone"


@contextmanager
def lone_point() -> Iterator[None]:
    """Write code that only ever runs with the same point in all lanes, so that `side_by_side` need not look."""
    with listing().mode(_LONE):
        yield


def is_lone_point() -> bool:
    return _LONE in listing().modes


def _shuffled(x: Tree, fill: Tree, positions: list[int]) -> Tree:
    """Lane k of each leaf becomes (x + fill)[positions[k]]."""

    def shuffle(leaf: Number, other: Number) -> Number:
        if are_one_constant(leaf, other):
            return leaf
        return Lanes(picked(Lanes.type(), Lanes.of(leaf).name, Lanes.of(other).name, positions))

    return map_leaves(shuffle, x, fill)


def from_lane(x: Tree, lane: int) -> Tree:
    """That lane of x in all. −1 is the last."""
    return _shuffled(x, x, [lane % listing().width] * listing().width)


def moved_up(x: Tree, by: int, fill: Tree) -> Tree:
    """Lane k gets x[k − by], or fill[k] if k < by."""
    width = listing().width
    return _shuffled(x, fill, [lane - by if lane >= by else width + lane for lane in range(width)])


def swapped_pairs(x: Lanes) -> Lanes:
    """Lane k gets x[k xor 1]."""
    return _shuffled(x, x, [lane ^ 1 for lane in range(listing().width)])


def alternating(x: Lanes, y: Lanes, lane: int) -> Lanes:
    """That lane of x in the even lanes, and that of y in the odd ones."""
    width = listing().width
    return Lanes(picked(Lanes.type(), x.name, y.name, [lane, width + lane] * (width // 2)))


def gathered(vectors: Sequence[Lanes], lane: int) -> Lanes:
    """That lane of each of as many vectors as there are lanes."""
    width, found = listing().width, from_lane(vectors[0], lane).name
    for k, vector in enumerate(vectors[1:], 1):
        found = picked(Lanes.type(), found, vector.name, [width + lane if j == k else j for j in range(width)])
    return Lanes(found)


def packed(items: Sequence[Tree]) -> Tree:
    """Lane k from the k-th item, and any further lanes from the last."""
    return reduce(lambda x, k: where(lane_numbers() >= k, items[k], x), range(1, len(items)), items[0])


def added(x: Tree) -> Tree:
    """The sum of the lanes, in all of them. A tuple's items are summed apart."""
    width = listing().width
    for level in range(width.bit_length() - 1):
        x = map_leaves(operator.add, x, _shuffled(x, x, [lane ^ 1 << level for lane in range(width)]))
    return x


def running(combine: Callable[[Tree, Tree], Tree], x: Tree, neutral: Tree) -> Tree:
    """A prefix scan: lane k gets x[0] ∘ x[1] ∘ … ∘ x[k], where ∘ is `combine`, in log2(width) steps."""
    for level in range(listing().width.bit_length() - 1):
        x = combine(moved_up(x, 1 << level, neutral), x)
    return x


def over_lanes(combine: Callable[[Tree, Tree], Tree], x: Tree, neutral: Tree) -> Tree:
    """All lanes combined, in every lane."""
    return from_lane(running(combine, x, neutral), -1)


def _have_same_bits(x: Any, y: Any) -> Mask:
    def compare(first: Value, second: Value) -> Mask:
        kind = listing().integers
        p, q = (compute(f"bitcast {leaf.typed()} to {kind}") for leaf in (first, second))
        return Mask(compute(f"icmp eq {kind} {p}, {q}"))

    return reduce(Mask.__and__, map(compare, variables(x), variables(y)))


def _are_alike(x: Any) -> Mask:
    """Whether all lanes of a tree have the same bits."""
    numbers = tuple(where(leaf, 1, 0) if isinstance(leaf, Mask) else leaf for leaf in variables(x))
    return _have_same_bits(numbers, from_lane(numbers, 0)).all()


class _Serving(NamedTuple):
    waiting: Mask
    result: Any


def lane_by_lane(mask: Mask, function: Callable[..., Tree], arguments: tuple[Any, ...], otherwise: Tree) -> Tree:
    """As `where(mask, function(*arguments), otherwise)`, but each call has one lane's arguments in all lanes.

    Lanes that are alike, as those that pad a list are, share a call.
    """
    width, leaves = listing().width, variables(arguments)
    kept = on_stack(width * len(leaves))
    for k, leaf in enumerate(leaves):
        kept.store(k * width, leaf)

    def serve(now: _Serving) -> _Serving:
        waiting, result = now
        lane = waiting.bits().lowest_bit()
        own = with_variables(arguments, [kept.shared(lane + k * width).name for k in range(len(leaves))])
        is_served = _have_same_bits(own, arguments)
        return _Serving(waiting & ~is_served, where(is_served, function(*own), result))

    return repeat(lambda now: now.waiting, serve, _Serving(mask, otherwise)).result


def side_by_side(function: Callable[..., Tree], *calls: tuple[Any, ...]) -> list[Tree]:
    """The function of each tuple of arguments. If all lanes are alike, each tuple takes a lane of a single call.

    The same machine code runs either way, so the results have the same bits.
    """
    width, outlined = listing().width, subroutine(function)

    def like(model: Any, x: Any) -> Any:
        return map_leaves(lambda leaf, own: Lanes.of(own) if isinstance(leaf, Value) else own, model, x)

    def together(run: Callable[..., Tree] = outlined) -> tuple[Tree, ...]:
        groups = [calls[k : k + width] for k in range(0, len(calls), width)]
        results = [run(*packed(group)) for group in groups]
        return tuple(from_lane(results[k // width], k % width) for k in range(len(calls)))

    if is_lone_point():
        return list(together(function))
    calls = tuple(map(partial(like, packed(calls)), calls))
    return list(either(_are_alike(calls), together, lambda: tuple(outlined(*arguments) for arguments in calls)))


def for_both(function: Callable[[Mask], Tree], inputs: Any, blank: Tree) -> tuple[Tree, Tree]:
    """(function(False), function(True)), with the function traced once. `blank` has the shape of a result.

    It runs twice, unless `inputs`, which must be all that it depends on, are alike in all lanes. Then it runs once,
    with False in the first lane and True in the others.
    """
    are_alike = _are_alike(inputs)

    def step(k: Index, results: tuple[Tree, Tree]) -> tuple[Tree, Tree]:
        _, latest = results
        return latest, function((lane_numbers() > 0) & are_alike | (k > 0))

    first, last = count(choose_index(are_alike, 1, 2), step, (blank, blank))
    return where(are_alike, (from_lane(last, 0), from_lane(last, 1)), (first, last))
