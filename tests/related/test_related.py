"""The functions that are reached through F: against Arb, their identities, and their limits."""

import itertools
import math
import pickle

import flint
import numba
import numpy as np
import pytest
from climb import related as search
from climb.arbs_own import FORMULAS, in_a_run, place_of_x, proved
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import assert_close
from scipy import special as sp

from hypufunc import (
    AccuracyWarning,
    hyp2f1,
    hyp2f1_at_one_minus,
    hyp2f1_derivative,
    hyp2f1_regularized,
    hyp2f1_weighted,
)
from hypufunc._related import attempts, in_balls
from hypufunc.special import eval_gegenbauer, eval_jacobi, ferrers_p, ferrers_q, legendre_p, legendre_q, log_betainc

INF, NAN = math.inf, math.nan
each_function = pytest.mark.parametrize("function", FORMULAS, ids=lambda function: function.__name__)


def draw(function, rng, is_complex):
    """Whole, half-whole and nearly whole parameters, and x next to its ends."""

    def parameter(low=-0.3):
        size = rng.choice([3, 12, 150])
        x = rng.uniform(low * size, size)
        x = rng.choice([x, x, round(x), round(x) + 0.5, round(x) + 10 ** rng.uniform(-13, -4)])
        return complex(x, rng.uniform(-size, size)) if is_complex and rng.random() < 0.5 else float(x)

    near = 10 ** rng.uniform(-15, -2)
    x = float(rng.choice([math.cos(rng.uniform(0, math.pi)), near, 1 - near, near - 1]))
    if function is log_betainc:
        return 10 ** rng.uniform(-9, 3), 10 ** rng.uniform(-9, 3), abs(x)
    if function in (legendre_p, legendre_q):
        x = float(rng.choice([1 + near, 1 + 3 * rng.random(), 1 / near]))
    if function in (hyp2f1_weighted, hyp2f1_at_one_minus):
        x = abs(x)
    if is_complex or function is legendre_q:
        x = complex(*rng.uniform(-3, 3, 2)) if rng.random() < 0.6 else complex(x)
    point = [parameter(0 if "eval" in function.__name__ else -0.3), *(parameter() for _ in range(function.nin - 2))]
    point.insert(place_of_x(function), x)
    return tuple(point)


def cases(function, is_complex, count):
    rng = np.random.default_rng([31, is_complex, *function.__name__.encode()])
    found = [(point, proved(function, *point)) for point in (draw(function, rng, is_complex) for _ in range(count))]
    found = [(point, true) for point, true in found if true is not None]
    assert len(found) > 0.7 * count
    return found


@pytest.mark.parametrize("is_complex", [False, True])
@each_function
def test_alone_in_a_run_and_among_others(function, is_complex):
    found = cases(function, is_complex, 60)
    for point, true in found:
        assert_close([function(*point), in_a_run(function, point, 40)], true)
    points, true = zip(*found, strict=True)
    assert_close(function(*map(np.array, zip(*points, strict=True))), true)


@each_function
def test_the_last_resort_alone(function):
    formulas, place = attempts.FORMULAS[function.__name__], place_of_x(function)
    for point, true in cases(function, False, 12) + cases(function, True, 12):
        given, x = (*point[:place], *point[place + 1 :]), point[place]
        answer = in_balls.answer(formulas, given, complex(x), False, function is log_betainc)
        if function is log_betainc:
            high, low = answer.value.real, answer.low.real
            found = np.log1p(high - 1 + low) if high > 0.5 else np.log(high)
            assert_close(found + answer.exponent * math.log(2), true)
        elif abs(answer.exponent) < 1000:
            assert_close(answer.value * 2.0**answer.exponent, true)


@pytest.mark.parametrize(
    ("function", "parameters"),
    [(ferrers_p, (27.3, 2)), (ferrers_q, (27.3, 0.6)), (eval_jacobi, (40, 1.5, 0.7)), (eval_gegenbauer, (17.3, 1.7))],
)
def test_a_long_run_whose_arguments_are_rounded(function, parameters):
    x = np.cos(np.linspace(0.001, 3.14, 6000))
    found = function(*parameters, x)
    # Where the rounding of (1 − x)/2 matters most: next to the zeros and the ends.
    chosen = [0, -1, *np.flatnonzero(found[1:] * found[:-1] < 0), *range(0, 6000, 150)]
    assert_close(found[chosen], [proved(function, *parameters, x[k]) for k in chosen])


@pytest.mark.parametrize("function", [ferrers_p, ferrers_q])
def test_the_floats_next_to_a_zero(function):
    x = np.linspace(0.1, 0.9, 9)
    first = np.flatnonzero(np.diff(np.sign(function(7.3, 0.6, x))))[0]
    low, high = x[first : first + 2]
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if function(7.3, 0.6, middle) * function(7.3, 0.6, low) > 0 else (low, middle)
    assert_close(function(7.3, 0.6, [low, high]), [proved(function, 7.3, 0.6, x) for x in (low, high)])


