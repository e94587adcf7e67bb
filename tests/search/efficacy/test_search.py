from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.queries.facts import part_operations
from cellgraph.search.efficacy.allocation import efficacy_of
from cellgraph.search.efficacy.kernels.annealing import anneal
from cellgraph.search.efficacy.kernels.state import new_state
from cellgraph.search.efficacy.matrix import even_grouping, read_matrix
from cellgraph.search.efficacy.trials import run_trial
from cellgraph.search.from_graph import read_problem
from tests.plants import matrix_plant, plants

GO_ON = np.zeros(1, np.int64)


def greatest_efficacy(columns, machines, cells, size):
    """Try every cell for every machine and every part."""
    best = None
    for machine_cells in product(range(cells), repeat=machines):
        used = set(machine_cells)
        if used != set(range(len(used))) or max(map(machine_cells.count, used)) > size:
            continue
        for homes in product(used, repeat=len(columns)):
            if set(homes) == used:
                pairs = zip(columns, homes, strict=True)
                inside = sum(machine_cells[m] == home for column, home in pairs for m in column)
                voids = sum(map(machine_cells.count, homes)) - inside
                best = max(best or 0, Fraction(inside, sum(map(len, columns)) + voids))
    return best


@given(
    st.lists(st.sets(st.integers(0, 3), min_size=1), min_size=2, max_size=5),
    st.none() | st.integers(2, 3),
    st.none() | st.integers(1, 3),
    st.integers(0, 9),
)
def test_a_tiny_matrix_gets_the_efficacy_that_enumeration_finds(columns, cells, size, seed):
    plant, best = matrix_plant(columns, 4), greatest_efficacy(columns, 4, cells or 4, size or 4)
    options = {"objective": "efficacy", "cells": cells, "max_machines": size, "seed": seed}
    if best is None:
        with pytest.raises(cg.InfeasibleError, match="Raise --"):
            cg.solve(plant, **options)
        return
    result = cg.solve(plant, jobs=1, **options)
    ones, exceptions, voids, _ = cg.grouping_quality(result.layout)
    assert Fraction(ones - exceptions, ones + voids) == best
    assert result.proven_optimal == (best == 1)


def matrix_of(plant, size=None):
    count = len(cg.machines(plant))
    problem = read_problem(plant, count, size or count, cg.Rules(), routed=False)
    return read_matrix(problem, part_operations(plant).values()).matrix


@given(plants(max_types=5, max_parts=6), st.integers(0, 99))
def test_hot_moves_keep_the_counts_and_give_each_cell_a_machine_and_a_part(plant, seed):
    matrix = matrix_of(plant)
    matrix = matrix._replace(max_machines=-(-matrix.max_machines // matrix.max_cells) + seed % 3)
    state = new_state(matrix, matrix.max_cells, seed)
    anneal(state, even_grouping(matrix, matrix.min_cells), 30, 5.0, 5.0, GO_ON)

    unit_cell, home = state.units["cell"], state.parts["cell"]
    assert set(unit_cell) == set(home)
    assert np.bincount(unit_cell).max() <= matrix.max_machines
    units, work = np.zeros(state.slots.shape, int), np.zeros(state.slots.shape)
    np.add.at(units, (matrix.type_of_unit, unit_cell), 1)
    np.add.at(work, (matrix.type, home[matrix.part]), matrix.work)
    assert (state.slots["units"] == units).all()
    assert state.slots["work"] == pytest.approx(work, abs=1e-9)
    assert state.run["inside"] == np.count_nonzero(units[matrix.type, home[matrix.part]])
    assert state.run["area"] == np.count_nonzero(units[:, home])
    overflows = (units > 0) & (work > units * matrix.ceiling[:, None] + 1e-9)
    assert (state.run["overflows"] > 0) == overflows.any()


def test_the_kernels_figure_is_exact_on_a_plain_matrix():
    random = np.random.default_rng(1)
    matrix = matrix_of(matrix_plant([random.choice(12, 3, replace=False) for _ in range(20)], 12))
    incumbent = None
    for seed in range(20):
        estimate, incumbent = run_trial(matrix, incumbent, 3, seed, GO_ON)
        assert estimate == efficacy_of(matrix, incumbent)
        assert set(incumbent.unit_cell) == set(incumbent.part_cell) == set(range(incumbent.cells))
