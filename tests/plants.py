"""Plants, layouts and Hypothesis strategies that many tests share."""

from pathlib import Path

import pytest
from hypothesis import strategies as st

import cellgraph as cg
from cellgraph.model.graph import machines_by_type

ROOT = Path(__file__).parent.parent
PAPER_EXAMPLE = ROOT / "examples" / "xambre2003"
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference plants are absent")

AWKWARD_NAMES = ["<Lathe>", "A&B", '"Saw"', "Mill:1", "C:\\", "Fräse", "旋盤", "</script>", "=1+1"]


def small_plant():
    return (
        cg.PlantBuilder()
        .route("Shaft", [("Saw", 0.5), ("Lathe", 0.5)], flow=40)
        .route("Plate", [("Mill", 0.5), ("Drill", 0.25)], flow=30)
        .route("Key", [("Saw", 0.25), ("Mill", 0.25)], flow=10)
        .build()
    )


def small_layout():
    return lay_out(small_plant(), {"Saw#1": 1, "Lathe#1": 1, "Mill#1": 2, "Drill#1": 2})


def lay_out(plant, cells, shares=None):
    """Place machines (`None` means shared). Operations not in `shares` spread over their type."""
    layout, units = plant.copy(), machines_by_type(plant)
    for machine, cell in cells.items():
        layout.nodes[machine].update({"shared": 1} if cell is None else {"cell": cell})
    for operation in cg.operations(plant):
        own = units[plant.nodes[operation]["machine_type"]]
        on_machine = (shares or {}).get(operation) or dict.fromkeys(own, 1 / len(own))
        for machine, share in on_machine.items():
            layout.add_edge(operation, machine, kind="allocation", share=float(share))
    return layout


@st.composite
def plants(draw, max_types=4, max_parts=4, max_steps=4, loops=True):
    """Small plants with routes and, if `loops`, a few extra flows between any two operations."""
    types = [f"T{n}" for n in range(draw(st.integers(1, max_types)))]
    step = st.tuples(st.sampled_from(types), st.sampled_from([0.0, 0.1, 0.25, 0.4, 0.5, 0.7, 1.2]))
    builder = cg.PlantBuilder()
    for part in range(draw(st.integers(1, max_parts))):
        steps = draw(st.lists(step, min_size=1, max_size=max_steps))
        builder.route(f"P{part}", steps, flow=draw(st.integers(0, 20)))
    names = st.sampled_from(cg.operations(builder.build()))
    for _ in range(draw(st.integers(0, 2)) if loops else 0):
        builder.flow(draw(names), draw(names), draw(st.integers(1, 9)))
    for name, units in cg.minimum_units(builder.build()).items():
        builder.machines(name, units + draw(st.sampled_from([0, 0, 1])))
    return builder.build()


@st.composite
def limits(draw, plant, max_cells=3):
    """`cells` and `max_machines` that have room for the plant."""
    cells = draw(st.integers(1, max_cells))
    tight = -(-len(cg.machines(plant)) // cells)
    return {"cells": cells, "max_machines": tight + draw(st.integers(0, 1))}


@st.composite
def layouts(draw, plants=plants()):  # noqa: B008
    """Feasible layouts with machines in any cells and operations spread over their type."""
    plant = draw(plants)
    return lay_out(plant, {machine: draw(st.integers(1, 3)) for machine in cg.machines(plant)})


def matrix_plant(columns, machines):
    """The plant of a machine-part matrix, given the numbers of the machines that each part uses."""
    builder = cg.PlantBuilder()
    for machine in range(machines):
        builder.machines(f"M{machine}", 1)
    for part, column in enumerate(columns):
        for machine in sorted(column):
            builder.operation(f"P{part}:M{machine}", f"M{machine}", part=f"P{part}", visits=1)
    return builder.build()
