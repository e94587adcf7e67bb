"""Small plants under random rules, and their best layouts by enumeration."""

import json
import math
from dataclasses import dataclass, field
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import reject
from hypothesis import strategies as st
from scipy.optimize import linprog

import cellgraph as cg
from cellgraph.model.graph import machines_by_type, usage_by_type
from cellgraph.search.exact import proof
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.from_graph import read_problem
from cellgraph.search.plans import write_plan
from tests.plants import limits, plants


@dataclass
class Case:
    plant: nx.DiGraph
    cells: int
    max_machines: int
    rules: cg.Rules = field(default_factory=cg.Rules)
    today: dict = field(default_factory=dict)
    flow_model: str = "proportional"

    def graph(self):
        G = self.plant.copy()
        nx.set_node_attributes(G, self.today, "previous_cell")
        for name in self.rules.shared:
            nx.set_node_attributes(G, dict.fromkeys(machines_by_type(G)[name], 1), "shared")
        return G

    def problem(self):
        routed = self.flow_model == "routed"
        return read_problem(self.graph(), self.cells, self.max_machines, self.rules, routed)

    def solve(self, **options):
        current = None
        if self.today:
            current = self.plant.subgraph(self.today).copy()
            nx.set_node_attributes(current, self.today, "cell")
        limits = {"cells": self.cells, "max_machines": self.max_machines}
        options |= {"flow_model": self.flow_model, "rules": self.rules, "current": current}
        return cg.solve(self.plant, **limits, **options)

    def layout(self, plan):
        G = self.graph()
        write_plan(G, self.problem(), plan)
        return G

    def violations(self, layout):
        limits = {"cells": self.cells, "max_machines": self.max_machines}
        return cg.violations(layout, rules=self.rules, **limits)

    def checked_cut(self, plan):
        layout = self.layout(plan)
        assert self.violations(layout) == []
        return cg.intercell_flow(layout, self.flow_model)


@st.composite
def visit_plants(draw, max_types=4, max_parts=3):
    builder = cg.PlantBuilder()
    for part in range(draw(st.integers(1, max_parts))):
        for kind in draw(st.sets(st.integers(0, max_types - 1), min_size=1)):
            builder.operation(f"P{part}:T{kind}", f"T{kind}", part=f"P{part}", visits=1)
    return builder.machines("T0", draw(st.integers(1, 2))).build()


@st.composite
def flexible_plants(draw, plants=plants()):  # noqa: B008
    """Plants in which some operations have alternatives, and a type may be a unit short."""
    plant = draw(plants)
    types, usage = sorted(machines_by_type(plant)), st.sampled_from([0.0, 0.2, 0.5, 0.9])
    for operation in cg.operations(plant):
        others = draw(st.dictionaries(st.sampled_from(types), usage, max_size=2))
        others.pop(plant.nodes[operation]["machine_type"], None)
        if others:
            plant.nodes[operation]["alternatives"] = json.dumps(others)
    *kept, last = machines_by_type(plant)[types[0]]
    if kept and draw(st.booleans()):
        plant.remove_node(last)
    return plant


@st.composite
def cases(draw, plants=plants() | flexible_plants() | visit_plants(), split=st.booleans()):  # noqa: B008
    """Plants with limits that have room for them, and rules that may well conflict."""
    plant = draw(plants.filter(lambda plant: len(cg.machines(plant)) > 2 and cg.total_flow(plant)))
    size = draw(limits(plant).filter(lambda size: size["cells"] > 1))
    types, cell = sorted(machines_by_type(plant)), st.integers(1, size["cells"])
    choices = {
        "min_machines": st.integers(2, 3),
        "pin": st.dictionaries(
            st.sampled_from(types), st.lists(cell, min_size=1, max_size=2), max_size=2
        ),
        "extra_machines": st.integers(1, 2),
        "budget": st.integers(1, 4),
        "max_moves": st.integers(0, 2),
        "max_load": st.sampled_from([0.5, 0.85])
        | st.dictionaries(st.sampled_from(types), st.just(0.6)),
        "balance": st.sampled_from([0, 0.05, 0.2]),
    }
    if len(types) > 1:
        pair = st.lists(st.sampled_from(types), min_size=2, max_size=2, unique=True)
        choices |= {"apart": st.tuples(pair), "together": st.tuples(pair)}
    keys = draw(st.lists(st.sampled_from(sorted(choices)), max_size=3, unique=True))
    rules = {key: draw(choices[key]) for key in keys}
    if "budget" in rules:
        rules["price"] = draw(
            st.dictionaries(st.sampled_from(types), st.integers(1, 3), min_size=1)
        )
    today = {}
    if "max_moves" in rules:
        today = {machine: draw(st.integers(1, size["cells"] + 1)) for machine in cg.machines(plant)}
    return Case(
        plant,
        rules=cg.Rules(split_operations=draw(split), **rules),
        today=today,
        flow_model=draw(st.sampled_from(["proportional", "routed"])),
        **size,
    )


