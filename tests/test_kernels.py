"""Each kernel of the ladder on its own, whether or not the router would choose it."""

import ctypes
import itertools

import numpy as np
import pytest
from reference import CORNER, on_circle, true

from hypufunc._kernels import layout
from hypufunc._routing import kernels, ladder

SERIES = sorted({rung.kernel.name for rung in ladder.RUNGS if rung.kernel.name.endswith(("_double", "_wide"))})
N = 64


def run(name, rank, a, b, c, z):
    """Values and their errors."""
    work = np.zeros(layout.SIZE)
    for row, x in zip((layout.A, layout.B, layout.C, layout.Z), (a, b, c, z), strict=True):
        work[row : row + N], work[row + layout.ROW :][:N] = x.real, x.imag
    work[[layout.TOLERANCE, layout.CUTOFF, layout.WANTS_DETAILS]] = 1e-13, 1e-16, 1
    field = layout.Field.COMPLEX if np.iscomplexobj(a) else layout.Field.COMPLEX_Z
    number = [kernel.name for kernel in kernels.KERNELS].index(name)
    kernel = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 4)(kernels.address_of(kernels.slot_of(number, field, False)))
    members = np.arange(N)
    kernel(work.ctypes.data, members.ctypes.data, N, rank)
    real, imag, error = (work[row : row + N] for row in (layout.VALUE, layout.VALUE + layout.ROW, layout.ERROR))
    return real + 1j * imag, error


def inputs(is_complex):
    """Points where every series converges, with both differences near an integer."""
    rng = np.random.default_rng(1)
    a = rng.uniform(-2, 2, N) + (1j * rng.uniform(-1, 1, N) if is_complex else 0)
    b = a + rng.integers(-2, 3, N) + rng.uniform(0.03, 0.06, N)
    c = a + b + rng.integers(0, 4, N) - rng.uniform(0.03, 0.06, N)
    return a, b, c, 0.72 * CORNER * np.exp(0.6j * rng.uniform(-1, 1, N)) + 0.02 * on_circle(rng, N)


INPUTS = {is_complex: inputs(is_complex) for is_complex in (False, True)}
TRUE = {is_complex: true(*given) for is_complex, given in INPUTS.items()}


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("name", SERIES)
def test_every_variant_is_within_its_own_error(name, is_complex):
    expected = TRUE[is_complex]
    for rank in range(4):
        value, error = run(name, rank, *INPUTS[is_complex])
        assert (abs(value - expected) <= error + 2e-16 * abs(expected)).all()
        assert np.median(error / abs(expected)) < (3e-16 if name.endswith("wide") else 1e-11)


def test_the_kernels_agree_where_they_overlap():
    results = [run(name, 0, *INPUTS[False]) for name in SERIES]
    for (first, first_error), (second, second_error) in itertools.combinations(results, 2):
        assert (abs(first - second) <= first_error + second_error).all()


def test_the_variants_differ():
    errors = [run("conformal_double", rank, *INPUTS[False])[1] for rank in range(4)]
    assert all((first != second).all() for first, second in itertools.combinations(errors, 2))
    assert np.median(errors[0] / errors[3]) < 1
