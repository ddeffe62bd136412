"""Independent values from mpmath, and the inputs to try."""

import csv
import math
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import flint
import mpmath
import numpy as np

ROOT = Path(__file__).parent.parent
HOME = str(Path(find_spec("hypufunc").origin).parent.parent)
ABC = (1.2, 2.1, 3.0)
CORNER = np.exp(1j * np.pi / 3)
#: No compiled method takes a z of this size, so with it a point reaches Arb. `test_dropin.py` checks that.
Z_FOR_ARB = -1e300


def precise(a, b, c, z):
    """F at mpmath's working precision, with the sign of a zero picking the side of the cut."""
    if isinstance(z, complex) and z.imag == 0 and z.real > 1:
        z = mpmath.mpc(z.real, math.copysign(1, z.imag) * mpmath.mpf(2) ** -2000)
    return mpmath.hyp2f1(a, b, c, z, maxterms=10**6, maxprec=10**5)


def reference(formula, digits=60):
    """A formula in mpmath as a function of arrays."""

    def at(*point):
        with mpmath.workdps(digits):
            return complex(formula(*(np.asarray(x).item() for x in point)))

    def over(*arrays):
        with np.errstate(all="ignore"):
            return np.vectorize(at, otypes=[complex])(*arrays)

    return over


true = reference(precise)


@np.vectorize
def proved(a, b, c, z):
    """By Arb, where mpmath takes minutes. Not for the cut."""
    for bits in (200, 4000, 16_000):
        with flint.ctx.workprec(bits):
            ball = flint.acb(complex(z)).hypgeom_2f1(complex(a), complex(b), complex(c))
        if ball.rel_accuracy_bits() > 60:
            return complex(ball)
    raise AssertionError("Arb proved nothing")


def assert_close(got, expected, rtol=1e-13):
    """Within rtol, relative; an overflow must be infinite, and an underflow as small."""
    got, expected = np.broadcast_arrays(got, expected)
    assert got.size
    is_finite = np.isfinite(expected)
    assert np.isinf(got[~is_finite]).all()
    error = abs(got[is_finite] - expected[is_finite]) / np.maximum(abs(expected[is_finite]), 2.3e-308)
    assert (error <= rtol).all(), f"off by {error.max():.1e} at {error.argmax()}"


def rows_of(name):
    with open(ROOT / "tests" / name, newline="") as file:
        return list(csv.DictReader(file))


def point_of(row):
    return tuple((complex if "j" in row[key] else float)(row[key]) for key in "abcz")


def on_circle(rng, n):
    return np.exp(2j * np.pi * rng.random(n))


def on_plane(rng, n):
    return rng.uniform(-4, 4, (n, 2)) @ [1, 1j]


def on_cut(rng, n):
    z = 1 + rng.exponential(3, n) + 0j
    z.imag = np.resize([0.0, -0.0], n)
    return z


def on_line(rng, n):
    return 1 - np.exp(rng.uniform(-12, 8, n))


def _box(size):
    return lambda rng: rng.uniform(-size, size, 3)


def _nearly(rng, integer):
    return integer + rng.choice([-1, 0, 1]) * 10 ** rng.uniform(-15, -1)


def _near_gaps(rng):
    a = rng.uniform(-3, 4)
    b = a + _nearly(rng, rng.integers(-4, 5))
    return a, b, a + b + _nearly(rng, rng.integers(-4, 5))


def _near_poles(rng):
    a, b, c = rng.uniform(-4, 4, 3)
    x = -rng.integers(7) + rng.choice([-1, 1]) * 10 ** rng.uniform(-15, -3)
    return [(x, b, c), (a, x, c), (a, b, x), (c - x, b, c), (a, c - x, c)][rng.integers(5)]


def _jacobi(rng):
    n, alpha, beta = float(rng.integers(2, 120)), *rng.uniform(0, 4, 2)
    return -n, n + alpha + beta + 1, alpha + 1


def _conical(rng):
    degree = 0.5 + 1j * rng.uniform(0, 25)
    return degree, degree.conjugate(), 1.0


#: name -> a way to draw (a, b, c), and a way to draw points z
KINDS = {
    "plane": (_box(5), on_plane),
    "line": (_box(5), on_line),
    "circle": (_box(5), on_circle),
    "cut": (_box(5), on_cut),
    "corners": (_box(5), lambda rng, n: CORNER + 10 ** rng.uniform(-9, -1, n) * on_circle(rng, n)),
    "next to 1": (_box(5), lambda rng, n: 1 + 10 ** rng.uniform(-15, -2, n) * on_circle(rng, n)),
    "tiny z": (_box(5), lambda rng, n: 10 ** rng.uniform(-25, -2, n) * on_circle(rng, n)),
    "huge z": (_box(2), lambda rng, n: 10 ** rng.uniform(2, 120, n) * on_circle(rng, n)),
    "halves": (lambda rng: rng.integers([1, -9, 1], 14) / 2 + [0, 0, 0.25], on_plane),
    "near integers": (_near_gaps, on_plane),
    "near integers, line": (_near_gaps, on_line),
    "near poles": (_near_poles, on_plane),
    "polynomials": (_jacobi, lambda rng, n: rng.random(n)),
    "tens": (_box(40), on_plane),
    "hundreds": (lambda rng: rng.uniform([-300, -300, 1], 300), lambda rng, n: rng.uniform(-2, 0.8, n)),
    "complex": (lambda rng: rng.uniform(-6, 6, (3, 2)) @ [1, 1j], on_plane),
    "complex, cut": (lambda rng: rng.uniform(-6, 6, (3, 2)) @ [1, 1j], on_cut),
    "conical": (_conical, on_line),
}


def draw(kind, sets, points):
    """a, b and c as columns, and z with a row for each set."""
    rng, (parameters, zs) = np.random.default_rng(list(kind.encode())), KINDS[kind]
    abc = np.array([parameters(rng) for _ in range(sets)])
    return *abc.T[:, :, None], np.array([zs(rng, points) for _ in range(sets)])


def every_way(function, a, b, c, z, *more):
    """The results from scattered points, from long runs, and from parameter sets that take turns."""
    yield np.array(function(a, b, c, z, *more))
    long = np.tile(z, 300 // z.shape[1])
    yield np.array(function(a, b, c, long, *more))[..., : z.shape[1]]
    turns = np.array(function(a.T, b.T, c.T, long.T.copy(), *more))
    yield turns.swapaxes(-1, -2)[..., -z.shape[1] :]


def start_python(program, **environment):
    """A new process that imports the same hypufunc as this one, be it the checkout or an installed wheel."""
    variables = os.environ | {"PYTHONPATH": HOME} | {key: str(value) for key, value in environment.items()}
    return subprocess.Popen(
        [sys.executable, "-c", program], env=variables, cwd=variables["PYTHONPATH"], text=True, stdout=-1, stderr=-1
    )


def start_checkout(program, **environment):
    """The checkout ships no kernels, so it compiles them."""
    return start_python(program, **{"PYTHONPATH": ROOT} | environment)


def copy_of_the_source(folder):
    return shutil.copytree(ROOT / "hypufunc", folder / "hypufunc", ignore=shutil.ignore_patterns("__pycache__"))


def output_of(process):
    try:
        output, errors = process.communicate(timeout=300)
    finally:
        process.kill()
    assert process.returncode == 0, errors
    return output


def assert_within_error(value, error, expected):
    """Allowing for the rounding of the expected value."""
    assert (abs(value - expected) <= error + 1.2e-16 * abs(expected)).all()
