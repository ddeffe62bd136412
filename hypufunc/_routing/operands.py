"""Between NumPy's strided operands and the rows of the workspace. Numba code."""

from typing import Any

from .._kernels import layout
from .._kernels.layout import BLOCK, ROW, Function
from .._ufunc.intrinsics import bytes_at, compiled, doubles_at, halves_at, integers_at, singles_at
from .._ufunc.workspace import FUNCTION, PARAMETER_TYPE, TYPE_CODES, Z_TYPE

#: A pointer to integers: the addresses of the operands, or their strides.
Integers = Any
_DOUBLE, _COMPLEX, _SINGLE = TYPE_CODES["d"], TYPE_CODES["D"], TYPE_CODES["f"]
#: From this many points with the same parameters on, building tables pays.
SHORTEST_RUN = 32
_PROBE = SHORTEST_RUN // 2


@compiled
def _read(address: int, code: int) -> tuple[float, float]:
    if code <= _COMPLEX:
        return doubles_at(address)[0], doubles_at(address)[1] if code == _COMPLEX else 0.0
    return float(singles_at(address)[0]), 0.0 if code == _SINGLE else float(singles_at(address)[1])


@compiled
def _same(operands: Integers, strides: Integers, work: int, i: int, j: int) -> bool:
    header = integers_at(work)
    for k in range(3):
        first, code = operands[k], header[PARAMETER_TYPE]
        if strides[k] and _read(first + i * strides[k], code) != _read(first + j * strides[k], code):
            return False
    if header[FUNCTION] != Function.DERIVATIVE:
        return True
    return integers_at(operands[4] + i * strides[4])[0] == integers_at(operands[4] + j * strides[4])[0]


@compiled
def next_block(operands: Integers, strides: Integers, work: int, start: int, end: int) -> tuple[int, bool]:
    """How many points to take next, and whether they share their parameters.

    Runs are found by value: NumPy's buffering does not keep a stride of 0.
    """
    stop = min(end, start + BLOCK)
    has_order = integers_at(work)[FUNCTION] == Function.DERIVATIVE and strides[4] != 0
    if not (strides[0] or strides[1] or strides[2] or has_order):
        return stop - start, end >= SHORTEST_RUN
    run = start + 1
    while run < stop and _same(operands, strides, work, start, run):
        run += 1
    if run - start >= SHORTEST_RUN:
        return run - start, True
    for probe in range(run, stop - SHORTEST_RUN, _PROBE):
        last = probe + 1
        while last < probe + SHORTEST_RUN and _same(operands, strides, work, probe, last):
            last += 1
        if last == probe + SHORTEST_RUN:
            while probe > run and _same(operands, strides, work, probe - 1, probe):
                probe -= 1
            return probe - start, False
    return stop - start, False


@compiled
def fill(work: int, row: int, size: int, value: float) -> None:
    items = doubles_at(work + 8 * row)
    for i in range(size):
        items[i] = value


@compiled
def _load_row(address: int, stride: int, code: int, work: int, row: int, size: int) -> None:
    real, imag = doubles_at(work + 8 * row), doubles_at(work + 8 * (row + ROW))
    if code == _COMPLEX and stride == 16:  # a known stride lets the loop vectorise
        for i in range(size):
            real[i], imag[i] = doubles_at(address)[2 * i], doubles_at(address)[2 * i + 1]
    elif code == _DOUBLE and stride == 8:
        for i in range(size):
            real[i], imag[i] = doubles_at(address)[i], 0.0
    else:
        for i in range(size):
            real[i], imag[i] = _read(address + i * stride, code)


@compiled
def load(operands: Integers, strides: Integers, work: int, start: int, size: int, sets: int) -> None:
    """Load z for `size` points, and the parameters of the first `sets`."""
    header = integers_at(work)
    for k in range(4):
        code, row = (header[Z_TYPE], layout.Z) if k == 3 else (header[PARAMETER_TYPE], layout.A + 2 * k * ROW)
        _load_row(operands[k] + start * strides[k], strides[k], code, work, row, size if k == 3 else sets)
    for k in range(3):
        fill(work, layout.A_LOW + k * ROW, sets, 0.0)
    if header[FUNCTION] == Function.DERIVATIVE:
        for i in range(sets):
            doubles_at(work)[layout.ORDER + i] = integers_at(operands[4] + (start + i) * strides[4])[0]


@compiled
def _store_row(address: int, stride: int, code: int, work: int, row: int, size: int) -> None:
    real, imag = doubles_at(work + 8 * row), doubles_at(work + 8 * (row + ROW))
    if code == _COMPLEX and stride == 16:
        for i in range(size):
            doubles_at(address)[2 * i], doubles_at(address)[2 * i + 1] = real[i], imag[i]
    elif code == _DOUBLE and stride == 8:
        for i in range(size):
            doubles_at(address)[i] = real[i]
    else:
        for i in range(size):
            for k in range(1 + code % 2):
                if code <= _COMPLEX:
                    doubles_at(address + i * stride)[k] = real[i + k * ROW]
                else:
                    singles_at(address + i * stride)[k] = real[i + k * ROW]


@compiled
def store(operands: Integers, strides: Integers, work: int, start: int, size: int) -> None:
    function, code = integers_at(work)[FUNCTION], integers_at(work)[Z_TYPE]
    first = 5 if function == Function.DETAILS or function == Function.DERIVATIVE else 4
    for k in range(4 if function == Function.GRADIENT else 1):
        stride = strides[first + k]
        _store_row(operands[first + k] + start * stride, stride, code, work, layout.VALUE + 2 * k * ROW, size)
    if function == Function.DETAILS:
        _store_row(operands[6] + start * strides[6], strides[6], _DOUBLE, work, layout.ERROR, size)
        for i in range(size):
            halves_at(operands[7] + (start + i) * strides[7])[0] = int(doubles_at(work)[layout.TERMS + i])
            bytes_at(operands[8] + (start + i) * strides[8])[0] = int(doubles_at(work)[layout.METHOD + i])
