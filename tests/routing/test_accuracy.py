import mpmath
import numpy as np
import pytest
from reference import (
    ABC,
    CORNER,
    KINDS,
    assert_close,
    assert_within_error,
    draw,
    every_way,
    on_plane,
    point_of,
    proved,
    reference,
    rows_of,
    true,
)

from hypufunc import Method, evaluate, hyp2f1, regions
from hypufunc._kernels import reduced
from hypufunc._routing import watching
from hypufunc._routing.preferences import NEAR_ZERO_RATE
from hypufunc._tables import layout

REPORTED = rows_of("reported.csv")


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_input(kind):
    inputs = draw(kind, sets=12, points=5)
    expected = true(*inputs)
    for values in every_way(hyp2f1, *inputs):
        assert_close(values, expected)


@pytest.mark.parametrize("row", REPORTED, ids=lambda row: f"{row['a']},{row['b']},{row['c']},{row['z']}")
def test_inputs_from_bug_reports(row):
    a, b, c, z = point_of(row)
    assert_close([hyp2f1(a, b, c, z), *hyp2f1(a, b, c, np.full(64, z))], complex(row["value"]))


@pytest.mark.parametrize("abc", [ABC, (1.3, 2, 4), (1, 2, 3), (0.5, 0.5, 1), (-7.5, 12.25, 0.3), (2j, 1 - 1j, 0.5)])
def test_the_exceptional_points(abc):
    for values in every_way(hyp2f1, *np.reshape(abc, (3, 1, 1)), z := np.array([[CORNER, CORNER.conjugate()]])):
        assert_close(values, true(*abc, z))


def level_curve(rate, angles):
    w = rate * np.exp(1j * angles)
    return 4 * w / (1 + w) ** 2


ANGLES = np.linspace(0.1, 6.2, 10)
BORDERS = {
    "about 0, scattered": lambda side: level_curve(NEAR_ZERO_RATE * side, ANGLES),
    "about 0, tables": lambda side: level_curve(layout.REACH_ABOUT_ZERO * side, ANGLES),
    "about 1 and about infinity": lambda side: 1 + side * np.exp(1j * np.linspace(-1.5, 1.5, 10)),
}


@pytest.mark.parametrize("border", BORDERS)
@pytest.mark.parametrize("abc", [ABC, (1, 2, 3), (-2.6, 3.3, -0.4)])
def test_both_sides_of_each_border(border, abc):
    z = np.array([BORDERS[border](side) for side in (1 - 1e-12, 1, 1 + 1e-12)]).reshape(1, -1)
    for values in every_way(hyp2f1, *np.reshape(abc, (3, 1, 1)), z):
        assert_close(values, proved(*abc, z))


@pytest.mark.parametrize(
    ("border", "copies"), [("about 0, scattered", 1), ("about 0, tables", 9), ("about 1 and about infinity", 9)]
)
def test_those_are_the_borders(border, copies):
    inside, outside = (
        evaluate(0.3, 0.6, 1.4, np.tile(BORDERS[border](side), copies)).method for side in (0.999, 1.001)
    )
    assert (inside != outside).all()


@pytest.mark.parametrize("gap", [1e-9, 1e-6, 1 / 256, 1 / 16, 1 / 4])
def test_both_sides_of_each_distance_from_an_integer(gap):
    epsilon = gap * np.array([[-1.001], [-0.999], [0.999], [1.001]])
    inputs = (0.7 + 0 * epsilon, 2.7 + epsilon, 4.4 + 2 * epsilon, np.tile([1.3 + 0.4j, -7 + 2j, 2.5 - 1j], (4, 1)))
    for values in every_way(hyp2f1, *inputs):
        assert_close(values, true(*inputs))


def test_where_the_conformal_series_cancels_in_float64():
    rng = np.random.default_rng(5)
    inputs = *(rng.uniform(-10, 10, (3, 12_000))), CORNER + 0.3 + on_plane(rng, 12_000) / 10
    result = evaluate(*inputs)
    served = np.argsort(result.terms)[-10:]
    assert_close(result.value[served], proved(*(x[served] for x in inputs)))


def test_next_to_a_zero():
    with mpmath.workdps(40):
        root = float(mpmath.findroot(lambda x: mpmath.hyp2f1(-2.5, 3.3, 1.1, x), 0.15))
    z = root + np.spacing(root) * np.arange(-20, 21)
    assert_close(hyp2f1(-2.5, 3.3, 1.1, z), true(-2.5, 3.3, 1.1, z))


def test_the_roots_of_a_legendre_polynomial():
    z = (1 - np.polynomial.legendre.leggauss(200)[0][::9]) / 2
    assert_close(hyp2f1(-200, 201, 1, z), reference(lambda x: mpmath.legendre(200, 1 - 2 * mpmath.mpf(x)), 200)(z))
    assert hyp2f1(-201, 202, 1, 0.5) == 0


