"""Each kernel of the ladder on its own, at coincidences and where the kernels overlap."""

import itertools
from random import Random

import coincidences
import numpy as np
import pytest
from frames import KERNELS, Bench, errors_of
from reference import CORNER, on_circle, true

from hypufunc._kernels.frame import Field
from hypufunc._kernels.kernel import Specialization

SERIES = [
    name for name in KERNELS if name.startswith(("conformal", "connection", "near", "maclaurin")) or "_point_" in name
]

CASES = [
    (name, specialization)
    for name, kernel in KERNELS.items()
    for specialization in kernel.specializations
    if name != "at_one"
]
N = 64


def draw(name, specialization):
    random = Random(f"{name}{specialization}")
    points = [coincidences.point(random, size, specialization.field) for size in (4, 30, 200) * 300]
    if name == "trivial":
        return [(*point[:3], 0 * point[3]) for point in points]
    if name == "zero":
        odd = [
            (-1.0 - 2 * (k % 30), complex(round(64 * b.real), round(64 * b.imag)) / 64)
            for k, (_, b, _, _) in enumerate(points)
        ]
        return [(a, b, (a + b + 1) / 2, 0.5) for a, b in odd]
    if name == "small_pair_double":
        return [(a * 2.0**-24, b * 2.0**-20, 0.3 + abs(c), z) for a, b, c, z in points[::9]]
    if name == "reduction":
        return [coincidences.with_tiny_part(random, point) for point in points[::10]]
    return points + [(400.5, 1e3 + k, 2.25, 0.5) for k in range(9)] * (name == "range_bound_double")


@pytest.mark.parametrize(
    ("name", "specialization"), CASES, ids=lambda x: x if isinstance(x, str) else f"{x[0].name}-{x[1]}"
)
def test_what_a_rung_keeps_at_coincidences_is_right(name, specialization):
    found = list(
        errors_of(KERNELS[name], draw(name, specialization), specialization, most=4 if specialization.gradient else 25)
    )
    assert found
    assert [point for error, _, point in found if not error <= (1e-11 if specialization.gradient else 1e-13)] == []
    if not specialization.gradient:
        assert [point for error, estimate, point in found if not error <= estimate + 1.2e-16] == []


def overlap(is_complex):
    """Points where every series converges, with both differences near an integer."""
    rng = np.random.default_rng(1)
    a = rng.uniform(-2, 2, N) + (1j * rng.uniform(-1, 1, N) if is_complex else 0)
    b = a + rng.integers(-2, 3, N) + rng.uniform(0.03, 0.06, N)
    c = a + b + rng.integers(0, 4, N) - rng.uniform(0.03, 0.06, N)
    return a, b, c, 0.72 * CORNER * np.exp(0.6j * rng.uniform(-1, 1, N)) + 0.02 * on_circle(rng, N)


def run(name, rank, is_complex=False):
    """Values and their errors, however large."""
    bench = Bench(
        np.transpose(overlap(is_complex)), Specialization(Field.COMPLEX if is_complex else Field.COMPLEX_Z, False)
    )
    bench.work.tolerance = 1e-4
    values, _, errors = zip(*bench.serve(KERNELS[name], range(N), rank).values(), strict=True)
    return np.ravel(values), np.array(errors)


@pytest.fixture(scope="module")
def expected():
    return {is_complex: true(*overlap(is_complex)) for is_complex in (False, True)}


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("name", SERIES)
def test_every_variant_is_within_its_own_error(name, is_complex, expected):
    size = abs(expected[is_complex])
    for rank in range(4):
        value, error = run(name, rank, is_complex)
        assert (abs(value - expected[is_complex]) <= error + 2e-16 * size).all()
        assert np.median(error / size) < (3e-16 if name.endswith("wide") else 1e-11)


def test_the_kernels_agree_where_they_overlap():
    for (first, first_error), (second, second_error) in itertools.combinations([run(name, 0) for name in SERIES], 2):
        assert (abs(first - second) <= first_error + second_error).all()


def test_the_variants_differ():
    errors = [run("conformal_double", rank)[1] for rank in range(4)]
    assert all((first != second).all() for first, second in itertools.combinations(errors, 2))
    assert np.median(errors[0] / errors[3]) < 1
