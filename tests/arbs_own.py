"""The related functions by Arb's own formulas, which share nothing with the forms under test."""

import math

import numpy as np
from flint import acb, arb, ctx

import hypufunc
from hypufunc import special


def _log_betainc(a, b, x):
    return x.beta_lower(a, b, regularized=True).log()


FORMULAS = {
    hypufunc.hyp2f1_weighted: lambda a, b, c, z, p, q: z**p * (1 - z) ** q * z.hypgeom_2f1(a, b, c),
    hypufunc.hyp2f1_at_one_minus: lambda a, b, c, u: (1 - u).hypgeom_2f1(a, b, c),
    special.ferrers_p: lambda nu, mu, x: x.legendre_p(nu, mu, type=2),
    special.ferrers_q: lambda nu, mu, x: x.legendre_q(nu, mu, type=2),
    special.legendre_p: lambda nu, mu, x: x.legendre_p(nu, mu, type=3),
    special.legendre_q: lambda nu, mu, x: x.legendre_q(nu, mu, type=3),
    special.eval_jacobi: lambda n, alpha, beta, x: x.jacobi_p(n, alpha, beta),
    special.eval_gegenbauer: lambda n, alpha, x: x.gegenbauer_c(n, alpha),
    special.log_betainc: _log_betainc,
}


def place_of_x(function):
    return min(3, function.nin - 1)


def proved(function, *point, step=0):
    """A zero imaginary part of x becomes a tiny one of its sign. `step` is added to the first parameter: 2^−300 takes
    the limit where Arb's formula has a removable pole. None if Arb proves nothing."""
    for bits in (400, 1600, 6400):
        with ctx.workprec(bits):
            balls, place = [acb(complex(x)) for x in point], place_of_x(function)
            if isinstance(point[place], complex) and point[place].imag == 0:
                balls[place] += acb(0, arb((int(math.copysign(1, point[place].imag)), -1200)))
            balls[0] += step
            ball = FORMULAS[function](*balls)
        if ball.is_finite() and (ball.rel_accuracy_bits() > 60 or ball.is_zero()):
            return complex(ball)
    return None


def in_a_run(function, point, length):
    place = place_of_x(function)
    return function(*point[:place], np.full(length, point[place]), *point[place + 1 :])[-1]
