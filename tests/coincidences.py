"""Inputs at which coincidences meet, and true values there from Arb.

Uniform draws miss integers, near-poles, equal parameters and z next to 0, 1 or ∞. These combine them. They are drawn
from any object with the methods of `random.Random`, so hypothesis can drive them too.
"""

import cmath
import math

import numpy as np
from flint import acb, arb, ctx

BITS = (192, 768, 3072, 12_288)
TOLERANCES = {
    "hyp2f1": 1e-13,
    "hyp2f1_regularized": 1e-13,
    "log_hyp2f1": 1e-13,
    "hyp2f1_derivative": 1e-13,
    "hyp2f1_gradient": 1e-11,
    "log_hyp2f1_gradient": 1e-11,
}
ORDER = 3


def _blur(random, is_complex):
    kind = random.randrange(8 if is_complex else 5)
    size = random.choice([-1, 1]) * 10 ** random.uniform(-15.5, -2)
    return [0, 0, size, size, random.uniform(-0.5, 0.5), 1j * size, 1j * size**9, 1j * random.uniform(-20, 20)][kind]


def parameters(random, size, is_complex):
    """Each is free, or tied to an integer or to the others, with or without a blur."""

    def free():
        scale = random.choice([size, size, 4])
        return round(2 * random.uniform(-scale, scale)) / random.choice([2, 2, 2.0173]) + _blur(random, is_complex)

    def step():
        return random.randint(-3, 3) + _blur(random, is_complex)

    a = free()
    b = random.choice([free(), free(), a + step(), step() - a])
    c = random.choice([free(), free(), abs(free()), a + step(), a + b + step(), 2 * b + step(), abs(a) + abs(free())])
    if c.imag == 0 and c.real <= 0 and c.real == round(c.real):
        c = math.nextafter(c.real, random.choice([-math.inf, math.inf])) if c else 1e-30
    kind = complex if is_complex else float
    return tuple(map(kind, (a, b, c) if random.random() < 0.5 else (b, a, c)))


def argument(random, is_complex, size=1):
    turn = cmath.exp(1j * random.uniform(-math.pi, math.pi)) if is_complex else -1
    small = 10 ** random.uniform(-15, -0.3)
    choices = [
        random.uniform(-1, 1),
        random.uniform(0, 1),
        3 * random.random() * turn,
        small * turn * random.choice([-1, 1]),
        random.uniform(-30, min(30, 0.9 * size)) / size,
        1 + small * turn,
        turn / small ** random.choice([0.2, 3]),
        random.choice([-1, 0.5, 0.25, -3]),
    ]
    if is_complex:
        choices += [turn, cmath.exp(1j * math.pi / 3) + small * turn, complex(1 + 1 / small**0.1, small**3)]
    return (complex if is_complex else float)(random.choice(choices))


def point(random, size, field):
    """`field` is 0 for real input, 1 for complex z and 2 for complex parameters too."""
    return *parameters(random, size, field == 2), argument(random, field > 0, size)


def with_tiny_part(random, at):
    """One parameter becomes tiny, or if it is complex it may get a tiny imaginary part instead."""
    *given, z = at
    k, tiny = random.randrange(3), random.choice([-1, 1]) * 10 ** -random.uniform(14, random.choice([30, 60, 320]))
    x = given[k]
    given[k] = complex(random.choice([x.real, round(x.real)]), tiny) if isinstance(x, complex) else tiny
    return *given, z


def settle(formula, bits=70):
    """A ball with this number of good bits, or None."""
    for precision in BITS:
        with ctx.workprec(precision):
            ball = formula()
            if ball.is_finite() and (ball.is_zero() or ball.rel_accuracy_bits() > bits):
                return ball
    return None


def formulas(name, a, b, c, z):
    """One for each output of a ufunc. Not for the cut."""
    given, z = [acb(complex(x)) for x in (a, b, c)], acb(complex(z))
    to_pole = abs(complex(c) - min(round(c.real), 0))

    def in_z(n):
        a, b, c = given
        return a.rising(n) * b.rising(n) / c.rising(n) * z.hypgeom_2f1(a + n, b + n, c + n)

    def in_parameter(k):
        step = arb(2) ** -(ctx.prec // 3) * (min(to_pole, 1) if k == 2 else 1)
        values = [z.hypgeom_2f1(*(x + j * step * (i == k) for i, x in enumerate(given))) for j in (1, -1, 2, -2)]
        return ((values[0] - values[1]) / (2 * step)).union((values[2] - values[3]) / (4 * step))

    def logarithm():
        value = in_z(0)
        is_negative = value.real < 0 and abs(value.imag) < 1e-13 * abs(value.real)
        return acb(abs(value).log(), arb.pi()) if is_negative else value.log()

    partials = [*(lambda k=k: in_parameter(k) for k in range(3)), lambda: in_z(1)]
    return {
        "hyp2f1": [lambda: in_z(0)],
        "hyp2f1_regularized": [lambda: z.hypgeom_2f1(*given, regularized=True)],
        "log_hyp2f1": [logarithm],
        "hyp2f1_derivative": [lambda: in_z(ORDER)],
        "hyp2f1_gradient": partials,
        "log_hyp2f1_gradient": [lambda partial=partial: partial() / in_z(0) for partial in partials],
    }[name]


def error_of(got, ball):
    """Relative; an overflow must be infinite, and an underflow as small."""
    true = complex(ball)
    if cmath.isinf(true) or not cmath.isfinite(got):
        return 0 if cmath.isinf(true) and cmath.isinf(got) and not cmath.isnan(got) else math.inf
    return abs(got / 2 - true / 2) / max(abs(true / 2), 2.3e-308)


def worst_error(ufunc, at, lengths=(1, 40), mixed_lengths=()):
    """Alone, in runs of shared parameters, and taking turns with other parameters; nan if Arb settles nothing."""
    name, errors = ufunc.__name__, []
    is_real, balls = not np.iscomplexobj(at), [settle(formula) for formula in formulas(name, *at)]
    if (
        name.startswith("log")
        and is_real
        and ((value := settle(formulas("hyp2f1", *at)[0])) is None or value.real <= 0)
    ):
        return math.nan
    calls = [(at[:3], length) for length in lengths]
    calls += [([np.resize([x, x + 1], length)[::-1] for x in at[:3]], length) for length in mixed_lengths]
    for given, length in calls:
        # The other points of a call cost nothing. The last has waited longest for tables.
        z = np.r_[np.full(length - 1, np.nan), at[3]]
        results = np.reshape(ufunc(*given, z, *[ORDER][: ufunc.nin - 4]), (len(balls), -1))[:, -1]
        for got, ball in zip(map(complex, results), balls, strict=True):
            if ball is not None:
                on_axis = name == "log_hyp2f1" and float(ball.imag) == math.pi
                errors.append(error_of(complex(got.real, abs(got.imag)) if on_axis else got, ball))
    return max(errors, default=math.nan)
