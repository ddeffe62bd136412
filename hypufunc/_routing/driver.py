"""The ufunc loop. Numba code.

Functions that run kernels or call Python return False if that raised.
"""

import math

from .._kernels import layout
from .._kernels.layout import KEY_ROWS, PADDING, PENDING, PENDING_COUNT, ROW, Field, Function
from .._ufunc.intrinsics import clear_flags, compiled, doubles_at, integers_at, loop_text, service
from .._ufunc.workspace import FUNCTION, PARAMETER_TYPE, Z_TYPE
from . import directory, kernels, ladder, last_resort, operands, sharing
from .kernels import run, run_listed
from .operands import Integers, fill

#: The promise, less what a relative's last step may add.
_TOLERANCE, _GRADIENT_TOLERANCE = 0.98e-13, 0.98e-11
_LAST_ROUNDING = 2.0**-52
#: The share of the tolerance that a series' tail may take: small, since a sum may yet cancel.
_TAIL_SHARE = 1 / 512
#: Python gets to see Ctrl-C after so much effort, about 0.1 s. A point summed from a table counts 1.
_EFFORT_BETWEEN_POLLS, _RUNG_EFFORT = 4_000_000, (16, 256)

#: Before a call has had so many points, no parameter set is looked up.
_LONG_CALL = 256

_RANKS = tuple(rung.rank for rung in ladder.RUNGS)
_STAGE_STARTS = tuple(sum(map(len, ladder.STAGES[:k])) for k in range(len(ladder.STAGES) + 1))
_ask_for_values, _ask_for_factors, _poll = map(service, last_resort.SERVICES)


@compiled
def _climb(work: int, field: int) -> bool:
    """Take the pending points up the ladder. Those that no rung serves stay pending."""
    header, items = integers_at(work), doubles_at(work)
    for stage in range(len(_STAGE_STARTS) - 1):
        if header[PENDING_COUNT] == 0:
            return True
        if not run_listed(kernels.SURVEY + stage, field, work, PENDING, header[PENDING_COUNT], 0):
            return False
        wanted = 0
        for k in range(header[PENDING_COUNT]):
            member = header[PENDING + k]
            header[layout.RUNGS + member] = bits = int(items[layout.RUNGS + member])
            wanted |= bits
        for rung in range(_STAGE_STARTS[stage], _STAGE_STARTS[stage + 1]):
            bit = rung - _STAGE_STARTS[stage]
            if not (wanted >> bit) & 1:
                continue
            chosen = left = 0
            for k in range(header[PENDING_COUNT]):
                header[layout.CHOSEN + chosen] = header[PENDING + left] = member = header[PENDING + k]
                applies = (header[layout.RUNGS + member] >> bit) & 1
                chosen, left = chosen + applies, left + 1 - applies
            header[PENDING_COUNT] = left
            header[layout.EFFORT] += chosen * _RUNG_EFFORT[stage]
            if chosen and not run_listed(kernels.RUNG + rung, field, work, layout.CHOSEN, chosen, _RANKS[rung]):
                return False
    return True


@compiled
def _climb_on_cut(work: int) -> bool:
    """A real F at real z > 1 may need complex steps on the way: the kernels for complex z try those points."""
    header, deferred, on_cut = integers_at(work), 0, 0
    for k in range(header[PENDING_COUNT]):
        header[layout.DEFERRED + deferred] = header[PENDING + on_cut] = member = header[PENDING + k]
        is_on_cut = 1 < doubles_at(work)[layout.Z + member] < math.inf
        deferred, on_cut = deferred + 1 - is_on_cut, on_cut + is_on_cut
    header[PENDING_COUNT] = on_cut
    if not _climb(work, Field.COMPLEX_Z.value):
        return False
    for k in range(deferred):
        header[PENDING + header[PENDING_COUNT] + k] = header[layout.DEFERRED + k]
    header[PENDING_COUNT] += deferred
    return True


@compiled
def _route(work: int, field: int, size: int, is_shared: bool, is_long: bool) -> bool:
    header, items = integers_at(work), doubles_at(work)
    header[PENDING_COUNT] = 0
    if is_shared and sharing.suits_tables(work, 0):
        if not sharing.use_shared_tables(work, field, size):
            return False
    elif not is_shared and is_long and header[layout.BLOCKS_TO_SKIP] == 0:
        if not directory.use_own_tables(work, field, size):
            return False
    else:
        header[layout.BLOCKS_TO_SKIP] = max(header[layout.BLOCKS_TO_SKIP] - 1, 0)
        header[PENDING_COUNT] = size
        for member in range(size):
            header[PENDING + member] = member
    for k in range(header[PENDING_COUNT] if is_shared else 0):
        for row in range(layout.A, layout.A + KEY_ROWS * ROW, ROW):
            items[row + header[PENDING + k]] = items[row]
    if not _climb(work, field):
        return False
    is_real_value = field == Field.REAL and header[FUNCTION] != Function.GRADIENT
    if header[PENDING_COUNT] and is_real_value and not _climb_on_cut(work):
        return False
    return header[PENDING_COUNT] == 0 or _ask_for_values(work)


