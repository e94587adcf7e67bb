import pytest
from hypothesis import given, settings

import cellgraph as cg
from tests.search.cases import solvable_cases


@settings(max_examples=15)
@given(solvable_cases())
def test_under_random_rules_a_result_can_be_evaluated_and_started_from(case):
    result = case.solve(time_limit=0.03)
    scored = cg.evaluate(case.plant, result.layout)
    again = case.solve(start=result.layout, time_limit=0)
    assert scored.violations == ()
    assert scored.intercell_flow == pytest.approx(result.intercell_flow, abs=1e-9)
    assert again.intercell_flow <= result.intercell_flow + 1e-9
