from itertools import permutations

import numpy as np
import pytest

import cellgraph as cg
from cellgraph.search.from_graph import read_problem
from cellgraph.search.plans import numbered, read_plan
from tests.plants import lay_out, small_plant


def cells_after_numbering(first, second, rules):
    plant = small_plant()
    problem = read_problem(plant, 4, 2, rules, False)
    layout = lay_out(plant, {"Saw#1": first, "Lathe#1": first, "Mill#1": second, "Drill#1": second})
    plan = numbered(problem, read_plan(problem, layout))
    assert problem.cut(plan) == 10
    return (np.argmax(plan.units, axis=1) + 1).tolist()


@pytest.mark.parametrize("numbers", list(permutations([1, 3, 4], 2)))
def test_one_grouping_always_gets_the_same_lowest_numbers(numbers):
    assert cells_after_numbering(*numbers, cg.Rules()) == [1, 1, 2, 2]


def test_a_pin_fixes_its_cell_and_the_others_take_the_lowest_numbers():
    assert cells_after_numbering(1, 4, cg.Rules(pin={"Saw": 3})) == [3, 3, 1, 1]
