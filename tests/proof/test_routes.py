"""Every route and every form must give a ball around the same F, whichever the estimates would choose."""

import itertools
from random import Random

import coincidences
import pytest
from flint import acb

from hypufunc._proof import routes
from hypufunc._proof.balls import ROUGH, precision

PARAMETERS = {
    "plain": (7.3, -11.6, 4.45),
    "complex": (7.3 + 2j, -11.6 - 1j, -4.45 + 3j),
    "both gaps whole": (7.5, -11.5, 3),
    "both gaps whole and negative": (12.25, 3.25, 6.5),
    "gaps 0": (2.25, 2.25, 4.5),
    "gaps 1": (1.25, 2.25, 4.5),
    "integers": (3, 9, 5),
    "polynomial": (-6, 9, 5),
    "Euler's polynomial": (6.5, 1.25, 2.5),
    "next to a pole": (3.3, 40.5, -17 + 1e-30j),
}


@pytest.mark.parametrize("z", [0.3, -2.5, 1.4, 0.55 + 0.2j, 0.4 - 0.9j, 3 + 2j])
@pytest.mark.parametrize("kind", PARAMETERS)
def test_each_form_of_each_route(kind, z):
    a, b, c, z = map(acb, (*PARAMETERS[kind], z))
    with precision(1000):
        expected = z.hypgeom_2f1(a, b, c)
    with precision(ROUGH):
        candidates = [routes._AboutZero(a, b, c, z), *(routes._Connection(a, b, c, z, x) for x in (True, False))]
    tried = 0
    for route, number in itertools.product(candidates, range(8)):
        sums = {k: routes._cheapest(forms[number : number + 1], -250) for k, forms in route.solutions.items()}
        if all(sums.values()):
            ball = route.ball({k: x._replace(number=number) for k, x in sums.items()})
            assert ball.overlaps(expected)
            assert ball.rel_accuracy_bits() > 100
            tried += 1
    assert tried >= 2


@pytest.mark.parametrize(("degree", "c"), [(70, -70), (70, -71), (70, -200), (1, -1), (2, -2)])
@pytest.mark.parametrize("z", [0.9, -3.0, 0.5 + 0.8j])
def test_a_polynomial_that_ends_before_the_pole_of_c(degree, c, z):
    with precision(1000):
        term = expected = acb(1)
        for n in range(degree):
            term *= acb(n - degree) * (n + 2.5) * z / ((c + n) * (n + 1))
            expected += term
        ball = routes.ball(acb(-degree), acb(2.5), acb(c), acb(z))
    assert ball.overlaps(expected)
    assert ball.rel_accuracy_bits() > 500


def test_coincidences_against_arbs_own_way():
    random = Random(0)
    for _ in range(100):
        a, b, c, z = (acb(complex(x)) for x in coincidences.point(random, 30, 2))
        with precision(1500):
            if z not in (0, 1) and not c.contains_integer():
                ball = routes.ball(a, b, c, z)
                assert ball.overlaps(z.hypgeom_2f1(a, b, c))
                assert ball.rel_accuracy_bits() > 100


@pytest.mark.parametrize(
    ("point", "bits"),
    [
        ((9305.5, 4163.5, -5725.5 + 1e-200j, -1.8 + 0.7j), 8191),
        ((6877.7, 2e-44, 6878.7, -1e12), 191),
        ((600.75, -600.75, 1e-15, 0.5 + 1.4j), 511),
        ((-1500.06, -1500.06, 4e-13, 3.7), 191),
        ((3000.5, -2000.5, 1000.25, 0.5 + 0.86j), 4095),
    ],
)
def test_large_parameters_satisfy_the_differential_equation(point, bits):
    """DLMF 15.10.1, with the derivatives of DLMF 15.5.2."""
    a, b, c, z = map(acb, point)
    with precision(2200):
        shifted = [(a + k, b + k, c + k) for k in range(3)]
    with precision(bits):
        f, first, second = (a.rising(k) * b.rising(k) / c.rising(k) * routes.ball(*shifted[k], z) for k in range(3))
        assert min(x.rel_accuracy_bits() for x in (f, first, second)) > 56
        assert (z * (1 - z) * second + (c - (a + b + 1) * z) * first).overlaps(a * b * f)