@compiled
def _field_of(work: int, sets: int) -> int:
    """Parameters of a complex type that are all real take the faster kernels."""
    if integers_at(work)[PARAMETER_TYPE] % 2:
        for row in (layout.A, layout.B, layout.C):
            for member in range(sets):
                if doubles_at(work)[row + ROW + member] != 0:
                    return Field.COMPLEX.value
    return integers_at(work)[Z_TYPE] % 2


@compiled
def _prepare(work: int, field: int, size: int, sets: int) -> bool:
    """Turn a relative into a factor and a plain 2F1."""
    header, items = integers_at(work), doubles_at(work)
    kernel = kernels.PREPARE_DERIVATIVE if header[FUNCTION] == Function.DERIVATIVE else kernels.PREPARE_REGULARIZED
    if not run(kernel, field, work, PENDING, sets, 0):
        return False
    unmade = 0
    for member in range(sets):
        header[PENDING + unmade] = member
        unmade += math.isnan(items[layout.FACTOR + member])
    header[PENDING_COUNT] = unmade
    if unmade and not _ask_for_factors(work):
        return False
    if sets < size:
        for row in (layout.FACTOR, layout.FACTOR + ROW, layout.FACTOR_EXPONENT, layout.POWER):
            fill(work, row, size, items[row])
    fill(work, layout.POWER + size, PADDING, 0.0)
    return True


@compiled
def _evaluate_block(work: int, size: int, is_shared: bool, is_long: bool) -> bool:
    header, sets = integers_at(work), 1 if is_shared else size
    function = header[FUNCTION]
    has_factor = function == Function.REGULARIZED or function == Function.DERIVATIVE
    header[layout.FIELD] = field = _field_of(work, sets)
    header[layout.IS_SCALED], header[layout.IS_SHARED] = 0, is_shared
    fill(work, layout.EXPONENT, size, 0.0)
    if (has_factor and not _prepare(work, field, size, sets)) or not _route(work, field, size, is_shared, is_long):
        return False
    if has_factor or function == Function.LOGARITHM:
        return run(kernels.FINISH_PRODUCT if has_factor else kernels.FINISH_LOGARITHM, field, work, PENDING, size, 0)
    return not header[layout.IS_SCALED] or run(kernels.FINISH_VALUE, field, work, PENDING, size, 0)


@compiled
def _set_goal(arrays: Integers, work: int) -> None:
    items, function = doubles_at(work), integers_at(work)[FUNCTION]
    tolerance = _GRADIENT_TOLERANCE if function == Function.GRADIENT else _TOLERANCE
    if function == Function.DETAILS:
        tolerance = doubles_at(arrays[4])[0] * (_TOLERANCE / 1e-13) - _LAST_ROUNDING
    items[layout.TOLERANCE], items[layout.CUTOFF] = tolerance, tolerance * _TAIL_SHARE
    items[layout.WANTS_LOGARITHM] = function == Function.LOGARITHM
    items[layout.WANTS_DETAILS] = function == Function.DETAILS


def _loop(_context: int, arrays: Integers, length: Integers, strides: Integers, work: int) -> int:
    header, start = integers_at(work), 0
    if length[0]:
        _set_goal(arrays, work)
    while start < length[0]:
        size, is_shared = operands.next_block(arrays, strides, work, start, length[0])
        operands.load(arrays, strides, work, start, size, 1 if is_shared else size)
        header[layout.POINTS_SEEN] += size
        if not _evaluate_block(work, size, is_shared, header[layout.POINTS_SEEN] > _LONG_CALL):
            return -1
        operands.store(arrays, strides, work, start, size)
        start += size
        header[layout.EFFORT] += size
        if header[layout.EFFORT] > _EFFORT_BETWEEN_POLLS:
            header[layout.EFFORT] = 0
            if not _poll(0):
                return -1
    clear_flags()
    return 0


def write(entry: str) -> str:
    return loop_text(_loop, entry)
