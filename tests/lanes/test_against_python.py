"""Traced code gives what the same code gives in plain Python, at each vector width."""

import math
import operator
from fractions import Fraction
from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hypufunc._kernels.standalone import run
from hypufunc._lanes import across, control
from hypufunc._lanes.listing import listing
from hypufunc._lanes.memory import Memory, constants, on_stack
from hypufunc._lanes.records import Array, Integer, Real, Record
from hypufunc._lanes.scratch import Memo
from hypufunc._lanes.statements import Cell, only_if, steps
from hypufunc._lanes.trees import where
from hypufunc._lanes.values import Lanes, Mask, largest_index, maximum, minimum, transposed
from hypufunc._numerics.complex import Complex
from hypufunc._numerics.dual import Dual
from hypufunc._numerics.secant import Secant
from hypufunc._numerics.wide import Wide

WIDTHS = pytest.mark.parametrize("width", [2, 4, 8])
SPECIAL = np.array([0.0, -0.0, 1.0, -1.5, 0.1, 5e-324, 1e308, math.inf, -math.inf, math.nan])
COMPARISONS = [operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne]
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv]
LOGIC = [operator.and_, operator.or_, operator.xor, operator.eq, operator.ne]


def assert_same(got, expected):
    """Bit for bit, but for the payload of a nan."""
    got, expected = np.broadcast_arrays(np.asarray(got, float), np.asarray(expected, float))
    np.testing.assert_array_equal(got, expected)
    assert np.all((np.signbit(got) == np.signbit(expected)) | np.isnan(expected))


@WIDTHS
def test_operators_follow_ieee(width):
    def formula(x, y):
        binary = [f(p, q) for f in ARITHMETIC + COMPARISONS for p, q in [(x, y), (x, 0.1), (np.float64(-1.5), y)]]
        return (*binary, -x, abs(x), x**2)

    x, y = np.meshgrid(SPECIAL, SPECIAL)
    with np.errstate(all="ignore"):
        assert_same(run(formula, x, y, width=width), formula(x, y))
        assert_same(run(lambda x: (x**0.5, x.floor()), x, width=width), (np.sqrt(x), np.floor(x)))


@WIDTHS
def test_masks_combine_as_booleans(width):
    def formula(p, q):
        return (~p, *(f(x, y) for f in LOGIC for x, y in [(p, q), (p & q, ~q), (p, True), (False, p | q)]))

    p, q = np.array([[False, False, True, True], [False, True, False, True]])
    assert_same(run(formula, p, q, width=width), formula(p, q))


def test_a_nan_survives_only_as_the_first_operand():
    assert_same(run(lambda x: (maximum(x, 1), minimum(x, 1)), math.nan), math.nan)
    assert run(lambda x: (maximum(1, x), minimum(1, x)), math.nan) == (1, 1)


def test_the_constants_0_and_1_write_no_instruction():
    def formula(x):
        before = len(listing().lines)
        results = x + 0, 0 + x, x - 0, x * 1, 1 * x, x * 0, 0 / x
        assert len(listing().lines) == before
        return results

    assert run(formula, math.inf) == (*[math.inf] * 5, 0, 0)


@given(st.integers(-(2**25), 2**25), st.integers(0, 25))
def test_indices_are_integers(i, j):
    def formula(i, j):
        operations = [*ARITHMETIC[:3], *LOGIC, *COMPARISONS, operator.lshift]
        return (*(f(i, j) for f in operations), ~i, (i & 0xFFFF) >> j, 3 + i, 3 * i)

    assert run(lambda x, y: formula(x.as_indices([0])[0], y.as_indices([0])[0]), i, j) == formula(i, j)


def test_complex_numbers_are_equal_if_both_parts_are():
    def formula(z, w):
        return z == w, z != w, z == 1, w.real == z, z != w.real

    z, w = np.meshgrid(*[[1, 1 + 2j, 2j, -0.0, complex(1, math.nan)]] * 2)
    assert_same(run(formula, z, w), formula(z, w))


# Random programs. Each is a nested tuple, which `evaluate` runs on Python's floats or on lanes. All values are small
# integers, so that fusing a product and a sum changes nothing.


class InPython:
    where = staticmethod(lambda flag, x, y: x if flag else y)
    subroutine = staticmethod(lambda function: function)

    @staticmethod
    def if_any(flag, change, state):
        return change(state) if flag else state

    @staticmethod
    def repeat(going, step, state):
        while going(state):
            state = step(state)
        return state

    @staticmethod
    def repeat_freely(going, step, state):
        return InPython.repeat(lambda now: going(now, True), step, state)

    @staticmethod
    def count(stop, step, state):
        return reduce(lambda now, i: step(i, now), range(stop), state)

    unrolled = count


