"""The ladder's lines, and the codes that they report."""

import pytest
from reference import assert_close, proved

from hypufunc import Method, evaluate
from hypufunc._routing import ladder, preferences

LINES = [line for stage in ladder.STAGES for line in stage.lines]


def test_validity_and_preference_come_from_different_files():
    rules = [rule for line in LINES for rule in (line.is_preferred, line.gate) if rule]
    assert {rule.__module__ for rule in rules} == {preferences.__name__}
    assert [line.kernel.name for line in LINES if "_routing" in line.is_valid.__module__] == []


@pytest.mark.parametrize(
    ("point", "method", "code"),
    [
        ((30.3, 40.1, -20.3, 0.4), Method.LONG_SERIES, 25),
        ((-90.3, 91.3, 1, 0.3), Method.ANY_DEGREE, 26),
        ((40.2, 50.1, -30.7, -9), Method.LONG_CONNECTION, 27),
    ],
)
def test_a_method_reports_its_own_code(point, method, code):
    result = evaluate(*([x] * 20 for x in point))
    assert set(result.method) == {method} == {code}
    assert_close(result.value[0], proved(*point))
