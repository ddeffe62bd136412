"""A short run of the search in `benchmarks/climb`: no estimate is too low, and no ufunc is wrong."""

import zlib

import numpy as np
import pytest
from climb import whole_calls
from climb.search import climb
from climb.subjects import every_subject

from hypufunc._kernels.frame import Frame
from hypufunc._routing import judging, watching

SUBJECTS = {f"{x.name}-{x.function}-{x.field}-{x.length}": x for x in every_subject()}
#: Each kernel for values and for gradients; the other functions and the fields take turns.
CHOSEN = [
    label
    for label, x in SUBJECTS.items()
    if (x.function in ("hyp2f1", "log_hyp2f1_gradient", "by_name") and x.field == (x.function == "by_name"))
    or zlib.crc32(label.encode()) % 7 == 0
]


@pytest.mark.parametrize("label", CHOSEN)
def test_no_estimate_is_too_low(label):
    found = climb(SUBJECTS[label], seed=19, rounds=2, checks=1)
    assert found.judged > 0
    assert found.ratio <= 1, found.point
    assert found.miss <= 1, found.missed


@pytest.mark.parametrize(("function", "field"), [("hyp2f1", 0), ("hyp2f1", 2), ("log_hyp2f1", 1)])
def test_no_whole_call_is_wrong(function, field):
    found = whole_calls.climb(function, field, seed=19, rounds=2, brood=24)
    assert found.judged > 20
    assert found.miss <= 1, found.point


#: Where roundings line up, or a low part is all that is left of a factor.
DELICATE = {
    "any_degree_wide-hyp2f1_derivative-0-1": (14 - 2e-15, -124.66029247103444, -26 + 1.4e-14, -0.4308989551631461),
    "polynomial_wide-seed-0-1": (-1.0000008510589247, -1102, 1050.5538699215265, 1.1243373080490154e-13),
    "connection_wide-seed-0-1": (-1.1710856274107738e-16, 7, -3.1392777363117743e-09, 0.7267681151131808),
    "conformal_double-hyp2f1-1-1": (
        *(-17.09467907209176, -0.024184778908251603, -0.4249303375208153),
        -3.2073960047260197 + 0.4436908963304079j,
    ),
    "connection_double-hyp2f1_derivative-1-1": (
        *(-3.000000005283188, -0.9278535745830011, 29.240532390554),
        1243.5595778339136 + 3.9780283156840577j,
    ),
    "maclaurin_double-hyp2f1_regularized-1-1": (
        *(-0.4123525317086823, 0.80825491267392, 0.1752949365826354),
        0.41615226869977284 - 0.021661676377267024j,
    ),
}


@pytest.mark.parametrize("label", DELICATE)
def test_the_estimate_holds_at_a_delicate_point(label):
    sample = SUBJECTS[label].sample(np.array([[*DELICATE[label], 0]] * 20, complex))
    assert judging.ratios(sample.results, judging.by_arb(sample.problems, False), False).max() <= 1


@pytest.mark.parametrize(
    "label", ["conformal_double-hyp2f1-1-1", "tables-hyp2f1_gradient-0-96", "patches-hyp2f1-0-32768"]
)
def test_the_search_finds_an_estimate_that_is_too_low(label, monkeypatch):
    kept_by = watching.kept_by

    def understated(run, view):
        kept = kept_by(run, view)
        for rows in (Frame.error, *Frame.partial_errors.each()):
            view.row(rows)[kept] /= 100
        return kept

    monkeypatch.setattr(watching, "kept_by", understated)
    assert climb(SUBJECTS[label], seed=19, rounds=2, checks=1).ratio > 1