def evaluate(program, x, y, tools):
    def on(part, x=x, y=y):
        return evaluate(part, x, y, tools)

    def number(value):
        return value if tools is InPython else Lanes.of(value)

    def test(condition):
        kind, operation, first, second = condition
        return operation(number(on(first)), on(second)) if kind == "compare" else operation(test(first), test(second))

    def modulo_7(value):
        quotient = (number(value) + 0.5) / 7
        return value - 7 * (math.floor(quotient) if tools is InPython else quotient.floor())

    match program:
        case "x" | "y":
            return x if program == "x" else y
        case int():
            return program
        case "where", condition, chosen, otherwise:
            return tools.where(test(condition), on(chosen), on(otherwise))
        case "if_any", condition, change, start:
            return tools.if_any(test(condition), lambda state: on(change, state), on(start))
        case "repeat" | "repeat_freely" as name, length, step, start:
            state = modulo_7(on(length)), on(start)
            return getattr(tools, name)(lambda s, *_: s[0] > 0, lambda s: (s[0] - 1, on(step, s[1], s[0])), state)[1]
        case "count" | "unrolled" as name, stop, step, start:
            return getattr(tools, name)(stop, lambda _, state: on(step, state), on(start))
        case "subroutine", body, first, second:
            return tools.subroutine(lambda p, q: on(body, p, q))(on(first), on(second))
        case operation, first, second:
            return modulo_7(operation(on(first), on(second)))


def _compound(parts):
    comparison = st.tuples(st.just("compare"), st.sampled_from(COMPARISONS), parts, parts)
    condition = comparison | st.tuples(st.just("combine"), st.sampled_from(LOGIC), comparison, comparison)
    return st.one_of(
        st.tuples(st.sampled_from(ARITHMETIC[:3]), parts, parts),
        st.tuples(st.sampled_from(["where", "if_any"]), condition, parts, parts),
        st.tuples(st.sampled_from(["repeat", "repeat_freely", "subroutine"]), parts, parts, parts),
        st.tuples(st.sampled_from(["count", "unrolled"]), st.integers(0, 3), parts, parts),
    )


_LEAVES = st.sampled_from(["x", "y", (operator.add, "x", "y"), 0, 1, 3])
PROGRAMS = _compound(_LEAVES | _compound(_LEAVES))


@settings(max_examples=80)
@given(PROGRAMS, st.sampled_from([2, 4, 8]))
def test_programs_with_loops_and_branches(program, width):
    x, y = np.random.default_rng(0).integers(-3, 7, (2, 27))
    got = run(lambda x, y: evaluate(program, x, y, control), x, y, width=width)
    assert np.all(np.equal(got, [evaluate(program, float(p), float(q), InPython) for p, q in zip(x, y, strict=True)]))


@WIDTHS
def test_a_state_may_hold_a_mask_and_grow_into_a_larger_kind(width):
    def formula(z, n, tools):
        def step(state):
            k, total, is_odd = state
            return k + 1, total * z + 1, is_odd ^ (k >= 0)

        return tools.repeat(lambda state: state[0] < n, step, (Lanes.of(0) if tools is control else 0, 0, False))

    n = np.arange(11)
    got = run(formula, 1 - 2j, n, control, width=width)
    assert np.array_equal(np.transpose(got), [formula(1 - 2j, k, InPython) for k in n])


def test_a_subroutine_is_written_once_for_each_shape():
    square = control.subroutine(lambda x: x * x)

    def formula(x):
        return square(x), square(x + 1), square(Complex(x, x)), len(listing().functions)

    assert run(formula, 3) == (9, 16, 18j, 2)


@given(st.integers(-3, 9), st.integers(-3, 20))
def test_statements(start, stop):
    def formula(start, stop):
        total = Cell(0)
        for i in steps(largest_index(start), largest_index(stop), 2):
            with only_if(i & 3 != 0):
                total.value += i * i
        return total.value

    assert run(formula, start, stop) == sum(i * i for i in range(start, stop, 2) if i & 3)


@WIDTHS
def test_work_across_lanes(width):
    def formula(x):
        total = across.running(operator.add, x, 0), across.over_lanes(operator.add, x, 0)
        return *total, across.from_lane(x, 1), across.moved_up(x, 1, -1), across.swapped_pairs(x)

    x = np.arange(width) ** 2 + 1
    expected = x.cumsum(), [x.sum()] * width, [x[1]] * width, [-1, *x[:-1]], x[np.arange(width) ^ 1]
    assert np.array_equal(run(formula, x, width=width), expected)


