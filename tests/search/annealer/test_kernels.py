"""The kernels' running totals, against figures worked out afresh from the graph."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.search.annealer.kernels.adjusting import repair_loads
from cellgraph.search.annealer.kernels.annealing import anneal
from cellgraph.search.annealer.kernels.state import Stage
from cellgraph.search.annealer.kernels.totals import feasible_cost
from cellgraph.search.annealer.states import TieBreakers, new_state, saved_plan, set_costs
from cellgraph.search.feasible import feasible_plan
from tests.search.cases import Case, cases, solvable_cases

GO_ON = np.zeros(1, np.int64)
EVERY_MOVE = Stage(
    effort=1, hot=1e9, cold=1e9, ticks=1,
    machines=0.3, rerouting=0.2, fetching=0.5, splitting=0.3, fractions=0.3,
    focusing=0.3, swapping=0.5, by_flow=True,
)  # fmt: skip
seeds = st.integers(0, 2**32)


def run(state, **settings):
    anneal(state, EVERY_MOVE._replace(**settings).scaled(1, 1), GO_ON)


def cut_on_the_graph(case, plan):
    """The graph puts each part that has `visits` in its best home, and the search need not."""
    problem = case.problem()
    if len(problem.usage) > len(problem.operations):
        return problem.cut(plan)
    return cg.intercell_flow(case.layout(plan), case.flow_model)


@given(solvable_cases(), seeds)
def test_the_incremental_cost_of_a_move_is_the_change_in_the_graphs_cut(case, seed):
    problem = case.problem()
    state = new_state(problem, feasible_plan(problem), seed)
    for machines, rerouting in [(1, 0), (0, 1), (0, 0), (0, 0)] * 3:
        set_costs(state, 0, 0, TieBreakers(), 1)  # so that only flow counts
        before = cut_on_the_graph(case, saved_plan(problem, state))
        run(state, effort=1, machines=machines, rerouting=rerouting)  # one move
        after = cut_on_the_graph(case, saved_plan(problem, state))
        assert state.run["delta"].item() == pytest.approx(after - before, abs=1e-7)
        run(state, effort=200)


@given(solvable_cases(), seeds, st.sampled_from([1e-3, 3.0, 1e9]))
def test_moves_and_their_undoing_keep_every_invariant(case, seed, temperature):
    problem = case.problem()
    state = new_state(problem, feasible_plan(problem), seed)
    run(state, effort=20_000, ticks=5, hot=temperature, cold=temperature)
    plan = saved_plan(problem, state)
    afresh = new_state(problem, plan)

    assert problem.row_shares(plan).sum(axis=1) == pytest.approx(1)
    assert (plan.units >= problem.pinned).all()
    assert (state.slots["units"][state.slots["rows"] > 0] > 0).all()
    assert state.choice_shares == pytest.approx(afresh.choice_shares)
    assert state.split_shares == pytest.approx(afresh.split_shares)
    kept = {
        "rows": ["cell", "pieces"],
        "slots": ["rows", "load", "units", "floor", "ceiling"],
        "types": ["units", "work"],
        "cells": ["size", "violations"],
        "run": ["cells_used", "bought", "moved", "spent"],
    }
    for table, fields in kept.items():
        for field in fields:
            ours, theirs = getattr(state, table)[field], getattr(afresh, table)[field]
            assert ours == pytest.approx(theirs, abs=1e-9), (table, field)


@given(solvable_cases(cases(split=st.just(True))), seeds)
def test_loads_of_one_type_can_always_be_repaired_and_the_verdict_matches_the_graphs(case, seed):
    problem = case.problem()
    state = new_state(problem, feasible_plan(problem), seed)
    run(state, effort=2000)
    repair_loads(state, GO_ON)
    plan = saved_plan(problem, state)
    faults = case.violations(case.layout(plan))
    assert problem.has_alternatives or not [
        fault for fault in faults if " load" in fault or "overloaded" in fault
    ]
    expected = np.inf if faults else cut_on_the_graph(case, plan)
    assert feasible_cost(state) == pytest.approx(expected, abs=1e-7)


def whole_cost(problem, state, ties):
    """Work out afresh what the kernels add up, with each penalty at 1."""
    plan = saved_plan(problem, state)
    work, units = problem.slot_work(plan), plan.units
    floor, ceiling = problem.load_range(units.sum(axis=1), work.sum(axis=1))
    excess = np.maximum(work - units * ceiling[:, None], 0) + np.maximum(
        units * floor[:, None] - work, 0
    )
    off_usual = plan.shares[len(problem.usage) :].sum(axis=1)
    alternative = off_usual @ np.maximum(problem.usage, 1)[problem.alternatives.row]
    peak = (work**3 / np.maximum(units, 1) ** 2).sum()
    return problem.cut(plan) + excess.sum() + ties.alternative * alternative + ties.peak * peak


@given(solvable_cases(), seeds)
def test_the_incremental_cost_of_a_move_includes_its_loads_and_tie_breakers(case, seed):
    problem, ties = case.problem(), TieBreakers(alternative=0.3, peak=0.7)
    state = new_state(problem, feasible_plan(problem), seed)
    for machines, rerouting in [(1, 0), (0, 1), (0, 0), (0, 0)] * 3:
        set_costs(state, 0, 0, ties, 1)
        state.slots["penalty"] = 1
        before = whole_cost(problem, state, ties)
        run(state, effort=1, machines=machines, rerouting=rerouting)  # one move
        change = whole_cost(problem, state, ties) - before
        assert state.run["delta"].item() == pytest.approx(change, abs=1e-7)
        run(state, effort=200)


@pytest.mark.parametrize(("by_flow", "least", "most"), [(False, 0.4, 0.6), (True, 0.9, 1)])
def test_heavy_routes_get_most_moves_where_turns_go_by_flow(by_flow, least, most):
    builder = cg.PlantBuilder()
    builder.machines("Lathe", 2)
    for part, flow in (("Heavy", 1000), ("Light", 1)):
        builder.route(part, [("Lathe", 0.01)] * 10, flow)
    problem = Case(builder.build(), 2, 1).problem()
    state, changed = new_state(problem, feasible_plan(problem)), np.zeros(20)
    for _ in range(2000):
        before = state.rows["cell"].copy()
        run(state, machines=0, rerouting=0, fetching=0, focusing=0, ejecting=0, by_flow=by_flow)
        changed += before != state.rows["cell"]
    is_heavy = [operation.startswith("Heavy") for operation in problem.operations]
    assert least <= changed[is_heavy].sum() / changed.sum() <= most