@st.composite
def solvable_cases(draw, cases=cases()):  # noqa: B008
    case = draw(cases)
    try:
        feasible_plan(case.problem())
    except cg.InfeasibleError:
        reject()
    return case


def optimum(case):
    """Return the exact method's plan, from this process: a child for each would be slow."""
    problem = case.problem()
    plan, news = feasible_plan(problem), []
    if problem.cut(plan) > 1e-12:
        proof.improve(news.append, problem, plan, math.inf)
        plan = next((found for found, _, _ in reversed(news) if found is not None), plan)
        _, bound, finished = news[-1]
        assert finished
        assert bound == pytest.approx(problem.cut(plan), rel=proof.CLOSED_GAP, abs=1e-6)
    return plan


def placements(case):
    """Yield every table of units by type and cell that keeps the limits and rules on placing."""
    problem, rules = case.problem(), case.rules
    counts = list(product(range(case.max_machines + 1), repeat=problem.cells))
    extra = (rules.extra_machines or 0) if rules.budget is None else rules.extra_machines or 9
    options = [[row for row in counts if 0 <= sum(row) - owned <= extra] for owned in problem.units]
    for units in map(np.array, product(*options)):
        sizes = [size for size in units.sum(axis=0) if size]
        if len(sizes) > case.cells or max(sizes) > case.max_machines:
            continue
        of = dict(zip(problem.types, units, strict=True))
        bought = np.repeat(problem.types, units.sum(axis=1) - problem.units)
        spent = sum(rules.price.get(name, math.inf) for name in bought)
        moves = np.maximum(problem.current - units, 0).sum()
        if (
            min(sizes) >= rules.min_machines
            and all(
                of[name][c - 1] >= cells.count(c)
                for name, cells in rules.pin.items()
                for c in cells
            )
            and len(bought) <= extra
            and (rules.budget is None or spent <= rules.budget)
            and not any((of[a] * of[b]).any() for a, b in rules.apart)
            and all(((of[a] > 0) == (of[b] > 0)).all() for a, b in rules.together)
            and (rules.max_moves is None or moves <= rules.max_moves)
        ):
            yield units


def can_allocate(case, units, cell_of=None):
    """Tell, by a linear program of its own, whether the work fits; in these cells, if given."""
    problem, steps = case.problem(), [case.plant.nodes[o] for o in cg.operations(case.plant)]
    shares = [
        (step, problem.types.index(name), cell, usage)
        for step, data in enumerate(steps)
        for name, usage in usage_by_type(data).items()
        for cell in np.flatnonzero(units[problem.types.index(name)])
        if cell_of is None or cell == cell_of[step]
    ]
    work, sums = np.zeros((*units.shape, len(shares))), np.zeros((len(steps), len(shares)))
    for at, (step, kind, cell, usage) in enumerate(shares):
        work[kind, cell, at], sums[step, at] = usage, 1
    if not sums.any(axis=1).all():
        return False
    stated, totals = case.rules.max_load or 1, units.sum(axis=1)
    rows, limits = [], []
    for kind, name in enumerate(problem.types):
        usual = sum(data["usage"] for data in steps if data["machine_type"] == name) / totals[kind]
        most = max(stated.get(name, 1) if isinstance(stated, dict) else stated, min(usual, 1))
        above = work[kind] - np.outer(units[kind], work[kind].sum(axis=0) / totals[kind])
        band = units[kind] * (1 if case.rules.balance is None else case.rules.balance)
        rows += [*work[kind], *above, *-above]
        limits += [*(units[kind] * most), *band, *band]
    return linprog(np.zeros(len(shares)), rows, limits, sums, np.ones(len(steps))).success


def least_whole_cut(case):
    """Return the least cut with every operation in one cell; infinite if that is impossible."""
    problem = case.problem()
    rows, steps = len(problem.type_of), len(problem.operations)
    where = np.indices((problem.cells,) * rows).reshape(rows, -1).T
    cuts = (where[:, problem.tail] != where[:, problem.head]) @ problem.flow
    # The work that only one type can do rules out most assignments without a program.
    work = np.zeros((len(where), len(problem.types), problem.cells))
    for row in np.flatnonzero(~problem.is_flexible[:steps]):
        work[np.arange(len(where)), problem.type_of[row], where[:, row]] += (
            problem.usage[row] + 1e-12
        )
    candidates = [
        (cuts[at], at, units)
        for units in placements(case)
        for at in np.flatnonzero((work <= units * (1 + 1e-9)).all(axis=(1, 2)))
    ]
    candidates.sort(key=lambda candidate: candidate[0])
    return next(
        (cut for cut, at, units in candidates if can_allocate(case, units, where[at])), math.inf
    )


def tiny_plants():
    routes = plants(max_types=3, max_parts=2, max_steps=3)
    return routes | flexible_plants(routes) | visit_plants(max_types=3, max_parts=2)
