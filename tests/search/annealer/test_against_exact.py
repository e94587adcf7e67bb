"""The default search on small plants with random rules, judged by the exact method."""

import pytest
from hypothesis import example, given, settings

import cellgraph as cg
from tests.search.cases import Case, optimum, solvable_cases


def visits_with_a_cell_to_fill():
    """A part's home is no machine, so it must not be bought to make up a cell's size."""
    builder = cg.PlantBuilder()
    for part, types in enumerate(["CB", "CAB", "BC", "CBA"]):
        for name in types:
            builder.operation(f"P{part}:{name}", name, part=f"P{part}", visits=1)
    return Case(builder.build(), 3, 2, cg.Rules(min_machines=2, extra_machines=1))


@settings(max_examples=40)
@example(visits_with_a_cell_to_fill())
@given(solvable_cases())
def test_the_search_keeps_every_rule_and_finds_the_optimum(case):
    result = case.solve()
    least = case.checked_cut(optimum(case))
    assert cg.violations(result.layout) == []
    assert result.lower_bound <= least + 1e-6
    assert result.intercell_flow == pytest.approx(least, rel=1e-4, abs=1e-6)
