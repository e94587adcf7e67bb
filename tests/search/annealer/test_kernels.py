"""The kernels' running accounts, against figures worked out afresh from the graph."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.search.annealer.kernels.annealing import anneal
from cellgraph.search.annealer.kernels.stage import Stage
from cellgraph.search.annealer.kernels.state import new_state, saved_plan
from cellgraph.search.annealer.kernels.totals import feasible_cut, recount, remove_overloads
from cellgraph.search.feasible import feasible_plan
from tests.search.cases import cases, solvable_cases

GO_ON = np.zeros(1, np.int64)
EVERY_MOVE = Stage(
    work=1, hot=1e9, cold=1e9, ticks=1,
    machines=0.3, rerouting=0.2, fetching=0.5, splitting=0.3, fractions=0.3,
)  # fmt: skip
seeds = st.integers(0, 2**32)


def counted(problem, plan, seed=0):
    state = new_state(problem, plan)
    recount(state)
    state.run["random"] = seed
    return state


def run(state, **settings):
    anneal(state, Stage(*map(float, EVERY_MOVE._replace(**settings))), GO_ON)


def cut_on_the_graph(case, plan):
    """The graph puts each part that has `visits` in its best home, and the search need not."""
    problem = case.problem()
    if len(problem.usage) > len(problem.operations):
        return problem.cut(plan)
    return cg.intercell_flow(case.layout(plan), case.flow_model)


@given(solvable_cases(), seeds)
def test_the_incremental_cost_of_a_move_is_the_change_in_the_graphs_cut(case, seed):
    problem = case.problem()
    state = counted(problem, feasible_plan(problem), seed)
    for machines, rerouting in [(1, 0), (0, 1), (0, 0), (0, 0)] * 3:
        for priced in (state.slots, state.cells, state.run):
            priced["price"] = 0  # so that only flow counts
        before = cut_on_the_graph(case, saved_plan(state))
        run(state, work=1, machines=machines, rerouting=rerouting)  # one move
        after = cut_on_the_graph(case, saved_plan(state))
        assert state.run["delta"].item() == pytest.approx(after - before, abs=1e-7)
        run(state, work=200)


@given(solvable_cases(), seeds, st.sampled_from([1e-3, 3.0, 1e9]))
def test_moves_and_their_undoing_keep_every_invariant(case, seed, temperature):
    problem = case.problem()
    state = counted(problem, feasible_plan(problem), seed)
    run(state, work=20_000, ticks=5, hot=temperature, cold=temperature)
    plan = saved_plan(state)
    afresh = counted(problem, plan)

    assert plan.shares.sum(axis=1) == pytest.approx(1)
    assert (plan.units >= problem.pinned).all()
    assert (state.slots["units"][state.slots["rows"] > 0] > 0).all()
    assert state.split_shares == pytest.approx(afresh.split_shares)
    kept = {
        "rows": ["home", "pieces"],
        "slots": ["rows", "load", "units"],
        "types": ["units"],
        "cells": ["size", "breaches"],
        "run": ["cells_used", "bought", "moved", "spent"],
    }
    for table, fields in kept.items():
        for field in fields:
            ours, theirs = getattr(state, table)[field], getattr(afresh, table)[field]
            assert ours == pytest.approx(theirs, abs=1e-9), (table, field)


@given(solvable_cases(cases(split=st.just(True))), seeds)
def test_overloads_can_always_be_removed_and_the_verdict_matches_the_graphs(case, seed):
    problem = case.problem()
    state = counted(problem, feasible_plan(problem), seed)
    run(state, work=2000)
    remove_overloads(state, GO_ON)
    plan = saved_plan(state)
    faults = case.violations(case.layout(plan))
    assert not [fault for fault in faults if "overloaded" in fault]
    expected = np.inf if faults else cut_on_the_graph(case, plan)
    assert feasible_cut(state) == pytest.approx(expected, abs=1e-7)
