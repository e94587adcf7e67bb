"""The part that every model shares: where the machines stand, under the limits and rules."""

from typing import NamedTuple

import networkx as nx
import numpy as np

from cellgraph.search.exact.model import Model
from cellgraph.search.problem import Ints, Problem
from cellgraph.search.units import fewest_units, most_units


class Placement(NamedTuple):
    """Indices of variables."""

    units: Ints  # [type, cell]
    present: Ints  # [type, cell]; 1 if the cell has a unit of the type
    bought: Ints  # [type]
    moved: Ints  # for each type and cell of today's layout, the units that leave


def add_placement(model: Model, problem: Problem) -> Placement:
    """Add the units of each type in each cell, and every rule that concerns them."""
    shape = types, cells = problem.pinned.shape
    most = np.minimum(most_units(problem), problem.max_machines)
    units = model.variables(shape, most[:, None], problem.pinned, whole=True)

    several = most > 1
    present = units.copy()
    present[several] = flags = model.variables(units[several].shape, 1, whole=True)
    model.require(flags.shape, (1, units[several]), (-1, flags), lower=0)
    model.require(flags.shape, (1, units[several]), (-most[several, None], flags), upper=0)
    # One row for a whole group lets the relaxation see that it needs a cell for each type.
    for group in nx.find_cliques(nx.Graph(problem.apart)):
        model.require((cells,), (1, present[group].T), upper=1)
    for one, other in problem.together:
        model.require((cells,), (1, present[one]), (-1, present[other]), lower=0, upper=0)

    used = model.variables((cells,), 1, whole=True)
    model.require((cells,), (1, units.T), (-problem.max_machines, used), upper=0)
    model.require((cells,), (1, units.T), (-problem.min_machines, used), lower=0)
    model.require((), (1, used), upper=problem.max_cells)

    owned = problem.units
    bought = model.variables((types,), most_units(problem) - owned, whole=True)
    model.require((types,), (1, units), (-1, bought), lower=owned, upper=owned)
    model.require((types,), (1, units), lower=fewest_units(problem))
    model.require((), (1, bought), upper=problem.extra_machines)
    model.require((), (np.nan_to_num(problem.price, posinf=0), bought), upper=problem.budget)

    today = problem.current > 0
    standing = problem.current[today]
    moved = model.variables(standing.shape, standing, whole=True)
    model.require(standing.shape, (1, units[today]), (1, moved), lower=standing)
    if problem.max_moves is not None:
        model.require((), (1, moved), upper=problem.max_moves)
    return Placement(units, present, bought, moved)


def add_shares(model: Model, problem: Problem, placement: Placement, kind: int) -> Ints:
    """Add the share of each operation of one type in each cell, within the units' capacity."""
    usage = problem.usage[problem.type_of == kind]
    shares = model.variables((len(usage), problem.cells), 1, whole=not problem.split_operations)
    model.require(usage.shape, (1, shares), lower=1, upper=1)
    model.require(shares.shape, (1, shares), (-1, placement.present[kind][None]), upper=0)
    model.require((problem.cells,), (usage, shares.T), (-1, placement.units[kind]), upper=0)
    return shares


def minimise_change(model: Model, problem: Problem, placement: Placement) -> None:
    """Make the cost the number of machines bought and, after that, the number moved."""
    model.cost[:] = 0
    model.cost[placement.moved] = 1
    model.cost[placement.bought] = problem.current.sum() + 1
