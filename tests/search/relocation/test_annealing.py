import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph import sample
from cellgraph.model.floor.hall import stored_floor
from cellgraph.model.floor.positions import POSITION
from cellgraph.queries.loads import load_ranges
from cellgraph.queries.travel import TravelFacts
from cellgraph.search import relocation
from cellgraph.search.from_graph import read_problem
from cellgraph.search.relocation.plan import RelocationPlan
from cellgraph.search.relocation.problem import RelocationProblem
from cellgraph.studies.steps.arranging import reallocate


@pytest.fixture(scope="module")
def today():
    relocation.prepare()
    plant, files = cg.read_plant(sample.PLANT), {"current": sample.TODAY, "floor": sample.FLOOR}
    return cg.evaluate(plant, sample.TODAY, rules={"max_moves": 5}, time_limit=0, **files).layout


@settings(max_examples=8)
@given(st.integers(0, 2**62), st.sampled_from([0.1, 10.0, 1000.0]))
def test_a_random_walk_keeps_the_rules_and_its_running_figures_true(today, seed, temperature):
    limits = read_problem(today, 5, 9, cg.Rules(), routed=False)
    request = relocation.Request(today, stored_floor(today), 5, load_ranges(today), limits, ())
    plan = RelocationPlan(RelocationProblem(request))
    plan.run["random"] = seed
    plan.anneal(temperature, 2e6, np.zeros(1, np.int64))
    assert plan.moved and plan.score[:2] == (0, 0)
    assert plan.score == pytest.approx(plan.copy().measure(), rel=1e-3)

    layout, proposal = today.copy(), plan.proposal()
    for machine, place in proposal.positions.items():
        layout.nodes[machine].update(zip(POSITION, place, strict=True))
        if machine in proposal.cells:
            layout.nodes[machine]["cell"] = proposal.cells[machine]
    reallocate(layout, proposal.shares)
    facts = TravelFacts(layout)
    assert not cg.violations(layout, cells=5, max_machines=9) and not facts.unreachable
    assert len(cg.moved_machines(layout)) == len(plan.moved)
    # The search's paths are never too short, and only seldom a little too long.
    assert 1 - 1e-6 < plan.travel * plan.problem.work.unit / facts.total_path_travel < 1.03
