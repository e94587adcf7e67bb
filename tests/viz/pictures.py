"""Layouts to draw, and ways to read a picture."""

from itertools import pairwise
from random import Random
from xml.etree import ElementTree

import cellgraph as cg
from cellgraph.model.graph import machines_by_type
from tests.plants import AWKWARD_NAMES, lay_out, small_layout

SVG = "{http://www.w3.org/2000/svg}"
# Beyond markup: what Graphviz would expand, and what looks escaped already.
NAMES = [*AWKWARD_NAMES, "\\N\\l", "&amp;", "a -- b", "{{ 7 }}", "<img src=x onerror=alert(1)>"]


def texts(svg):
    """Return every run of text in an SVG, which must be well-formed XML."""
    return [text.text or "" for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def groups(svg, kind):
    """Return the groups of a class, such as "cluster" or "crossing"."""
    every = ElementTree.fromstring(svg).iter(f"{SVG}g")
    return [group for group in every if kind in group.get("class", "").split()]


def tooltip(group):
    return group.findtext(f"{SVG}title")


def awkward_layout():
    """A layout whose plant, types, parts and cells all have awkward names."""
    builder = cg.PlantBuilder("</title><b>Plant")
    for first, second in pairwise([*NAMES, NAMES[0]]):
        builder.route(first, [(first, 0.3), (second, 0.4)], flow=7)
    plant = builder.build()
    layout = lay_out(plant, {m: 1 + n // 5 for n, m in enumerate(cg.machines(plant))})
    for machine in cg.machines(layout):
        layout.nodes[machine]["cell_name"] = f"<Hall {layout.nodes[machine]['cell']}>\\"
    return layout


def proposal():
    """A layout with a shared, a bought, a moved and an overloaded machine, and named cells."""
    plant = (
        cg.PlantBuilder("Works")
        .route("Shaft", [("Saw", 0.5), ("Gauge", 0.1), ("Lathe", 1.25)], flow=40)
        .route("Plate", [("Mill", 0.5), ("Drill", 0.25), ("Saw", 0.25)], flow=30)
        .machines("Lathe", 1)
        .machines("Drill", 2)
        .build()
    )
    cells = {"Saw#1": 1, "Lathe#1": 1, "Mill#1": 2, "Drill#1": 2, "Drill#2": 2, "Gauge#1": None}
    layout = lay_out(plant, cells)
    for machine, cell in cells.items():
        if cell:
            layout.nodes[machine]["cell_name"] = ("Shafts", "Plates")[cell - 1]
    layout.nodes["Drill#2"].update(bought=1, price=25000.0, saves=12.0)
    layout.nodes["Saw#1"].update(previous_cell=2, previous_cell_name="Plates")
    return layout


def incidence_layout():
    builder = cg.PlantBuilder()
    for part, types in {"P1": "AB", "P2": "ABC", "P3": "CD"}.items():
        for name in types:
            builder.operation(f"{part}:{name}", name, part=part, visits=1)
    return lay_out(builder.build(), {"A#1": 1, "B#1": 1, "C#1": 2, "D#1": 2})


def from_to_layout():
    """A layout with no parts."""
    builder = cg.PlantBuilder().operation("a", "A").operation("b", "B").flow("a", "b", 5)
    return lay_out(builder.build(), {"A#1": 1, "B#1": 2})


def still_layout():
    """A layout with no flow."""
    plant = cg.PlantBuilder().route("Pin", [("Saw", 0.5)]).route("Key", [("Mill", 0.5)]).build()
    return lay_out(plant, {"Saw#1": 1, "Mill#1": 2})


def crowded_layout(types=24, units=2, cells=6, parts=120):
    """A layout with far more flows than can be drawn. A type's units stand together."""
    random, names = Random(0), [f"Type{n}" for n in range(types)]
    builder = cg.PlantBuilder()
    for name in names:
        builder.machines(name, units)
    for part in range(parts):
        steps = [(name, 0.01) for name in random.sample(names, 4)]
        builder.route(f"P{part}", steps, flow=random.randint(1, 99))
    plant = builder.build()
    own = machines_by_type(plant)
    return lay_out(plant, {m: 1 + n % cells for n, name in enumerate(names) for m in own[name]})


KINDS = [small_layout, proposal, incidence_layout, from_to_layout, still_layout]