@pytest.mark.parametrize("zero", [0.0, -0.0])
@pytest.mark.parametrize("x", [-3, -0.4, 0, 0.4, 3])
@pytest.mark.parametrize("function", [f for f in FORMULAS if f is not log_betainc], ids=lambda f: f.__name__)
def test_the_sign_of_a_zero_picks_the_side(function, x, zero):
    point = [1.3, 0.6, 2.2, -0.7, 0.3][: function.nin - 1]
    point.insert(place_of_x(function), complex(x or 0.25 * (function.__name__[0] == "h"), zero))
    assert_close(function(*point), proved(function, *point))


@pytest.mark.parametrize("function", [ferrers_p, ferrers_q, legendre_p, legendre_q])
def test_whole_and_half_whole_degrees_and_orders(function):
    """Where Γ(ν + μ + 1) has a pole, Q is its limit in ν or else inf."""
    halves = np.arange(-7, 8) / 2
    for nu, mu, x in itertools.product(halves, halves[2:-2], [0.3 + 0j, 1.7 + 0.4j]):
        true, found = proved(function, nu, mu, x, step=2.0**-300), function(nu, mu, x)
        if abs(true) > 1e60:
            assert found == INF
        else:
            assert abs(found - true) <= 1e-13 * abs(true) + 1e-80


