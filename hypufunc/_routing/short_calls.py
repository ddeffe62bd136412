"""A call of a few points tries the direct path for each of them, if its loop has one.

The points that it declines are copied side by side, and go through the rest of the loop in one call. So they still
share vectors, and a point's bits do not depend on which others were declined.
"""

from .._lanes.arrays import Strided
from .._lanes.calls import Body, call, define, leave
from .._lanes.memory import Memory, on_stack
from .._lanes.statements import Cell, only_if, steps
from .._lanes.values import Index
from .._native import slots
from .._native.entrances import DECLINED
from .._native.flags import flags_kept
from .preferences import LONGEST_DIRECT_CALL

#: The largest item is a complex128.
_WORDS_PER_ITEM = 2


def _serve(direct: Memory, inputs: list[Strided], outputs: list[Strided], i: Index) -> Index:
    """1 if the direct path serves point i. Only then are its outputs written, since they may overlap its inputs."""
    numbers = on_stack(sum(array.parts for array in (*inputs, *outputs)))
    given = [part for array in inputs for part in array.load(i, 1)]
    for k, part in enumerate(given):
        numbers.set_shared(k, part)
    is_served, place = call(direct, numbers, 0), len(given)
    with only_if(is_served > 0):
        for array in outputs:
            array.store(i, 1, [numbers.shared(place + k) for k in range(array.parts)])
            place += array.parts
    return is_served


def write(direct_slot: int, write_rest: Body, signature: str, *given: Memory) -> Index:
    """A loop's body; `write_rest` is that for points which the direct path does not take."""
    context, addresses, length, strides, workspace = given
    codes, input_count = signature.replace("->", ""), signature.index("->")
    longest, rest = LONGEST_DIRECT_CALL[codes[3].isupper()], define("rest", [Memory] * 5, write_rest)
    with only_if((length[0] > longest) | context.address().same(DECLINED)):
        leave(call(rest, *given))
    with only_if((direct := slots.fetch(direct_slot)).same(0)):
        leave(-1)

    arrays = [Strided(code, Memory.at(addresses[k]), strides[k]) for k, code in enumerate(codes)]
    declined, count = on_stack(longest), Cell(0)
    with flags_kept(~context.address().same(0)):
        for i in steps(0, length[0]):
            declined[count.value] = i
            count.value += _serve(Memory.at(direct), arrays[:input_count], arrays[input_count:], i) ^ 1
    with only_if(count.value.same(0)):
        leave(0)

    copies = [Strided(x.code, on_stack(_WORDS_PER_ITEM * longest), Index.of(x.item_size)) for x in arrays]
    own_addresses, own_length, own_strides = on_stack(len(codes)), on_stack(1), on_stack(len(codes))
    own_length[0] = count.value
    for k, copy in enumerate(copies):
        own_addresses[k], own_strides[k] = copy.start.address(), copy.stride
    for j in steps(0, count.value):
        for copy, array in zip(copies[:input_count], arrays, strict=False):
            copy.copy_item(j, array, declined[j])
    with only_if(call(rest, context, own_addresses, own_length, own_strides, workspace) < 0):
        leave(-1)
    for j in steps(0, count.value):
        for copy, array in zip(copies[input_count:], arrays[input_count:], strict=True):
            array.copy_item(declined[j], copy, j)
    return Index.of(0)
