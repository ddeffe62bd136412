"""A short run of the search in `benchmarks/climb`: no estimate is too low, and no ufunc is wrong."""

import pytest
from climb import spies
from climb.search import climb
from climb.subjects import every_subject

from hypufunc._kernels.frame import Frame

SUBJECTS = {f"{x.name}-{x.function}-{x.field}-{x.length}": x for x in every_subject()}
#: Each kernel for values and for gradients; the other functions and the fields take turns.
CHOSEN = [
    label
    for k, (label, x) in enumerate(SUBJECTS.items())
    if (x.function in ("hyp2f1", "log_hyp2f1_gradient", "by_name") and x.field == (x.function == "by_name"))
    or k % 7 == 0
]


@pytest.mark.parametrize("label", CHOSEN)
def test_no_estimate_is_too_low(label):
    found = climb(SUBJECTS[label], seed=19, rounds=2, checks=1)
    assert found.ratio <= 1, found.point
    assert found.miss <= 1, found.missed


@pytest.mark.parametrize(
    "label", ["conformal_double-hyp2f1-1-1", "tables-hyp2f1_gradient-0-96", "patches-hyp2f1-0-32768"]
)
def test_the_search_finds_an_estimate_that_is_too_low(label, monkeypatch):
    kept_by = spies.kept_by

    def understated(run, view):
        kept = kept_by(run, view)
        for rows in (Frame.error, *Frame.partial_errors.each()):
            view.row(rows)[kept] /= 100
        return kept

    monkeypatch.setattr(spies, "kept_by", understated)
    assert climb(SUBJECTS[label], seed=19, rounds=2, checks=1).ratio > 1
