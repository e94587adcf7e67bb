"""The parts that every model shares: where the machines stand, and what work they get."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cellgraph.model.rules.base import Placement, TypeWork
from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.model.rules.max_load import MaxLoad
from cellgraph.search.exact.model import Model
from cellgraph.search.problem import MARGIN_IF_WHOLE, Problem
from cellgraph.search.shares import Entry

# Less work than this, in machines, is a solver's rounding.
NOISE = 1e-8


class Shares(NamedTuple):
    """The variables for the work on a group of types."""

    choices: Ints
    of_choices: Ints  # [choice, cell]
    rows: Ints
    of_rows: Ints  # [row, cell]


def add_placement(model: Model, problem: Problem) -> Placement:
    """Add the units of each type in each cell, and every rule that concerns them."""
    shape = types, cells = problem.pinned.shape
    most = np.minimum(problem.most_units, problem.max_machines)
    units = model.variables(shape, most[:, None], problem.pinned, whole=True)

    several = most > 1
    present = units.copy()
    present[several] = flags = model.variables(units[several].shape, 1, whole=True)
    model.require(flags.shape, (1, units[several]), (-1, flags), lower=0)
    model.require(flags.shape, (1, units[several]), (-most[several, None], flags), upper=0)

    used = model.variables((cells,), 1, whole=True)
    model.require((cells,), (1, units.T), (-problem.max_machines, used), upper=0)
    model.require((cells,), (1, units.T), (-1, used), lower=0)
    model.require((), (1, used), upper=problem.max_cells)

    owned = problem.units
    bought = model.variables((types,), problem.most_units - owned, whole=True)
    model.require((types,), (1, units), (-1, bought), lower=owned, upper=owned)
    model.require((types,), (1, units), lower=problem.fewest_units)

    today = problem.current > 0
    standing = problem.current[today]
    moved = model.variables(standing.shape, standing, whole=True)
    model.require(standing.shape, (1, units[today]), (1, moved), lower=standing)

    placement = Placement(units, present, used, bought, moved)
    for rule in problem.rules:
        rule.constrain(model, problem, placement)
    return placement


def add_shares(model: Model, problem: Problem, placement: Placement, group: int) -> Shares:
    """Add the shares of the work on one of the `type_groups`, within what the units may do."""
    kinds, all_choices = np.flatnonzero(problem.type_groups == group), problem.choices
    choices = np.flatnonzero(np.isin(all_choices.type, kinds))
    rows, row_of = np.unique(all_choices.row[choices], return_inverse=True)
    type_of, usage = all_choices.type[choices], all_choices.usage[choices]

    of_choices = model.variables((len(choices), problem.cells), 1)
    # The usual choices come first, and where there is no other, they are the rows' shares too.
    of_rows = of_choices[: len(rows)].copy()
    for row in np.flatnonzero(problem.is_flexible[rows]):
        of_rows[row] = model.variables((problem.cells,), 1)
        terms = (1, of_choices[row_of == row].T), (-1, of_rows[row])
        model.require((problem.cells,), *terms, lower=0, upper=0)
    model.whole[of_rows[problem.whole_types[problem.type_of[rows]]]] = True
    model.require(rows.shape, (1, of_rows), lower=1, upper=1)
    model.require(of_choices.shape, (1, of_choices), (-1, placement.present[type_of]), upper=0)

    # `max_load` depends on the number of units: take the looser of those owned and those needed.
    owned = problem.rule(MaxLoad).load_range(problem, problem.units, problem.usual_work)
    needed = problem.rule(MaxLoad).load_range(problem, problem.fewest_units, problem.usual_work)
    ceiling = np.maximum(owned.ceiling, needed.ceiling) + MARGIN_IF_WHOLE * problem.whole_types
    for kind in kinds.tolist():
        work = usage[type_of == kind], of_choices[type_of == kind].T
        model.require((problem.cells,), work, (-ceiling[kind], placement.units[kind]), upper=0)
        if problem.load_rules:
            most = int(problem.most_units[kind])
            by_cell = model.variables((problem.cells,), most + 1)
            model.require((problem.cells,), work, (-1, by_cell), lower=0, upper=0)
            total = float(problem.usual_work[kind]) if len(kinds) == 1 else None
            on_type = TypeWork(kind, by_cell, total, most, min(most, problem.max_machines))
            for rule in problem.load_rules:
                rule.constrain_work(model, problem, placement, on_type)
    return Shares(choices, of_choices, rows, of_rows)


def read_shares(problem: Problem, choices: Ints, shares: Floats, units: Ints) -> list[Entry]:
    """Return a solver's shares of some rows' choices, by cell, without its rounding."""
    row, type_of, usage = problem.choices.take(choices)
    noise: NDArray[np.bool_] = shares * np.maximum(usage, 1)[:, None] < NOISE
    shares = np.where(noise | (units[type_of] == 0), 0, shares)
    shares /= np.bincount(row, shares.sum(axis=1))[row, None]
    return [(choices[at], cell, shares[at, cell]) for at, cell in np.argwhere(shares).tolist()]


def minimise_change(model: Model, problem: Problem, placement: Placement) -> None:
    """Make the cost the number of machines bought and, after that, the number moved."""
    model.cost[:] = 0
    model.cost[placement.moved] = 1
    model.cost[placement.bought] = problem.current.sum() + 1
