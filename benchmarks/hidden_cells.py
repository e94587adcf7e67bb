"""Plants that are generated around a hidden layout, so that a good one is known to exist.

Each part belongs to one hidden cell, and a share of its steps stray to any cell. A seed gives the
same plant every time.
"""

from collections import Counter
from random import Random
from typing import NamedTuple

import networkx as nx

from cellgraph import PlantBuilder

MINUTES_OF_A_MACHINE = 120_000
BATCH_SIZE = 10


class HiddenCells(NamedTuple):
    """What to generate. The plant has `cells * size` machines."""

    cells: int
    size: int
    types: int
    parts: int
    stray: float
    seed: int


class _Step(NamedTuple):
    machine_type: str
    cell: int
    minutes: float


def generate(spec: HiddenCells) -> nx.DiGraph:
    """Return the plant. In each hidden cell, each type has 3% to 25% of a machine to spare."""
    rng = Random(spec.seed)
    types = [f"WC{number:03}" for number in range(1, spec.types + 1)]
    rng.shuffle(types)
    odds = [1 / (3 + rank) for rank in range(spec.types)]
    layout = [Counter(rng.choices(types, odds, k=spec.size)) for _ in range(spec.cells)]
    parts = [_part(rng, spec, layout, home=number % spec.cells) for number in range(spec.parts)]
    rng.shuffle(parts)

    minutes: dict[tuple[str, int], float] = {}
    for batches, route in parts:
        for name, cell, each in route:
            minutes[name, cell] = minutes.get((name, cell), 0) + BATCH_SIZE * batches * each
    stretch = {
        (name, cell): (layout[cell][name] - rng.uniform(0.03, 0.25)) * MINUTES_OF_A_MACHINE / total
        for (name, cell), total in minutes.items()
    }

    builder = PlantBuilder()
    for number, (batches, route) in enumerate(parts, 1):
        # Times have four digits, as they would in a file.
        times = [(name, float(f"{each * stretch[name, cell]:.4g}")) for name, cell, each in route]
        steps = [(name, BATCH_SIZE * batches * time / MINUTES_OF_A_MACHINE) for name, time in times]
        builder.route(f"P{number:05}", steps, batches)
    for name, units in sorted(sum(layout, Counter()).items()):
        builder.machines(name, units)
    return builder.build()


def _part(
    rng: Random, spec: HiddenCells, layout: list[Counter[str]], home: int
) -> tuple[int, list[_Step]]:
    """Return a part's batches and its route, which stays on no type if its cell has another."""
    route: list[_Step] = []
    length = rng.randint(4, 10)
    while len(route) < length:
        cell = rng.randrange(spec.cells) if rng.random() < spec.stray else home
        name = rng.choice([*layout[cell].elements()])
        repeats = bool(route) and route[-1].machine_type == name and len(layout[cell]) > 1
        if not repeats:
            route.append(_Step(name, cell, rng.uniform(0.3, 3)))
    return max(1, round(rng.lognormvariate(3.5, 0.9))), route
