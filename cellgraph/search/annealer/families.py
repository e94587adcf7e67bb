"""Part families: routes grouped by the machine types that they visit.

A family is a distribution over types, and a route is a sample from one family's distribution.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from cellgraph.compiled.jit import entry_point, inlined
from cellgraph.compiled.kernels import Records
from cellgraph.compiled.kernels.random_numbers import SEEDS, uniform
from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.search.annealer.kernels.state import RUN
from cellgraph.search.problem import NO_MACHINE, Problem

# The first and last temperatures. At 1, a route's family is drawn by its true likelihood.
HOT, COLD = 2.0, 0.7
# The routes are first sorted into more families than are needed, by a factor in this range.
LEAST_SURPLUS, MOST_SURPLUS = 1.2, 2.0
# After merging, the routes are sorted again in this many times fewer sweeps.
RESORTING = 4
# Visits credited to every type in every family, so that one stray step does not rule it out.
PRIOR = 0.2
# A family whose log-odds are this far below the best is not drawn.
NEGLIGIBLE = 10


class Families(NamedTuple):
    """Routes, and the families that they are being sorted into."""

    starts: Ints  # [route + 1], into `types`
    types: Ints  # the type of each step
    family: Ints  # [route]
    visits: Floats  # [type, family]
    totals: Floats  # [family]
    log_visits: Floats  # with the prior added
    log_totals: Floats
    scores: Floats  # [family]


def cluster_routes(
    problem: Problem, route_of: Ints, count: int, sweeps: int, rng: np.random.Generator, stop: Ints
) -> Ints:
    """Return one of `count` families for each route, given each row's route.

    Sorting into too many families and merging the closest avoids the usual trap, where two
    families share one cell and a third is spread over two.
    """
    steps = np.flatnonzero(problem.type_of != NO_MACHINE)
    steps = steps[np.argsort(route_of[steps], kind="stable")]
    lengths, types = np.bincount(route_of[steps]), problem.type_of[steps]
    starts = np.concatenate([[0], np.cumsum(lengths)])
    run = np.zeros(1, RUN)
    run["random"] = rng.integers(SEEDS)

    def sort(family: Ints, count: int, sweeps: int, hot: float) -> Floats:
        """Sort the routes in place, and return the visits by type and family."""
        visits = np.zeros((len(problem.types), count))
        np.add.at(visits, (types, np.repeat(family, lengths)), 1)
        totals = visits.sum(axis=0)
        logs = np.log(visits + PRIOR), np.log(totals + PRIOR * len(visits))
        families = Families(starts, types, family, visits, totals, *logs, np.zeros(count))
        _sort_routes(families, run, sweeps, hot, COLD, stop)
        return visits

    many = int(count * rng.uniform(LEAST_SURPLUS, MOST_SURPLUS))
    family = rng.integers(many, size=len(lengths))
    visits = sort(family, many, sweeps, HOT)
    if stop[0]:
        return family % count
    loads = np.bincount(family[route_of], problem.usage, many).astype(float)
    family = _merge(visits, loads, count, problem.max_machines)[family]
    sort(family, count, 1 + sweeps // RESORTING, 1.0)
    return family


def _merge(visits: Floats, loads: Floats, count: int, room: int) -> Ints:
    """Join the most alike families until `count` are left; return each one's new number."""
    totals, label = visits.sum(axis=0), np.arange(len(loads))

    def log_ratio(one: Floats, other: Floats, prior: float) -> Floats:
        together = gammaln(one + other + prior) + gammaln(prior)
        return together - gammaln(one + prior) - gammaln(other + prior)

    def losses(family: int) -> Floats:
        """The log-likelihood lost by joining each family, and the visits that would not fit."""
        seen = visits[visits[:, family] > 0]
        loss = log_ratio(totals, totals[[family]], PRIOR * len(visits))
        loss -= log_ratio(seen, seen[:, [family]], PRIOR).sum(axis=0)
        load = loads + loads[family]
        loss += np.maximum(load - room, 0) / np.maximum(load, 1) * (totals + totals[family])
        return np.where((label == np.arange(len(label))) & (label != family), loss, np.inf)

    table = np.array([losses(family) for family in range(len(label))])
    for _ in range(len(loads) - count):
        kept, gone = divmod(int(np.argmin(table)), len(loads))
        for column in (visits.T, totals, loads):
            column[kept] += column[gone]
        label[label == gone] = kept
        table[gone] = table[:, gone] = np.inf
        table[kept] = table[:, kept] = losses(kept)
    return np.unique(label, return_inverse=True)[1]


@entry_point
def _sort_routes(
    families: Families, runs: Records, sweeps: int, hot: float, cold: float, stop: Ints
) -> None:
    """Gibbs-sample each route's family, cooling from `hot` to `cold`."""
    run, scores = runs[0], families.scores
    for sweep in range(sweeps):
        temperature = hot * (cold / hot) ** ((sweep + 1) / sweeps)
        for route in range(len(families.family)):
            if stop[0]:
                return
            first, end = families.starts[route], families.starts[route + 1]
            _count(families, route, -1.0)
            for family in range(len(scores)):
                scores[family] = (first - end) * families.log_totals[family]
            for step in range(first, end):
                machine_type = families.types[step]
                for family in range(len(scores)):
                    scores[family] += families.log_visits[machine_type, family]
            best, total = -math.inf, 0.0
            for family in range(len(scores)):
                best = max(best, scores[family])
            for family in range(len(scores)):
                gap = (scores[family] - best) / temperature
                if gap > -NEGLIGIBLE:
                    weight = math.exp(gap)
                    total += weight
                    if uniform(run) * total <= weight:
                        families.family[route] = family
            _count(families, route, 1.0)


@inlined
def _count(families: Families, route: int, sign: float) -> None:
    family = families.family[route]
    for step in range(families.starts[route], families.starts[route + 1]):
        machine_type = families.types[step]
        families.visits[machine_type, family] += sign
        visits = families.visits[machine_type, family]
        families.log_visits[machine_type, family] = math.log(visits + PRIOR)
        families.totals[family] += sign
    families.log_totals[family] = math.log(families.totals[family] + PRIOR * len(families.visits))
