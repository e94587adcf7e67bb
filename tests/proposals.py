"""Layouts that have everything a result can have, for the tests of tables and files."""

import json

import cellgraph as cg
from tests.plants import AWKWARD_NAMES, lay_out

# Names that one file format or another takes for something else.
TRICKY_NAMES = [*AWKWARD_NAMES, "<r>x</r>", "()", "[]", "007", "-5", "@A1", "'=x", "a,b;c", "&amp;"]


def proposal():
    """Named cells, a shared machine, a purchase, a relocation and a split operation."""
    plant = (
        cg.PlantBuilder("Works")
        .route("Shaft", [("Saw", 0.5), ("Lathe", 0.8), ("Gauge", 0.1)], flow=40)
        .route("Plate", [("Fräse", 0.5), ("Gauge", 0.2), ("Lathe", 0.4)], flow=30)
        .route("Key", [("Saw", 0.25), ("Fräse", 0.25)], flow=10)
        .route("Pin", [("Saw", 0.2), ("Lathe", 0.4)], flow=8)
        .build()
    )
    cells = {"Saw#1": 1, "Lathe#1": 1, "Lathe#2": 2, "Fräse#1": 2, "Gauge#1": None}
    shares = {
        "Shaft:2": {"Lathe#1": 1},
        "Plate:3": {"Lathe#2": 1},
        "Pin:2": {"Lathe#1": 0.5, "Lathe#2": 0.5},
    }
    layout = lay_out(plant, cells, shares)
    names = {1: "Turning", 2: "Milling"}
    for machine, previous in {"Saw#1": 2, "Lathe#1": 1, "Fräse#1": 2}.items():
        layout.nodes[machine].update(previous_cell=previous, previous_cell_name=names[previous])
    for machine, cell in cells.items():
        layout.nodes[machine].update({"cell_name": names[cell]} if cell else {})
    layout.nodes["Lathe#2"].update(bought=1, price=60000.0, saves=26.0)
    layout.graph.update(
        cells=2,
        max_machines=2,
        flow_model="proportional",
        method="fast",
        seed=7,
        time_limit=1.5,
        rules=json.dumps({"shared": ["Gauge"], "extra_machines": 1, "price": {"Lathe": 60000.0}}),
        assumptions="Flow counts trips.\nTimes are in <minutes> & nothing else.",
    )
    return layout


def named_layout(names=TRICKY_NAMES):
    """A layout in which each name is a part, a machine type and a cell."""
    builder = cg.PlantBuilder(names[0])
    for name, following in zip(names, [*names[1:], names[0]], strict=True):
        builder.route(name, [(name, 0.25), (following, 0.5)], flow=3)
    layout = lay_out(builder.build(), {f"{name}#1": cell for cell, name in enumerate(names, 1)})
    for name in names:
        layout.nodes[f"{name}#1"]["cell_name"] = name
    return layout


def incidence_layout(rows, cells):
    """The layout of `{part: machine types}` with the types in `{type: cell}`."""
    builder = cg.PlantBuilder()
    for part, types in rows.items():
        for machine_type in types:
            builder.operation(f"{part}:{machine_type}", machine_type, part=part, visits=1)
    return lay_out(builder.build(), {f"{name}#1": cell for name, cell in cells.items()})


def records(table):
    """Return a table's rows as dicts by column key."""
    return [dict(zip(table.by_column(), row, strict=True)) for row in table.rows]
