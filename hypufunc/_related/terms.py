"""The words in which a related function is written: factors, terms, and forms."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import NamedTuple

from .._lanes.values import Mask, Number
from .symbols import Linear, Monomial


class Kind(IntEnum):
    GAMMA = 0
    RECIPROCAL_GAMMA = 1
    RISING = 2
    SINE = 3
    POWER = 4


class Constant(NamedTuple):
    """A factor that does not depend on x: a function of one or two operands."""

    kind: Kind
    first: Linear
    second: Linear = Linear()


def gamma(s: Linear) -> Constant:
    return Constant(Kind.GAMMA, s)


def over_gamma(s: Linear) -> Constant:
    """1/Γ(s)."""
    return Constant(Kind.RECIPROCAL_GAMMA, s)


def rising(s: Linear, n: Linear | float) -> Constant:
    """(s)_n = Γ(s + n)/Γ(s) for any n. Where both are at poles, it is the limit in s."""
    return Constant(Kind.RISING, s, s + n)


def sin_over_pi(s: Linear) -> Constant:
    """sin(πs)/π."""
    return Constant(Kind.SINE, s)


def cos_over_pi(s: Linear) -> Constant:
    """cos(πs)/π."""
    return sin_over_pi(s + 0.5)


def pi_over_sin(s: Linear) -> tuple[Constant, Constant]:
    """π/sin(πs) = Γ(s) Γ(1 − s) (DLMF 5.5.3)."""
    return gamma(s), gamma(1 - s)


@dataclass(frozen=True)
class Term:
    """coefficient · π^pi_power · Π factors · Π base^exponent · F(a, b; c; z), with principal powers."""

    #: a, b and c.
    parameters: tuple[Linear | float, Linear | float, Linear | float]
    z: Monomial
    #: 1 − z, written so that nothing cancels in it.
    one_minus_z: Monomial
    #: Whether F is divided by Γ(c).
    is_regularized: bool = False
    #: A number. A factor s that depends on the parameters is `rising(s, 1)`.
    coefficient: float = 1
    #: A multiple of ½.
    pi_power: float = 0
    factors: Sequence[Constant] = ()
    #: The exponent of each base.
    powers: Mapping[Monomial, Linear | float] = field(default_factory=dict)
    #: Where this is a whole number the term is left out, even if one of its factors is infinite.
    absent_if_whole: Linear | None = None
    #: Whether it is valid where c is a pole and the series ends before that pole (DLMF 15.2.5).
    may_end_before_pole: bool = False

    def times(
        self,
        *factors: Constant,
        coefficient: float = 1,
        pi_power: float = 0,
        powers: Mapping[Monomial, Linear | float] | None = None,
    ) -> Term:
        joined = dict(self.powers)
        for base, exponent in (powers or {}).items():
            joined[base] = Linear.of(joined.get(base, 0)) + exponent
        return replace(
            self,
            coefficient=self.coefficient * coefficient,
            pi_power=self.pi_power + pi_power,
            factors=(*self.factors, *factors),
            powers=joined,
        )

    def transformed(self) -> Term:
        """By Pfaff: F(a, b; c; z) = (1 − z)^(−a) F(a, c − b; c; z/(z − 1)) (DLMF 15.8.1)."""
        (a, b, c), u = map(Linear.of, self.parameters), self.one_minus_z
        moved = replace(self, parameters=(a, c - b, c), z=-self.z / u, one_minus_z=1 / u, may_end_before_pole=False)
        return moved.times(powers={u: -a})

    def constants(self) -> list[Constant]:
        """The factors, and the powers of constant bases."""
        bases = [base for base in self.powers if base.is_constant]
        return [*self.factors, *(Constant(Kind.POWER, Linear(x.coefficient), Linear.of(self.powers[x])) for x in bases)]

    def varying_powers(self) -> list[tuple[Monomial, Linear]]:
        return [(base, Linear.of(exponent)) for base, exponent in self.powers.items() if not base.is_constant]


#: Traced code that gets the parameters and then x, in float64.
Test = Callable[..., Mask]
Convention = Callable[..., tuple[Mask, Number]]


class Form(NamedTuple):
    """One way to write the function: offset + Σ terms.

    It is valid wherever all its factors are finite. Next to a zero of the function its terms may cancel, and the next
    form is then tried.
    """

    terms: Sequence[Term]
    offset: float = 0
    #: Where the compiled code tries it; None for everywhere.
    is_preferred: Test | None = None


class Formulas(NamedTuple):
    """All that defines a related function."""

    #: In the order in which they are tried.
    forms: Sequence[Form]
    #: The points that need no form, and their values.
    convention: Convention | None = None
    #: Whether x = ±1 is approached from outside [−1, 1], where the function is real. And x = 0 from above.
    lives_outside: bool = False
