"""Small plants under random rules, and their best layouts by enumeration."""

import math
from dataclasses import dataclass, field
from itertools import product

import networkx as nx
import numpy as np
import pytest
from hypothesis import reject
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.graph import machines_by_type
from cellgraph.search.exact import proof
from cellgraph.search.feasible import feasible_plan
from cellgraph.search.plans import write_plan
from cellgraph.search.problem import read_problem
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
def cases(draw, plants=plants() | visit_plants(), split=st.booleans()):  # noqa: B008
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
        proof.improve(news.append, problem, problem.cut(plan), math.inf)
        plan = next((found for found, _, _ in reversed(news) if found is not None), plan)
        _, bound, finished = news[-1]
        assert finished
        assert bound == pytest.approx(problem.cut(plan), rel=proof.CLOSED_GAP, abs=1e-6)
    return plan


def placements(problem):
    """Yield every table of units by type and cell that keeps the limits and rules."""
    counts = list(product(range(problem.max_machines + 1), repeat=problem.cells))
    options = [
        [row for row in counts if max(owned, load - 1e-9) <= sum(row) <= owned + extra]
        for owned, load in zip(problem.units, problem.type_loads, strict=True)
        for extra in [problem.extra_machines]
    ]
    for units in map(np.array, product(*options)):
        sizes = [size for size in units.sum(axis=0) if size]
        if len(sizes) > problem.max_cells or max(sizes) > problem.max_machines:
            continue
        prices = np.repeat(problem.price, units.sum(axis=1) - problem.units)
        moves = np.maximum(problem.current - units, 0).sum()
        if (
            min(sizes) >= problem.min_machines
            and (units >= problem.pinned).all()
            and len(prices) <= problem.extra_machines
            and prices.sum() <= problem.budget
            and not any((units[a] * units[b]).any() for a, b in problem.apart)
            and all(((units[a] > 0) == (units[b] > 0)).all() for a, b in problem.together)
            and (problem.max_moves is None or moves <= problem.max_moves)
        ):
            yield units


def least_whole_cut(problem):
    """Return the least cut with every operation in one cell; infinite if that is impossible."""
    rows, steps = len(problem.type_of), len(problem.operations)
    where = np.indices((problem.cells,) * rows).reshape(rows, -1).T
    cuts = (where[:, problem.tail] != where[:, problem.head]) @ problem.flow
    work = np.zeros((len(where), len(problem.types), problem.cells))
    for row in range(steps):
        work[np.arange(len(where)), problem.type_of[row], where[:, row]] += (
            problem.usage[row] + 1e-12
        )
    fitting = (cuts[(work <= units * (1 + 1e-9)).all(axis=(1, 2))] for units in placements(problem))
    return min((found.min() for found in fitting if len(found)), default=math.inf)


def tiny_plants():
    return plants(max_types=3, max_parts=2, max_steps=3) | visit_plants(max_types=3, max_parts=2)
