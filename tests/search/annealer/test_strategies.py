import pytest

import cellgraph as cg
from cellgraph.search.annealer.strategies import ON_LONG_ROUTES, USUAL, strategy_for
from tests.search.cases import Case


@pytest.mark.parametrize(("steps", "strategy"), [(8, USUAL), (40, ON_LONG_ROUTES)])
def test_the_strategy_goes_by_the_length_of_the_routes(steps, strategy):
    builder = cg.PlantBuilder()
    for part in range(80 // steps):
        builder.route(f"P{part}", [(f"T{step % 5}", 0.1) for step in range(steps)])
    assert strategy_for(Case(builder.build(), 3, 5).problem()) == strategy
