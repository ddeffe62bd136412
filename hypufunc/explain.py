"""Explain one call: each method tried, its value, its estimated and its true error, and why others were passed over.

    python -m hypufunc.explain 1.5 2.25 3 0.9
    python -m hypufunc.explain -20.5 31 4.2 0.3+2j --function log_hyp2f1 --run 100000

Errors are relative, and the true ones come from Arb. Inner problems are indented under the method that set them up.
The exit status is 1 if a method served a value whose true error is above its estimate.
"""

import argparse
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ._api.ufuncs import UFUNCS
from ._kernels.frame import Frame
from ._kernels.goal import TOLERANCE
from ._lanes.calls import write_function
from ._proof.refusal import AccuracyWarning
from ._related.attempts import FORMULAS
from ._routing import judging, watching
from ._routing.explain import NOT_REACHED, SERVED, Problem, Step, record
from ._routing.explain_direct import with_direct_path
from ._routing.function import FUNCTIONS, Function
from ._routing.watching import Results

__all__ = ["main"]

_FUNCTIONS = {x.name: x for x in FUNCTIONS.values() if x.path and not x.path.startswith("hypufunc.expansions")}
_LONGEST_RUN = 10_000_000
#: Arb's precisions in bits, and its seconds for a point beyond the promised range.
_PRECISIONS = tuple(192 * 4**k for k in range(5))
_SECONDS = 2.0
#: From about this binary exponent on, a kernel keeps the exponent apart, and where it misses, it drops it.
_APART_FROM = 399
_PARTS = ("F", "dF/da", "dF/db", "dF/dc", "dF/dz")
_WRONG = "WRONG: the true error is above"
_NAME_WIDTH = 37
_INDENT = "      "


def _number(x: complex) -> str:
    return repr(complex(x)).strip("()") if x.imag else repr(float(x.real))


def _double_double(high: complex, low: complex) -> str:
    return _number(high) + (f" + {low if low.imag else low.real:.2g}".replace("+ -", "- ") if low else "")


def _heading(problem: Problem) -> str:
    a, b, c, z, *lows = problem.numbers[0]
    a, b, c = map(_double_double, (a, b, c), lows)
    aim = "the gradient of " * problem.is_gradient + "log " * problem.is_for_logarithm
    return f"{aim}F({a}, {b}; {c}; {_number(z)}) to within {problem.tolerance:.2g}"


def _truth(problem: Problem) -> Results | None:
    if not np.isfinite(problem.numbers).all():
        return None
    # The logarithm of an F that rounds to 1 depends on digits far beyond those of a double-double.
    is_one = problem.is_for_logarithm and any(x.results and x.results.value[0, 0].real == 1 for x in problem.steps)
    truth = judging.by_arb(problem.numbers, problem.is_gradient, _PRECISIONS[2 * is_one :], _SECONDS)
    return truth if np.isfinite(truth.error).all() else None


def _with_exponent(found: Results, truth: Results) -> Results:
    """For a result that missed: the power of two that brings its mantissa nearest to the truth."""
    with np.errstate(all="ignore"):
        nearest = truth.exponent + np.round(np.log2(abs(truth.value / found.value)))
    is_lost = (abs(truth.exponent) >= _APART_FROM) & np.isfinite(nearest)
    return found._replace(exponent=np.where(is_lost, nearest, found.exponent))


def _results(step: Step, found: Results, problem: Problem, truth: Results | None) -> Iterator[str]:
    """A line for F, or for each partial."""
    if truth is not None and step.outcome != SERVED:
        found = _with_exponent(found, truth)
    exponents = found.exponent[0]
    with np.errstate(all="ignore"):
        estimates = np.where(found.error == 0, 0, found.error / abs(found.value))[0]
        true = ["unknown"] * len(estimates)
        if truth is not None:
            # The roles are swapped, so that the error is relative to the true value.
            distances = judging.least_errors(truth, found._replace(error=np.zeros_like(found.error)))[0]
            true = [f"{x / abs(y) if x else 0:.1e}" for x, y in zip(distances, truth.value[0], strict=True)]
    for k in range(problem.is_gradient and not problem.is_for_logarithm, len(estimates)):
        value = _double_double(found.value[0, k], found.low[0, k])
        value = f"({value}) * 2^{exponents[k]:.17g}" if exponents[k] else value
        yield f"{_PARTS[k]} = {value}, estimated error {estimates[k]:.1e}, true error {true[k]}"
    if step.outcome == SERVED and problem.is_plain_value and abs(exponents[0]) > judging.OUT_OF_RANGE:
        yield "out of the range of float64, so its digits do not count"
    elif step.outcome == SERVED and truth is None:
        yield "not checked: Arb proved no finite value"
    if step.outcome == SERVED and truth is not None and judging.ratios(found, truth, problem.is_plain_value)[0] > 1:
        yield f"{_WRONG} the estimate"