def test_a_whole_degree_gives_the_polynomial_at_every_parameter():
    """By the sums 18.5.7 and 18.5.10 of DLMF, in which nothing is divided by a parameter."""
    x, halves = 0.3, np.arange(-10, 3) / 2
    for n, alpha in itertools.product(range(6), halves):
        terms = [
            (-1) ** k * sp.poch(alpha, n - k) * (2 * x) ** (n - 2 * k) / math.factorial(k) / math.factorial(n - 2 * k)
            for k in range(n // 2 + 1)
        ]
        assert abs(eval_gegenbauer(n, alpha, x) - sum(terms)) <= 1e-14 * sum(map(abs, terms))
        for beta in (-4, -1, 0.5):
            terms = [
                math.prod(n + alpha + beta + 1 + j for j in range(k))
                * math.prod(alpha + j + 1 for j in range(k, n))
                * ((x - 1) / 2) ** k
                / (math.factorial(k) * math.factorial(n - k))
                for k in range(n + 1)
            ]
            assert abs(eval_jacobi(n, alpha, beta, x) - sum(terms)) <= 1e-14 * sum(map(abs, terms))


@pytest.mark.parametrize(
    ("function", "point", "limit"),
    [
        (ferrers_p, (2.2, 0, 1), 1),
        (ferrers_p, (2.2, 2, 1), 0),
        (ferrers_p, (2.2, 0.5, 1), INF),
        (ferrers_p, (2.2, 1.5, 1), -INF),
        (ferrers_p, (3, 0, -1), -1),
        (ferrers_p, (3, 2, -1), 0),
        (ferrers_p, (2.2, 0, -1), -INF),
        (ferrers_p, (3, 0, 0), 0),
        (ferrers_p, (1, 0, 1e-200), 1e-200),
        (ferrers_q, (2.2, 0, 1), INF),
        (ferrers_q, (2.2, 1, 1), -INF),
        (ferrers_q, (2.2, 0.5, 1), 0),
        (ferrers_q, (2, 0, -1), -INF),
        (ferrers_q, (0.5, 0, -1), -math.pi / 2),
        (ferrers_q, (2.5, 2, -1), 0),
        (ferrers_q, (2.5, -0.3, -1), proved(ferrers_q, 2.5, -0.3, -1 + 1e-9).real * INF),
        (ferrers_q, (2, 0, 0), 0),
        (legendre_p, (3, 2, 1), 0),
        (legendre_p, (2.2, 0, 1), 1),
        (legendre_p, (2.2, 0.5, 1), INF),
        (legendre_p, (2.2, 1, INF), INF),
        (legendre_p, (-0.5 + 2j, 0, INF), 0),
        (legendre_p, (0, 0, INF), 1),
        (legendre_q, (2.2, 0, 1), INF),
        (legendre_q, (2.2, 1, 1), -INF),
        (legendre_q, (0, 0, -1), -INF),
        (legendre_q, (2.2, 1, INF), 0),
        (legendre_q, (-1, 1, INF), -1),
        (legendre_q, (0, 0, 1e200), 1e-200),
        (eval_jacobi, (3, 1, 2, 1), 4),
        (eval_jacobi, (3, 1, 2, -1), -10),
        (eval_jacobi, (3, 1, -1, -1), 0),
        (eval_jacobi, (3, 1, 2, -INF), -INF),
        (eval_jacobi, (5, 0.3, 0.3, 0), 0),
        (eval_jacobi, (-1, 0, 0, 0.3), 0),
        (eval_gegenbauer, (3, 1, 1), 4),
        (eval_gegenbauer, (3, 1.7, 0), 0),
        (eval_gegenbauer, (2.5, 1, -1), INF * np.sign(math.sin(3.5 * math.pi))),
        (hyp2f1_weighted, (1, 1, 2, 0, 0, 3), 1),
        (hyp2f1_weighted, (1, 1, 2, 0, -0.5, 3), INF),
        (hyp2f1_weighted, (1, 1, 2, 1, 3, 1e-9), 0),
        (hyp2f1_weighted, (2.5, 1, 1, 1, 3, 2.5), 1),
        (hyp2f1_weighted, (2.5, 1, 1, -INF, 0, 2.5), 1),
        (hyp2f1_weighted, (1, 1, -2, 0.5, 1, 1), INF),
        (hyp2f1_at_one_minus, (1, 1, 3, 0), 2),
        (hyp2f1_at_one_minus, (1, 1, 2, 0), INF),
        (hyp2f1_at_one_minus, (1, 1, 2, INF), 0),
        (hyp2f1_at_one_minus, (1, 1, -2, 1), hyp2f1(1, 1, -2, 0)),
    ],
)
def test_the_ends(function, point, limit):
    found = function(*point)
    assert found == limit or abs(found - limit) <= 1e-13 * abs(limit) < INF


def test_ordinary_points_need_no_last_resort(monkeypatch):
    """Exact zeros, the ends of a grid, and parameters whose sums need double-double in both parts."""
    monkeypatch.setattr(in_balls, "answer", lambda *given: pytest.fail(f"Arb was asked for {given[1:3]}"))
    x = np.linspace(-1, 1, 5)
    assert not ferrers_p(1, 2, x[1:]).any()
    assert not eval_gegenbauer(2.5, 0, x).any()
    assert_close(ferrers_p(3, 2, x), 15 * x * (1 - x * x))
    point = 7.3 + 0.1j, 1.5 + 2.7j, 0.7 - 1e-3j, 0.3
    assert_close(eval_jacobi(*point), proved(eval_jacobi, *point))


@pytest.mark.parametrize("tiny", [1e-20, -1e-120, 1e-240j, 1e-280])
def test_a_tiny_step_from_a_pole_of_a_weight(tiny):
    points = {
        ferrers_p: [(tiny, 1, 0.3), (2, 3 + 1j * abs(tiny), 0.3)],
        legendre_q: [(-1 + 1j * abs(tiny), 0, 1.7 + 0j), (tiny, -1, 1.7 + 0j)],
        eval_gegenbauer: [(3, tiny, 0.3), (2.5, tiny, 0.3)],
    }
    for function, point in ((f, point) for f, own in points.items() for point in own):
        assert_close(function(*point), proved(function, *point))
    for a, b, c in (tiny, 2.5, -2), (1.5, 2.5, tiny), (tiny, tiny, -3 + 1j * abs(tiny)):
        with flint.ctx.workprec(4000):
            a_, b_, c_, z = map(flint.acb, (a, b, c, 0.3))
            true = [z.hypgeom_2f1(a_, b_, c_, regularized=True), z.hypgeom_2f1(a_ + 1, b_ + 1, c_ + 1) * a_ * b_ / c_]
        assert_close(hyp2f1_regularized(a, b, c, 0.3), complex(true[0]))
        assert_close(hyp2f1_derivative(a, b, c, 0.3, 1), complex(true[1]) if c != -2 else INF)


def test_an_end_with_no_limit_is_refused():
    with pytest.warns(AccuracyWarning, match=r"ferrers_p\(1.5, 2j, \(1\+0j\)\) is nan: it oscillates"):
        assert np.isnan(ferrers_p(1.5, 2j, 1))


def test_real_input_gives_nan_only_where_the_value_is_not_real():
    not_real = [ferrers_p(2, 1, 3), ferrers_q(1, 0, 3), legendre_p(2, 1, 0.5), legendre_q(1, 0.3, 2)]
    not_real += [eval_jacobi(2.5, 1, 1, -3), hyp2f1_weighted(1, 1, 2, -1, 0.5, 0), hyp2f1_at_one_minus(1, 1, 2, -1)]
    assert np.isnan(not_real).all()
    real = [ferrers_p(2, 2, 3), legendre_p(2, 1, -3), legendre_q(0, 0, -3), hyp2f1_weighted(0.5, 1, 1, 3, 0, 0.5)]
    assert_close(real, [-24, 9 * math.sqrt(8), math.atanh(-1 / 3), 1])


@each_function
def test_nan_gives_nan_with_no_warning(function):
    for place in range(function.nin):
        assert np.isnan(function(*(NAN if k == place else 0.5 for k in range(function.nin))))


@pytest.mark.parametrize("shapes", list(itertools.product([-1, 0, 2, INF], repeat=2)))
def test_log_betainc_at_the_edges_of_its_domain(shapes):
    x = np.array([-0.5, 0, 0.5, 1, 1.5])
    with np.errstate(divide="ignore"):
        expected = np.log(sp.betainc(*shapes, x))
    if {0, INF} & set(shapes) and np.isnan(expected).all() and not np.isnan(log_betainc(*shapes, 0.5)):
        pytest.skip("SciPy before 1.15 has no limits there")
    np.testing.assert_allclose(log_betainc(*shapes, x), expected, rtol=1e-13)


@pytest.mark.parametrize("a", [1e-30, 1e-5, 3.5, 1e5, 1e9])
def test_log_betainc_against_its_closed_forms(a):
    x = np.array([1e-300, 1e-9, 0.3, 1 - 1e-9])
    assert_close(log_betainc(a, 1, x), a * np.log(x))
    assert_close(log_betainc(a, a, 0.5), -math.log(2))


degrees = st.floats(0.6, 60) | st.integers(1, 60).map(float) | st.integers(1, 60).map(lambda n: n - 0.5)
orders = st.sampled_from([-2, -0.5, 0, 0.25, 1, 1.5, 3])


def on_grid(x):
    """So that x ± 1 is exact."""
    return round(x * 2**30) / 2**30


def assert_sum_vanishes(*terms):
    assert abs(sum(terms)) <= 3e-13 * sum(map(abs, terms))


@settings(max_examples=60)
@given(degrees.map(on_grid), orders, st.floats(-0.999, 0.999))
def test_wronskians(nu, mu, x):
    """DLMF 14.2.5 and 14.2.11."""
    nu += 3
    ratio = sp.poch(nu - mu + 2, 2 * mu - 1)
    terms = ferrers_p(nu + 1, mu, x) * ferrers_q(nu, mu, x), -ferrers_p(nu, mu, x) * ferrers_q(nu + 1, mu, x)
    assert_sum_vanishes(*terms, -ratio)
    y = complex(2 + x)
    terms = legendre_p(nu + 1, mu, y) * legendre_q(nu, mu, y), -legendre_p(nu, mu, y) * legendre_q(nu + 1, mu, y)
    assert_sum_vanishes(*terms, -ratio * np.exp(1j * np.pi * mu))


@settings(max_examples=60)
@given(degrees.map(on_grid), orders, st.floats(-0.999, 0.999))
def test_recurrences_in_the_degree(nu, mu, x):
    """DLMF 14.10.3, 18.9.1 and 8.17.13."""
    nu += 3
    three = nu + np.arange(3)
    for function, y in (ferrers_p, x), (ferrers_q, x), (legendre_p, 2 + x), (legendre_q, complex(2 + x)):
        assert_sum_vanishes(*function(three, mu, y) * [nu + mu + 1, -(2 * nu + 3) * y, nu - mu + 2])
    assert_sum_vanishes(*eval_gegenbauer(three, mu, x) * [nu + 2 * mu, -2 * (nu + 1 + mu) * x, nu + 2])
    # DLMF 18.9.3
    assert_sum_vanishes(*eval_jacobi([nu, nu, nu - 1], [mu, mu - 1, mu], [0.25, 1.25, 1.25], x) * [1, -1, -1])
    b = mu + 3
    assert_sum_vanishes(*np.exp(log_betainc([nu, nu + 1, nu], [b, b, b + 1], 0.5 + x / 4)) * [nu + b, -nu, -b])


@each_function
def test_a_short_search_finds_no_miss(function):
    judged, worst = search.climb(function, function is legendre_q, seed=0, rounds=2)
    assert judged > 10
    assert worst.error <= 1e-13, worst


def test_inside_numba_and_in_a_pickle():
    @numba.njit
    def both(x):
        return ferrers_q(2.2, 1.1, x) + hyp2f1_weighted(1.0, 1.0, 2.0, x, 2.0, 0.5)

    x = np.array([0.1, 0.4])
    expected = ferrers_q(2.2, 1.1, x) + hyp2f1_weighted(1, 1, 2, x, 2, 0.5)
    assert_close([*both(x), both(0.1)], [*expected, expected[0]])
    assert [pickle.loads(pickle.dumps(function)) for function in FORMULAS] == list(FORMULAS)


def test_types_follow_the_input():
    assert [ferrers_p(*[kind(0.5)] * 3).dtype for kind in (np.float32, np.complex64, float)] == ["f", "F", "d"]
    with pytest.raises(TypeError, match="log_betainc"):
        log_betainc(1, 1, 0.5j)
