"""python-flint's precision belongs to the whole process, and another thread may set it at any moment."""

import itertools
import math
import sys

import pytest
from flint import acb, arb, ctx

from hypufunc._proof import answers, balls
from hypufunc._proof.refusal import Refusal


def exact(*parameters):
    return [(complex(x), 0) for x in parameters]


CALLS = {
    "value": lambda: answers.value([(1.5, 1e-20), (2.5, 0), (3.1, 0)], -0.7 + 0j, True, 0, 0),
    "vast value": lambda: answers.value(exact(20.5, 21.25, 1e-200), 0.9 + 0j, True, 0, 0),
    "logarithm": lambda: answers.for_logarithm(exact(1e-9, 2.5, 3.1), 0.4 + 0j, True),
    "zero": lambda: answers.for_logarithm(exact(2, 3, 1), -0.5 + 0j, True),
    "partial": lambda: answers.partials(exact(1.5, 2.5, -3.1), 0.2 + 0j, True, True, [2]),
    "limit at 1": lambda: answers.value(exact(0.1, 3000.2, -2.7), 1 + 0j, True, 0, 0),
    "limit at ∞": lambda: answers.value(exact(-2.1, -1.1, -3.1), complex(-math.inf), True, 0, 0),
    "factor": lambda: answers.factor([1.1, 2.2, 3.3], 5, True),
}


@pytest.mark.parametrize("kind", CALLS)
def test_a_precision_set_at_any_line_changes_no_answer_and_stays(kind, monkeypatch):
    def set_once(frame, event, argument):
        if next(lines) == chosen:
            ctx.prec = 7
        return set_once

    expected, tracer = CALLS[kind](), sys.gettrace()
    for chosen in itertools.count():
        lines = itertools.count()
        monkeypatch.setattr(ctx, "prec", 53)
        sys.settrace(set_once)
        found = CALLS[kind]()
        sys.settrace(tracer)
        if next(lines) <= chosen:
            break
        assert ctx.prec == 7
        assert (found.exponent, found.is_exact) == (expected.exponent, expected.is_exact)
        numbers = [[x.value, x.low, *x.partials] for x in (found, expected)]
        assert numbers[0] == pytest.approx(numbers[1], rel=1e-15, abs=1e-26)
    assert chosen > 20


@pytest.mark.parametrize("exponent", [0, -1070, 399, 401, -5000, 10**30])
def test_a_ball_is_split_exactly_at_any_precision(exponent):
    mantissa = -0.7 + 0.1j
    with balls.precision(200):
        ball = acb(mantissa) * arb((1, exponent))
    with balls.precision(2):
        assert balls.split(ball) == (mantissa, float(exponent))


def test_a_cap_that_cuts_off_a_limit_is_named(monkeypatch):
    monkeypatch.setattr(ctx, "cap", 1)
    with pytest.raises(Refusal, match="cap"):
        answers.value(exact(40.25, 45.25, 3.5), -1e9 + 0j, True, 0, 0)
