"""The last resort of a related function: its forms in ball arithmetic, at a precision that grows until one is narrow.

It is imported only when a point needs it. Plain Python: nothing here is traced.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from flint import acb, arb, ctx

from .._proof import answers, balls
from .._proof.answers import NAN, Answer
from .._proof.arb import Point, refine
from .._proof.balls import EXACT, exactly, is_accurate, is_pole, precision
from .._proof.refusal import Refusal
from .leading_terms import Approach, Near, Piece, pieces_of_f
from .symbols import Linear
from .terms import Constant, Form, Formulas, Kind, Term


class _Infinite(Exception):
    """A factor of a form is infinite, or its F meets a pole of c."""


def _exact(linear: Linear | float, given: Sequence[acb]) -> acb:
    return exactly(lambda: sum(Linear.of(linear).summands(given), acb(0)))


def _gamma(s: acb) -> acb:
    if is_pole(s):
        raise _Infinite
    return s.gamma()


def _constant(constant: Constant, given: Sequence[acb]) -> acb:
    first, second = (_exact(x, given) for x in (constant.first, constant.second))
    match constant.kind:
        case Kind.GAMMA:
            return _gamma(first)
        case Kind.RECIPROCAL_GAMMA:
            return first.rgamma()
        case Kind.RISING if is_pole(first) and is_pole(second):
            return (second - first).cos_pi() * (1 - first).gamma() * (1 - second).rgamma()  # DLMF 5.2.6
        case Kind.RISING:
            return _gamma(second) * first.rgamma()
        case Kind.SINE:
            return first.sin_pi() / acb.pi()
        case Kind.POWER:
            return Near(first).power(second).coefficient


def _whole_rising(s: acb, n: acb) -> acb:
    """(s)_n for a whole n, which is exactly 0 if a factor is."""
    return acb(0) if is_pole(s) and -s.real < n.real else s.rising(n)


class _Weighed(NamedTuple):
    """A term as factor · F(parameters; z), with u = 1 − z."""

    factor: Piece
    parameters: Sequence[acb]
    z: Near
    u: Near


def _weigh(term: Term, given: Sequence[acb], approach: Approach) -> _Weighed | None:
    """None if the term is 0 for every x."""
    if term.absent_if_whole is not None and _exact(term.absent_if_whole, given).contains_integer():
        return None
    weight = math.prod((_constant(x, given) for x in term.constants()), start=acb(term.coefficient))
    weight *= arb.pi() ** term.pi_power
    a, b, c = (_exact(x, given) for x in term.parameters)
    point, z = Point(a, b, c, 0), approach.of(term.z)
    powers = [approach.of(base).power(_exact(exponent, given)) for base, exponent in term.varying_powers()]
    if term.is_regularized and is_pole(c):
        n = exactly(lambda: 1 - c)  # DLMF 15.2.3_5
        weight *= _whole_rising(a, n) * _whole_rising(b, n) * (n + 1).rgamma()
        point = point.moved(n, n, 2 * n)  # c + 2n = n + 1
        powers.append(z.power(n))
    elif term.is_regularized:
        weight *= c.rgamma()
    elif is_pole(c) and not (term.may_end_before_pole and (z.order > 0 or not point.meets_pole())):
        raise _Infinite
    factor = reduce(Piece.times, powers, Piece(weight))
    return None if weight.is_zero() else _Weighed(factor, point[:3], z, approach.of(term.one_minus_z))


def _pieces(form: Form, given: Sequence[acb], approach: Approach) -> list[Piece]:
    """Those that do not tend to 0. No F is summed unless all terms are finite."""
    terms = [x for term in form.terms if (x := _weigh(term, given, approach)) is not None]
    pieces = [x.factor.times(piece) for x in terms for piece in pieces_of_f(x.parameters, x.z, x.u)]
    return [piece for piece in pieces if piece.order.real <= 0 and not piece.coefficient.is_zero()]


def _infinity(leading: Sequence[Piece], is_real: bool) -> Answer | None:
    """None unless the leading pieces certainly do not cancel. A real direction gives its sign, as for F."""
    direction = sum((piece.coefficient for piece in leading if piece.order == leading[0].order), acb(0))
    if direction.contains(0):
        return None
    if all(piece.order.imag.is_zero() for piece in leading) and direction.imag.contains(0):
        return Answer(-math.inf if direction.real < 0 else math.inf, is_exact=True)
    return Answer(NAN if is_real else math.inf, is_exact=True)


def _finite(total: acb, offset: float, is_real: bool, is_for_logarithm: bool) -> Answer | None:
    with precision(ctx.prec + EXACT):
        value = total + offset
    if is_real and value.is_finite() and not value.imag.contains(0):
        return Answer(NAN, is_exact=True)
    if is_for_logarithm:
        is_known = is_accurate(value, -math.inf) and is_accurate(total + (offset - 1))
        return answers.with_low_digits(acb(value.real)) if is_known else None
    if not is_accurate(value):
        return None
    return Answer(0) if value.contains(0) else Answer(*balls.split(acb(value.real) if is_real else value))


def _limit(pieces: Sequence[Piece], offset: float, is_real: bool, is_for_logarithm: bool) -> Answer | None:
    least = min(((piece.order.real, -piece.logarithms) for piece in pieces), default=(0, 0))
    leading = [piece for piece in pieces if (piece.order.real, -piece.logarithms) == least]
    if least != (0, 0):
        return _infinity(leading, is_real)
    if not all(piece.order.is_zero() for piece in leading):
        raise Refusal("it oscillates without a limit there")
    return _finite(sum((piece.coefficient for piece in leading), acb(0)), offset, is_real, is_for_logarithm)


def answer(
    formulas: Formulas, parameters: Sequence[complex], x: complex, is_real: bool, is_for_logarithm: bool
) -> Answer:
    """For finite parameters. Where no form is finite the function has a pole, and is inf as F is at a pole of c."""
    given, approach = [acb(parameter) for parameter in parameters], Approach(x, formulas.lives_outside)

    def attempt() -> Answer | None:
        infinite = 0
        for form in formulas.forms:
            try:
                pieces = _pieces(form, given, approach)
            except _Infinite:
                infinite += 1
            else:
                if (found := _limit(pieces, form.offset, is_real, is_for_logarithm)) is not None:
                    return found
        return Answer(math.inf, is_exact=True) if infinite == len(formulas.forms) else None

    # `refine` reads only the size of its point's parameters, which limits the precision and the time.
    largest = max(given, key=acb.abs_lower)
    return refine(Point(largest, largest, largest, x), attempt)
