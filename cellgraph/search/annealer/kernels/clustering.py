"""Grouping routes into families by the machine types that they visit.

A family is a distribution over types, and a route is a sample from one family's distribution.
"""

import math
from typing import NamedTuple

from cellgraph.model.rules.inventory import Floats, Ints
from cellgraph.search.jit import entry_point, inlined
from cellgraph.search.kernels.chance import uniform
from cellgraph.search.kernels.records import Records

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


@inlined
def _count(families: Families, route: int, sign: float) -> None:
    family = families.family[route]
    for step in range(families.starts[route], families.starts[route + 1]):
        machine_type = families.types[step]
        families.visits[machine_type, family] += sign
        families.log_visits[machine_type, family] = math.log(
            families.visits[machine_type, family] + PRIOR
        )
        families.totals[family] += sign
    families.log_totals[family] = math.log(families.totals[family] + PRIOR * len(families.visits))


@entry_point
def sort_routes(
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