@WIDTHS
@pytest.mark.parametrize("x", [np.array([3]), np.array([3, 3, 1, 4, 1, 5, 9, 2, 6])], ids=["alone", "in company"])
def test_a_point_may_use_the_spare_lanes(width, x):
    def formula(x):
        products = across.side_by_side(operator.mul, (x, 2), (x, x), (x + 1, -1))
        both = across.for_both(lambda flag: where(flag, x * x, -x), x, Lanes.of(0))
        return *products, *both, across.lane_by_lane(x > 2, lambda y: across.from_lane(y, 0) + 1, (x,), 0)

    assert np.array_equal(run(formula, x, width=width), [2 * x, x * x, -x - 1, -x, x * x, (x + 1) * (x > 2)])


@WIDTHS
def test_memory(width):
    def formula(k, *rows):
        table, places = on_stack(width * width), k.as_indices()
        for i, row in enumerate(rows):
            table.store(i * width, row)
        return table.load(places), tuple(table.load_runs(places, 2)), tuple(transposed(rows)), constants([5, -6])[1]

    square = np.arange(width * width).reshape(width, width) ** 2
    k = np.random.default_rng(0).integers(0, square.size - 1, width)
    gathered, runs, turned, constant = run(formula, k, *square, width=width)
    assert np.array_equal([gathered, *runs], square.ravel()[[k, k, k + 1]])
    assert np.array_equal(turned, square.T) and np.all(constant == -6)


def test_compiled_code_and_python_see_one_record():
    class Example(Record):
        count = Integer()
        items = Array(8)
        scale = Real()

    def formula():
        record = Example(Memory.at(items.ctypes.data))
        record.items[7], record.scale = record.count + 1, record.scale * 2
        return ()

    items = np.zeros(Example.size)
    record = Example.in_python(items.ctypes.data)
    record.count, record.scale = 41, 0.75
    run(formula)
    assert (record.count, record.items[7], record.scale) == (41, 42, 1.5)


@pytest.mark.parametrize("length", [8, 168, 200])
def test_a_kept_sequence_goes_on_beyond_what_is_kept(length):
    def formula(x, length):
        memo = Memo(on_stack(4096), 4096, Mask.of(False))
        terms = memo.sequence(lambda n, before: before + n * x, 0, 4)
        return control.count(largest_index(length), lambda n, total: total + terms(n)[3], 0, 4)

    x = np.arange(11)
    assert np.array_equal(run(formula, x, length), x * sum(n * (n + 1) // 2 for n in range(3, length, 4)))


def test_run_takes_any_shape():
    assert run(operator.mul, [[1], [2]], [1j, 2, 3]).tolist() == [[1j, 2, 3], [2j, 4, 6]]
    assert run(operator.neg, []).shape == (0,)


# Kinds of number, against exact rationals.

MODEST = st.floats(0.01, 100) | st.floats(-100, -0.01)


def exact(wide):
    return Fraction(wide.high) + Fraction(wide.low)


@given(MODEST, MODEST, st.floats(-1, 1), st.floats(-1, 1))
def test_wide_has_31_digits(x, y, s, t):
    x, y = Wide(x, s * math.ulp(x) / 2), Wide(y, t * math.ulp(y) / 2)
    for operation, got in zip(ARITHMETIC, run(lambda x, y: tuple(f(x, y) for f in ARITHMETIC), x, y), strict=True):
        true = operation(exact(x), exact(y))
        size = abs(exact(x)) + abs(exact(y)) if operation in ARITHMETIC[:2] else abs(true)
        assert abs(exact(got) - true) <= size * Fraction(2) ** -102


@given(MODEST, MODEST, MODEST, MODEST)
def test_complex_arithmetic(p, q, r, s):
    def formula(z, w):
        return tuple(f(x, y) for f in ARITHMETIC for x, y in [(z, w), (z, w.real), (z.real, w), (2, w)])

    z, w = complex(p, q), complex(r, s)
    np.testing.assert_allclose(run(formula, z, w), formula(z, w), rtol=1e-15)


def rational(x, y):
    return (x * x * y + 3) / (y * y + x + 1)


@given(st.floats(0.01, 2), st.floats(0.01, 2))
def test_dual_numbers_give_the_partials(x, y):
    got = run(lambda x, y: rational(Dual.variable(x, 0), Dual.variable(y, 2)), x, y)
    x, y, h = Fraction(x), Fraction(y), Fraction(1, 10**30)
    value = rational(x, y)
    expected = value, (rational(x + h, y) - value) / h, 0, (rational(x, y + h) - value) / h, 0
    np.testing.assert_allclose(got.parts, np.array(expected, float), atol=1e-14, rtol=0)


@given(st.floats(0.01, 2), st.floats(1e-40, 0.5))
def test_a_secant_does_not_cancel(x, step):
    got = run(lambda x, step: rational(Secant(x, x + step, 1), 2), x, step)
    x, step = Fraction(x), Fraction(step)
    assert abs(got.slope - (rational(x + step, 2) - rational(x, 2)) / step) <= 1e-15
