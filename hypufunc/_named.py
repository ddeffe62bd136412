"""The ufunc behind the expansions by name. It calls a kernel that is one lane wide."""

import math
from functools import cache
from typing import Any

import numba
import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, regions
from ._functions import details
from ._lanes.memory import Memory, write_function
from ._method import Method
from ._methods import multi_point
from ._methods.catalogue import EXPANSIONS
from ._methods.estimate import Job
from ._methods.recurrence import MAX_TERMS
from ._numerics.complex import Complex
from ._numerics.precision import Precision, narrow, widen
from ._numerics.scaled import unscaled_fully
from ._result import Result, result_of
from ._ufunc import cache as code_cache
from ._ufunc.intrinsics import call_with

Array = NDArray[Any]
#: The share of rtol that a series' tail may take.
_TAIL_SHARE = 1 / 16
#: The gamma functions step through their arguments, so larger parameters would only take long to give nan.
_LARGEST_PARAMETER = 1e4


def _kernel(name: str, is_complex: bool) -> int:
    """It works on a record of complex a, b, c, z, option and (terms, cutoff), and leaves its results first."""
    _, evaluate, option, _ = EXPANSIONS[name]

    def body(record: Memory) -> None:
        a, b, c, z, given, (terms, cutoff) = ((record.load(2 * k), record.load(2 * k + 1)) for k in range(6))
        parameters = (widen(Complex(*x) if is_complex else x[0]) for x in (a, b, c))
        job = Job(Precision.DOUBLE, cutoff, terms)
        estimate = evaluate(*parameters, Complex(*z), job, *[Complex(*given)] * bool(option))  # type: ignore[misc]
        value, error = unscaled_fully((Complex.of(narrow(estimate.value)), estimate.error), estimate.exponent)
        for k, x in enumerate((*value.parts, error, estimate.terms)):
            record.store(k, x)

    label = f"named_{name}_{'complex' if is_complex else 'real'}"
    return code_cache.function(label, lambda entry: write_function(entry, 1, [Memory], body))


@cache
def _ufunc() -> Any:
    def expansion(
        a: complex,
        b: complex,
        c: complex,
        z: complex,
        terms: float,
        cutoff: float,
        option: complex,
        kernel: int,
        value: Array,
        error: Array,
        used: Array,
    ) -> None:
        record = np.empty(6, np.complex128)
        record[0], record[1], record[2], record[3], record[4], record[5] = (a, b, c, z, option, complex(terms, cutoff))
        call_with(kernel, record.ctypes.data)
        value[0], error[0], used[0] = record[0], record[1].real, record[1].imag

    types = "void(c16, c16, c16, c16, f8, f8, c16, intp, c16[:], f8[:], i4[:])"
    return numba.guvectorize([types], "(),(),(),(),(),(),(),()->(),(),()")(expansion)


def run(name: str, arguments: tuple[ArrayLike, ...], terms: Any, rtol: ArrayLike, **options: Any) -> Result:
    """An expansion at a, b, c and z, all checked and broadcast."""
    has_nodes = name == "multi_point"
    counts = _arguments.term_counts(terms, multi_point.MAX_TERMS if has_nodes else MAX_TERMS)
    cutoffs, given = _arguments.tolerances(rtol) * _TAIL_SHARE, _arguments.expansion_options(name, options)
    numbers = [_arguments.numeric(letter, x).astype(complex) for letter, x in zip("abcz", arguments, strict=True)]
    rates = regions.rate(name, numbers[3], **options)
    columns = np.broadcast_arrays(
        *numbers, counts, cutoffs, rates if has_nodes else (given or [np.array(0j)])[0], rates
    )
    is_wanted = np.isfinite(columns[3]) & (np.isfinite(columns[4]) | (columns[-1] < 1))
    for parameter in columns[:3]:
        is_wanted &= abs(parameter) <= _LARGEST_PARAMETER
    shape, chosen = is_wanted.shape, [column[is_wanted] for column in columns[:-1]]
    value, error = np.full(shape, complex(math.nan, math.nan)), np.full(shape, math.inf)
    used, method = (np.zeros(shape, np.int32), np.where(is_wanted, Method[name.upper()], Method.NONE).astype(np.uint8))
    if is_wanted.any():
        with np.errstate(all="ignore"):
            if has_nodes:
                results = multi_point.ufunc()(*chosen, *multi_point.basis(given[0]))
            else:
                results = _ufunc()(*chosen, _kernel(name, any(x.imag.any() for x in numbers[:3])))
        value[is_wanted], error[is_wanted], used[is_wanted] = results
    # The series about 1 are their first term there, but the powers of 0 in front of them need a limit.
    at_centre = is_wanted & (columns[3] == 1) & (columns[-1] == 0)
    if at_centre.any():
        value[at_centre], error[at_centre], *_ = details(*(column[at_centre] for column in columns[:4]), 1e-13)
    error[np.isnan(error) | np.isnan(value)] = math.inf
    return result_of(value, error, np.where(columns[4] < used, columns[4], used).astype(np.int32), method)
