"""F in ball arithmetic by the cheapest route: a series about 0, or two about 1 or about ∞.

Arb's own `hypgeom_2f1` chooses by z alone. With parameters in the thousands its choice may cancel by 50,000 bits where
another loses none, and then it spends seconds on quadrature. Here the terms of every series are estimated first:

1. A route's largest term bounds |F|. The least of those bounds, over 2^precision, is the error to aim for.
2. Each series needs the bits from its largest term down to that error, and the terms until they fall below it.
3. The route with the least work is summed.

The routes about 1 and ∞ are one formula, DLMF 15.8.4, with s = c − a − b and **F** = F/Γ(c):

    **F**(a, b; c; 1 − u) sin(πs)/π = **F**(a, b; 1 − s; u) / (Γ(c − a) Γ(c − b))
                                    − u^s **F**(c − a, c − b; 1 + s; u) / (Γ(a) Γ(b))

About ∞ it is applied to F(a, b; c; z) = (1 − z)^(−a) F(a, c − b; c; 1 − u), with u = 1/(1 − z) (DLMF 15.8.1). If s is
an integer, both sides vanish. Then c becomes c + ε, and the coefficients of ε are compared.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from flint import acb, ctx

from .._methods.expansions import conformal
from . import conformal_series, gauss_series
from .balls import EXACT, ROUGH, is_pole, log2_size, precision
from .gauss_series import Form, Parameter, in_epsilon
from .refusal import Refusal

#: For the errors of the estimates, and the roundings of up to 2^20 terms.
_GUARD_BITS = 32
#: A term takes the time 1 + bits/_BITS_PER_COST, and the gamma functions of a route (bits/_GAMMA_BITS)². These
#: measured figures affect only speed.
_BITS_PER_COST = 1800
_GAMMA_BITS = 40
#: The time of a term that is a series in ε.
_LIMIT_COST = 2
#: Where a limit is taken, the sizes are estimated at this ε.
_TRIAL_EPSILON = 2.0**-20
#: Above this rate, some classical series has a far lower one.
_SLOWEST_CONFORMAL = 0.6
#: `gauss_series.Terms` or `conformal_series.Terms`.
Terms = Any


class _Sum(NamedTuple):
    """One of the equal forms of a solution, and what it takes to reach an error."""

    cost: float
    number: int
    terms: Terms
    bits: int
    length: int


def _cheapest(forms: Sequence[Terms], error: float) -> _Sum | None:
    sums = []
    for number, terms in enumerate(forms):
        if terms.largest < math.inf and (count := terms.count(error - _GUARD_BITS)) < math.inf:
            bits = max(math.ceil(terms.largest - error) + _GUARD_BITS, ROUGH)
            sums.append(_Sum(terms.cost * count * (1 + bits / _BITS_PER_COST), number, terms, bits, int(count)))
    return min(sums, default=None)


class _AboutZero:
    def __init__(self, a: acb, b: acb, c: acb, z: acb) -> None:
        forms = gauss_series.forms(a, b, c, z, acb(1))
        if is_pole(c):
            # F is the series up to its first zero factor. Only the Pfaff form that keeps that parameter equals it.
            forms = [forms[0], forms[2 if a == -forms[0].degree() else 3]]
        estimates: list[Terms] = [gauss_series.Terms(form, 0) for form in forms]
        if not is_pole(c) and _is_conformal_quick(complex(z)):
            estimates += [conformal_series.Terms(x) for form in forms[:2] for x in (form, form.swapped())]
        self.solutions = {0: estimates}

    def cost(self, sums: dict[int, _Sum]) -> float:
        return sums[0].cost

    def ball(self, sums: dict[int, _Sum]) -> acb:
        with precision(sums[0].bits):
            return sums[0].terms.ball(sums[0].length)


def _is_conformal_quick(z: complex) -> bool:
    """Next to 0 the defining series is as good, and far away the rate is near 1."""
    return 0.5 < max(abs(z.real), abs(z.imag)) < 100 and conformal.rate(z) < _SLOWEST_CONFORMAL


class _Connection:
    """About 1, or about ∞."""

    def __init__(self, a: acb, b: acb, c: acb, z: acb, is_about_one: bool) -> None:
        with precision(ctx.prec + 2 * EXACT):
            self.a, self.b, self.c, self.complement = a, b if is_about_one else c - b, c, 1 - z
            self.s = c - a - self.b
            self.is_limit = self.s.is_exact() and self.s.contains_integer()
            trial = c + self.is_limit * _TRIAL_EPSILON
            trial_s = trial - a - self.b
        self.is_about_one = is_about_one
        self.solutions = {}
        common = self._front() * acb.pi() / trial_s.sin_pi()
        for k, (weight, forms) in enumerate(self._halves(trial)):
            if (size := log2_size(common * weight() * forms[0].c.rgamma())) > -math.inf:
                self.solutions[k] = [gauss_series.Terms(form, size) for form in forms]

    def _front(self) -> acb:
        return self.c.gamma() * (1 if self.is_about_one else (-self.a * self.complement.log()).exp())

    def _halves(self, c: Parameter) -> list[tuple[Callable[[], Parameter], list[Form]]]:
        """The two terms of the formula: the weight of each **F**, and the forms of its F."""
        a, b = self.a, self.b
        u = (self.complement, acb(1)) if self.is_about_one else (acb(1), self.complement)
        with precision(ctx.prec + 2 * EXACT):
            to_a, to_b, s = c - a, c - b, c - a - b
            first, second = gauss_series.forms(a, b, 1 - s, *u), gauss_series.forms(to_a, to_b, 1 + s, *u)

        def second_weight() -> Parameter:
            log_u = self.complement.log() * (1 if self.is_about_one else -1)
            return -(s * log_u).exp() * a.rgamma() * b.rgamma()

        return [(lambda: to_a.rgamma() * to_b.rgamma(), first), (second_weight, second)]

    def cost(self, sums: dict[int, _Sum]) -> float:
        return sum(x.cost + (x.bits / _GAMMA_BITS) ** 2 for x in sums.values()) * (_LIMIT_COST if self.is_limit else 1)

    def ball(self, sums: dict[int, _Sum]) -> acb:
        if self.is_limit and ctx.cap < 2:
            raise Refusal("flint.ctx.cap is below 2, which cuts off the power series that Arb needs")
        halves, parts = self._halves(in_epsilon(self.c, 1) if self.is_limit else self.c), []
        for k, (_, number, terms, bits, count) in sums.items():
            weight, forms = halves[k]
            with precision(bits):
                if self.is_limit:
                    parts.append((terms.regularized_in_epsilon(forms[number], count) * weight())[1])
                else:
                    parts.append(terms.ball(count) * terms.form.c.rgamma() * weight())
        with precision(max((x.bits for x in sums.values()), default=ROUGH)):
            # sin(π(s + ε))/π = ε cos(πs) + O(ε²) at an integer s.
            return self._front() * sum(parts) / (self.s.cos_pi() if self.is_limit else self.s.sin_pi() / acb.pi())


def ball(a: acb, b: acb, c: acb, z: acb) -> acb:
    """F at exact arguments, z not 0 or 1, and on the cut from below. If c is a pole, the series must end first."""
    bits = ctx.prec
    with precision(ROUGH):
        routes: list[Any] = [_AboutZero(a, b, c, z)]
        if not is_pole(c):
            routes += [_Connection(a, b, c, z, is_about_one) for is_about_one in (True, False)]
    bound = min(
        max((min(terms.largest for terms in forms) for forms in route.solutions.values()), default=0)
        for route in routes
    )
    plans = []
    for route in routes if bound < math.inf else ():
        sums = {k: _cheapest(forms, bound - bits) for k, forms in route.solutions.items()}
        if all(sums.values()):
            plans.append((route, sums))
    if not plans:
        return acb("nan")
    route, sums = min(plans, key=lambda plan: plan[0].cost(plan[1]))
    return route.ball(sums)
