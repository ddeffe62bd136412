"""What Python or LLVM would get wrong in silence, or report far from its cause."""

import traceback

import numpy as np
import pytest

from hypufunc._kernels.standalone import run
from hypufunc._lanes.calls import write_function
from hypufunc._lanes.control import count, either, if_any, repeat, subroutine
from hypufunc._lanes.memory import Memory, on_stack
from hypufunc._lanes.printing import show
from hypufunc._lanes.scopes import LeakError
from hypufunc._lanes.statements import loop, only_if, steps
from hypufunc._lanes.trees import where
from hypufunc._lanes.values import Index
from hypufunc._numerics.complex import Complex
from hypufunc._numerics.dual import Dual
from hypufunc._numerics.scaled import Factor, Scaled
from hypufunc._numerics.secant import Secant
from hypufunc._numerics.wide import Wide


def trace(formula):
    return write_function("f", 4, [Memory], lambda memory: memory.store(0, formula(memory.load(0))))


@pytest.mark.parametrize(
    "make",
    [
        Wide.lift,
        Dual.lift,
        Secant.lift,
        Scaled,
        lambda x: Factor(Scaled(x), 0),
        lambda x: Complex(Wide.lift(x), x),
    ],
)
@pytest.mark.parametrize(
    "compare", [lambda y, x: y == 0, lambda y, x: y != 0, lambda y, x: x == y, lambda y, x: y == y]
)
def test_equality_raises_where_it_does_not_trace(make, compare):
    with pytest.raises(TypeError):
        trace(lambda x: where(compare(make(x), x), 1, 0))


@pytest.mark.parametrize(
    "ask",
    [
        lambda x: x,
        lambda x: x == 0,
        lambda x: x != 0,
        lambda x: x in (0, 1),
        lambda x: 0 < x < 1,
        lambda x: max(x, 1),
        lambda x: (x, 1) == (0, 1),
        lambda x: Index.of(0) == 0,
        lambda x: Complex(x, x),
        lambda x: Complex(x, x) == 0,
        Wide.lift,
    ],
)
def test_python_cannot_branch_on_a_traced_value(ask):
    with pytest.raises(TypeError, match="not known until the code runs"):
        trace(lambda x: x if ask(x) else -x)


@pytest.mark.parametrize(
    "formula",
    [
        lambda x: (Index.of(3) * 0.5).as_lanes(),
        lambda x: where(x == Index.of(1), 1, 0),
        lambda x: where(Index.of(1) == x, 1, 0),
        lambda x: where((x > 0) & -2, 1, 0),
        lambda x: x**-1,
        lambda x: x**0.3,
    ],
)
def test_operands_are_not_converted_in_silence(formula):
    with pytest.raises((TypeError, ValueError)):
        trace(formula)


def from_branch(x):
    with only_if(x > 0):
        y = x * x
    return y + 1  # here


def from_steps(x):
    for i in steps(0, 3):
        y = x * i.as_lanes()
    return y + 1  # here


def from_loop_after_its_exit(x):
    with loop() as leave_unless:
        leave_unless(x > 0)
        y = x * x
    return y + 1  # here


def from_nested_exit(x):
    with loop() as leave_unless:
        with only_if(x > 1):
            leave_unless(x > 2)
        y = x * x
    return y + 1  # here


def as_mask(x):
    with only_if(x > 0):
        mask = (x > 1) & (x < 2)
    return where(mask & (x < 3), x, 0)  # here


def by_closure(control):
    def formula(x):
        seen = []
        control(x, lambda state: seen.append(state * x) or seen[-1])
        return seen[-1] + 1  # here

    return formula


def from_rehearsal(x):
    cached = []

    def step(state):
        cached[:] = cached or [x * x]
        return state * cached[0]  # here

    return if_any(x > 0, step, x)


def into_subroutine(x):
    def inner(y):
        return y * x  # here

    return subroutine(inner)(x + 1)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        (from_branch, "branch at .*test_mistakes.py"),
        (from_steps, "loop at"),
        (from_loop_after_its_exit, "loop at"),
        (from_nested_exit, "loop at"),
        (as_mask, "branch at"),
        (by_closure(lambda x, step: if_any(x > 0, step, x)), "branch at .*test_mistakes.py"),
        (by_closure(lambda x, step: either(x > 0, lambda: step(x), lambda: x)), "branch at"),
        (by_closure(lambda x, step: repeat(lambda state: state < 9, step, x)), "loop at"),
        (by_closure(lambda x, step: count(3, lambda _, state: step(state), x)), "loop at"),
        (by_closure(lambda x, step: subroutine(lambda y: step(y))(x)), "pass it as an argument"),
        (from_rehearsal, "rehearsal at"),
        (into_subroutine, "pass it as an argument"),
    ],
)
def test_a_leak_is_reported_at_its_line(formula, cause):
    with pytest.raises(LeakError, match=cause) as caught:
        trace(formula)
    line = [frame.line for frame in traceback.extract_tb(caught.tb) if frame.filename == __file__][-1]
    assert line.endswith("# here") or "state * x" in line


def test_a_value_cannot_pass_to_another_kernel():
    kept = []
    trace(lambda x: kept.append(x) or x)
    with pytest.raises(LeakError, match="function at"):
        trace(lambda x: x + kept[0])


def test_what_every_path_computes_is_no_leak():
    def formula(x):
        with only_if(x > -1):
            place = on_stack(8)
        place.store(0, x)
        with loop() as leave_unless:
            doubled = 2 * place.load(0)
            leave_unless(doubled < 100)
            place.store(0, doubled)
        return doubled

    assert run(formula, 3) == 192


def test_show_prints_each_kind_of_value_while_the_code_runs(capsys):
    def formula(z):
        show("100%s →", Scaled(Complex(Wide(z.real, 0.25), z.imag), 3), z.real > 1, (Index.of(-7), None))
        return z

    run(formula, [0.1 - 2j, 2], width=4)
    assert capsys.readouterr().out.splitlines() == [
        "100%s →[0] Scaled(mantissa=Complex(Wide(0.10000000000000001, 0.25), -2), exponent=3) False (-7, None)",
        "100%s →[1] Scaled(mantissa=Complex(Wide(2, 0.25), 0), exponent=3) True (-7, None)",
    ]


@pytest.mark.parametrize("width", [2, 8])
def test_show_prints_each_step_once_and_only_the_chosen_lanes(capsys, width):
    def formula(x):
        return count(3, lambda n, y: show("step", n, y, only=x == 5) or y * x, x)

    assert np.array_equal(run(formula, [2, 5], width=width), [16, 625])
    assert capsys.readouterr().out.splitlines() == ["step[1] 0 5", "step[1] 1 25", "step[1] 2 125"]
