"""The related functions by Arb's own formulas, which share nothing with hypufunc's forms."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from flint import acb, arb, ctx

import hypufunc
from hypufunc import special

FORMULAS: dict[Any, Callable[..., acb]] = {
    hypufunc.hyp2f1_weighted: lambda a, b, c, z, p, q: z**p * (1 - z) ** q * z.hypgeom_2f1(a, b, c),
    hypufunc.hyp2f1_at_one_minus: lambda a, b, c, u: (1 - u).hypgeom_2f1(a, b, c),
    special.ferrers_p: lambda nu, mu, x: x.legendre_p(nu, mu, type=2),
    special.ferrers_q: lambda nu, mu, x: x.legendre_q(nu, mu, type=2),
    special.legendre_p: lambda nu, mu, x: x.legendre_p(nu, mu, type=3),
    special.legendre_q: lambda nu, mu, x: x.legendre_q(nu, mu, type=3),
    special.eval_jacobi: lambda n, alpha, beta, x: x.jacobi_p(n, alpha, beta),
    special.eval_gegenbauer: lambda n, alpha, x: x.gegenbauer_c(n, alpha),
    special.log_betainc: lambda a, b, x: x.beta_lower(a, b, regularized=True).log(),
}


def place_of_x(function: np.ufunc) -> int:
    return min(3, function.nin - 1)


def proved(
    function: np.ufunc, *point: complex, step: float = 0, precisions: Sequence[int] = (128, 400, 1600, 6400)
) -> complex | None:
    """None if no precision proves it. A complex x on the real axis is moved off it, to the side of its zero's sign.

    `step` is added to the first parameter: 2^−300 takes the limit where Arb's formula has a removable pole.
    """
    place = place_of_x(function)
    x = point[place]
    for bits in precisions:
        with ctx.workprec(bits):
            balls = [acb(complex(argument)) for argument in point]
            if isinstance(x, complex) and x.imag == 0:
                balls[place] = acb(x.real, arb((int(math.copysign(1, x.imag)), -1200)))
            balls[0] += step
            ball = FORMULAS[function](*balls)
        if ball.is_finite() and (ball.rel_accuracy_bits() > 56 or ball.is_zero()):
            return complex(ball)
    return None


def in_a_run(function: np.ufunc, point: Sequence[complex], length: int) -> complex:
    """hypufunc's value, as one of `length` points that share their parameters."""
    place = place_of_x(function)
    return function(*point[:place], np.full(length, point[place]), *point[place + 1 :])[-1]