def _lines(problem: Problem, is_full: bool, is_inner: bool = False) -> Iterator[str]:
    yield _heading(problem)
    truth = _truth(problem) if any(step.results for step in problem.steps) else None
    for step in problem.steps:
        if step.results or is_full or not (is_inner or step.outcome == NOT_REACHED):
            yield f"  {step.name:{_NAME_WIDTH}} {step.outcome}"
        if step.results:
            yield from (_INDENT + line for line in _results(step, step.results, problem, truth))
        for inner in step.inner:
            yield from (_INDENT + line for line in _lines(inner, is_full, is_inner=True))
    if not problem.is_served:
        yield "  no method served it"
    elif not (is_full or is_inner):
        yield f"  {'all later methods':{_NAME_WIDTH}} {NOT_REACHED}"


def _parse_number(text: str) -> float | complex:
    try:
        return complex(text) if "j" in text.lower() else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text.strip()!r} is no number such as -1.5, 2e-3 or 0.5+2j") from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m hypufunc.explain", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument(
        "numbers", nargs="+", type=_parse_number, metavar="NUMBER", help="a b c z, or the function's own"
    )
    parser.add_argument(
        "--function", choices=_FUNCTIONS, default="hyp2f1", metavar="NAME", help=", ".join(sorted(_FUNCTIONS))
    )
    parser.add_argument("--run", type=int, metavar="N", help="as one of N points with the same parameters")
    parser.add_argument("--all", action="store_true", help="list every method, also for inner problems")
    return parser


def _arguments(parser: argparse.ArgumentParser, ufunc: np.ufunc, numbers: Sequence[complex]) -> list[complex]:
    if len(numbers) != ufunc.nin:
        parser.error(f"{ufunc.__name__} takes {ufunc.nin} numbers, not {len(numbers)}")
    arguments = list(numbers)
    for k, x in enumerate(numbers):
        if np.dtype(ufunc.types[0][k]).kind == "i":
            if x.imag or not x.real.is_integer() or abs(x) >= 2**63:
                parser.error(f"argument {k + 1} of {ufunc.__name__} must be an integer, not {_number(x)}")
            arguments[k] = int(x.real)
    return arguments


def _outputs(result: Any) -> list[complex]:
    return [np.ravel(x)[0] for x in (result if isinstance(result, tuple) else [result])]


def _by_formulas(call: Callable[[], Any], found: complex) -> Iterator[str]:
    """A related function's weights and powers are in no F. With its attempts closed, Arb evaluates all of it."""
    with watching.standing_in(dict.fromkeys(watching.slots_named("make_attempts"), lambda *_: 0)):
        (truth,) = _outputs(call())
    is_alike = found == truth or (np.isnan(found) and np.isnan(truth))
    with np.errstate(all="ignore"):
        error = 0 if is_alike else abs(found - truth) / max(abs(truth), sys.float_info.min)
    yield f"by Arb from the function's formulas: {_number(truth)}, which differs by {error:.1e}"
    if not error <= TOLERANCE and not np.isnan(truth):
        yield f"{_WRONG} the tolerance"


def _report(function: Function, given: Sequence[complex], length: int | None, is_full: bool) -> Iterator[str]:
    # A point's way depends on the length of its run, but not on the other points' z.
    pairs = zip(given, function.operands.inputs, strict=True)
    call = partial(
        UFUNCS[function.name], *(np.full(length, x) if length and rows is Frame.z else x for x, rows in pairs)
    )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        result, problems, asked_last_resort = record(call)
    if function.direct_goal:
        problems = with_direct_path(function, given, length or 1, problems)
    for problem in problems:
        yield from _lines(problem, is_full)
    if asked_last_resort:
        yield "the last resort was asked: Arb, or a limit"
    outputs = _outputs(result)
    yield f"{function.name}({', '.join(repr(x).strip('()') for x in given)}) = {', '.join(map(_number, outputs))}"
    yield from (f"{warning.category.__name__}: {warning.message}" for warning in caught)
    if function.name in FORMULAS and not asked_last_resort:
        yield from _by_formulas(call, *outputs)


def main(argv: Sequence[str] | None = None) -> int:
    """Print the explanation for these words of a command line, and return the exit status."""
    parser, words = _parser(), sys.argv[1:] if argv is None else argv
    # argparse would take -1e-3 or -2+1j for an option, unless a space comes first.
    options = parser.parse_args([f" {x}" if x[:1] == "-" and x[:2] not in ("--", "-h") else x for x in words])
    given = _arguments(parser, UFUNCS[options.function], options.numbers)
    if options.run is not None and not 1 <= options.run <= _LONGEST_RUN:
        parser.error(f"--run must be from 1 to {_LONGEST_RUN}, not {options.run}")
    try:
        lines = list(_report(_FUNCTIONS[options.function], given, options.run, options.all))
    except (TypeError, ValueError) as error:
        # The ufunc does not take these numbers; or a kernel has a mistake, whose line the traceback shows.
        if any(frame.f_code is write_function.__code__ for frame, _ in traceback.walk_tb(error.__traceback__)):
            raise
        parser.error(str(error))
    print(*lines, sep="\n")
    return int(any(_WRONG in line for line in lines))


if __name__ == "__main__":
    sys.exit(main())