@pytest.mark.parametrize("z", [1e-300, -1e300, 1e300j, -1.7e308, 5e-324, 1 + 1e-300j, 1 - 1e-16])
def test_z_of_any_size(z):
    assert_close(hyp2f1(0.25, 0.6, 1.3, z), true(0.25, 0.6, 1.3, z))


@pytest.mark.parametrize(
    "point",
    [
        (746.2, 8.6e-273, -879.9999999999999, 0.3958 + 0.5418j),
        (-650.7 + 154.8j, -366.1, 4.0, 0.11 + 0.9j),
        (341.3, -379.75, 1000, 1.9 * CORNER),
        (
            14.290294118080126 - 17.249933371828895j,
            16.629097956370373 - 14.904510189742464j,
            -16.046974164905656 + 0.15866789753632204j,
            0.8111858157054184 - 2.1759341154348277j,
        ),
        (1000, 999.5, 1000.25, -3.0),
        (-1000, 1000, -999.5, 0.3 - 0.2j),
    ],
)
def test_parameters_up_to_a_thousand(point):
    assert_close(hyp2f1(*point), proved(*point))


@pytest.mark.parametrize(
    "abc", [(290.5, -179.75 + 1e-200j, 2.2), (-310.2, 1e-150, 3.5), (200j, 180 - 250j, 4 + 1e-120j)], ids=str
)
def test_the_last_resort_at_the_exceptional_point(abc):
    with watching.closed(watching.slots_of(reduced.REDUCTION)):
        result = evaluate(*abc, CORNER)
    assert result.method == Method.ARB
    assert_close([result.value, hyp2f1(*abc, CORNER)], proved(*abc, CORNER))


@pytest.mark.parametrize("a", [3e5 + 0.3, 2e7 + 0.7])
def test_one_huge_parameter(a):
    """Against Euler's integral (DLMF 15.6.1), after t = x^2/a."""

    def integral(z):
        def integrand(x):
            return 2 * (1 - x * x / a) * (1 - z * x * x / a) ** -a / mpmath.sqrt(a)

        return mpmath.quad(integrand, mpmath.linspace(0, 14 / mpmath.sqrt(-z), 15)) / mpmath.beta(0.5, 2)

    assert_close(hyp2f1(a, 0.5, 2.5, -a / 50), reference(integral, 40)(-a / 50))


def test_overflow_keeps_its_sign_and_underflow_is_zero():
    assert list(hyp2f1(900.5, 800.5, [0.5, -0.5], 0.9)) == [np.inf, -np.inf]
    assert hyp2f1(800.5, 700.25, 900.5, -1e6) == 0
    assert_close(hyp2f1(1, 1, 1, -1.7e308), 1 / 1.7e308)  # subnormal


@pytest.mark.parametrize("size", [5, 25])
@pytest.mark.parametrize("shape", [(400, 1), (8, 50)], ids=["scattered", "runs"])
def test_errors_are_not_underestimated(size, shape):
    rng = np.random.default_rng(3)
    inputs = *rng.uniform(-size, size, (3, shape[0], 1)), on_plane(rng, 400).reshape(shape)
    expected = proved(*inputs)
    for rtol in (1e-3, 1e-9, 1e-13, 1e-15):
        result = evaluate(*inputs, rtol=rtol)
        assert_within_error(result.value, result.error, expected)
        assert (result.error <= rtol * abs(result.value)).all()


def test_the_error_counts_slopes_that_cancel_among_gamma_factors_near_their_zeros():
    rng = np.random.default_rng(6)
    offsets = rng.choice([-1, 1], (3, 60_000)) * 10 ** rng.uniform(-5, -1.3, (3, 60_000))
    inputs = *(rng.integers(-4, 2, (3, 60_000)) + offsets), 1 + on_plane(rng, 60_000) / 3
    usual, tight = evaluate(*inputs), evaluate(*inputs, rtol=1e-15)
    assert (abs(usual.value - tight.value) <= usual.error + tight.error).all()


@pytest.mark.parametrize(
    "point",
    [
        (-0.9909506530664667, -1.9984120314760119, -2.000056234082833, 1.0394589038549926 + 0.19019736132859516j),
        (0.0004003722712967505, -0.04348703287141168, -1.9999855954382195, 1.3266241904120917 + 1.507579677456101j),
        (1.0, -2.000016887785238, -17.999999999999996, -2.772040219490531 - 0.5246239467856165j),
    ],
)
def test_all_three_parameters_next_to_integers(point):
    result = evaluate(*point)
    assert abs(result.value - proved(*point)) <= result.error <= 1e-13 * abs(result.value)


def test_the_conformal_series_about_zero_is_used_inside_its_rate():
    z = on_plane(np.random.default_rng(4), 5000)
    methods = np.ravel([evaluate(0.3, 0.6, 1.4, x).method for x in z.reshape(5, -1)])  # too short for patches
    is_direct = np.isin(methods, [Method.CONFORMAL, Method.MACLAURIN])
    assert (is_direct == regions.mask("conformal", z, layout.REACH_ABOUT_ZERO)).all()
